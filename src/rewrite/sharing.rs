//! Lets two threads learn each step once between them.
//!
//! A step takes about as long to work out as to pass from one core to another. So the threads do not
//! exchange steps: they take turns with one set of tables. While one has the forward tables for its
//! batch, the other has the rest for the batch before, with a copy of the edges. A look-up takes no
//! lock, and a batch takes two.
//!
//! The two halves of the work are seldom equal, so one thread often waits. When that costs more time than
//! learning alone would, it goes on with a copy of the tables. No result depends on this.

use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Instant;

use super::cache::Cache;
use super::edges::Edges;
use super::forward::Forward;
use super::grammar::Grammar;
use super::lanes::Batch;
use super::learning::{Halt, Learning};
use super::paths::Paths;
use super::pieces::Pieces;
use crate::lock::lock;

/// A shorter batch is not worth two locks.
const SHORTEST_BATCH: usize = 1 << 14;
/// A new step takes about as long as so many bytes whose steps are known.
const BYTES_PER_STEP: f64 = 40.0;
/// The share of a thread's new steps that, alone, the other would learn too.
const COMMON_STEPS: f64 = 0.45;
/// The share of a batch's time that goes to moving tables between the cores.
const OVERHEAD: f64 = 0.02;
/// The seconds that a thread may lose before it goes on alone. The copy takes up to about as long.
const MOST_CREDIT: f64 = 0.02;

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
        /// The seconds that sharing has saved of late.
        credit: f64,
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
        let is_alone = Arc::strong_count(offer) <= 2 && waiting.strong_count() == 0;
        // WebAssembly may have no clock.
        if is_alone || cfg!(target_family = "wasm") {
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
    pub fn solve(&mut self, cache: &mut Cache, batch: Batch<'_>) -> Result<(), Halt> {
        let Self::With { tables, pieces, credit } = self else { return batch.solve(cache) };
        let saved = tables.solve(batch, pieces, cache.capacity / 2);
        match saved {
            Ok(seconds) if *credit + seconds > 0.0 => *credit = MOST_CREDIT.min(*credit + seconds),
            Ok(_) => self.part(cache),
            Err(_) => *self = Self::Over,
        }
        saved.map(drop)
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

impl SharedTables {
    /// Gives the seconds that this has saved, by an estimate. Each half may grow to `room` bytes.
    fn solve(&self, batch: Batch<'_>, pieces: &mut Pieces, room: usize) -> Result<f64, Halt> {
        let Batch { grammar, lines, lanes, output, on_skip } = batch;
        // Taking turns in short parts would lose more than the processor's cache saves.
        lanes.load(grammar, lines, 0..lines.len());
        let (began, mut waited) = (Instant::now(), 0.0);
        let mut forward = wait_for(&self.forward, &mut waited)?;
        let known = forward.memo.len();
        lanes.find_edges(Learning { grammar, tables: &mut *forward, room })?;
        let mut steps = forward.memo.len() - known;

        let mut rest = wait_for(&self.paths, &mut waited)?;
        let (edges, paths) = &mut *rest;
        edges.catch_up(&forward.edges);
        drop(forward);
        let known = paths.backward.memo.len();
        let backward = Learning { grammar, tables: (&*edges, &mut *paths), room };
        lanes.find_pieces(backward, lines, on_skip)?;
        steps += paths.backward.memo.len() - known;
        pieces.catch_up(&paths.pieces);
        drop(rest);

        lanes.write(grammar, pieces, lines, output);
        let busy = began.elapsed().as_secs_f64() - waited;
        let learning = BYTES_PER_STEP * steps as f64;
        let spared = COMMON_STEPS * learning / (learning + lines.len().max(1) as f64);
        // A longer wait means that the system held up the other thread.
        Ok(busy * (spared - OVERHEAD) - waited.min(busy))
    }

    fn copy(&self) -> Option<(Forward, Paths)> {
        let forward = self.forward.lock().ok()?;
        Some((forward.clone(), self.paths.lock().ok()?.1.clone()))
    }

    fn take(self) -> Option<(Forward, Paths)> {
        Some((self.forward.into_inner().ok()?, self.paths.into_inner().ok()?.1))
    }
}

/// Locks one half, and adds the seconds that this took to `waited`.
fn wait_for<'a, T>(half: &'a Mutex<T>, waited: &mut f64) -> Result<MutexGuard<'a, T>, Halt> {
    let began = Instant::now();
    // A thread that panics may leave half of a step behind, so poisoned tables count as full.
    let guard = half.lock().or(Err(Halt::Full));
    *waited += began.elapsed().as_secs_f64();
    guard
}

#[test]
fn threads_that_part_keep_what_they_have_learned_together() {
    use super::{Ties, TokenType};
    use crate::grammar::cross;

    let fst = (cross("a", "x") | cross("ab", "y") | cross("bc", "z")).star().compile().unwrap();
    let grammar = &Grammar::new(fst, TokenType::Byte, TokenType::Byte).unwrap();
    let offer = Offer::default();
    let thread = || (Sharing::NotYet(offer.clone()), Cache::new(grammar, Ties::OpenFst, 1 << 20));
    let rewrite = |(sharing, cache): &mut (Sharing, Cache), lines: &[u8]| {
        let (lanes, output) = &mut Default::default();
        let on_skip = &mut |_, _| panic!("each line has a path");
        sharing.consider(grammar, cache, SHORTEST_BATCH);
        assert!(sharing.solve(cache, Batch { grammar, lines, lanes, output, on_skip }).is_ok());
        String::from_utf8(output.clone()).unwrap()
    };
    let mut threads = [thread(), thread()];
    assert_eq!(rewrite(&mut threads[0], b"abc\n"), "xz\n");
    assert_eq!(rewrite(&mut threads[1], b"aba\n"), "yx\n");
    // The first takes a copy, and the second the tables themselves.
    for thread in &mut threads {
        thread.0.part(&mut thread.1);
        thread.1.capacity = 0;
        assert_eq!(rewrite(thread, b"abc\n"), "xz\n");
        assert_eq!(rewrite(thread, b"aba\n"), "yx\n");
    }
}
