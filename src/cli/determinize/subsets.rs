//! `determinize` and `disambiguate`.

use clap::{Args, ValueEnum};
use lazyfst::ErrorKind;
use lazyfst::fst::Property;

use crate::cli::frame::*;

#[derive(Args)]
pub struct Shared {
    #[command(flatten)]
    files: InOut,
    /// Round leftover weights to multiples of this
    #[arg(long, default_value_t = 1e-5)]
    delta: f64,
    /// Prune the paths that are worse than the best by more than this
    #[arg(long, default_value = "", hide_default_value = true)]
    weight: WeightFlag,
    /// Prune the result to this many states; -1 keeps all
    #[arg(long, default_value_t = -1)]
    nstate: i64,
    /// The input label of arcs that write delayed output at the end; `disambiguate` delays none
    #[arg(long, default_value_t = 0, value_name = "LABEL")]
    subsequential_label: u32,
}

#[derive(Args)]
pub struct Determinize {
    #[command(flatten)]
    shared: Shared,
    /// What becomes of several outputs for one input
    #[arg(long, value_enum, default_value_t = Outputs::Functional)]
    det_type: Outputs,
    /// Give the outputs that part at one state successive subsequential labels
    #[arg(long)]
    increment_subsequential_label: bool,
    /// Follow the arcs that read ε, where OpenFst takes ε for a label [default: only to disambiguate]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    remove_epsilon: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Outputs {
    /// They are an error
    Functional,
    /// All are kept
    Nonfunctional,
    /// The best is kept
    Disambiguate,
}

impl Shared {
    pub fn disambiguate(&self, env: &Env) -> Outcome {
        let result = with_fst!(self.read(env)?, |fst| {
            fst.disambiguate().delta(self.delta).collect().map(AnyFst::from)
        });
        let hint = "`lazyfst determinize --det_type=disambiguate` keeps the best output";
        self.write(env, result.map_err(|error| on_two_outputs(error, hint))?)
    }

    fn read(&self, env: &Env) -> Result<AnyFst> {
        match (env.read(&self.files.input)?, self.weight.get()) {
            // What is pruned first need not be determinized.
            (AnyFst::Standard(fst), Some(threshold)) => Ok(fst.prune(threshold).collect()?.into()),
            (fst @ AnyFst::Standard(_), None) => Ok(fst),
            (fst, None) if self.nstate < 0 => Ok(fst),
            (fst, _) => Err(needs_best_paths("pruning by --weight or --nstate", &fst)),
        }
    }

    fn write(&self, env: &Env, result: AnyFst) -> Outcome {
        let (threshold, most_states) = (self.weight.get(), usize::try_from(self.nstate).ok());
        match result {
            AnyFst::Standard(fst) if threshold.is_some() || most_states.is_some() => {
                let pruned = fst.prune(threshold.unwrap_or_else(Tropical::zero));
                env.write(
                    &self.files.output,
                    pruned.max_states(most_states.unwrap_or(usize::MAX)).collect()?,
                )
            }
            result => with_fst!(result, |fst| env.write(&self.files.output, fst)),
        }
    }
}

impl Determinize {
    pub fn run(&self, env: &Env) -> Outcome {
        let result = match (self.shared.read(env)?, self.det_type) {
            (AnyFst::Standard(fst), Outputs::Disambiguate) => {
                let result = self.configure(&fst).best_output().collect();
                result.map_err(|error| self.advised(error, &fst))?.into()
            }
            (fst, Outputs::Disambiguate) => {
                return Err(needs_best_paths("--det_type=disambiguate", &fst));
            }
            (fst, _) => with_fst!(fst, |fst| {
                self.configure(&fst).collect().map_err(|error| self.advised(error, &fst))?.into()
            }),
        };
        self.shared.write(env, result)
    }

    fn removes_epsilon(&self) -> bool {
        self.remove_epsilon.unwrap_or(self.det_type == Outputs::Disambiguate)
    }

    fn configure<'f, W: FileWeight>(
        &self,
        fst: &'f Machine<W>,
    ) -> lazyfst::ops::Determinize<&'f Machine<W>> {
        let Shared { delta, subsequential_label, .. } = self.shared;
        let mut result = fst.determinize().delta(delta).end_label(Id::new(subsequential_label));
        if self.det_type == Outputs::Nonfunctional {
            result = result.all_outputs();
        }
        if self.increment_subsequential_label {
            result = result.distinct_end_labels();
        }
        if self.removes_epsilon() { result } else { result.keep_epsilon() }
    }

    fn advised<W: FileWeight>(&self, error: Error, fst: &Machine<W>) -> Error {
        if !matches!(error.kind(), ErrorKind::NoTwins { .. }) {
            let hint = "--det_type=disambiguate keeps the best, and --det_type=nonfunctional all";
            return on_two_outputs(error, hint);
        }
        let error = error.with_hint("`lazyfst optimize` shrinks any machine");
        if self.removes_epsilon() && !fst.proves(Property::NoInputEpsilon) {
            return error.with_hint("--remove_epsilon=false may succeed");
        }
        error
    }
}

fn on_two_outputs(error: Error, hint: &str) -> Error {
    match error.kind() {
        ErrorKind::NotFunctional { .. } => error.with_hint(hint),
        _ => error,
    }
}

fn needs_best_paths(what: &str, fst: &AnyFst) -> Error {
    refuse(format!("{what} needs best paths, which the arc type {} lacks", fst.arc_type()))
        .with_hint("`lazyfst map --map_type=to_std` makes the weights tropical")
}
