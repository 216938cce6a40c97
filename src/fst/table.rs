//! Tables that number things in the order in which they are first seen.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Fst, NO_STATE, StateId};

pub(crate) const HASHER: FixedState = FixedState::with_seed(0);

/// A hash that was kept in 32 bits, in the 64 that a table reads from both ends.
#[inline]
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Numbers values, and keeps each once.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    /// A number, with the hash that saves reading its value again when the table grows.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: HashTable::new() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    #[inline]
    pub fn intern(&mut self, value: T) -> u32 {
        let (values, hash) = (&mut self.values, HASHER.hash_one(&value) as u32);
        let matches =
            |&(number, known): &(u32, u32)| known == hash && values[number as usize] == value;
        match self.numbers.entry(spread(hash), matches, |&(_, hash)| spread(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(free) => {
                values.push(value);
                free.insert((values.len() as u32 - 1, hash)).get().0
            }
        }
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    /// Each value, at its number.
    #[inline]
    pub fn values(&self) -> &[T] {
        &self.values
    }
}

/// Numbers slices, and keeps them all in one array.
#[derive(Clone, Debug)]
pub(crate) struct SliceInterner<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
    /// A number, with the hash that saves reading its slice again when the table grows.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for SliceInterner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], numbers: HashTable::new() }
    }
}

impl<T: Clone + Eq + Hash> SliceInterner<T> {
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let Self { items, bounds, numbers } = self;
        let hash = HASHER.hash_one(slice) as u32;
        let matches = |&(number, known): &(u32, u32)| {
            known == hash && items[bounds[number as usize]..bounds[number as usize + 1]] == *slice
        };
        match numbers.entry(spread(hash), matches, |&(_, hash)| spread(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(free) => {
                items.extend_from_slice(slice);
                bounds.push(items.len());
                free.insert((bounds.len() as u32 - 2, hash)).get().0
            }
        }
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        &self.items[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }

    /// How many slices it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The length of all its slices together.
    #[inline]
    pub fn item_count(&self) -> usize {
        self.items.len()
    }
}

/// Numbers the states of one machine: by an array if it has [`Fst::state_index`], else by hashing.
#[derive(Clone, Debug)]
pub(crate) struct StateTable<S> {
    hashed: Interner<S>,
    by_index: Vec<StateId>,
}

impl<S> Default for StateTable<S> {
    fn default() -> Self {
        Self { hashed: Interner::default(), by_index: Vec::new() }
    }
}

impl<S: Eq + Hash> StateTable<S> {
    #[inline]
    pub fn number<F: Fst<State = S> + ?Sized>(&mut self, fst: &F, state: S) -> StateId {
        let Some(index) = fst.state_index(&state) else {
            return self.hashed.intern(state);
        };
        if index >= self.by_index.len() {
            self.by_index.resize(index + index / 8 + 64, NO_STATE);
        }
        if self.by_index[index] == NO_STATE {
            self.by_index[index] = self.len() as StateId;
            self.hashed.values.push(state);
        }
        self.by_index[index]
    }

    #[inline]
    pub fn state(&self, number: StateId) -> &S {
        &self.hashed.values[number as usize]
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.hashed.values.len()
    }
}
