//! Merging states that have the same future.

mod adapter;
mod canonical;
mod merge;
mod partition;

pub use adapter::{MergeStates, Minimize};

use crate::semiring::Divisible;
use crate::{Fst, Result};

/// Merging states that have the same future.
pub trait MinimizeOps: Fst + Sized {
    /// The deterministic machine with the fewest states that has the same relation.
    ///
    /// It trims, pushes weights and output labels toward the start, and merges the states that then
    /// have the same arcs. The total weight needs no state of its own. Where the sum of the paths
    /// does not exist, as with a negative cycle, the weight of one path stands in for it. The work
    /// is done on first touch.
    ///
    /// For a transducer, "fewest" holds while an arc may write a string. Spreading those strings
    /// over arcs can add states, but the result never has more than the operand.
    ///
    /// - **Weights:** they must divide on the left. [`merge_states`](Self::merge_states) takes any.
    /// - **Cost:** that of the pushes, and then O(E) for an acyclic machine and O(E log V) steps,
    ///   sorted in batches, for any other.
    /// - **Fails** when a state has two arcs that read one label, with an input that leads there.
    ///   ε counts as a label.
    /// - **Paper:** Mohri 2000, *Minimization algorithms for sequential transducers*; Hopcroft 1971,
    ///   *An n log n algorithm for minimizing states in a finite automaton*; Revuz 1992,
    ///   *Minimisation of acyclic deterministic automata in linear time*.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let mut builder = Builder::new();
    /// builder.start(0).final_weight(3, Tropical::one());
    /// builder.arc(0, 'a', 'a', Tropical::new(1.0), 1).arc(1, 'c', 'c', Tropical::new(2.0), 3);
    /// builder.arc(0, 'b', 'b', Tropical::new(1.0), 2).arc(2, 'c', 'c', Tropical::new(5.0), 3);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    ///
    /// assert_eq!((&fst).minimize().collect()?.state_count(), 3);
    /// assert_eq!((&fst).minimize().push(false).collect()?.state_count(), 4);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn minimize(self) -> Minimize<Self>
    where
        Self::Weight: Divisible,
    {
        Minimize::new(self)
    }

    /// Trims, and merges the states whose arcs have the same labels and weights and lead to states
    /// that are merged. Nothing is pushed, and arcs that become parallel are summed.
    ///
    /// The result is the smallest of its kind when no state has two arcs with one pair of labels.
    ///
    /// - **Weights:** any. They are compared exactly.
    /// - **Cost:** that of [`minimize`](Self::minimize) without the pushes.
    /// - **Fails** only as its operand does.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let mut builder = Builder::new();
    /// builder.start(0).final_weight(1, Tropical::one()).final_weight(2, Tropical::one());
    /// builder.arc(0, 'a', 'x', Tropical::one(), 1).arc(0, 'a', 'y', Tropical::one(), 2);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    /// assert_eq!(fst.merge_states().collect()?.state_count(), 2);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn merge_states(self) -> MergeStates<Self> {
        MergeStates::new(self)
    }

    /// About how many states [`minimize`](Self::minimize) would remove, without pushing anything.
    ///
    /// It counts the states on no accepting path, and those that
    /// [`merge_states`](Self::merge_states) merges, at that cost. That is exact for an unweighted
    /// deterministic acceptor. Pushing can make more states equal.
    ///
    /// - **Weights** and **Fails:** as for [`merge_states`](Self::merge_states).
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let mut builder = Builder::new();
    /// builder.start(0).final_weight(1, Tropical::one()).final_weight(2, Tropical::one());
    /// builder.arc(0, 'a', 'a', Tropical::one(), 1).arc(0, 'b', 'b', Tropical::one(), 2);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    /// assert_eq!(fst.estimate_reduction()?, 1);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn estimate_reduction(&self) -> Result<usize> {
        let fst = self.to_stored()?;
        Ok(fst.state_count() - fst.trimmed().merged()?.state_count())
    }
}

impl<F: Fst> MinimizeOps for F {}
