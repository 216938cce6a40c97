//! A weighted acceptor as a language model.

use itertools::Itertools;

use super::distribution::SUM_TOLERANCE;
use super::{Distribution, LanguageModel};
use crate::fst::{Fanout, Tape, finish, sort_by_key, stored};
use crate::semiring::Cost;
use crate::{ArcOf, Error, ErrorKind, Fst, Result, Semiring, StateId, StoredOf};

/// The model whose probabilities are the weights of a deterministic machine.
///
/// A cost is a negative natural log, and a final weight is the probability of ending. Outputs are
/// ignored.
///
/// ```
/// use lazyfst::lm::{FstModel, LanguageModel};
/// use lazyfst::prelude::*;
///
/// let half = Log::new(2f32.ln());
/// let mut builder = Builder::new();
/// builder.start(0).final_weight(0, half).arc(0, 'a', 'a', half, 0);
/// let fst: StoredFst<char, char, Log> = builder.build();
///
/// let model = FstModel::new(fst)?;
/// assert!((model.string_logp("aa".chars())?.exp() - 0.125).abs() < 1e-6);
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FstModel<F: Fst> {
    fst: F,
    alphabet: Vec<F::In>,
}

impl<F: Fst<Weight: Cost>> FstModel<F> {
    /// Reads the whole machine once, for its alphabet and to check it.
    ///
    /// # Errors
    /// When a state has an arc that reads ε or two that read one label, or its probabilities do
    /// not sum to one, within 0.01. The error names an input that leads to the state.
    pub fn new(fst: F) -> Result<Self> {
        let all = stored(&fst)?;
        all.start_state().ok_or_else(no_start)?;
        let is_reached = all.accessible();
        let mut alphabet = Vec::new();
        for state in all.states().filter(|&state| is_reached[state as usize]) {
            alphabet.extend(checked_labels::<F>(&all, state)?);
        }
        drop(all);
        Ok(Self::with_alphabet(fst, alphabet))
    }

    /// Reads nothing yet, so the machine may be infinite, or have failure arcs. The `alphabet`
    /// must hold every label that it reads.
    pub fn with_alphabet(fst: F, alphabet: impl IntoIterator<Item = F::In>) -> Self {
        Self { fst, alphabet: alphabet.into_iter().sorted_unstable().dedup().collect() }
    }

    fn arc(&self, state: &F::State, label: F::In) -> Result<Option<ArcOf<F>>> {
        let mut found = None;
        finish(self.fst.arcs_reading(state, Some(label), |arc| {
            let is_second = !arc.weight.is_zero() && found.replace(arc).is_some();
            if is_second { Err(self.not_deterministic(Some(label)).into()) } else { Ok(()) }
        }))?;
        Ok(found)
    }

    fn not_deterministic(&self, label: Option<F::In>) -> Error {
        let label = self.fst.context().input_witness(label);
        Error::invalid(format!("the model is not deterministic: it has a choice on {label}"))
    }
}

fn no_start() -> Error {
    Error::invalid("the model has no start state")
}

fn checked_labels<F: Fst<Weight: Cost>>(fst: &StoredOf<F>, state: StateId) -> Result<Vec<F::In>> {
    let prefix = || {
        let route = fst.start_state().and_then(|start| {
            fst.route(start, &|arc| !arc.weight.is_zero(), &|other| other == state)
        });
        fst.context().input_witness(route.into_iter().flatten().filter_map(|arc| arc.input))
    };
    let arcs = || fst.arcs_of(state).iter().filter(|arc| !arc.weight.is_zero());
    let labels = arcs().map(|arc| arc.input).sorted_unstable().collect_vec();
    let repeated = labels.iter().tuple_windows().find_map(|(a, b)| (a == b).then_some(a));
    if let Some(&label) = labels.first().filter(|label| label.is_none()).or(repeated) {
        let label = fst.context().input_witness(label);
        let error = Error::from(ErrorKind::NotDeterministic { prefix: prefix(), label });
        return Err(error.with_hint("a model must be deterministic, and have no ε arcs"));
    }
    let weights = arcs().map(|arc| &arc.weight).chain([fst.final_of(state)]);
    let sum: f64 = weights.map(|weight| libm::exp(-weight.cost())).sum();
    if sum.is_nan() || (sum - 1.0).abs() > SUM_TOLERANCE {
        let cause =
            format!("{} the model's probabilities sum to {sum:.4}, not 1", prefix().as_place());
        let hint = "push its weights to the start in the log semiring, and remove the total weight";
        return Err(Error::invalid(cause).with_hint(hint));
    }
    Ok(labels.into_iter().flatten().collect())
}

impl<F: Fst<Weight: Cost>> LanguageModel for FstModel<F> {
    type Symbol = F::In;
    type State = F::State;

    fn alphabet(&self) -> Vec<F::In> {
        self.alphabet.clone()
    }

    fn initial(&self) -> Result<F::State> {
        self.fst.start()?.ok_or_else(no_start)
    }

    fn advance(&self, state: &F::State, symbol: F::In) -> Result<F::State> {
        self.arc(state, symbol)?.map(|arc| arc.target).ok_or_else(|| {
            let label = self.fst.context().input_witness([symbol]);
            Error::invalid(format!("the model cannot emit {label} here"))
        })
    }

    fn predict(&self, state: &F::State) -> Result<Distribution<F::In>> {
        let mut symbols = Vec::new();
        if self.fst.fanout(state, Tape::Input) == Fanout::Matched {
            for &label in &self.alphabet {
                symbols.push((label, self.logp(state, Some(label))?));
            }
        } else {
            finish(self.fst.arcs(state, |arc| {
                if !arc.weight.is_zero() {
                    let label = arc.input.ok_or_else(|| self.not_deterministic(None))?;
                    symbols.push((label, -arc.weight.cost()));
                }
                Ok(())
            }))?;
            sort_by_key(&mut symbols, |&(label, _)| Some(label));
            if let Some(pair) = symbols.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(self.not_deterministic(Some(pair[0].0)));
            }
        }
        Ok(Distribution::new(symbols, self.logp(state, None)?))
    }

    fn logp(&self, state: &F::State, next: Option<F::In>) -> Result<f64> {
        let weight = match next {
            Some(label) => self.arc(state, label)?.map_or(F::Weight::zero(), |arc| arc.weight),
            None => self.fst.final_weight(state)?,
        };
        Ok(-weight.cost())
    }
}
