//! A machine that is held in memory.

use std::ops::Range;
use std::sync::OnceLock;

use super::index::{Finder, LabelIndex};
use super::{Arc, ArcOf, Builder, Context, Fanout, Flow, Fst, Parts, Property, StateId, Tape};
use crate::semiring::rounding::downcast;
use crate::{Error, Label, Result, Semiring};

/// A machine with all of its arcs in one array. Its states are the numbers below
/// [`state_count`](Self::state_count).
///
/// A [`Builder`] makes one, and so does [`Fst::collect`]. Arcs need no order: the first look-up by
/// label builds an index. Many threads can share one machine.
#[derive(Clone, Debug)]
pub struct StoredFst<I, O, W> {
    parts: Parts<I, O, W>,
    context: Context,
    by_input: LabelIndex,
    by_output: LabelIndex,
    proofs: [OnceLock<bool>; 5],
}

/// The stored machine with the labels and weights of `F`.
pub type StoredOf<F> = StoredFst<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>;

impl<I, O, W> Parts<I, O, W> {
    /// The start and every target must be a state.
    pub fn into_fst(self, context: Context) -> StoredFst<I, O, W> {
        let (by_input, by_output, proofs) = Default::default();
        StoredFst { parts: self, context, by_input, by_output, proofs }
    }
}

impl<L: Label, W: Semiring> StoredFst<L, L, W> {
    /// The acceptor of one string, with weight one.
    pub fn string(labels: impl IntoIterator<Item = L>) -> Self {
        let mut parts = Parts::new(Some(0));
        for (label, target) in labels.into_iter().zip(1..) {
            parts.arcs.push(Arc::new(label, label, W::one(), target));
            parts.end_state(W::zero());
        }
        parts.end_state(W::one());
        parts.into_fst(Context::default())
    }
}

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// The machine without states, which accepts nothing.
    pub fn empty() -> Self {
        Parts::new(None).into_fst(Context::default())
    }

    /// The start state, if there is one.
    #[inline]
    pub fn start_state(&self) -> Option<StateId> {
        self.parts.start
    }

    /// How many states it has.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.parts.state_count()
    }

    /// How many arcs it has.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.parts.arcs.len()
    }

    /// Each state.
    #[inline]
    pub fn states(&self) -> Range<StateId> {
        0..self.state_count() as StateId
    }

    /// The arcs that leave `state`.
    ///
    /// # Panics
    /// When there is no such state.
    #[inline]
    pub fn arcs_of(&self, state: StateId) -> &[Arc<I, O, W>] {
        &self.parts.arcs[self.parts.range(state)]
    }

    /// The final weight of `state`.
    ///
    /// # Panics
    /// When there is no such state.
    #[inline]
    pub fn final_of(&self, state: StateId) -> &W {
        &self.parts.finals[state as usize]
    }

    /// The arcs of all states, those of state 0 first.
    #[inline]
    pub fn all_arcs(&self) -> &[Arc<I, O, W>] {
        &self.parts.arcs
    }

    /// The symbol tables and the limits, to change.
    pub fn context_mut(&mut self) -> &mut Context {
        &mut self.context
    }

    /// Sorts each state's arcs by their label on `tape`, ε first, and then by the other label.
    ///
    /// No operation here needs it, but OpenFst's composition does.
    #[must_use]
    pub fn sort_arcs(self, tape: Tape) -> Self {
        let (mut parts, context) = self.into_parts();
        for state in 0..parts.state_count() as StateId {
            let range = parts.range(state);
            match tape {
                Tape::Input => parts.arcs[range].sort_by_key(|arc| (arc.input, arc.output)),
                Tape::Output => parts.arcs[range].sort_by_key(|arc| (arc.output, arc.input)),
            }
        }
        parts.into_fst(context)
    }

    /// Opens the machine for editing.
    pub fn into_builder(self) -> Builder<I, O, W> {
        self.into()
    }

    /// Whether each arc writes what it reads. Labels of two types are compared by number, or else by
    /// name.
    pub(crate) fn is_acceptor(&self) -> bool {
        self.all_arcs().iter().all(|arc| match (arc.input, arc.output) {
            (Some(input), Some(output)) => {
                match (downcast::<I>(&output), input.number(), output.number()) {
                    (Some(output), ..) => input == output,
                    (None, None, None) => input.describe() == output.describe(),
                    (None, input, output) => input == output,
                }
            }
            (input, output) => input.is_none() && output.is_none(),
        })
    }

    #[inline]
    pub(crate) fn parts(&self) -> &Parts<I, O, W> {
        &self.parts
    }

    pub(crate) fn into_parts(self) -> (Parts<I, O, W>, Context) {
        (self.parts, self.context)
    }

    /// Touches the final weight and the first arc of `state`, to bring them into the cache, and
    /// gives a state near that arc's target.
    #[inline(always)]
    pub(crate) fn peek(&self, state: StateId) -> Option<StateId> {
        let Parts { finals, offsets, arcs, .. } = &self.parts;
        let arc = arcs.get(*offsets.get(state as usize)? as usize)?;
        Some(arc.target ^ StateId::from(finals.get(state as usize)?.is_zero()))
    }

    /// The arcs of `state`, for many look-ups by what they read.
    #[inline]
    pub(crate) fn by_input(
        &self,
        state: StateId,
    ) -> Finder<'_, ArcOf<Self>, impl Fn(&ArcOf<Self>) -> Option<I>> {
        Finder::new(&self.parts, &self.by_input, state, |arc| arc.input)
    }

    /// The arcs of `state`, for many look-ups by what they write.
    #[inline]
    pub(crate) fn by_output(
        &self,
        state: StateId,
    ) -> Finder<'_, ArcOf<Self>, impl Fn(&ArcOf<Self>) -> Option<O>> {
        Finder::new(&self.parts, &self.by_output, state, |arc| arc.output)
    }

    #[inline]
    fn checked_range(&self, state: StateId) -> Result<Range<usize>> {
        match self.parts.offsets.get(state as usize..state as usize + 2) {
            Some(&[first, end]) => Ok(first as usize..end as usize),
            _ => Err(no_such_state(state)),
        }
    }
}

#[cold]
pub(crate) fn no_such_state(state: StateId) -> Error {
    Error::invalid(format!("the machine has no state {state}"))
}

/// Machines are equal when their states, arcs and symbol tables are, number for number.
impl<I: Label, O: Label, W: Semiring> PartialEq for StoredFst<I, O, W> {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
            && self.context.input_symbols == other.context.input_symbols
            && self.context.output_symbols == other.context.output_symbols
    }
}

impl<I: Label, O: Label, W: Semiring> Eq for StoredFst<I, O, W> {}

impl<I: Label, O: Label, W: Semiring> Fst for StoredFst<I, O, W> {
    type In = I;
    type Out = O;
    type Weight = W;
    type State = StateId;

    #[inline]
    fn start(&self) -> Result<Option<StateId>> {
        Ok(self.parts.start)
    }

    #[inline]
    fn final_weight(&self, &state: &StateId) -> Result<W> {
        self.parts.finals.get(state as usize).cloned().ok_or_else(|| no_such_state(state))
    }

    #[inline]
    fn arcs(&self, &state: &StateId, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        self.parts.arcs[self.checked_range(state)?].iter().cloned().try_for_each(visit)
    }

    #[inline]
    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<I>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.checked_range(state)?;
        self.by_input(state).visit(label, |arc| visit(arc.clone()))
    }

    #[inline]
    fn arcs_writing(
        &self,
        &state: &StateId,
        label: Option<O>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.checked_range(state)?;
        self.by_output(state).visit(label, |arc| visit(arc.clone()))
    }

    #[inline]
    fn fanout(&self, &state: &StateId, _tape: Tape) -> Fanout {
        Fanout::Indexed(self.checked_range(state).map_or(0, |range| range.len()))
    }

    #[inline]
    fn state_index(&self, &state: &StateId) -> Option<usize> {
        Some(state as usize)
    }

    fn proves(&self, property: Property) -> bool {
        *self.proofs[property as usize].get_or_init(|| {
            let (mut arcs, finals) = (self.parts.arcs.iter(), self.parts.finals.iter());
            let mut final_weights = finals.filter(|weight| !weight.is_zero());
            let is_not_negative = |weight: &W| W::one().plus(weight).is_one();
            match property {
                Property::NoEpsilon => !arcs.any(Arc::is_epsilon),
                Property::NoInputEpsilon => arcs.all(|arc| arc.input.is_some()),
                Property::NoOutputEpsilon => arcs.all(|arc| arc.output.is_some()),
                Property::Unweighted => {
                    arcs.all(|arc| arc.weight.is_one()) && final_weights.all(W::is_one)
                }
                Property::NoNegativeWeight => {
                    arcs.all(|arc| is_not_negative(&arc.weight))
                        && final_weights.all(is_not_negative)
                }
            }
        })
    }

    fn context(&self) -> Context {
        self.context.clone()
    }

    #[inline]
    fn as_stored(&self) -> Option<&Self> {
        Some(self)
    }

    fn collect(self) -> Result<Self> {
        Ok(self)
    }
}
