//! Rewrites lines in one pass, by [`Shortcuts`], for as long as that pays.

use super::account::{Account, Expense};
use super::batch::Refuse;
use super::cache::{Cache, Halt};
use super::forward::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::scan::{Automaton, whole};
use super::shortcuts::{Node, Row, Shortcuts};
use super::tokens::END;
use crate::StateId;

/// One sweep over whole lines.
pub(super) struct Sweep<'a> {
    pub grammar: &'a Grammar,
    pub cache: &'a mut Cache,
    pub shortcuts: &'a mut Shortcuts,
    pub account: &'a mut Account,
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
    /// Rewrites the first lines, or all, and gives their length. A refused line comes out empty.
    pub fn run(mut self, refuse: Refuse<'_>) -> Result<usize, Halt> {
        let (lines, first_output) = (self.lines, self.output.len());
        let (mut row, mut offset) = (self.shortcuts.anchor(START), 0);
        loop {
            let read = self.shortcuts.follow(&mut row, &lines[offset..], self.output);
            self.account.earn(read);
            offset += read;
            let Some(&byte) = lines.get(offset) else { return Ok(offset) };
            if !self.account.is_sweeping() || self.shortcuts.is_full() {
                self.take_back_line(first_output);
                return Ok(line_start(lines, offset));
            }
            if let Some(next) = self.shortcuts.recall(row, byte, self.output) {
                self.account.pay(Expense::Recall);
                (row, offset) = (next, offset + 1);
                continue;
            }
            let Node { anchor, pending } = self.shortcuts.node(row);
            let start = offset - pending;
            (row, offset) = match self.read_stretch(anchor, start)? {
                Reached::Anchor { state, row: next, end } => {
                    let written = self.output.len();
                    self.write_stretch(state)?;
                    // One step is added each time, so the stretches that come often are soon known,
                    // and the rare ones take little room.
                    if end > offset + 1 {
                        self.shortcuts.add_pending_step(row, byte);
                        self.account.pay(Expense::Stretch { bytes: end - start });
                    } else if !self.shortcuts.add_step(row, byte, next, &self.output[written..]) {
                        self.account.pay(Expense::LongStep);
                    }
                    (next, end)
                }
                Reached::Fault(fault) => {
                    refuse(fault);
                    self.take_back_line(first_output);
                    self.output.push(b'\n');
                    let end = line_end(lines, fault);
                    self.account.earn(end - fault);
                    self.account.pay(Expense::Stretch { bytes: fault - start });
                    (self.shortcuts.anchor(START), end + 1)
                }
            };
        }
    }

    /// Finds the edges and labels from the anchor in `set`, at `start`, to the next anchor.
    fn read_stretch(&mut self, mut set: u32, start: usize) -> Result<Reached, Halt> {
        let Self { grammar, cache, shortcuts, cells, labels, lines, .. } = self;
        let mut tokens = grammar.input.split(&lines[start..]).peekable();
        cells.clear();
        labels.clear();
        while let Some((first, token)) = tokens.next() {
            let end = tokens.peek().map_or(lines.len(), |&(next, _)| start + next);
            let label = if token == u32::from(b'\n') { END } else { token };
            let edge;
            (set, edge) = cache.edges(grammar).step((set, label))?;
            if set == DEAD || edge == REFUSED {
                return Ok(Reached::Fault(start + first));
            }
            let forward = &mut cache.forward;
            if first > 0
                && forward.set(set).len() > 1
                && let Some(state) = forward.sole_root(edge)
            {
                let anchor = forward.number_set(&[state]);
                let row = shortcuts.after_anchor(anchor, token, end - start - first);
                return Ok(Reached::Anchor { state, row, end });
            }
            cells.push(edge);
            labels.push(token);
            if let &[state] = forward.set(set) {
                return Ok(Reached::Anchor { state, row: shortcuts.anchor(set), end });
            }
        }
        unreachable!("the last line ends in a newline, which leads to the start state alone")
    }

    /// Writes the cheapest path over the stretch that was read, to `state`.
    fn write_stretch(&mut self, state: StateId) -> Result<(), Halt> {
        let Self { grammar, cache, cells, labels, output, .. } = self;
        let list = cache.backward.number_list(&[(state, 0)]);
        cache.choose_path(grammar, cells, &whole(labels.len()), list)?;
        cache.pieces.write_tokens(cells, labels, output);
        Ok(())
    }

    /// Drops what was written of a line that is not finished.
    fn take_back_line(&mut self, first_output: usize) {
        let written = &self.output[first_output..];
        self.output.truncate(first_output + line_start(written, written.len()));
    }
}

/// Where the line begins that holds `offset`.
pub(super) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr(b'\n', &text[..offset]).map_or(0, |newline| newline + 1)
}

/// Where that line's newline is.
pub(super) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |length| offset + length)
}
