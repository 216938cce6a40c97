//! A machine's arcs as symbol numbers, without those that lead nowhere.

use super::Symbol;
use crate::StateId;
use crate::fst::NO_STATE;
use crate::fst::graph::{Groups, reachable};

/// An arc without its weight.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub input: Symbol,
    pub output: Symbol,
    pub target: StateId,
}

impl Edge {
    /// Holds the place of an arc that is left out, until [`trim`].
    pub const ABSENT: Self = Self { input: 0, output: 0, target: NO_STATE };
}

/// Keeps the edges that lead to states that can reach a final one, and marks those states.
pub(super) fn trim(edges: Groups<Edge>, finals: &[bool]) -> (Groups<Edge>, Vec<bool>) {
    let states = || 0..finals.len() as StateId;
    let targets = |state| edges.get(state).iter().map(|edge| edge.target);
    let leads_on = |target: StateId, is_live: &[bool]| is_live.get(target as usize) == Some(&true);
    // Most machines number a state before its successors, and one sweep then proves all live.
    let mut is_live = finals.to_vec();
    for state in states().rev() {
        is_live[state as usize] |= targets(state).any(|target| leads_on(target, &is_live));
    }
    if is_live.contains(&false) {
        let before = Groups::new(finals.len(), || {
            let pairs = states().flat_map(|from| targets(from).map(move |to| (to, from)));
            pairs.filter(|&(to, _)| to != NO_STATE)
        });
        let ends = states().filter(|&state| finals[state as usize]);
        is_live = reachable(finals.len(), ends, |state| before.get(state).iter().copied());
    }
    if edges.members.iter().all(|edge| leads_on(edge.target, &is_live)) {
        return (edges, is_live);
    }
    let mut live = Groups::default();
    for state in states() {
        live.members.extend(edges.get(state).iter().filter(|e| leads_on(e.target, &is_live)));
        live.end_group();
    }
    (live, is_live)
}
