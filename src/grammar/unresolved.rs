//! Machines in which some arcs stand for contexts, and how those arcs are resolved.
//!
//! While an expression is built, a context is an arc with a label of its own, which the operations
//! carry along like any other. When the whole expression is there, each such arc becomes an ε arc
//! into a copy of the states beyond it. A copy holds a *promise*: the state of the context's
//! acceptor, which steps over each label that is read. A path that breaks a promise dies, and one
//! that has kept all its promises is back in the original states.
//!
//! A left context is the same walk against the arcs. So only states near a context are copied.
//! Tracking the left contexts from the start of the text, as a rule does, would pair every state
//! that loops over letters with every prefix of every word in them.

use std::panic::Location;
use std::sync::Arc;

use smallvec::SmallVec;

use super::dfa::Dfa;
use super::edges::{Side, outward};
use super::{END_OF_STRING, Machine, START_OF_STRING, Transition};
use crate::fst::graph::Groups;
use crate::fst::sort_by_key;
use crate::fst::table::Interner;
use crate::prelude::*;
use crate::{Error, Id, Limit, Limits, Result, StateId};

/// The label of a machine's first context. It is far above any byte, character or symbol.
const FIRST_LABEL: u32 = 0x7F00_0000;

pub(super) struct LookAround {
    side: Side,
    must_match: bool,
    outward: Dfa,
    /// What each of its states can read.
    next_labels: Vec<LabelMask>,
    place: &'static Location<'static>,
}

/// A set of labels that may hold more than was put in. All labels above ASCII share one bit.
type LabelMask = u128;

fn bit(label: Id) -> u32 {
    label.get().min(LabelMask::BITS - 1)
}

fn mask(label: Id) -> LabelMask {
    match label {
        START_OF_STRING | END_OF_STRING => 1 << b'\n' | 1 << b'\r',
        _ => 1 << bit(label),
    }
}

impl LookAround {
    #[track_caller]
    pub fn new(side: Side, must_match: bool, context: &Machine) -> Result<Arc<Self>> {
        let outward = outward(context, side)?;
        let masks = |state| outward.labels(state).fold(0, |all, label| all | mask(label));
        let next_labels = outward.states().map(masks).collect();
        Ok(Arc::new(Self { side, must_match, outward, next_labels, place: Location::caller() }))
    }

    fn error(&self, cause: &str, hint: &str) -> Error {
        let error = Error::invalid(cause).with_hint(hint);
        error.in_file(self.place.file()).at_line(self.place.line().into())
    }

    fn matches_edge(&self, state: StateId) -> bool {
        self.outward.accepts_after(state, self.side.edge())
    }
}

/// The contexts of one machine, in the order of their labels.
#[derive(Clone, Default)]
pub(super) struct Contexts(Vec<Entry>);

#[derive(Clone)]
struct Entry {
    context: Arc<LookAround>,
    /// Whether it is an error that the context cannot be met, or cannot see the text.
    is_required: bool,
}

impl Contexts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn labels(&self) -> impl Iterator<Item = Id> {
        (FIRST_LABEL..).take(self.0.len()).filter_map(Id::new)
    }

    /// Which of these a label stands for.
    #[inline]
    pub fn index(&self, label: Option<Id>) -> Option<usize> {
        let index = label?.get().checked_sub(FIRST_LABEL)? as usize;
        (index < self.0.len()).then_some(index)
    }

    /// Takes in the contexts of `other`, and gives the label that each has here.
    pub fn merge(&mut self, other: &Self) -> Vec<Option<Id>> {
        other.0.iter().map(|entry| self.add(entry)).collect()
    }

    fn add(&mut self, entry: &Entry) -> Option<Id> {
        let known = self.0.iter().position(|it| Arc::ptr_eq(&it.context, &entry.context));
        let index = known.unwrap_or_else(|| {
            self.0.push(entry.clone());
            self.0.len() - 1
        });
        self.0[index].is_required |= entry.is_required;
        Id::new(FIRST_LABEL + index as u32)
    }

    /// For each context, whether an arc of `machine` stands for it.
    fn used_by(&self, machine: &Machine) -> Vec<bool> {
        let mut used = vec![false; self.0.len()];
        let indices = machine.all_arcs().iter().filter_map(|arc| self.index(arc.input));
        indices.for_each(|index| used[index] = true);
        used
    }

    fn first_required(&self, is_chosen: impl Fn(usize) -> bool) -> Option<&LookAround> {
        let mut entries = self.0.iter().enumerate();
        entries.find(|(index, it)| it.is_required && is_chosen(*index)).map(|(_, it)| &*it.context)
    }
}

/// A machine, and the contexts that some of its input labels stand for. Most have none.
#[derive(Clone)]
pub(super) struct Unresolved {
    pub machine: Machine,
    pub contexts: Contexts,
}

impl Unresolved {
    /// One context alone.
    pub fn of(context: Arc<LookAround>) -> Self {
        let (mut builder, mut contexts) = (Builder::new(), Contexts::default());
        let label = contexts.add(&Entry { context, is_required: true });
        builder.start(0).arc(0, label, None, Tropical::one(), 1).final_weight(1, Tropical::one());
        Self { machine: builder.build(), contexts }
    }

    /// Another machine with the same contexts.
    pub fn with_machine(&self, machine: Machine) -> Self {
        Self { machine, contexts: self.contexts.clone() }
    }

    /// Makes each of these labels a context where it is read, and ε where it is written.
    pub fn with_labels_as_contexts(mut self, labels: [(Id, Arc<LookAround>); 2]) -> Self {
        let mut builder = self.machine.into_builder();
        for (label, context) in labels {
            let stand_in = self.contexts.add(&Entry { context, is_required: true });
            builder.retain_arcs(|_, arc| {
                arc.input = if arc.input == Some(label) { stand_in } else { arc.input };
                arc.output.take_if(|output| *output == label);
                true
            });
        }
        Self { machine: builder.build(), ..self }
    }

    pub fn with_optional_contexts(mut self) -> Self {
        self.contexts.0.iter_mut().for_each(|entry| entry.is_required = false);
        self
    }

    /// Fails if the machine has a context that needs to see the text around it.
    pub fn require_no_contexts(&self) -> Result<()> {
        let used = self.contexts.used_by(&self.machine);
        let Some(context) = self.contexts.first_required(|index| used[index]) else {
            return Ok(());
        };
        Err(context.error(
            "this context is used where it cannot see the text",
            "keep it out of rules, swaps, other contexts, inversions, and the right side of `>>`, \
             `&` and `-`; a rule has `after` and `before`",
        ))
    }

    /// The paths whose contexts are met by their own input, without the arcs for those contexts.
    pub fn resolve(&self) -> Result<Machine> {
        let Self { machine, contexts } = self;
        let mut graph = Graph::new(machine);
        for side in [Side::Left, Side::Right] {
            graph.keep_promises(side, contexts, &machine.context().limits)?;
        }
        let resolved = graph.into_machine(machine).trimmed();
        let (before, after) = (contexts.used_by(machine), contexts.used_by(&resolved));
        if let Some(context) = contexts.first_required(|index| before[index] && !after[index]) {
            return Err(context.error(
                "no text can meet this context, or this `start()` or `end()`",
                "it sees only what the whole expression reads, which is a line for a class in \
                 `Classes`; a class begins and ends at the edge of a word",
            ));
        }
        let (mut parts, context) = resolved.into_parts();
        for arc in &mut parts.arcs {
            arc.input.take_if(|label| contexts.index(Some(*label)).is_some());
        }
        let mut resolved = parts.into_fst(context);
        resolved.is_trim = true;
        Ok(resolved)
    }
}

/// Sorted pairs of a context's index and a state of its acceptor.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Promises(SmallVec<[(u32, StateId); 2]>);

impl Promises {
    /// Notes that a context's acceptor has come to `state`, or has failed. `None` if that breaks
    /// the promise.
    fn note(&mut self, index: u32, context: &LookAround, state: Option<StateId>) -> Option<()> {
        let Some(open) = state.filter(|&state| !context.outward.accepts(state)) else {
            return (state.is_some() == context.must_match).then_some(());
        };
        if let Err(place) = self.0.binary_search(&(index, open)) {
            self.0.insert(place, (index, open));
        }
        Some(())
    }

    /// What is still promised after an arc that reads `label`, unless that breaks a promise.
    fn after(&self, label: Option<Id>, side: Side, contexts: &Contexts) -> Option<Self> {
        let Some(read) = label else { return Some(self.clone()) };
        if let Some(index) = contexts.index(label) {
            let (mut next, context) = (self.clone(), &contexts.0[index].context);
            if context.side == side {
                next.note(index as u32, context, context.outward.start())?;
            }
            return Some(next);
        }
        let ends_line = matches!(u8::try_from(read.get()), Ok(b'\n' | b'\r'));
        let mut next = Self::default();
        for &(index, state) in &self.0 {
            let context = &contexts.0[index as usize].context;
            if ends_line && context.matches_edge(state) {
                context.must_match.then_some(())?;
            } else {
                next.note(index, context, context.outward.step(state, read))?;
            }
        }
        Some(next)
    }

    /// What is open for a path that reads one of these labels next, unless none would do.
    fn before(mut self, next_labels: LabelMask, contexts: &Contexts) -> Option<Self> {
        let mut is_broken = false;
        self.0.retain(|&mut (index, state)| {
            let context = &contexts.0[index as usize].context;
            let may_match = context.next_labels[state as usize] & next_labels != 0;
            is_broken |= context.must_match && !may_match;
            may_match
        });
        (!is_broken).then_some(self)
    }

    /// The labels that may come next.
    fn allowed(&self, contexts: &Contexts) -> LabelMask {
        self.0.iter().fold(LabelMask::MAX, |allowed, &(index, state)| {
            let context = &contexts.0[index as usize].context;
            if context.must_match { allowed & context.next_labels[state as usize] } else { allowed }
        })
    }

    fn are_kept_at_edge(&self, contexts: &Contexts) -> bool {
        self.0.iter().all(|&(index, state)| {
            let context = &contexts.0[index as usize].context;
            context.matches_edge(state) == context.must_match
        })
    }
}

/// A machine as a list of arcs, which is as easy to walk backward as forward.
struct Graph {
    /// Each arc with its source.
    arcs: Vec<(StateId, Transition)>,
    state_count: usize,
    /// A start state that no arc enters, and a sole final state that none leaves.
    entry: StateId,
    exit: StateId,
}

impl Graph {
    fn new(machine: &Machine) -> Self {
        let (entry, exit) =
            (machine.state_count() as StateId, machine.state_count() as StateId + 1);
        let skip = |source, weight, target| (source, Transition::new(None, None, weight, target));
        let mut arcs = Vec::with_capacity(2 * machine.arc_count());
        for state in machine.states() {
            arcs.extend(machine.arcs_of(state).iter().map(|arc| (state, *arc)));
            let weight = *machine.final_of(state);
            arcs.extend((!weight.is_zero()).then(|| skip(state, weight, exit)));
        }
        arcs.extend(machine.start_state().map(|start| skip(entry, Tropical::one(), start)));
        Self { arcs, state_count: machine.state_count() + 2, entry, exit }
    }

    /// Leads the arcs of the contexts on `side` into copies of the states on that side.
    fn keep_promises(&mut self, side: Side, contexts: &Contexts, limits: &Limits) -> Result<()> {
        let is_promise = |arc: &Transition| {
            contexts.index(arc.input).is_some_and(|index| contexts.0[index].context.side == side)
        };
        let mut walk = Walk::new(self, side, contexts);
        let promising: Vec<_> = self.arcs.iter().filter(|(_, arc)| is_promise(arc)).collect();
        for it in promising {
            walk.follow(side.order(it.0, it.1.target).0, &Promises::default(), it);
        }
        let mut done = 0;
        while let Some((state, promises)) = walk.copies.values().get(done).cloned() {
            walk.expand((self.state_count + done) as StateId, state, &promises, &self.arcs);
            done += 1;
            limits.check(Limit::States, self.state_count + done)?;
            limits.check(Limit::Arcs, self.arcs.len() + walk.added.len())?;
            limits.tick(done)?;
        }
        self.arcs.retain(|(_, arc)| !is_promise(arc));
        self.arcs.extend(walk.added);
        self.state_count += done;
        Ok(())
    }

    fn into_machine(self, original: &Machine) -> Machine {
        let mut builder = Builder::new();
        builder.start(self.entry).final_weight(self.exit, Tropical::one());
        for (source, arc) in self.arcs {
            builder.push_arc(source, arc);
        }
        *builder.context_mut() = original.context();
        builder.build()
    }
}

/// An arc as a walk sees it.
#[derive(Clone, Copy, Default)]
struct Step {
    /// The bit of what it reads in a [`LabelMask`], or 0 if it reads no text.
    bit: u32,
    far: StateId,
    /// Its place in the graph's list.
    arc: u32,
}

/// The copying of a graph's states on one side of its contexts.
struct Walk<'c> {
    side: Side,
    contexts: &'c Contexts,
    steps: Groups<Step>,
    /// The state at which the text ends on this side.
    edge: StateId,
    /// What each state can read next, after any ε arcs, or 0 until that is needed.
    next_labels: Vec<LabelMask>,
    /// They are numbered after the graph's states.
    copies: Interner<(StateId, Promises)>,
    added: Vec<(StateId, Transition)>,
}

impl<'c> Walk<'c> {
    fn new(graph: &Graph, side: Side, contexts: &'c Contexts) -> Self {
        let step = |(&(source, Transition { input, target, .. }), arc)| {
            let (near, far) = side.order(source, target);
            (
                near,
                Step {
                    bit: input.filter(|_| contexts.index(input).is_none()).map_or(0, bit),
                    far,
                    arc,
                },
            )
        };
        let steps = Groups::new(graph.state_count, || graph.arcs.iter().zip(0..).map(step));
        let edge = side.order(graph.entry, graph.exit).1;
        let mut next_labels = vec![0; graph.state_count];
        next_labels[edge as usize] = mask(side.edge());
        Self {
            side,
            contexts,
            steps,
            edge,
            next_labels,
            copies: Interner::default(),
            added: Vec::new(),
        }
    }

    /// Gives `copy` those arcs of `state` that keep its promises.
    fn expand(
        &mut self,
        copy: StateId,
        state: StateId,
        promises: &Promises,
        arcs: &[(StateId, Transition)],
    ) {
        let allowed = promises.allowed(self.contexts) | 1;
        let mut place = 0;
        while let Some(&step) = self.steps.get(state).get(place) {
            // A word list allows few of the arcs of a loop over letters, so the rest are skipped.
            match (allowed >> step.bit).trailing_zeros() {
                0 => {
                    self.follow(copy, promises, &arcs[step.arc as usize]);
                    place += 1;
                }
                gap => place = self.steps.get(state).partition_point(|it| it.bit < step.bit + gap),
            }
        }
    }

    /// Adds a copy of an arc, from `near` on, unless it breaks one of `promises`.
    fn follow(
        &mut self,
        near: StateId,
        promises: &Promises,
        (source, arc): &(StateId, Transition),
    ) {
        let promises = promises.after(arc.input, self.side, self.contexts);
        let far = self.side.order(*source, arc.target).1;
        if let Some(far) = promises.and_then(|promises| self.number(far, promises)) {
            let (source, target) = self.side.order(near, far);
            self.added.push((source, arc.with_target(target)));
        }
    }

    fn number(&mut self, state: StateId, promises: Promises) -> Option<StateId> {
        if state == self.edge || promises.0.is_empty() {
            return promises.are_kept_at_edge(self.contexts).then_some(state);
        }
        // Outputs make long runs of ε arcs, and this spares a copy of those whose end is plain.
        let promises = promises.before(self.next_labels(state), self.contexts)?;
        if promises.0.is_empty() {
            return Some(state);
        }
        Some(self.steps.len() as StateId + self.copies.intern((state, promises)))
    }

    /// Searches depth first. A state on the path counts as reading anything, which ends a cycle.
    /// It also sorts the steps of each state that it meets, for [`expand`](Self::expand).
    fn next_labels(&mut self, root: StateId) -> LabelMask {
        // No arc reads label 0, so this bit only tells a known set from an unknown one.
        const KNOWN: LabelMask = 1;
        if self.next_labels[root as usize] != 0 {
            return self.next_labels[root as usize];
        }
        let mut stack = SmallVec::<[_; 16]>::from_elem((root, false), 1);
        while let Some((state, is_open)) = stack.pop() {
            let (steps, masks) = (self.steps.get(state), &mut self.next_labels);
            if is_open {
                let labels =
                    |it: &Step| if it.bit == 0 { masks[it.far as usize] } else { 1 << it.bit };
                masks[state as usize] = steps.iter().fold(KNOWN, |all, step| all | labels(step));
                let offset = |state: StateId| self.steps.offsets[state as usize] as usize;
                let range = offset(state)..offset(state + 1);
                sort_by_key(&mut self.steps.members[range], |step| step.bit);
            } else if masks[state as usize] == 0 {
                masks[state as usize] = LabelMask::MAX;
                stack.push((state, true));
                stack.extend(steps.iter().filter(|it| it.bit == 0).map(|it| (it.far, false)));
            }
        }
        self.next_labels[root as usize]
    }
}
