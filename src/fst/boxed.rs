//! A machine whose type is hidden.

use super::{
    Context, Fanout, Flow, Fst, Numbered, Property, StateId, Tape, Visitor, VisitorOf, Wanted,
    visits_wanted_arcs,
};
use crate::debug::debug_by_name;
use crate::{Label, Result, Semiring};

/// Any machine with these labels and weights. See [`Fst::boxed`].
#[must_use]
pub struct BoxedFst<'a, I, O, W>(Box<dyn Erased<I, O, W> + 'a>);

debug_by_name!(BoxedFst<'a, I, O, W>);

/// [`Fst`] without generic methods, so that it can be a trait object.
trait Erased<I, O, W> {
    fn first_state(&self) -> Result<Option<StateId>>;
    fn ending(&self, state: StateId) -> Result<W>;
    fn visit(
        &self,
        state: StateId,
        wanted: Wanted<I, O>,
        visit: Visitor<'_, I, O, W, StateId>,
    ) -> Flow;
    fn lookup_cost(&self, state: StateId, tape: Tape) -> Fanout;
    fn has(&self, property: Property) -> bool;
    fn surroundings(&self) -> Context;
}

impl<F: Fst> Erased<F::In, F::Out, F::Weight> for Numbered<F> {
    fn first_state(&self) -> Result<Option<StateId>> {
        self.start()
    }

    fn ending(&self, state: StateId) -> Result<F::Weight> {
        self.final_weight(&state)
    }

    fn visit(
        &self,
        state: StateId,
        wanted: Wanted<F::In, F::Out>,
        visit: VisitorOf<'_, Self>,
    ) -> Flow {
        wanted.visit(self, &state, visit)
    }

    fn lookup_cost(&self, state: StateId, tape: Tape) -> Fanout {
        self.fanout(&state, tape)
    }

    fn has(&self, property: Property) -> bool {
        self.proves(property)
    }

    fn surroundings(&self) -> Context {
        self.context()
    }
}

impl<'a, I: Label, O: Label, W: Semiring> BoxedFst<'a, I, O, W> {
    pub(super) fn new(fst: impl Fst<In = I, Out = O, Weight = W> + 'a) -> Self {
        Self(Box::new(Numbered::new(fst)))
    }

    fn visit(&self, &state: &StateId, wanted: Wanted<I, O>, visit: VisitorOf<'_, Self>) -> Flow {
        self.0.visit(state, wanted, visit)
    }
}

impl<I: Label, O: Label, W: Semiring> Fst for BoxedFst<'_, I, O, W> {
    type In = I;
    type Out = O;
    type Weight = W;
    type State = StateId;

    visits_wanted_arcs!();

    fn start(&self) -> Result<Option<StateId>> {
        self.0.first_state()
    }

    fn final_weight(&self, &state: &StateId) -> Result<W> {
        self.0.ending(state)
    }

    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        self.0.lookup_cost(state, tape)
    }

    fn state_index(&self, &state: &StateId) -> Option<usize> {
        Some(state as usize)
    }

    fn proves(&self, property: Property) -> bool {
        self.0.has(property)
    }

    fn context(&self) -> Context {
        self.0.surroundings()
    }
}
