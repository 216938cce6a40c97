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
        let found = a.compare_with(b).delta(self.compared.delta).counterexample()?;
        found.iter().for_each(|found| env.warn(format_args!("not equivalent: {found}")));
        Ok(found.is_none().into())
    }
}
