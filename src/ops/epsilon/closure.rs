//! All that ε arcs reach from one state, and the sum of the ways there.

use crate::fst::distance::solve;
use crate::fst::graph::Groups;
use crate::fst::{Distance, NO_STATE, checked_times};
use crate::semiring::one_sided;
use crate::{Limit, Limits, Result, Semiring, StateId, Witness};

/// One state's ε-closure at a time. The arrays are kept, so the next one allocates nothing.
pub(super) struct Closure<W> {
    /// The states, the origin first.
    states: Vec<StateId>,
    weights: Vec<W>,
    /// The ε arcs of each member, as the target's place and the weight.
    arcs: Groups<(u32, W)>,
    /// The place of each state that is a member, and [`NO_STATE`] for the rest.
    places: Vec<u32>,
    /// For each member, how many of the arcs into it are still to be summed.
    waiting: Vec<u32>,
    ready: Vec<u32>,
}

/// Appends the target and the weight of each ε arc of a state.
type ListEpsilons<'f, W> = dyn FnMut(StateId, &mut Vec<(StateId, W)>) -> Result<()> + 'f;

impl<W> Default for Closure<W> {
    fn default() -> Self {
        let (states, weights, arcs, places, waiting, ready) = Default::default();
        Self { states, weights, arcs, places, waiting, ready }
    }
}

impl<W: Semiring> Closure<W> {
    /// Each member, with the sum of the ε paths to it.
    pub fn members(&self) -> impl Iterator<Item = (StateId, &W)> {
        self.states.iter().copied().zip(&self.weights)
    }

    /// Becomes the closure of `origin`.
    #[inline(never)]
    pub fn fill(
        &mut self,
        origin: StateId,
        limits: &Limits,
        list: &mut ListEpsilons<'_, W>,
    ) -> Result<()> {
        self.states.drain(..).for_each(|state| self.places[state as usize] = NO_STATE);
        self.waiting.clear();
        self.arcs.members.clear();
        self.arcs.offsets.truncate(1);
        self.place(origin);
        while let Some(&state) = self.states.get(self.arcs.len()) {
            let first = self.arcs.members.len();
            list(state, &mut self.arcs.members)?;
            for position in first..self.arcs.members.len() {
                let place = self.place(self.arcs.members[position].0);
                self.arcs.members[position].0 = place;
                self.waiting[place as usize] += 1;
            }
            self.arcs.end_group();
            limits.check(Limit::States, self.states.len())?;
            limits.check(Limit::Arcs, self.arcs.members.len())?;
            limits.tick(self.arcs.len())?;
        }
        if !self.sum_in_order()? {
            self.sum_with_cycles(limits)?;
        }
        if W::DISTRIBUTES_LEFT && W::DISTRIBUTES_RIGHT || self.sums_distribute() {
            return Ok(());
        }
        Err(one_sided("ε paths that differ in weight cannot be summed"))
    }

    /// Whether each member's sum may stand for its paths, in a one-sided semiring.
    fn sums_distribute(&self) -> bool {
        let agrees = |from: &W, (to, weight): &(u32, W)| {
            from.times(weight).distributes_over(&self.weights[*to as usize])
        };
        let mut members = self.weights.iter().zip(0..);
        members.all(|(from, member)| self.arcs.get(member).iter().all(|arc| agrees(from, arc)))
    }

    #[inline]
    fn place(&mut self, state: StateId) -> u32 {
        if state as usize >= self.places.len() {
            self.places.resize(state as usize + 1, NO_STATE);
        }
        if self.places[state as usize] == NO_STATE {
            self.places[state as usize] = self.states.len() as u32;
            self.states.push(state);
            self.waiting.push(0);
        }
        self.places[state as usize]
    }

    fn reset_weights(&mut self) {
        self.weights.clear();
        self.weights.push(W::one());
        self.weights.resize(self.states.len(), W::zero());
    }

    /// Sums in topological order, and tells whether there is one.
    fn sum_in_order(&mut self) -> Result<bool> {
        self.reset_weights();
        self.ready.extend((self.waiting[0] == 0).then_some(0));
        let mut done = 0;
        while let Some(source) = self.ready.pop() {
            done += 1;
            for (target, weight) in self.arcs.get(source) {
                let through = checked_times(&self.weights[source as usize], weight)?;
                self.weights[*target as usize] = self.weights[*target as usize].plus(&through);
                self.waiting[*target as usize] -= 1;
                if self.waiting[*target as usize] == 0 {
                    self.ready.push(*target);
                }
            }
        }
        Ok(done == self.states.len())
    }

    fn sum_with_cycles(&mut self, limits: &Limits) -> Result<()> {
        self.reset_weights();
        let Groups { offsets, members: arcs } = &self.arcs;
        let entering = Groups::new(self.states.len(), || {
            let ranges = offsets.windows(2).zip(0u32..);
            ranges.flat_map(|(range, source)| {
                (range[0]..range[1]).map(move |arc| (arcs[arc as usize].0, (source, arc)))
            })
        });
        let term = |&(source, arc): &(u32, u32)| (source, &arcs[arc as usize].1);
        let terms = |member| entering.get(member).iter().map(term);
        solve(&mut self.weights, terms, Distance::FromStart, limits)
            .map_err(|unsolved| unsolved.explain::<W>(Distance::FromStart, |_| Witness::default()))
    }
}
