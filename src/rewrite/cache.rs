//! What one thread has learned about one grammar.
//!
//! The three passes work in place on one array of cells. A cell holds a label, then its edge, then its
//! step's first move, and at last its piece. Under OpenFst's ties it holds the path's own move before
//! the piece.

use super::edges::Edges;
use super::forward::Forward;
use super::grammar::Grammar;
use super::learning::Learning;
use super::one_pass::OnePass;
use super::paths::Paths;
use super::ties::{Tables, TieBreaker, Ties};

pub(super) struct Cache {
    pub forward: Forward,
    pub paths: Paths,
    /// It is made for the first sweep, which holds it while it runs.
    pub one_pass: Option<OnePass>,
    pub ties: Ties,
    /// The size at which a pass halts rather than learn more.
    pub capacity: usize,
}

impl Cache {
    pub fn new(grammar: &Grammar, ties: Ties, capacity: usize) -> Self {
        let (forward, paths) = (Forward::new(grammar), Paths::new(grammar, ties));
        Self { forward, paths, one_pass: None, ties, capacity }
    }

    /// Forgets everything. No number from before means anything after.
    pub fn clear(&mut self, grammar: &Grammar) {
        (self.forward, self.one_pass) = (Forward::new(grammar), None);
        self.paths.clear(grammar);
    }

    pub fn bytes(&self) -> usize {
        self.forward.bytes() + self.paths.bytes() + self.one_pass_bytes()
    }

    /// The pass that turns labels into edges.
    pub fn edges<'a>(&'a mut self, grammar: &'a Grammar) -> Learning<'a, &'a mut Forward> {
        let room = self.capacity.saturating_sub(self.paths.bytes() + self.one_pass_bytes());
        Learning { grammar, tables: &mut self.forward, room }
    }

    /// The pass that turns edges into moves.
    pub fn moves<'a>(
        &'a mut self,
        grammar: &'a Grammar,
    ) -> Learning<'a, (&'a Edges, &'a mut Paths)> {
        let room = self.capacity.saturating_sub(self.forward.bytes() + self.one_pass_bytes());
        Learning { grammar, tables: (&self.forward.edges, &mut self.paths), room }
    }

    pub fn tie_breaker<'a>(&'a mut self, grammar: &'a Grammar) -> (&'a mut TieBreaker, Tables<'a>) {
        self.paths.tie_breaker(grammar, &self.forward.edges)
    }

    fn one_pass_bytes(&self) -> usize {
        self.one_pass.as_ref().map_or(0, OnePass::bytes)
    }
}
