//! Finds the cheapest path for one text, of any length, within the cache's capacity.

use std::ops::Range;

use super::backward::NO_COSTS;
use super::cache::Cache;
use super::edges::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::learning::Halt;
use super::pieces::Pieces;
use super::scan::{Automaton, whole};
use super::ties::{Detail, PathMargins, Tables};
use super::tokens::END;
use super::viterbi::Entry;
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
    pub detail: Detail,
}

/// How a search ends.
enum Outcome {
    /// With a path. Its cost means nothing unless it was asked for.
    Found {
        cost: f64,
    },
    Refused {
        position: usize,
    },
}

/// A part of a long text, with all that is needed to work on it after the cache is cleared.
struct Stretch {
    positions: Range<usize>,
    set_before: Vec<StateId>,
    list_after: Vec<Entry>,
}

impl<L: Copy + Into<u32>> Line<'_, L> {
    /// Gives the path to `sink`, and returns its cost if the detail is [`Detail::Cost`].
    pub fn solve(&mut self, sink: Sink<'_>) -> Result<f64, Failure> {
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
            Ok(Outcome::Found { cost }) => Ok(cost),
            Ok(Outcome::Refused { position }) => Err(Failure::Refused(position)),
            Err(Halt::Failed(error)) => Err(Failure::Failed(error)),
            Err(Halt::Full) => Err(Failure::Failed(Error::invalid("the cache fills all memory"))),
        }
    }

    fn solve_at_once(&mut self, sink: Sink<'_>) -> Result<Outcome, Halt> {
        let length = self.labels.len();
        self.find_edges(0..length + 1, START)?;
        let Self { grammar, cache, cells, labels, detail } = self;
        if cells[length] == REFUSED {
            return Ok(Outcome::Refused {
                position: cache.forward.edges.refusal(&cells[..length]),
            });
        }
        let (lane, mut cost) = (whole(length + 1), 0.0);
        cache.moves(grammar).scan(cells, &lane, NO_COSTS)?;
        if cache.paths.has_openfst_ties() {
            cache.paths.path_moves().scan(cells, &lane, 0)?;
            let (breaker, mut tables) = cache.tie_breaker(grammar);
            let sum =
                breaker.break_ties(&mut tables, cells, &|at| label_at(labels, at), *detail)?;
            cost = sum.map_or(cost, f64::from);
        } else {
            if *detail == Detail::Cost {
                cost = cache.paths.exact_cost(grammar, cells);
            }
            cache.paths.path().scan(cells, &lane, 0)?;
        }
        sink(&cache.paths.pieces, cells, 0..length + 1);
        Ok(Outcome::Found { cost })
    }

    /// Goes over the text three times: to cut it up, to find each stretch's last list, and to write.
    fn solve_in_stretches(&mut self, budget: usize, sink: Sink<'_>) -> Result<Outcome, Halt> {
        let mut stretches = Vec::new();
        if let Some(position) = self.cut(budget, &mut stretches)? {
            return Ok(Outcome::Refused { position });
        }
        for later in (1..stretches.len()).rev() {
            let list = self.find_moves(budget, &stretches[later])?;
            stretches[later - 1].list_after = self.cache.paths.backward.list(list).to_vec();
        }
        if self.cache.paths.has_openfst_ties()
            && (self.detail != Detail::Output || self.has_near_tie(budget, &stretches)?)
        {
            return self.replay(budget, stretches, sink);
        }
        let (mut place, mut cost) = (0, 0.0);
        for stretch in stretches {
            self.find_moves(budget, &stretch)?;
            if self.detail == Detail::Cost {
                cost += self.cache.paths.exact_cost(self.grammar, self.cells);
            }
            [place] =
                self.cache.paths.path().scan(self.cells, &whole(stretch.positions.len()), place)?;
            sink(&self.cache.paths.pieces, self.cells, stretch.positions);
        }
        Ok(Outcome::Found { cost })
    }

    fn has_near_tie(&mut self, budget: usize, stretches: &[Stretch]) -> Result<bool, Halt> {
        let (mut place, mut margins) = (0, PathMargins::default());
        for stretch in stretches {
            self.find_moves(budget, stretch)?;
            let lane = whole(stretch.positions.len());
            [place] = self.cache.paths.path_moves().scan(self.cells, &lane, place)?;
            margins = self.cache.paths.margins(margins, self.cells);
            if !margins.is_clear(self.grammar) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds OpenFst's path by its own search, which holds one position of the lattice at a time.
    fn replay(
        &mut self,
        budget: usize,
        stretches: Vec<Stretch>,
        sink: Sink<'_>,
    ) -> Result<Outcome, Halt> {
        let (grammar, labels) = (self.grammar, self.labels);
        let label_at = |position| label_at(labels, position);
        self.cache.tie_breaker(grammar).0.begin(grammar);
        for stretch in &stretches {
            self.find_moves(budget, stretch)?;
            let (breaker, mut tables) = self.cache.tie_breaker(grammar);
            breaker.read(&mut tables, self.cells, &label_at)?;
        }
        let (breaker, Tables { pieces, .. }) = self.cache.tie_breaker(grammar);
        let mut found = breaker.finish(grammar, labels.len() + 1, &label_at)?;
        for Stretch { positions, .. } in stretches {
            self.cells.clear();
            self.cells.extend(found.pieces(pieces, positions.clone()));
            sink(pieces, self.cells, positions);
        }
        Ok(Outcome::Found { cost: found.sum.into() })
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
                let label = label_at(self.labels, position);
                let edge;
                (set, edge) = self.cache.edges(self.grammar).step((set, label))?;
                if set == DEAD || edge == REFUSED {
                    return Ok(Some(position));
                }
                bytes += BYTES_PER_STEP
                    + BYTES_PER_LINK * self.cache.forward.edges.edge(edge).size as usize;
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
        let last = self.cache.paths.backward.number_list(&stretch.list_after);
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

/// The label at `position`, where [`END`] follows the last.
#[inline]
pub(super) fn label_at<L: Copy + Into<u32>>(labels: &[L], position: usize) -> u32 {
    labels.get(position).map_or(END, |&label| label.into())
}
