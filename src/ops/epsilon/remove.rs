//! ε-removal, one state at a time.

use std::cell::RefCell;

use super::closure::{Closure, sum_parallel_arcs};
use crate::debug::debug_by_name;
use crate::fst::table::StateTable;
use crate::fst::{
    Fanout, Property, Tape, VisitorOf, Wanted, finish, forward, stored, visits_wanted_arcs,
};
use crate::semiring::{ending_sum, is_idempotent};
use crate::{Arc, ArcOf, Flow, Fst, Limit, Limits, Result, Semiring, StateId, StoredOf};

/// A machine without ε arcs. See [`rm_epsilon`](super::EpsilonOps::rm_epsilon).
#[must_use]
pub struct RmEpsilon<F: Fst> {
    inner: F,
    limits: Limits,
    memory: RefCell<Memory<F>>,
}

debug_by_name!(RmEpsilon<F: Fst>);

/// The last closure, since a state's arcs and its final weight are asked for in a row.
struct Memory<F: Fst> {
    table: StateTable<F::State>,
    closure: Closure<F::Weight>,
    origin: Option<StateId>,
}

impl<F: Fst> RmEpsilon<F> {
    pub(super) fn new(inner: F) -> Self {
        let (table, closure) = Default::default();
        let memory = RefCell::new(Memory { table, closure, origin: None });
        Self { limits: inner.context().limits, inner, memory }
    }

    fn close(&self, memory: &mut Memory<F>, state: &F::State) -> Result<()> {
        let Memory { table, closure, origin } = memory;
        let number = table.number(&self.inner, state.clone());
        if origin.take() != Some(number) {
            closure.fill(number, &self.limits, |member, arcs| {
                let member = table.state(member).clone();
                finish(self.inner.arcs_reading(&member, None, |arc| {
                    if arc.output.is_none() && !arc.weight.is_zero() {
                        arcs.push((table.number(&self.inner, arc.target), arc.weight));
                    }
                    Ok(())
                }))
            })?;
        }
        *origin = Some(number);
        Ok(())
    }

    fn visit(
        &self,
        state: &F::State,
        wanted: Wanted<F::In, F::Out>,
        visit: VisitorOf<'_, F>,
    ) -> Flow {
        self.gather(state, wanted)?.into_iter().try_for_each(visit)
    }

    fn gather(&self, state: &F::State, wanted: Wanted<F::In, F::Out>) -> Result<Vec<ArcOf<F>>> {
        let memory = &mut *self.memory.borrow_mut();
        self.close(memory, state)?;
        let Memory { table, closure, .. } = memory;
        let (mut arcs, mut givers) = (Vec::new(), 0);
        for (member, before) in closure.members() {
            let (member, known) = (table.state(member).clone(), arcs.len());
            let take: VisitorOf<'_, F> = &mut |arc| {
                if !arc.is_epsilon() {
                    let arc = arc.map_target(|target| table.number(&self.inner, target));
                    arcs.push(Arc { weight: before.times(&arc.weight), ..arc });
                }
                Ok(self.limits.check(Limit::Arcs, arcs.len())?)
            };
            finish(wanted.visit(&self.inner, &member, take))?;
            givers += usize::from(arcs.len() > known);
        }
        if givers > 1 {
            sum_parallel_arcs(&mut arcs, 0);
        }
        Ok(arcs.into_iter().map(|arc| arc.map_target(|to| table.state(to).clone())).collect())
    }
}

impl<F: Fst> Fst for RmEpsilon<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = F::State;

    visits_wanted_arcs!();
    forward!(|this| this.inner => start, state_index, context);

    fn final_weight(&self, state: &F::State) -> Result<F::Weight> {
        let memory = &mut *self.memory.borrow_mut();
        self.close(memory, state)?;
        memory.closure.members().try_fold(F::Weight::zero(), |sum, (member, before)| {
            ending_sum(&sum, &before.times(&self.inner.final_weight(memory.table.state(member))?))
        })
    }

    fn fanout(&self, state: &F::State, tape: Tape) -> Fanout {
        let memory = &mut *self.memory.borrow_mut();
        if self.close(memory, state).is_err() {
            return Fanout::Scanned;
        }
        let of_member = |(member, _)| self.inner.fanout(memory.table.state(member), tape);
        memory.closure.members().map(of_member).fold(Fanout::Indexed(0), |a, b| match (a, b) {
            (Fanout::Indexed(a), Fanout::Indexed(b)) => Fanout::Indexed(a.saturating_add(b)),
            (Fanout::Matched, _) | (_, Fanout::Matched) => Fanout::Matched,
            _ => Fanout::Scanned,
        })
    }

    fn proves(&self, property: Property) -> bool {
        // Where ⊕ is not idempotent, two paths that weigh one add up to more.
        match property {
            Property::NoEpsilon => true,
            Property::NoInputEpsilon | Property::NoOutputEpsilon => self.inner.proves(property),
            _ => is_idempotent::<F::Weight>() && self.inner.proves(property),
        }
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        stored(&self.inner)?.without_epsilons()
    }
}
