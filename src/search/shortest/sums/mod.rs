//! Sums over all paths, as the solution of one linear equation for each state.
//!
//! The equation of state `s` is `x[s] = b[s] ⊕ Σ w ⊗ x[t]`, over its terms `(t, w)`. For paths from
//! the start the terms are the arcs that enter `s`, and each product is the other way round.

mod eliminate;
mod iterate;
mod relax;

use super::Distance;
use crate::fst::NO_STATE;
use crate::fst::graph::Components;
use crate::semiring::{Star, is_idempotent};
use crate::{Error, ErrorKind, Limits, Semiring, StateId, Witness};

/// Why equations have no solution.
pub(crate) enum Unsolved {
    /// A cycle whose turns have no sum. Each state has a term for the next, and the last for the first.
    Cycle(Vec<StateId>),
    /// A cycle of a tangle whose sum has neither settled nor been shown to diverge.
    Unsettled(Vec<StateId>),
    Stopped(Error),
}

impl From<Error> for Unsolved {
    fn from(error: Error) -> Self {
        Self::Stopped(error)
    }
}

impl Unsolved {
    /// The error, for which `describe` names a cycle. It gets the cycle's states in the order of
    /// the arcs, with the first one again at the end.
    pub fn explain<W: Semiring>(
        self,
        side: Distance,
        describe: impl FnOnce(&[StateId]) -> Witness,
    ) -> Error {
        let (mut states, hint) = match self {
            Self::Cycle(states) => (states, "other cycles through its states count toward the sum"),
            Self::Unsettled(states) => (states, "or else it converges too slowly to be summed"),
            Self::Stopped(error) => return error,
        };
        if side == Distance::FromStart {
            states.reverse();
        }
        begin_at_lowest(&mut states);
        states.extend(states.first().copied());
        let cycle = describe(&states);
        if is_idempotent::<W>() {
            ErrorKind::NegativeCycle { cycle }.into()
        } else {
            Error::from(ErrorKind::Divergent { cycle }).with_hint(hint)
        }
    }
}

/// Turns a cycle so that its message does not depend on where the search met it.
pub(crate) fn begin_at_lowest(cycle: &mut [StateId]) {
    cycle.rotate_left((0..cycle.len()).min_by_key(|&place| cycle[place]).unwrap_or(0));
}

/// Turns `values` from each state's `b` into its `x`. A cycle whose states all have the value zero
/// is no fault, whatever it weighs.
pub(crate) fn solve<'w, W: Semiring, T: Iterator<Item = (StateId, &'w W)>>(
    values: &mut [W],
    terms: impl Fn(StateId) -> T,
    side: Distance,
    limits: &Limits,
) -> Result<(), Unsolved> {
    let terms = |state| terms(state).filter(|(_, weight)| !weight.is_zero());
    let count = values.len();
    let components = Components::new(count, 0..count as StateId, |s| terms(s).map(|term| term.0));
    let mut places = vec![NO_STATE; count];
    let mut knot = Knot { values: Vec::new(), terms: Vec::new(), side, limits };
    for component in 0..components.states.len() as u32 {
        limits.tick(component as usize)?;
        let members = components.states.get(component);
        // Tarjan's algorithm lists a state before those that it depends on.
        let members = || members.iter().rev().copied();
        members().zip(0..).for_each(|(state, place)| places[state as usize] = place);
        knot.values.clear();
        knot.terms.clear();
        for (state, of) in members().zip(0..) {
            let mut known = values[state as usize].clone();
            for (other, weight) in terms(state) {
                if components.of_state[other as usize] == component {
                    let on = places[other as usize];
                    knot.terms.push(Term { of, on, weight: weight.clone() });
                } else {
                    known = known.plus(&side.extend(weight, &values[other as usize]));
                }
            }
            knot.values.push(known);
        }
        knot.solve().map_err(|mut unsolved| {
            if let Unsolved::Cycle(cycle) | Unsolved::Unsettled(cycle) = &mut unsolved {
                let states: Vec<StateId> = members().collect();
                cycle.iter_mut().for_each(|place| *place = states[*place as usize]);
            }
            unsolved
        })?;
        members().zip(knot.values.drain(..)).for_each(|(state, x)| values[state as usize] = x);
    }
    Ok(())
}

/// The term `weight ⊗ x[on]` in the equation of state `of`.
#[derive(Clone)]
struct Term<W> {
    of: u32,
    on: u32,
    weight: W,
}

/// The equations of one strongly connected component. The terms are in the order of their states.
struct Knot<'l, W> {
    values: Vec<W>,
    terms: Vec<Term<W>>,
    side: Distance,
    limits: &'l Limits,
}

impl<W: Semiring> Knot<'_, W> {
    #[inline]
    fn solve(&mut self) -> Result<(), Unsolved> {
        if self.terms.is_empty() || self.values.iter().all(W::is_zero) {
            Ok(())
        } else if is_idempotent::<W>() {
            self.relax()
        } else {
            self.sum()
        }
    }

    /// The same equations in another semiring.
    fn map<V>(&self, change: impl Fn(&W) -> V) -> Knot<'_, V> {
        let term = |term: &Term<W>| Term { of: term.of, on: term.on, weight: change(&term.weight) };
        Knot {
            values: self.values.iter().map(&change).collect(),
            terms: self.terms.iter().map(term).collect(),
            side: self.side,
            limits: self.limits,
        }
    }

    /// A cycle through `state` with the fewest terms.
    fn cycle_through(&self, state: u32) -> Vec<u32> {
        let mut came_from = vec![NO_STATE; self.values.len()];
        let mut queue = std::collections::VecDeque::from([state]);
        while let Some(at) = queue.pop_front().filter(|_| came_from[state as usize] == NO_STATE) {
            let first = self.terms.partition_point(|term| term.of < at);
            for term in self.terms[first..].iter().take_while(|term| term.of == at) {
                if came_from[term.on as usize] == NO_STATE {
                    came_from[term.on as usize] = at;
                    queue.push_back(term.on);
                }
            }
        }
        let back = |&at: &u32| Some(came_from[at as usize]).filter(|&before| before != state);
        let mut cycle: Vec<u32> = std::iter::successors(Some(state), back).collect();
        cycle.reverse();
        cycle
    }
}

/// 1 ⊕ w ⊕ w² ⊕ …, if it has a value. Without a formula, each step doubles the number of terms.
fn star<W: Semiring>(weight: &W) -> Option<W> {
    match weight.star() {
        Star::Sum(sum) => return Some(sum),
        Star::Diverges => return None,
        Star::Unknown => {}
    }
    let is_idempotent = is_idempotent::<W>();
    let (mut sum, mut power) = (W::one(), weight.clone());
    for _ in 0..if is_idempotent { 10 } else { 40 } {
        let factor = W::one().plus(&power);
        let longer = sum.times(&factor);
        // A sum that has overflowed stays the same too, but its terms have not died away.
        if longer == sum && (is_idempotent || factor.is_close(&W::one(), 1e-6)) {
            return Some(sum);
        }
        (sum, power) = (longer, power.times(&power));
    }
    None
}
