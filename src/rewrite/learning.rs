//! The forward and the backward automaton as a pass sees them: each learns the steps that it lacks.

use super::edges::Edges;
use super::forward::Forward;
use super::grammar::Grammar;
use super::interleave::{Group, Prefetching};
use super::memo::{Key, Memo, Pair};
use super::paths::Paths;
use super::scan::Automaton;
use crate::{Error, Result};

/// Learning a step begins with so many loads that wait for each other.
const DEPTHS: u32 = 3;

/// Why a pass stopped.
pub(super) enum Halt {
    /// The cache has reached its capacity.
    Full,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The tables of one of the two automata.
pub(super) trait Learner {
    const IS_BACKWARD: bool;

    fn memo(&self) -> &Memo;

    fn memo_mut(&mut self) -> &mut Memo;

    fn bytes(&self) -> usize;

    /// Starts loading what [`learn`](Self::learn) reads at one of the [`DEPTHS`].
    fn prefetch(&self, key: Pair, depth: u32);

    fn learn(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair>;

    /// Learns distinct new steps at once, if that is faster than one by one.
    fn learn_group(&mut self, _: &Grammar, _: &[Pair]) {}
}

/// Turns labels into edges. Its states are sets.
impl Learner for &mut Forward {
    const IS_BACKWARD: bool = false;

    #[inline(always)]
    fn memo(&self) -> &Memo {
        &self.memo
    }

    #[inline]
    fn memo_mut(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn bytes(&self) -> usize {
        Forward::bytes(self)
    }

    #[inline]
    fn prefetch(&self, key: Pair, depth: u32) {
        Forward::prefetch(self, key, depth);
    }

    fn learn(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair> {
        Ok(Forward::learn(self, grammar, key))
    }

    fn learn_group(&mut self, grammar: &Grammar, keys: &[Pair]) {
        Forward::learn_group(self, grammar, keys);
    }
}

/// Turns edges into moves. Its states are lists.
impl Learner for (&Edges, &mut Paths) {
    const IS_BACKWARD: bool = true;

    #[inline(always)]
    fn memo(&self) -> &Memo {
        &self.1.backward.memo
    }

    #[inline]
    fn memo_mut(&mut self) -> &mut Memo {
        &mut self.1.backward.memo
    }

    fn bytes(&self) -> usize {
        self.1.bytes()
    }

    #[inline]
    fn prefetch(&self, key: Pair, depth: u32) {
        self.1.backward.prefetch(self.0, key, depth);
    }

    fn learn(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair> {
        let (edges, Paths { backward, pieces, .. }) = self;
        backward.learn(grammar, edges, pieces, key)
    }
}

pub(super) struct Learning<'a, L> {
    pub grammar: &'a Grammar,
    pub tables: L,
    /// The size at which it halts rather than learn more.
    pub room: usize,
}

impl<L: Learner> Automaton for Learning<'_, L> {
    type Halt = Halt;

    const IS_BACKWARD: bool = L::IS_BACKWARD;

    #[inline(always)]
    fn known(&self) -> impl Fn(Pair) -> Option<Pair> {
        let at_home = self.tables.memo().at_home();
        move |key| at_home(Key::new(key))
    }

    #[inline]
    fn step(&mut self, key: Pair) -> Result<Pair, Halt> {
        self.tables.memo_mut().get(key).map_or_else(|| self.learn(key), Ok)
    }
}

impl<L: Learner> Prefetching for Learning<'_, L> {
    #[inline(always)]
    fn memo(&self) -> &Memo {
        self.tables.memo()
    }

    #[inline(never)]
    fn prepare_steps(&mut self, keys: impl Iterator<Item = Pair> + Clone) {
        let memo = self.tables.memo();
        for key in keys.clone() {
            memo.prefetch_probe(key);
            self.tables.prefetch(key, 0);
        }
        let mut new = Group::new();
        for key in keys {
            // A step may be known away from its home slot, and two lines may have stopped at one.
            if memo.peek(key).is_none() && !new.contains(&key) {
                new.push(key);
            }
        }
        for depth in 1..DEPTHS {
            new.iter().for_each(|&key| self.tables.prefetch(key, depth));
        }
        if self.tables.bytes() <= self.room {
            self.tables.learn_group(self.grammar, &new);
        }
    }
}

impl<L: Learner> Learning<'_, L> {
    #[inline(never)]
    fn learn(&mut self, key: Pair) -> Result<Pair, Halt> {
        if self.tables.bytes() > self.room {
            return Err(Halt::Full);
        }
        Ok(self.tables.learn(self.grammar, key)?)
    }
}
