//! Tables that number things in the order in which they are first seen.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::{Fst, NO_STATE, StateId};
use crate::prefetch::{prefetch, prefetch_at};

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

    /// About how much memory it takes.
    #[inline]
    pub fn bytes(&self) -> usize {
        16 * self.0.len()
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

    /// Starts loading where a slice lies.
    #[inline]
    pub fn prefetch_bounds(&self, number: u32) {
        prefetch_at(&self.bounds, number as usize);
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

    /// About how much memory it takes.
    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.bounds[..]) + self.numbers.bytes()
    }
}

/// Numbers pairs of a major and a minor number. A major often has one partner alone, so in a table
/// that is large enough its first pair lies in an array, and is found without hashing.
#[derive(Clone, Debug, Default)]
pub(crate) struct PairTable {
    /// For each major, one more than its first minor, and that pair's number.
    first: Vec<[u32; 2]>,
    /// The other pairs, each as its major, its minor and its number.
    hashed: HashTable<[u32; 3]>,
}

impl PairTable {
    pub fn with_majors(count: usize) -> Self {
        Self { first: vec![[0; 2]; count], hashed: HashTable::new() }
    }

    /// Neighbouring pairs are often met together, so blocks of them start probing at one place.
    /// The table tells them apart by the top seven bits.
    #[inline]
    fn hash(major: u32, minor: u32) -> u64 {
        let block = HASHER.hash_one(u64::from(major >> 1) << 32 | u64::from(minor >> 3));
        block.wrapping_add(u64::from((major & 1) << 3 | minor & 7) << 57)
    }

    #[inline]
    fn contains(&self, [major, minor]: [u32; 2]) -> bool {
        match self.first.get(major as usize) {
            Some([0, _]) => false,
            Some(&[known, _]) if known == minor + 1 => true,
            _ => self.hashed.find(Self::hash(major, minor), |e| e[..2] == [major, minor]).is_some(),
        }
    }

    /// The number of the pair, which is `new` if it had none.
    #[inline(always)]
    pub fn find_or_add(&mut self, [major, minor]: [u32; 2], new: u32) -> u32 {
        match self.first.get_mut(major as usize) {
            Some(free @ [0, _]) => *free = [minor + 1, new],
            Some(&mut [known, number]) if known == minor + 1 => return number,
            _ => {
                let (hash, rehash) =
                    (Self::hash(major, minor), |e: &[_; 3]| Self::hash(e[0], e[1]));
                match self.hashed.entry(hash, |entry| entry[..2] == [major, minor], rehash) {
                    Entry::Occupied(known) => return known.get()[2],
                    Entry::Vacant(free) => _ = free.insert([major, minor, new]),
                }
                if self.hashed.len() == self.hashed.capacity() {
                    self.grow(new as usize);
                }
            }
        }
        new
    }

    /// A small table grows in long strides. A large one makes room in the array for each major so
    /// far, unless `count` pairs would leave it sparse.
    #[cold]
    fn grow(&mut self, count: usize) {
        if self.hashed.len() < 2000 {
            return self.hashed.reserve(3 * self.hashed.len() + 200, |e| Self::hash(e[0], e[1]));
        }
        let highest = self.hashed.iter().map(|entry| entry[0] as usize).max().unwrap_or(0);
        if highest < self.first.len() || highest > 16 * count {
            return;
        }
        self.first.resize(highest + highest / 8 + 1, [0; 2]);
        for [major, minor, number] in std::mem::take(&mut self.hashed) {
            self.find_or_add([major, minor], number);
        }
    }
}

/// Numbers the states of one machine: by its [`Fst::state_index`] or [`Fst::state_pair`] if it has
/// one, and else by hashing.
#[derive(Clone, Debug)]
pub(crate) struct StateTable<S> {
    hashed: Interner<S>,
    by_index: Vec<StateId>,
    by_pair: PairTable,
}

impl<S> Default for StateTable<S> {
    fn default() -> Self {
        Self { hashed: Interner::default(), by_index: Vec::new(), by_pair: PairTable::default() }
    }
}

impl<S: Eq + Hash> StateTable<S> {
    #[inline(always)]
    pub fn number<F: Fst<State = S> + ?Sized>(&mut self, fst: &F, state: S) -> StateId {
        let new = self.len() as StateId;
        let number = if let Some(index) = fst.state_index(&state) {
            if index >= self.by_index.len() {
                self.by_index.resize(index + index / 8 + 64, NO_STATE);
            }
            self.by_index[index] = self.by_index[index].min(new);
            self.by_index[index]
        } else if let Some(pair) = fst.state_pair(&state) {
            self.by_pair.find_or_add(pair, new)
        } else {
            return self.hashed.intern(state);
        };
        if number == new {
            self.hashed.values.push(state);
        }
        number
    }

    /// Whether `state` is a pair that has a number.
    #[inline]
    pub fn has_pair<F: Fst<State = S> + ?Sized>(&self, fst: &F, state: &S) -> bool {
        fst.state_pair(state).is_some_and(|pair| self.by_pair.contains(pair))
    }

    /// Starts loading the slots of `states`, so that their cache misses overlap.
    #[inline]
    pub fn prefetch<F: Fst<State = S> + ?Sized>(&self, fst: &F, states: &[S]) {
        if states.len() > 1 && !self.by_pair.first.is_empty() {
            let slot = |state| self.by_pair.first.get(fst.state_pair(state)?[0] as usize);
            states.iter().map(slot).for_each(prefetch);
        }
    }

    /// Also loads what expanding them will read. Their successors' slots often lie beside their own.
    #[inline]
    pub fn prefetch_states<F: Fst<State = S> + ?Sized>(&self, fst: &F, states: &[S]) {
        states.iter().for_each(|state| fst.prefetch_state(state));
        self.prefetch(fst, states);
    }

    #[inline]
    pub fn state(&self, number: StateId) -> &S {
        &self.hashed.values[number as usize]
    }

    /// Each state, at its number.
    #[inline]
    pub fn states(&self) -> &[S] {
        &self.hashed.values
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.hashed.values.len()
    }
}
