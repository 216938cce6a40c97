//! The forward automaton: which grammar states the text so far can reach.
//!
//! Its states are sets of grammar states, without weights. Each of its transitions is an *edge*:
//! the part of the grammar that reads one label from one set. Edges are numbered by what they
//! hold and not by their label, so all the letters that a set treats alike share one edge, and
//! the backward pass learns about them once.

use std::ops::Range;

use itertools::Itertools;

use super::grammar::Grammar;
use super::links::{Link, Links, NO_LINKS};
use super::memo::{Memo, Pair};
use super::pieces::Pieces;
use super::tokens::END;
use crate::StateId;
use crate::fst::table::SliceInterner;
use crate::prefetch::{prefetch, prefetch_all};

/// The set in which each line begins.
pub(super) const START: u32 = 0;
/// The empty set: the line has no path.
pub(super) const DEAD: u32 = 1;
/// The edge that ends a line without a path.
pub(super) const REFUSED: u32 = 0;

/// One state's share of an edge: its list of links, and whether the state is in the
/// set itself, or only reached from it by ε arcs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Member(u32);

impl Member {
    pub const NONE: Self = Self(NO_LINKS);

    #[inline]
    pub fn new(list: u32, is_root: bool) -> Self {
        Self(list << 1 | u32::from(is_root))
    }

    #[inline]
    pub fn with_list(self, list: u32) -> Self {
        Self::new(list, self.is_root())
    }

    #[inline]
    pub fn list(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub fn is_root(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub next_set: u32,
    /// How many links its members have.
    pub size: u32,
    pub ends_line: bool,
    pub has_cycle: bool,
}

/// How far a search has come with a state: the search's number, and these flags in the low bits.
type Mark = u32;
const IS_ROOT: Mark = 1;
const IS_MET: Mark = 2;
const IS_OPEN: Mark = 4;
const NEXT_SEARCH: Mark = 8;

pub(super) struct Forward {
    /// From a set and a label to the next set and the edge.
    pub memo: Memo,
    sets: SliceInterner<StateId>,
    pub links: Links,
    /// The members of each edge. A state comes after those that its ε links lead to, if it can.
    members: SliceInterner<Member>,
    edges: Vec<Edge>,
    marks: Vec<Mark>,
    search: Mark,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    members: Vec<Member>,
    states: Vec<StateId>,
    /// A state, its list, and which of its ε links are still to follow.
    path: Vec<(StateId, u32, Range<u32>)>,
}

impl Forward {
    pub fn new(grammar: &Grammar) -> Self {
        let (memo, sets, links, members, edges, search, scratch) = Default::default();
        let marks = vec![0; grammar.state_count()];
        let mut this = Self { memo, sets, links, members, edges, marks, search, scratch };
        this.number_set(&[grammar.start]);
        this.number_set(&[]);
        this.number_edge(true, false);
        this
    }

    pub fn set_count(&self) -> usize {
        self.sets.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub fn set(&self, set: u32) -> &[StateId] {
        self.sets.get(set)
    }

    pub fn number_set(&mut self, states: &[StateId]) -> u32 {
        self.sets.intern(states)
    }

    #[inline]
    pub fn edge(&self, edge: u32) -> Edge {
        self.edges[edge as usize]
    }

    #[inline]
    pub fn members(&self, edge: u32) -> &[Member] {
        let members = self.members.get(edge);
        &members[..members.len() - usize::from(self.edge(edge).ends_line)]
    }

    #[inline]
    pub fn links(&self, member: Member) -> &[Link] {
        self.links.get(member.list())
    }

    /// The state of its set from which all of an edge's paths go on, if there is just one.
    pub fn sole_root(&self, edge: u32) -> Option<StateId> {
        let roots = self.members(edge).iter().filter(|member| member.is_root());
        roots.exactly_one().ok().map(|&root| self.links(root)[0].source)
    }

    /// How many of a refused text's `edges` some path follows.
    pub fn refusal(&self, edges: &[u32]) -> usize {
        edges.partition_point(|&edge| self.edge(edge).next_set != DEAD)
    }

    pub fn bytes(&self) -> usize {
        let numbers = self.sets.item_count() + self.members.item_count();
        let lists = self.sets.len() + 2 * self.edges.len();
        self.memo.bytes() + self.links.bytes() + 24 * lists + 4 * numbers
    }

    /// Starts loading what [`learn`](Self::learn) reads at this `depth` of loads that wait for each
    /// other. Gives `false` beyond the last.
    #[inline]
    pub fn prefetch(&self, (set, label): Pair, depth: u32) -> bool {
        match depth {
            0 => self.sets.prefetch_bounds(set),
            1 => prefetch_all(self.set(set)),
            2 => self.links.fetch(self.set(set).iter().copied(), label),
            _ => return false,
        }
        true
    }

    /// The same, for the links of an edge.
    #[inline]
    pub fn prefetch_edge(&self, edge: u32, depth: u32) -> bool {
        let first_link = |member: &Member| self.links.all().get(member.list() as usize);
        match depth {
            0 => {
                self.members.prefetch_bounds(edge);
                prefetch(self.edges.get(edge as usize));
            }
            1 => prefetch_all(self.members.get(edge)),
            2 => self.members.get(edge).iter().map(first_link).for_each(prefetch),
            _ => return false,
        }
        true
    }

    /// Works out and remembers the next set and the edge for a set and a label.
    pub fn learn(&mut self, grammar: &Grammar, pieces: &mut Pieces, (set, label): Pair) -> Pair {
        let mut roots = std::mem::take(&mut self.scratch.states);
        let (states, mut count) = (self.sets.get(set), 0);
        roots.resize(states.len(), 0);
        for &state in states {
            // A branch on this would be mispredicted half of the time.
            roots[count] = state;
            count += usize::from(grammar.can_read(state, label));
        }
        roots.truncate(count);
        self.links.fetch(roots.iter().copied(), label);
        // The cache is full long before the searches' numbers run out.
        self.search += NEXT_SEARCH;
        self.take_plain_roots(grammar, pieces, &mut roots, label);
        let mut has_cycle = false;
        for &root in &roots {
            has_cycle |= self.search(grammar, pieces, root, label);
        }
        self.scratch.states = roots;
        let edge = self.number_edge(label == END, has_cycle);
        let found = (self.edge(edge).next_set, edge);
        self.memo.insert((set, label), found);
        found
    }

    /// Marks the roots, and makes members of those without ε links. The few others stay in `roots`.
    #[inline]
    fn take_plain_roots(
        &mut self,
        grammar: &Grammar,
        pieces: &mut Pieces,
        roots: &mut Vec<StateId>,
        label: u32,
    ) {
        let (members, mut plain, mut others) = (&mut self.scratch.members, 0, 0);
        members.resize(roots.len(), Member::NONE);
        for place in 0..roots.len() {
            let state = roots[place];
            let (list, epsilons) = self.links.find(grammar, pieces, (state, label));
            self.marks[state as usize] =
                self.search | IS_ROOT | if epsilons == 0 { IS_MET } else { 0 };
            (members[plain], roots[others]) = (Member::new(list, true), state);
            plain += usize::from((epsilons == 0) & (list != NO_LINKS));
            others += usize::from(epsilons > 0);
        }
        members.truncate(plain);
        roots.truncate(others);
    }

    /// Lists the members that `root` reaches by ε links, depth first. Tells whether it met a cycle.
    #[inline]
    fn search(
        &mut self,
        grammar: &Grammar,
        pieces: &mut Pieces,
        root: StateId,
        label: u32,
    ) -> bool {
        let Self { links, marks, search, scratch: Scratch { members, path, .. }, .. } = self;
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
                match links.find(grammar, pieces, (state, label)) {
                    (list, 0) => finish(mark, list),
                    (list, epsilons) => {
                        let onward = &links.all()[list as usize..][..epsilons as usize];
                        links.fetch(onward.iter().map(|link| link.target), label);
                        path.push((state, list, list..list + epsilons));
                    }
                }
            }
            state = loop {
                let Some((state, list, rest)) = path.last_mut() else { return has_cycle };
                if let Some(link) = rest.next() {
                    break links.all()[link as usize].target;
                }
                finish(&mut marks[*state as usize], *list);
                path.pop();
            };
        }
    }

    /// The number of an edge that another thread has worked out.
    pub fn adopt_edge(&mut self, members: &mut Vec<Member>, edge: Edge) -> u32 {
        let number = intern_edge(&mut self.members, members, edge.ends_line);
        if number as usize == self.edges.len() {
            self.edges.push(edge);
        }
        number
    }

    /// The number of the edge whose members are in the scratch list.
    fn number_edge(&mut self, ends_line: bool, has_cycle: bool) -> u32 {
        let Scratch { members, states: targets, .. } = &mut self.scratch;
        let edge = intern_edge(&mut self.members, members, ends_line);
        if edge as usize == self.edges.len() {
            let lists = members.iter().map(|member| self.links.get(member.list()));
            // This loop has no branch, so its loads overlap, and the next finds the lists at hand.
            let (size, mut count): (u32, usize) =
                (lists.clone().map(|links| links.len() as u32).sum(), 0);
            targets.resize(size as usize, 0);
            for links in lists {
                for link in links {
                    targets[count] = link.target;
                    count += usize::from(link.epsilons == 0);
                }
            }
            targets.truncate(count);
            targets.sort_unstable();
            targets.dedup();
            let next_set = if ends_line { START } else { self.sets.intern(targets) };
            self.edges.push(Edge { next_set, size, ends_line, has_cycle });
        }
        edge
    }
}

fn intern_edge(
    edges: &mut SliceInterner<Member>,
    members: &mut Vec<Member>,
    ends_line: bool,
) -> u32 {
    // Without this mark, the end of a refused line would be any edge from the dead set.
    members.extend(ends_line.then_some(Member::NONE));
    edges.intern(members)
}
