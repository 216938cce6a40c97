//! Commands that make machines small.

use super::frame::*;
use super::push::Direction;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Merges the states of a deterministic machine that have the same future
    #[command(
        after_help = "Example:\n  lazyfst determinize words.fst | lazyfst minimize - small.fst"
    )]
    Minimize {
        #[command(flatten)]
        files: InOut,
        #[arg(value_name = "OUT2", hide = true)]
        second_output: Option<String>,
        #[command(flatten)]
        flags: MinimizeFlags,
    },
    /// Makes any machine as small as it can, and always ends
    #[command(
        after_help = "Example:\n  lazyfst stringfile words.tsv - | lazyfst optimize - words.fst"
    )]
    Optimize(InOut),
}

#[derive(clap::Args)]
pub struct MinimizeFlags {
    /// How far apart two weights may be and still count as one
    #[arg(long, default_value_t = 1e-6)]
    delta: f64,
    /// Take a machine that is not deterministic, whose result may not be the smallest
    #[arg(long)]
    allow_nondet: bool,
    /// Push weights and labels first
    #[arg(long, default_value_t = true)]
    push: bool,
    /// Drop the states that lie on no accepting path first
    #[arg(long, default_value_t = true)]
    connect: bool,
    #[command(flatten)]
    direction: Direction,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Minimize { second_output: Some(name), .. } => {
            let error = refuse(format!("minimize writes one machine, so it has none for {name}"));
            Err(error.with_hint("the first output file alone holds the whole relation"))
        }
        Command::Minimize { files, flags, .. } => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, flags.apply(fst)?))
        }
        Command::Optimize(files) => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, fst.optimize()?))
        }
    }
}

impl MinimizeFlags {
    fn apply<W: FileWeight>(&self, fst: Machine<W>) -> Result<Machine<W>> {
        let minimal = fst.minimize().delta(self.delta).allow_nondeterministic(self.allow_nondet);
        minimal.push(self.push).trim(self.connect).toward(self.direction.toward()).collect()
    }
}
