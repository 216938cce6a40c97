//! Takes a text's best path through the checks, and mends it where OpenFst's is another.

use std::ops::Range;

use super::lattice::{Lattice, Point, Window};
use super::layer::Exit;
use super::live::Live;
use super::near::Near;
use super::replay::Replay;
use super::rule::Ties;
use super::tables::Tables;
use super::tolerance::PathMargins;
use super::trail::Output;
use super::unweighted;
use crate::rewrite::grammar::Grammar;
use crate::rewrite::pieces::Pieces;
use crate::rewrite::tokens::END;
use crate::{Error, Result};

/// How much of a path is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Output,
    /// Its cost too.
    Cost,
    /// Where in the text each label is written. A tie that changes no output may change that.
    Alignment,
}

#[derive(Default)]
pub struct TieBreaker {
    ties: Ties,
    near: Near,
    live: Live,
    replay: Replay,
    /// Whether the lattice of a long text has weights, so far.
    has_weights: bool,
    /// The piece of each position.
    path: Vec<u32>,
    /// The positions whose move has a weight or a rival.
    notable: Vec<u32>,
}

impl TieBreaker {
    pub fn new(ties: Ties) -> Self {
        Self { ties, ..Self::default() }
    }

    /// Forgets what it knows about moves. The search of a long text goes on.
    pub fn clear(&mut self) {
        (self.near, self.live) = Default::default();
        self.replay.clear();
    }

    pub fn bytes(&self) -> usize {
        self.near.bytes() + self.live.bytes() + self.replay.bytes()
    }

    /// Turns the moves of a whole text's best path into the pieces of OpenFst's. Gives that path's
    /// cost, unless its output alone is wanted.
    pub fn break_ties(
        &mut self,
        tables: &mut Tables<'_>,
        cells: &mut [u32],
        label_at: &dyn Fn(usize) -> u32,
        detail: Detail,
    ) -> Result<Option<f32>> {
        let Self { near, path, notable, .. } = self;
        let (grammar, mut sum) = (tables.grammar, None);
        let weighted_steps = tables.backward.survey(cells, path, notable);
        let moves = notable.iter().map(|&position| cells[position as usize]);
        let margins = PathMargins::default().add(tables.backward, moves, weighted_steps);
        if detail != Detail::Output || !margins.is_clear(grammar) {
            if detail != Detail::Alignment {
                let tolerance = margins.tolerance(grammar);
                sum = near.search(tables, (cells, notable), path, label_at, tolerance)?;
            }
            if sum.is_none() {
                near.disputes.clear();
                near.disputes.push(whole(grammar, cells.len()));
            }
            if !near.disputes.is_empty() {
                let replayed = self.settle_disputes(tables, cells, label_at)?;
                sum = sum.or(Some(replayed));
            }
        }
        cells.copy_from_slice(&self.path);
        Ok(sum)
    }

    /// Begins the search of a text that is too long for [`break_ties`](Self::break_ties).
    pub fn begin(&mut self, grammar: &Grammar) {
        self.has_weights = false;
        self.replay.begin(Point { position: 0, state: grammar.start }, 0.0);
    }

    /// Goes on over the next labels, for each of which `moves` has some move of its step.
    pub fn read(
        &mut self,
        tables: &mut Tables<'_>,
        moves: &[u32],
        label_at: &dyn Fn(usize) -> u32,
    ) -> Result<()> {
        for &number in moves {
            self.has_weights = self.has_weights || self.live.of(tables, number)?.has_weights;
            let step = tables.backward.step_number(number) as u32;
            let label = label_at(self.replay.position());
            if !self.replay.recall(step, label) {
                let lattice = self.lattice(tables.grammar, label_at);
                let live = self.live.of(tables, number)?;
                let after = tables.backward.list(tables.backward.step_of(number).after);
                let exit = Exit::Label { label, before: self.live.states(&live), after };
                self.replay.learn(lattice, Some(step), exit);
            }
        }
        Ok(())
    }

    /// The path, once all of the text's `positions` are read.
    pub fn finish(
        &mut self,
        grammar: &Grammar,
        positions: usize,
        label_at: &dyn Fn(usize) -> u32,
    ) -> Result<Found> {
        self.conclude(self.lattice(grammar, label_at), whole(grammar, positions))
    }

    /// Searches each disputed window, and gives the cost up to the end of the last.
    #[inline(never)]
    fn settle_disputes(
        &mut self,
        tables: &mut Tables<'_>,
        moves: &[u32],
        label_at: &dyn Fn(usize) -> u32,
    ) -> Result<f32> {
        let (lattice, mut sum) = (self.lattice(tables.grammar, label_at), 0.0);
        self.has_weights = false;
        for &number in moves {
            if self.live.of(tables, number)?.has_weights {
                self.has_weights = true;
                break;
            }
        }
        for number in 0..self.near.disputes.len() {
            let window = self.near.disputes[number];
            let positions = window.start.position..window.end.position;
            self.replay.begin(window.start, window.sum);
            self.read(tables, &moves[positions.clone()], label_at)?;
            let mut found = self.conclude(lattice, window)?;
            let pieces = found.pieces(tables.pieces, positions.clone(), moves.len());
            self.path[positions].iter_mut().zip(pieces).for_each(|(old, new)| *old = new);
            sum = found.sum;
        }
        Ok(sum)
    }

    /// The path through a window that the replay has read.
    fn conclude(&mut self, lattice: Lattice<'_>, window: Window) -> Result<Found> {
        let lost = || Error::invalid("the cost of every path is too large for 32 bits");
        let (mut outputs, sum) = self.replay.finish(lattice, window.end.state).ok_or_else(lost)?;
        // OpenFst looks at the weights only of a lattice that it does not know to be acyclic.
        if !self.has_weights && !lattice.grammar.is_acyclic() {
            outputs = unweighted::search(lattice, window, sum)?.ok_or_else(lost)?;
        }
        Ok(Found { outputs, taken: 0, end: window.end.position, sum })
    }

    fn lattice<'a>(&self, grammar: &'a Grammar, label_at: &'a dyn Fn(usize) -> u32) -> Lattice<'a> {
        Lattice { grammar, label_at, is_sorting: self.ties == Ties::Pynini && !grammar.was_sorted }
    }
}

fn whole(grammar: &Grammar, positions: usize) -> Window {
    let start = Point { position: 0, state: grammar.start };
    Window { start, sum: 0.0, end: Point { position: positions, state: grammar.accept } }
}

/// OpenFst's path through a window.
pub struct Found {
    outputs: Vec<Output>,
    taken: usize,
    end: usize,
    pub sum: f32,
}

impl Found {
    /// The pieces of the next `positions`, of `all` that the text has.
    pub fn pieces(
        &mut self,
        pieces: &mut Pieces,
        positions: Range<usize>,
        all: usize,
    ) -> impl Iterator<Item = u32> {
        positions.map(move |position| {
            // The chain that leads to the window's end belongs to its last piece.
            let is_here =
                |output: &&Output| output.position == position || position + 1 == self.end;
            let rest = &self.outputs[self.taken..];
            let own = &rest[..rest.iter().take_while(is_here).count()];
            self.taken += own.len();
            let line_end = (position + 1 == all).then_some(END);
            pieces.number(own.iter().map(|output| output.label).chain(line_end))
        })
    }
}
