//! The type `ngram`: a back-off model, stored without the targets of its arcs.
//!
//! The states are the nodes of a tree of histories, in breadth-first order. The root is the empty
//! history, a child has one older word than its parent, and each state backs off to its parent by an
//! ε arc. State 1 is the start, whose word is 0. An arc's target is found by walking down from the
//! root, first by its label and then by the words of its source, the latest first. The shape of the
//! tree, and how many arcs each state has, are stored in unary: a one for each, and then a zero.
//! See Sorensen and Allauzen 2011, *Unary data structures for language models*.

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;

use super::{Sink, Source, unsigned};
use crate::fst::graph::Groups;
use crate::fst::{Parts, Tape, sort_by_key};
use crate::io::ArcType;
use crate::io::labels::{HIGHEST_NUMBER, number_of};
use crate::semiring::{Cost, Log64};
use crate::{Error, Id, Limit, Limits, Result, StateId, StoredFst};

type Machine = StoredFst<Id, Id, Log64>;

const ROOT: StateId = 0;
const START: StateId = 1;

/// A model as a file has it. Most arrays are by state.
#[derive(Default)]
pub(super) struct NGramArrays {
    /// The children of `s` are the states `children[s]..children[s + 1]`, sorted by their words.
    children: Vec<u32>,
    parents: Vec<StateId>,
    /// The oldest word of each history.
    words: Vec<u32>,
    backoff_costs: Vec<f64>,
    final_costs: Vec<f64>,
    /// Likewise bounds each state's labels and costs.
    arcs: Vec<u32>,
    labels: Vec<u32>,
    costs: Vec<f64>,
}

impl NGramArrays {
    pub fn read(source: &mut Source, arc_type: ArcType, limits: &Limits) -> Result<Self> {
        let origin = source.offset();
        let [states, arcs, finals] =
            [source.i64()?, source.i64()?, source.i64()?].map(|it| it as u64);
        if states < 2 || finals > states || states.max(arcs) > HIGHEST_NUMBER.into() {
            return Err(source.damaged(24, "the counts of an n-gram model are out of range"));
        }
        limits.check(Limit::States, states as usize)?;
        limits.check(Limit::Arcs, (arcs + states - 1) as usize)?;
        let tree = read_bits(source, 2 * states + 1)?;
        let (fanouts, is_final) =
            (read_bits(source, arcs + states + 1)?, read_bits(source, states)?);

        let mut numbers = |count| -> Result<Vec<u32>> {
            (0..count).map(|_| source.i32().map(|number| number as u32)).collect()
        };
        let (words, labels) = (numbers(states + 1)?, numbers(arcs)?);
        source.bytes((source.offset() - origin) % arc_type.weight_size() as u64, |_| ())?;
        let mut costs = |count| -> Result<Vec<f64>> {
            (0..count).map(|_| Ok(arc_type.decode(source.take(arc_type.weight_size())?))).collect()
        };
        let (backoff_costs, endings, costs) =
            (costs(states + 1)?, costs(finals)?, costs(arcs + 1)?);

        let (children, bounds) = (unary_offsets(&tree), unary_offsets(&fanouts));
        let is_whole = |offsets: &[u32], first, last| {
            offsets.len() as u64 == states + 1
                && offsets[0] == first
                && u64::from(offsets[states as usize]) == last
        };
        let is_sound = is_whole(&children, 1, states)
            && children[1..].iter().zip(1..states as u32).all(|(&first, state)| first > state)
            && is_whole(&bounds, 0, arcs)
            && is_final.iter().filter(|&&is_final| is_final).count() as u64 == finals
            && endings.iter().all(|&cost| cost > f64::NEG_INFINITY);
        if !is_sound {
            return Err(Error::malformed("the n-gram model is damaged").at_byte(origin));
        }
        let mut endings = endings.into_iter();
        let ending =
            |&is_final: &bool| is_final.then(|| endings.next()).flatten().unwrap_or(f64::INFINITY);
        let final_costs = is_final.iter().map(ending).collect();
        let parents = parents(&children);
        Ok(Self {
            children,
            parents,
            words,
            backoff_costs,
            final_costs,
            arcs: bounds,
            labels,
            costs,
        })
    }

    pub fn state_count(&self) -> u32 {
        self.final_costs.len() as u32
    }

    pub fn final_cost(&self, state: StateId) -> f64 {
        self.final_costs[state as usize]
    }

    /// Visits the label, the cost and the target of each arc, the back-off arc first.
    pub fn arcs(
        &self,
        state: StateId,
        visit: &mut dyn FnMut(u32, f64, StateId) -> Result<()>,
    ) -> Result<()> {
        if state != ROOT {
            visit(0, self.backoff_costs[state as usize], self.parents[state as usize])?;
        }
        let arcs = range(&self.arcs, state);
        let (mut oldest_first, mut node) = (Vec::new(), state);
        while node != ROOT && !arcs.is_empty() {
            oldest_first.push(self.words[node as usize]);
            node = self.parents[node as usize];
        }
        for arc in arcs {
            let mut target = ROOT;
            for word in [&self.labels[arc]].into_iter().chain(oldest_first.iter().rev()) {
                let children = range(&self.children, target);
                let Ok(place) = self.words[children.clone()].binary_search(word) else { break };
                target = (children.start + place) as StateId;
            }
            visit(self.labels[arc], self.costs[arc], target)?;
        }
        Ok(())
    }

    /// The arrays of a model, and the model with its states in their order.
    pub fn of(fst: Machine) -> Result<(Self, Machine)> {
        let fst = fst.sort_arcs(Tape::Input);
        let (order, mut arrays) = history_tree(&fst)?;
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        let mut parts = Parts::new(Some(START));
        arrays.arcs.push(0);
        for &old in &order {
            let (backoff, words) = split_arcs(&fst, old);
            arrays.backoff_costs.push(backoff.map_or(f64::INFINITY, |arc| arc.weight.cost()));
            arrays.final_costs.push(fst.final_of(old).cost());
            for arc in words {
                arrays.labels.push(number_of(arc.input)?);
                arrays.costs.push(arc.weight.cost());
            }
            arrays.arcs.push(arrays.labels.len() as u32);
            parts.arcs.extend(
                fst.arcs_of(old).iter().map(|arc| arc.map_target(|it| numbers[it as usize])),
            );
            parts.end_state(*fst.final_of(old));
        }
        for (&old, state) in order.iter().zip(0..) {
            let mut targets = parts.arcs[parts.range(state)].iter().map(|arc| arc.target);
            arrays.arcs(state, &mut |label, _, target| match targets.next() == Some(target) {
                true => Ok(()),
                false => Err(no_model(format!(
                    "label {label} of state {old} does not lead to the longest history"
                ))),
            })?;
        }
        Ok((arrays, parts.into_fst(fst.into_parts().1)))
    }

    pub fn write(&self, arc_type: ArcType, sink: &mut Sink) -> Result<()> {
        let origin = sink.offset();
        let is_final = self.final_costs.iter().map(|&cost| cost != f64::INFINITY);
        let endings = self.final_costs.iter().filter(|&&cost| cost != f64::INFINITY);
        for count in [self.final_costs.len(), self.labels.len(), endings.clone().count()] {
            sink.unsigned(count, 8)?;
        }
        write_bits(&mut unary(&self.children), sink)?;
        write_bits(&mut unary(&self.arcs), sink)?;
        write_bits(&mut is_final.clone(), sink)?;
        for &number in self.words.iter().chain(&[0]).chain(&self.labels) {
            sink.i32(number as i32)?;
        }
        sink.next((sink.offset() - origin) as usize % arc_type.weight_size())?.fill(0);
        let mut costs =
            self.backoff_costs.iter().chain(&[0.0]).chain(endings).chain(&self.costs).chain(&[0.0]);
        costs.try_for_each(|&cost| arc_type.encode(cost, sink.next(arc_type.weight_size())?))
    }
}

/// The states in breadth-first order of their histories, and arrays that hold only the tree so far.
fn history_tree(fst: &Machine) -> Result<(Vec<StateId>, NGramArrays)> {
    let is_deterministic =
        |state| fst.arcs_of(state).iter().map(|arc| arc.input).tuple_windows().all(|(a, b)| a != b);
    if !fst.is_acceptor() || !fst.states().all(is_deterministic) {
        return Err(no_model("it is not a deterministic acceptor"));
    }
    let parent = |state| split_arcs(fst, state).0.map(|arc| arc.target);
    let Ok(root) = fst.states().filter(|&state| parent(state).is_none()).exactly_one() else {
        return Err(no_model("all states but one must back off by an ε arc"));
    };
    let Some(start) = fst.start_state().filter(|&start| parent(start) == Some(root)) else {
        return Err(no_model("the start must back off to the state that has no ε arc"));
    };

    // The fewest words that lead to a state are its history, so it inherits the first of them.
    const NO_WORD: u32 = u32::MAX;
    let mut words = vec![NO_WORD; fst.state_count()];
    words[start as usize] = 0;
    let mut waiting = VecDeque::from([root, start]);
    while let Some(state) = waiting.pop_front() {
        for arc in split_arcs(fst, state).1 {
            if arc.target != root && words[arc.target as usize] == NO_WORD {
                let word =
                    if state == root { number_of(arc.input)? } else { words[state as usize] };
                words[arc.target as usize] = word;
                waiting.push_back(arc.target);
            }
        }
    }

    let children =
        Groups::new(fst.state_count(), || fst.states().filter_map(|it| Some((parent(it)?, it))));
    let (mut order, mut offsets) = (vec![root], vec![1]);
    while let Some(&state) = order.get(offsets.len() - 1) {
        let first = order.len();
        order.extend(children.get(state));
        sort_by_key(&mut order[first..], |&child| words[child as usize]);
        let siblings = order[first..].iter().map(|&child| words[child as usize]);
        if !siblings.chain([NO_WORD]).tuple_windows().all(|(a, b)| a < b) {
            return Err(no_model(format!(
                "the states that back off to {state} have no distinct histories"
            )));
        }
        offsets.push(order.len() as u32);
    }
    if order.len() < fst.state_count() {
        return Err(no_model("its ε arcs form a cycle"));
    }
    let words = order.iter().map(|&state| words[state as usize]).collect();
    Ok((
        order,
        NGramArrays {
            parents: parents(&offsets),
            children: offsets,
            words,
            ..NGramArrays::default()
        },
    ))
}

type Arc = crate::Arc<Id, Id, Log64>;

/// The back-off arc and the others, of a sorted state.
fn split_arcs(fst: &Machine, state: StateId) -> (Option<&Arc>, &[Arc]) {
    match fst.arcs_of(state) {
        [first, rest @ ..] if first.input.is_none() => (Some(first), rest),
        all => (None, all),
    }
}

fn no_model(why: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the machine is not a back-off n-gram model: {why}"))
}

fn range(offsets: &[u32], state: StateId) -> Range<usize> {
    offsets[state as usize] as usize..offsets[state as usize + 1] as usize
}

fn parents(children: &[u32]) -> Vec<StateId> {
    let states = 0..children.len() as StateId - 1;
    [ROOT]
        .into_iter()
        .chain(states.flat_map(|state| range(children, state).map(move |_| state)))
        .collect()
}

/// How many ones come before each zero.
fn unary_offsets(bits: &[bool]) -> Vec<u32> {
    let zeros = bits.iter().positions(|&bit| !bit);
    zeros.enumerate().map(|(zeros_before, place)| (place - zeros_before) as u32).collect()
}

/// The reverse of [`unary_offsets`].
fn unary(offsets: &[u32]) -> impl Iterator<Item = bool> {
    let steps = [&0].into_iter().chain(offsets).tuple_windows();
    steps.flat_map(|(&from, &to)| (from..=to).map(move |one| one < to))
}

/// Bits are packed into words of 64, the lowest first.
fn read_bits(source: &mut Source, count: u64) -> Result<Vec<bool>> {
    let mut bits = Vec::new();
    for _ in 0..count.div_ceil(64) {
        let word = unsigned(source.take(8)?);
        bits.extend((0..64).map(|place| word >> place & 1 == 1));
    }
    bits.truncate(count as usize);
    Ok(bits)
}

fn write_bits(bits: &mut dyn Iterator<Item = bool>, sink: &mut Sink) -> Result<()> {
    let pack = |word: u64, (bit, place): (bool, u32)| word | u64::from(bit) << place;
    bits.chunks(64).into_iter().try_for_each(|word| sink.i64(word.zip(0..).fold(0, pack) as i64))
}
