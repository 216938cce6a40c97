//! What the three passes have learned, lent to the breaking of ties.

use crate::Result;
use crate::rewrite::backward::{Backward, Step};
use crate::rewrite::edges::Edges;
use crate::rewrite::grammar::Grammar;
use crate::rewrite::pieces::Pieces;
use crate::rewrite::viterbi::Viterbi;

pub struct Tables<'a> {
    pub grammar: &'a Grammar,
    pub edges: &'a Edges,
    pub backward: &'a mut Backward,
    pub pieces: &'a mut Pieces,
}

impl Tables<'_> {
    /// Works a step out again, to see more of it than its moves.
    pub fn revisit<T>(
        &mut self,
        step: Step,
        look: impl FnOnce(&Viterbi, &mut Pieces) -> T,
    ) -> Result<T> {
        self.backward.revisit(self.grammar, self.edges, self.pieces, step, look)
    }
}
