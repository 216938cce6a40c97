//! The best way from the start to each state that a search has met.

use std::collections::BinaryHeap;

use super::queue::Ranked;
use crate::fst::table::StateTable;
use crate::fst::{NO_STATE, finish};
use crate::semiring::PathSemiring;
use crate::{Arc, Fst, Label, Limit, Limits, Result};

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
}

/// Dijkstra's algorithm, or with a guide A*, in a form that can pause.
pub(super) struct Frontier<'f, F: Fst> {
    fst: &'f F,
    /// Each state's exact distance to the end, by its index. Without it, no weight may be negative.
    guide: Option<&'f [F::Weight]>,
    table: StateTable<F::State>,
    heap: BinaryHeap<Ranked<F::Weight, u32>>,
    /// Only rounding could improve the way to an expanded node, and it would tie the tree in a knot.
    is_expanded: Vec<bool>,
    keeps_all_steps: bool,
    limits: Limits,
    /// How many states and arcs it has looked at.
    pub work: usize,
    pub tree: Tree<F::In, F::Out, F::Weight>,
}

impl<'f, F: Fst<Weight = W>, W: PathSemiring> Frontier<'f, F> {
    pub fn new(fst: &'f F, guide: Option<&'f [W]>, keeps_all_steps: bool) -> Result<Self> {
        let (table, heap) = Default::default();
        let (limits, tree, is_expanded) = (fst.context().limits, Tree::new(), vec![false]);
        let mut this =
            Self { fst, guide, table, heap, is_expanded, keeps_all_steps, limits, work: 0, tree };
        if let Some(start) = fst.start()? {
            let weight = this.estimate(&W::one(), &start);
            let item = this.node(start)?;
            this.tree.distances[item as usize] = W::one();
            this.heap.push(Ranked { weight, item });
        }
        Ok(this)
    }

    /// No path that the tree lacks is better than this. `None` when it has them all.
    pub fn horizon(&self) -> Option<&W> {
        self.heap.peek().map(|next| &next.weight)
    }

    /// Expands states until the tree has a best path and the work is at least `least`. It tells
    /// whether it got there before the work passed `most`.
    pub fn advance(&mut self, least: usize, most: usize) -> Result<bool> {
        while let Some(horizon) = self.horizon() {
            if self.work >= least && self.tree.distances[GOAL as usize].compare(horizon).is_le() {
                break;
            }
            if self.work > most {
                return Ok(false);
            }
            if let Some(Ranked { item: node, .. }) = self.heap.pop()
                && !std::mem::replace(&mut self.is_expanded[node as usize], true)
            {
                self.expand(node)?;
            }
        }
        Ok(true)
    }

    fn expand(&mut self, source: u32) -> Result<()> {
        let (fst, state) = (self.fst, self.table.state(source - 1).clone());
        let ending = fst.final_weight(&state)?;
        self.count_work()?;
        if !ending.is_zero() {
            let through = self.tree.distances[source as usize].times(&ending);
            self.offer(
                source,
                Arc { input: None, output: None, weight: ending, target: GOAL },
                through,
            );
        }
        finish(fst.arcs(&state, |Arc { input, output, weight, target }| {
            self.count_work()?;
            let through = self.tree.distances[source as usize].times(&weight);
            let estimate = self.estimate(&through, &target);
            if !estimate.is_zero() {
                let target = self.node(target)?;
                if self.offer(source, Arc { input, output, weight, target }, through) {
                    self.heap.push(Ranked { weight: estimate, item: target });
                }
            }
            Ok(self.limits.check(Limit::Arcs, self.tree.steps.len())?)
        }))
    }

    #[inline]
    fn count_work(&mut self) -> Result<()> {
        self.work += 1;
        self.limits.tick(self.work)
    }

    /// No path is better than this that reaches `state` with the weight `so_far`.
    #[inline]
    fn estimate(&self, so_far: &W, state: &F::State) -> W {
        let rest = self.guide.and_then(|guide| guide.get(self.fst.state_index(state)?));
        rest.map_or_else(|| so_far.clone(), |rest| so_far.times(rest))
    }

    #[inline]
    fn node(&mut self, state: F::State) -> Result<u32> {
        let node = self.table.number(self.fst, state) + 1;
        if node as usize == self.is_expanded.len() {
            self.limits.check(Limit::States, self.table.len())?;
            self.is_expanded.push(false);
            self.tree.distances.push(W::zero());
            self.tree.entries.push(NO_STATE);
        }
        Ok(node)
    }

    /// Takes a step that ends a path of the weight `through`, and tells whether that is the best
    /// way yet to its target.
    #[inline]
    fn offer(&mut self, source: u32, arc: Arc<F::In, F::Out, W>, through: W) -> bool {
        let (tree, target) = (&mut self.tree, arc.target as usize);
        let is_best = through.compare(&tree.distances[target]).is_lt() && !self.is_expanded[target];
        if is_best {
            (tree.distances[target], tree.entries[target]) = (through, tree.steps.len() as u32);
        }
        if is_best || self.keeps_all_steps {
            tree.steps.push(Step { source, arc });
        }
        is_best
    }
}
