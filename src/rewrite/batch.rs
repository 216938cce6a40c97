//! A stage at work on many lines at once.

use std::ops::Range;

use itertools::Itertools;

use super::account::Expense;
use super::backward::NO_COSTS;
use super::cache::Halt;
use super::forward::{REFUSED, START};
use super::line::LONGEST_STRETCH;
use super::scan::Automaton;
use super::shortcuts::Shortcuts;
use super::stage::Stage;
use super::sweep::{Sweep, line_end, line_start};
use super::tokens::{END, TokenType};
use crate::Error;

/// How many runs of lines are worked on side by side.
const LANES: usize = 4;

/// Takes the byte offset at which a line is refused.
pub(super) type Refuse<'a> = &'a mut dyn FnMut(usize);

impl Stage {
    /// Whether [`rewrite_batch`](Self::rewrite_batch) can serve this grammar.
    pub fn takes_batches(&self) -> bool {
        let is_plain = |tokens: &TokenType| !matches!(tokens, TokenType::Symbols(_));
        let grammar = &self.grammar;
        is_plain(&grammar.input) && is_plain(&grammar.output) && !grammar.writes_newline
    }

    /// Appends a line to `output` for each line of `lines`, all of which end in a newline. A line that
    /// is refused comes out empty, and its number, counted from zero, goes to `refused` with its error.
    ///
    /// Gives `false`, and writes nothing, when the lines must be taken one by one.
    pub fn rewrite_batch(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        refused: &mut Vec<(usize, Error)>,
    ) -> bool {
        let (start, mut faults) = (output.len(), Vec::new());
        let solved = self.sweep(lines, output, &mut |fault| faults.push(fault)).and_then(|done| {
            self.solve_in_lanes(&lines[done..], output, &mut |fault| faults.push(done + fault))
        });
        if let Err(halt) = solved {
            if let Halt::Full = halt {
                self.cache.clear(&self.grammar);
            }
            output.truncate(start);
            return false;
        }
        let (mut number, mut counted) = (0, 0);
        for fault in faults {
            let line = line_start(lines, fault)..line_end(lines, fault);
            number += memchr::memchr_iter(b'\n', &lines[counted..line.start]).count();
            counted = line.start;
            refused.push((number, self.rejection(&lines[line], fault - counted)));
        }
        true
    }

    /// Appends the rewriting of one text, if a sweep finds it.
    pub fn sweep_alone(&mut self, text: &[u8], output: &mut Vec<u8>) -> bool {
        if !self.takes_batches() || text.len() >= LONGEST_STRETCH || text.contains(&b'\n') {
            return false;
        }
        let (mut line, start, mut is_refused) =
            (std::mem::take(&mut self.line), output.len(), false);
        line.clear();
        line.extend_from_slice(text);
        line.push(b'\n');
        let swept = self.sweep(&line, output, &mut |_| is_refused = true);
        let is_done = matches!(swept, Ok(1..)) && !is_refused;
        output.truncate(if is_done { output.len() - 1 } else { start });
        self.line = line;
        is_done
    }

    /// Rewrites as many of the lines in one pass as pays, and gives their length.
    fn sweep(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        refuse: Refuse<'_>,
    ) -> Result<usize, Halt> {
        let Self { grammar, cache, account, cells, labels, .. } = self;
        if cache.shortcuts.take_if(|known| known.is_full()).is_some() {
            account.pay(Expense::Renewal);
        }
        let share = cache.capacity / 2;
        if share < 2 * Shortcuts::LEAST_BYTES || !account.allows(lines.len()) {
            return Ok(0);
        }
        let mut known = cache.shortcuts.take().unwrap_or_else(|| Shortcuts::new(share));
        let shortcuts = &mut known;
        let done =
            Sweep { grammar, cache, shortcuts, account, cells, labels, lines, output }.run(refuse);
        cache.shortcuts = Some(known);
        done
    }

    /// Rewrites the lines in three passes.
    fn solve_in_lanes(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        refuse: Refuse<'_>,
    ) -> Result<(), Halt> {
        let is_bytewise = self.is_bytewise();
        let Self { grammar, cache, cells, labels, line_ends, .. } = self;
        cells.clear();
        line_ends.clear();
        if is_bytewise {
            cells.extend(lines.iter().map(|&byte| u32::from(byte)));
            line_ends.extend(memchr::memchr_iter(b'\n', lines));
        } else {
            cells.extend(grammar.input.split(lines).map(|(_, token)| token));
            line_ends.extend(cells.iter().positions(|&token| token == u32::from(b'\n')));
            labels.clone_from(cells);
        }
        line_ends.iter().for_each(|&end| cells[end] = END);
        let lanes = share_out(line_ends);
        cache.edges(grammar).scan(cells, &lanes, START)?;
        if line_ends.iter().any(|&end| cells[end] == REFUSED) {
            let (mut first_cell, mut start) = (0, 0);
            for (&last_cell, end) in line_ends.iter().zip(memchr::memchr_iter(b'\n', lines)) {
                if cells[last_cell] == REFUSED {
                    let position = cache.forward.refusal(&cells[first_cell..last_cell]);
                    refuse(start + grammar.input.offset(&lines[start..end], position));
                }
                (first_cell, start) = (last_cell + 1, end + 1);
            }
        }
        cache.choose_path(grammar, cells, &lanes, NO_COSTS)?;
        if is_bytewise {
            cache.pieces.write_bytes(cells, lines, output);
        } else {
            cache.pieces.write_tokens(cells, labels, output);
        }
        Ok(())
    }
}

/// Parts the lines into runs of about the same length.
fn share_out(line_ends: &[usize]) -> [Range<usize>; LANES] {
    let length = line_ends.last().map_or(0, |end| end + 1);
    let boundary = |lane: usize| {
        let before = line_ends.partition_point(|&end| end < length * lane / LANES);
        line_ends[..before].last().map_or(0, |end| end + 1)
    };
    std::array::from_fn(|lane| boundary(lane)..boundary(lane + 1))
}
