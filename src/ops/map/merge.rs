//! Makes one arc of parallel ones.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::fst::{Property, forward, hints, sort_by_key, store_states, stored};
use crate::semiring::is_idempotent;
use crate::{Arc, ArcOf, Flow, Fst, Label, Result, Semiring, StoredOf};

/// A machine without parallel arcs. See [`sum_arcs`](super::MapOps::sum_arcs).
#[derive(Clone, Debug)]
#[must_use]
pub struct MergeArcs<F> {
    pub(super) inner: F,
    pub(super) sums: bool,
}

/// Sorts `arcs` by their labels. Each joins the first that has its labels and target, if it `sums`
/// with it or is a copy of it.
#[inline(never)]
pub(crate) fn merge_parallel_arcs<I: Label, O: Label, W: Semiring, S: Clone + Eq + Hash>(
    arcs: &mut Vec<Arc<I, O, W, S>>,
    sums: bool,
) {
    let labels = |arc: &Arc<I, O, W, S>| (arc.input, arc.output);
    sort_by_key(arcs, labels);
    if arcs.windows(2).all(|pair| labels(&pair[0]) != labels(&pair[1])) {
        return;
    }
    let (mut merged, mut places) = (Vec::with_capacity(arcs.len()), HashMap::new());
    for alike in arcs.chunk_by(|a, b| labels(a) == labels(b)) {
        for arc in alike {
            let key = (labels(arc), &arc.target, (!sums).then_some(&arc.weight));
            let end = merged.len();
            match merged.get_mut(if alike.len() > 1 {
                *places.entry(key).or_insert(end)
            } else {
                end
            }) {
                Some(_) if !sums => {}
                Some(Arc { weight, .. }) if arc.weight.distributes_over(weight) => {
                    *weight = W::plus(weight, &arc.weight);
                }
                _ => merged.push(arc.clone()),
            }
        }
    }
    drop(places);
    *arcs = merged;
}

impl<F: Fst> Fst for MergeArcs<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = F::State;

    forward!(|this| this.inner => start, final_weight);
    hints!(|this| this.inner => context: same, fanout: none, numbering: same, proves: own,
        storage: own, guide: same, search: |inner| MergeArcs { inner, sums: this.sums });

    fn arcs(&self, state: &F::State, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let mut arcs = self.inner.arc_list(state)?;
        merge_parallel_arcs(&mut arcs, self.sums);
        arcs.into_iter().try_for_each(visit)
    }

    fn proves(&self, property: Property) -> bool {
        let is_kept = property.is_about_epsilon() || !self.sums || is_idempotent::<F::Weight>();
        is_kept && self.inner.proves(property)
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        let fst = stored(&self.inner)?;
        let merged = MergeArcs { inner: &*fst, sums: self.sums };
        store_states(&merged, fst.states(), |state| state, fst.arc_count())
    }
}
