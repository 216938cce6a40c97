//! What one thread has learned about one grammar, and the three passes over a text.
//!
//! The passes work in place on one array of cells. A cell holds a label, then its edge, then its
//! step's first move, and at last its piece. Under OpenFst's ties it holds the path's own move before
//! the piece.

use super::backward::{Backward, Move};
use super::forward::Forward;
use super::grammar::Grammar;
use super::interleave::Prefetching;
use super::journal::{Own, SharedJournal, Subscription};
use super::memo::{Memo, Pair};
use super::one_pass::OnePass;
use super::pieces::Pieces;
use super::scan::Automaton;
use super::ties::{PathMargins, Tables, TieBreaker, Ties};
use crate::Error;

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

pub(super) struct Cache {
    pub forward: Forward,
    pub backward: Backward,
    pub pieces: Pieces,
    /// They are made for the first sweep, which holds them while it runs.
    pub one_pass: Option<OnePass>,
    tie_breaker: TieBreaker,
    subscription: Option<Subscription>,
    /// The size at which a pass halts rather than learn more.
    pub capacity: usize,
}

impl Cache {
    pub fn new(grammar: &Grammar, ties: Ties, journal: SharedJournal, capacity: usize) -> Self {
        Self {
            forward: Forward::new(grammar),
            backward: Backward::new(grammar, ties != Ties::FewestEpsilons),
            pieces: Pieces::new(grammar.output.clone()),
            one_pass: None,
            tie_breaker: TieBreaker::new(ties),
            subscription: Some(Subscription::new(journal)),
            capacity,
        }
    }

    /// Forgets everything. No number from before means anything after.
    pub fn clear(&mut self, grammar: &Grammar) {
        self.forward = Forward::new(grammar);
        self.backward = Backward::new(grammar, self.has_openfst_ties());
        (self.pieces, self.one_pass) = (Pieces::new(grammar.output.clone()), None);
        self.tie_breaker.clear();
        self.subscription = None;
    }

    pub fn bytes(&self) -> usize {
        let one_pass = self.one_pass.as_ref().map_or(0, OnePass::bytes);
        self.forward.bytes()
            + self.backward.bytes()
            + self.pieces.bytes()
            + self.tie_breaker.bytes()
            + one_pass
    }

    /// The pass that turns labels into edges. Its states are sets.
    pub fn edges<'a>(&'a mut self, grammar: &'a Grammar) -> impl Prefetching<Halt = Halt> {
        Learning::<false> { cache: self, grammar }
    }

    /// The pass that turns edges into moves. Its states are lists.
    pub fn moves<'a>(&'a mut self, grammar: &'a Grammar) -> impl Prefetching<Halt = Halt> {
        Learning::<true> { cache: self, grammar }
    }

    /// The pass that turns steps into pieces. Its states are places in lists.
    pub fn path(&self) -> impl Automaton<Halt = Halt> {
        Following::<true>(&self.backward.moves)
    }

    /// The same pass, which gives the moves in place of their pieces.
    pub fn path_moves(&self) -> impl Automaton<Halt = Halt> {
        Following::<false>(&self.backward.moves)
    }

    pub fn has_openfst_ties(&self) -> bool {
        self.backward.has_margins
    }

    /// Adds the margins of `moves` to those of the path before them.
    pub fn margins(&self, before: PathMargins, moves: &[u32]) -> PathMargins {
        if !self.has_openfst_ties() {
            return before;
        }
        let is_weighted = |&&number: &&u32| self.backward.margins[number as usize].is_step_weighted;
        before.add(&self.backward, moves.iter().copied(), moves.iter().filter(is_weighted).count())
    }

    /// What the steps of these moves add to the exact cost of the path.
    pub fn exact_cost(&self, grammar: &Grammar, moves: &[u32]) -> f64 {
        moves.iter().map(|&number| grammar.scale.cost(self.backward.step_of(number).least)).sum()
    }

    /// The tie breaker, and the tables that it works with.
    pub fn tie_breaker<'a>(&'a mut self, grammar: &'a Grammar) -> (&'a mut TieBreaker, Tables<'a>) {
        let Self { forward, backward, pieces, tie_breaker, .. } = self;
        (tie_breaker, Tables { grammar, forward, backward, pieces })
    }
}

/// The forward or the backward automaton, which learns the steps that it lacks.
struct Learning<'a, const BACKWARD: bool> {
    cache: &'a mut Cache,
    grammar: &'a Grammar,
}

impl<const BACKWARD: bool> Automaton for Learning<'_, BACKWARD> {
    type Halt = Halt;

    const IS_BACKWARD: bool = BACKWARD;

    #[inline(always)]
    fn known(&self) -> impl Fn(Pair) -> Option<Pair> {
        self.memo().at_home()
    }

    #[inline]
    fn step(&mut self, key: Pair) -> Result<Pair, Halt> {
        match self.recall(key) {
            Some(known) => Ok(known),
            None => self.learn(key),
        }
    }
}

impl<const BACKWARD: bool> Prefetching for Learning<'_, BACKWARD> {
    #[inline(always)]
    fn prefetch_known(&self) -> impl Fn(Pair) {
        self.memo().prefetch_home()
    }

    #[inline]
    fn prefetch_step(&self, key: Pair, turns: u32) -> bool {
        let Cache { forward, backward, .. } = &*self.cache;
        match turns {
            0 => self.memo().prefetch_probe(key),
            1 if self.memo().peek(key).is_some() => return false,
            _ => {}
        }
        if BACKWARD { backward.prefetch(forward, key, turns) } else { forward.prefetch(key, turns) }
    }
}

impl<const BACKWARD: bool> Learning<'_, BACKWARD> {
    #[inline(always)]
    fn memo(&self) -> &Memo {
        if BACKWARD { &self.cache.backward.memo } else { &self.cache.forward.memo }
    }

    #[inline]
    fn recall(&mut self, key: Pair) -> Option<Pair> {
        if BACKWARD { &mut self.cache.backward.memo } else { &mut self.cache.forward.memo }.get(key)
    }

    #[inline(never)]
    fn learn(&mut self, key: Pair) -> Result<Pair, Halt> {
        if self.cache.bytes() > self.cache.capacity {
            return Err(Halt::Full);
        }
        let Cache { forward, backward, pieces, subscription, .. } = self.cache;
        if subscription.as_mut().is_some_and(Subscription::is_due) {
            subscription
                .take_if(|subscription| !subscription.visit(Own { forward, backward, pieces }));
            if let Some(known) = self.recall(key) {
                return Ok(known);
            }
        }
        let Cache { forward, backward, pieces, subscription, .. } = self.cache;
        if BACKWARD {
            return Ok(backward.learn(self.grammar, forward, pieces, key)?);
        }
        let (next_set, edge) = forward.learn(self.grammar, pieces, key);
        subscription.iter_mut().for_each(|subscription| subscription.note_forward_step(key, edge));
        Ok((next_set, edge))
    }
}

/// Follows the best moves, and gives their pieces or themselves.
struct Following<'a, const PIECES: bool>(&'a [Move]);

impl<const PIECES: bool> Following<'_, PIECES> {
    #[inline(always)]
    fn follow(moves: &[Move], (place, first_move): Pair) -> Pair {
        let best = moves[(first_move + place) as usize];
        (best.place, if PIECES { best.piece() } else { first_move + place })
    }
}

impl<const PIECES: bool> Automaton for Following<'_, PIECES> {
    type Halt = Halt;

    #[inline(always)]
    fn known(&self) -> impl Fn(Pair) -> Option<Pair> {
        let moves = self.0;
        move |key| Some(Self::follow(moves, key))
    }

    fn step(&mut self, key: Pair) -> Result<Pair, Halt> {
        Ok(Self::follow(self.0, key))
    }
}
