//! The n best paths.

use super::PathOf;
use super::deferred::{Deferred, deferred_fst};
use super::ranking::{Ranking, Wanted};
use super::tree::{Frontier, Tree};
use crate::fst::{Property, stored};
use crate::semiring::PathSemiring;
use crate::{Fst, Result, StoredOf};

/// A machine's best paths. See [`shortest_paths`](super::ShortestOps::shortest_paths).
#[must_use]
pub struct ShortestPaths<F: Fst> {
    inner: F,
    wanted: Wanted<F::Weight>,
    result: Deferred<F>,
}

type Found<F> =
    (Tree<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>, Ranking<<F as Fst>::Weight>);

impl<F: Fst<Weight: PathSemiring>> ShortestPaths<F> {
    pub(super) fn new(inner: F, count: usize) -> Self {
        let wanted = Wanted { count, distinct: false, threshold: None };
        Self { inner, wanted, result: Default::default() }
    }

    /// Keeps only the best path for each pair of an input and an output, wherever its ε labels are.
    ///
    /// For distinct outputs alone, project first.
    pub fn distinct(self, distinct: bool) -> Self {
        Self { wanted: Wanted { distinct, ..self.wanted }, result: Default::default(), ..self }
    }

    /// Leaves out the paths that are worse than the best one ⊗ `threshold`.
    pub fn within(self, threshold: F::Weight) -> Self {
        let wanted = Wanted { threshold: Some(threshold), ..self.wanted };
        Self { wanted, result: Default::default(), ..self }
    }

    /// The paths as a list, best first.
    pub fn to_vec(&self) -> Result<Vec<PathOf<F>>> {
        self.search().map(|(tree, ranking)| ranking.into_paths(&tree))
    }

    fn build(&self) -> Result<StoredOf<F>> {
        let (tree, ranking) = self.search()?;
        Ok(ranking.into_parts(&tree).into_fst(self.inner.context()))
    }

    fn into_built(self) -> Result<StoredOf<F>> {
        self.build()
    }

    fn search(&self) -> Result<Found<F>> {
        let (fst, wanted, limits) = (&self.inner, &self.wanted, self.inner.context().limits);
        if !fst.proves(Property::NoNegativeWeight) {
            let tree = Tree::whole(&*stored(fst)?)?;
            return Ranking::new(&tree, wanted, &limits).map(|ranking| (tree, ranking));
        }
        let mut frontier = Frontier::new(fst, wanted.count > 1)?;
        let mut steps = 0;
        loop {
            frontier.advance(steps)?;
            let ranking = Ranking::new(&frontier.tree, wanted, &limits)?;
            let is_complete = match (&ranking.cutoff, frontier.horizon()) {
                (_, None) => true,
                (Some(cutoff), Some(horizon)) if ranking.len() == wanted.count => {
                    wanted.count <= 1 || cutoff.compare(horizon).is_le()
                }
                (Some(cutoff), Some(horizon)) => super::queue::is_past(horizon, cutoff),
                (None, Some(_)) => wanted.count == 0,
            };
            if is_complete {
                return Ok((frontier.tree, ranking));
            }
            // Doubling the work keeps all rankings together within a small multiple of the last.
            steps = 2 * frontier.tree.steps.len() + ranking.size();
        }
    }
}

deferred_fst!(ShortestPaths, PathSemiring);
