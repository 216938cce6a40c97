//! Remembers the arcs of a lazy machine.
//!
//! All arcs lie in one array, in the order in which their states were expanded. A state's slot
//! counts its position from the first arc that was ever cached, so emptying the array makes all
//! slots stale at once.

use std::cell::RefCell;
use std::ops::Range;

use super::index::{LabelIndex, Matches, SHORT_LIST};
use super::{
    Arc, ArcFilter, ArcOf, Fanout, FilterOf, Flow, Fst, Numbered, StateId, Tape, VisitorOf,
    forward, hints, speculative,
};
use crate::debug::debug_by_name;
use crate::{Limit, Result};

/// Listing this many arcs costs about as much as one look-up in a lazy machine.
const ARCS_PER_LOOKUP: usize = 32;

/// Places in a list of arcs.
type Ranks = smallvec::SmallVec<[u32; SHORT_LIST]>;

/// A machine that works out each state once. See [`Fst::cached`].
///
/// A state keeps its number for good. Its arcs are remembered until the cache holds more than its
/// [capacity](Self::capacity), when all arcs are forgotten. That changes no answer.
#[must_use]
pub struct Cached<F: Fst> {
    inner: Numbered<F>,
    memory: RefCell<Memory<F>>,
    capacity: usize,
    /// Whether a look-up lists its state only once the look-ups there have cost as much.
    defers_listing: bool,
}

debug_by_name!(Cached<F: Fst>);

/// How much of a [`Cached`] machine has been worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheStats {
    /// States that have a number.
    pub states: usize,
    /// Times that a state's arcs were worked out.
    pub expansions: usize,
    /// Bytes that the remembered arcs take.
    pub bytes: usize,
    /// Times that the arcs were forgotten.
    pub clears: usize,
}

struct Memory<F: Fst> {
    slots: Vec<Slot>,
    finals: Vec<Option<F::Weight>>,
    lookups: Vec<Lookups>,
    arcs: Vec<Arc<F::In, F::Out, F::Weight>>,
    /// Scratch space for the targets of new arcs.
    targets: Vec<F::State>,
    /// The position of `arcs[0]`, as slots count. It starts at one, so an empty slot is stale.
    base: u64,
    indexes: [LabelIndex; 2],
    stats: CacheStats,
}

#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Slot {
    first: u64,
    count: u32,
}

/// What the look-ups at a state have shown.
#[derive(Clone, Copy, Default)]
struct Lookups {
    count: u16,
    /// For each tape, whether it is [`Fanout::Matched`].
    is_matched: [Option<bool>; 2],
}

impl<F: Fst> Memory<F> {
    const BYTES_PER_ARC: usize = size_of::<Arc<F::In, F::Out, F::Weight>>() + 2 * size_of::<u32>();

    #[inline]
    fn list(&self, state: StateId) -> Option<Range<usize>> {
        let slot = *self.slots.get(state as usize)?;
        let first = slot.first.checked_sub(self.base)? as usize;
        Some(first..first + slot.count as usize)
    }
}

/// The entry of `state`, in a table that grows as far as it is used.
#[inline]
fn entry<T: Clone + Default>(table: &mut Vec<T>, state: StateId) -> &mut T {
    if state as usize >= table.len() {
        table.resize(state as usize + 64, T::default());
    }
    &mut table[state as usize]
}

impl<F: Fst> Cached<F> {
    pub(super) fn new(inner: F) -> Self {
        let (slots, finals, lookups, arcs, targets, indexes, stats) = Default::default();
        let memory =
            Memory { slots, finals, lookups, arcs, targets, base: 1, indexes, stats }.into();
        Self { inner: Numbered::new(inner), memory, capacity: 256 << 20, defers_listing: false }
    }

    /// A cache for one pass, which may look up a single arc of a state that has millions.
    pub(crate) fn for_one_pass(inner: F) -> Self {
        Self { defers_listing: true, ..Self::new(inner) }
    }

    /// Bounds the bytes of remembered arcs, 256 MiB by default. One state's arcs always fit.
    pub fn capacity(self, bytes: usize) -> Self {
        Self { capacity: bytes.min(u32::MAX as usize), ..self }
    }

    /// How much has been worked out.
    pub fn stats(&self) -> CacheStats {
        let memory = self.memory.borrow();
        let bytes = memory.arcs.len() * Memory::<F>::BYTES_PER_ARC;
        CacheStats { states: self.inner.state_count(), bytes, ..memory.stats }
    }

    #[inline]
    pub(crate) fn inner(&self) -> &F {
        self.inner.inner()
    }

    /// The wrapped machine's state that has this number.
    pub fn inner_state(&self, state: StateId) -> Result<F::State> {
        self.inner.state(state)
    }

    /// Lists the arcs of `state`, unless they are more than `most`.
    #[inline(never)]
    fn expand(&self, state: StateId, most: usize) -> Result<Option<Range<usize>>> {
        let memory = &mut *self.memory.borrow_mut();
        let (mut first, limits) = (memory.arcs.len(), self.inner.limits());
        if state as usize == memory.stats.expansions {
            self.inner.prefetch_from(state);
        }
        let most = most.min(limits.get(Limit::Arcs));
        let listed = self.inner.list(state, &mut memory.arcs, &mut memory.targets, most);
        let count = memory.arcs.len() - first;
        if !matches!(listed, Ok(true)) {
            memory.arcs.truncate(first);
            return listed.and_then(|_| limits.check(Limit::Arcs, count)).map(|()| None);
        }
        if first > 0 && memory.arcs.len() * Memory::<F>::BYTES_PER_ARC > self.capacity {
            memory.arcs.drain(..first);
            memory.base += std::mem::take(&mut first) as u64;
            memory.indexes = Default::default();
            memory.stats.clears += 1;
        }
        memory.stats.expansions += 1;
        *entry(&mut memory.slots, state) =
            Slot { first: memory.base + first as u64, count: count as u32 };
        Ok(Some(first..first + count))
    }

    /// Where the arcs of `state` are, once they are listed.
    #[inline]
    fn list(&self, state: StateId) -> Result<Range<usize>> {
        let known = self.memory.borrow().list(state);
        known.map_or_else(|| self.expand(state, usize::MAX).map(Option::unwrap_or_default), Ok)
    }

    /// As [`list`](Self::list), unless a look-up on `tape` should go to the wrapped machine.
    #[inline]
    fn list_for_lookup(&self, state: StateId, tape: Tape) -> Result<Option<Range<usize>>> {
        let memory = self.memory.borrow();
        let is_matched = memory.lookups.get(state as usize).map(|l| l.is_matched[tape as usize]);
        if let (Some(Some(false)), Some(list)) = (is_matched, memory.list(state)) {
            return Ok(Some(list));
        }
        drop(memory);
        self.count_lookup(state, tape)
    }

    #[inline(never)]
    fn count_lookup(&self, state: StateId, tape: Tape) -> Result<Option<Range<usize>>> {
        self.inner.state(state)?;
        let mut memory = self.memory.borrow_mut();
        let (known, lookups) = (memory.list(state), entry(&mut memory.lookups, state));
        let ask = || self.inner.fanout(&state, tape) == Fanout::Matched;
        if *lookups.is_matched[tape as usize].get_or_insert_with(ask) {
            return Ok(None);
        }
        lookups.count = lookups.count.saturating_add(1);
        let count = lookups.count;
        drop(memory);
        match known {
            None if !self.defers_listing => self.expand(state, usize::MAX),
            // Trying at each doubling keeps the listings that are given up as cheap as the look-ups.
            None if count.is_power_of_two() => {
                speculative(self.expand(state, ARCS_PER_LOOKUP * count as usize))
                    .map(Option::flatten)
            }
            _ => Ok(known),
        }
    }

    /// The arc at `rank` in the list of `state`, which began at `first` when the base was `base`.
    /// No borrow outlasts this, since a visitor may call back, and even empty the cache.
    #[inline(always)]
    fn arc(&self, state: StateId, (base, first): (u64, usize), rank: usize) -> Result<ArcOf<Self>> {
        let memory = self.memory.borrow();
        if memory.base == base {
            return Ok(memory.arcs[first + rank].clone());
        }
        drop(memory);
        self.list(state).map(|list| self.memory.borrow().arcs[list.start + rank].clone())
    }

    /// Where the arcs in `list` with this label are, as [`arc`](Self::arc) takes them.
    #[inline]
    fn look_up(&self, list: Range<usize>, filter: FilterOf<F>) -> ((u64, usize), Ranks) {
        let Memory { arcs, indexes, base, .. } = &mut *self.memory.borrow_mut();
        let [inputs, outputs] = indexes;
        let positions = match filter {
            _ if list.len() <= SHORT_LIST => Matches::all(list.clone()),
            ArcFilter::All => Matches::all(list.clone()),
            ArcFilter::Reading(label) => {
                inputs.add_and_find(list.clone(), label, |at| arcs[at].input)
            }
            ArcFilter::Writing(label) => {
                outputs.add_and_find(list.clone(), label, |at| arcs[at].output)
            }
        };
        let mut ranks = Ranks::new();
        for position in positions {
            if filter.includes(arcs[position].input, arcs[position].output) {
                ranks.push((position - list.start) as u32);
            }
        }
        ((*base, list.start), ranks)
    }

    #[inline]
    fn visit_matches(
        &self,
        state: StateId,
        filter: FilterOf<F>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let tape = if let ArcFilter::Writing(_) = filter { Tape::Output } else { Tape::Input };
        let Some(list) = self.list_for_lookup(state, tape)? else {
            return self.ask_inner(state, filter, &mut visit);
        };
        let (start, ranks) = self.look_up(list, filter);
        for &rank in &ranks {
            visit(self.arc(state, start, rank as usize)?)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn ask_inner(&self, state: StateId, filter: FilterOf<F>, visit: VisitorOf<'_, Self>) -> Flow {
        filter.visit(&self.inner, &state, visit)
    }
}

impl<F: Fst> Fst for Cached<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = StateId;

    forward!(|this| this.inner => start);
    // A search goes through this cache, which is what it was asked for.
    hints!(|this| this.inner => context: same, fanout: own, numbering: same, proves: same,
        storage: none, guide: same, search: none);

    #[inline]
    fn final_weight(&self, &state: &StateId) -> Result<F::Weight> {
        let finals = &mut self.memory.borrow_mut().finals;
        if let Some(Some(weight)) = finals.get(state as usize) {
            return Ok(weight.clone());
        }
        let weight = self.inner.final_weight(&state)?;
        Ok(entry(finals, state).insert(weight).clone())
    }

    #[inline]
    fn arcs(&self, &state: &StateId, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let list = self.list(state)?;
        let start = (self.memory.borrow().base, list.start);
        for rank in 0..list.len() {
            visit(self.arc(state, start, rank)?)?;
        }
        Ok(())
    }

    #[inline]
    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<F::In>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.visit_matches(state, ArcFilter::Reading(label), visit)
    }

    #[inline]
    fn arcs_writing(
        &self,
        &state: &StateId,
        label: Option<F::Out>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.visit_matches(state, ArcFilter::Writing(label), visit)
    }

    #[inline]
    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        match self.list_for_lookup(state, tape) {
            Ok(Some(list)) => Fanout::Indexed(list.len()),
            Ok(None) => self.inner.fanout(&state, tape),
            Err(_) => Fanout::Scanned,
        }
    }
}
