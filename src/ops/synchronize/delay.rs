//! Measures how far one tape gets ahead of the other.
//!
//! The delay is bounded exactly when each cycle reads as much as it writes. Then a state's lead is
//! fixed relative to its strongly connected component, and the range of leads is handed from one
//! component to the next.

use hashbrown::HashMap;

use crate::fst::graph::Components;
use crate::{Arc, Error, ErrorKind, Fst, Label, Result, Semiring, StateId, StoredFst};

/// How much further ahead the input is after this arc.
fn lead<I, O, W>(arc: &Arc<I, O, W>) -> i64 {
    i64::from(arc.input.is_some()) - i64::from(arc.output.is_some())
}

/// The largest delay on the paths from the start through the states that are `live`.
pub(super) fn max_delay<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
    live: &[bool],
) -> Result<usize> {
    const UNSEEN: i64 = i64::MIN;
    let Some(start) = fst.start_state().filter(|&start| live[start as usize]) else { return Ok(0) };
    if fst.all_arcs().iter().all(|arc| lead(arc) == 0) {
        return Ok(0);
    }
    let is_usable = |arc: &&Arc<I, O, W>| live[arc.target as usize] && !arc.weight.is_zero();
    let arcs = |state| fst.arcs_of(state).iter().filter(is_usable);
    let Components { of_state, states } =
        Components::new(fst.state_count(), [start], |state| arcs(state).map(|arc| arc.target));

    // Where all cycles are balanced, each state has one lead over its component's first state.
    let mut inner_lead = vec![UNSEEN; fst.state_count()];
    // The lowest and the highest lead with which a path enters each state.
    let mut entries = vec![None; fst.state_count()];
    entries[start as usize] = Some((0, 0));
    let span = |a: (i64, i64), b: (i64, i64)| (a.0.min(b.0), a.1.max(b.1));
    let (limits, mut queue, mut largest) = (fst.context().limits, Vec::new(), 0);
    for component in (0..states.len() as u32).rev() {
        limits.tick(states.len() - component as usize)?;
        let is_inside = |arc: &Arc<I, O, W>| of_state[arc.target as usize] == component;
        let root = states.get(component)[0];
        inner_lead[root as usize] = 0;
        queue.clear();
        queue.push(root);
        for next in 0..states.get(component).len() {
            let state = queue[next];
            for arc in arcs(state).filter(|arc| is_inside(arc)) {
                let reached = inner_lead[state as usize] + lead(arc);
                match std::mem::replace(&mut inner_lead[arc.target as usize], reached) {
                    UNSEEN => queue.push(arc.target),
                    known if known == reached => {}
                    _ => {
                        let allowed = |arc: &Arc<I, O, W>| is_usable(&arc) && is_inside(arc);
                        return Err(unbounded(fst, root, state, arc, allowed));
                    }
                }
            }
        }
        let at_root = queue.iter().filter_map(|&state| {
            let (low, high) = entries[state as usize]?;
            Some((low - inner_lead[state as usize], high - inner_lead[state as usize]))
        });
        let (low, high) = at_root.reduce(span).unwrap_or_default();
        for &state in &queue {
            let (low, high) = (low + inner_lead[state as usize], high + inner_lead[state as usize]);
            largest = largest.max(high).max(-low);
            for arc in arcs(state).filter(|arc| !is_inside(arc)) {
                let (entry, new) =
                    (&mut entries[arc.target as usize], (low + lead(arc), high + lead(arc)));
                *entry = Some(entry.map_or(new, |old| span(old, new)));
            }
        }
    }
    Ok(largest as usize)
}

/// Names a cycle, given an arc from `source` that reaches its target with another lead than the
/// breadth-first route from `root` does. One of the two ways round through that target is unbalanced.
#[cold]
fn unbounded<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
    root: StateId,
    source: StateId,
    arc: &Arc<I, O, W>,
    allowed: impl Fn(&Arc<I, O, W>) -> bool,
) -> Error {
    let route = |from, to| fst.route(from, &allowed, &|state| state == to).unwrap_or_default();
    let back = route(arc.target, root);
    let by_arc = [route(root, source), vec![arc], back.clone()].concat();
    let walks = [by_arc, [route(root, arc.target), back].concat()];
    let cycle = walks.iter().find_map(|walk| unbalanced_loop(root, walk)).unwrap_or_default();
    let context = fst.context();
    let input = context.input_witness(cycle.iter().flat_map(|arc| arc.input));
    let output = context.output_witness(cycle.iter().flat_map(|arc| arc.output));
    ErrorKind::UnboundedDelay { input, output }.into()
}

/// Cuts a closed walk into cycles that repeat no state, and gives the first unbalanced one.
fn unbalanced_loop<'a, I, O, W>(
    root: StateId,
    walk: &[&'a Arc<I, O, W>],
) -> Option<Vec<&'a Arc<I, O, W>>> {
    let (mut open, mut depths) = (Vec::new(), HashMap::<_, _>::from_iter([(root, 0)]));
    for &arc in walk {
        open.push(arc);
        let depth = *depths.entry(arc.target).or_insert(open.len());
        let cycle = open.split_off(depth);
        if cycle.iter().map(|arc| lead(arc)).sum::<i64>() != 0 {
            return Some(cycle);
        }
        for passed in cycle.iter().rev().skip(1) {
            depths.remove(&passed.target);
        }
    }
    None
}
