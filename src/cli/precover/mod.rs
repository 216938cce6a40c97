//! Commands that decompose a transducer and predict its output.

mod predict;
mod search;
mod target;

use itertools::Itertools;
use lazyfst::io::{AtomicFile, FstFile};
use lazyfst::precover::{Decomposer, Split};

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
    /// Merge the states that have reached the same positions in the target, wherever that is proven
    /// to change nothing
    #[arg(long)]
    position_sets: bool,
    /// Print a line of JSON with the number of `conflicts` that keep position sets from telling all
    /// about a state, and for the first, two `sources` and the `next` label that tells them apart
    #[arg(long, group = "results")]
    position_conflicts: bool,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Precover(command) => {
            if command.quotient.is_some() && command.quotient == command.remainder {
                return Err(refuse("the quotient and the remainder cannot go to the same place"));
            }
            let mut outputs = command.quotient.iter().chain(&command.remainder);
            if command.position_conflicts && outputs.any(|output| output.path().is_none()) {
                return Err(refuse("--position_conflicts needs standard output to itself"));
            }
            let fst = env.read(&command.fst)?;
            let arc_type = fst.arc_type();
            without_sums!(fst, |fst| command.run(fst, arc_type, env))
        }
        Command::Predict(command) => command.run(env),
    }
}

impl Precover {
    fn run<W: FileWeight>(&self, fst: Machine<W>, arc_type: ArcType, env: &Env) -> Outcome {
        let target = self.target.labels(&self.fst, fst.context().output_symbols.as_ref(), env)?;
        // The process is about to end, which frees the tables sooner.
        let decomposer = std::mem::ManuallyDrop::new(fst.decomposer());
        if self.position_conflicts {
            let row = conflicts(&decomposer, &target)?;
            let status = env.write_with(&Output::default(), |out| Ok(writeln!(out, "{row}")?));
            if self.quotient.is_none() && self.remainder.is_none() {
                return status;
            }
            status?;
        }
        let precover = match self.position_sets {
            true => decomposer.precover_by_positions(target)?,
            false => decomposer.precover(target),
        };
        let Split { quotient, remainder, .. } = precover.split()?;

        // Neither file is replaced until both are written.
        let mut files = Vec::new();
        for (output, part) in [(&self.quotient, quotient), (&self.remainder, remainder)] {
            let Some(output) = output else { continue };
            let part = FstFile::from(AnyFst::from(part).with_arc_type(arc_type));
            if let Some(path) = output.path() {
                let mut file = AtomicFile::create(path)?;
                part.write_to(&mut file).map_err(|error| error.in_file(output))?;
                files.push(file);
            } else {
                env.write_file(output, part)?;
            }
        }
        files.into_iter().try_for_each(AtomicFile::commit).map(|()| Status::Done)
    }
}

/// The line of JSON for `--position_conflicts`.
fn conflicts<W: FileWeight>(decomposer: &Decomposer<Machine<W>>, target: &[Id]) -> Result<String> {
    let Some(first) = decomposer.position_conflict(target.iter().copied())? else {
        return Ok(r#"{"conflicts": 0}"#.into());
    };
    let count = decomposer.position_conflict_count(target.iter().copied())?;
    let [a, b] = first.sources.map(|labels| labels.iter().join(", "));
    let next = first.next.map_or(r#""eos""#.into(), |label| label.to_string());
    Ok(format!(r#"{{"conflicts": {count}, "sources": [[{a}], [{b}]], "next": {next}}}"#))
}
