//! Finds the cheapest path for one text, of any length, within the cache's capacity.

use std::ops::Range;

use super::backward::{Entry, NO_COSTS};
use super::cache::{Cache, Halt};
use super::forward::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::pieces::Pieces;
use super::scan::{Automaton, whole};
use super::tokens::END;
use crate::{Error, StateId};

/// The most labels that have cells at one time.
pub(super) const LONGEST_STRETCH: usize = 1 << 16;

/// What a step may add to the cache for each link of its edge, and besides, in bytes.
const BYTES_PER_LINK: usize = 64;
const BYTES_PER_STEP: usize = 256;

/// Why a text has no output.
pub(super) enum Failure {
    /// No path reads the label at this position, or ends there if that is the text's length.
    Refused(usize),
    Failed(Error),
}

/// Takes, in order, the pieces of a path and the positions of the labels that they read. The last
/// piece reads the end of the text, and ends in a newline.
pub(super) type Sink<'a> = &'a mut dyn FnMut(&Pieces, &[u32], Range<usize>);

/// One search for a path.
pub(super) struct Line<'a, L> {
    pub grammar: &'a Grammar,
    pub cache: &'a mut Cache,
    pub cells: &'a mut Vec<u32>,
    pub labels: &'a [L],
}

/// A part of a long text, with all that is needed to work on it after the cache is cleared.
struct Stretch {
    positions: Range<usize>,
    set_before: Vec<StateId>,
    list_after: Vec<Entry>,
}

impl<L: Copy + Into<u32>> Line<'_, L> {
    pub fn solve(&mut self, sink: Sink<'_>) -> Result<(), Failure> {
        let capacity = self.cache.capacity;
        let is_short = self.labels.len() < LONGEST_STRETCH;
        let mut outcome = if is_short { self.solve_at_once(sink) } else { Err(Halt::Full) };
        if let Err(Halt::Full) = outcome {
            // Stretches are cut to fit, so they need not halt.
            self.cache.capacity = usize::MAX;
            outcome = self.solve_in_stretches(capacity / 2, sink);
            self.cache.capacity = capacity;
        }
        match outcome {
            Ok(None) => Ok(()),
            Ok(Some(position)) => Err(Failure::Refused(position)),
            Err(Halt::Failed(error)) => Err(Failure::Failed(error)),
            Err(Halt::Full) => Err(Failure::Failed(Error::invalid("the cache fills all memory"))),
        }
    }

    /// Gives the position at which the text is refused, if it is.
    fn solve_at_once(&mut self, sink: Sink<'_>) -> Result<Option<usize>, Halt> {
        let length = self.labels.len();
        self.find_edges(0..length + 1, START)?;
        if self.cells[length] == REFUSED {
            return Ok(Some(self.cache.forward.refusal(&self.cells[..length])));
        }
        self.cache.choose_path(self.grammar, self.cells, &whole(length + 1), NO_COSTS)?;
        sink(&self.cache.pieces, self.cells, 0..length + 1);
        Ok(None)
    }

    /// Goes over the text three times: to cut it up, to find each stretch's last list, and to write.
    fn solve_in_stretches(&mut self, budget: usize, sink: Sink<'_>) -> Result<Option<usize>, Halt> {
        let mut stretches = Vec::new();
        if let Some(position) = self.cut(budget, &mut stretches)? {
            return Ok(Some(position));
        }
        for later in (1..stretches.len()).rev() {
            let list = self.find_moves(budget, &stretches[later])?;
            stretches[later - 1].list_after = self.cache.backward.list(list).to_vec();
        }
        let mut place = 0;
        for stretch in stretches {
            self.find_moves(budget, &stretch)?;
            [place] = self.cache.path().scan(self.cells, &whole(stretch.positions.len()), place)?;
            sink(&self.cache.pieces, self.cells, stretch.positions);
        }
        Ok(None)
    }

    /// Cuts the text into stretches that add at most `budget` bytes to the cache. None is shorter
    /// than the root of the text's length, lest their own sets and lists outgrow the cache.
    fn cut(&mut self, budget: usize, stretches: &mut Vec<Stretch>) -> Result<Option<usize>, Halt> {
        let (end, mut position) = (self.labels.len() + 1, 0);
        let (mut states, shortest) = (vec![self.grammar.start], end.isqrt());
        while position < end {
            self.make_room(budget, position)?;
            let (first, mut bytes) = (position, 0);
            let mut set = self.cache.forward.number_set(&states);
            while position < end.min(first + LONGEST_STRETCH)
                && (bytes < budget || position < first + shortest)
            {
                let label = self.labels.get(position).map_or(END, |&label| label.into());
                let edge;
                (set, edge) = self.cache.edges(self.grammar).step((set, label))?;
                if set == DEAD || edge == REFUSED {
                    return Ok(Some(position));
                }
                bytes +=
                    BYTES_PER_STEP + BYTES_PER_LINK * self.cache.forward.edge(edge).size as usize;
                position += 1;
            }
            let set_before = std::mem::replace(&mut states, self.cache.forward.set(set).to_vec());
            stretches.push(Stretch {
                positions: first..position,
                set_before,
                list_after: Vec::new(),
            });
        }
        Ok(None)
    }

    /// Fills the cells with the stretch's moves, and gives its first list.
    fn find_moves(&mut self, budget: usize, stretch: &Stretch) -> Result<u32, Halt> {
        self.make_room(budget, stretch.positions.start)?;
        let set = self.cache.forward.number_set(&stretch.set_before);
        let last = self.cache.backward.number_list(&stretch.list_after);
        self.find_edges(stretch.positions.clone(), set)?;
        let lane = whole(stretch.positions.len());
        let [first] = self.cache.moves(self.grammar).scan(self.cells, &lane, last)?;
        Ok(first)
    }

    fn find_edges(&mut self, positions: Range<usize>, set: u32) -> Result<(), Halt> {
        let labels = &self.labels[positions.start..positions.end.min(self.labels.len())];
        self.cells.clear();
        self.cells.extend(labels.iter().map(|&label| label.into()));
        self.cells.resize(positions.len(), END);
        self.cache.edges(self.grammar).scan(self.cells, &whole(positions.len()), set).map(drop)
    }

    fn make_room(&mut self, budget: usize, position: usize) -> Result<(), Halt> {
        if self.cache.bytes() > budget {
            self.cache.clear(self.grammar);
        }
        Ok(self.grammar.limits.report(position)?)
    }
}
