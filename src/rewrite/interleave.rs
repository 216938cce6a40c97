//! Runs an automaton over many lines at once, where its tables have outgrown the processor's cache.
//!
//! One step in twenty then waits for memory, as long as fifty others take, and the few lanes of a
//! [scan](super::scan) cannot fill that time. Here each line in turn takes one step and starts
//! loading what its next will read. A line whose step is not known stops and gives its place to
//! another, and the steps of the stopped lines are learned as a group, whose loads overlap too. That is
//! more instructions for each step, and hardly any waiting.

use std::ops::Range;

use smallvec::SmallVec;

use super::memo::{Key, Memo, Pair};
use super::scan::{Automaton, position_in_fours};
use crate::prefetch::prefetch_at;

/// How many lines take turns.
const LINES: usize = 48;
/// How many stopped lines make a group, while others still run.
const GROUP: usize = 24;
/// Which cells are loaded, counted from the start of the newest line.
const AHEAD: Range<usize> = 1024..1152;

/// Something for each line of a group.
pub(super) type Group<T> = SmallVec<[T; LINES]>;

/// An automaton whose known steps are in a [`Memo`].
pub(super) trait Prefetching: Automaton {
    fn memo(&self) -> &Memo;

    /// Works ahead of [`step`](Automaton::step) with each key, so that their loads overlap.
    fn prepare_steps(&mut self, keys: impl Iterator<Item = Pair> + Clone);
}

#[derive(Clone, Copy)]
struct Line {
    /// Its next step, that step's cell, and the cell of its last.
    key: Key,
    place: u32,
    last: u32,
}

impl Line {
    /// Takes a step that is not its last.
    #[inline(always)]
    fn advance<A: Automaton>(&mut self, cells: &mut [u32], (state, value): Pair) {
        let next = if A::IS_BACKWARD { self.place - 1 } else { self.place + 1 };
        // One bounds check serves both cells.
        let lower = if A::IS_BACKWARD { next } else { self.place } as usize;
        let both = &mut cells[lower..lower + 2];
        both[usize::from(A::IS_BACKWARD)] = value;
        (self.key, self.place) = (Key::new((state, both[usize::from(!A::IS_BACKWARD)])), next);
    }
}

/// Runs over each line from the state `first`. `ends` has the last cell of each.
pub(super) fn interleave<A: Prefetching>(
    automaton: &mut A,
    cells: &mut [u32],
    ends: &[usize],
    first: u32,
) -> Result<(), A::Halt> {
    let mut unread =
        ends.iter().scan(0, |start, &end| Some((std::mem::replace(start, end + 1), end)));
    let (mut running, mut stopped) = (Vec::new(), Vec::new());
    loop {
        for (start, end) in unread.by_ref().take(LINES.saturating_sub(running.len())) {
            AHEAD.step_by(16).for_each(|ahead| prefetch_at(cells, start + ahead));
            let (place, last) = if A::IS_BACKWARD { (end, start) } else { (start, end) };
            let key = Key::new((first, cells[place]));
            running.push(Line { key, place: place as u32, last: last as u32 });
        }
        if running.is_empty() {
            return Ok(());
        }
        let (memo, mut turn) = (automaton.memo(), 0);
        while let Some(taken) = take_known_steps::<A>(memo, cells, &mut running[turn..]) {
            turn += taken;
            let line = running.swap_remove(turn);
            match memo.at_home()(line.key) {
                Some((_, last_value)) => cells[line.place as usize] = last_value,
                None => stopped.push(line),
            }
        }
        // No line stays stopped unless another runs.
        if !stopped.is_empty() && stopped.len() >= GROUP.min(running.len()) {
            automaton.prepare_steps(stopped.iter().map(|line| line.key.pair()));
            for mut line in stopped.drain(..) {
                let step = automaton.step(line.key.pair())?;
                if line.place == line.last {
                    cells[line.place as usize] = step.1;
                } else {
                    line.advance::<A>(cells, step);
                    automaton.memo().prefetch_home()(line.key);
                    running.push(line);
                }
            }
        }
    }
}

/// Gives each line its turn, up to the first whose step is not known or is its last.
#[inline(never)]
fn take_known_steps<A: Automaton>(
    memo: &Memo,
    cells: &mut [u32],
    lines: &mut [Line],
) -> Option<usize> {
    let (known, prefetch) = (memo.at_home(), memo.prefetch_home());
    position_in_fours(lines.as_chunks_mut::<4>(), |line| {
        let Some(step) = known(line.key).filter(|_| line.place != line.last) else { return true };
        line.advance::<A>(cells, step);
        prefetch(line.key);
        false
    })
}
