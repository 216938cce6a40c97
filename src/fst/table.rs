//! Tables that number things in the order in which they are first seen.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Fst, NO_STATE, StateId};

pub(crate) const HASHER: FixedState = FixedState::with_seed(0);

/// Finds the numbers of things that are stored elsewhere. It keeps their hashes, so growing reads none
/// of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Register(HashTable<(u32, u32)>);

impl Register {
    /// The number with this hash that `is_same` passes, and otherwise `new`, which is added.
    #[inline]
    pub fn find_or_add(&mut self, hash: u32, new: u32, is_same: impl Fn(u32) -> bool) -> u32 {
        // The table reads both ends of 64 bits.
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let matches = |&(number, known): &(u32, u32)| known == hash && is_same(number);
        match self.0.entry(spread(hash), matches, |&(_, hash)| spread(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(free) => free.insert((new, hash)).get().0,
        }
    }
}

/// Numbers values, and keeps each once.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    numbers: Register,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: Register::default() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    #[inline]
    pub fn intern(&mut self, value: T) -> u32 {
        let (hash, new) = (HASHER.hash_one(&value) as u32, self.values.len() as u32);
        let number =
            self.numbers.find_or_add(hash, new, |known| self.values[known as usize] == value);
        if number == new {
            self.values.push(value);
        }
        number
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
    numbers: Register,
}

impl<T> Default for SliceInterner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], numbers: Register::default() }
    }
}

impl<T: Clone + Eq + Hash> SliceInterner<T> {
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let Self { items, bounds, numbers } = self;
        let (hash, new) = (HASHER.hash_one(slice) as u32, bounds.len() as u32 - 1);
        let is_same =
            |known: u32| items[bounds[known as usize]..bounds[known as usize + 1]] == *slice;
        let number = numbers.find_or_add(hash, new, is_same);
        if number == new {
            items.extend_from_slice(slice);
            bounds.push(items.len());
        }
        number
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
