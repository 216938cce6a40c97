//! The test for functionality that follows two paths side by side.
//!
//! In a function, two paths that read the same input and can end alike have one delay for each pair
//! of states, and none at the end (Béal, Carton, Prieur and Sakarovitch 2003).
//!
//! Pairing the arcs that read nothing would square a vocabulary, whose trie writes a token before
//! it reads it. So a path crosses its whole ε-closure in one move, and two states of the closures
//! are paired only if they read a common label or both are final.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use super::residual::{EMPTY, Strings, Text};
use super::square::Delay;
use crate::fst::table::Interner;
use crate::fst::{Context, Parts, Tape, sort_by_key};
use crate::semiring::{Tropical, indicator};
use crate::{Arc, Error, ErrorKind, Label, Limit, Result, Semiring, StateId, StoredFst};

/// Two closures with so few pairs of states are paired without a look at their labels.
const FEW_PAIRS: usize = 64;

/// A move of both paths. It reads the position of an arc that has their common input, and writes
/// the number of the two strings that they write.
type Move = Arc<u32, u32, Tropical>;

/// The states of two paths, and whether they have yet to cross their closures.
type Pair = ([StateId; 2], bool);

/// Where a state leads without reading.
struct Closure<I> {
    /// The states that are final or read, each with what is written on the way.
    members: Vec<(StateId, Text)>,
    arc_count: usize,
    /// Each label that a member reads, or `None` if it is final, with the member's place. It is
    /// sorted, and empty until it is needed.
    by_label: Vec<(Option<I>, usize)>,
}

struct Pairing<'a, I, O> {
    /// Trimmed, and sorted by input.
    fst: &'a StoredFst<I, O, Tropical>,
    context: &'a Context,
    strings: Strings<O>,
    closures: HashMap<StateId, Closure<I>>,
    /// The states in all closures together.
    visited: usize,
    /// For an arc that reads: where it leads along arcs without a choice, and all that it writes.
    reads: Vec<Option<(StateId, Text)>>,
    pairs: Interner<Pair>,
    outputs: Interner<[Text; 2]>,
    graph: Parts<u32, u32, Tropical>,
}

/// Fails with [`ErrorKind::NotFunctional`] if some input has two outputs.
pub(super) fn check_pairs<I: Label, O: Label>(
    fst: StoredFst<I, O, Tropical>,
    context: &Context,
) -> Result<()> {
    let fst = &fst.trimmed().sort_arcs(Tape::Input);
    let Some(start) = fst.start_state() else { return Ok(()) };
    let mut pairing = Pairing {
        fst,
        context,
        strings: Strings::new(),
        closures: HashMap::new(),
        visited: 0,
        reads: vec![None; fst.arc_count()],
        pairs: Interner::default(),
        outputs: Interner::default(),
        graph: Parts::new(Some(0)),
    };
    pairing.pairs.intern(([start; 2], true));
    while let Some(&(states, is_entered)) = pairing.pairs.values().get(pairing.graph.state_count())
    {
        context.limits.check(Limit::States, pairing.pairs.values().len())?;
        context.limits.tick(pairing.graph.state_count())?;
        if is_entered {
            pairing.cross_closures(states)?
        } else {
            pairing.read(states)?
        }
        let both_end = !is_entered && states.iter().all(|&state| pairing.is_final(state));
        pairing.graph.end_state(indicator(both_end));
    }
    pairing.check_delays()
}

impl<I: Label, O: Label> Pairing<'_, I, O> {
    fn is_final(&self, state: StateId) -> bool {
        !self.fst.final_of(state).is_zero()
    }

    /// The positions of the arcs of `state` that read `label`.
    fn reading(&self, state: StateId, label: Option<I>) -> Range<usize> {
        let (first, arcs) = (self.fst.parts().range(state).start, self.fst.arcs_of(state));
        first + arcs.partition_point(|arc| arc.input < label)
            ..first + arcs.partition_point(|arc| arc.input <= label)
    }

    fn add(&mut self, read: Option<u32>, ends: [(StateId, Text); 2]) -> Result<()> {
        let states = ends.map(|end| end.0);
        let has_closure = |&state: &StateId| !self.reading(state, None).is_empty();
        let is_entered = read.is_some() && states.iter().any(has_closure);
        let (target, outputs) =
            (self.pairs.intern((states, is_entered)), self.outputs.intern(ends.map(|end| end.1)));
        self.graph.arcs.push(Arc::new(read, outputs, Tropical::one(), target));
        self.context.limits.check(Limit::Arcs, self.graph.arcs.len())
    }

    /// Adds a move for each two arcs that read one label.
    fn read(&mut self, states: [StateId; 2]) -> Result<()> {
        let fst = self.fst;
        let listed = usize::from(fst.arcs_of(states[1]).len() < fst.arcs_of(states[0]).len());
        for position in fst.parts().range(states[listed]) {
            let label @ Some(_) = fst.all_arcs()[position].input else { continue };
            for other in self.reading(states[1 - listed], label) {
                let mut ends = [self.after_read(other)?; 2];
                ends[listed] = self.after_read(position)?;
                self.add(Some(position as u32), ends)?;
            }
        }
        Ok(())
    }

    /// Following the arcs without a choice lets the tokens or words that end alike share a closure.
    fn after_read(&mut self, position: usize) -> Result<(StateId, Text)> {
        if let Some(known) = self.reads[position] {
            return Ok(known);
        }
        let arc = &self.fst.all_arcs()[position];
        let (mut state, mut text) = (arc.target, self.strings.append(EMPTY, arc.output));
        while let [Arc { input: None, output, target, .. }] = *self.fst.arcs_of(state)
            && !self.is_final(state)
        {
            (state, text) = (target, self.strings.append(text, output));
            self.visit()?;
        }
        Ok(*self.reads[position].insert((state, text)))
    }

    fn visit(&mut self) -> Result<()> {
        self.visited += 1;
        self.context.limits.tick(self.visited)?;
        self.context.limits.check(Limit::Arcs, self.visited)
    }

    /// Adds a move to each two members of the closures that may go on together.
    fn cross_closures(&mut self, states: [StateId; 2]) -> Result<()> {
        states.into_iter().try_for_each(|state| self.close(state))?;
        let [left, right] = states.map(|state| &self.closures[&state]);
        let sizes = [left.members.len(), right.members.len()];
        let mut places: Vec<(usize, usize)> = Vec::new();
        if sizes[0].saturating_mul(sizes[1]) <= left.arc_count.min(right.arc_count).max(FEW_PAIRS) {
            places.extend((0..sizes[0]).cartesian_product(0..sizes[1]));
        } else {
            states.into_iter().for_each(|state| self.index(state));
            let lists = states.map(|state| &self.closures[&state].by_label);
            let listed = usize::from(lists[1].len() < lists[0].len());
            for &(label, place) in lists[listed] {
                let others = lists[1 - listed];
                let others = &others[others.partition_point(|other| other.0 < label)..];
                for &(_, other) in others.iter().take_while(|other| other.0 == label) {
                    places.push(if listed == 0 { (place, other) } else { (other, place) });
                }
                self.context.limits.check(Limit::Arcs, places.len())?;
            }
            sort_by_key(&mut places, |&(left, right)| (left as u32, right as u32));
            places.dedup();
        }
        places.into_iter().try_for_each(|(left, right)| {
            let member = |side: usize, place: usize| self.closures[&states[side]].members[place];
            self.add(None, [member(0, left), member(1, right)])
        })
    }

    fn close(&mut self, from: StateId) -> Result<()> {
        if self.closures.contains_key(&from) {
            return Ok(());
        }
        let mut closure = Closure { members: Vec::new(), arc_count: 0, by_label: Vec::new() };
        let mut written = HashMap::<_, _>::from_iter([(from, EMPTY)]);
        let mut stack = vec![(from, EMPTY)];
        while let Some((state, text)) = stack.pop() {
            self.visit()?;
            let silent = &self.fst.all_arcs()[self.reading(state, None)];
            let reads = self.fst.arcs_of(state).len() - silent.len();
            if reads > 0 || self.is_final(state) {
                closure.members.push((state, text));
                closure.arc_count += reads;
            }
            for arc in silent {
                let text = self.strings.append(text, arc.output);
                match written.insert(arc.target, text) {
                    None => stack.push((arc.target, text)),
                    Some(known) if known == text => {}
                    Some(known) => return Err(self.two_ways(from, arc.target, [known, text])),
                }
            }
        }
        self.closures.insert(from, closure);
        Ok(())
    }

    fn index(&mut self, state: StateId) {
        let fst = self.fst;
        let Some(Closure { members, by_label, .. }) = self.closures.get_mut(&state) else { return };
        if by_label.is_empty() {
            for (place, &(member, _)) in members.iter().enumerate() {
                by_label.extend((!fst.final_of(member).is_zero()).then_some((None, place)));
                let labels = fst.arcs_of(member).iter().filter_map(|arc| arc.input).dedup();
                by_label.extend(labels.map(|label| (Some(label), place)));
            }
            sort_by_key(by_label, |&(label, _)| label);
        }
    }

    /// The error for two ways between two states that read nothing and write different `texts`.
    #[cold]
    fn two_ways(&self, from: StateId, to: StateId, texts: [Text; 2]) -> Error {
        let start = self.fst.start_state().unwrap_or(from);
        let before = self.fst.route(start, &|_| true, &|state| state == from).unwrap_or_default();
        let after =
            self.fst.route(to, &|_| true, &|state| self.is_final(state)).unwrap_or_default();
        let outputs = texts.map(|text| {
            let [before, after] = [&before, &after].map(|arcs| arcs.iter().flat_map(|a| a.output));
            self.context.output_witness(before.chain(self.strings.labels(text)).chain(after))
        });
        let input = before.iter().chain(&after).filter_map(|arc| arc.input);
        ErrorKind::NotFunctional { input: self.context.input_witness(input), outputs }.into()
    }

    fn check_delays(self) -> Result<()> {
        let Self { fst, context, mut strings, outputs, graph, .. } = self;
        let graph = graph.into_fst(Context::default());
        let live = graph.coaccessible();
        let is_final = |pair| !graph.final_of(pair).is_zero();
        let texts = |step: &Move| step.output.map_or([EMPTY; 2], |n| outputs.values()[n as usize]);
        let to = |pair| graph.route(0, &|_| true, &|other| other == pair).unwrap_or_default();
        let refuse_if_different = |path: Vec<&Move>, strings: &Strings<O>| {
            let last = path.last().map_or(0, |step| step.target);
            let path = [path, graph.route(last, &|_| true, &is_final).unwrap_or_default()].concat();
            let outputs = [0, 1].map(|side: usize| {
                path.iter().flat_map(|step| strings.labels(texts(step)[side])).collect_vec()
            });
            if outputs[0] == outputs[1] {
                return Ok(());
            }
            let input = path.iter().filter_map(|step| fst.all_arcs()[step.input? as usize].input);
            let input = context.input_witness(input);
            let outputs = outputs.map(|output| context.output_witness(output));
            Err(ErrorKind::NotFunctional { input, outputs })
        };

        let mut delays = vec![None; graph.state_count()];
        delays[0] = Some(Delay::NONE);
        let mut queue = VecDeque::from([(0, Delay::NONE)]);
        while let Some((pair, delay)) = queue.pop_front() {
            context.limits.check(Limit::Arcs, strings.count())?;
            if is_final(pair) && delay != Delay::NONE {
                refuse_if_different(to(pair), &strings)?;
            }
            for step in graph.arcs_of(pair).iter().filter(|step| live[step.target as usize]) {
                let delay = delay_after(delay, texts(step), &mut strings);
                match delays[step.target as usize].replace(delay) {
                    None => queue.push_back((step.target, delay)),
                    Some(known) if known == delay => {}
                    Some(_) => {
                        // One ending cannot make up for both delays.
                        refuse_if_different(to(step.target), &strings)?;
                        refuse_if_different([to(pair), vec![step]].concat(), &strings)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn delay_after<O: Label>(delay: Delay, texts: [Text; 2], strings: &mut Strings<O>) -> Delay {
    if delay == Delay::NONE && texts[0] == texts[1] {
        return delay;
    }
    let [left, right] = texts.map(|text| strings.labels(text));
    left.into_iter().zip_longest(right).fold(delay, |delay, labels| {
        let (left, right) = labels.left_and_right();
        delay.after([left, right], strings)
    })
}
