//! Lists the paths of a [`Tree`] from the best one on.
//!
//! Paths grow backward from the goal. The tree knows the best way back to the start from each node,
//! so a path that is taken up is completed at once. At each node that it passes, it queues the path
//! that would have entered by the next best step (Jiménez and Marzal 1999).

use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::Path;
use super::tree::{GOAL, ORIGIN, Step, Tree};
use crate::fst::distance::{Ranked, is_past};
use crate::fst::table::Interner;
use crate::fst::{NO_STATE, Parts, sort_by};
use crate::semiring::PathSemiring;
use crate::{Arc, Label, Limit, Limits, Result};

/// Which paths are wanted.
#[derive(Clone, Debug)]
pub(super) struct Quota<W> {
    pub count: usize,
    pub distinct: bool,
    /// How much worse than the best path a path may be.
    pub threshold: Option<W>,
}

/// The end of a path: one step, and then a shorter tail.
struct Tail<W> {
    step: u32,
    rest: u32,
    weight: W,
}

/// The tail without steps, which stands at the goal.
const END: u32 = 0;

/// Paths, best first, that share their tails.
pub(super) struct Ranking<W> {
    tails: Vec<Tail<W>>,
    /// The tails that reach back to the start.
    paths: Vec<u32>,
    /// No path is wanted that is worse than this. `None` while any further path would be welcome.
    pub cutoff: Option<W>,
}

/// Numbers the label strings of tails, to tell when a node is reached again with the same ones.
struct Suffixes<I, O> {
    inputs: Interner<(I, u32)>,
    outputs: Interner<(O, u32)>,
    of_tail: Vec<(u32, u32)>,
    seen: HashSet<(u32, (u32, u32))>,
}

impl<I: Label, O: Label> Suffixes<I, O> {
    fn new() -> Self {
        let (inputs, outputs, seen) = Default::default();
        Self { inputs, outputs, of_tail: vec![(NO_STATE, NO_STATE)], seen }
    }

    /// Whether `step` before the tail `rest` spells something new. If so, it is the next tail.
    fn admit<W>(&mut self, step: &Step<I, O, W>, rest: u32) -> bool {
        let (input, output) = self.of_tail[rest as usize];
        let input = step.arc.input.map_or(input, |label| self.inputs.intern((label, input)));
        let output = step.arc.output.map_or(output, |label| self.outputs.intern((label, output)));
        let is_new = self.seen.insert((step.source, (input, output)));
        self.of_tail.extend(is_new.then_some((input, output)));
        is_new
    }
}

impl<W: PathSemiring> Ranking<W> {
    pub fn new<I: Label, O: Label>(
        tree: &Tree<I, O, W>,
        wanted: &Quota<W>,
        limits: &Limits,
    ) -> Result<Self> {
        let goal = &tree.nodes[GOAL as usize];
        let cutoff = wanted.threshold.as_ref().map(|threshold| goal.distance.times(threshold));
        let cutoff = cutoff.filter(|cutoff| !cutoff.is_zero());
        let end = Tail { step: NO_STATE, rest: END, weight: W::one() };
        let mut ranking = Self { tails: vec![end], paths: Vec::new(), cutoff };
        let mut suffixes = wanted.distinct.then(Suffixes::new);
        // An entry is a tail, and a step that may come before it.
        let mut heap = BinaryHeap::new();
        if goal.best != NO_STATE && wanted.count > 0 {
            heap.push(Ranked { weight: goal.distance.clone(), item: (END, goal.best) });
        }
        while let Some(Ranked { weight, item: (mut rest, mut number) }) = heap.pop() {
            if ranking.cutoff.as_ref().is_some_and(|cutoff| is_past(&weight, cutoff)) {
                break;
            }
            loop {
                let (step, after) = (&tree.steps[number as usize], &ranking.tails[rest as usize]);
                if let Some(other) = tree.steps.get(step.next_best as usize) {
                    let weight = tree.through(other).times(&after.weight);
                    heap.push(Ranked { weight, item: (rest, step.next_best) });
                }
                if step.source == ORIGIN {
                    ranking.paths.push(rest);
                    break;
                }
                if suffixes.as_mut().is_some_and(|suffixes| !suffixes.admit(step, rest)) {
                    break;
                }
                let tail =
                    Tail { step: number, rest, weight: step.arc.weight.times(&after.weight) };
                limits.check(Limit::States, ranking.tails.len())?;
                limits.tick(ranking.tails.len())?;
                (rest, number) =
                    (ranking.tails.len() as u32, tree.nodes[step.source as usize].best);
                ranking.tails.push(tail);
            }
            if ranking.paths.len() == wanted.count {
                ranking.cutoff = Some(weight);
                break;
            }
        }
        Ok(ranking)
    }

    /// How many paths it has.
    pub fn len(&self) -> usize {
        self.paths.len()
    }

    /// How many steps it took to find them.
    pub fn size(&self) -> usize {
        self.tails.len()
    }

    /// The tails of a path, from the whole of it to its final weight.
    fn walk(&self, path: u32) -> impl Iterator<Item = u32> {
        let shorter =
            |&tail: &u32| Some(self.tails[tail as usize].rest).filter(|&rest| rest != END);
        std::iter::successors(Some(path), shorter)
    }

    pub fn into_paths<I: Label, O: Label>(self, tree: &Tree<I, O, W>) -> Vec<Path<I, O, W>> {
        let spell = |&whole: &u32| {
            let mut path = Path::<I, O, W>::empty();
            for tail in self.walk(whole) {
                let arc = &tree.steps[self.tails[tail as usize].step as usize].arc;
                path.push(arc.input, arc.output, &arc.weight);
            }
            path
        };
        let mut paths: Vec<_> = self.paths.iter().map(spell).collect();
        // The search multiplied from the other end, which may round differently.
        sort_by(&mut paths, &|a, b| a.weight.compare(&b.weight));
        paths
    }

    /// The machine whose start has the first step of each path, and whose other states are tails.
    pub fn into_parts<I: Label, O: Label>(self, tree: &Tree<I, O, W>) -> Parts<I, O, W> {
        let mut parts = Parts::new((!self.paths.is_empty()).then_some(0));
        let (mut states, mut order) = (vec![NO_STATE; self.tails.len()], Vec::new());
        for &path in &self.paths {
            for tail in self.walk(path).skip(1) {
                if states[tail as usize] != NO_STATE {
                    break;
                }
                order.push(tail);
                states[tail as usize] = order.len() as u32;
            }
        }
        let start = parts.start.map(|_| &self.paths[..]);
        for tails in start.into_iter().chain(order.chunks(1)) {
            let mut final_weight = W::zero();
            for Tail { step, rest, .. } in tails.iter().map(|&tail| &self.tails[tail as usize]) {
                let arc: Arc<I, O, W> = tree.steps[*step as usize].arc.clone();
                match *rest {
                    END => final_weight = arc.weight,
                    rest => parts.arcs.push(arc.with_target(states[rest as usize])),
                }
            }
            parts.end_state(final_weight);
        }
        parts
    }
}
