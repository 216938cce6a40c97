//! Takes a text's best path through the checks, and mends it where OpenFst's is another.

use std::ops::Range;

use super::lattice::{Lattice, Point, Window};
use super::layer::Exit;
use super::live::Live;
use super::near::Near;
use super::replay::Replay;
use super::rule::Ties;
use super::tables::Tables;
use super::tolerance::{Addend, PathMargins};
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

/// OpenFst's way through a stretch.
pub struct Passage {
    /// The cost up to its end.
    pub sum: f32,
    /// What it does to other costs, if it is the same way for them.
    pub addend: Option<Addend>,
}

#[derive(Clone, Default)]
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
                sum = near.search(tables, (cells, notable), path, label_at, (0.0, tolerance))?;
            }
            if sum.is_none() {
                near.disputes.clear();
                near.disputes.push(whole(grammar, cells.len()));
            }
            if !near.disputes.is_empty() {
                self.has_weights = self.live.any_has_weights(tables, cells)?;
                let replayed = self.settle_disputes(tables, cells, label_at)?;
                sum = sum.or(Some(replayed));
            }
        }
        cells.copy_from_slice(&self.path);
        Ok(sum)
    }

    /// The same for a stretch between two states that all paths go through, where the cost so far is
    /// `sum`. Gives nothing if OpenFst's choice depends on the rest of the text.
    pub fn break_stretch(
        &mut self,
        tables: &mut Tables<'_>,
        cells: &mut [u32],
        label_at: &dyn Fn(usize) -> u32,
        sum: f32,
    ) -> Result<Option<Passage>> {
        let Self { near, path, notable, .. } = self;
        let (grammar, weighted_steps) =
            (tables.grammar, tables.backward.survey(cells, path, notable));
        let moves = || notable.iter().map(|&position| cells[position as usize]);
        let margins = PathMargins::default().add(tables.backward, moves(), weighted_steps);
        let weights = moves().map(|number| tables.backward.margins[number as usize].weight);
        let mut addend = margins.addend(grammar, weights.sum()).filter(|it| it.holds_at(sum));
        let tolerance = margins.after(sum).tolerance(grammar);
        let Some(end) = near.search(tables, (cells, notable), path, label_at, (sum, tolerance))?
        else {
            return Ok(None);
        };
        if !near.disputes.is_empty() {
            self.has_weights = sum != 0.0 || self.live.any_has_weights(tables, cells)?;
            if !self.has_weights {
                return Ok(None);
            }
            self.settle_disputes(tables, cells, label_at)?;
        } else if weighted_steps == 0 {
            addend = Some(Addend::NOTHING);
        }
        cells.copy_from_slice(&self.path);
        Ok(Some(Passage { sum: end, addend }))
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
        for number in 0..self.near.disputes.len() {
            let window = self.near.disputes[number];
            let positions = window.start.position..window.end.position;
            self.replay.begin(window.start, window.sum);
            self.read(tables, &moves[positions.clone()], label_at)?;
            let mut found = self.conclude(lattice, window)?;
            let pieces = found.pieces(tables.pieces, positions.clone());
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
        let (end, ends_line) = (window.end.position, window.end.state == lattice.grammar.accept);
        Ok(Found { outputs, taken: 0, end, ends_line, sum })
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
    ends_line: bool,
    pub sum: f32,
}

impl Found {
    /// The pieces of the next `positions`.
    pub fn pieces(
        &mut self,
        pieces: &mut Pieces,
        positions: Range<usize>,
    ) -> impl Iterator<Item = u32> {
        positions.map(move |position| {
            // The chain that leads to the window's end belongs to its last piece.
            let is_here =
                |output: &&Output| output.position == position || position + 1 == self.end;
            let rest = &self.outputs[self.taken..];
            let own = &rest[..rest.iter().take_while(is_here).count()];
            self.taken += own.len();
            let line_end = (self.ends_line && position + 1 == self.end).then_some(END);
            pieces.number(own.iter().map(|output| output.label).chain(line_end))
        })
    }
}
