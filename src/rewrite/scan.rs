//! Runs an automaton over several runs of cells at once.
//!
//! Each step waits for the load of the one before it. So the runs, called lanes, take turns, and
//! their loads overlap.

use std::cell::Cell;
use std::ops::Range;

use super::memo::Pair;

/// How many cells ahead the steps are loaded, over all lanes.
const AHEAD: usize = 64;

/// Turns a state and a cell into the next state and the cell's new value.
pub(super) trait Automaton {
    type Halt;

    /// Whether it goes from the last cell to the first.
    const IS_BACKWARD: bool = false;

    /// The steps that take no work.
    fn known(&self) -> impl Fn(Pair) -> Option<Pair>;

    /// Starts loading what the step over a cell will read, if the cell alone tells. Only an
    /// automaton that goes forward is asked.
    fn prefetch_cell(&self) -> impl Fn(u32) {
        |_| {}
    }

    /// Any step.
    fn step(&mut self, key: Pair) -> Result<Pair, Self::Halt>;

    /// Runs over each lane from the state `first`, and gives the states in which they end.
    fn scan<const N: usize>(
        &mut self,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
        first: u32,
    ) -> Result<[u32; N], Self::Halt>
    where
        Self: Sized,
    {
        let cells = Cell::from_mut(cells).as_slice_of_cells();
        let shortest = lanes.iter().map(Range::len).min().unwrap_or(0);
        let parts = lanes.clone().map(|lane| &cells[lane]).map(|lane| {
            if Self::IS_BACKWARD {
                let (rest, abreast) = lane.split_at(lane.len() - shortest);
                (abreast, rest)
            } else {
                lane.split_at(shortest)
            }
        });
        let mut states = run(self, parts.map(|(abreast, _)| abreast), [first; N])?;
        for (state, (_, rest)) in states.iter_mut().zip(parts).filter(|_| N > 1) {
            [*state] = run(self, [rest], [*state])?;
        }
        Ok(states)
    }
}

/// Runs over lanes of one length.
fn run<A: Automaton, const N: usize>(
    automaton: &mut A,
    mut lanes: [&[Cell<u32>]; N],
    mut states: [u32; N],
) -> Result<[u32; N], A::Halt> {
    while let Some((place, stuck)) = run_known::<A, N>(automaton, lanes, &mut states) {
        for (state, lane) in states.iter_mut().zip(lanes).skip(stuck) {
            let (next, value) = automaton.step((*state, lane[place].get()))?;
            lane[place].set(value);
            *state = next;
        }
        lanes = lanes.map(|lane| if A::IS_BACKWARD { &lane[..place] } else { &lane[place + 1..] });
    }
    Ok(states)
}

/// Runs up to the first step that is not known, and gives its place and its lane. It stays a
/// function of its own, without calls, so that all it needs stays in registers.
#[inline(never)]
fn run_known<A: Automaton, const N: usize>(
    automaton: &A,
    lanes: [&[Cell<u32>]; N],
    states: &mut [u32; N],
) -> Option<(usize, usize)> {
    let (known, length, mut current) = (automaton.known(), lanes[0].len(), *states);
    let (lanes, prefetch) = (lanes.map(|lane| &lane[..length]), automaton.prefetch_cell());
    let mut places = 0..length;
    while let Some(place) = if A::IS_BACKWARD { places.next_back() } else { places.next() } {
        if !A::IS_BACKWARD && place + AHEAD / N < length {
            lanes.iter().for_each(|lane| prefetch(lane[place + AHEAD / N].get()));
        }
        for lane in 0..N {
            let cell = &lanes[lane][place];
            let Some((next, value)) = known((current[lane], cell.get())) else {
                *states = current;
                return Some((place, lane));
            };
            cell.set(value);
            current[lane] = next;
        }
    }
    *states = current;
    None
}

/// One lane, over all the cells.
pub(super) fn whole(length: usize) -> [Range<usize>; 1] {
    std::array::from_fn(|_| 0..length)
}

/// The position of the first item at which `stops`, in a slice that is cut into fours. Four calls
/// follow each other without a jump, which takes a quarter off a loop of two dozen instructions.
#[inline(always)]
pub(super) fn position_in_fours<T>(
    (fours, rest): (impl IntoIterator<Item: IntoIterator<Item = T>>, impl IntoIterator<Item = T>),
    mut stops: impl FnMut(T) -> bool,
) -> Option<usize> {
    let mut first = 0;
    for four in fours {
        if let Some(offset) = four.into_iter().position(&mut stops) {
            return Some(first + offset);
        }
        first += 4;
    }
    Some(first + rest.into_iter().position(stops)?)
}
