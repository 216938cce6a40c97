//! The distribution of a transducer's output, given a model of its input.

mod enumerate;
mod estimate;
mod particle;
mod queue;
mod search;
mod source;
mod state;
mod step;

use std::fmt;
use std::sync::Arc;

pub use estimate::{Estimate, Estimator};
pub use state::TransducedState;

use super::mass::Mass;
use super::{Distribution, LanguageModel};
use crate::ops::DeterminizeOps;
use crate::precover::engine::Engine;
use crate::{Fst, Label, Result};
use search::Effort;
use source::Source;

/// How a [`Transduced`] model sums over source strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A beam that builds only the states of the decomposition which its search reaches.
    #[default]
    Fused,
    /// The same beam, with the same results, over a decomposition for all next symbols that is
    /// worked out before each step. What it builds does not depend on the source's probabilities.
    Precomputed,
    /// Keeps every particle, and sums over cycles by shortest distance, so the quotient may be
    /// infinite. It is for source models with finitely many states: on others it may pass the
    /// limit on states.
    Exact,
    /// The slow reference for any source model: it goes through the strings of each quotient and
    /// remainder, anew at each step, and fails if they are infinitely many.
    Enumerated,
}

/// What a [`Transduced`] model knows of one prefix of the output. All logarithms are natural.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction<O> {
    /// The log probability that the output begins with the prefix. A beam estimates it as the
    /// product of its steps, which for a narrow beam can even lie outside the bounds.
    /// It is −∞ only when the prefix is proven impossible.
    pub logp: f64,
    /// The true `logp` is at least this: the probability of the source strings that were found.
    pub lower: f64,
    /// The true `logp` is at most this, which adds all that was dropped or left unexplored.
    /// What was dropped early weighs on it for good, so it loosens as the prefix grows.
    pub upper: f64,
    /// The log of all the source probability that the beam has dropped so far.
    pub dropped: f64,
    /// The next symbol and the end, given the prefix. Once a beam has lost any probability, each
    /// symbol that the transducer can write next gets some, though the source might rule it out.
    /// Sampling and greedy decoding choose only among those that the beam has found.
    pub next: Distribution<O>,
}

/// A model of a transducer's outputs, from a model `M` of its inputs.
///
/// It is a [`LanguageModel`] over the labels `O`, so it can be the source of another. The
/// probability of an output is that of all the source strings that give it. Where the transducer
/// refuses some inputs, even the empty prefix has a probability below one.
///
/// A *particle* stands for the source prefixes that agree in their state of the decomposition and
/// of the source model. Each step expands particles best first. One that reaches the quotient of a
/// next symbol gives that symbol all its probability, and the best of those at the frontier are
/// carried to the next step. When none is left for a symbol that the transducer can write, the
/// model searches again with wider beams. If those fail too, it says so with
/// [`BeamExhausted`](crate::ErrorKind::BeamExhausted).
///
/// ```
/// use lazyfst::lm::{LanguageModel, NGram, Transduced};
/// use lazyfst::prelude::*;
///
/// // A model of three tokens, and their spellings.
/// let tokens = NGram::count(2, ["a", "b", "ab"], [["ab", "ab", "ab"], ["a", "ab", "b"]])?;
/// let mut builder = Builder::new();
/// let one = Tropical::one();
/// builder.start(0).final_weight(0, one).arc(0, "a", 'a', one, 0).arc(0, "b", 'b', one, 0);
/// builder.arc(0, "ab", 'a', one, 1).arc(1, None, 'b', one, 0);
/// let spell: StoredFst<&str, char, Tropical> = builder.build();
///
/// let letters = Transduced::new(spell, tokens)?.beam(8);
/// let state = letters.state_after("aba".chars())?;
/// let next = letters.predict(&state)?;
/// assert!(next.logp('b') > next.logp('a'));
/// assert_eq!(letters.greedy(state).next().transpose()?, Some('b'));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[must_use]
pub struct Transduced<M: LanguageModel, O> {
    source: Source<M, O>,
    /// Its states hold this, since their numbers mean nothing to another model.
    identity: Arc<()>,
    method: Method,
    width: usize,
    expansions: Option<usize>,
    tolerance: f64,
    batch: usize,
}

impl<M: LanguageModel, O: Label> Transduced<M, O> {
    /// The outputs of `transducer` on the strings of `source`.
    ///
    /// - **Weights:** the transducer's are ignored.
    /// - **Cost:** a step takes time in proportion to the beam and to the arcs that match, however
    ///   long the prefix is, as long as no path's output lags ever further behind another's.
    /// - **Fails** with [`NotFunctional`](crate::ErrorKind::NotFunctional), and an input that has
    ///   two outputs, when the transducer is not a function.
    /// - **Paper:** Snæbjarnarson and others 2026, *Transducing language models*.
    pub fn new<F: Fst<In = M::Symbol, Out = O>>(transducer: F, source: M) -> Result<Self> {
        let engine = Engine::new(&transducer, Some(&source.alphabet()), true)?;
        if !engine.lock().is_unambiguous() {
            transducer.check_functional()?;
        }
        let model = Self {
            source: Source::new(source, engine),
            identity: Arc::default(),
            method: Method::default(),
            width: 0,
            expansions: None,
            tolerance: 1e-10,
            batch: 1,
        };
        Ok(model.beam(32))
    }

    /// Sets the method. The default is [`Method::Fused`]. States from before are no longer valid.
    pub fn method(self, method: Method) -> Self {
        Self { method, identity: Arc::default(), ..self }
    }

    /// How many particles a beam carries from step to step: at least one, and by default 32.
    pub fn beam(mut self, width: usize) -> Self {
        self.width = width.max(1);
        self.source.in_use = self.width.max(self.batch).saturating_mul(2);
        self
    }

    /// How many particles a beam expands in one step: at least one, and by default 256 and 16 more
    /// for each that it carries. The rest are scored by what they have written.
    pub fn max_expansions(self, expansions: usize) -> Self {
        Self { expansions: Some(expansions.max(1)), ..self }
    }

    /// A beam expands no particle whose probability is below this share of what the step has found,
    /// but for those that it carries. The default is 10⁻¹⁰. A larger one saves calls of the source.
    pub fn tolerance(self, share: f64) -> Self {
        Self { tolerance: if share > 0.0 { share.min(1.0) } else { 0.0 }, ..self }
    }

    /// How many particles a beam expands together, with one call of
    /// [`predict_batch`](LanguageModel::predict_batch). The default is one.
    pub fn batch(self, size: usize) -> Self {
        let width = self.width;
        Self { batch: size.max(1), ..self }.beam(width)
    }

    /// The source model.
    pub fn source(&self) -> &M {
        &self.source.model
    }

    /// How many states of the decomposition have been built so far.
    pub fn states_built(&self) -> usize {
        self.source.engine.lock().len()
    }

    /// The probability of the state's prefix, its bounds, and the distribution of the next symbol.
    pub fn prediction(&self, state: &TransducedState<M::State, O>) -> Result<Prediction<O>> {
        Ok(self.step(state)?.prediction.clone())
    }

    /// A prediction for each prefix of `target`, the empty one first. An error is the last item.
    ///
    /// Where the beam has missed the target's next symbol, this recovers before it predicts, so
    /// each `logp` is the one before plus that symbol's entry in `next`.
    pub fn predictions(
        &self,
        target: impl IntoIterator<Item = O>,
    ) -> impl Iterator<Item = Result<Prediction<O>>> {
        let mut labels = target.into_iter();
        // `None` once it is over, and otherwise the step before with the label after it, if any.
        let mut before = Some(None);
        std::iter::from_fn(move || {
            let step = match before.take()? {
                Some((step, label)) => self.next_step(&step, label),
                None => self.first_step(),
            };
            Some(step.and_then(|mut step| {
                if let Some(label) = labels.next() {
                    step = self.widened_for(&step, label)?;
                    before = Some(Some((step.clone(), label)));
                }
                Ok(step.prediction.clone())
            }))
        })
    }

    /// Estimates the probability that the output begins with `target`, without going through its
    /// prefixes. The method and the beam's settings play no part.
    ///
    /// ```
    /// use lazyfst::lm::{NGram, Transduced};
    /// use lazyfst::prelude::*;
    ///
    /// // Deletes each `b`, so the quotient of `aa` is infinite.
    /// let mut builder = Builder::new();
    /// let one = Tropical::one();
    /// builder.start(0).final_weight(0, one).arc(0, 'a', 'a', one, 0).arc(0, 'b', None, one, 0);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    /// let model = Transduced::new(fst, NGram::count(2, "ab".chars(), ["abba".chars()])?)?;
    ///
    /// let estimator = model.estimator("aa".chars()).seed(7);
    /// let (summed, sampled) = (estimator.best_first(100)?, estimator.importance_sampling(1000)?);
    /// assert!((summed.logp - sampled.logp).abs() < 4.0 * sampled.relative_error);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn estimator(&self, target: impl IntoIterator<Item = O>) -> Estimator<'_, M, O> {
        Estimator::new(&self.source, &Vec::from_iter(target))
    }

    /// The beam's settings, `factor` times as generous.
    fn effort(&self, factor: usize) -> Effort {
        let expansions =
            self.expansions.unwrap_or(self.width.saturating_mul(16).saturating_add(256));
        Effort {
            width: self.width.saturating_mul(factor),
            expansions: expansions.saturating_mul(factor),
            tolerance: Mass::new(self.tolerance) * Mass::from_ln(1.0 - factor as f64),
            batch: self.batch,
        }
    }
}

impl<M: LanguageModel, O> fmt::Debug for Transduced<M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Transduced");
        fields.field("method", &self.method).field("beam", &self.width).finish_non_exhaustive()
    }
}
