//! The sum of the paths that reach each state of a stored machine, or that leave it.

use super::sums::{Unsolved, solve};

use crate::semiring::one_sided;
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
        self.distances_within(side, None)
    }

    /// Distances that are right for the states on accepting paths. A cycle elsewhere is no fault.
    pub(crate) fn useful_distances(&self, side: Distance) -> Result<Vec<W>> {
        match self.distances(side) {
            Err(error) if error.has_no_sum() => {
                let useful = match side {
                    Distance::FromStart => self.coaccessible(),
                    Distance::ToFinal => self.accessible(),
                };
                if !useful.contains(&false) {
                    return Err(error);
                }
                self.distances_within(side, Some(&useful))
            }
            distances => distances,
        }
    }

    fn distances_within(&self, side: Distance, kept: Option<&[bool]>) -> Result<Vec<W>> {
        if !side.suits::<W>() {
            let end = if side == Distance::FromStart { "start" } else { "ends" };
            return Err(one_sided(format_args!("paths cannot be summed from their {end}")));
        }
        let limits = self.context().limits;
        let mut values = match side {
            Distance::ToFinal => self.parts().finals.clone(),
            Distance::FromStart => {
                let is_start = |state| self.start_state() == Some(state);
                self.states().map(|s| if is_start(s) { W::one() } else { W::zero() }).collect()
            }
        };
        if kept.is_none() && self.sweep(&mut values, side)? {
            return Ok(values);
        }
        let keep = |state: StateId| kept.is_none_or(|kept| kept[state as usize]);
        let solved = match side {
            Distance::ToFinal => {
                let arcs = |state| if keep(state) { self.arcs_of(state) } else { &[] };
                let terms = |state| arcs(state).iter().map(|arc| (arc.target, &arc.weight));
                solve(&mut values, terms, side, &limits)
            }
            Distance::FromStart => {
                let (entering, all) = (self.entering(), self.all_arcs());
                let arcs = |state| if keep(state) { entering.get(state) } else { &[] };
                let term = |&(source, arc): &(StateId, u32)| (source, &all[arc as usize].weight);
                solve(&mut values, |state| arcs(state).iter().map(term), side, &limits)
            }
        };
        solved.map(|()| values).map_err(|unsolved| self.explain(unsolved, side))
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
}
