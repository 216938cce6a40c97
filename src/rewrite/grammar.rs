//! A grammar in the form that the rewriter reads. All threads share it.

use std::ops::Range;
use std::sync::OnceLock;

use super::fixed_point::{Scale, WeightRange};
use super::label_filter::LabelFilter;
use super::tokens::{END, TokenType};
use crate::fst::graph::{Components, Groups};
use crate::fst::{sort_by_key, stored};
use crate::prefetch::prefetch_all;
use crate::semiring::Cost;
use crate::{Error, Fst, Label, Limits, Result, StateId, StoredFst};

/// The output of an arc that writes ε.
pub(super) const NOTHING: u32 = END - 1;
/// The output of an arc that writes what it reads. Such arcs are alike whatever their label.
pub(super) const COPY: u32 = END - 2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Transition {
    pub output: u32,
    pub target: StateId,
    pub weight: f64,
}

/// Where a state leads when it has no choice: by ε arcs without weights, through states with one
/// arc each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub end: StateId,
    pub arcs: u32,
}

#[derive(Debug)]
pub(super) struct Grammar {
    pub input: TokenType,
    pub output: TokenType,
    pub scale: Scale,
    pub limits: Limits,
    pub start: StateId,
    /// The state that final weights lead to, by reading [`END`]. It is the last, and has no arcs.
    pub accept: StateId,
    /// Each state's arcs that read a label, in the order of their `labels`.
    pub reading: Groups<Transition>,
    labels: Vec<u32>,
    /// Each state's arcs that read ε.
    pub inserting: Groups<Transition>,
    /// Whether the arcs were stored in the order of their input labels.
    pub was_sorted: bool,
    /// If not, for each arc of `reading`, how many of its state's ε arcs were stored before it.
    pub epsilons_before: Vec<u32>,
    pub chains: Vec<Chain>,
    /// What each state can read next, after any ε arcs.
    pub next_labels: LabelFilter,
    pub weights: WeightRange,
    /// A label that some arc reads and no text holds, which hints at the wrong token type.
    pub unreadable_label: Option<u32>,
    is_acyclic: OnceLock<bool>,
}

impl Grammar {
    pub fn new<F: Fst<Weight: Cost>>(fst: F, input: TokenType, output: TokenType) -> Result<Self> {
        let fst = stored(&fst)?;
        // Most grammars are trim. Arcs that the start does not reach matter only if they are refused.
        if fst.is_coaccessible()
            && let Ok(grammar) = Self::of_trim(&fst, input.clone(), output.clone())
        {
            return Ok(grammar);
        }
        let is_sorted =
            |state| fst.arcs_of(state).is_sorted_by_key(|arc| arc.input.map(Label::number));
        let was_sorted = fst.states().all(is_sorted);
        Ok(Self { was_sorted, ..Self::of_trim(&fst.into_owned().trimmed(), input, output)? })
    }

    fn of_trim<I: Label, O: Label, W: Cost>(
        fst: &StoredFst<I, O, W>,
        input: TokenType,
        output: TokenType,
    ) -> Result<Self> {
        let (accept, states) = (fst.state_count() as StateId, fst.state_count() + 1);
        // Room that is not used is never touched, and costs nothing.
        let no_arcs = |room| {
            let mut offsets = Vec::with_capacity(states + 1);
            offsets.push(0);
            Groups { offsets, members: Vec::with_capacity(room) }
        };
        let mut grammar = Self {
            input,
            output,
            scale: Scale::WHOLE_NUMBERS,
            limits: fst.context().limits,
            start: fst.start_state().unwrap_or(accept),
            accept,
            reading: no_arcs(fst.arc_count() + states),
            labels: Vec::with_capacity(fst.arc_count() + states),
            inserting: no_arcs(fst.arc_count()),
            was_sorted: true,
            epsilons_before: Vec::new(),
            chains: Vec::with_capacity(states),
            next_labels: LabelFilter::with_capacity(states),
            weights: WeightRange::default(),
            unreadable_label: None,
            is_acyclic: OnceLock::new(),
        };
        for state in fst.states() {
            grammar.add_state(fst, state)?;
        }
        grammar.end_state();
        grammar.inserting.members.shrink_to_fit();
        grammar.scale = Scale::fitting(grammar.weights)?;
        grammar.find_chains();
        grammar.look_through_epsilons();
        Ok(grammar)
    }

    /// How many states it has, with [`accept`](Self::accept).
    pub fn state_count(&self) -> usize {
        self.chains.len()
    }

    pub fn is_bytewise(&self) -> bool {
        matches!((&self.input, &self.output), (TokenType::Byte, TokenType::Byte))
    }

    /// Whether `state` may read `label` next, after any ε arcs.
    #[inline]
    pub fn can_read(&self, state: StateId, label: u32) -> bool {
        self.next_labels.passing(label)(state)
    }

    /// The arcs of `state` that read `label`, in the grammar's order.
    #[inline]
    pub fn transitions(&self, state: StateId, label: u32) -> &[Transition] {
        &self.reading.members[self.reading_range(state, label)]
    }

    /// Where those arcs lie among all that read a label.
    #[inline]
    pub fn reading_range(&self, state: StateId, label: u32) -> Range<usize> {
        let labels = self.labels_of(state);
        // The loads of a binary search would miss the cache one after another.
        prefetch_all(labels);
        let skipped = labels.partition_point(|&other| other < label);
        let count = labels[skipped..].iter().take_while(|&&other| other == label).count();
        let first = self.reading.offsets[state as usize] as usize + skipped;
        first..first + count
    }

    /// The labels on each side of the `arcs` of one label for which `state` has equal arcs, up to
    /// `most` on a side.
    #[inline]
    pub fn labels_alike(
        &self,
        state: StateId,
        arcs: Range<usize>,
        most: usize,
    ) -> impl Iterator<Item = u32> {
        let first = self.reading.offsets[state as usize] as usize;
        let (labels, all) = (self.labels_of(state), self.reading.get(state));
        let (start, end, width) = (arcs.start - first, arcs.end - first, arcs.len().max(1));
        let alike = move |(labels, others): (&[u32], &[Transition])| {
            (labels.len() == width && *others == all[start..end]).then(|| labels[0])
        };
        let below = labels[..start].chunk_by(u32::eq).rev().zip(all[..start].rchunks(width));
        let above = labels[end..].chunk_by(u32::eq).zip(all[end..].chunks(width));
        below.map_while(alike).take(most).chain(above.map_while(alike).take(most))
    }

    /// What each of the state's `reading` arcs reads.
    #[inline]
    pub fn labels_of(&self, state: StateId) -> &[u32] {
        let offset = |state: StateId| self.reading.offsets[state as usize] as usize;
        &self.labels[offset(state)..offset(state + 1)]
    }

    /// The outputs along the [`Chain`] of `state`.
    pub fn chain_outputs(&self, mut state: StateId) -> impl Iterator<Item = u32> {
        (0..self.chains[state as usize].arcs).map(move |_| {
            let arc = self.inserting.get(state)[0];
            state = arc.target;
            arc.output
        })
    }

    pub fn is_acyclic(&self) -> bool {
        *self.is_acyclic.get_or_init(|| {
            let targets = |state| {
                let arcs = self.inserting.get(state).iter().chain(self.reading.get(state));
                arcs.map(|arc| arc.target)
            };
            let reached = Components::new(self.state_count(), [self.start], targets).states;
            let has_loop = |&state: &StateId| targets(state).any(|target| target == state);
            reached.len() == reached.members.len() && !reached.members.iter().any(has_loop)
        })
    }

    fn add_state<I: Label, O: Label, W: Cost>(
        &mut self,
        fst: &StoredFst<I, O, W>,
        state: StateId,
    ) -> Result<()> {
        let first = (self.labels.len(), self.inserting.members.len());
        let mut last_input = None;
        for arc in fst.arcs_of(state) {
            let input = arc.input.map(number).transpose()?;
            if input < std::mem::replace(&mut last_input, input) && self.was_sorted {
                self.note_disorder();
            }
            if input.is_some_and(|label| !self.input.allows(label)) {
                self.unreadable_label = input;
                continue;
            }
            let output = match arc.output.map(number).transpose()? {
                None => NOTHING,
                Some(label) if !self.output.allows(label) => return Err(self.unwritable(label)),
                label if label == input => COPY,
                Some(label) => label,
            };
            let arc = Transition { output, target: arc.target, weight: arc.weight.cost() };
            self.weights.add(arc.weight)?;
            match input {
                Some(label) => self.push_reading(label, arc, first.1),
                None => self.inserting.members.push(arc),
            }
        }
        if !fst.final_of(state).is_zero() {
            let weight = fst.final_of(state).cost();
            self.weights.add(weight)?;
            let ending = Transition { output: NOTHING, target: self.accept, weight };
            self.push_reading(END, ending, first.1);
        }
        if !self.was_sorted {
            self.sort_from(first.0);
        }
        self.end_state();
        Ok(())
    }

    #[inline]
    fn push_reading(&mut self, label: u32, arc: Transition, first_epsilon: usize) {
        self.labels.push(label);
        self.reading.members.push(arc);
        if !self.was_sorted {
            self.epsilons_before.push((self.inserting.members.len() - first_epsilon) as u32);
        }
    }

    /// Begins to note the order of the arcs. Up to here, all of a state's ε arcs came first.
    #[cold]
    fn note_disorder(&mut self) {
        self.was_sorted = false;
        let ends =
            |arcs: &Groups<Transition>| [&arcs.offsets[..], &[arcs.members.len() as u32]].concat();
        for (epsilons, &end) in ends(&self.inserting).windows(2).zip(&ends(&self.reading)[1..]) {
            self.epsilons_before.resize(end as usize, epsilons[1] - epsilons[0]);
        }
    }

    /// Sorts the last state's reading arcs by their labels, and keeps the order of equals.
    fn sort_from(&mut self, first: usize) {
        if !self.labels[first..].is_sorted() {
            let Self { labels, reading, epsilons_before, .. } = self;
            let rest = reading.members.drain(first..).zip(epsilons_before.drain(first..));
            let mut arcs: Vec<_> = labels.drain(first..).zip(rest).collect();
            sort_by_key(&mut arcs, |&(label, _)| label);
            for (label, (arc, before)) in arcs {
                labels.push(label);
                reading.members.push(arc);
                epsilons_before.push(before);
            }
        }
    }

    #[inline]
    fn end_state(&mut self) {
        self.next_labels.push(&self.labels[self.reading.offsets[self.reading.len()] as usize..]);
        self.chains.push(Chain { end: self.reading.len() as StateId, arcs: 0 });
        for arcs in [&mut self.reading, &mut self.inserting] {
            arcs.end_group();
        }
    }

    fn find_chains(&mut self) {
        let (mut is_met, mut path) = (vec![false; self.state_count()], Vec::new());
        for mut state in 0..self.accept {
            while !std::mem::replace(&mut is_met[state as usize], true)
                && let ([], [only]) = (self.reading.get(state), self.inserting.get(state))
                && only.weight == 0.0
            {
                path.push(std::mem::replace(&mut state, only.target));
            }
            let mut chain = self.chains[state as usize];
            while let Some(link) = path.pop() {
                chain.arcs += 1;
                self.chains[link as usize] = chain;
            }
        }
    }

    /// Completes the next labels, from the far end of the ε arcs back.
    fn look_through_epsilons(&mut self) {
        let end = |state: StateId| self.chains[state as usize].end;
        let targets = |state| self.inserting.get(state).iter().map(|arc| end(arc.target));
        let roots =
            (0..self.accept).filter(|&state| end(state) == state && targets(state).len() > 0);
        let components = Components::new(self.state_count(), roots, targets).states;
        for component in (0..components.len() as u32).map(|number| components.get(number)) {
            let sources = component.iter().flat_map(|&state| targets(state).chain([state]));
            self.next_labels.unite(component, sources);
        }
        (0..self.accept).for_each(|state| self.next_labels.copy(end(state), state));
    }

    fn unwritable(&self, label: u32) -> Error {
        let noun = self.output.noun();
        Error::invalid(format!("the grammar writes the label {label}, which is not {noun}"))
            .with_hint(WRONG_TOKEN_TYPE)
    }
}

pub(super) const WRONG_TOKEN_TYPE: &str = "it may need another token type (byte, utf8 or symbol)";

#[inline]
fn number<L: Label>(label: L) -> Result<u32> {
    let unnumbered = || Error::invalid(format!("the label {label:?} has no number, so no text"));
    label.number().ok_or_else(unnumbered)
}
