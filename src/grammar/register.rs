//! Builds an acyclic machine from its ends backwards, and keeps equal states once.

use super::{Machine, Transition};
use crate::StateId;
use crate::fst::table::SliceInterner;
use crate::fst::{Context, NO_STATE, Parts};
use crate::semiring::Tropical;

/// Each state is its arcs, and then its final weight as an arc to no state.
#[derive(Default)]
pub(super) struct Register(SliceInterner<Transition>);

impl Register {
    /// Takes `arcs[first..]` off the stack, and gives the state that has them.
    pub fn state(&mut self, arcs: &mut Vec<Transition>, first: usize, end: Tropical) -> StateId {
        arcs.push(Transition::new(None, None, end, NO_STATE));
        let state = self.0.intern(&arcs[first..]);
        arcs.truncate(first);
        state
    }

    pub fn state_count(&self) -> usize {
        self.0.len()
    }

    /// The machine that starts in the newest state. Arcs lead to higher numbers.
    pub fn finish(self, context: Context) -> Machine {
        let last = self.0.len() as StateId - 1;
        let mut parts = Parts::new(Some(0));
        parts.arcs.reserve(self.0.item_count() - self.0.len());
        for state in (0..=last).rev() {
            if let [arcs @ .., end] = self.0.get(state) {
                parts.arcs.extend(arcs.iter().map(|arc| arc.with_target(last - arc.target)));
                parts.end_state(end.weight);
            }
        }
        parts.into_fst(context)
    }
}
