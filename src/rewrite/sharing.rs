//! Decides when two threads [share their tables](super::shared_tables), and so learn each step once.
//!
//! The two stages of the work are seldom equal, so one thread often waits. When that costs more time than
//! learning alone would, it goes on with a copy of the tables. No result depends on this.

use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::cache::Cache;
use super::grammar::Grammar;
use super::lanes::{Batch, Lanes};
use super::learning::Halt;
use super::shared_tables::{Effort, SharedTables, Writer};
use crate::lock::lock;

/// A shorter batch is not worth passing between threads.
const SHORTEST_BATCH: usize = 1 << 14;
/// A new step takes about as long as so many bytes whose steps are known.
const BYTES_PER_STEP: f64 = 40.0;
/// The share of a thread's new steps that, alone, the other would learn too.
const COMMON_STEPS: f64 = 0.45;
/// The share of a batch's time that goes to moving text and edges between the cores.
const OVERHEAD: f64 = 0.02;
/// The seconds that a thread may lose before it goes on alone. The copy takes up to about as long.
const MOST_CREDIT: f64 = 0.02;

/// The tables of one grammar that wait for their second thread, if any do.
pub(super) type Offer = Arc<Mutex<Weak<SharedTables>>>;

/// One thread's part in this.
pub(super) enum Sharing {
    NotYet(Offer),
    With {
        tables: Arc<SharedTables>,
        writer: Box<Writer>,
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
        let offered = std::mem::take(&mut *waiting).upgrade();
        let writer = Box::new(Writer::new(grammar, offered.is_some()));
        let tables = offered.unwrap_or_else(|| {
            let Cache { forward, paths, .. } =
                std::mem::replace(cache, Cache::new(grammar, cache.ties, cache.capacity));
            let tables = Arc::new(SharedTables::new(forward, paths));
            *waiting = Arc::downgrade(&tables);
            tables
        });
        drop(waiting);
        *self = Self::With { tables, writer, credit: MOST_CREDIT };
    }

    /// Takes a batch through the shared tables, or else through `cache`.
    pub fn solve(
        &mut self,
        batch: Batch<'_>,
        cache: &mut Cache,
        lanes: &mut Lanes,
    ) -> Result<(), Halt> {
        let Self::With { tables, writer, credit } = self else { return batch.solve(cache, lanes) };
        let (began, length) = (Instant::now(), batch.lines.len());
        let effort = tables.solve(batch, writer, cache.capacity / 2);
        match &effort {
            Ok(effort) => {
                *credit = MOST_CREDIT.min(*credit + seconds_saved(effort, length, began.elapsed()));
                if *credit <= 0.0 {
                    self.part(cache);
                }
            }
            Err(_) => *self = Self::Over,
        }
        effort.map(drop)
    }

    /// Goes on alone, with the tables themselves if the other thread has gone.
    fn part(&mut self, cache: &mut Cache) {
        let Self::With { tables, .. } = std::mem::replace(self, Self::Over) else { return };
        let own =
            Arc::try_unwrap(tables).map_or_else(|tables| tables.copy(), SharedTables::into_tables);
        if let Some(own) = own {
            ((cache.forward, cache.paths), cache.one_pass) = (own, None);
        }
    }
}

/// An estimate of what sharing has saved on a batch of `length` bytes.
fn seconds_saved(effort: &Effort, length: usize, taken: Duration) -> f64 {
    let (waited, busy) = (effort.waited, taken.saturating_sub(effort.waited));
    let learning = BYTES_PER_STEP * effort.new_steps as f64;
    let spared = COMMON_STEPS * learning / (learning + length.max(1) as f64);
    // A longer wait means that the system held up the other thread.
    busy.as_secs_f64() * (spared - OVERHEAD) - waited.min(busy).as_secs_f64()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::cross;
    use crate::rewrite::{Ties, TokenType};

    struct Thread<'a> {
        grammar: &'a Grammar,
        sharing: Sharing,
        cache: Cache,
    }

    impl Thread<'_> {
        /// Gives nothing if the tables halt, and panics at a line without a path.
        fn rewrite(&mut self, lines: &str) -> Option<String> {
            let Self { grammar, sharing, cache } = self;
            let (lines, (lanes, output)) = (lines.as_bytes(), &mut Default::default());
            let on_skip = &mut |_, _| panic!("a line has no path");
            sharing.solve(Batch { grammar, lines, output, on_skip }, cache, lanes).ok()?;
            String::from_utf8(output.clone()).ok()
        }
    }

    fn with_pair(test: impl FnOnce([Thread<'_>; 2])) {
        let fst = (cross("a", "x") | cross("ab", "y") | cross("bc", "z")).star().compile().unwrap();
        let grammar = &Grammar::new(fst, TokenType::Byte, TokenType::Byte).unwrap();
        let offer = Offer::default();
        let pair = [Sharing::NotYet(offer.clone()), Sharing::NotYet(offer.clone())];
        test(pair.map(|mut sharing| {
            let mut cache = Cache::new(grammar, Ties::OpenFst, 1 << 20);
            sharing.consider(grammar, &mut cache, SHORTEST_BATCH);
            assert!(sharing.is_under_way());
            Thread { grammar, sharing, cache }
        }));
    }

    #[test]
    fn threads_that_part_keep_what_they_have_learned_together() {
        with_pair(|mut pair| {
            assert_eq!(pair[0].rewrite("abc\n").unwrap(), "xz\n");
            assert_eq!(pair[1].rewrite("aba\n").unwrap(), "yx\n");
            // The first takes a copy, and the second the tables themselves.
            for thread in &mut pair {
                thread.sharing.part(&mut thread.cache);
                thread.cache.capacity = 0;
                assert_eq!(thread.rewrite("abc\n").unwrap(), "xz\n");
                assert_eq!(thread.rewrite("aba\n").unwrap(), "yx\n");
            }
        });
    }

    #[test]
    fn a_thread_goes_on_alone_when_the_other_has_lost_the_tables() {
        with_pair(|[mut first, mut second]| {
            first.cache.capacity = 0;
            assert_eq!(first.rewrite("abc\n"), None);
            assert_eq!(second.rewrite("abc\n"), None);
            assert_eq!(second.rewrite("abc\n").unwrap(), "xz\n");
        });
    }

    #[test]
    fn a_thread_goes_on_alone_when_the_other_has_panicked() {
        with_pair(|[mut first, mut second]| {
            let lines = "?\n".to_owned() + &"a\n".repeat(40_000);
            assert!(
                std::thread::scope(|scope| scope.spawn(|| first.rewrite(&lines)).join()).is_err()
            );
            assert_eq!(second.rewrite("abc\n"), None);
            assert_eq!(second.rewrite("abc\n").unwrap(), "xz\n");
        });
    }
}
