//! Stable sorts that are cheap to compile.
//!
//! The standard sorts are some 7 kB of code for each type of item and each closure, and generic
//! algorithms multiply both. These sort a short list by insertion. For a long one they sort the items'
//! positions, in code that is compiled once.

use std::cmp::Ordering;

use crate::Label;

const SHORT: usize = 20;

/// A key that numbers can mostly stand in for.
pub(crate) trait Key: Ord {
    /// A number that never falls as keys rise.
    fn rank(&self) -> Option<u128>;
}

impl Key for u32 {
    #[inline]
    fn rank(&self) -> Option<u128> {
        Some((*self).into())
    }
}

impl<L: Label> Key for Option<L> {
    #[inline]
    fn rank(&self) -> Option<u128> {
        self.map_or(Some(0), |label| Some(u128::from(label.number()?) + 1))
    }
}

/// The first two parts must not be tuples themselves.
impl<A: Key, B: Key, C: Ord> Key for (A, B, C) {
    #[inline]
    fn rank(&self) -> Option<u128> {
        Some(self.0.rank()? << 33 | self.1.rank()?)
    }
}

impl<A: Key, B: Key> Key for (A, B) {
    #[inline]
    fn rank(&self) -> Option<u128> {
        Some(self.0.rank()? << 33 | self.1.rank()?)
    }
}

#[inline]
pub(crate) fn sort_by_key<T, K: Key>(items: &mut [T], key: impl Fn(&T) -> K) {
    for next in 1..items.len() {
        let mut place = next;
        while place > 0 && key(&items[place]) < key(&items[place - 1]) {
            if items.len() > SHORT {
                return sort_ranked(items, &|it| key(it).rank(), &|a, b| key(a).cmp(&key(b)));
            }
            items.swap(place - 1, place);
            place -= 1;
        }
    }
}

/// For any order, where the time matters little.
pub(crate) fn sort_by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    if !items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        sort_ranked(items, &|_| None, compare);
    }
}

#[inline(never)]
fn sort_ranked<T>(
    items: &mut [T],
    rank: &dyn Fn(&T) -> Option<u128>,
    compare: &dyn Fn(&T, &T) -> Ordering,
) {
    let swaps = swaps(items.len(), &|at| rank(&items[at]), &|a, b| compare(&items[a], &items[b]));
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other as usize);
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(
    count: usize,
    rank: &dyn Fn(usize) -> Option<u128>,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<u32> {
    let mut ranked = Vec::with_capacity(count);
    ranked.extend((0..count).map_while(|at| Some(rank(at)? << 32 | at as u128)));
    if ranked.len() < count {
        ranked = (0..count as u128).collect();
    }
    ranked.sort_unstable();
    let mut order: Vec<u32> = ranked.iter().map(|&entry| entry as u32).collect();
    let mut first = 0;
    for alike in ranked.chunk_by(|a, b| a >> 32 == b >> 32) {
        order[first..][..alike.len()].sort_by(|&a, &b| compare(a as usize, b as usize));
        first += alike.len();
    }
    for place in 0..count {
        // An item from an earlier place has been swapped on, perhaps several times.
        while (order[place] as usize) < place {
            order[place] = order[order[place] as usize];
        }
    }
    order
}

#[test]
fn sorts_as_the_standard_stable_sort_does() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Unnumbered(u32);
    impl Label for Unnumbered {}

    let mut random = fastrand::Rng::with_seed(1);
    for length in (0..60).chain([1000]) {
        let mut label = || random.choice([None, Some(0), Some(7), Some(u32::MAX)]).flatten();
        let items = Vec::from_iter((0..length).map(|at| (label(), label(), label(), at)));
        let [mut expected, mut numbered, mut unnumbered] = [(); 3].map(|()| items.clone());
        expected.sort_by_key(|item| (item.0, item.1, item.2));
        sort_by_key(&mut numbered, |item| (item.0, item.1, item.2));
        sort_by_key(&mut unnumbered, |item| (item.0, item.1.map(Unnumbered), item.2));
        assert_eq!((&numbered, &unnumbered), (&expected, &expected));
    }
}
