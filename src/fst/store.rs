//! Turns a lazy machine into a stored one. Every adapter's `collect` that works out arcs runs its
//! own `arcs` and `final_weight` in one of these two loops.

use std::borrow::Cow;

use super::table::StateTable;
use super::{Context, Fst, NO_STATE, Parts, StateId, Stop, StoredOf, finish, stopped_early};
use crate::{Limit, Result};

/// How many states are expanded before their targets are numbered.
const BATCH: usize = 128;

/// The machine itself if it is stored, and otherwise all that its start reaches.
pub(crate) fn stored<F: Fst>(fst: &F) -> Result<Cow<'_, StoredOf<F>>> {
    match fst.as_stored() {
        Some(stored) => Ok(Cow::Borrowed(stored)),
        None => fst.to_stored().map(Cow::Owned),
    }
}

/// Stores what the start reaches, numbered breadth first.
pub(crate) fn explore<F: Fst + ?Sized>(fst: &F) -> Result<StoredOf<F>> {
    explore_pruned(fst, fst.context(), usize::MAX, &mut |_| Ok(true))
}

/// Once there are `prune_from` states, leaves out each new one for which `may_be_useful` says no.
///
/// Each pass over a batch is a short loop whose reads do not wait for one another, so that their
/// cache misses overlap.
#[inline(never)]
pub(crate) fn explore_pruned<F: Fst + ?Sized>(
    fst: &F,
    context: Context,
    prune_from: usize,
    may_be_useful: &mut dyn FnMut(&F::State) -> Result<bool>,
) -> Result<StoredOf<F>> {
    let (limits, most_arcs) = (&context.limits, context.limits.get(Limit::Arcs));
    let (mut table, mut targets) = (StateTable::default(), Vec::new());
    let mut parts = Parts::new(fst.start()?.map(|start| table.number(fst, start)));
    while parts.state_count() < table.len() {
        limits.check(Limit::States, table.len())?;
        let (first_state, first_arc) = (parts.state_count(), parts.arcs.len());
        let batch = &table.states()[first_state..table.len().min(first_state + BATCH)];
        table.prefetch_states(fst, batch);
        for state in batch {
            limits.tick(parts.state_count())?;
            let is_too_many = stopped_early(fst.arcs(
                state,
                #[inline(always)]
                |arc| {
                    parts.arcs.push(arc.map_target(|target| targets.push(target)).with_target(0));
                    if parts.arcs.len() > most_arcs { Err(Stop::Early) } else { Ok(()) }
                },
            ))?;
            if is_too_many {
                return Err(limits.exceeded(Limit::Arcs));
            }
            parts.end_state(fst.final_weight(state)?);
        }
        table.prefetch(fst, &targets);
        let prunes = table.len() >= prune_from;
        for (arc, target) in parts.arcs[first_arc..].iter_mut().zip(targets.drain(..)) {
            let is_dropped = prunes && !table.has_pair(fst, &target) && !may_be_useful(&target)?;
            arc.target = if is_dropped { NO_STATE } else { table.number(fst, target) };
        }
        if prunes {
            parts.retain_arcs_from(first_state, |arc| arc.target != NO_STATE);
        }
    }
    Ok(parts.into_fst(context))
}

/// Stores the given states in their order. `number` gives a state's place among them.
pub(crate) fn store_states<F: Fst>(
    fst: &F,
    states: impl Iterator<Item = F::State>,
    number: impl Fn(F::State) -> StateId,
    expected_arcs: usize,
) -> Result<StoredOf<F>> {
    let (start, context) = (fst.start()?.map(&number), fst.context());
    let mut parts = Parts::with_capacity(start, states.size_hint().0, expected_arcs);
    let (limits, most_arcs) = (&context.limits, context.limits.get(Limit::Arcs));
    for state in states {
        limits.tick(parts.state_count())?;
        finish(fst.arcs(
            &state,
            #[inline(always)]
            |arc| {
                parts.arcs.push(arc.map_target(&number));
                if parts.arcs.len() > most_arcs {
                    Err(limits.exceeded(Limit::Arcs))?
                } else {
                    Ok(())
                }
            },
        ))?;
        parts.end_state(fst.final_weight(&state)?);
    }
    Ok(parts.into_fst(context))
}
