//! Commands that decompose a transducer and predict its output.

mod predict;
mod target;

use lazyfst::io::{AtomicFile, Layout};
use lazyfst::precover::Split;

use super::frame::*;
use target::Target;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Finds the inputs whose output begins with a target
    ///
    /// The quotient holds the shortest inputs after which every continuation gives such an output,
    /// and the remainder holds the other inputs that give one. Both are written as deterministic
    /// acceptors. Weights are ignored.
    #[command(after_help = "Example:\n  \
        lazyfst precover tokens.fst --target 'Hello wor' --quotient q.fst --remainder r.fst")]
    Precover(Precover),
    /// Predicts a transducer's output from a model of its input
    ///
    /// Prints a line of JSON for each prefix of the target, the empty one first. `logp` is the
    /// natural log of the probability that the output begins with the prefix, and the true value
    /// lies between `lower` and `upper`. `next` has the log probability of each next label, and of
    /// the end as `eos`. The transducer must be a function.
    #[command(after_help = "Example:\n  \
        lazyfst predict tokens.fst --lm tokens.arpa --target 'Hello wor' --beam=20")]
    Predict(predict::Predict),
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("results").required(true).multiple(true))]
pub struct Precover {
    /// The transducer
    #[arg(default_value = "-", hide_default_value = true)]
    fst: Input,
    #[command(flatten)]
    target: Target,
    /// Where to write the quotient
    #[arg(long, value_name = "OUT", group = "results")]
    quotient: Option<Output>,
    /// Where to write the remainder
    #[arg(long, value_name = "OUT", group = "results")]
    remainder: Option<Output>,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Precover(command) => {
            if command.quotient == command.remainder {
                return Err(refuse("the quotient and the remainder cannot go to the same place"));
            }
            with_fst!(env.read(&command.fst)?, |fst| command.run(fst, env))
        }
        Command::Predict(command) => command.run(env),
    }
}

impl Precover {
    fn run<W: FileWeight>(&self, fst: Machine<W>, env: &Env) -> Outcome {
        let target = self.target.labels(&self.fst, fst.context().output_symbols.as_ref())?;
        // The process is about to end, which frees the tables sooner.
        let precover = std::mem::ManuallyDrop::new(fst.precover(target));
        let Split { quotient, remainder, .. } = precover.split()?;

        // Neither file is replaced until both are written.
        let mut files = Vec::new();
        for (output, part) in [(&self.quotient, quotient), (&self.remainder, remainder)] {
            let Some(output) = output else { continue };
            if let Some(path) = output.path() {
                let mut file = AtomicFile::create(path)?;
                part.write_to(&mut file, Layout::Vector).map_err(|error| error.in_file(output))?;
                files.push(file);
            } else {
                env.write(output, part)?;
            }
        }
        files.into_iter().try_for_each(AtomicFile::commit).map(|()| Status::Done)
    }
}
