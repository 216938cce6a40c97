//! Moves all final weights onto arcs into one new state.

use crate::fst::{Parts, Property, forward, stored};
use crate::semiring::indicator;
use crate::{Arc, ArcOf, Flow, Fst, Label, Result, Semiring, StoredFst, StoredOf};

/// A machine with one final state, which is `None`. See [`super_final`](super::MapOps::super_final).
#[derive(Clone, Debug)]
#[must_use]
pub struct SuperFinal<F> {
    pub(super) inner: F,
}

impl<F: Fst> Fst for SuperFinal<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = Option<F::State>;

    forward!(|this| this.inner => context);

    fn start(&self) -> Result<Option<Self::State>> {
        Ok(self.inner.start()?.map(Some))
    }

    fn final_weight(&self, state: &Self::State) -> Result<F::Weight> {
        Ok(indicator(state.is_none()))
    }

    fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let Some(state) = state else { return Ok(()) };
        self.inner.arcs(state, |arc| visit(arc.map_target(Some)))?;
        let ending = self.inner.final_weight(state)?;
        if ending.is_zero() { Ok(()) } else { visit(Arc::new(None, None, ending, None)) }
    }

    fn proves(&self, property: Property) -> bool {
        property.is_about_weights() && self.inner.proves(property)
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        stored(&self.inner).map(|fst| add_final_state(&fst))
    }
}

/// The new state is the last. A machine without a start stays as it is.
pub(super) fn add_final_state<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> StoredFst<I, O, W> {
    if fst.start_state().is_none() {
        return fst.clone();
    }
    let mut parts = Parts::new(fst.start_state());
    parts.arcs.reserve(fst.arc_count());
    for state in fst.states() {
        parts.arcs.extend_from_slice(fst.arcs_of(state));
        if !fst.final_of(state).is_zero() {
            parts.arcs.push(Arc::new(None, None, fst.final_of(state).clone(), fst.states().end));
        }
        parts.end_state(W::zero());
    }
    parts.end_state(W::one());
    parts.into_fst(fst.context())
}
