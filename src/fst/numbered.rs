//! Gives any machine numbers for states.

use std::cell::RefCell;

use super::stored::no_such_state;
use super::table::StateTable;
use super::{ArcOf, Fanout, Flow, Fst, StateId, Tape, forward, forward_visits};
use crate::{Limit, Limits, Result};

/// Numbers states as they are met, and remembers nothing else.
pub(crate) struct Numbered<F: Fst> {
    inner: F,
    table: RefCell<StateTable<F::State>>,
    limits: Limits,
}

impl<F: Fst> Numbered<F> {
    pub fn new(inner: F) -> Self {
        Self { limits: inner.context().limits, inner, table: RefCell::default() }
    }

    pub fn inner(&self) -> &F {
        &self.inner
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn state_count(&self) -> usize {
        self.table.borrow().len()
    }

    /// The inner machine's state with this number.
    #[inline]
    pub fn state(&self, number: StateId) -> Result<F::State> {
        let table = self.table.borrow();
        let is_known = (number as usize) < table.len();
        is_known.then(|| table.state(number).clone()).ok_or_else(|| no_such_state(number))
    }

    #[inline]
    fn number(&self, state: F::State) -> Result<StateId> {
        let number = self.table.borrow_mut().number(&self.inner, state);
        self.limits.check(Limit::States, number as usize + 1).map(|()| number)
    }

    #[inline]
    fn numbering(
        &self,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> impl FnMut(ArcOf<F>) -> Flow {
        move |super::Arc { input, output, weight, target }| {
            visit(super::Arc { input, output, weight, target: self.number(target)? })
        }
    }
}

impl<F: Fst> Fst for Numbered<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = StateId;

    forward!(|this| this.inner => proves, context);
    forward_visits!(|this, state, visit| this.inner, &this.state(*state)?, this.numbering(visit));

    fn start(&self) -> Result<Option<StateId>> {
        self.inner.start()?.map(|start| self.number(start)).transpose()
    }

    fn final_weight(&self, &state: &StateId) -> Result<F::Weight> {
        self.inner.final_weight(&self.state(state)?)
    }

    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        self.state(state).map_or(Fanout::Scanned, |state| self.inner.fanout(&state, tape))
    }

    #[inline]
    fn state_index(&self, &state: &StateId) -> Option<usize> {
        Some(state as usize)
    }
}
