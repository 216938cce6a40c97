//! A stored machine as a graph: what leads where.

use super::graph::{Groups, reachable};
use super::{Arc, Parts, StateId, StoredFst};
use crate::{Label, Semiring};

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// Where the arcs of `state` lead, but for those of weight zero, which are no way at all.
    #[inline]
    pub(crate) fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.arcs_of(state).iter().filter(|arc| !arc.weight.is_zero()).map(|arc| arc.target)
    }

    /// For each state, the states that it is a [successor](Self::successors) of.
    #[inline(never)]
    pub(crate) fn predecessors(&self) -> Groups<StateId> {
        Groups::new(self.state_count(), || {
            self.states().flat_map(|source| self.successors(source).map(move |to| (to, source)))
        })
    }

    /// Marks the states that the start reaches.
    #[inline(never)]
    pub(crate) fn accessible(&self) -> Vec<bool> {
        reachable(self.state_count(), self.start_state(), |state| self.successors(state))
    }

    /// Marks the states that reach a final state.
    #[inline(never)]
    pub(crate) fn coaccessible(&self) -> Vec<bool> {
        const SWEEPS: usize = 4;
        if self.is_trim {
            return vec![true; self.state_count()];
        }
        let Parts { finals, offsets, arcs, .. } = self.parts();
        let leads_on = |ends: &[u32], live: &[bool]| {
            let mut arcs = arcs[ends[0] as usize..ends[1] as usize].iter();
            arcs.any(|arc| live[arc.target as usize] && !arc.weight.is_zero())
        };
        // Most arcs lead to higher states, so a few sweeps down settle most states, and only the
        // arcs of the rest need to be turned round. A long sweep that settles few is the last.
        let (mut live, mut open) = (vec![false; finals.len()], Vec::new());
        for (state, (ending, ends)) in finals.iter().zip(offsets.windows(2)).enumerate().rev() {
            if !ending.is_zero() || leads_on(ends, &live) {
                live[state] = true;
            } else {
                open.push(state as StateId);
            }
        }
        for _ in 0..SWEEPS {
            let count = open.len();
            open.retain(|&state| {
                live[state as usize] = leads_on(&offsets[state as usize..], &live);
                !live[state as usize]
            });
            if open.len() == count || open.is_empty() {
                return live;
            }
            if open.len() > count - count / 4 && count > finals.len() / 8 {
                break;
            }
        }
        let before = Groups::new(self.state_count(), || {
            open.iter().flat_map(|&source| self.successors(source).map(move |to| (to, source)))
        });
        let settled = self.states().filter(|&state| live[state as usize]);
        reachable(self.state_count(), settled, |state| before.get(state).iter().copied())
    }

    /// Whether every state reaches a final one. Where states have many arcs, this reads few of them.
    #[inline(never)]
    pub(crate) fn is_coaccessible(&self) -> bool {
        // This is Tarjan's search. When it meets a live state, all that it has met reach that one. If
        // it completes a component first, that component is dead.
        const LIVE: u32 = u32::MAX;
        let rank = |ending: &W| if ending.is_zero() { 0 } else { LIVE };
        let mut ranks = Vec::from_iter(self.parts().finals.iter().map(rank));
        let (mut met, mut stack) = (Vec::new(), Vec::new());
        for mut state in self.states().rev() {
            while ranks[state as usize] != LIVE {
                if ranks[state as usize] == 0 {
                    met.push(state);
                    ranks[state as usize] = met.len() as u32;
                    stack.push((met.len() as u32, LIVE, self.successors(state)));
                }
                let mut reached = ranks[state as usize];
                while let Some((rank, lowest, targets)) = stack.last_mut() {
                    *lowest = reached.min(*lowest);
                    if let Some(target) = targets.next() {
                        state = target;
                        break;
                    } else if lowest == rank {
                        return false;
                    }
                    reached = *lowest;
                    stack.pop();
                }
            }
            met.drain(..).for_each(|state| ranks[state as usize] = LIVE);
            stack.clear();
        }
        true
    }

    /// The fewest arcs, of those that `allowed` passes, from `from` to a state that `is_goal`
    /// passes. It is empty when `from` is a goal. Errors make their witnesses from it.
    #[inline(never)]
    pub(crate) fn route(
        &self,
        from: StateId,
        allowed: &dyn Fn(&Arc<I, O, W>) -> bool,
        is_goal: &dyn Fn(StateId) -> bool,
    ) -> Option<Vec<&Arc<I, O, W>>> {
        let mut came_by = vec![None; self.state_count()];
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(state) = queue.pop_front() {
            if is_goal(state) {
                let back = std::iter::successors(came_by[state as usize], |&(before, _)| {
                    came_by[before as usize]
                });
                let mut arcs: Vec<_> = back.map(|(_, arc)| arc).collect();
                arcs.reverse();
                return Some(arcs);
            }
            for arc in self.arcs_of(state).iter().filter(|arc| allowed(arc)) {
                if arc.target != from && came_by[arc.target as usize].is_none() {
                    came_by[arc.target as usize] = Some((state, arc));
                    queue.push_back(arc.target);
                }
            }
        }
        None
    }

    /// The state that each arc leaves.
    pub(crate) fn sources(&self) -> Vec<StateId> {
        let mut sources = vec![0; self.arc_count() + 1];
        self.parts().offsets[1..].iter().for_each(|&end| sources[end as usize] += 1);
        sources.pop();
        let mut state = 0;
        for source in &mut sources {
            state += *source;
            *source = state;
        }
        sources
    }

    /// For each state, the source and the position of each arc that enters it.
    #[inline(never)]
    pub(crate) fn entering(&self) -> Groups<(StateId, u32)> {
        Groups::new(self.state_count(), || {
            self.states().flat_map(|source| {
                let arcs = self.arcs_of(source).iter().zip(self.parts().offsets[source as usize]..);
                arcs.map(move |(arc, position)| (arc.target, (source, position)))
            })
        })
    }
}
