//! A grammar in the form that the rewriter reads. All threads share it.

use std::ops::Range;
use std::sync::OnceLock;

use super::fixed_point::{Scale, WeightRange};
use super::label_filter::LabelFilter;
use super::tokens::{END, TokenType};
use crate::fst::graph::{Components, Groups};
use crate::prefetch::prefetch_all;
use crate::{Limits, StateId};

/// The output of an arc that writes ε.
pub(super) const NOTHING: u32 = END - 1;
/// The output of an arc that writes what it reads. Such arcs are alike whatever their label.
pub(super) const COPY: u32 = END - 2;

pub(super) const WRONG_TOKEN_TYPE: &str = "it may need another token type (byte, utf8 or symbol)";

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
    pub labels: Vec<u32>,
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
    pub is_acyclic: OnceLock<bool>,
}

impl Grammar {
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
}
