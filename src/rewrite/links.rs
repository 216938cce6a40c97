//! The arcs by which a grammar state goes on toward a label, each with the chain that follows it.
//!
//! A state's links for one label make a list. Equal lists are stored once, so the letters that a state
//! treats alike share one.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;

use super::grammar::{Grammar, Transition};
use super::memo::{Memo, Pair};
use super::pieces::Pieces;
use super::tokens::END;
use crate::StateId;
use crate::fst::table::HASHER;
use crate::prefetch::prefetch;

/// An arc, with the ε arcs that must follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub(super) struct Link {
    pub source: StateId,
    pub target: StateId,
    pub piece: u32,
    /// How many ε arcs it stands for, or zero if it reads the label.
    pub epsilons: u32,
    pub cost: i64,
    /// The same, as OpenFst adds it.
    pub weight: f32,
    /// How many links its list has. So a list is named by where it begins, and found in one load.
    pub list_length: u32,
}

impl Hash for Link {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.source) << 32 | u64::from(self.target));
        hasher.write_u64(u64::from(self.piece) << 32 ^ self.cost as u64);
    }
}

/// The list of a state that cannot read the label.
pub(super) const NO_LINKS: u32 = 0;

pub(super) struct Links {
    /// From a grammar state and a label to a list, and how many of its links read ε.
    memo: Memo,
    /// From an output and a target to a piece.
    piece_memo: Memo,
    /// The lists, one after another. In each, the links that read ε come first.
    all: Vec<Link>,
    /// Each list, with its hash.
    lists: HashTable<(u32, u32)>,
    pending: Vec<Link>,
}

impl Default for Links {
    fn default() -> Self {
        let (memo, piece_memo, lists, pending) = Default::default();
        Self { memo, piece_memo, all: vec![Link::default()], lists, pending }
    }
}

impl Links {
    #[inline]
    pub fn get(&self, list: u32) -> &[Link] {
        let rest = &self.all[list as usize..];
        &rest[..rest[0].list_length as usize]
    }

    #[inline]
    pub fn all(&self) -> &[Link] {
        &self.all
    }

    pub fn bytes(&self) -> usize {
        let memos = self.memo.bytes() + self.piece_memo.bytes();
        memos + size_of_val(&self.all[..]) + 16 * self.lists.len()
    }

    /// Prepares for [`find`](Self::find) with each of these states.
    #[inline]
    pub fn fetch(&self, states: impl Iterator<Item = StateId>, label: u32) {
        self.memo.fetch(states.map(|state| (state, label)));
    }

    /// The list of a state and a label, and how many of its links read ε.
    #[inline]
    pub fn find(&mut self, grammar: &Grammar, pieces: &mut Pieces, key: Pair) -> Pair {
        self.memo.peek(key).unwrap_or_else(|| self.learn(grammar, pieces, key))
    }

    /// The name of the list of these links, which know its length.
    pub fn number(&mut self, links: &[Link]) -> u32 {
        if links.is_empty() {
            return NO_LINKS;
        }
        let Self { all, lists, .. } = self;
        let (hash, spread) =
            (HASHER.hash_one(links) as u32, |hash| u64::from(hash) * 0x1_0000_0001);
        let is_same =
            |&(list, known): &Pair| known == hash && all[list as usize..].starts_with(links);
        let entry = lists.entry(spread(hash), is_same, |&(_, hash)| spread(hash));
        let (list, _) = *entry.or_insert((all.len() as u32, hash)).get();
        if list as usize == all.len() {
            all.extend_from_slice(links);
        }
        list
    }

    #[inline(never)]
    fn learn(&mut self, grammar: &Grammar, pieces: &mut Pieces, (source, label): Pair) -> Pair {
        let mut links = std::mem::take(&mut self.pending);
        links.clear();
        let reading = grammar.transitions(source, label);
        prefetch(reading.first());
        for arc in grammar.inserting.get(source) {
            if grammar.can_read(arc.target, label) {
                let epsilons = 1 + grammar.chains[arc.target as usize].arcs;
                links.push(Link { epsilons, ..self.link(grammar, pieces, source, arc) });
            }
        }
        let epsilon_links = links.len() as u32;
        reading.iter().for_each(|arc| prefetch(grammar.chains.get(arc.target as usize)));
        for arc in reading {
            links.push(self.link(grammar, pieces, source, arc));
        }
        let list_length = links.len() as u32;
        links.iter_mut().for_each(|link| link.list_length = list_length);
        let found = (self.number(&links), epsilon_links);
        self.memo.insert((source, label), found);
        self.pending = links;
        found
    }

    #[inline]
    fn link(
        &mut self,
        grammar: &Grammar,
        pieces: &mut Pieces,
        source: StateId,
        arc: &Transition,
    ) -> Link {
        let chain = grammar.chains[arc.target as usize];
        let output = if arc.target == grammar.accept { END } else { arc.output };
        let key = (if chain.arcs == 0 { grammar.accept } else { arc.target }, output);
        let (piece, _) = self.piece_memo.peek(key).unwrap_or_else(|| {
            let piece =
                pieces.number([output].into_iter().chain(grammar.chain_outputs(arc.target)));
            self.piece_memo.insert(key, (piece, 0));
            (piece, 0)
        });
        let (cost, weight) = (grammar.scale.units(arc.weight), arc.weight as f32);
        Link { source, target: chain.end, piece, cost, weight, ..Link::default() }
    }
}
