//! The forward automaton: which grammar states the text so far can reach.
//!
//! Its states are sets of grammar states, without weights. Each of its transitions is an
//! [edge](super::edges). Edges are numbered by what they hold and not by their label, so all the
//! letters that a set treats alike share one edge, and the backward pass learns about them once.

use std::hash::BuildHasher;
use std::ops::Range;

use super::edges::{Edges, List, Member, NO_LINKS};
use super::grammar::Grammar;
use super::interleave::Group;
use super::links::Links;
use super::memo::{Memo, Pair};
use super::tokens::END;
use crate::StateId;
use crate::fst::table::{HASHER, SliceInterner};
use crate::prefetch::prefetch_all;

/// How far a search has come with a state: the search's number, and these flags in the low bits.
type Mark = u32;
const IS_ROOT: Mark = 1;
const IS_MET: Mark = 2;
const IS_OPEN: Mark = 4;
const NEXT_SEARCH: Mark = 8;

#[derive(Clone)]
pub(super) struct Forward {
    /// From a set and a label to the next set and the edge.
    pub memo: Memo,
    pub edges: Edges,
    /// From the hash of an edge's members to the edge. Unlike a general table, it can be prefetched.
    edge_numbers: Memo,
    sets: SliceInterner<StateId>,
    links: Links,
    marks: Vec<Mark>,
    search: Mark,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    members: Vec<Member>,
    states: Vec<StateId>,
    /// A state, its list, and which of its ε links are still to follow.
    path: Vec<(StateId, u32, Range<u32>)>,
}

/// A step whose members are in the scratch list, and whose edge has no number yet.
struct Draft {
    members: Range<usize>,
    hash: Pair,
    ends_line: bool,
    has_cycle: bool,
}

impl Draft {
    #[inline]
    fn new(all: &[Member], first: usize, ends_line: bool, has_cycle: bool) -> Self {
        let hash = HASHER.hash_one(&all[first..]);
        // The end of a refused line has no members, and nor has an edge to the dead set.
        let hash = ((hash >> 33) as u32, (hash as u32) << 1 | u32::from(ends_line));
        Self { members: first..all.len(), hash, ends_line, has_cycle }
    }
}

impl Forward {
    pub fn new(grammar: &Grammar) -> Self {
        let (memo, edges, edge_numbers, sets, search, scratch) = Default::default();
        let (links, marks) = (Links::new(grammar), vec![0; grammar.state_count()]);
        let mut this = Self { memo, edges, edge_numbers, sets, links, marks, search, scratch };
        this.number_set(&[grammar.start]);
        this.number_set(&[]);
        this.number_edge(Draft::new(&[], 0, true, false));
        this
    }

    #[inline]
    pub fn set(&self, set: u32) -> &[StateId] {
        self.sets.get(set)
    }

    pub fn number_set(&mut self, states: &[StateId]) -> u32 {
        self.sets.intern(states)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let edges = self.edges.bytes() + self.edge_numbers.bytes();
        self.memo.bytes() + self.links.bytes() + self.sets.bytes() + edges
    }

    /// Starts loading what [`learn`](Self::learn) reads at this `depth` of loads that wait for each
    /// other.
    #[inline]
    pub fn prefetch(&self, (set, label): Pair, depth: u32) {
        match depth {
            0 => self.sets.prefetch_bounds(set),
            1 => prefetch_all(self.set(set)),
            _ => self.links.fetch(self.set(set).iter().copied(), label),
        }
    }

    /// Works out and remembers the next set and the edge for a set and a label.
    pub fn learn(&mut self, grammar: &Grammar, key: Pair) -> Pair {
        self.scratch.members.clear();
        let draft = self.draft(grammar, key);
        self.add_step(key, draft)
    }

    /// Learns distinct new steps stage by stage, so that their cache misses overlap.
    pub fn learn_group(&mut self, grammar: &Grammar, keys: &[Pair]) {
        self.scratch.members.clear();
        let draft = |&key| {
            let draft = self.draft(grammar, key);
            self.edge_numbers.fetch([draft.hash].into_iter());
            draft
        };
        let drafts: Group<Draft> = keys.iter().map(draft).collect();
        let known = drafts.iter().filter_map(|draft| self.edge_numbers.peek(draft.hash));
        let known: Group<Pair> = known.collect();
        for depth in 0..2 {
            known.iter().for_each(|&(edge, _)| self.edges.prefetch(edge, depth));
        }
        for (&key, draft) in keys.iter().zip(drafts) {
            self.add_step(key, draft);
        }
    }

    #[inline]
    fn add_step(&mut self, key: Pair, draft: Draft) -> Pair {
        let edge = self.number_edge(draft);
        let found = (self.edges.edge(edge).next_set, edge);
        self.memo.insert(key, found);
        found
    }

    /// Adds the members of a step to the scratch list.
    fn draft(&mut self, grammar: &Grammar, (set, label): Pair) -> Draft {
        let first = self.scratch.members.len();
        let mut roots = std::mem::take(&mut self.scratch.states);
        let (states, mut count) = (self.sets.get(set), 0);
        let kept = scratch_slice(&mut roots, states.len(), 0);
        let can_read = grammar.next_labels.passing(label);
        for &state in states {
            // A branch on this would be mispredicted half of the time.
            kept[count] = state;
            count += usize::from(can_read(state));
        }
        // The cache is full long before the searches' numbers run out.
        self.search += NEXT_SEARCH;
        let count = self.take_plain_roots(grammar, &mut kept[..count], label);
        let mut has_cycle = false;
        for &root in &kept[..count] {
            has_cycle |= self.search(grammar, root, label);
        }
        self.scratch.states = roots;
        Draft::new(&self.scratch.members, first, label == END, has_cycle)
    }

    /// Marks the roots, and makes members of those without ε links. The few others come first in
    /// `roots` after that, and are counted.
    #[inline]
    fn take_plain_roots(&mut self, grammar: &Grammar, roots: &mut [StateId], label: u32) -> usize {
        let Self { links, edges, marks, search, scratch: Scratch { members, .. }, .. } = self;
        let (marks, search, mut plain, mut others) = (&mut marks[..], *search, 0, 0);
        let first = members.len();
        let kept = &mut scratch_slice(members, first + roots.len(), Member::NONE)[first..];
        for place in 0..roots.len() {
            let state = roots[place];
            let (list, has_epsilons) = links.find(grammar, edges, (state, label));
            marks[state as usize] = search | IS_ROOT | if has_epsilons { 0 } else { IS_MET };
            (kept[plain], roots[others]) = (Member::new(list, true), state);
            plain += usize::from(!has_epsilons & (list != NO_LINKS));
            others += usize::from(has_epsilons);
        }
        members.truncate(first + plain);
        others
    }

    /// Lists the members that `root` reaches by ε links, depth first. Tells whether it met a cycle.
    #[inline]
    fn search(&mut self, grammar: &Grammar, root: StateId, label: u32) -> bool {
        let Self { links, edges, marks, search, scratch: Scratch { members, path, .. }, .. } = self;
        let mut finish = |mark: &mut Mark, list: u32| {
            *mark &= !IS_OPEN;
            if list != NO_LINKS {
                members.push(Member::new(list, *mark & IS_ROOT != 0));
            }
        };
        let (mut has_cycle, mut state) = (false, root);
        loop {
            let mark = &mut marks[state as usize];
            *mark = (*mark).max(*search);
            has_cycle |= *mark & IS_OPEN != 0;
            if *mark & IS_MET == 0 {
                *mark |= IS_MET | IS_OPEN;
                match links.find(grammar, edges, (state, label)) {
                    (list, false) => finish(mark, list),
                    (list, true) => {
                        let onward = edges.epsilon_links(list);
                        links.fetch(onward.clone().map(|link| edges.link(link).target), label);
                        path.push((state, list, onward));
                    }
                }
            }
            state = loop {
                let Some((state, list, rest)) = path.last_mut() else { return has_cycle };
                if let Some(link) = rest.next() {
                    break edges.link(link).target;
                }
                finish(&mut marks[*state as usize], *list);
                path.pop();
            };
        }
    }

    fn number_edge(&mut self, Draft { members: range, hash, ends_line, has_cycle }: Draft) -> u32 {
        let Self { edges, edge_numbers, sets, scratch: Scratch { members, states, .. }, .. } = self;
        let (members, new) = (&members[range], edges.next_edge());
        match edge_numbers.peek(hash) {
            Some((known, _)) if edges.members(known) == members => return known,
            // Another edge has its hash. An edge that is stored twice changes no result.
            Some(_) => {}
            None => edge_numbers.insert(hash, (new, 0)),
        }
        let mut size = 0;
        states.clear();
        for member in members {
            let List { first, end, .. } = edges.list(member.list());
            size += end - first;
            edges.reading_links(member.list()).iter().for_each(|link| states.push(link.target));
        }
        states.sort_unstable();
        states.dedup();
        let next_set = (!ends_line).then(|| sets.intern(states));
        edges.add_edge(members, next_set, size, has_cycle);
        new
    }
}

/// The first `length` items of a buffer whose contents do not matter.
#[inline]
pub(super) fn scratch_slice<T: Clone>(buffer: &mut Vec<T>, length: usize, filler: T) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, filler);
    }
    &mut buffer[..length]
}
