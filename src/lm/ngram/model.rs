//! A back-off n-gram model, held as an automaton with failure arcs.

use std::iter::successors;
use std::ops::Range;

use crate::lm::{Distribution, LanguageModel};
use crate::semiring::Cost;
use crate::{Builder, Error, Label, Result, StateId, StoredFst};

/// A back-off n-gram model.
///
/// It is an automaton with a state for each history, an arc for each n-gram, and a failure arc from
/// each history to the next shorter one. [Read](Self::read_arpa) one from an ARPA file, or
/// [count](Self::count) one.
///
/// - **Cost:** one symbol's probability takes a binary search for each order, and a whole
///   distribution is linear in the alphabet.
/// - **Paper:** Allauzen, Mohri and Roark 2003, *Generalized algorithms for constructing
///   statistical language models*.
///
/// ```
/// use lazyfst::lm::{LanguageModel, NGram};
///
/// let model = NGram::count(3, 'a'..='z', ["banana", "bandana"].map(str::chars))?;
/// assert!(model.string_logp("banda".chars())? > model.string_logp("nabad".chars())?);
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NGram<S> {
    /// Sorted. A symbol's rank is its place here, and the end's rank is the length.
    pub(super) alphabet: Vec<S>,
    /// The empty history is first, and has an entry for each rank.
    pub(super) states: Vec<State>,
    pub(super) entries: Vec<Entry>,
    pub(super) initial: StateId,
    pub(super) order: usize,
    pub(super) left_out: Vec<String>,
    pub(super) correction: f64,
}

/// A state of an [`NGram`]: the longest end of the symbols so far that the model tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct History(StateId);

pub(super) const EMPTY_HISTORY: StateId = 0;

#[derive(Clone, Debug)]
pub(super) struct State {
    /// Sorted by rank.
    pub entries: Range<u32>,
    pub shorter: StateId,
    pub log_backoff: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub rank: u32,
    pub target: StateId,
    pub logp: f64,
}

impl<S: Label> NGram<S> {
    /// The length of the longest n-grams.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The words of the ARPA file that have no symbol, in the file's order. The model never emits them.
    pub fn left_out_words(&self) -> &[String] {
        &self.left_out
    }

    /// How far from one the probabilities after some history summed, at most, before they were
    /// scaled. Rounding in an ARPA file gives a little, and words that are left out give their share.
    pub fn largest_correction(&self) -> f64 {
        self.correction
    }

    /// The model as an acceptor whose back-off arcs read `phi`. With
    /// [`phi`](crate::ops::SpecialOps::phi) it gives each string the negative of its log probability,
    /// and it can be composed.
    ///
    /// # Errors
    /// When `phi` is in the alphabet.
    ///
    /// ```
    /// use lazyfst::lm::NGram;
    /// use lazyfst::prelude::*;
    ///
    /// let model = NGram::count(2, [], ["abab".chars()])?;
    /// let acceptor = model.acceptor::<Log>('φ')?.phi('φ');
    /// let path = StoredFst::string("bb".chars()).compose(&acceptor).connect()?;
    /// assert_eq!(path.arc_count(), 2);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn acceptor<W: Cost>(&self, phi: S) -> Result<StoredFst<S, S, W>> {
        if self.rank(Some(phi)).is_some() {
            let label = phi.describe();
            return Err(Error::invalid(format!("the failure label {label} is in the alphabet")));
        }
        let mut builder = Builder::new();
        builder.start(self.initial);
        for (source, state) in (0..).zip(&self.states) {
            let weight = |logp: f64| W::from_cost(0.0 - logp);
            let mut fails = source != EMPTY_HISTORY && state.log_backoff > f64::NEG_INFINITY;
            let is_final = self.find(source, self.end()).0 > f64::NEG_INFINITY;
            let mut entries = self.entries_of(source).to_vec();
            // A state that is not final would find a final weight by its failure arc. Where the
            // end is ruled out only here, the state gets all its arcs and does without one.
            if fails && !is_final && self.find(state.shorter, self.end()).0 > f64::NEG_INFINITY {
                let spell = |rank| (rank, self.find(source, rank));
                let entry = |(rank, (logp, target))| Entry { rank, target, logp };
                (entries, fails) = ((0..self.end()).map(spell).map(entry).collect(), false);
            }
            for Entry { rank, target, logp } in entries {
                match self.alphabet.get(rank as usize) {
                    Some(&symbol) => builder.arc(source, symbol, symbol, weight(logp), target),
                    None => builder.final_weight(source, weight(logp)),
                };
            }
            if fails {
                builder.arc(source, phi, phi, weight(state.log_backoff), state.shorter);
            }
        }
        Ok(builder.build())
    }

    fn end(&self) -> u32 {
        self.alphabet.len() as u32
    }

    #[inline]
    fn rank(&self, next: Option<S>) -> Option<u32> {
        let Some(symbol) = next else { return Some(self.end()) };
        self.alphabet.binary_search(&symbol).ok().map(|rank| rank as u32)
    }

    #[inline]
    pub(super) fn entries_of(&self, state: StateId) -> &[Entry] {
        let range = &self.states[state as usize].entries;
        &self.entries[range.start as usize..range.end as usize]
    }

    /// The log probability of a rank after a history, and the history that follows.
    #[inline]
    pub(super) fn find(&self, mut state: StateId, rank: u32) -> (f64, StateId) {
        let mut log_backoff = 0.0;
        let entry = loop {
            let entries = self.entries_of(state);
            if state == EMPTY_HISTORY {
                break entries[rank as usize];
            }
            if let Ok(place) = entries.binary_search_by_key(&rank, |entry| entry.rank) {
                break entries[place];
            }
            log_backoff += self.states[state as usize].log_backoff;
            state = self.states[state as usize].shorter;
        };
        (log_backoff + entry.logp, entry.target)
    }

    /// The log probability of each rank after a history.
    pub(super) fn logps(&self, state: StateId) -> Vec<f64> {
        let back_off = |&(state, log_backoff): &(StateId, f64)| {
            let State { shorter, log_backoff: more, .. } = self.states[state as usize];
            (state != EMPTY_HISTORY).then_some((shorter, log_backoff + more))
        };
        let mut logps = vec![0.0; self.alphabet.len() + 1];
        let chain = Vec::from_iter(successors(Some((state, 0.0)), back_off));
        for (state, log_backoff) in chain.into_iter().rev() {
            for entry in self.entries_of(state) {
                logps[entry.rank as usize] = log_backoff + entry.logp;
            }
        }
        logps
    }

    #[inline]
    fn checked(&self, &History(state): &History) -> Result<StateId> {
        let foreign = || Error::invalid("the history belongs to another n-gram model");
        ((state as usize) < self.states.len()).then_some(state).ok_or_else(foreign)
    }
}

impl<S: Label> LanguageModel for NGram<S> {
    type Symbol = S;
    type State = History;

    fn alphabet(&self) -> Vec<S> {
        self.alphabet.clone()
    }

    fn initial(&self) -> Result<History> {
        Ok(History(self.initial))
    }

    /// A symbol that the model does not know leads to the empty history.
    #[inline]
    fn advance(&self, history: &History, symbol: S) -> Result<History> {
        let state = self.checked(history)?;
        Ok(History(self.rank(Some(symbol)).map_or(EMPTY_HISTORY, |rank| self.find(state, rank).1)))
    }

    fn predict(&self, history: &History) -> Result<Distribution<S>> {
        let logps = self.logps(self.checked(history)?);
        let end = logps[self.alphabet.len()];
        Ok(Distribution::new(self.alphabet.iter().copied().zip(logps), end))
    }

    #[inline]
    fn logp(&self, history: &History, next: Option<S>) -> Result<f64> {
        let state = self.checked(history)?;
        Ok(self.rank(next).map_or(f64::NEG_INFINITY, |rank| self.find(state, rank).0))
    }
}
