//! Lets two threads learn each step once between them.
//!
//! A step takes about as long to work out as to pass from one core to another. So the threads do not
//! exchange steps: they take turns with one set of tables. While one has the forward tables for its
//! batch, the other has the rest for the batch before, with a copy of the edges. A look-up takes no
//! lock, and a batch takes two.
//!
//! The two halves of the work are seldom equal, so one thread often waits. Once new steps are too rare
//! to make up for that, each thread goes on with a copy of the tables.

use std::sync::{Arc, Mutex, Weak};

use super::cache::Cache;
use super::edges::Edges;
use super::forward::Forward;
use super::grammar::Grammar;
use super::lanes::Lanes;
use super::learning::{Halt, Learning};
use super::paths::Paths;
use super::pieces::Pieces;
use crate::lock::lock;

/// A shorter batch is not worth two locks.
const SHORTEST_BATCH: usize = 1 << 14;
/// Sharing pays while a new step comes in about so many bytes of text.
const BYTES_PER_STEP: usize = 400;
/// The most bytes that go by without a new step before the threads part.
const MOST_CREDIT: usize = 1 << 18;

pub(super) struct SharedTables {
    forward: Mutex<Forward>,
    /// It is locked after `forward`, if both are.
    paths: Mutex<(Edges, Paths)>,
}

/// The tables of one grammar that wait for their second thread, if any do.
pub(super) type Offer = Arc<Mutex<Weak<SharedTables>>>;

/// One thread's part in this.
pub(super) enum Sharing {
    NotYet(Offer),
    /// It has a copy of the pieces, so that it holds no lock while it writes.
    With {
        tables: Arc<SharedTables>,
        pieces: Box<Pieces>,
        credit: usize,
    },
    Over,
}

impl Sharing {
    pub fn is_under_way(&self) -> bool {
        matches!(self, Self::With { .. })
    }

    /// Takes up another thread's tables or offers those of `cache`, if a batch of `length` bytes is
    /// the time for that.
    pub fn consider(&mut self, grammar: &Grammar, cache: &mut Cache, length: usize) {
        let (Self::NotYet(offer), SHORTEST_BATCH..) = (&self, length) else { return };
        let mut waiting = lock(offer);
        // The rewriter holds the offer too, and so does each other thread that may still join.
        if Arc::strong_count(offer) <= 2 && waiting.strong_count() == 0 {
            return;
        }
        let tables = std::mem::take(&mut *waiting).upgrade().unwrap_or_else(|| {
            let Cache { forward, paths, .. } =
                std::mem::replace(cache, Cache::new(grammar, cache.ties, cache.capacity));
            let (forward, paths) = (Mutex::new(forward), Mutex::new((Edges::default(), paths)));
            let tables = Arc::new(SharedTables { forward, paths });
            *waiting = Arc::downgrade(&tables);
            tables
        });
        drop(waiting);
        let pieces = Box::new(Pieces::new(grammar.output.clone()));
        *self = Self::With { tables, pieces, credit: MOST_CREDIT };
    }

    /// Takes a batch through the shared tables, or else through `cache`.
    pub fn solve(&mut self, cache: &mut Cache, mut lanes: Lanes<'_>) -> Result<(), Halt> {
        let grammar = lanes.grammar;
        let Self::With { tables, pieces, credit } = self else {
            lanes.find_edges(cache.edges(grammar))?;
            lanes.find_pieces(cache.moves(grammar))?;
            lanes.write(&cache.paths.pieces);
            return Ok(());
        };
        let length = lanes.lines.len();
        let learned = tables.solve(lanes, pieces, cache.capacity / 2);
        match learned.as_ref().map(|steps| (*credit + BYTES_PER_STEP * steps).checked_sub(length)) {
            Ok(Some(left)) => *credit = left.min(MOST_CREDIT),
            Ok(None) => self.part(cache),
            Err(_) => *self = Self::Over,
        }
        learned.map(drop)
    }

    /// Goes on alone, with the tables themselves if the other thread has gone.
    fn part(&mut self, cache: &mut Cache) {
        let Self::With { tables, .. } = std::mem::replace(self, Self::Over) else { return };
        let own = Arc::try_unwrap(tables).map_or_else(|tables| tables.copy(), SharedTables::take);
        if let Some(own) = own {
            ((cache.forward, cache.paths), cache.one_pass) = (own, None);
        }
    }
}

// A thread that panics may leave half of a step behind, so poisoned tables count as full.
impl SharedTables {
    /// Gives the number of new steps. Each half may grow to `room` bytes.
    fn solve(&self, mut lanes: Lanes<'_>, pieces: &mut Pieces, room: usize) -> Result<usize, Halt> {
        let (grammar, mut forward) = (lanes.grammar, self.forward.lock().or(Err(Halt::Full))?);
        let known = forward.memo.len();
        lanes.find_edges(Learning { grammar, tables: &mut *forward, room })?;
        let mut rest = self.paths.lock().or(Err(Halt::Full))?;
        let (edges, paths) = &mut *rest;
        edges.catch_up(&forward.edges);
        let (known, forward_steps) = (known + paths.backward.memo.len(), forward.memo.len());
        drop(forward);
        lanes.find_pieces(Learning { grammar, tables: (&*edges, &mut *paths), room })?;
        pieces.catch_up(&paths.pieces);
        let steps = forward_steps + paths.backward.memo.len() - known;
        drop(rest);
        lanes.write(pieces);
        Ok(steps)
    }

    fn copy(&self) -> Option<(Forward, Paths)> {
        let forward = self.forward.lock().ok()?;
        Some((forward.clone(), self.paths.lock().ok()?.1.clone()))
    }

    fn take(self) -> Option<(Forward, Paths)> {
        Some((self.forward.into_inner().ok()?, self.paths.into_inner().ok()?.1))
    }
}
