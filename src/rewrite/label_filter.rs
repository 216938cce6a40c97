//! Which labels each state can read next.
//!
//! Most states can read one label, and the rest share few sets. So a state has the number of its set,
//! which keeps the table small enough for the processor's cache.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use hashbrown::HashMap;

use super::tokens::END;
use crate::StateId;

/// A set of labels that may hold more than was put in. It is exact for bytes and the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct LabelSet([u64; 5]);

/// The hasher takes words faster than an array's bytes.
impl Hash for LabelSet {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.iter().for_each(|&word| hasher.write_u64(word));
    }
}

/// How many bits of a set are used. The sets of one bit have its number, and the empty set follows.
pub(super) const BITS: u32 = 257;
const EMPTY: u32 = BITS;

#[inline]
fn bit_of(label: u32) -> u32 {
    if label == END { 256 } else { label % 256 }
}

/// The bit of a byte, or of the end.
#[inline(always)]
pub(super) fn exact_bit(label: u32) -> Option<u32> {
    (label < 256 || label == END).then(|| bit_of(label))
}

impl LabelSet {
    #[inline]
    fn with(mut self, bit: u32) -> Self {
        self.0[bit as usize / 64] |= 1 << (bit % 64);
        self
    }
}

#[derive(Debug, Default)]
pub(super) struct LabelFilter {
    of_state: Vec<u32>,
    sets: Vec<LabelSet>,
    numbers: HashMap<LabelSet, u32>,
}

impl LabelFilter {
    /// The filter of states that read these labels, each state's in order.
    pub fn new<'a>(states: impl Iterator<Item = &'a [u32]>) -> Self {
        let singletons = (0..BITS).map(|bit| LabelSet::default().with(bit));
        let sets = singletons.chain([LabelSet::default()]).collect();
        let mut this = Self { sets, ..Self::default() };
        this.of_state = states.map(|labels| this.number_labels(labels)).collect();
        this
    }

    /// Tells whether a state may read `label` next.
    #[inline(always)]
    pub fn passing(&self, label: u32) -> impl Fn(StateId) -> bool {
        let (of_state, sets, bit) = (&self.of_state[..], &self.sets[..], bit_of(label));
        let (word, mask) = (bit as usize / 64, 1 << (bit % 64));
        move |state| sets[of_state[state as usize] as usize].0[word] & mask != 0
    }

    /// The bits from the lowest of a state's set to the highest.
    pub fn span(&self, state: StateId) -> Range<u32> {
        let LabelSet(words) = self.sets[self.of_state[state as usize] as usize];
        let mut used = [0, 64, 128, 192, 256].into_iter().zip(words).filter(|&(_, word)| word != 0);
        let Some((start, first)) = used.next() else { return 0..0 };
        let (last_start, last) = used.next_back().unwrap_or((start, first));
        start + first.trailing_zeros()..last_start + last.ilog2() + 1
    }

    /// Gives each of `states` all the labels of `sources`.
    pub fn unite(&mut self, states: &[StateId], sources: impl Iterator<Item = StateId>) {
        // While there is one set or none, the union has its number.
        let (mut union, mut number) = (LabelSet::default(), Some(EMPTY));
        for other in sources.map(|source| self.of_state[source as usize]) {
            if other != EMPTY && Some(other) != number {
                let words = self.sets[other as usize].0;
                union.0.iter_mut().zip(words).for_each(|(word, bits)| *word |= bits);
                number = (number == Some(EMPTY)).then_some(other);
            }
        }
        let number = number.unwrap_or_else(|| self.number(union));
        states.iter().for_each(|&state| self.of_state[state as usize] = number);
    }

    #[inline]
    pub fn copy(&mut self, from: StateId, to: StateId) {
        self.of_state[to as usize] = self.of_state[from as usize];
    }

    #[inline]
    fn number_labels(&mut self, labels: &[u32]) -> u32 {
        match *labels {
            [] => EMPTY,
            [label] => bit_of(label),
            _ => {
                // The labels are sorted, so a word is mostly filled in a register.
                let (mut set, mut place, mut word) = (LabelSet::default(), 0, 0);
                for bit in labels.iter().map(|&label| bit_of(label)) {
                    if bit / 64 != place {
                        set.0[place as usize] |= std::mem::take(&mut word);
                        place = bit / 64;
                    }
                    word |= 1 << (bit % 64);
                }
                set.0[place as usize] |= word;
                self.number(set)
            }
        }
    }

    fn number(&mut self, set: LabelSet) -> u32 {
        *self.numbers.entry(set).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() as u32 - 1
        })
    }
}
