//! Copies stored machines side by side, which needs no table of states.

use crate::fst::Parts;
use crate::{Arc, Label, Limit, Limits, Result, Semiring, StateId, StoredFst};

/// What becomes of a copied machine's final weights.
#[derive(Clone, Copy)]
pub(super) struct Endings {
    pub stay_final: bool,
    /// Each also weighs an ε arc to this state.
    pub lead_to: Option<StateId>,
}

impl<I: Label, O: Label, W: Semiring> Parts<I, O, W> {
    /// Arrays with room for all of `machines` and one more state.
    pub(super) fn with_room_for(machines: &[&StoredFst<I, O, W>], limits: &Limits) -> Result<Self> {
        let states = machines.iter().map(|fst| fst.state_count()).sum();
        let arcs = machines.iter().map(|fst| fst.arc_count()).sum();
        limits.check(Limit::States, states)?;
        limits.check(Limit::Arcs, arcs)?;
        let mut parts = Self::new(None);
        parts.finals.reserve(states + 1);
        parts.offsets.reserve(states + 1);
        parts.arcs.reserve(arcs + machines.len());
        Ok(parts)
    }

    /// Adds the states of `fst` after those that are there, and gives its start's new number.
    pub(super) fn append(&mut self, fst: &StoredFst<I, O, W>, endings: Endings) -> Option<StateId> {
        let shift = self.state_count() as StateId;
        for state in fst.states() {
            let shifted = |arc: &Arc<I, O, W>| arc.clone().map_target(|target| target + shift);
            self.arcs.extend(fst.arcs_of(state).iter().map(shifted));
            let ending = fst.final_of(state);
            if let Some(next) = endings.lead_to.filter(|_| !ending.is_zero()) {
                self.arcs.push(Arc::new(None, None, ending.clone(), next));
            }
            self.end_state(if endings.stay_final { ending.clone() } else { W::zero() });
        }
        fst.start_state().map(|start| start + shift)
    }

    /// Adds a start state with an ε arc to each of `entries`.
    pub(super) fn add_start(&mut self, entries: impl IntoIterator<Item = StateId>, ending: W) {
        self.start = Some(self.state_count() as StateId);
        self.arcs.extend(entries.into_iter().map(|entry| Arc::new(None, None, W::one(), entry)));
        self.end_state(ending);
    }
}
