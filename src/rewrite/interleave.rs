//! Runs an automaton over many lines at once, where its tables have outgrown the processor's cache.
//!
//! One step in twenty then waits for memory, as long as fifty others take, and the few lanes of a
//! [scan](super::scan) cannot fill that time. Here each line in turn takes one step and starts
//! loading what its next will read. A line whose step is not known spends a few turns on loading
//! what it takes to learn it. That is more instructions for each step, and hardly any waiting.

use super::memo::Pair;
use super::scan::Automaton;
use crate::prefetch::prefetch;

/// How many lines take turns.
const LINES: usize = 48;
/// How far ahead of the newest line the cells are loaded.
const AHEAD: usize = 1024;

pub(super) trait Prefetching: Automaton {
    /// Starts loading what [`known`](Automaton::known) reads for a key.
    fn prefetch_known(&self) -> impl Fn(Pair);

    /// Starts loading more of what [`step`](Automaton::step) reads for a key that has waited so many
    /// turns. Gives `false` when the step should be taken.
    fn prefetch_step(&self, key: Pair, turns: u32) -> bool;
}

#[derive(Clone, Copy)]
struct Line {
    state: u32,
    /// The cell of its next step, and of its last.
    place: u32,
    last: u32,
    turns_waited: u32,
}

/// Runs over each line from the state `first`. `ends` has the last cell of each.
pub(super) fn interleave<A: Prefetching>(
    automaton: &mut A,
    cells: &mut [u32],
    ends: &[usize],
    first: u32,
) -> Result<(), A::Halt> {
    let mut unread = ends.iter().scan(0, |start, &end| {
        let (start, end) = (std::mem::replace(start, end + 1) as u32, end as u32);
        let (place, last) = if A::IS_BACKWARD { (end, start) } else { (start, end) };
        Some(Line { state: first, place, last, turns_waited: 0 })
    });
    let mut lines = Vec::from_iter(unread.by_ref().take(LINES));
    while !lines.is_empty() {
        let mut turn = 0;
        while let Some(stopped) = take_known_steps(automaton, cells, &mut lines[turn..]) {
            turn += stopped;
            let line = &mut lines[turn];
            let key = (line.state, cells[line.place as usize]);
            let found = match automaton.known()(key) {
                None if automaton.prefetch_step(key, line.turns_waited) => {
                    (line.turns_waited, turn) = (line.turns_waited + 1, turn + 1);
                    continue;
                }
                found => found,
            };
            (line.state, cells[line.place as usize]) =
                found.map_or_else(|| automaton.step(key), Ok)?;
            line.turns_waited = 0;
            if line.place != line.last {
                line.place = next::<A>(line.place);
                automaton.prefetch_known()((line.state, cells[line.place as usize]));
                turn += 1;
            } else if let Some(next) = unread.next() {
                *line = next;
                let (start, end) = (next.place.min(next.last), next.place.max(next.last));
                (start..=end)
                    .step_by(16)
                    .for_each(|place| prefetch(cells.get(place as usize + AHEAD)));
            } else {
                lines.swap_remove(turn);
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn next<A: Automaton>(place: u32) -> u32 {
    if A::IS_BACKWARD { place - 1 } else { place + 1 }
}

/// Gives each line its turn, up to the first whose step is not known or is its last.
#[inline(never)]
fn take_known_steps<A: Prefetching>(
    automaton: &A,
    cells: &mut [u32],
    lines: &mut [Line],
) -> Option<usize> {
    let (known, prefetch) = (automaton.known(), automaton.prefetch_known());
    lines.iter_mut().position(|line| {
        let place = line.place as usize;
        let Some((state, value)) = known((line.state, cells[place])) else { return true };
        if line.place == line.last {
            return true;
        }
        cells[place] = value;
        (line.state, line.place) = (state, next::<A>(line.place));
        prefetch((state, cells[line.place as usize]));
        false
    })
}
