//! Merges the states that have the same arcs to the same states, with nothing pushed.
//!
//! An acyclic machine takes one pass from its ends, in which a state is hashed by its arcs. Any other
//! starts from the blocks of states with equal labels and weights, which Hopcroft's algorithm refines.

use std::hash::{BuildHasher, Hash, Hasher};

use super::partition::Partition;
use crate::fst::graph::Groups;
use crate::fst::table::{HASHER, Interner, Register};
use crate::fst::{NO_STATE, Parts, sort_by_key};
use crate::{Arc, Fst, Label, Result, Semiring, StateId, StoredFst};

/// In a machine that is not deterministic, arcs that a merge makes parallel can allow another.
const MAX_ROUNDS: usize = 8;

/// What sorting a machine's arcs has shown.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// Each arc leads to a higher state.
    is_in_order: bool,
    /// No two arcs of a state read one label.
    pub has_distinct_inputs: bool,
    /// No two arcs of a state have both labels in common.
    has_distinct_pairs: bool,
}

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// The same relation, in any semiring and for any machine. It is the smallest one if the
    /// machine is trim, and deterministic when each arc's labels and weight count as one label.
    /// Each state's arcs come out sorted by input.
    pub(crate) fn merged(self) -> Result<Self> {
        let (fst, survey) = self.sorted_by_labels();
        fst.merged_after(survey)
    }

    /// [`merged`](Self::merged), for a machine that has been sorted, and has only changed weights since.
    pub(super) fn merged_after(self, survey: Survey) -> Result<Self> {
        let (mut fst, is_deterministic) = (self, survey.has_distinct_pairs);
        if survey.is_in_order {
            return fst.merge_acyclic(fst.states().rev(), is_deterministic);
        }
        if let Some(order) = fst.post_order() {
            return fst.merge_acyclic(order.into_iter(), is_deterministic);
        }
        if is_deterministic {
            return fst.merge_cyclic();
        }
        fst = fst.with_parallel_arcs_summed();
        for _ in 0..MAX_ROUNDS {
            fst = fst.sorted_by_weights().merge_cyclic()?;
            let arcs = fst.arc_count();
            fst = fst.with_parallel_arcs_summed();
            if fst.arc_count() == arcs {
                break;
            }
        }
        Ok(fst)
    }

    pub(super) fn sorted_by_labels(self) -> (Self, Survey) {
        let sources = self.sources();
        let is_in_order =
            self.all_arcs().iter().zip(&sources).all(|(arc, &from)| from < arc.target);
        let mut survey =
            Survey { is_in_order, has_distinct_inputs: true, has_distinct_pairs: true };
        let (mut parts, context) = self.into_parts();
        let labels = |arc: &Arc<I, O, W>| (arc.input, arc.output);
        // One flat pass finds the few states that need a closer look.
        let mut next = 1;
        while let Some(place) = (next..sources.len()).find(|&place| {
            (sources[place - 1] == sources[place])
                & (parts.arcs[place - 1].input >= parts.arcs[place].input)
        }) {
            let range = parts.range(sources[place]);
            next = range.end;
            let arcs = &mut parts.arcs[range];
            sort_by_key(arcs, labels);
            survey.has_distinct_inputs &= arcs.is_sorted_by(|a, b| a.input < b.input);
            survey.has_distinct_pairs &= arcs.is_sorted_by(|a, b| labels(a) < labels(b));
        }
        (parts.into_fst(context), survey)
    }

    /// Puts arcs with the same labels in one order at every state, though weights have none.
    fn sorted_by_weights(self) -> Self {
        let (mut parts, context) = self.into_parts();
        let mut weights = Interner::default();
        for range in parts.offsets.windows(2) {
            let arcs = &mut parts.arcs[range[0] as usize..range[1] as usize];
            for run in arcs.chunk_by_mut(|a, b| (a.input, a.output) == (b.input, b.output)) {
                run.sort_by_cached_key(|arc| weights.intern(arc.weight.clone()));
            }
        }
        parts.into_fst(context)
    }

    fn with_parallel_arcs_summed(&self) -> Self {
        let mut parts = Parts::new(self.start_state());
        for state in self.states() {
            let first = parts.arcs.len();
            parts.arcs.extend_from_slice(self.arcs_of(state));
            sum_parallel_arcs(&mut parts.arcs, first);
            parts.end_state(self.final_of(state).clone());
        }
        parts.into_fst(self.context())
    }

    /// Each state after all that it reaches. It gives up at the first cycle that it meets.
    fn post_order(&self) -> Option<Vec<StateId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.state_count()];
        let (mut order, mut path) = (Vec::new(), Vec::new());
        for root in self.states() {
            let mut next = Some(root);
            while next.is_some() || !path.is_empty() {
                match next.map(|state| (state, visits[state as usize])) {
                    Some((_, Visit::Open)) => return None,
                    Some((_, Visit::Done)) => {}
                    Some((state, Visit::New)) => {
                        visits[state as usize] = Visit::Open;
                        path.push((state, self.arcs_of(state).iter()));
                    }
                    None => order.extend(path.pop().map(|(state, _)| {
                        visits[state as usize] = Visit::Done;
                        state
                    })),
                }
                next = path.last_mut().and_then(|(_, arcs)| arcs.next()).map(|arc| arc.target);
            }
        }
        Some(order)
    }

    /// Revuz's algorithm: once its successors are merged, a state is known by its arcs. The result
    /// is sorted topologically.
    fn merge_acyclic(
        &self,
        last_first: impl Iterator<Item = StateId>,
        is_deterministic: bool,
    ) -> Result<Self> {
        let context = self.context();
        let mut classes = vec![NO_STATE; self.state_count()];
        let (mut parts, mut register) = (Parts::new(None), Register::default());
        for (done, state) in last_first.enumerate() {
            context.limits.tick(done)?;
            let (first, ending) = (parts.arcs.len(), self.final_of(state));
            let arcs = self.arcs_of(state).iter().cloned();
            parts.arcs.extend(arcs.map(|arc| arc.map_target(|target| classes[target as usize])));
            if !is_deterministic {
                sum_parallel_arcs(&mut parts.arcs, first);
            }
            let (arcs, new) = (&parts.arcs[first..], parts.state_count() as StateId);
            let class = register.find_or_add(hash(ending, arcs, |target| target), new, |known| {
                parts.arcs[parts.range(known)] == *arcs && parts.finals[known as usize] == *ending
            });
            classes[state as usize] = class;
            if class == new {
                parts.end_state(ending.clone());
            } else {
                parts.arcs.truncate(first);
            }
        }
        parts.start = self.start_state().map(|start| classes[start as usize]);
        Ok(parts.renumbered_backward().into_fst(context))
    }

    /// Hopcroft's algorithm. The states that are left keep their order.
    fn merge_cyclic(self) -> Result<Self> {
        let symbol = |arc: &Arc<I, O, W>| (arc.input, arc.output, arc.weight.clone());
        let symbols = |state| self.arcs_of(state).iter().map(symbol);
        let mut register = Register::default();
        let mut firsts: Vec<StateId> = Vec::new();
        let block_of = |state| {
            let (ending, new) = (self.final_of(state), firsts.len() as u32);
            let block =
                register.find_or_add(hash(ending, self.arcs_of(state), |_| ()), new, |known| {
                    let other = firsts[known as usize];
                    self.final_of(other) == ending && symbols(other).eq(symbols(state))
                });
            firsts.extend((block == new).then_some(state));
            block
        };
        let blocks: Vec<u32> = self.states().map(block_of).collect();
        drop(register);
        let mut partition = Partition::new(blocks, firsts.len());

        // The states of a block have the same symbols, so an arc's place in its state names its
        // symbol. A state that is alone in its block has nothing left to be split from.
        let entering = Groups::new(self.state_count(), || {
            self.states().filter(|&state| !partition.is_alone(state)).flat_map(|state| {
                let (arcs, mut place) = (self.arcs_of(state), 0);
                arcs.iter().zip(0u32..).map(move |(arc, rank)| {
                    if symbol(arc) != symbol(&arcs[place as usize]) {
                        place = rank;
                    }
                    (arc.target, (place, state))
                })
            })
        });
        partition.refine(&entering, &self.context().limits)?;
        drop(entering);

        let leaders = partition.into_leaders();
        let (mut parts, context) = self.into_parts();
        parts.arcs.iter_mut().for_each(|arc| arc.target = leaders[arc.target as usize]);
        parts.start = parts.start.map(|start| leaders[start as usize]);
        Ok(parts.into_fst(context).retain_states(|state| leaders[state as usize] == state))
    }
}

/// Makes one arc of those from `first` on that differ in weight alone, and sorts them by label and target.
/// In a one-sided semiring, arcs stay apart unless ⊗ distributes over their sum.
fn sum_parallel_arcs<I: Label, O: Label, W: Semiring>(arcs: &mut Vec<Arc<I, O, W>>, first: usize) {
    let key = |arc: &Arc<I, O, W>| (arc.input, arc.output, arc.target);
    sort_by_key(&mut arcs[first..], key);
    let mut last = first;
    for position in first + 1..arcs.len() {
        let may_sum = arcs[position].weight.distributes_over(&arcs[last].weight);
        if may_sum && key(&arcs[position]) == key(&arcs[last]) {
            arcs[last].weight = arcs[last].weight.plus(&arcs[position].weight);
        } else {
            last += 1;
            arcs.swap(last, position);
        }
    }
    arcs.truncate(last + 1);
}

/// Each arc is hashed by itself, so the multiplications overlap.
#[inline(always)]
fn hash<I: Label, O: Label, W: Hash, T: Hash>(
    ending: &W,
    arcs: &[Arc<I, O, W>],
    target: impl Fn(StateId) -> T,
) -> u32 {
    let hash = arcs.iter().fold(HASHER.hash_one(ending), |hash, arc| {
        let mut own = HASHER.build_hasher();
        // `Option` would add a word of its own for each label.
        arc.input.iter().for_each(|label| label.hash(&mut own));
        arc.output.iter().for_each(|label| label.hash(&mut own));
        (target(arc.target), &arc.weight).hash(&mut own);
        hash.rotate_left(7).wrapping_add(own.finish())
    });
    (hash ^ hash >> 32) as u32
}
