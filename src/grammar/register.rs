//! Builds an acyclic machine from its ends backwards, and keeps equal states once.

use super::{Machine, Transition};
use crate::Id;
use crate::StateId;
use crate::fst::table::SliceInterner;
use crate::fst::{Context, NO_STATE, Parts};
use crate::semiring::Tropical;

pub(super) struct Register {
    parts: Parts<Id, Id, Tropical>,
    /// The arcs of states, each list closed by the final weight as an arc to no state. A state that
    /// directly follows its last target is found there instead, and in a word list most do.
    hashed: SliceInterner<Transition>,
    hashed_states: Vec<StateId>,
}

impl Default for Register {
    fn default() -> Self {
        Self {
            parts: Parts::new(None),
            hashed: SliceInterner::default(),
            hashed_states: Vec::new(),
        }
    }
}

impl Register {
    /// Takes `arcs[first..]` off the stack, and gives the state that has them.
    pub fn state(&mut self, arcs: &mut Vec<Transition>, first: usize, end: Tropical) -> StateId {
        let fresh = self.state_count() as StateId;
        let state = match arcs[first..].last().map(|arc| arc.target + 1) {
            Some(next) if next == fresh || self.has(next, &arcs[first..], end) => next,
            _ => {
                arcs.push(Transition::new(None, None, end, NO_STATE));
                let number = self.hashed.intern(&arcs[first..]) as usize;
                arcs.pop();
                if number == self.hashed_states.len() {
                    self.hashed_states.push(fresh);
                }
                self.hashed_states[number]
            }
        };
        if state == fresh {
            self.parts.arcs.extend_from_slice(&arcs[first..]);
            self.parts.end_state(end);
        }
        arcs.truncate(first);
        state
    }

    fn has(&self, state: StateId, arcs: &[Transition], end: Tropical) -> bool {
        self.parts.arcs[self.parts.range(state)] == *arcs
            && self.parts.finals[state as usize] == end
    }

    pub fn state_count(&self) -> usize {
        self.parts.state_count()
    }

    /// The machine that starts in the newest state, numbered so that arcs lead to higher numbers.
    pub fn finish(self, context: Context) -> Machine {
        let mut parts = self.parts;
        let (last, arc_count) = (parts.state_count() as StateId - 1, parts.arcs.len() as u32);
        parts.start = Some(0);
        parts.finals.reverse();
        parts.arcs.reverse();
        parts.offsets.reverse();
        parts.offsets.iter_mut().for_each(|offset| *offset = arc_count - *offset);
        parts.arcs.iter_mut().for_each(|arc| arc.target = last - arc.target);
        for state in 0..=last {
            let range = parts.range(state);
            parts.arcs[range].reverse();
        }
        parts.into_fst(context)
    }
}
