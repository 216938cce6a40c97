//! Shortest distances: sums over all paths, as the solution of one linear equation for each state.
//!
//! The equation of state `s` is `x[s] = b[s] ⊕ Σ w ⊗ x[t]`, over its terms `(t, w)`. For paths from
//! the start the terms are the arcs that enter `s`, and each product is the other way round.
//!
//! A stored machine first tries a few [sweeps](sweep), which settle most. Otherwise the strongly
//! connected components are solved one by one, each after those that it depends on: by
//! [relaxation](relax) where ⊕ is idempotent, and else by [elimination](eliminate) and
//! [iteration](iterate).

mod eliminate;
mod equations;
mod iterate;
mod ranked;
mod relax;
mod stored;
mod sweep;

pub use equations::Distance;
pub(crate) use equations::{Unsolved, begin_at_lowest};
pub(crate) use ranked::{Ranked, is_past};

use self::equations::{SccEquations, Term};
use super::NO_STATE;
use super::graph::{Components, Groups};
use crate::semiring::is_idempotent;
use crate::{Limits, Semiring, StateId};

/// Turns `values` from each state's `b` into its `x`. A cycle whose states all have the value zero
/// is no fault, whatever it weighs.
pub(crate) fn solve<'w, W: Semiring, T: Iterator<Item = (StateId, &'w W)>>(
    values: &mut [W],
    terms: impl Fn(StateId) -> T,
    side: Distance,
    limits: &Limits,
) -> Result<(), Unsolved> {
    // With the terms copied out, the solver is compiled once for each semiring.
    let mut rows = Groups::default();
    for state in 0..values.len() as StateId {
        let row = terms(state).filter(|(_, weight)| !weight.is_zero());
        rows.members.extend(row.map(|(other, weight)| (other, weight.clone())));
        rows.end_group();
    }
    solve_rows(values, &rows, side, limits)
}

#[inline(never)]
fn solve_rows<W: Semiring>(
    values: &mut [W],
    rows: &Groups<(StateId, W)>,
    side: Distance,
    limits: &Limits,
) -> Result<(), Unsolved> {
    let (count, terms) = (values.len(), |state| rows.get(state).iter().map(|(on, w)| (*on, w)));
    let components = Components::new(count, 0..count as StateId, |s| terms(s).map(|term| term.0));
    let mut places = vec![NO_STATE; count];
    let mut scc = SccEquations { values: Vec::new(), terms: Vec::new(), side, limits };
    for component in 0..components.states.len() as u32 {
        limits.tick(component as usize)?;
        let members = components.states.get(component);
        // Tarjan's algorithm lists a state before those that it depends on.
        let members = || members.iter().rev().copied();
        members().zip(0..).for_each(|(state, place)| places[state as usize] = place);
        scc.values.clear();
        scc.terms.clear();
        for (state, of) in members().zip(0..) {
            let mut known = values[state as usize].clone();
            for (other, weight) in terms(state) {
                if components.of_state[other as usize] == component {
                    let on = places[other as usize];
                    scc.terms.push(Term { of, on, weight: weight.clone() });
                } else {
                    known = known.plus(&side.extend(weight, &values[other as usize]));
                }
            }
            scc.values.push(known);
        }
        let solved = match scc.terms.is_empty() || scc.values.iter().all(W::is_zero) {
            true => Ok(()),
            false if is_idempotent::<W>() => scc.relax(),
            false => scc.sum(),
        };
        solved.map_err(|mut unsolved| {
            if let Unsolved::Cycle(cycle) | Unsolved::Unsettled(cycle) = &mut unsolved {
                let states: Vec<StateId> = members().collect();
                cycle.iter_mut().for_each(|place| *place = states[*place as usize]);
            }
            unsolved
        })?;
        members().zip(scc.values.drain(..)).for_each(|(state, x)| values[state as usize] = x);
    }
    Ok(())
}
