//! Solves a component's equations where ⊕ is idempotent, by improving values until none changes.

use std::collections::{BinaryHeap, VecDeque};

use super::equations::{SccEquations, Unsolved, star};
use super::ranked::Ranked;
use crate::Semiring;
use crate::fst::NO_STATE;
use crate::fst::graph::Groups;
use crate::semiring::rounding::{coarseness, cost_of};

/// A cycle that gains no more than this in a turn is taken to weigh one, but for rounding.
const ROUNDING: f64 = 1e-6;

/// In a semiring with no total order, values may change for this many rounds more than there are states.
const SPARE_ROUNDS: usize = 1000;

impl<W: Semiring> SccEquations<'_, W> {
    #[inline(never)]
    pub(super) fn relax(&mut self) -> Result<(), Unsolved> {
        let users =
            Groups::new(self.values.len(), || self.terms.iter().map(|term| term.on).zip(0u32..));
        let never_gains = self.terms.iter().all(|term| W::one().plus(&term.weight).is_one());
        if never_gains && self.best_first(&users)? { Ok(()) } else { self.in_rounds(&users) }
    }

    /// Dijkstra's algorithm. It gives up when it has to visit states again and again, as it may
    /// where weights have no total order.
    fn best_first(&mut self, users: &Groups<u32>) -> Result<bool, Unsolved> {
        let entry = |weight: &W, state: u32| Ranked { weight: weight.clone(), item: state };
        let known = self.values.iter().zip(0..).filter(|(value, _)| !value.is_zero());
        let mut heap: BinaryHeap<_> = known.map(|(value, state)| entry(value, state)).collect();
        let mut visits = 0;
        while let Some(Ranked { weight: value, item: state }) = heap.pop() {
            if value != self.values[state as usize] {
                continue;
            }
            visits += 1;
            self.limits.tick(visits)?;
            if visits > 4 * self.values.len() {
                return Ok(false);
            }
            for term in users.get(state).iter().map(|&term| &self.terms[term as usize]) {
                let old = &mut self.values[term.of as usize];
                let new = old.plus(&self.side.extend(&term.weight, &value));
                if new != *old {
                    heap.push(entry(&new, term.of));
                    *old = new;
                }
            }
        }
        Ok(true)
    }

    /// The algorithm of Bellman and Ford. A negative cycle soon shows among the terms that last
    /// changed each state, and looking for one there after every `count` changes costs little.
    fn in_rounds(&mut self, users: &Groups<u32>) -> Result<(), Unsolved> {
        let count = self.values.len();
        let mut is_queued: Vec<bool> = self.values.iter().map(|value| !value.is_zero()).collect();
        let mut queue: VecDeque<u32> =
            (0..count as u32).filter(|&state| is_queued[state as usize]).collect();
        let mut changed_by = vec![NO_STATE; count];
        let (mut tolerance, mut changes, mut visits) = (0.0, 0, 0);
        while let Some(state) = queue.pop_front() {
            is_queued[state as usize] = false;
            visits += 1;
            self.limits.tick(visits)?;
            if visits / count > count + SPARE_ROUNDS {
                return Err(Unsolved::Cycle(self.cycle_through(state)));
            }
            let value = self.values[state as usize].clone();
            for &number in users.get(state) {
                let term = &self.terms[number as usize];
                let old = &mut self.values[term.of as usize];
                let new = old.plus(&self.side.extend(&term.weight, &value));
                if !new.is_close(old, tolerance) {
                    (*old, changed_by[term.of as usize]) = (new, number);
                    changes += 1;
                    if !std::mem::replace(&mut is_queued[term.of as usize], true) {
                        queue.push_back(term.of);
                    }
                }
            }
            if changes >= count {
                changes = 0;
                if self.check_cycles(&changed_by)? {
                    tolerance = ROUNDING.max(2.0 * tolerance);
                    changed_by.fill(NO_STATE);
                }
            }
        }
        self.check_cycles(&changed_by).map(drop)
    }

    /// Fails on a negative cycle among the terms that `changed_by` names, and tells whether they
    /// have a cycle that only rounding can have made.
    fn check_cycles(&self, changed_by: &[u32]) -> Result<bool, Unsolved> {
        let term_of = |state: u32| self.terms.get(changed_by[state as usize] as usize);
        let mut walked_from = vec![NO_STATE; changed_by.len()];
        let mut is_rounding = false;
        for first in 0..changed_by.len() as u32 {
            let mut at = Some(first);
            while let Some(state) = at.filter(|&state| walked_from[state as usize] == NO_STATE) {
                walked_from[state as usize] = first;
                at = term_of(state).map(|term| term.on);
            }
            let Some(state) = at.filter(|&state| walked_from[state as usize] == first) else {
                continue;
            };
            let cycle = || {
                std::iter::successors(term_of(state), |term| {
                    term_of(term.on).filter(|_| term.on != state)
                })
            };
            let turn = cycle().fold(W::one(), |turn, term| self.side.extend(&turn, &term.weight));
            let size: f64 = cycle().filter_map(|term| cost_of(&term.weight)).map(f64::abs).sum();
            if turn.is_close(&W::one(), ROUNDING.max(size * coarseness::<W>())) {
                is_rounding = true;
            } else if star(&turn).is_none() {
                return Err(Unsolved::Cycle(cycle().map(|term| term.of).collect()));
            }
        }
        Ok(is_rounding)
    }
}
