//! `equivalent` and `isomorphic`.

use clap::Args;

use crate::cli::frame::*;

#[derive(Args)]
pub struct Compared {
    #[command(flatten)]
    files: TwoIn,
    /// Take weights this close as equal
    #[arg(long, default_value_t = 1.0 / 1024.0)]
    delta: f64,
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
    #[arg(long, default_value = "uniform", value_parser = ["uniform", "log_prob", "fast_log_prob"])]
    select: String,
}

impl Compared {
    pub fn isomorphic(&self, env: &Env) -> Outcome {
        with_pair!(env, self.files, |a, b| {
            a.compare_with(&b).delta(self.delta).is_isomorphic().map(Status::from)
        })
    }
}

impl Equivalent {
    pub fn run(&self, env: &Env) -> Outcome {
        with_pair!(env, self.compared.files, |a, b| self.compare(env, &a, &b))
    }

    fn compare<W: FileWeight>(&self, env: &Env, a: &Machine<W>, b: &Machine<W>) -> Outcome {
        let both = a.compare_with(b).delta(self.compared.delta).max_length(self.max_length);
        let both = if self.select == "uniform" { both } else { both.by_weight() };
        let found = if self.random {
            both.random_counterexample(self.npath, self.seed)?
        } else {
            both.counterexample().map_err(|error| {
                let is_undecided = error.hint().is_some_and(|hint| hint.contains("decided"));
                if is_undecided { error.with_hint("--random settles for that") } else { error }
            })?
        };
        found.iter().for_each(|found| env.warn(format_args!("not equivalent: {found}")));
        Ok(found.is_none().into())
    }
}
