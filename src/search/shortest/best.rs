//! The n best paths.

use super::PathOf;
use super::frontier::Frontier;
use super::ranking::{Quota, Ranking};
use super::tree::Tree;
use crate::debug::debug_by_name;
use crate::fst::distance::is_past;
use crate::fst::{Deferred, Property, deferred_fst, stored};
use crate::semiring::PathSemiring;
use crate::{Fst, Result, StoredOf};

/// A machine's best paths. See [`shortest_paths`](super::ShortestOps::shortest_paths).
#[must_use]
pub struct ShortestPaths<F: Fst> {
    inner: F,
    wanted: Quota<F::Weight>,
    result: Deferred<F>,
}

debug_by_name!(ShortestPaths<F: Fst>);

type Found<F> =
    (Tree<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>, Ranking<<F as Fst>::Weight>);

impl<F: Fst<Weight: PathSemiring>> ShortestPaths<F> {
    pub(super) fn new(inner: F, count: usize) -> Self {
        let wanted = Quota { count, distinct: false, threshold: None };
        Self { inner, wanted, result: Default::default() }
    }

    /// Keeps only the best path for each pair of an input and an output, wherever its ε labels are.
    ///
    /// For distinct outputs alone, project first.
    pub fn distinct(self, distinct: bool) -> Self {
        Self { wanted: Quota { distinct, ..self.wanted }, result: Default::default(), ..self }
    }

    /// Leaves out the paths that are worse than the best one ⊗ `threshold`.
    pub fn within(self, threshold: F::Weight) -> Self {
        let wanted = Quota { threshold: Some(threshold), ..self.wanted };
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

    #[inline(never)]
    fn search(&self) -> Result<Found<F>> {
        if self.inner.proves(Property::NoNegativeWeight) {
            return search(&self.inner.for_search(), &self.wanted, false);
        }
        // Exact distances to the end make every arc's reduced cost non-negative.
        search(&stored(&self.inner)?.for_search(), &self.wanted, true)
    }
}

deferred_fst!(ShortestPaths, PathSemiring);

/// Widens the search until no path beyond it can be wanted.
fn search<F: Fst<Weight: PathSemiring>>(
    fst: &F,
    wanted: &Quota<F::Weight>,
    needs_guide: bool,
) -> Result<Found<F>> {
    let mut frontier = Frontier::new(fst, wanted.count > 1, needs_guide)?;
    let (limits, mut work) = (fst.context().limits, 0);
    loop {
        let horizon = frontier.advance(work)?;
        let ranking = Ranking::new(&frontier.tree, wanted, &limits)?;
        let is_full = ranking.len() == wanted.count;
        let is_complete = match (&ranking.cutoff, &horizon) {
            _ if wanted.count == 0 || is_full && wanted.count == 1 => true,
            (Some(cutoff), Some(horizon)) if is_full => cutoff.compare(horizon).is_le(),
            (Some(cutoff), Some(horizon)) => is_past(horizon, cutoff),
            (None, Some(_)) => false,
            (None, None) => frontier.overflow.take().map_or(Ok(true), Err)?,
            (Some(_), None) => true,
        };
        if is_complete {
            return Ok((frontier.tree, ranking));
        }
        // All rankings together then cost no more than the search, which overshoots by little.
        work = frontier.work + frontier.work / 32 + 2 * ranking.size();
    }
}
