//! The forward automaton alone, for a caller that tries out many texts with a common beginning.

use super::cache::Cache;
use super::edges::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::tokens::END;

/// The grammar states that some text reaches. Texts that reach the same ones can go on alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Prefix(u32);

/// Tells which texts a grammar reads. Its cache is not emptied while it lives.
pub(crate) struct Recognizer<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) cache: &'a mut Cache,
}

impl Recognizer<'_> {
    pub const START: Prefix = Prefix(START);

    /// The state after `text`, which holds whole tokens, unless no path reads it.
    pub fn read(&mut self, Prefix(set): Prefix, text: &[u8]) -> Option<Prefix> {
        let grammar = self.grammar;
        let step = |set, (_, label)| Some(self.step(set, label).0).filter(|&next| next != DEAD);
        grammar.input.split(text).try_fold(set, step).map(Prefix)
    }

    /// Whether a text may end here.
    pub fn accepts(&mut self, Prefix(set): Prefix) -> bool {
        self.step(set, END).1 != REFUSED
    }

    fn step(&mut self, set: u32, label: u32) -> (u32, u32) {
        let forward = &mut self.cache.forward;
        let known = forward.memo.get((set, label));
        known.unwrap_or_else(|| forward.learn(self.grammar, (set, label)))
    }
}
