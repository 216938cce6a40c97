//! Makes one arc of parallel ones.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::fst::{Parts, forward, stored};
use crate::{Arc, ArcOf, Flow, Fst, Label, Result, Semiring, StoredOf};

/// A machine without parallel arcs. See [`sum_arcs`](super::MapOps::sum_arcs).
#[derive(Clone, Debug)]
#[must_use]
pub struct MergeArcs<F> {
    pub(super) inner: F,
    pub(super) sums: bool,
}

/// Sorts `arcs`, and moves them to `merged`.
fn merge<I: Label, O: Label, W: Semiring, S: Clone + Eq + Hash>(
    arcs: &mut Vec<Arc<I, O, W, S>>,
    sums: bool,
    merged: &mut Vec<Arc<I, O, W, S>>,
) {
    arcs.sort_by_key(|arc| (arc.input, arc.output));
    for alike in arcs.chunk_by(|a, b| (a.input, a.output) == (b.input, b.output)) {
        if let [only] = alike {
            merged.push(only.clone());
            continue;
        }
        let mut places = HashMap::new();
        for arc in alike {
            let key = (&arc.target, (!sums).then_some(&arc.weight));
            let place = *places.entry(key).or_insert(merged.len());
            match merged.get_mut(place) {
                None => merged.push(arc.clone()),
                Some(_) if !sums => {}
                Some(first) if first.weight.distributes_over(&arc.weight) => {
                    first.weight = first.weight.plus(&arc.weight)
                }
                Some(_) => merged.push(arc.clone()),
            }
        }
    }
    arcs.clear();
}

impl<F: Fst> Fst for MergeArcs<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = F::State;

    forward!(|this| this.inner => start, final_weight, state_index, context);

    fn arcs(&self, state: &F::State, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let mut merged = Vec::new();
        merge(&mut self.inner.arc_list(state)?, self.sums, &mut merged);
        merged.into_iter().try_for_each(visit)
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        let fst = stored(&self.inner)?;
        let mut parts = Parts::with_capacity(fst.start_state(), fst.state_count(), fst.arc_count());
        let mut arcs = Vec::new();
        for state in fst.states() {
            arcs.extend_from_slice(fst.arcs_of(state));
            merge(&mut arcs, self.sums, &mut parts.arcs);
            parts.end_state(fst.final_of(state).clone());
        }
        Ok(parts.into_fst(fst.context()))
    }
}
