//! What the forward pass tells the backward pass: the part of the grammar that each label meets.
//!
//! An *edge* is the part that reads one label from one set of states. Its members are lists of links,
//! one list for each state. Nothing here changes once it is added, so a copy is cheap to keep up.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use itertools::Itertools;

use crate::StateId;
use crate::prefetch::{prefetch_all, prefetch_at};

/// The set in which each line begins.
pub(super) const START: u32 = 0;
/// The empty set: the line has no path.
pub(super) const DEAD: u32 = 1;
/// The edge that ends a line without a path.
pub(super) const REFUSED: u32 = 0;
/// The list of a state that cannot read the label.
pub(super) const NO_LINKS: u32 = 0;

/// An arc, with the ε arcs that must follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub(super) struct Link {
    pub source: StateId,
    pub target: StateId,
    /// What the arc writes, and where it leads before its chain.
    pub output: u32,
    pub via: StateId,
    /// How many ε arcs it stands for, or zero if it reads the label.
    pub epsilons: u32,
    /// Its cost, as OpenFst adds it.
    pub weight: f32,
    pub cost: i64,
}

/// A set of states that may hold more than was put in.
#[derive(Clone, Copy, Default)]
pub(super) struct Signature(u32);

impl Signature {
    #[inline]
    pub fn with(self, state: StateId) -> Self {
        Self(self.0 | 1 << (state.wrapping_mul(0x9E37_79B1) >> 27))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// One state's links for one label. Those that read ε come first.
#[derive(Clone, Copy, Default)]
pub(super) struct List {
    pub first: u32,
    first_reading: u32,
    pub end: u32,
    /// The targets of its links, by which most lists are passed over without reading them.
    pub after_label: Signature,
    pub after_epsilon: Signature,
}

/// One state's share of an edge: its list of links, and whether the state is in the
/// set itself, or only reached from it by ε arcs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Member(u32);

impl Hash for Member {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.0);
    }

    /// The hasher takes four at once as fast as one.
    #[inline]
    fn hash_slice<H: Hasher>(members: &[Self], hasher: &mut H) {
        let join = |some: &[Self]| some.iter().rfold(0, |all, one| all << 32 | u128::from(one.0));
        let (fours, rest) = members.as_chunks::<4>();
        fours.iter().for_each(|four| hasher.write_u128(join(four)));
        hasher.write_u128(join(rest));
    }
}

impl Member {
    pub const NONE: Self = Self(NO_LINKS);

    #[inline]
    pub fn new(list: u32, is_root: bool) -> Self {
        Self(list << 1 | u32::from(is_root))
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
    first: u32,
    end: u32,
    pub next_set: u32,
    /// How many links its members have.
    pub size: u32,
    /// The list of the one state of its set from which all its paths go on, or else [`NO_LINKS`].
    sole_root: u32,
    pub ends_line: bool,
    pub has_cycle: bool,
}

#[derive(Clone)]
pub(super) struct Edges {
    links: Vec<Link>,
    lists: Vec<List>,
    /// In each edge, a state comes after those that its ε links lead to, if it can.
    members: Vec<Member>,
    edges: Vec<Edge>,
}

/// How much of each kind some [`Edges`] hold.
pub(super) type Lengths = [usize; 4];

/// What a copy of some [`Edges`] lacks.
#[derive(Default)]
pub(super) struct Added(Edges);

impl Default for Edges {
    fn default() -> Self {
        let (links, members, edges) = Default::default();
        Self { links, lists: vec![List::default()], members, edges }
    }
}

impl Edges {
    #[inline]
    pub fn edge(&self, edge: u32) -> Edge {
        self.edges[edge as usize]
    }

    #[inline]
    pub fn members(&self, edge: u32) -> &[Member] {
        let Edge { first, end, .. } = self.edge(edge);
        &self.members[first as usize..end as usize]
    }

    #[inline]
    pub fn list(&self, list: u32) -> List {
        self.lists[list as usize]
    }

    #[inline]
    pub fn links(&self, list: u32) -> &[Link] {
        let List { first, end, .. } = self.list(list);
        &self.links[first as usize..end as usize]
    }

    /// The numbers of a list's links that read ε.
    #[inline]
    pub fn epsilon_links(&self, list: u32) -> Range<u32> {
        self.list(list).first..self.list(list).first_reading
    }

    /// Those that read the label.
    #[inline]
    pub fn reading_links(&self, list: u32) -> &[Link] {
        let List { first_reading, end, .. } = self.list(list);
        &self.links[first_reading as usize..end as usize]
    }

    #[inline]
    pub fn link(&self, number: u32) -> &Link {
        &self.links[number as usize]
    }

    /// Starts loading the first link of a list.
    #[inline]
    pub fn prefetch_links(&self, list: u32) {
        prefetch_at(&self.links, self.list(list).first as usize);
    }

    pub fn next_list(&self) -> u32 {
        self.lists.len() as u32
    }

    pub fn next_edge(&self) -> u32 {
        self.edges.len() as u32
    }

    pub fn add_list(&mut self, links: &[Link]) {
        let first = self.links.len() as u32;
        let first_reading = first + links.partition_point(|link| link.epsilons > 0) as u32;
        let end = first + links.len() as u32;
        let mut list = List { first, first_reading, end, ..List::default() };
        for link in links {
            let targets =
                if link.epsilons == 0 { &mut list.after_label } else { &mut list.after_epsilon };
            *targets = targets.with(link.target);
        }
        self.links.extend_from_slice(links);
        self.lists.push(list);
    }

    /// Adds an edge that leads to a set, or else ends a line.
    pub fn add_edge(&mut self, members: &[Member], next: Option<u32>, size: u32, has_cycle: bool) {
        let (first, next_set) = (self.members.len() as u32, next.unwrap_or(START));
        self.members.extend_from_slice(members);
        let (end, ends_line) = (self.members.len() as u32, next.is_none());
        let roots = members.iter().filter(|member| member.is_root());
        let sole_root = roots.exactly_one().map_or(NO_LINKS, |root| root.list());
        self.edges.push(Edge { first, end, next_set, size, sole_root, ends_line, has_cycle });
    }

    pub fn lengths(&self) -> Lengths {
        [self.links.len(), self.lists.len(), self.members.len(), self.edges.len()]
    }

    /// Makes `added` what was added since these were the lengths.
    pub fn copy_added(&self, [links, lists, members, edges]: Lengths, Added(added): &mut Added) {
        self.links[links..].clone_into(&mut added.links);
        self.lists[lists..].clone_into(&mut added.lists);
        self.members[members..].clone_into(&mut added.members);
        self.edges[edges..].clone_into(&mut added.edges);
    }

    /// Adds what was added to its original.
    pub fn catch_up(&mut self, Added(added): &Added) {
        self.links.extend_from_slice(&added.links);
        self.lists.extend_from_slice(&added.lists);
        self.members.extend_from_slice(&added.members);
        self.edges.extend_from_slice(&added.edges);
    }

    /// The state of its set from which all of an edge's paths go on, if there is just one.
    #[inline]
    pub fn sole_root(&self, edge: u32) -> Option<StateId> {
        self.links(self.edge(edge).sole_root).first().map(|link| link.source)
    }

    /// How many of a refused text's `edges` some path follows.
    pub fn refusal(&self, edges: &[u32]) -> usize {
        edges.partition_point(|&edge| self.edge(edge).next_set != DEAD)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.links[..]) + size_of_val(&self.lists[..]);
        lists + size_of_val(&self.members[..]) + size_of_val(&self.edges[..])
    }

    /// Starts loading what a step over an edge reads at this `depth` of loads that wait for each
    /// other.
    #[inline]
    pub fn prefetch(&self, edge: u32, depth: u32) {
        let lists = || self.members(edge).iter().map(|member| member.list() as usize);
        match depth {
            0 => prefetch_at(&self.edges, edge as usize),
            1 => prefetch_all(self.members(edge)),
            _ => lists().for_each(|list| prefetch_at(&self.lists, list)),
        }
    }
}
