//! Rewrites lines in one pass, by [`OnePass`], for as long as that pays.
//!
//! The two halves of the lines go side by side. If the sweep gives up in the first half, what it wrote
//! for the second is dropped.

use super::cache::Cache;
use super::cost_model::{CostModel, Expense};
use super::edges::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::learning::Halt;
use super::one_pass::{Lane, Node, OnePass, Place, Row};
use super::scan::{Automaton, whole};
use super::ties::{Addend, Passage};
use super::tokens::END;
use crate::StateId;
use crate::fst::sort_by_key;

/// Why a line of a batch comes out empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Skip {
    /// No path reads it.
    Refused,
    /// It must be rewritten alone.
    Deferred,
}

/// Takes a line that is skipped, by a byte offset in it. For a refusal that is the fault's.
pub(super) type OnSkip<'a> = &'a mut dyn FnMut(Skip, usize);

/// One sweep over whole lines.
pub(super) struct Sweep<'a> {
    pub grammar: &'a Grammar,
    pub cache: &'a mut Cache,
    pub one_pass: &'a mut OnePass,
    pub cost_model: &'a mut CostModel,
    pub cells: &'a mut Vec<u32>,
    pub labels: &'a mut Vec<u32>,
    /// What [`OnSkip`] is to be told, in any order.
    pub skipped: Vec<(Skip, usize)>,
}

/// How a stretch ends.
enum Reached {
    /// At this anchor, which is known once the text is read up to `end`.
    Anchor { state: StateId, row: Row, end: usize },
    /// No path reads the token at this offset.
    Fault(usize),
}

impl Sweep<'_> {
    /// Rewrites the first lines, or all, and gives their length. A skipped line comes out empty.
    pub fn run(
        mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        on_skip: OnSkip<'_>,
    ) -> Result<usize, Halt> {
        let middle = lines.len().min(line_end(lines, lines.len() / 2) + 1);
        let place = self.line_begins();
        let mut later = Vec::with_capacity(lines.len() - middle);
        let mut halves = [
            Lane { lines: &lines[..middle], offset: 0, place, first_output: output.len(), output },
            Lane { lines, offset: middle, place, first_output: 0, output: &mut later },
        ];
        self.advance(&mut halves)?;
        for half in halves.iter_mut().filter(|half| !half.has_ended()) {
            self.advance(std::array::from_mut(half))?;
        }
        let [mut first, second] = halves;
        let mut read = first.offset;
        if first.has_ended() {
            first.output.extend_from_slice(second.output);
            read = second.offset;
        }
        take_back_line(&mut first);
        let done = line_start(lines, read);
        sort_by_key(&mut self.skipped, |&(_, offset)| offset as u32);
        let skipped = self.skipped.iter().take_while(|&&(_, offset)| offset < done);
        skipped.for_each(|&(skip, offset)| on_skip(skip, offset));
        Ok(done)
    }

    /// Goes on until one of the lanes ends, or it no longer pays.
    fn advance<const N: usize>(&mut self, lanes: &mut [Lane<'_>; N]) -> Result<(), Halt> {
        loop {
            let before = lanes[0].offset;
            let stopped = self.one_pass.follow(lanes);
            self.cost_model.earn(N * (lanes[0].offset - before));
            let lane = &mut lanes[stopped];
            if lane.has_ended() || !self.cost_model.is_sweeping() || self.one_pass.is_full() {
                return Ok(());
            }
            match self.one_pass.recall(lane.place, lane.lines[lane.offset], lane.output) {
                Some(next) => {
                    self.cost_model.pay(Expense::Recall);
                    (lane.place, lane.offset) = (next, lane.offset + 1);
                }
                None => self.take_stretch(lane)?,
            }
        }
    }

    /// Takes a lane from its last anchor to the next in three passes, or else skips its line.
    fn take_stretch(&mut self, lane: &mut Lane<'_>) -> Result<(), Halt> {
        let Lane { lines, offset, place, .. } = *lane;
        let Node { anchor, pending } = self.one_pass.node(place.row);
        let (byte, start, written) = (lines[offset], offset - pending, lane.output.len());
        let (state, row, end) = match self.read_stretch(lines, anchor, start)? {
            Reached::Anchor { state, row, end } => (state, row, end),
            Reached::Fault(fault) => {
                self.skip_line(lane, Skip::Refused, start, fault);
                return Ok(());
            }
        };
        let Some(Passage { sum, addend }) = self.write_stretch(state, place.sum, lane.output)?
        else {
            self.skip_line(lane, Skip::Deferred, start, offset);
            return Ok(());
        };
        // One step is added each time, so the stretches that come often are soon known, and the rare
        // ones take little room.
        let (one_pass, text) = (&mut *self.one_pass, &lane.output[written..]);
        match addend.filter(|_| end == offset + 1) {
            Some(addend) if one_pass.add_step(place.row, byte, row, text, addend) => {}
            Some(_) => self.cost_model.pay(Expense::LongStep),
            None => self.cost_model.pay(Expense::Stretch { bytes: end - start }),
        }
        if end > offset + 1 {
            one_pass.add_pending_step(place.row, byte);
        }
        lane.place = if lines[end - 1] == b'\n' { self.line_begins() } else { Place { row, sum } };
        lane.offset = end;
        Ok(())
    }

    /// Leaves a line empty, whose stretch from `start` came to nothing at `stop`.
    fn skip_line(&mut self, lane: &mut Lane<'_>, skip: Skip, start: usize, stop: usize) {
        self.skipped.push((skip, stop));
        take_back_line(lane);
        lane.output.push(b'\n');
        let end = line_end(lane.lines, stop);
        let wasted = match skip {
            Skip::Refused => {
                self.cost_model.earn(end - stop);
                stop - start
            }
            Skip::Deferred => end - line_start(lane.lines, stop),
        };
        self.cost_model.pay(Expense::Stretch { bytes: wasted });
        (lane.place, lane.offset) = (self.line_begins(), end + 1);
    }

    fn line_begins(&mut self) -> Place {
        Place { row: self.one_pass.anchor(START), sum: 0.0 }
    }

    /// Finds the edges and labels from the anchor in `set`, at `start`, to the next anchor.
    fn read_stretch(&mut self, lines: &[u8], mut set: u32, start: usize) -> Result<Reached, Halt> {
        let Self { grammar, cache, one_pass, cells, labels, .. } = self;
        cells.clear();
        labels.clear();
        let mut automaton = cache.edges(grammar);
        let mut end = start;
        while let Some((Some(token), length)) = grammar.input.first_token(&lines[end..]) {
            let first = end;
            end += length;
            let edge;
            (set, edge) = automaton.step((set, label_of(token)))?;
            if set == DEAD || edge == REFUSED {
                return Ok(Reached::Fault(first));
            }
            let forward = &mut *automaton.tables;
            if first > start
                && forward.set(set).len() > 1
                && let Some(state) = forward.edges.sole_root(edge)
            {
                let anchor = forward.number_set(&[state]);
                let row = one_pass.after_anchor(anchor, token, length);
                return Ok(Reached::Anchor { state, row, end });
            }
            cells.push(edge);
            labels.push(token);
            if let &[state] = forward.set(set) {
                return Ok(Reached::Anchor { state, row: one_pass.anchor(set), end });
            }
        }
        unreachable!("the last line ends in a newline, which leads to the start state alone")
    }

    /// Writes the cheapest path over the stretch that was read, to `state`, after a cost of `sum`.
    /// Gives nothing if its output does not fit in a batch, or if a tie hangs on the rest of the line.
    fn write_stretch(
        &mut self,
        state: StateId,
        sum: f32,
        output: &mut Vec<u8>,
    ) -> Result<Option<Passage>, Halt> {
        let Self { grammar, cache, cells, labels, .. } = self;
        let (list, lane) = (cache.paths.backward.number_list(&[(state, 0)]), whole(labels.len()));
        cache.moves(grammar).scan(cells, &lane, list)?;
        let passage = if cache.paths.has_openfst_ties() {
            cache.paths.path_moves().scan(cells, &lane, 0)?;
            let (breaker, mut tables) = cache.tie_breaker(grammar);
            breaker.break_stretch(&mut tables, cells, &|at| label_of(labels[at]), sum)?
        } else {
            cache.paths.path().scan(cells, &lane, 0)?;
            Some(Passage { sum, addend: Some(Addend::NOTHING) })
        };
        let passage = passage.filter(|_| !cache.paths.pieces.any_irregular(cells));
        if passage.is_some() {
            cache.paths.pieces.write_tokens(cells, labels, output);
        }
        Ok(passage)
    }
}

/// Drops what was written of a line that is not finished.
fn take_back_line(lane: &mut Lane<'_>) {
    let written = &lane.output[lane.first_output..];
    lane.output.truncate(lane.first_output + line_start(written, written.len()));
}

#[inline]
fn label_of(token: u32) -> u32 {
    if token == u32::from(b'\n') { END } else { token }
}

/// Where the line begins that holds `offset`.
pub(super) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr(b'\n', &text[..offset]).map_or(0, |newline| newline + 1)
}

/// Where that line's newline is.
pub(super) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |length| offset + length)
}
