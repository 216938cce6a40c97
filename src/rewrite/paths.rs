//! The tables that take a text from its edges to its output. Of the forward pass they need the
//! [`Edges`] alone.

use super::backward::{Backward, Move};
use super::edges::Edges;
use super::grammar::Grammar;
use super::learning::Halt;
use super::memo::Pair;
use super::pieces::Pieces;
use super::scan::Automaton;
use super::ties::{PathMargins, Tables, TieBreaker, Ties};
use crate::prefetch::prefetch_at;

#[derive(Clone)]
pub(super) struct Paths {
    pub backward: Backward,
    pub pieces: Pieces,
    tie_breaker: TieBreaker,
}

impl Paths {
    pub fn new(grammar: &Grammar, ties: Ties) -> Self {
        Self {
            backward: Backward::new(grammar, ties != Ties::FewestEpsilons),
            pieces: Pieces::new(grammar.output.clone()),
            tie_breaker: TieBreaker::new(ties),
        }
    }

    /// Forgets all steps. The search of a long text for OpenFst's path goes on.
    pub fn clear(&mut self, grammar: &Grammar) {
        self.backward = Backward::new(grammar, self.has_openfst_ties());
        self.pieces = Pieces::new(grammar.output.clone());
        self.tie_breaker.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.backward.bytes() + self.pieces.bytes() + self.tie_breaker.bytes()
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
        let is_weighted = |&&number: &&u32| self.backward.margins[number as usize].is_step_weighted;
        before.add(&self.backward, moves.iter().copied(), moves.iter().filter(is_weighted).count())
    }

    /// What the steps of these moves add to the exact cost of the path.
    pub fn exact_cost(&self, grammar: &Grammar, moves: &[u32]) -> f64 {
        moves.iter().map(|&number| grammar.scale.cost(self.backward.step_of(number).least)).sum()
    }

    /// The tie breaker, and the tables that it works with.
    pub fn tie_breaker<'a>(
        &'a mut self,
        grammar: &'a Grammar,
        edges: &'a Edges,
    ) -> (&'a mut TieBreaker, Tables<'a>) {
        let Self { backward, pieces, tie_breaker } = self;
        (tie_breaker, Tables { grammar, edges, backward, pieces })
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

    #[inline(always)]
    fn prefetch_cell(&self) -> impl Fn(u32) {
        let moves = self.0;
        move |first_move| prefetch_at(moves, first_move as usize)
    }

    fn step(&mut self, key: Pair) -> Result<Pair, Halt> {
        Ok(Self::follow(self.0, key))
    }
}
