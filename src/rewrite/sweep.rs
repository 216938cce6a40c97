//! Rewrites lines in one pass, by [`OnePass`], for as long as that pays.

use super::cache::Cache;
use super::cost_model::{CostModel, Expense};
use super::edges::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::learning::Halt;
use super::one_pass::{Node, OnePass, Place, Row};
use super::scan::{Automaton, whole};
use super::ties::{Addend, Passage};
use super::tokens::END;
use crate::StateId;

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
    pub lines: &'a [u8],
    pub output: &'a mut Vec<u8>,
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
    pub fn run(mut self, on_skip: OnSkip<'_>) -> Result<usize, Halt> {
        let (lines, first_output) = (self.lines, self.output.len());
        let line_begins = Place { row: self.one_pass.anchor(START), sum: 0.0 };
        let (mut place, mut offset) = (line_begins, 0);
        loop {
            let read = self.one_pass.follow(&mut place, &lines[offset..], self.output);
            self.cost_model.earn(read);
            offset += read;
            let Some(&byte) = lines.get(offset) else { return Ok(offset) };
            if !self.cost_model.is_sweeping() || self.one_pass.is_full() {
                self.take_back_line(first_output);
                return Ok(line_start(lines, offset));
            }
            if let Some(next) = self.one_pass.recall(place, byte, self.output) {
                self.cost_model.pay(Expense::Recall);
                (place, offset) = (next, offset + 1);
                continue;
            }
            let Node { anchor, pending } = self.one_pass.node(place.row);
            let start = offset - pending;
            let written = self.output.len();
            let (skip, stop) = match self.read_stretch(anchor, start)? {
                Reached::Anchor { state, row, end } => {
                    match self.write_stretch(state, place.sum)? {
                        Some(Passage { sum, addend }) => {
                            // One step is added each time, so the stretches that come often are soon
                            // known, and the rare ones take little room.
                            let (one_pass, text) = (&mut *self.one_pass, &self.output[written..]);
                            match addend.filter(|_| end == offset + 1) {
                                Some(addend)
                                    if one_pass.add_step(place.row, byte, row, text, addend) => {}
                                Some(_) => self.cost_model.pay(Expense::LongStep),
                                None => {
                                    self.cost_model.pay(Expense::Stretch { bytes: end - start })
                                }
                            }
                            if end > offset + 1 {
                                one_pass.add_pending_step(place.row, byte);
                            }
                            place = if lines[end - 1] == b'\n' {
                                line_begins
                            } else {
                                Place { row, sum }
                            };
                            offset = end;
                            continue;
                        }
                        None => (Skip::Deferred, offset),
                    }
                }
                Reached::Fault(fault) => (Skip::Refused, fault),
            };
            on_skip(skip, stop);
            self.take_back_line(first_output);
            self.output.push(b'\n');
            let end = line_end(lines, stop);
            let wasted = match skip {
                Skip::Refused => {
                    self.cost_model.earn(end - stop);
                    stop - start
                }
                Skip::Deferred => end - line_start(lines, stop),
            };
            self.cost_model.pay(Expense::Stretch { bytes: wasted });
            (place, offset) = (line_begins, end + 1);
        }
    }

    /// Finds the edges and labels from the anchor in `set`, at `start`, to the next anchor.
    fn read_stretch(&mut self, mut set: u32, start: usize) -> Result<Reached, Halt> {
        let Self { grammar, cache, one_pass, cells, labels, lines, .. } = self;
        let mut tokens = grammar.input.split(&lines[start..]).peekable();
        cells.clear();
        labels.clear();
        let mut automaton = cache.edges(grammar);
        while let Some((first, token)) = tokens.next() {
            let end = tokens.peek().map_or(lines.len(), |&(next, _)| start + next);
            let edge;
            (set, edge) = automaton.step((set, label_of(token)))?;
            if set == DEAD || edge == REFUSED {
                return Ok(Reached::Fault(start + first));
            }
            let forward = &mut *automaton.tables;
            if first > 0
                && forward.set(set).len() > 1
                && let Some(state) = forward.edges.sole_root(edge)
            {
                let anchor = forward.number_set(&[state]);
                let row = one_pass.after_anchor(anchor, token, end - start - first);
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
    fn write_stretch(&mut self, state: StateId, sum: f32) -> Result<Option<Passage>, Halt> {
        let Self { grammar, cache, cells, labels, output, .. } = self;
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

    /// Drops what was written of a line that is not finished.
    fn take_back_line(&mut self, first_output: usize) {
        let written = &self.output[first_output..];
        self.output.truncate(first_output + line_start(written, written.len()));
    }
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
