//! Commands that read, write and describe files.

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Drops the states and arcs that lie on no accepting path
    #[command(after_help = "Example:\n  lazyfst connect in.fst out.fst")]
    Connect(InOut),
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Connect(files) => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, fst.connect()?))
        }
    }
}
