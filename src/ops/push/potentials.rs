//! Where a lazy push gets its potentials.

use std::cell::RefCell;

use super::Toward;
use crate::fst::table::StateTable;
use crate::fst::{Parts, finish};
use crate::{Fst, Limit, Result, Semiring, StateId};

/// A weight for each state of `F`.
pub(super) trait Potentials<F: Fst> {
    fn of(&self, fst: &F, state: &F::State, toward: Toward) -> Result<F::Weight>;
}

/// The caller's own.
pub(super) struct Given<P>(pub P);

impl<F: Fst, P: Fn(&F::State) -> F::Weight> Potentials<F> for Given<P> {
    #[inline]
    fn of(&self, _: &F, state: &F::State, _: Toward) -> Result<F::Weight> {
        Ok(self.0(state))
    }
}

/// Shortest distances, worked out when they are first needed.
pub(super) struct Computed<F: Fst>(RefCell<Known<F>>);

/// The states whose potentials are known. All that they reach are among them.
struct Known<F: Fst> {
    table: StateTable<F::State>,
    potentials: Vec<F::Weight>,
}

impl<F: Fst> Computed<F> {
    pub fn new() -> Self {
        Self(RefCell::new(Known::new()))
    }
}

impl<F: Fst> Potentials<F> for Computed<F> {
    fn of(&self, fst: &F, state: &F::State, toward: Toward) -> Result<F::Weight> {
        let known = &mut *self.0.borrow_mut();
        known.potential(fst, state, toward).inspect_err(|_| *known = Known::new())
    }
}

impl<F: Fst> Known<F> {
    fn new() -> Self {
        Self { table: StateTable::default(), potentials: Vec::new() }
    }

    fn potential(&mut self, fst: &F, state: &F::State, toward: Toward) -> Result<F::Weight> {
        // A distance from the start depends on every way in, so all of those are found at once.
        if toward == Toward::Finals
            && self.potentials.is_empty()
            && let Some(start) = fst.start()?
        {
            self.table.number(fst, start);
            self.solve_new_states(fst, toward)?;
        }
        let number = self.table.number(fst, state.clone()) as usize;
        if toward == Toward::Start && number >= self.potentials.len() {
            self.solve_new_states(fst, toward)?;
        }
        Ok(self.potentials.get(number).cloned().unwrap_or_else(F::Weight::zero))
    }

    /// Solves the components that the newest state reaches, apart from those that are known.
    fn solve_new_states(&mut self, fst: &F, toward: Toward) -> Result<()> {
        let Self { table, potentials } = self;
        let (context, first) = (fst.context(), potentials.len());
        let mut region = Parts::new(Some(0));
        while first + region.state_count() < table.len() {
            context.limits.check(Limit::States, table.len())?;
            context.limits.tick(region.state_count())?;
            let state = table.state((first + region.state_count()) as StateId).clone();
            let mut ending = fst.final_weight(&state)?;
            finish(fst.arcs(&state, |arc| {
                let arc = arc.map_target(|target| table.number(fst, target));
                match potentials.get(arc.target as usize) {
                    Some(rest) => ending = ending.plus(&arc.weight.times(rest)),
                    None => region.arcs.push(arc.map_target(|target| target - first as StateId)),
                }
                Ok(context.limits.check(Limit::Arcs, region.arcs.len())?)
            }))?;
            region.end_state(ending);
        }
        potentials.extend(region.into_fst(context).useful_distances(toward.distance())?);
        Ok(())
    }
}
