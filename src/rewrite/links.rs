//! Finds the arcs by which a grammar state goes on toward a label, each with the chain that follows it.
//!
//! A state's links for one label make a list. Equal lists are stored once, so the letters that a state
//! treats alike share one.

use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroU32;

use super::edges::{Edges, Link, NO_LINKS};
use super::grammar::{Grammar, Transition};
use super::label_filter::exact_bit;
use super::label_table::LabelTable;
use super::memo::Pair;
use super::tokens::END;
use crate::StateId;
use crate::fst::table::{HASHER, Register};
use crate::prefetch::prefetch_at;

/// How many labels on each side of a new one are given its list, if they have the same arcs.
const MOST_ALIKE: usize = 32;

impl Hash for Link {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.source) << 32 | u64::from(self.via));
        hasher.write_u64(u64::from(self.output) << 32 ^ self.cost as u64);
    }
}

#[derive(Clone)]
pub(super) struct Links {
    /// For a state and a label: a list, a bit for whether it has ε links, and a bit that is set.
    known: LabelTable,
    lists: Register,
    pending: Vec<Link>,
}

impl Links {
    pub fn new(grammar: &Grammar) -> Self {
        let (lists, pending) = Default::default();
        Self { known: LabelTable::new(grammar.state_count()), lists, pending }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.known.bytes() + self.lists.bytes()
    }

    /// Prepares for [`find`](Self::find) with each of these states.
    #[inline]
    pub fn fetch(&self, states: impl Iterator<Item = StateId>, label: u32) {
        self.known.fetch(states, label);
    }

    /// The list of a state that [can read](Grammar::can_read) a label, and whether it has ε links.
    #[inline(always)]
    pub fn find(&mut self, grammar: &Grammar, edges: &mut Edges, key: Pair) -> (u32, bool) {
        let found = self.known.get(key).unwrap_or_else(|| self.learn(grammar, edges, key)).get();
        (found >> 2, found & 2 != 0)
    }

    #[inline(never)]
    fn learn(&mut self, grammar: &Grammar, edges: &mut Edges, (source, label): Pair) -> NonZeroU32 {
        let inserting = grammar.inserting.get(source);
        prefetch_at(inserting, 0);
        let range = grammar.reading_range(source, label);
        let (links, reading) = (&mut self.pending, &grammar.reading.members[range.clone()]);
        prefetch_at(reading, 0);
        links.clear();
        inserting.iter().for_each(|arc| prefetch_at(&grammar.chains, arc.target as usize));
        for arc in inserting {
            if grammar.can_read(arc.target, label) {
                let epsilons = 1 + grammar.chains[arc.target as usize].arcs;
                links.push(Link { epsilons, ..link(grammar, source, arc) });
            }
        }
        let has_epsilons = !links.is_empty();
        links.extend(reading.iter().map(|arc| link(grammar, source, arc)));
        let found =
            NonZeroU32::MIN | self.number_pending(edges) << 2 | u32::from(has_epsilons) << 1;
        self.known.insert(&grammar.next_labels, (source, label), found);
        let is_byte = |label: &u32| exact_bit(*label).is_some();
        if inserting.is_empty() && is_byte(&label) {
            // The arcs for the rest of a class of letters lie beside these, in the processor's cache.
            for other in grammar.labels_alike(source, range, MOST_ALIKE).filter(is_byte) {
                self.known.insert(&grammar.next_labels, (source, other), found);
            }
        }
        found
    }

    fn number_pending(&mut self, edges: &mut Edges) -> u32 {
        let (links, new) = (&self.pending[..], edges.next_list());
        if links.is_empty() {
            return NO_LINKS;
        }
        let hash = HASHER.hash_one(links) as u32;
        let list = self.lists.find_or_add(hash, new, |known| edges.links(known) == links);
        if list == new {
            edges.add_list(links);
        }
        list
    }
}

#[inline]
fn link(grammar: &Grammar, source: StateId, arc: &Transition) -> Link {
    let (via, cost, weight) = (arc.target, grammar.scale.units(arc.weight), arc.weight as f32);
    let output = if via == grammar.accept { END } else { arc.output };
    Link {
        source,
        target: grammar.chains[via as usize].end,
        output,
        via,
        epsilons: 0,
        weight,
        cost,
    }
}
