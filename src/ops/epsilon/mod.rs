//! Removing and moving ε arcs.

mod closure;
mod remove;
mod whole;

pub(crate) use closure::sum_parallel_arcs;
pub use remove::RmEpsilon;

use crate::Fst;

/// Removing and moving ε arcs.
pub trait EpsilonOps: Fst + Sized {
    /// The same relation, without arcs that are ε on both tapes.
    ///
    /// Each state takes over the other arcs and the final weights of all that its ε arcs reach,
    /// and arcs from different states that then differ in weight alone become one. Cycles are
    /// summed as [`shortest_distance`](crate::search::ShortestOps::shortest_distance) sums them.
    /// Collecting keeps the order of the states that are left.
    ///
    /// - **Weights:** any.
    /// - **Cost:** a state takes O(d log d) for the d arcs of its ε-closure, and a shortest
    ///   distance if that has cycles. The result can have V × E arcs.
    /// - **Fails** on an ε cycle that is negative, or whose turns have no finite sum. Collecting
    ///   overlooks such a cycle where it lies on no accepting path.
    /// - **Paper:** Mohri 2002, *Generic ε-removal and input ε-normalization algorithms for
    ///   weighted transducers*.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let mut builder = Builder::new();
    /// builder.start(0).final_weight(2, Tropical::one());
    /// builder.arc(0, None, None, Tropical::new(1.0), 1).arc(1, 'a', 'b', Tropical::new(2.0), 2);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    ///
    /// assert_eq!(fst.rm_epsilon().arc_list(&0)?, [Arc::new('a', 'b', Tropical::new(3.0), 2)]);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn rm_epsilon(self) -> RmEpsilon<Self> {
        RmEpsilon::new(self)
    }
}

impl<F: Fst> EpsilonOps for F {}
