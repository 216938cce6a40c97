//! A priority queue in which equal hypotheses add up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use crate::fst::table::Interner;
use crate::lm::mass::Mass;

/// Hypotheses with probabilities. Among equally ranked ones, the first that was met comes first.
pub(super) struct Queue<T> {
    keys: Interner<T>,
    /// For each key, the probability that waits, and the share of it that counts for its rank.
    waiting: Vec<(Mass, Mass)>,
    /// An entry is stale when its key's rank has changed since.
    heap: BinaryHeap<(Mass, Reverse<u32>)>,
}

/// A hypothesis that left the queue.
pub(super) struct Popped<T> {
    pub key: T,
    pub mass: Mass,
    pub rank: Mass,
}

impl<T: Clone + Eq + Hash> Queue<T> {
    pub fn new() -> Self {
        Self { keys: Interner::default(), waiting: Vec::new(), heap: BinaryHeap::new() }
    }

    /// How many different hypotheses it has met.
    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    pub fn push(&mut self, key: T, mass: Mass, share: Mass) {
        let number = self.keys.intern(key);
        self.waiting.resize(self.keys.values().len(), (Mass::ZERO, share));
        let (waiting, share) = &mut self.waiting[number as usize];
        *waiting += mass;
        self.heap.push((*waiting * *share, Reverse(number)));
    }

    /// Takes the best hypothesis, if its rank is above `least`.
    pub fn pop_above(&mut self, least: Mass) -> Option<Popped<T>> {
        while self.heap.peek()?.0 > least {
            let (rank, Reverse(number)) = self.heap.pop()?;
            let (waiting, share) = &mut self.waiting[number as usize];
            if *waiting * *share == rank {
                let mass = std::mem::replace(waiting, Mass::ZERO);
                return Some(Popped {
                    key: self.keys.values()[number as usize].clone(),
                    mass,
                    rank,
                });
            }
        }
        None
    }

    pub fn pop(&mut self) -> Option<Popped<T>> {
        self.pop_above(Mass::ZERO)
    }
}
