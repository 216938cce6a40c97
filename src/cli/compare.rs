//! Commands that compare two machines.

use clap::Args;
use lazyfst::ErrorKind;

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Exits with 0 if two machines have the same relation, and with 2 and a string if not
    #[command(after_help = "Example:\n  lazyfst equivalent before.fst after.fst")]
    Equivalent(Equivalent),
    /// Exits with 0 if two machines differ only in numbering and in the order of arcs, else with 2
    #[command(after_help = "Example:\n  lazyfst isomorphic before.fst after.fst")]
    Isomorphic(Compared),
    /// Exits with 0 if two machines have the same states and arcs, in the same order, else with 2
    #[command(after_help = "Example:\n  lazyfst equal a.fst b.fst && echo same")]
    Equal(Compared),
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Equivalent(flags) => {
            with_pair!(env, flags.compared.files, |a, b| flags.compare(env, &a, &b))
        }
        Command::Isomorphic(Compared { files, tolerance }) => with_pair!(env, files, |a, b| {
            a.compare_with(&b).delta(tolerance.delta).is_isomorphic().map(Status::from)
        }),
        Command::Equal(Compared { files, tolerance }) => with_pair!(env, files, |a, b| {
            a.compare_with(&b).delta(tolerance.delta).is_equal().map(Status::from)
        }),
    }
}

#[derive(Args)]
pub struct Compared {
    #[command(flatten)]
    files: TwoIn,
    #[command(flatten)]
    tolerance: Tolerance,
}

#[derive(Args)]
pub struct Equivalent {
    #[command(flatten)]
    compared: Compared,
    /// Only try random paths, which takes any machines and can miss a difference
    #[arg(long)]
    random: bool,
    /// How many random paths of each machine to try
    #[arg(long, default_value_t = 100)]
    npath: usize,
    /// The most arcs on a random path
    #[arg(long, default_value_t = i32::MAX as usize)]
    max_length: usize,
    /// Which random paths
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How a random path picks its next arc
    #[arg(long, value_enum, default_value_t)]
    select: Select,
}

impl Equivalent {
    fn compare<W: FileWeight>(&self, env: &Env, a: &Machine<W>, b: &Machine<W>) -> Outcome {
        let both =
            a.compare_with(b).delta(self.compared.tolerance.delta).max_length(self.max_length);
        let both = if self.select == Select::Uniform { both } else { both.by_weight() };
        let found = if self.random {
            both.random_counterexample(self.npath, self.seed)?
        } else {
            both.counterexample().map_err(|error| match error.kind() {
                ErrorKind::Undecided { .. } => error.with_hint("--random settles for that"),
                _ => error,
            })?
        };
        found.iter().for_each(|found| env.warn(format_args!("not equivalent: {found}")));
        Ok(found.is_none().into())
    }
}
