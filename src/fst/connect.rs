//! Drops the states of a stored machine that lie on no accepting path.

use super::{NO_STATE, StateId, StoredFst};
use crate::{Label, Semiring};

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    #[inline(never)]
    pub(crate) fn trimmed(mut self) -> Self {
        if !self.is_trim {
            let (accessible, coaccessible) = (self.accessible(), self.coaccessible());
            let is_useful = |state| accessible[state as usize] && coaccessible[state as usize];
            let has_useless = accessible.contains(&false) || coaccessible.contains(&false);
            if has_useless || self.all_arcs().iter().any(|arc| arc.weight.is_zero()) {
                self = self.retain_states(is_useful);
            }
            self.is_trim = true;
        }
        self
    }

    /// Keeps the states that `keep` passes, in order, and the arcs between them that weigh
    /// anything but zero. It works in place.
    pub(crate) fn retain_states(self, keep: impl Fn(StateId) -> bool) -> Self {
        let mut numbers = 0..;
        let renumber = |state| keep(state).then(|| numbers.next()).flatten().unwrap_or(NO_STATE);
        let renumbered: Vec<StateId> = self.states().map(renumber).collect();
        let (mut parts, context) = self.into_parts();
        let (mut states, mut arcs, mut first) = (0, 0, 0);
        for (state, &number) in renumbered.iter().enumerate() {
            let end = parts.offsets[state + 1] as usize;
            let range = std::mem::replace(&mut first, end)..end;
            if number == NO_STATE {
                continue;
            }
            for position in range {
                let arc = &mut parts.arcs[position];
                arc.target = renumbered[arc.target as usize];
                if arc.target != NO_STATE && !arc.weight.is_zero() {
                    parts.arcs.swap(arcs, position);
                    arcs += 1;
                }
            }
            parts.finals.swap(states, state);
            states += 1;
            parts.offsets[states] = arcs as u32;
        }
        parts.finals.truncate(states);
        parts.offsets.truncate(states + 1);
        parts.arcs.truncate(arcs);
        let start = parts.start.map(|start| renumbered[start as usize]);
        parts.start = start.filter(|&start| start != NO_STATE);
        parts.into_fst(context)
    }
}
