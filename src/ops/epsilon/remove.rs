//! ε-removal, one state at a time.

use std::cell::RefCell;

use super::closure::{Closure, sum_parallel_arcs};
use crate::fst::table::StateTable;
use crate::fst::{Fanout, Property, Tape, finish, forward, stored};
use crate::{Arc, ArcOf, Flow, Fst, Limit, Limits, Result, Semiring, StateId, StoredOf};

/// A machine without ε arcs. See [`rm_epsilon`](super::EpsilonOps::rm_epsilon).
#[must_use]
pub struct RmEpsilon<F: Fst> {
    inner: F,
    limits: Limits,
    memory: RefCell<Memory<F>>,
}

/// The last closure, since a state's arcs and its final weight are asked for in a row.
struct Memory<F: Fst> {
    table: StateTable<F::State>,
    closure: Closure<F::Weight>,
    origin: Option<StateId>,
}

/// Which of a state's arcs are asked for.
enum Query<F: Fst> {
    All,
    Reading(Option<F::In>),
    Writing(Option<F::Out>),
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

    fn gather(&self, state: &F::State, query: Query<F>) -> Result<Vec<ArcOf<F>>> {
        let memory = &mut *self.memory.borrow_mut();
        self.close(memory, state)?;
        let Memory { table, closure, .. } = memory;
        let (mut arcs, mut givers) = (Vec::new(), 0);
        for (member, before) in closure.members() {
            let (member, known) = (table.state(member).clone(), arcs.len());
            let take: &mut dyn FnMut(ArcOf<F>) -> Flow = &mut |arc| {
                if !arc.is_epsilon() {
                    let arc = arc.map_target(|target| table.number(&self.inner, target));
                    arcs.push(Arc { weight: before.times(&arc.weight), ..arc });
                }
                Ok(self.limits.check(Limit::Arcs, arcs.len())?)
            };
            finish(match query {
                Query::All => self.inner.arcs(&member, take),
                Query::Reading(label) => self.inner.arcs_reading(&member, label, take),
                Query::Writing(label) => self.inner.arcs_writing(&member, label, take),
            })?;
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

    forward!(|this| this.inner => start, state_index, context);

    fn final_weight(&self, state: &F::State) -> Result<F::Weight> {
        let memory = &mut *self.memory.borrow_mut();
        self.close(memory, state)?;
        memory.closure.members().try_fold(F::Weight::zero(), |sum, (member, before)| {
            Ok(sum.plus(&before.times(&self.inner.final_weight(memory.table.state(member))?)))
        })
    }

    fn arcs(&self, state: &F::State, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        self.gather(state, Query::All)?.into_iter().try_for_each(visit)
    }

    fn arcs_reading(
        &self,
        state: &F::State,
        label: Option<F::In>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.gather(state, Query::Reading(label))?.into_iter().try_for_each(visit)
    }

    fn arcs_writing(
        &self,
        state: &F::State,
        label: Option<F::Out>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.gather(state, Query::Writing(label))?.into_iter().try_for_each(visit)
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
            _ => crate::semiring::is_idempotent::<F::Weight>() && self.inner.proves(property),
        }
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        stored(&self.inner)?.without_epsilons()
    }
}
