//! The pairs of paths of one machine that read the same input.

use super::residual::{EMPTY, Strings, Text};
use crate::fst::table::Interner;
use crate::fst::{Context, Parts};
use crate::semiring::{Tropical, indicator};
use crate::{Arc, Label, Limit, Limits, Result, Semiring, StateId, StoredFst};

/// A step of two paths. Its labels are the positions of their arcs, or ε for a path that waits.
pub(super) type Edge = Arc<u32, u32, Tropical>;

/// A machine composed with its own inverse. A pair of paths with ε arcs may be there many times.
pub(super) struct Square<'f, I, O, W> {
    fst: &'f StoredFst<I, O, W>,
    /// It starts in state 0, and a state is final when both of its pair are.
    pub graph: StoredFst<u32, u32, Tropical>,
    pub pairs: Vec<[StateId; 2]>,
}

impl<'f, I: Label, O: Label, W: Semiring> Square<'f, I, O, W> {
    /// The arcs of `fst` must be sorted by input.
    pub fn new(fst: &'f StoredFst<I, O, W>, limits: &Limits) -> Result<Self> {
        let (parts, mut pairs) = (fst.parts(), Interner::default());
        let mut graph = Parts::new(fst.start_state().map(|start| pairs.intern([start; 2])));
        while let Some(&pair) = pairs.values().get(graph.state_count()) {
            limits.check(Limit::States, pairs.values().len())?;
            limits.tick(graph.state_count())?;
            let reading = |state: StateId, label: Option<I>| {
                let (first, arcs) = (parts.range(state).start, fst.arcs_of(state));
                let position = |count: usize| (first + count) as u32;
                position(arcs.partition_point(|arc| arc.input < label))
                    ..position(arcs.partition_point(|arc| arc.input <= label))
            };
            let mut add = |arcs: [Option<u32>; 2]| {
                let target = |side: usize| {
                    arcs[side].map_or(pair[side], |arc| parts.arcs[arc as usize].target)
                };
                let target = pairs.intern([target(0), target(1)]);
                graph.arcs.push(Arc::new(arcs[0], arcs[1], Tropical::one(), target));
                limits.check(Limit::Arcs, graph.arcs.len())
            };
            // A path gains nothing by waiting where it must go on over ε.
            let may_wait = |state| {
                !fst.final_of(state).is_zero()
                    || fst.arcs_of(state).last().is_some_and(|arc| arc.input.is_some())
            };
            if may_wait(pair[1]) {
                reading(pair[0], None).try_for_each(|left| add([Some(left), None]))?;
            }
            if may_wait(pair[0]) {
                reading(pair[1], None).try_for_each(|right| add([None, Some(right)]))?;
            }
            let listed = usize::from(fst.arcs_of(pair[1]).len() < fst.arcs_of(pair[0]).len());
            for position in parts.range(pair[listed]) {
                for other in reading(pair[1 - listed], parts.arcs[position].input) {
                    let mut arcs = [Some(other); 2];
                    arcs[listed] = Some(position as u32);
                    add(arcs)?;
                }
            }
            let both_end = pair.iter().all(|&state| !fst.final_of(state).is_zero());
            graph.end_state(indicator(both_end));
        }
        Ok(Self { fst, graph: graph.into_fst(Context::default()), pairs: pairs.into_values() })
    }

    /// The arc that each path takes.
    #[inline]
    pub fn arcs(&self, edge: &Edge) -> [Option<&'f Arc<I, O, W>>; 2] {
        [edge.input, edge.output].map(|arc| arc.map(|arc| &self.fst.all_arcs()[arc as usize]))
    }

    #[inline]
    pub fn outputs(&self, edge: &Edge) -> [Option<O>; 2] {
        self.arcs(edge).map(|arc| arc.and_then(|arc| arc.output))
    }

    /// What both paths read.
    pub fn input<'e>(&self, edges: impl IntoIterator<Item = &'e Edge>) -> Vec<I> {
        edges.into_iter().filter_map(|edge| self.arcs(edge)[0]?.input).collect()
    }

    /// The fewest edges between two states, through those that `allowed` passes.
    pub fn route(
        &self,
        from: StateId,
        to: StateId,
        allowed: impl Fn(StateId) -> bool,
    ) -> Vec<&Edge> {
        self.graph
            .route(from, &|edge| allowed(edge.target), &|state| state == to)
            .unwrap_or_default()
    }
}

/// What each of two paths has written beyond their common prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Delay([Text; 2]);

impl Delay {
    pub const NONE: Self = Self([EMPTY; 2]);

    #[inline]
    pub fn after<O: Label>(self, outputs: [Option<O>; 2], strings: &mut Strings<O>) -> Self {
        if self == Self::NONE && outputs[0] == outputs[1] {
            return self;
        }
        let texts = [0, 1].map(|side| strings.append(self.0[side], outputs[side]));
        let [left, right] = texts.map(|text| strings.first(text));
        Self(if left == right { texts.map(|text| strings.rest(text)) } else { texts })
    }
}
