//! Graph algorithms on state numbers. None recurses, so a long chain cannot overflow the stack.

use super::{Arc, NO_STATE, Parts, StateId, StoredFst};
use crate::{Label, Semiring};

/// Lists of members, one for each number below a bound, in one array.
#[derive(Clone, Debug)]
pub(crate) struct Groups<T> {
    pub offsets: Vec<u32>,
    pub members: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Sorts `(group, member)` pairs by counting, and keeps their order. It reads them twice.
    pub fn new<P: Iterator<Item = (u32, T)>>(count: usize, pairs: impl Fn() -> P) -> Self {
        // Group `g` is counted at `g + 2` and filled through `g + 1`, which leaves its start at `g`.
        let mut offsets = vec![0u32; count + 2];
        pairs().for_each(|(group, _)| offsets[group as usize + 2] += 1);
        let mut total = 0;
        for offset in &mut offsets {
            total += *offset;
            *offset = total;
        }
        let mut members = vec![T::default(); total as usize];
        pairs().for_each(|(group, member)| {
            let next = &mut offsets[group as usize + 1];
            members[*next as usize] = member;
            *next += 1;
        });
        offsets.pop();
        Self { offsets, members }
    }
}

impl<T> Groups<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub fn get(&self, group: u32) -> &[T] {
        let group = group as usize;
        &self.members[self.offsets[group] as usize..self.offsets[group + 1] as usize]
    }
}

/// Marks the states that `roots` reach, themselves included.
pub(crate) fn reachable<N: IntoIterator<Item = StateId>>(
    count: usize,
    roots: impl IntoIterator<Item = StateId>,
    successors: impl Fn(StateId) -> N,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    roots.into_iter().for_each(|root| reached[root as usize] = true);
    // Going through the states in order reads memory in order. Only edges back need the stack.
    let mut stack = Vec::new();
    for sweep in 0..count as StateId {
        let mut next = reached[sweep as usize].then_some(sweep);
        while let Some(state) = next {
            for target in successors(state) {
                if !std::mem::replace(&mut reached[target as usize], true) && target < sweep {
                    stack.push(target);
                }
            }
            next = stack.pop();
        }
    }
    reached
}

/// The strongly connected components of what some roots reach.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The component of each state, or [`NO_STATE`]. No edge leads to a higher component.
    pub of_state: Vec<u32>,
    /// The states of each component.
    pub states: Groups<StateId>,
}

impl Components {
    /// Tarjan's algorithm.
    pub fn new<N: Iterator<Item = StateId>>(
        count: usize,
        roots: impl IntoIterator<Item = StateId>,
        successors: impl Fn(StateId) -> N,
    ) -> Self {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        // The lowest place on `open`, counted from one, that each state is known to reach.
        let mut lowest = vec![UNSEEN; count];
        let mut of_state = vec![NO_STATE; count];
        let mut states = Groups { offsets: vec![0], members: Vec::new() };
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in roots {
            let mut entering = (lowest[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering {
                    open.push(state);
                    lowest[state as usize] = open.len() as u32;
                    path.push((state, open.len() as u32, successors(state)));
                }
                let Some((state, place, rest)) = path.last_mut() else { break };
                let mut low = lowest[*state as usize];
                entering = rest.find(|&next| {
                    let seen = lowest[next as usize];
                    low = if seen == UNSEEN { low } else { low.min(seen) };
                    seen == UNSEEN
                });
                lowest[*state as usize] = low;
                if entering.is_some() {
                    continue;
                }
                let place = *place;
                path.pop();
                if low == place {
                    for member in open.drain(place as usize - 1..) {
                        lowest[member as usize] = DONE;
                        of_state[member as usize] = states.len() as u32;
                        states.members.push(member);
                    }
                    states.offsets.push(states.members.len() as u32);
                } else if let Some(&(parent, ..)) = path.last() {
                    lowest[parent as usize] = lowest[parent as usize].min(low);
                }
            }
        }
        Self { of_state, states }
    }
}

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// Where the arcs of `state` lead, but for those of weight zero, which are no way at all.
    #[inline]
    pub(crate) fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.arcs_of(state).iter().filter(|arc| !arc.weight.is_zero()).map(|arc| arc.target)
    }

    /// For each state, the states that it is a [successor](Self::successors) of.
    pub(crate) fn predecessors(&self) -> Groups<StateId> {
        Groups::new(self.state_count(), || {
            self.states().flat_map(|source| self.successors(source).map(move |to| (to, source)))
        })
    }

    /// Marks the states that the start reaches.
    pub(crate) fn accessible(&self) -> Vec<bool> {
        reachable(self.state_count(), self.start_state(), |state| self.successors(state))
    }

    /// Marks the states that reach a final state.
    pub(crate) fn coaccessible(&self) -> Vec<bool> {
        const SWEEPS: usize = 4;
        let Parts { finals, offsets, arcs, .. } = self.parts();
        let leads_on = |ends: &[u32], live: &[bool]| {
            let mut arcs = arcs[ends[0] as usize..ends[1] as usize].iter();
            arcs.any(|arc| live[arc.target as usize] && !arc.weight.is_zero())
        };
        // Most arcs lead to higher states, so a few sweeps down settle most states, and only the
        // arcs of the rest need to be turned round.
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
        }
        let before = Groups::new(self.state_count(), || {
            open.iter().flat_map(|&source| self.successors(source).map(move |to| (to, source)))
        });
        let settled = self.states().filter(|&state| live[state as usize]);
        reachable(self.state_count(), settled, |state| before.get(state).iter().copied())
    }

    /// The fewest arcs, of those that `allowed` passes, from `from` to a state that `is_goal`
    /// passes. It is empty when `from` is a goal. Errors make their witnesses from it.
    pub(crate) fn route(
        &self,
        from: StateId,
        allowed: impl Fn(&Arc<I, O, W>) -> bool,
        is_goal: impl Fn(StateId) -> bool,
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
}
