//! The best way from the start to each state that a search has met.

use std::collections::BinaryHeap;

use super::Distance;
use super::queue::Ranked;
use crate::fst::table::StateTable;
use crate::fst::{NO_STATE, finish};
use crate::semiring::PathSemiring;
use crate::{Arc, Fst, Label, Limit, Limits, Result, StateId, StoredFst};

/// The node in which all paths end. A final weight is a step to it.
pub(super) const GOAL: u32 = 0;

/// An arc between nodes. A state's node is one more than its number.
pub(super) struct Step<I, O, W> {
    pub source: u32,
    pub arc: Arc<I, O, W>,
}

/// Part of a machine, with a tree of best paths.
pub(super) struct Tree<I, O, W> {
    pub steps: Vec<Step<I, O, W>>,
    /// The weight of the best known path to each node.
    pub distances: Vec<W>,
    /// The last step of that path, or [`NO_STATE`] where it has none.
    pub entries: Vec<u32>,
}

impl<I: Label, O: Label, W: PathSemiring> Tree<I, O, W> {
    fn new() -> Self {
        Self { steps: Vec::new(), distances: vec![W::zero()], entries: vec![NO_STATE] }
    }

    /// The tree of all of a machine, whose weights may be negative.
    pub fn whole(fst: &StoredFst<I, O, W>) -> Result<Self> {
        let distances = fst.useful_distances(Distance::FromStart)?;
        let entries = fst.best_entries(&distances);
        let is_met = |s| fst.start_state() == Some(s) || entries[s as usize].0 != NO_STATE;
        let mut tree = Self::new();
        tree.distances.extend(distances);
        tree.entries.resize(tree.distances.len(), NO_STATE);
        for state in fst.states().filter(|&state| is_met(state)) {
            for (arc, position) in fst.arcs_of(state).iter().zip(fst.parts().range(state)) {
                if entries[arc.target as usize] == (state, position as u32) {
                    tree.entries[arc.target as usize + 1] = tree.steps.len() as u32;
                }
                if !arc.weight.is_zero() {
                    let arc = arc.clone().map_target(|target| target + 1);
                    tree.steps.push(Step { source: state + 1, arc });
                }
            }
            let end = Arc {
                input: None,
                output: None,
                weight: fst.final_of(state).clone(),
                target: GOAL,
            };
            tree.offer(state + 1, end, true);
        }
        Ok(tree)
    }

    /// Takes a step from a node whose distance is final, and tells whether it is the best way yet
    /// to its target. If not, it is kept only on request.
    #[inline]
    fn offer(&mut self, source: u32, arc: Arc<I, O, W>, keep: bool) -> bool {
        let through = self.distances[source as usize].times(&arc.weight);
        if through.is_zero() {
            return false;
        }
        let target = arc.target as usize;
        let is_best = through.compare(&self.distances[target]).is_lt();
        if is_best {
            (self.distances[target], self.entries[target]) = (through, self.steps.len() as u32);
        }
        if is_best || keep {
            self.steps.push(Step { source, arc });
        }
        is_best
    }
}

/// Dijkstra's algorithm, which can pause. No weight of the machine may be negative.
pub(super) struct Frontier<'f, F: Fst> {
    fst: &'f F,
    table: StateTable<F::State>,
    heap: BinaryHeap<Ranked<F::Weight, u32>>,
    keeps_all_steps: bool,
    limits: Limits,
    expansions: usize,
    pub tree: Tree<F::In, F::Out, F::Weight>,
}

impl<'f, F: Fst<Weight = W>, W: PathSemiring> Frontier<'f, F> {
    pub fn new(fst: &'f F, keeps_all_steps: bool) -> Result<Self> {
        let (mut table, mut heap, mut tree) =
            (StateTable::default(), BinaryHeap::new(), Tree::new());
        if let Some(start) = fst.start()? {
            heap.push(Ranked { weight: W::one(), item: table.number(fst, start) + 1 });
            tree.distances.push(W::one());
            tree.entries.push(NO_STATE);
        }
        let limits = fst.context().limits;
        Ok(Self { fst, table, heap, keeps_all_steps, limits, expansions: 0, tree })
    }

    /// No path that the tree lacks is better than this. `None` when it has them all.
    pub fn horizon(&self) -> Option<&W> {
        self.heap.peek().map(|next| &next.weight)
    }

    /// Expands states until the tree has a best path, and at least `steps` steps.
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        while let Some(horizon) = self.horizon() {
            let has_best = self.tree.distances[GOAL as usize].compare(horizon).is_le();
            if has_best && self.tree.steps.len() >= steps {
                break;
            }
            if let Some(Ranked { weight, item: node }) = self.heap.pop()
                && weight == self.tree.distances[node as usize]
            {
                self.expand(node)?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: u32) -> Result<()> {
        let Self { fst, table, heap, keeps_all_steps, limits, expansions, tree } = self;
        limits.tick(*expansions)?;
        *expansions += 1;
        let state = table.state(node as StateId - 1).clone();
        let end =
            Arc { input: None, output: None, weight: fst.final_weight(&state)?, target: GOAL };
        tree.offer(node, end, *keeps_all_steps);
        finish(fst.arcs(&state, |arc| {
            let arc = arc.map_target(|target| table.number(*fst, target) + 1);
            let target = arc.target;
            if target as usize == tree.distances.len() {
                limits.check(Limit::States, table.len())?;
                tree.distances.push(W::zero());
                tree.entries.push(NO_STATE);
            }
            if tree.offer(node, arc, *keeps_all_steps) {
                heap.push(Ranked { weight: tree.distances[target as usize].clone(), item: target });
            }
            Ok(limits.check(Limit::Arcs, tree.steps.len())?)
        }))
    }
}
