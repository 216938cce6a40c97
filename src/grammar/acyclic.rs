//! Builds an acyclic machine from its ends backwards, and keeps equal states once.

use super::{Machine, Transition};
use crate::fst::table::SliceInterner;
use crate::fst::{Context, NO_STATE, Parts};
use crate::semiring::Tropical;
use crate::{Id, StateId};

pub(super) struct Acyclic {
    parts: Parts<Id, Id, Tropical>,
    /// The arcs of states, each list closed by the final weight as an arc to no state. A state that
    /// directly follows its last target is found there instead, and in a word list most do.
    hashed: SliceInterner<Transition>,
    hashed_states: Vec<StateId>,
}

impl Default for Acyclic {
    fn default() -> Self {
        Self {
            parts: Parts::new(None),
            hashed: SliceInterner::default(),
            hashed_states: Vec::new(),
        }
    }
}

impl Acyclic {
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
        let start = Some(self.state_count() as StateId - 1);
        Parts { start, ..self.parts }.renumbered_backward().into_fst(context)
    }
}
