//! The sum of the paths that reach each state of a stored machine, or that leave it.

use super::sums::{Unsolved, has_no_sum, solve};
use crate::fst::NO_STATE;
use crate::fst::graph::Groups;
use crate::{Arc, Error, Fst, Label, Result, Semiring, StateId, StoredFst};

/// Which paths [`shortest_distance`](super::ShortestOps::shortest_distance) sums for a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distance {
    /// Those from the start to it.
    FromStart,
    /// Those from it to the end, with their final weights.
    ToFinal,
}

impl Distance {
    /// Whether ⊗ distributes on the side where these paths grow.
    pub(crate) fn suits<W: Semiring>(self) -> bool {
        match self {
            Self::FromStart => W::DISTRIBUTES_RIGHT,
            Self::ToFinal => W::DISTRIBUTES_LEFT,
        }
    }

    /// The weight of the paths in `known`, made longer by `step` at the end that is not fixed.
    #[inline]
    pub(crate) fn extend<W: Semiring>(self, step: &W, known: &W) -> W {
        match self {
            Self::FromStart => known.times(step),
            Self::ToFinal => step.times(known),
        }
    }
}

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// The distance of each state.
    pub(crate) fn distances(&self, side: Distance) -> Result<Vec<W>> {
        self.distances_within(side, |_| true)
    }

    /// Distances that are right for the states on accepting paths. A cycle elsewhere is no fault.
    pub(crate) fn useful_distances(&self, side: Distance) -> Result<Vec<W>> {
        match self.distances(side) {
            Err(error) if has_no_sum(&error) => {
                let useful = match side {
                    Distance::FromStart => self.coaccessible(),
                    Distance::ToFinal => self.accessible(),
                };
                if !useful.contains(&false) {
                    return Err(error);
                }
                self.distances_within(side, |state| useful[state as usize])
            }
            distances => distances,
        }
    }

    fn distances_within(&self, side: Distance, keep: impl Fn(StateId) -> bool) -> Result<Vec<W>> {
        if !side.suits::<W>() {
            let end = if side == Distance::FromStart { "start" } else { "ends" };
            return Err(Error::invalid(format!(
                "⊗ distributes on one side only in this semiring, \
                 so paths cannot be summed from their {end}"
            )));
        }
        let limits = self.context().limits;
        let mut values;
        let solved = match side {
            Distance::ToFinal => {
                values = self.parts().finals.clone();
                let arcs = |state| if keep(state) { self.arcs_of(state) } else { &[] };
                let terms = |state| arcs(state).iter().map(|arc| (arc.target, &arc.weight));
                solve(&mut values, terms, side, &limits)
            }
            Distance::FromStart => {
                values = vec![W::zero(); self.state_count()];
                self.start_state().into_iter().for_each(|start| values[start as usize] = W::one());
                let (entering, all) = (self.entering(), self.all_arcs());
                let arcs = |state| if keep(state) { entering.get(state) } else { &[] };
                let term = |&(source, arc): &(StateId, u32)| (source, &all[arc as usize].weight);
                solve(&mut values, |state| arcs(state).iter().map(term), side, &limits)
            }
        };
        solved.map(|()| values).map_err(|unsolved| self.explain(unsolved, side))
    }

    /// For each state, the source and the position of each arc that enters it.
    pub(crate) fn entering(&self) -> Groups<(StateId, u32)> {
        Groups::new(self.state_count(), || {
            self.states().flat_map(|source| {
                let arcs = self.arcs_of(source).iter().zip(self.parts().offsets[source as usize]..);
                arcs.map(move |(arc, position)| (arc.target, (source, position)))
            })
        })
    }

    /// The error for equations whose terms are this machine's arcs.
    pub(crate) fn explain(&self, unsolved: Unsolved, side: Distance) -> Error {
        let label = |step: &[StateId]| {
            let parallel = self.arcs_of(step[0]).iter().filter(|arc| arc.target == step[1]);
            let heavier =
                |a: &&Arc<I, O, W>, b: &&Arc<I, O, W>| a.weight.plus(&b.weight) == a.weight;
            parallel.reduce(|a, b| if heavier(&a, &b) { a } else { b })?.input
        };
        unsolved.explain::<W>(side, |states| {
            self.context().input_witness(states.windows(2).filter_map(label))
        })
    }

    /// For each state with a distance from the start, the source and the position of the last arc
    /// of a best path to it. For the start and the rest, [`NO_STATE`].
    pub(super) fn best_entries(&self, distances: &[W]) -> Vec<(StateId, u32)> {
        let mut entries = vec![(NO_STATE, NO_STATE); self.state_count()];
        let mut reached = Vec::from_iter(self.start_state());
        let wanted = distances.iter().filter(|distance| !distance.is_zero()).count();
        // After a cycle that gained by rounding alone, no arc explains a distance exactly.
        for tolerance in [0.0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, f64::INFINITY] {
            let mut done = 0;
            while let Some(&source) = reached.get(done).filter(|_| reached.len() < wanted) {
                done += 1;
                for position in self.parts().range(source) {
                    let arc = &self.all_arcs()[position];
                    let (target, best) = (arc.target as usize, &distances[arc.target as usize]);
                    let is_open = entries[target].0 == NO_STATE && arc.target != reached[0];
                    let through = || distances[source as usize].times(&arc.weight);
                    if is_open && !best.is_zero() && through().is_close(best, tolerance) {
                        entries[target] = (source, position as u32);
                        reached.push(arc.target);
                    }
                }
            }
        }
        entries
    }
}
