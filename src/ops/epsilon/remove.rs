//! ε-removal, one state at a time.
//!
//! A state without ε arcs is passed through. Any other takes over the arcs and final weights of its
//! [closure](Closure), each times the sum of the ε paths to its member. Unions and concatenations
//! leave long chains of states that do nothing but pass on by one ε arc. Where each link leads is
//! remembered, or a chain that is entered at every link would take quadratic time.

use std::cell::RefCell;

use super::closure::Closure;
use crate::debug::debug_by_name;
use crate::fst::table::StateTable;
use crate::fst::{
    ArcFilter, Fanout, FilterOf, NO_STATE, Property, Tape, VisitorOf, checked_times, finish,
    forward, hints, sole_arc, store_states, stored, visits_by_filter,
};
use crate::ops::map::merge_parallel_arcs;
use crate::semiring::{ending_sum, is_idempotent};
use crate::{
    Arc, ArcOf, Flow, Fst, Label, Limit, Limits, Result, Semiring, StateId, StoredFst, StoredOf,
};

/// A machine without ε arcs. See [`rm_epsilon`](super::EpsilonOps::rm_epsilon).
#[must_use]
pub struct RmEpsilon<F: Fst> {
    inner: F,
    limits: Limits,
    memory: RefCell<Box<Memory<F>>>,
}

debug_by_name!(RmEpsilon<F: Fst>);

struct Memory<F: Fst> {
    chains: Chains<F>,
    closure: Closure<F::Weight>,
    /// The last state that was closed, since its arcs and its final weight are asked for in a row,
    /// and whether it has ε arcs. If not, `closure` is another state's.
    last: Option<(F::State, bool)>,
    /// The other arcs of the closure's members, and where each member's arcs end.
    arcs: Vec<ArcOf<F>>,
    ends: Vec<usize>,
}

/// Numbers the states of closures, and skips their ε chains.
struct Chains<F: Fst> {
    table: StateTable<F::State>,
    /// For each state, the end of its chain and the weight up to there, or [`NO_STATE`] if unknown.
    ends: Vec<(StateId, F::Weight)>,
    links: Vec<(StateId, F::Weight)>,
}

impl<F: Fst> Chains<F> {
    /// The target and the weight of an ε arc, with the chain after it.
    fn follow(&mut self, fst: &F, arc: ArcOf<F>, limits: &Limits) -> Result<(StateId, F::Weight)> {
        self.walk(fst, arc, limits).inspect_err(|_| self.ends.clear())
    }

    #[inline]
    fn walk(&mut self, fst: &F, arc: ArcOf<F>, limits: &Limits) -> Result<(StateId, F::Weight)> {
        let mut state = self.table.number(fst, arc.target);
        self.links.clear();
        let (end, mut weight) = loop {
            self.ends.resize(self.table.len(), (NO_STATE, F::Weight::one()));
            if self.ends[state as usize].0 != NO_STATE {
                break self.ends[state as usize].clone();
            }
            // A state is its own end unless it is a link. A chain that runs into itself ends here too.
            self.ends[state as usize].0 = state;
            let is_link = |arc: &ArcOf<F>| arc.is_epsilon() && !arc.weight.is_zero();
            if let Some(link) = sole_arc(fst, self.table.state(state), is_link)? {
                self.links.push((state, link.weight));
                state = self.table.number(fst, link.target);
                limits.check(Limit::States, self.links.len())?;
                limits.tick(self.links.len())?;
            }
        };
        for (link, step) in self.links.drain(..).rev() {
            weight = checked_times(&step, &weight)?;
            self.ends[link as usize] = (end, weight.clone());
        }
        Ok((end, checked_times(&arc.weight, &weight)?))
    }
}

impl<F: Fst> RmEpsilon<F> {
    pub(super) fn new(inner: F) -> Self {
        let chains = Chains { table: StateTable::default(), ends: Vec::new(), links: Vec::new() };
        let (closure, last, arcs, ends) = Default::default();
        let memory = RefCell::new(Box::new(Memory { chains, closure, last, arcs, ends }));
        Self { limits: inner.context().limits, inner, memory }
    }

    /// Whether the operand has a short stored list for `state`, with no ε arc. Most states have.
    #[inline(always)]
    fn plainly_lacks_epsilon(&self, state: &F::State) -> bool {
        let Some((fst, index)) = self.inner.stored_arcs().zip(self.inner.state_index(state)) else {
            return false;
        };
        index < fst.state_count() && {
            let arcs = fst.arcs_of(index as StateId);
            arcs.len() <= 16 && !arcs.iter().any(Arc::is_epsilon)
        }
    }

    /// Appends the ε arcs of `state` to `epsilons`, and with `All` its other arcs to `arcs`.
    #[inline]
    fn list(
        &self,
        (state, filter): (&F::State, FilterOf<F>),
        epsilons: &mut smallvec::SmallVec<[ArcOf<F>; 4]>,
        arcs: &mut Vec<ArcOf<F>>,
    ) -> Result<()> {
        let keeps_arcs = filter == ArcFilter::All;
        let filter = if keeps_arcs { filter } else { ArcFilter::Reading(None) };
        let most_arcs = self.limits.get(Limit::Arcs);
        finish(filter.visit(
            &self.inner,
            state,
            #[inline(always)]
            |arc| {
                match arc.is_epsilon() {
                    true if !arc.weight.is_zero() => epsilons.push(arc),
                    false if keeps_arcs => arcs.push(arc),
                    _ => {}
                }
                if arcs.len() + epsilons.len() > most_arcs {
                    Err(self.limits.exceeded(Limit::Arcs))?
                } else {
                    Ok(())
                }
            },
        ))
    }

    /// Makes `state` the last one, and tells whether it has ε arcs. With the filter `All` it lists
    /// the members' arcs on the way, since a lazy operand would work them out for ε alone anyway.
    #[inline]
    fn close(&self, memory: &mut Memory<F>, state: &F::State, filter: FilterOf<F>) -> Result<bool> {
        let Memory { chains, closure, last, arcs, ends } = memory;
        arcs.clear();
        if let Some((known, has_epsilon)) = last
            && filter != ArcFilter::All
            && known == state
        {
            return Ok(*has_epsilon);
        }
        let mut epsilons = smallvec::SmallVec::new();
        *last = None;
        self.list((state, filter), &mut epsilons, arcs)?;
        let has_epsilon = !epsilons.is_empty();
        if has_epsilon {
            let origin = chains.table.number(&self.inner, state.clone());
            ends.clear();
            closure.fill(origin, &self.limits, &mut |member, list| {
                if member != origin {
                    self.list((chains.table.state(member), filter), &mut epsilons, arcs)?;
                }
                ends.push(arcs.len());
                for arc in epsilons.drain(..) {
                    list.push(chains.follow(&self.inner, arc, &self.limits)?);
                }
                Ok(())
            })?;
        }
        *last = Some((state.clone(), has_epsilon));
        Ok(has_epsilon)
    }

    fn visit(&self, state: &F::State, filter: FilterOf<F>, visit: VisitorOf<'_, F>) -> Flow {
        let mut arcs = self.gather(state, filter)?;
        let flow = arcs.drain(..).try_for_each(visit);
        self.memory.borrow_mut().arcs = arcs;
        flow
    }

    #[inline]
    fn gather(&self, state: &F::State, filter: FilterOf<F>) -> Result<Vec<ArcOf<F>>> {
        let memory = &mut **self.memory.borrow_mut();
        let has_epsilon = self.close(memory, state, filter)?;
        let Memory { chains, closure, arcs, ends, .. } = memory;
        let look_up = |state: &F::State, arcs: &mut Vec<ArcOf<F>>| {
            let keep: VisitorOf<'_, F> = &mut |arc| {
                arcs.extend((!arc.is_epsilon()).then_some(arc));
                Ok(())
            };
            finish(filter.visit(&self.inner, state, keep))
        };
        if !has_epsilon {
            let found = if filter == ArcFilter::All { Ok(()) } else { look_up(state, arcs) };
            return found.map(|()| std::mem::take(arcs));
        }
        let (mut first, mut members_with_arcs) = (0, 0);
        for (rank, (member, before)) in closure.members().enumerate() {
            let end = match filter {
                ArcFilter::All => ends[rank],
                _ => look_up(chains.table.state(member), arcs).map(|()| arcs.len())?,
            };
            self.limits.check(Limit::Arcs, end)?;
            members_with_arcs += usize::from(end > first);
            for arc in &mut arcs[std::mem::replace(&mut first, end)..end] {
                arc.weight = checked_times(before, &arc.weight)?;
            }
        }
        if members_with_arcs > 1 {
            merge_parallel_arcs(arcs, true);
        }
        Ok(std::mem::take(arcs))
    }
}

impl<F: Fst> Fst for RmEpsilon<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = F::State;

    visits_by_filter!(arcs_reading, Reading(label: In));
    visits_by_filter!(arcs_writing, Writing(label: Out));
    forward!(|this| this.inner => start);
    hints!(|this| this.inner => context: same, fanout: own, numbering: same, proves: own,
        storage: own, guide: same, search: |inner| RmEpsilon::new(inner));

    #[inline]
    fn arcs(&self, state: &F::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        if self.plainly_lacks_epsilon(state) {
            self.inner.arcs(state, visit)
        } else {
            self.visit(state, ArcFilter::All, &mut visit)
        }
    }

    #[inline]
    fn final_weight(&self, state: &F::State) -> Result<F::Weight> {
        let memory = &mut **self.memory.borrow_mut();
        if self.plainly_lacks_epsilon(state)
            || !self.close(memory, state, ArcFilter::Reading(None))?
        {
            return self.inner.final_weight(state);
        }
        memory.closure.members().try_fold(F::Weight::zero(), |sum, (member, before)| {
            let ending = self.inner.final_weight(memory.chains.table.state(member))?;
            if ending.is_zero() {
                Ok(sum)
            } else {
                ending_sum(&sum, &checked_times(before, &ending)?)
            }
        })
    }

    fn fanout(&self, state: &F::State, tape: Tape) -> Fanout {
        let memory = &mut **self.memory.borrow_mut();
        match self.close(memory, state, ArcFilter::Reading(None)) {
            Ok(true) => {}
            Ok(false) => return self.inner.fanout(state, tape),
            Err(_) => return Fanout::Scanned,
        }
        let of_member = |(member, _)| self.inner.fanout(memory.chains.table.state(member), tape);
        memory.closure.members().map(of_member).fold(Fanout::Indexed(0), Fanout::with)
    }

    fn proves(&self, property: Property) -> bool {
        // Where ⊕ is not idempotent, two paths that weigh one add up to more.
        let is_kept = property.is_about_epsilon() || is_idempotent::<F::Weight>();
        property == Property::NoEpsilon || is_kept && self.inner.proves(property)
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        without_epsilons(&*stored(&self.inner)?)
    }
}

/// The states that are left keep their order. Only a cycle on an accepting path is a fault.
#[inline(never)]
pub(super) fn without_epsilons<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    let store = |fst: &StoredFst<I, O, W>| {
        let (numbers, closed) = (numbers_of_kept_states(fst), std::cell::Cell::new(0));
        let kept = fst.states().filter(|&state| numbers[state as usize] != NO_STATE);
        let (kept, room) = (kept.inspect(|&state| closed.set(state)), fst.arc_count() * 5 / 4);
        let result = store_states(&RmEpsilon::new(fst), kept, |to| numbers[to as usize], room);
        result.map_err(|error| match error.has_no_sum() {
            true => error.with_hint(format_args!("ε arcs lead to it from state {}", closed.get())),
            false => error,
        })
    };
    match store(fst) {
        Err(error) if error.has_no_sum() => {
            // The states keep their numbers, for the message.
            let (is_live, (mut parts, context)) = (fst.coaccessible(), fst.clone().into_parts());
            parts.retain_arcs_from(0, |arc| is_live[arc.target as usize]);
            store(&parts.into_fst(context))
        }
        result => result,
    }
}

/// The new number of the start, and of each state that it reaches by a last arc that is not ε.
fn numbers_of_kept_states<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> Vec<StateId> {
    let mut numbers = vec![NO_STATE; fst.state_count()];
    let cells = std::cell::Cell::from_mut(&mut numbers[..]).as_slice_of_cells();
    let keep = |state: StateId| cells[state as usize].set(0);
    fst.start_state().into_iter().for_each(keep);
    crate::fst::graph::reachable(fst.state_count(), fst.start_state(), |state| {
        let is_way = |arc: &&Arc<I, O, W>| match arc.is_epsilon() {
            true => !arc.weight.is_zero(),
            false => (keep(arc.target), true).1,
        };
        fst.arcs_of(state).iter().filter(is_way).map(|arc| arc.target)
    });
    let kept = numbers.iter_mut().filter(|number| **number != NO_STATE);
    kept.zip(0..).for_each(|(number, next)| *number = next);
    numbers
}
