//! Numbers states so that every arc leads forward.

use crate::fst::Parts;
use crate::fst::graph::Components;
use crate::{Arc, ErrorKind, Fst, Label, Result, Semiring, StateId, StoredFst};

/// The place of each state in an order in which all arcs lead forward, and the states in that order.
pub(crate) fn forward_order<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> Result<(Vec<StateId>, Vec<StateId>)> {
    // The last root comes first, and a machine that is in order already keeps its numbers.
    let start = fst.start_state();
    let roots = fst.states().rev().filter(|&state| Some(state) != start).chain(start);
    let Components { of_state: mut places, states } =
        Components::new(fst.state_count(), roots, |state| {
            fst.arcs_of(state).iter().map(|arc| arc.target)
        });
    for state in fst.states() {
        let leads_back =
            |arc: &&Arc<I, O, W>| places[arc.target as usize] == places[state as usize];
        if let Some(arc) = fst.arcs_of(state).iter().find(leads_back) {
            let back = fst.route(arc.target, &|_| true, &|reached| reached == state);
            let arcs = [arc].into_iter().chain(back.into_iter().flatten());
            let cycle = fst.context().input_witness(arcs.flat_map(|arc| arc.input));
            return Err(ErrorKind::Cyclic { cycle }.into());
        }
    }
    let mut order = states.members;
    order.reverse();
    places.iter_mut().for_each(|place| *place = fst.states().end - 1 - *place);
    Ok((places, order))
}

pub(super) fn topsort<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    let (places, order) = forward_order(fst)?;
    let place = |state: StateId| places[state as usize];
    let mut parts =
        Parts::with_capacity(fst.start_state().map(place), order.len(), fst.arc_count());
    for state in order {
        parts.arcs.extend(fst.arcs_of(state).iter().map(|arc| arc.clone().map_target(place)));
        parts.end_state(fst.final_of(state).clone());
    }
    Ok(parts.into_fst(fst.context()))
}
