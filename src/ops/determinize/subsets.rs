//! The states of a determinized machine, each kept once.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::owed::Text;
use crate::fst::NO_STATE;
use crate::fst::table::{HASHER, spread};
use crate::{Semiring, StateId};

/// A state that the input so far reaches, with what the result still owes on that account.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Member<W> {
    pub state: StateId,
    pub owed: Text,
    pub weight: W,
}

/// The step on which a subset was first met. The start has no parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin<I> {
    pub parent: StateId,
    pub input: Option<I>,
}

/// Numbers lists of members, and keeps them all in one array.
pub(super) struct Subsets<I, W> {
    members: Vec<Member<W>>,
    bounds: Vec<u32>,
    origins: Vec<Origin<I>>,
    /// One more than the number of the first subset that began with each state. Most states
    /// begin one subset at most, so most subsets are never hashed.
    by_first_state: Vec<u32>,
    /// The other subsets, each with its hash.
    hashed: HashTable<(u32, u32)>,
}

impl<I: Copy, W: Semiring> Subsets<I, W> {
    /// Room for a machine of `states` states. More may come.
    pub fn new(states: usize) -> Self {
        Self {
            members: Vec::new(),
            bounds: vec![0],
            origins: Vec::new(),
            by_first_state: vec![0; states],
            hashed: HashTable::new(),
        }
    }

    pub fn reserve(&mut self, subsets: usize) {
        self.members.reserve(2 * subsets);
        self.bounds.reserve(subsets);
        self.origins.reserve(subsets);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.origins.len()
    }

    /// The size of all subsets together.
    #[inline]
    pub fn member_count(&self) -> usize {
        self.members.len()
    }

    #[inline]
    pub fn get(&self, subset: StateId) -> &[Member<W>] {
        slice(&self.members, &self.bounds, subset)
    }

    /// Each subset from this one back to the start, the start left out, with its origin.
    pub fn ancestry(&self, subset: StateId) -> impl Iterator<Item = (StateId, Origin<I>)> {
        let step = |subset: StateId| {
            Some((subset, self.origins[subset as usize])).filter(|step| step.1.parent != NO_STATE)
        };
        std::iter::successors(step(subset), move |(_, origin)| step(origin.parent))
    }

    /// The number of `subset`. With a `grain`, weights that round alike to it count as equal.
    #[inline]
    pub fn intern(
        &mut self,
        subset: &[Member<W>],
        origin: Origin<I>,
        grain: Option<f64>,
    ) -> StateId {
        let first = subset[0].state;
        if first != NO_STATE {
            if first as usize >= self.by_first_state.len() {
                self.by_first_state.resize(first as usize * 2 + 1, 0);
            }
            let slot = &mut self.by_first_state[first as usize];
            if *slot == 0 {
                *slot = self.origins.len() as u32 + 1;
                return self.push(subset, origin);
            }
            let known = *slot - 1;
            if are_alike(self.get(known), subset, grain) {
                return known;
            }
        }
        self.intern_by_hash(subset, origin, grain)
    }

    fn intern_by_hash(
        &mut self,
        subset: &[Member<W>],
        origin: Origin<I>,
        grain: Option<f64>,
    ) -> StateId {
        let mut hasher = HASHER.build_hasher();
        for Member { state, owed, weight } in subset {
            hasher.write_u64(u64::from(*state) << 32 | u64::from(*owed));
            match grain {
                None => weight.hash(&mut hasher),
                Some(grain) => weight.quantize(grain).hash(&mut hasher),
            }
        }
        let hash = hasher.finish() as u32;
        let matches = |&(known, its_hash): &(u32, u32)| {
            its_hash == hash && are_alike(slice(&self.members, &self.bounds, known), subset, grain)
        };
        match self.hashed.entry(spread(hash), matches, |&(_, hash)| spread(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(free) => {
                free.insert((self.origins.len() as StateId, hash));
                self.push(subset, origin)
            }
        }
    }

    #[inline]
    fn push(&mut self, subset: &[Member<W>], origin: Origin<I>) -> StateId {
        match subset {
            [only] => self.members.push(only.clone()),
            _ => self.members.extend_from_slice(subset),
        }
        self.bounds.push(self.members.len() as u32);
        self.origins.push(origin);
        self.origins.len() as StateId - 1
    }
}

#[inline]
fn slice<'m, T>(members: &'m [T], bounds: &[u32], subset: StateId) -> &'m [T] {
    &members[bounds[subset as usize] as usize..bounds[subset as usize + 1] as usize]
}

#[inline]
fn are_alike<W: Semiring>(a: &[Member<W>], b: &[Member<W>], grain: Option<f64>) -> bool {
    let Some(grain) = grain else { return a == b };
    let rounded = |member: &Member<W>| (member.state, member.owed, member.weight.quantize(grain));
    a.iter().map(rounded).eq(b.iter().map(rounded))
}
