//! The states of each step that lie on some accepting path. OpenFst drops all others before it searches.

use std::ops::Range;

use super::tables::Tables;
use crate::{Result, StateId};

#[derive(Clone)]
pub struct LiveStep {
    states: Range<u32>,
    /// Whether an arc on such a path has a weight. Final weights do not count.
    pub has_weights: bool,
}

#[derive(Clone, Default)]
pub struct Live {
    steps: Vec<Option<LiveStep>>,
    states: Vec<StateId>,
}

impl Live {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.states[..])
    }

    /// The states before the step's label, but for those within chains.
    pub fn states(&self, step: &LiveStep) -> &[StateId] {
        &self.states[step.states.start as usize..step.states.end as usize]
    }

    /// What is live in the step of a move.
    #[inline]
    pub fn of(&mut self, tables: &mut Tables<'_>, number: u32) -> Result<LiveStep> {
        match self.steps.get(tables.backward.step_number(number)) {
            Some(Some(known)) => Ok(known.clone()),
            _ => self.learn(tables, number),
        }
    }

    /// Whether the step of one of these moves has a live arc with a weight.
    pub fn any_has_weights(&mut self, tables: &mut Tables<'_>, moves: &[u32]) -> Result<bool> {
        let steps = moves.iter().map(|&number| self.of(tables, number));
        itertools::process_results(steps, |mut steps| steps.any(|step| step.has_weights))
    }

    fn learn(&mut self, tables: &mut Tables<'_>, number: u32) -> Result<LiveStep> {
        let (edges, accept) = (tables.edges, tables.grammar.accept);
        let (step, first) = (tables.backward.step_of(number), self.states.len() as u32);
        let mut has_weights = false;
        tables.revisit(step, |viterbi, _| {
            for state in viterbi.live() {
                let mut links = viterbi.choices(edges, state).map(|(link, _)| link);
                has_weights |= links.any(|link| link.weight != 0.0 && link.target != accept);
                self.states.push(state);
            }
        })?;
        let found = LiveStep { states: first..self.states.len() as u32, has_weights };
        let place = tables.backward.step_number(number);
        self.steps.resize(self.steps.len().max(place + 1), None);
        self.steps[place] = Some(found.clone());
        Ok(found)
    }
}
