//! A tree of n-grams, and how it becomes an automaton.
//!
//! Histories are visited shortest first, so the state that one backs off to is always complete. An
//! n-gram gets a state only if something can tell it from its suffix: a longer n-gram, or a back-off
//! weight. Each state is then scaled to sum to one, which takes only its own entries, since the rest
//! of its mass is what the shorter history gives to all other words.

use hashbrown::HashMap;

use super::model::{EMPTY_HISTORY, Entry, NGram, State};
use crate::fst::graph::Groups;
use crate::fst::sort_by_key;
use crate::{Error, Label, Limit, Limits, Result, StateId};

/// The number of a word: `BEGIN`, `END`, or `FIRST_WORD` plus its place among the others.
pub(super) type Word = u32;
pub(super) const BEGIN: Word = 0;
pub(super) const END: Word = 1;
pub(super) const FIRST_WORD: Word = 2;

/// The empty n-gram's place in [`NGramTree::grams`].
pub(super) const ROOT: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Gram {
    /// The n-gram without its last word.
    pub history: u32,
    pub word: Word,
    /// `None` for one that only begins a longer n-gram, and gets its probability by backing off.
    pub logp: Option<f64>,
    pub log_backoff: f64,
}

/// N-grams in any order, but each after its history.
pub(super) struct NGramTree {
    pub grams: Vec<Gram>,
    /// Whether each probability still lacks its share of the shorter history's, as in `iARPA`.
    pub is_interpolated: bool,
    places: HashMap<(u32, Word), u32>,
}

impl Gram {
    /// Its log probability, given what backing off would give it.
    pub fn full_logp(&self, backed_off: f64, is_interpolated: bool) -> f64 {
        match self.logp {
            Some(logp) if is_interpolated => libm::log(libm::exp(logp) + libm::exp(backed_off)),
            logp => logp.unwrap_or(backed_off),
        }
    }
}

impl NGramTree {
    pub fn new() -> Self {
        let root = Gram { history: ROOT, word: BEGIN, logp: None, log_backoff: 0.0 };
        Self { grams: vec![root], is_interpolated: false, places: HashMap::new() }
    }

    /// The place of an n-gram. A new one comes last.
    #[inline]
    pub fn extend(&mut self, history: u32, word: Word) -> Result<u32> {
        Limits::new().check(Limit::Arcs, self.grams.len())?;
        Ok(*self.places.entry((history, word)).or_insert_with(|| {
            self.grams.push(Gram { history, word, logp: None, log_backoff: 0.0 });
            self.grams.len() as u32 - 1
        }))
    }

    pub fn find(&self, history: u32, word: Word) -> Option<u32> {
        self.places.get(&(history, word)).copied()
    }

    /// The model, in which `symbols[i]` stands for the word `FIRST_WORD + i`. The symbols differ.
    ///
    /// N-grams with a word that has no symbol are dropped, and the probabilities after each history
    /// are scaled to sum to one.
    pub fn into_model<S: Label>(mut self, order: usize, symbols: &[Option<S>]) -> Result<NGram<S>> {
        for word in END..FIRST_WORD + symbols.len() as Word {
            self.extend(ROOT, word)?;
        }
        let begin = self.extend(ROOT, BEGIN)?;
        let Self { grams, is_interpolated, places } = self;
        drop(places);

        let mut alphabet = Vec::from_iter(symbols.iter().flatten().copied());
        sort_by_key(&mut alphabet, |&symbol| Some(symbol));
        let rank_of = |symbol: &Option<S>| Some(alphabet.binary_search(&(*symbol)?).ok()? as u32);
        let mut ranks = vec![None, Some(alphabet.len() as u32)];
        ranks.extend(symbols.iter().map(rank_of));
        let rank = |gram: u32| ranks[grams[gram as usize].word as usize];
        let kept = || (1..grams.len() as u32).filter(|&gram| rank(gram).is_some());
        let children = Groups::new(grams.len(), || kept().map(|g| (grams[g as usize].history, g)));

        let (states, entries, left_out) = Default::default();
        let model =
            NGram { alphabet, states, entries, initial: 1, order, left_out, correction: 0.0 };
        let mut normalizer = Normalizer { model, log_sums: Vec::new() };
        // Shorter histories first: each with the state that it backs off to.
        let mut histories = vec![(ROOT, EMPTY_HISTORY), (begin, EMPTY_HISTORY)];
        let (mut sorted, mut rows) = (Vec::new(), Vec::new());
        while let Some(&(history, shorter)) = histories.get(normalizer.log_sums.len()) {
            sorted.clear();
            sorted.extend(children.get(history).iter().filter_map(|&g| Some((rank(g)?, g))));
            sort_by_key(&mut sorted, |&pair| pair);
            let log_backoff = match history {
                ROOT => f64::NEG_INFINITY,
                _ => grams[history as usize].log_backoff + normalizer.log_sums[shorter as usize],
            };
            rows.clear();
            for &(rank, gram) in &sorted {
                let (lower, mut target) = match history {
                    ROOT => (f64::NEG_INFINITY, EMPTY_HISTORY),
                    _ => normalizer.model.find(shorter, rank),
                };
                let own @ Gram { word, log_backoff: own_backoff, .. } = grams[gram as usize];
                if word != END && (own_backoff != 0.0 || !children.get(gram).is_empty()) {
                    histories.push((gram, target));
                    target = histories.len() as StateId - 1;
                }
                let logp = own.full_logp(log_backoff + lower, is_interpolated);
                rows.push((Entry { rank, target, logp }, lower));
            }
            normalizer.add_state(&rows, shorter, log_backoff)?;
        }
        Ok(normalizer.model)
    }
}

/// Adds states to a model, each scaled so that its probabilities sum to one.
struct Normalizer<S> {
    model: NGram<S>,
    /// The log of each state's sum before it was scaled.
    log_sums: Vec<f64>,
}

impl<S: Label> Normalizer<S> {
    /// Each entry comes with its log probability in the state `shorter`.
    fn add_state(
        &mut self,
        rows: &[(Entry, f64)],
        shorter: StateId,
        mut log_backoff: f64,
    ) -> Result<()> {
        let listed: f64 = rows.iter().map(|(entry, _)| libm::exp(entry.logp)).sum();
        let unlisted = self.unlisted_mass(rows, shorter);
        let mut sum = listed + libm::exp(log_backoff + libm::log(unlisted));
        self.model.correction = self.model.correction.max((1.0 - sum).abs());
        let log_sum = libm::log(sum);
        if sum == 0.0 {
            // All that could follow was left out, so the shorter history decides.
            (sum, log_backoff) = (unlisted, 0.0);
        }
        if !sum.is_normal() {
            return Err(Error::malformed(format!(
                "after some history the probabilities sum to {sum}"
            )));
        }
        let (scale, entries) = (libm::log(sum), &mut self.model.entries);
        let first = entries.len() as u32;
        entries.extend(rows.iter().map(|&(entry, _)| Entry { logp: entry.logp - scale, ..entry }));
        let entries = first..entries.len() as u32;
        self.model.states.push(State { entries, shorter, log_backoff: log_backoff - scale });
        self.log_sums.push(log_sum);
        Ok(())
    }

    /// The probability, in the state `shorter`, of all that `rows` does not list.
    fn unlisted_mass(&self, rows: &[(Entry, f64)], shorter: StateId) -> f64 {
        if rows.len() > self.model.alphabet.len() {
            return 0.0;
        }
        let rest = 1.0 - rows.iter().map(|&(_, lower)| libm::exp(lower)).sum::<f64>();
        if rest > 1e-6 {
            return rest;
        }
        // The difference has lost its digits, and a large back-off weight would magnify that.
        let mut logps = self.model.logps(shorter);
        rows.iter().for_each(|(entry, _)| logps[entry.rank as usize] = f64::NEG_INFINITY);
        logps.into_iter().map(libm::exp).sum()
    }
}
