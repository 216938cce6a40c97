//! Drawing strings from a model.

use std::fmt;

use fastrand::Rng;

use super::{Distribution, LanguageModel};
use crate::{Error, ErrorKind, Result};

/// The symbols that a model emits, up to the end of the string. See [`LanguageModel::sample`] and
/// [`LanguageModel::greedy`].
///
/// Nothing bounds their number, so `take` as many as you can use. An error is the last item.
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Decoding<'a, M: LanguageModel + ?Sized> {
    model: &'a M,
    state: M::State,
    next: Option<Distribution<M::Symbol>>,
    /// `None` takes the likeliest symbol.
    rng: Option<Rng>,
    is_over: bool,
}

impl<'a, M: LanguageModel + ?Sized> Decoding<'a, M> {
    pub(super) fn new(model: &'a M, state: M::State, seed: Option<u64>) -> Self {
        Self { model, state, next: None, rng: seed.map(Rng::with_seed), is_over: false }
    }

    /// The model's state after the symbols so far.
    pub fn state(&self) -> &M::State {
        &self.state
    }

    fn step(&mut self) -> Result<Option<M::Symbol>> {
        let next = self.next.take().map_or_else(|| self.model.predict(&self.state), Ok)?;
        let mut choices: Vec<_> = next.confirmed().collect();
        // A beam scores what it leaves unexplored by what that has written. When such a symbol
        // turns out to lead nowhere, the choice is made again without it.
        let mut failure = Error::invalid("no string of the model goes on from here");
        while let Some(place) = self.choose(&choices) {
            let Some(symbol) = choices.remove(place).0 else { return Ok(None) };
            let state = self.model.advance(&self.state, symbol)?;
            match self.model.predict(&state) {
                Ok(next) if next.iter().next().is_none() => {}
                Ok(next) => {
                    (self.state, self.next) = (state, Some(next));
                    return Ok(Some(symbol));
                }
                Err(lost) if matches!(lost.kind(), ErrorKind::BeamExhausted { .. }) => {
                    failure = lost
                }
                Err(error) => return Err(error),
            }
        }
        Err(failure)
    }

    fn choose(&mut self, choices: &[(Option<M::Symbol>, f64)]) -> Option<usize> {
        let logps = || choices.iter().map(|choice| choice.1);
        let highest = logps().max_by(f64::total_cmp)?;
        match &mut self.rng {
            Some(rng) => draw(logps().map(|logp| libm::exp(logp - highest)), rng),
            None => logps().position(|logp| logp == highest),
        }
    }
}

/// The place of one of `weights`, in proportion to them. `None` when all are zero.
pub(super) fn draw(weights: impl Iterator<Item = f64> + Clone, rng: &mut Rng) -> Option<usize> {
    let mut left = rng.f64() * weights.clone().sum::<f64>();
    let mut chosen = None;
    for (place, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        (chosen, left) = (Some(place), left - weight);
        if left < 0.0 {
            break;
        }
    }
    chosen
}

impl<M: LanguageModel + ?Sized> Iterator for Decoding<'_, M> {
    type Item = Result<M::Symbol>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = (!self.is_over).then(|| self.step().transpose()).flatten();
        self.is_over = !matches!(item, Some(Ok(_)));
        item
    }
}

impl<M: LanguageModel + ?Sized> std::iter::FusedIterator for Decoding<'_, M> {}

impl<M: LanguageModel + ?Sized> fmt::Debug for Decoding<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoding").field("is_over", &self.is_over).finish_non_exhaustive()
    }
}
