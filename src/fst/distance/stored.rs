//! The distances of a stored machine's states.

use super::{Distance, Unsolved, solve};
use crate::fst::checked_times;
use crate::semiring::one_sided;
use crate::{Arc, Error, Fst, Label, Result, Semiring, StateId, StoredFst};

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

    #[inline(never)]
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
            return self.check_overflow(values, side, kept);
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
        solved.map_err(|unsolved| self.explain(unsolved, side))?;
        self.check_overflow(values, side, kept)
    }

    /// A state has no distance either because it has no path, or because its costs overflowed.
    fn check_overflow(
        &self,
        values: Vec<W>,
        side: Distance,
        kept: Option<&[bool]>,
    ) -> Result<Vec<W>> {
        for source in self.states().take(if values.iter().any(W::is_zero) { usize::MAX } else { 0 })
        {
            for Arc { weight, target, .. } in self.arcs_of(source) {
                let (source, target) = (source as usize, *target as usize);
                let (of, on) =
                    if side == Distance::ToFinal { (source, target) } else { (target, source) };
                if values[of].is_zero() && !values[on].is_zero() && kept.is_none_or(|kept| kept[of])
                {
                    checked_times(weight, &values[on])?;
                }
            }
        }
        Ok(values)
    }

    /// The sum of all accepting paths.
    pub(crate) fn total(&self) -> Result<W> {
        let Some(start) = self.start_state() else { return Ok(W::zero()) };
        if Distance::ToFinal.suits::<W>() {
            return Ok(self.useful_distances(Distance::ToFinal)?.swap_remove(start as usize));
        }
        let distances = self.useful_distances(Distance::FromStart)?;
        let endings = distances.iter().zip(&self.parts().finals).map(|(way, end)| way.times(end));
        Ok(endings.fold(W::zero(), |sum, ending| sum.plus(&ending)))
    }

    /// The error for equations whose terms are this machine's arcs.
    fn explain(&self, unsolved: Unsolved, side: Distance) -> Error {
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
