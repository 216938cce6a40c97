//! A map from a grammar state and a label that it can read.
//!
//! The states of one set are first met together. So each gets a row when it is met, which spans the
//! bytes that it can read, and one step's look-ups fall in far fewer cache lines than a hash table's.

use std::num::NonZeroU32;

use super::label_filter::{BITS, LabelFilter, exact_bit};
use super::memo::{Memo, Pair};
use crate::StateId;
use crate::prefetch::prefetch_at;

#[derive(Clone)]
pub(super) struct LabelTable {
    /// Where each state's row would begin if it spanned all bits. Those not yet met share an empty row.
    rows: Vec<u32>,
    values: Vec<Option<NonZeroU32>>,
    /// The labels that have no bit of their own.
    others: Memo,
}

impl LabelTable {
    pub fn new(states: usize) -> Self {
        Self { rows: vec![0; states], values: vec![None; BITS as usize], others: Memo::default() }
    }

    #[inline(always)]
    pub fn get(&self, (state, label): Pair) -> Option<NonZeroU32> {
        match exact_bit(label) {
            Some(bit) => self.values[(self.rows[state as usize] + bit) as usize],
            None => NonZeroU32::new(self.others.peek((state, label))?.0),
        }
    }

    /// Starts loading the values of these states, so that their cache misses overlap.
    #[inline]
    pub fn fetch(&self, states: impl Iterator<Item = StateId>, label: u32) {
        match exact_bit(label) {
            Some(bit) => states.for_each(|state| {
                prefetch_at(&self.values, (self.rows[state as usize] + bit) as usize);
            }),
            None => self.others.fetch(states.map(|state| (state, label))),
        }
    }

    /// Adds a key that passes `filter`. Only a label that has a bit of its own may be added twice.
    pub fn insert(&mut self, filter: &LabelFilter, (state, label): Pair, value: NonZeroU32) {
        let Some(bit) = exact_bit(label) else {
            return self.others.insert((state, label), (value.get(), 0));
        };
        let row = &mut self.rows[state as usize];
        if *row == 0 {
            let span = filter.span(state);
            *row = self.values.len() as u32 - span.start;
            self.values.resize((*row + span.end) as usize, None);
        }
        self.values[(*row + bit) as usize] = Some(value);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + self.others.bytes()
    }
}
