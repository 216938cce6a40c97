//! Commands that remove and move ε arcs.

use lazyfst::fst::Tape;

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Removes the arcs that neither read nor write
    #[command(after_help = "Example:\n  lazyfst rmepsilon rules.fst out.fst")]
    Rmepsilon {
        #[command(flatten)]
        files: InOut,
        /// Drop the states that lie on no accepting path
        #[arg(long, default_value_t = true)]
        connect: bool,
        #[command(flatten)]
        pruning: Pruning,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Moves the arcs that read ε to the end of each path
    #[command(
        after_help = "Example:\n  lazyfst epsnormalize --eps_norm_type=output in.fst out.fst"
    )]
    Epsnormalize {
        #[command(flatten)]
        files: InOut,
        /// The tape whose ε labels are to come last
        #[arg(long, value_enum, value_name = "TAPE", default_value_t = Side::Input)]
        eps_norm_type: Side,
        /// The same as --eps_norm_type=output
        #[arg(long)]
        eps_norm_output: bool,
    },
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Side {
    Input,
    Output,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Rmepsilon { files, pruning, .. } if pruning.is_set() => {
            let fst = tropical(env.read(&files.input)?, "pruning")?.rm_epsilon().collect()?;
            env.write(&files.output, pruning.apply(fst)?)
        }
        Command::Rmepsilon { files, connect, .. } => with_fst!(env.read(&files.input)?, |fst| {
            let fst = fst.rm_epsilon();
            env.write(&files.output, if connect { fst.connect()? } else { fst.collect()? })
        }),
        Command::Epsnormalize { files, eps_norm_type, eps_norm_output } => {
            let is_output = eps_norm_output || eps_norm_type == Side::Output;
            let tape = if is_output { Tape::Output } else { Tape::Input };
            with_fst!(env.read(&files.input)?, |fst| {
                env.write(&files.output, fst.eps_normalize(tape).collect()?)
            })
        }
    }
}
