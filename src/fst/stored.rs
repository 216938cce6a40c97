//! A machine that is held in memory.

use std::ops::Range;
use std::sync::OnceLock;

use super::index::{LabelIndex, Matches, SHORT_LIST};
use super::{
    Arc, ArcOf, Context, Distance, Fanout, Flow, Fst, Guide, Parts, Property, StateId, Tape,
    sort_by_key,
};
use crate::prefetch::{prefetch, prefetch_at};
use crate::semiring::rounding::downcast;
use crate::{Error, Label, Result, Semiring};

/// A machine with all of its arcs in one array. Its states are the numbers below
/// [`state_count`](Self::state_count).
///
/// A [`Builder`](super::Builder) makes one, and so does [`Fst::collect`]. Arcs need no order: the first look-up by
/// label builds an index. Many threads can share one machine.
#[derive(Clone, Debug)]
pub struct StoredFst<I, O, W> {
    parts: Parts<I, O, W>,
    context: Context,
    indexes: [OnceLock<LabelIndex>; 2],
    proofs: [OnceLock<bool>; 6],
    /// Whether each state and arc is known to lie on an accepting path.
    pub(crate) is_trim: bool,
}

/// The stored machine with the labels and weights of `F`.
pub type StoredOf<F> = StoredFst<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>;

impl<I, O, W> Parts<I, O, W> {
    /// The start and every target must be a state.
    pub fn into_fst(self, context: Context) -> StoredFst<I, O, W> {
        let (indexes, proofs) = Default::default();
        StoredFst { parts: self, context, indexes, proofs, is_trim: false }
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
    #[inline(never)]
    pub fn sort_arcs(self, tape: Tape) -> Self {
        let (mut parts, context) = self.into_parts();
        for state in 0..parts.state_count() as StateId {
            let range = parts.range(state);
            match tape {
                Tape::Input => sort_by_key(&mut parts.arcs[range], |arc| (arc.input, arc.output)),
                Tape::Output => sort_by_key(&mut parts.arcs[range], |arc| (arc.output, arc.input)),
            }
        }
        parts.into_fst(context)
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

    /// The arcs of `state` that may read `label`. This is apart from the visit, so that it is not
    /// compiled again for each visitor.
    #[inline(always)]
    fn reading(&self, state: StateId, label: Option<I>) -> Result<Matches<'_>> {
        self.look_up(state, Tape::Input, label, |arc| arc.input)
    }

    #[inline(always)]
    fn writing(&self, state: StateId, label: Option<O>) -> Result<Matches<'_>> {
        self.look_up(state, Tape::Output, label, |arc| arc.output)
    }

    #[inline(always)]
    fn look_up<L: Label>(
        &self,
        state: StateId,
        tape: Tape,
        label: Option<L>,
        key: impl Fn(&ArcOf<Self>) -> Option<L>,
    ) -> Result<Matches<'_>> {
        let list = self.checked_range(state)?;
        if list.len() <= SHORT_LIST {
            return Ok(Matches::all(list));
        }
        let index = self.indexes[tape as usize].get().unwrap_or_else(|| self.build_index(tape));
        Ok(index.find(list, label, |at| key(&self.parts.arcs[at])))
    }

    /// The arc at which the list of `state` begins. If that list is empty, it is a later state's.
    #[inline(always)]
    pub(crate) fn arc_at_start_of(&self, state: StateId) -> Option<&Arc<I, O, W>> {
        self.parts.arcs.get(*self.parts.offsets.get(state as usize)? as usize)
    }

    /// Prepares for looking these labels up, where `state` has too many arcs to stay in the cache.
    #[inline]
    pub(crate) fn prefetch_arcs<L: Label>(
        &self,
        (state, tape): (usize, Tape),
        labels: impl Iterator<Item = Option<L>>,
    ) {
        let (list, arcs) = (self.parts.range(state as StateId), &self.parts.arcs);
        if let Some(index) = self.indexes[tape as usize].get().filter(|_| list.len() > 4096) {
            let first = |label| arcs.get(index.bucket(list.clone(), label).next()?);
            labels.map(first).for_each(prefetch);
        }
    }

    #[cold]
    #[inline(never)]
    fn build_index(&self, tape: Tape) -> &LabelIndex {
        self.indexes[tape as usize].get_or_init(|| self.new_index(tape))
    }

    fn new_index(&self, tape: Tape) -> LabelIndex {
        let mut index = LabelIndex::with_room(self.arc_count());
        for list in self.states().map(|s| self.parts.range(s)).filter(|l| l.len() > SHORT_LIST) {
            let (first, arcs) = (list.start, self.parts.arcs[list].iter());
            match tape {
                Tape::Input => index.add(first, arcs.map(|arc| arc.input).collect()),
                Tape::Output => index.add(first, arcs.map(|arc| arc.output).collect()),
            }
        }
        index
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
    fn arcs(&self, &state: &StateId, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        for arc in &self.parts.arcs[self.checked_range(state)?] {
            visit(arc.clone())?;
        }
        Ok(())
    }

    #[inline]
    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<I>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        for position in self.reading(state, label)? {
            if self.parts.arcs[position].input == label {
                visit(self.parts.arcs[position].clone())?;
            }
        }
        Ok(())
    }

    #[inline]
    fn arcs_writing(
        &self,
        &state: &StateId,
        label: Option<O>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        for position in self.writing(state, label)? {
            if self.parts.arcs[position].output == label {
                visit(self.parts.arcs[position].clone())?;
            }
        }
        Ok(())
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
            match property {
                Property::NoEpsilon => !arcs.any(Arc::is_epsilon),
                Property::NoInputEpsilon => arcs.all(|arc| arc.input.is_some()),
                Property::NoOutputEpsilon => arcs.all(|arc| arc.output.is_some()),
                _ => {
                    // Without an exit at each arc, the test of a block has no branch to mispredict.
                    let allows = |all, arc: &Arc<I, O, W>| all & property.allows(&arc.weight);
                    self.parts.arcs.chunks(256).all(|block| block.iter().fold(true, allows))
                        && final_weights.all(|weight| property.allows(weight))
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

    #[inline(always)]
    fn prefetch_state(&self, &state: &StateId) {
        prefetch_at(&self.parts.finals, state as usize);
        prefetch(self.arc_at_start_of(state));
    }

    fn search_guide(&self, work: usize) -> Result<Option<Guide<'_, Self>>> {
        // Passes over an array cost so little that they pay once a search has seen a small share.
        if work < self.arc_count() / 64 {
            return Ok(None);
        }
        let distances = self.useful_distances(Distance::ToFinal)?;
        Ok(Some(Box::new(move |&state| distances[state as usize].clone())))
    }

    fn collect(self) -> Result<Self> {
        Ok(self)
    }
}
