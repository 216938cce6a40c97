//! Keeping the two tapes in step.

mod delay;
mod lockstep;

pub use lockstep::{Synchronize, SynchronizeState};

use crate::fst::stored;
use crate::{ErrorKind, Fst, Result};

/// Synchronization, and the delay that decides whether it ends.
///
/// The delay at a point of a path is the difference between how many labels it has read and how
/// many it has written. Only accepting paths count.
pub trait SynchronizeOps: Fst + Sized {
    /// An equal machine whose paths read and write in step, until one string is over.
    ///
    /// The labels of the tape that is ahead wait in the state, and an arc that has no pair to give
    /// becomes ε:ε. What still waits at a final state is drained on a chain of arcs.
    ///
    /// - **Weights:** any.
    /// - **Cost:** O(1) an arc, amortized along a path. There are up to V × Σᵈ states for a delay of d.
    /// - **Fails** past the [bound](Synchronize::delay_bound) on the delay. Collecting fails at once,
    ///   with the cycle, if the delay is unbounded; such a machine can still be queried lazily.
    /// - **Paper:** Mohri 2003, *Edit-distance of weighted automata*.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let mut builder = Builder::<char, char, Tropical>::new();
    /// builder.start(0).final_weight(2, Tropical::one());
    /// builder.arc(0, 'a', None, Tropical::one(), 1).arc(1, None, 'x', Tropical::one(), 2);
    /// let in_step = builder.build().synchronize().collect()?;
    /// assert_eq!(in_step.arcs_of(1), [Arc::new('a', 'x', Tropical::one(), 2)]);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn synchronize(self) -> Synchronize<Self> {
        Synchronize::new(self)
    }

    /// The largest delay at any point of an accepting path, or zero if there is no path.
    ///
    /// - **Weights:** any.
    /// - **Cost:** O(V + E).
    /// - **Fails** with [`ErrorKind::UnboundedDelay`], which holds a cycle that reads more than it
    ///   writes or the reverse, and as [`collect`](Fst::collect) does.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let deletes = StoredFst::<_, _, Tropical>::string("ab".chars()).map_output(|_| None::<char>);
    /// assert_eq!(deletes.max_delay()?, 2);
    /// let error = deletes.closure().max_delay().unwrap_err();
    /// assert_eq!(error.to_string(), "unbounded delay: a cycle reads [a b] and writes ε");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn max_delay(&self) -> Result<usize> {
        let fst = stored(self)?;
        delay::max_delay(&fst, &fst.coaccessible())
    }

    /// Whether [`max_delay`](Self::max_delay) has a value.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let doubles = StoredFst::<_, _, Tropical>::string("aa".chars());
    /// assert!(doubles.closure().has_bounded_delay()?);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn has_bounded_delay(&self) -> Result<bool> {
        match self.max_delay() {
            Err(error) if matches!(error.kind(), ErrorKind::UnboundedDelay { .. }) => Ok(false),
            delay => delay.map(|_| true),
        }
    }
}

impl<F: Fst> SynchronizeOps for F {}
