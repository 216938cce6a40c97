//! A stage at work on many lines at once.

use std::ops::Range;

use itertools::Itertools;

use super::backward::NO_COSTS;
use super::cache::Halt;
use super::cost_model::Expense;
use super::forward::{REFUSED, START};
use super::interleave::interleave;
use super::line::{LONGEST_STRETCH, label_at};
use super::one_pass::OnePass;
use super::pieces::{EMPTY, LINE_END};
use super::scan::Automaton;
use super::stage::Stage;
use super::sweep::{OnSkip, Skip, Sweep, line_end, line_start};
use super::ties::Detail;
use super::tokens::END;
use crate::Error;

/// How many runs of lines are worked on side by side.
const LANES: usize = 6;

/// About how many steps stay in the processor's cache.
const CACHED_STEPS: usize = 40_000;

/// A line of a batch that came out empty: its number, from zero, and its error if it was refused.
/// Without one it must be rewritten alone.
pub(super) type Skipped = (usize, Option<Error>);

impl Stage {
    /// Whether [`rewrite_batch`](Self::rewrite_batch) can serve this grammar.
    pub fn takes_batches(&self) -> bool {
        !self.grammar.input.is_spaced() && !self.grammar.output.is_spaced()
    }

    /// Appends a line to `output` for each line of `lines`, all of which end in a newline. Those that
    /// come out empty for want of a result are added to `skipped`.
    ///
    /// Gives `false`, and writes nothing, when the lines must be taken one by one.
    pub fn rewrite_batch(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        skipped: &mut Vec<Skipped>,
    ) -> bool {
        let (start, mut faults) = (output.len(), Vec::new());
        let swept = self.sweep(lines, output, &mut |skip, offset| faults.push((offset, skip)));
        let solved = swept.and_then(|done| {
            let on_skip = &mut |skip, offset| faults.push((done + offset, skip));
            self.solve_in_lanes(&lines[done..], output, on_skip)
        });
        if let Err(halt) = solved {
            if let Halt::Full = halt {
                self.cache.clear(&self.grammar);
            }
            output.truncate(start);
            return false;
        }
        let (mut number, mut counted) = (0, 0);
        for (fault, skip) in faults {
            let line = line_start(lines, fault)..line_end(lines, fault);
            number += memchr::memchr_iter(b'\n', &lines[counted..line.start]).count();
            counted = line.start;
            let rejection = || self.rejection(&lines[line], fault - counted);
            skipped.push((number, (skip == Skip::Refused).then(rejection)));
        }
        true
    }

    /// Appends the rewriting of one text, if a sweep finds it.
    pub fn sweep_alone(&mut self, text: &[u8], output: &mut Vec<u8>) -> bool {
        if !self.takes_batches() || text.len() >= LONGEST_STRETCH || text.contains(&b'\n') {
            return false;
        }
        let (mut line, start, mut is_skipped) =
            (std::mem::take(&mut self.line), output.len(), false);
        line.clear();
        line.extend_from_slice(text);
        line.push(b'\n');
        let swept = self.sweep(&line, output, &mut |_, _| is_skipped = true);
        let is_done = matches!(swept, Ok(1..)) && !is_skipped;
        output.truncate(if is_done { output.len() - 1 } else { start });
        self.line = line;
        is_done
    }

    /// Rewrites as many of the lines in one pass as pays, and gives their length.
    fn sweep(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        on_skip: OnSkip<'_>,
    ) -> Result<usize, Halt> {
        let Self { grammar, cache, cost_model, cells, labels, .. } = self;
        if cache.one_pass.take_if(|known| known.is_full()).is_some() {
            cost_model.pay(Expense::Renewal);
        }
        let share = cache.capacity / 2;
        if share < 2 * OnePass::LEAST_BYTES || !cost_model.allows(lines.len()) {
            return Ok(0);
        }
        let mut known =
            cache.one_pass.take().unwrap_or_else(|| OnePass::new(share, cache.has_openfst_ties()));
        let one_pass = &mut known;
        let done = Sweep { grammar, cache, one_pass, cost_model, cells, labels, lines, output }
            .run(on_skip);
        cache.one_pass = Some(known);
        done
    }

    /// Rewrites the lines in three passes.
    fn solve_in_lanes(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        on_skip: OnSkip<'_>,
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
        let steps = cache.forward.memo.len() + cache.backward.memo.len();
        let interleaves = steps > CACHED_STEPS;
        if interleaves {
            interleave(&mut cache.edges(grammar), cells, line_ends, START)?;
        } else {
            cache.edges(grammar).scan(cells, &lanes, START)?;
        }
        let mut refused = Vec::new();
        if line_ends.iter().any(|&end| cells[end] == REFUSED) {
            for (range, _) in each_line(line_ends, lines, is_bytewise) {
                let edges = &cells[range.start..range.end - 1];
                let is_refused = cells[range.end - 1] == REFUSED;
                refused.push(is_refused.then(|| cache.forward.refusal(edges)));
            }
        }
        if interleaves {
            interleave(&mut cache.moves(grammar), cells, line_ends, NO_COSTS)?;
        } else {
            cache.moves(grammar).scan(cells, &lanes, NO_COSTS)?;
        }
        let has_ties = cache.has_openfst_ties();
        if has_ties {
            cache.path_moves().scan(cells, &lanes, 0)?;
        } else {
            cache.path().scan(cells, &lanes, 0)?;
        }
        if has_ties || !refused.is_empty() || cache.pieces.has_irregular() {
            for (number, (range, bytes)) in each_line(line_ends, lines, is_bytewise).enumerate() {
                let (line, start) = (&lines[bytes.clone()], bytes.start);
                let (tokens, cells) = (range.start..range.end - 1, &mut cells[range]);
                if let Some(&Some(position)) = refused.get(number) {
                    on_skip(Skip::Refused, start + grammar.input.offset(line, position));
                    blank(cells);
                    continue;
                }
                if has_ties {
                    let label_at = |position| match is_bytewise {
                        true => label_at(line, position),
                        false => label_at(&labels[tokens.clone()], position),
                    };
                    let (breaker, mut tables) = cache.tie_breaker(grammar);
                    breaker.break_ties(&mut tables, cells, &label_at, Detail::Output)?;
                }
                if cache.pieces.any_irregular(cells) {
                    on_skip(Skip::Deferred, start);
                    blank(cells);
                }
            }
        }
        if is_bytewise {
            cache.pieces.write_bytes(cells, lines, output);
        } else {
            cache.pieces.write_tokens(cells, labels, output);
        }
        Ok(())
    }
}

/// The cells of each line, with that of its end, and its bytes, without the newline.
fn each_line(
    line_ends: &[usize],
    lines: &[u8],
    is_bytewise: bool,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    line_ends.iter().scan((0, 0), move |starts, &last_cell| {
        let end = if is_bytewise { last_cell } else { line_end(lines, starts.1) };
        let (first_cell, start) = std::mem::replace(starts, (last_cell + 1, end + 1));
        Some((first_cell..last_cell + 1, start..end))
    })
}

/// Gives a line the pieces of an empty one.
fn blank(cells: &mut [u32]) {
    cells.fill(EMPTY);
    cells[cells.len() - 1] = LINE_END;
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
