//! A stage at work on many lines at once.

use super::cost_model::Expense;
use super::lanes::Batch;
use super::learning::Halt;
use super::line::LONGEST_STRETCH;
use super::one_pass::OnePass;
use super::stage::Stage;
use super::sweep::{OnSkip, Skip, Sweep, line_end, line_start};
use crate::Error;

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
        let swept = match self.sharing.is_under_way() {
            true => Ok(0),
            false => self.sweep(lines, output, &mut |skip, offset| faults.push((offset, skip))),
        };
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
        let (share, keeps_cost) = (cache.capacity / 2, cache.paths.has_openfst_ties());
        if share < 2 * OnePass::least_bytes(keeps_cost) || !cost_model.allows(lines.len()) {
            return Ok(0);
        }
        let mut known = cache.one_pass.take().unwrap_or_else(|| OnePass::new(share, keeps_cost));
        let (one_pass, skipped) = (&mut known, Vec::new());
        let done = Sweep { grammar, cache, one_pass, cost_model, cells, labels, skipped }
            .run(lines, output, on_skip);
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
        let Self { grammar, cache, sharing, lanes, .. } = self;
        sharing.consider(grammar, cache, lines.len());
        sharing.solve(Batch { grammar, lines, output, on_skip }, cache, lanes)
    }
}
