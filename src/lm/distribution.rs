//! What a model expects next.

use crate::fst::sort_by_key;
use crate::semiring::Log64;
use crate::{Label, Semiring};

/// How far from one a model's probabilities may sum. It allows for weights that were rounded.
pub(super) const SUM_TOLERANCE: f64 = 0.01;

/// The natural log probabilities of the next symbols, and of the end of the string.
///
/// Where a method takes or gives an `Option` of a symbol, `None` is the end.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution<S> {
    /// Sorted by symbol, without the impossible ones.
    symbols: Vec<(S, f64)>,
    end: f64,
    /// What a beam found no source string for, and could not rule out either. Sorted.
    unconfirmed: Vec<Option<S>>,
}

impl<S: Label> Distribution<S> {
    /// Takes log probabilities. A symbol that is left out is impossible, and one that is listed
    /// twice gets the sum. It is fastest when the symbols come in rising order.
    pub fn new(symbols: impl IntoIterator<Item = (S, f64)>, end: f64) -> Self {
        let mut symbols: Vec<_> = symbols.into_iter().collect();
        symbols.retain(|&(_, logp)| logp != f64::NEG_INFINITY);
        if !symbols.is_sorted_by(|a, b| a.0 < b.0) {
            sort_by_key(&mut symbols, |&(symbol, _)| Some(symbol));
            symbols.dedup_by(|later, first| {
                let is_repeat = later.0 == first.0;
                if is_repeat {
                    first.1 = log_add(first.1, later.1);
                }
                is_repeat
            });
        }
        Self { symbols, end, unconfirmed: Vec::new() }
    }

    pub(super) fn with_unconfirmed(self, mut unconfirmed: Vec<Option<S>>) -> Self {
        sort_by_key(&mut unconfirmed, |&next| next);
        Self { unconfirmed, ..self }
    }

    /// Gives a possible symbol another probability, below one, and scales the rest to match.
    pub(super) fn correct(&mut self, symbol: S, logp: f64) {
        let others = self.iter().filter(|entry| entry.0 != Some(symbol));
        let others = others.map(|entry| entry.1).fold(f64::NEG_INFINITY, log_add);
        let shift = libm::log((-libm::expm1(logp)).max(f64::MIN_POSITIVE)) - others;
        self.end += shift;
        for entry in &mut self.symbols {
            entry.1 = if entry.0 == symbol { logp } else { entry.1 + shift };
        }
    }

    /// The entries that decoding may choose from.
    pub(super) fn confirmed(&self) -> impl Iterator<Item = (Option<S>, f64)> {
        self.iter().filter(|(next, _)| self.unconfirmed.binary_search(next).is_err())
    }

    /// The log probability of a symbol, or of the end. It is −∞ for what is impossible.
    pub fn logp(&self, next: impl Into<Option<S>>) -> f64 {
        let Some(symbol) = next.into() else { return self.end };
        let place = self.symbols.binary_search_by_key(&symbol, |&(symbol, _)| symbol);
        place.map_or(f64::NEG_INFINITY, |place| self.symbols[place].1)
    }

    /// The log probability of the end.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The possible symbols in rising order, each with its log probability.
    pub fn symbols(&self) -> &[(S, f64)] {
        &self.symbols
    }

    /// All that is possible: the symbols in rising order, and then the end.
    pub fn iter(&self) -> impl Iterator<Item = (Option<S>, f64)> {
        let end = (self.end != f64::NEG_INFINITY).then_some((None, self.end));
        self.symbols.iter().map(|&(symbol, logp)| (Some(symbol), logp)).chain(end)
    }
}

/// ln(eᵃ + eᵇ), with the same bits on every platform.
#[inline]
pub(super) fn log_add(a: f64, b: f64) -> f64 {
    -Log64::new(-a).plus(&Log64::new(-b)).value()
}
