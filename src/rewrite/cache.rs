//! What one thread has learned about one grammar, and the three passes over a text.
//!
//! The passes work in place on one array of cells. A cell holds a label, then its edge, then its
//! step's first move, and at last its piece.

use std::ops::Range;

use super::backward::{Backward, NO_COSTS};
use super::forward::{Forward, START};
use super::grammar::Grammar;
use super::memo::Pair;
use super::pieces::Pieces;
use crate::Error;

/// Why a pass stopped.
pub(super) enum Halt {
    /// The cache has reached its capacity.
    Full,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Cache {
    pub forward: Forward,
    pub backward: Backward,
    pub pieces: Pieces,
    /// The size at which a pass halts rather than learn more.
    pub capacity: usize,
}

impl Cache {
    pub fn new(grammar: &Grammar, capacity: usize) -> Self {
        let pieces = Pieces::new(grammar.output.clone());
        Self { forward: Forward::new(grammar), backward: Backward::new(grammar), pieces, capacity }
    }

    /// Forgets everything. No number from before means anything after.
    pub fn clear(&mut self, grammar: &Grammar) {
        *self = Self::new(grammar, self.capacity);
    }

    pub fn bytes(&self) -> usize {
        self.forward.bytes() + self.backward.bytes() + self.pieces.bytes()
    }

    /// Turns the labels of whole lines into edges.
    pub fn find_edges<const N: usize>(
        &mut self,
        grammar: &Grammar,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
    ) -> Result<(), Halt> {
        scan::<N, false>(cells, lanes, START, |key| self.step_forward(grammar, key)).map(drop)
    }

    /// Turns edges into moves, back from the list `last`. Gives each lane's first list.
    pub fn find_moves<const N: usize>(
        &mut self,
        grammar: &Grammar,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
        last: u32,
    ) -> Result<[u32; N], Halt> {
        scan::<N, true>(cells, lanes, last, |key| match self.backward.memo.peek(key) {
            Some(known) => Ok(known),
            None => self.miss_backward(grammar, key),
        })
    }

    /// Turns moves into pieces, from the entry at `first` of the first list. Gives each lane's last entry.
    pub fn find_pieces<const N: usize>(
        &self,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
        first: u32,
    ) -> Result<[u32; N], Halt> {
        let moves = &self.backward.moves[..];
        scan::<N, false>(cells, lanes, first, |(place, step)| Ok(moves[(step + place) as usize]))
    }

    /// Turns the edges of whole lines into pieces.
    pub fn choose_path<const N: usize>(
        &mut self,
        grammar: &Grammar,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
    ) -> Result<(), Halt> {
        self.find_moves(grammar, cells, lanes, NO_COSTS)?;
        self.find_pieces(cells, lanes, 0).map(drop)
    }

    /// The next set and the edge, for a set and a label.
    #[inline(always)]
    pub fn step_forward(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair, Halt> {
        match self.forward.memo.peek(key) {
            Some(known) => Ok(known),
            None => self.miss_forward(grammar, key),
        }
    }

    #[cold]
    #[inline(never)]
    fn miss_forward(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair, Halt> {
        match self.forward.memo.get(key) {
            Some(known) => Ok(known),
            None if self.bytes() > self.capacity => Err(Halt::Full),
            None => Ok(self.forward.learn(grammar, &mut self.pieces, key)?),
        }
    }

    #[cold]
    #[inline(never)]
    fn miss_backward(&mut self, grammar: &Grammar, key: Pair) -> Result<Pair, Halt> {
        match self.backward.memo.get(key) {
            Some(known) => Ok(known),
            None if self.bytes() > self.capacity => Err(Halt::Full),
            None => Ok(self.backward.learn(grammar, &self.forward, &mut self.pieces, key)?),
        }
    }
}

/// Runs an automaton over each lane of cells, and gives the states in which it ends. `step` turns a
/// state and a cell into the next state and the cell's new value.
///
/// Each step waits for the load of the one before, so the lanes take turns and their loads overlap.
#[inline(always)]
pub(super) fn scan<const N: usize, const BACKWARD: bool>(
    cells: &mut [u32],
    lanes: &[Range<usize>; N],
    first: u32,
    mut step: impl FnMut(Pair) -> Result<Pair, Halt>,
) -> Result<[u32; N], Halt> {
    let cells = std::cell::Cell::from_mut(cells).as_slice_of_cells();
    let shared = lanes.iter().map(Range::len).min().unwrap_or(0);
    let mut states = [first; N];
    let mut advance = |state: &mut u32, cell: &std::cell::Cell<u32>| {
        let (next, value) = step((*state, cell.get()))?;
        cell.set(value);
        *state = next;
        Ok::<(), Halt>(())
    };
    let abreast: [_; N] = std::array::from_fn(|lane| {
        let start = if BACKWARD { lanes[lane].end - shared } else { lanes[lane].start };
        &cells[start..][..shared]
    });
    for turn in 0..shared {
        let place = if BACKWARD { shared - 1 - turn } else { turn };
        for lane in 0..N {
            advance(&mut states[lane], &abreast[lane][place])?;
        }
    }
    for (state, lane) in states.iter_mut().zip(lanes) {
        for turn in shared..lane.len() {
            advance(state, &cells[if BACKWARD { lane.end - 1 - turn } else { lane.start + turn }])?;
        }
    }
    Ok(states)
}
