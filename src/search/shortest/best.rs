//! The n best paths.

use super::queue::is_past;
use super::ranking::{Quota, Ranking};
use super::tree::{Frontier, Tree};
use super::{Distance, PathOf};
use crate::debug::debug_by_name;
use crate::fst::{Deferred, Property, deferred_fst, stored};
use crate::semiring::PathSemiring;
use crate::{Fst, Limit, Result, StoredOf};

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

    fn into_built(self) -> Result<StoredOf<F>> {
        self.build()
    }

    fn search(&self) -> Result<Found<F>> {
        let fst = &self.inner;
        if fst.proves(Property::NoNegativeWeight) {
            // Once a blind search has seen a share of a stored machine, a guide is the cheaper way.
            let patience = fst.as_stored().map_or(usize::MAX, |fst| 64 + fst.arc_count() / 64);
            if let Some(found) = search(fst, None, &self.wanted, patience)? {
                return Ok(found);
            }
        }
        let fst = stored(fst)?;
        let guide = fst.useful_distances(Distance::ToFinal)?;
        let found = search(&*fst, Some(&guide), &self.wanted, usize::MAX)?;
        found.ok_or_else(|| fst.context().limits.exceeded(Limit::Arcs))
    }
}

deferred_fst!(ShortestPaths, PathSemiring);

/// Widens the search until no path beyond it can be wanted. `None` if the work passes `patience`.
fn search<F: Fst<Weight: PathSemiring>>(
    fst: &F,
    guide: Option<&[F::Weight]>,
    wanted: &Quota<F::Weight>,
    patience: usize,
) -> Result<Option<Found<F>>> {
    let mut frontier = Frontier::new(fst, guide, wanted.count > 1)?;
    let (limits, mut work) = (fst.context().limits, 0);
    while frontier.advance(work, patience)? {
        let ranking = Ranking::new(&frontier.tree, wanted, &limits)?;
        let is_full = ranking.len() == wanted.count;
        let is_complete = match (&ranking.cutoff, frontier.horizon()) {
            _ if wanted.count == 0 => true,
            (Some(cutoff), Some(horizon)) if is_full => cutoff.compare(horizon).is_le(),
            (Some(cutoff), Some(horizon)) => is_past(horizon, cutoff),
            (None, Some(_)) => false,
            (_, None) => true,
        };
        if is_complete {
            return Ok(Some((frontier.tree, ranking)));
        }
        // Doubling the work keeps all rankings together within a small multiple of the last.
        work = 2 * frontier.work + ranking.size();
    }
    Ok(None)
}
