//! Remembers the arcs of a lazy machine.

use std::cell::{RefCell, RefMut};
use std::ops::Range;

use super::index::SHORT_LIST;
use super::{Arc, ArcOf, Fanout, Flow, Fst, Numbered, StateId, Tape, finish, forward};
use crate::debug::debug_by_name;
use crate::{Limit, Result};

/// A machine that works out each state once. See [`Fst::cached`].
///
/// A state keeps its number for good. Its arcs are remembered until the cache holds more than its
/// [capacity](Self::capacity), when all arcs are forgotten. That changes no answer.
#[must_use]
pub struct Cached<F: Fst> {
    inner: Numbered<F>,
    memory: RefCell<Memory<F>>,
    capacity: usize,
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
    arcs: Vec<Arc<F::In, F::Out, F::Weight>>,
    /// For each tape, the positions of a state's arcs in the order of their labels.
    orders: [Vec<u32>; 2],
    expansions: usize,
    clears: usize,
}

#[derive(Clone, Default)]
struct Slot {
    arcs: Range<u32>,
    /// One more than `clears` was when the arcs were stored. A slot with another stamp is stale.
    stamp: usize,
    is_sorted: [bool; 2],
}

impl<F: Fst> Memory<F> {
    const BYTES_PER_ARC: usize = size_of::<Arc<F::In, F::Out, F::Weight>>() + 2 * size_of::<u32>();

    fn range(&self, state: StateId) -> Option<Range<usize>> {
        let slot = self.slots.get(state as usize).filter(|slot| slot.stamp == self.clears + 1)?;
        Some(slot.arcs.start as usize..slot.arcs.end as usize)
    }
}

impl<F: Fst> Cached<F> {
    pub(super) fn new(inner: F) -> Self {
        let (slots, finals, arcs, orders) = Default::default();
        let memory = Memory { slots, finals, arcs, orders, expansions: 0, clears: 0 };
        Self { inner: Numbered::new(inner), memory: memory.into(), capacity: 256 << 20 }
    }

    /// Bounds the bytes of remembered arcs, 256 MiB by default. One state's arcs always fit.
    pub fn capacity(self, bytes: usize) -> Self {
        Self { capacity: bytes.min(u32::MAX as usize), ..self }
    }

    /// How much has been worked out.
    pub fn stats(&self) -> CacheStats {
        let memory = self.memory.borrow();
        CacheStats {
            states: self.inner.state_count(),
            expansions: memory.expansions,
            bytes: memory.arcs.len() * Memory::<F>::BYTES_PER_ARC,
            clears: memory.clears,
        }
    }

    #[inline]
    pub(crate) fn inner(&self) -> &F {
        self.inner.inner()
    }

    /// The wrapped machine's state that has this number.
    pub fn inner_state(&self, state: StateId) -> Result<F::State> {
        self.inner.state(state)
    }

    /// The memory, with the arcs of `state` in it at the given positions.
    #[inline]
    fn load(&self, state: StateId) -> Result<(RefMut<'_, Memory<F>>, Range<usize>)> {
        let mut memory = self.memory.borrow_mut();
        let range = match memory.range(state) {
            Some(range) => range,
            None => self.expand(&mut memory, state)?,
        };
        Ok((memory, range))
    }

    fn expand(&self, memory: &mut Memory<F>, state: StateId) -> Result<Range<usize>> {
        let (mut first, limits) = (memory.arcs.len(), self.inner.limits());
        finish(self.inner.arcs(&state, |arc| {
            memory.arcs.push(arc);
            Ok(limits.check(Limit::Arcs, memory.arcs.len() - first)?)
        }))
        .inspect_err(|_| memory.arcs.truncate(first))?;
        if first > 0 && memory.arcs.len() * Memory::<F>::BYTES_PER_ARC > self.capacity {
            memory.arcs.drain(..std::mem::take(&mut first));
            memory.clears += 1;
        }
        memory.expansions += 1;
        memory.slots.resize(self.inner.state_count(), Slot::default());
        let arcs = first as u32..memory.arcs.len() as u32;
        memory.slots[state as usize] = Slot { arcs, stamp: memory.clears + 1, ..Slot::default() };
        Ok(first..memory.arcs.len())
    }

    /// As [`load`](Self::load), and the order for `tape` lists those positions by `key`.
    fn load_sorted<K: Ord>(
        &self,
        state: StateId,
        tape: Tape,
        key: impl Fn(&ArcOf<Self>) -> K,
    ) -> Result<(RefMut<'_, Memory<F>>, Range<usize>)> {
        let (mut memory, range) = self.load(state)?;
        let Memory { slots, arcs, orders, .. } = &mut *memory;
        if !std::mem::replace(&mut slots[state as usize].is_sorted[tape as usize], true) {
            let order = &mut orders[tape as usize];
            order.resize(order.len().max(range.end), 0);
            range.clone().for_each(|position| order[position] = position as u32);
            order[range.clone()].sort_by_key(|&position| key(&arcs[position as usize]));
        }
        Ok((memory, range))
    }

    fn matches<K: Ord>(
        &self,
        state: StateId,
        tape: Tape,
        key: impl Fn(&ArcOf<Self>) -> K,
        label: K,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let count = self.load(state)?.1.len();
        if count <= SHORT_LIST {
            return self.arcs(&state, |arc| if key(&arc) == label { visit(arc) } else { Ok(()) });
        }
        let first = {
            let (memory, range) = self.load_sorted(state, tape, &key)?;
            let order = &memory.orders[tape as usize][range];
            order.partition_point(|&position| key(&memory.arcs[position as usize]) < label)
        };
        for rank in first..count {
            let arc = {
                let (memory, range) = self.load_sorted(state, tape, &key)?;
                memory.arcs[memory.orders[tape as usize][range.start + rank] as usize].clone()
            };
            if key(&arc) != label {
                break;
            }
            visit(arc)?;
        }
        Ok(())
    }

    /// Whether look-ups must go to the wrapped machine, because its arcs cannot be listed.
    fn is_matched(&self, state: StateId, tape: Tape) -> bool {
        let is_listed = self.memory.borrow().range(state).is_some();
        !is_listed && self.inner.fanout(&state, tape) == Fanout::Matched
    }
}

impl<F: Fst> Fst for Cached<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = StateId;

    forward!(|this| this.inner => start, state_index, proves, context);

    fn final_weight(&self, state: &StateId) -> Result<F::Weight> {
        let finals = &mut self.memory.borrow_mut().finals;
        if let Some(Some(weight)) = finals.get(*state as usize) {
            return Ok(weight.clone());
        }
        let weight = self.inner.final_weight(state)?;
        finals.resize(self.inner.state_count(), None);
        finals[*state as usize] = Some(weight.clone());
        Ok(weight)
    }

    fn arcs(&self, &state: &StateId, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let count = self.load(state)?.1.len();
        for rank in 0..count {
            // The visitor may have emptied the cache, so each arc is looked up afresh.
            let arc = self.load(state).map(|(memory, at)| memory.arcs[at.start + rank].clone())?;
            visit(arc)?;
        }
        Ok(())
    }

    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<F::In>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if self.is_matched(state, Tape::Input) {
            return self.inner.arcs_reading(&state, label, visit);
        }
        self.matches(state, Tape::Input, |arc| arc.input, label, visit)
    }

    fn arcs_writing(
        &self,
        &state: &StateId,
        label: Option<F::Out>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if self.is_matched(state, Tape::Output) {
            return self.inner.arcs_writing(&state, label, visit);
        }
        self.matches(state, Tape::Output, |arc| arc.output, label, visit)
    }

    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        if self.inner.fanout(&state, tape) == Fanout::Matched {
            return Fanout::Matched;
        }
        self.load(state).map_or(Fanout::Scanned, |(_, range)| Fanout::Indexed(range.len()))
    }
}
