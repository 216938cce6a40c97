//! Runs an automaton over many lines at once, where its tables have outgrown the processor's cache.
//!
//! One step in twenty then waits for memory, as long as fifty others take, and the few lanes of a
//! [scan](super::scan) cannot fill that time. Here each line in turn takes one step and starts
//! loading what its next will read. A line whose step is not known stops and gives its place to
//! another, and the steps of the stopped lines are learned as a group, whose loads overlap too. That is
//! more instructions for each step, and hardly any waiting.

use super::memo::Pair;
use super::scan::Automaton;
use crate::prefetch::prefetch;

/// How many lines take turns.
const LINES: usize = 48;
/// How many stopped lines make a group, while others still run.
const GROUP: usize = 24;
/// How far ahead of the newest line the cells are loaded.
const AHEAD: usize = 1024;

pub(super) trait Prefetching: Automaton {
    /// Starts loading what [`known`](Automaton::known) reads for a key.
    fn prefetch_known(&self) -> impl Fn(Pair);

    /// Starts loading what [`step`](Automaton::step) reads for each key.
    fn prefetch_steps(&self, keys: impl Iterator<Item = Pair> + Clone);
}

#[derive(Clone, Copy)]
struct Line {
    state: u32,
    /// The cell of its next step, and of its last.
    place: u32,
    last: u32,
}

impl Line {
    #[inline(always)]
    fn key(self, cells: &[u32]) -> Pair {
        (self.state, cells[self.place as usize])
    }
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
        Some(Line { state: first, place, last })
    });
    let (mut running, mut stopped) = (Vec::new(), Vec::new());
    loop {
        for line in unread.by_ref().take(LINES.saturating_sub(running.len())) {
            let (start, end) = (line.place.min(line.last), line.place.max(line.last));
            (start..=end).step_by(16).for_each(|place| prefetch(cells.get(place as usize + AHEAD)));
            running.push(line);
        }
        if running.is_empty() {
            return Ok(());
        }
        let mut turn = 0;
        while let Some(taken) = take_known_steps(automaton, cells, &mut running[turn..]) {
            turn += taken;
            let line = running.swap_remove(turn);
            match automaton.known()(line.key(cells)) {
                Some((_, last_value)) => cells[line.place as usize] = last_value,
                None => stopped.push(line),
            }
        }
        // No line stays stopped unless another runs.
        if !stopped.is_empty() && stopped.len() >= GROUP.min(running.len()) {
            automaton.prefetch_steps(stopped.iter().map(|line| line.key(cells)));
            for mut line in stopped.drain(..) {
                (line.state, cells[line.place as usize]) = automaton.step(line.key(cells))?;
                if line.place != line.last {
                    line.place = next::<A>(line.place);
                    automaton.prefetch_known()(line.key(cells));
                    running.push(line);
                }
            }
        }
    }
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
        let Some((state, value)) = known(line.key(cells)) else { return true };
        if line.place == line.last {
            return true;
        }
        cells[line.place as usize] = value;
        (line.state, line.place) = (state, next::<A>(line.place));
        prefetch(line.key(cells));
        false
    })
}
