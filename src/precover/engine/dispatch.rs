//! The machine rearranged so that it writes before it reads.
//!
//! Each state that matters becomes the *root* of a trie of what it can write next, and the arcs
//! that read hang from the nodes of that trie. Following a target down the trie then meets only
//! the arcs that match it, however the machine spelled its outputs: as a trie, or as a chain of
//! states before or after each label that it reads.

use std::collections::VecDeque;

use super::edges::{Edge, trim};
use super::{NO_SYMBOL, Symbol};
use crate::fst::graph::Groups;
use crate::fst::{NO_STATE, sort_by_key};
use crate::prefetch::prefetch_at;
use crate::{Limit, Limits, Result, StateId};

pub(super) type Node = u32;

/// The node that accepts every input. A universal root can be replaced by it.
pub(super) const TOP: Node = 0;

/// How many arcs after a read are moved before it. Reads that share a long tail would each copy it.
const MOST_HOISTED: u32 = 256;

/// A read is moved past a choice among this many arcs, such as a rule's guess at the end of a token.
/// A wider choice is likely a trie that many reads share.
const MOST_BRANCHES: usize = 4;

/// How many arcs a read is moved past after a choice, on all branches together.
const MOST_COPIES: u32 = 24;

/// Where a node's lists begin, and what kind of states it stands for.
#[derive(Clone, Copy, Default)]
struct Entry {
    writes: u32,
    reads: u32,
    skips: u32,
    is_final: bool,
    is_resting: bool,
}

/// A trimmed machine without weights: every node can reach a final one.
#[derive(Default)]
pub(super) struct Dispatch {
    pub start: Option<Node>,
    /// The size of the source alphabet.
    pub sources: usize,
    /// One for each node, and one more that ends the last node's lists.
    entries: Vec<Entry>,
    writes: Vec<(Symbol, Node)>,
    reads: Vec<(Symbol, Node)>,
    skips: Vec<Node>,
}

impl Dispatch {
    /// The machine, and those of its nodes that are roots.
    pub fn new(
        edges: Groups<Edge>,
        finals: &[bool],
        start: Option<StateId>,
        sources: usize,
        limits: &Limits,
    ) -> Result<(Self, Vec<Node>)> {
        let reads = edges.members.iter().filter(|edge| edge.input != NO_SYMBOL).count();
        let mut tries = Tries::new(edges, finals, start);
        let mut machine = Self { sources, ..Self::default() };
        machine.entries.reserve(finals.len() + 2);
        machine.writes.reserve(finals.len());
        machine.reads.reserve(sources + reads);
        machine.entries.push(Entry { is_final: true, is_resting: true, ..Entry::default() });
        machine.reads.extend((0..sources as Symbol).map(|symbol| (symbol, TOP)));
        machine.start = tries.start.map(|start| tries.root(start));
        while let Some(count) = tries.counts.pop_front() {
            limits.check(Limit::Arcs, machine.writes.len() + machine.reads.len())?;
            limits.tick(machine.entries.len())?;
            tries.add_node(count, &mut machine);
        }
        machine.entries.push(machine.next_entry());
        let mut roots: Vec<Node> = tries.roots;
        roots.retain(|&root| root != NO_STATE);
        Ok((machine, roots))
    }

    fn next_entry(&self) -> Entry {
        let [writes, reads, skips] =
            [self.writes.len(), self.reads.len(), self.skips.len()].map(|length| length as u32);
        Entry { writes, reads, skips, ..Entry::default() }
    }

    #[inline]
    fn range(&self, node: Node, first: impl Fn(&Entry) -> u32) -> std::ops::Range<usize> {
        let [this, next] = [node, node + 1].map(|node| first(&self.entries[node as usize]));
        this as usize..next as usize
    }

    pub fn node_count(&self) -> usize {
        self.entries.len() - 1
    }

    /// Nodes and moves together.
    pub fn size(&self) -> usize {
        self.entries.len() + self.reads.len() + self.skips.len()
    }

    /// The children of `node`, sorted by the symbol that leads to each.
    #[inline]
    pub fn writes(&self, node: Node) -> &[(Symbol, Node)] {
        &self.writes[self.range(node, |entry| entry.writes)]
    }

    #[inline]
    pub fn child(&self, node: Node, symbol: Symbol) -> Option<Node> {
        let writes = self.writes(node);
        writes.binary_search_by_key(&symbol, |write| write.0).ok().map(|place| writes[place].1)
    }

    /// The symbols that `node` reads without writing, each with the root that it leads to.
    #[inline]
    pub fn reads(&self, node: Node) -> &[(Symbol, Node)] {
        &self.reads[self.range(node, |entry| entry.reads)]
    }

    /// The roots that `node` leads to without reading or writing.
    #[inline]
    pub fn skips(&self, node: Node) -> &[Node] {
        &self.skips[self.range(node, |entry| entry.skips)]
    }

    /// The roots that `node` leads to without writing.
    #[inline]
    pub fn silent_moves(&self, node: Node) -> impl Iterator<Item = Node> {
        self.reads(node).iter().map(|read| read.1).chain(self.skips(node).iter().copied())
    }

    #[inline]
    pub fn is_final(&self, node: Node) -> bool {
        self.entries[node as usize].is_final
    }

    /// Whether the original machine can be here in a state that is final or has an arc that reads.
    pub fn is_resting(&self, node: Node) -> bool {
        self.entries[node as usize].is_resting
    }
}

/// What a node that waits to be built stands for.
#[derive(Clone, Copy)]
enum Item {
    /// A state whose arcs belong to this trie.
    Open(StateId),
    /// A state that an arc reached without reading.
    Entered(StateId),
    /// A state that was reached by reading `symbol`, and then without reading. The read may
    /// still be moved past `budget` arcs.
    Read { symbol: Symbol, state: StateId, budget: u32 },
}

/// Builds the nodes breadth first, so that they are finished in the order of their numbers.
struct Tries<'a> {
    edges: Groups<Edge>,
    finals: &'a [bool],
    start: Option<StateId>,
    /// Marks the states with one way in, which can join the trie of the state before them.
    is_private: Vec<bool>,
    roots: Vec<Node>,
    nodes: Node,
    /// How many of `items` each waiting node has.
    counts: VecDeque<u32>,
    items: VecDeque<Item>,
    /// How many of `items` have been fetched into the processor's cache.
    fetched: usize,
    here: Vec<Item>,
    below: Vec<(Symbol, Item)>,
}

impl<'a> Tries<'a> {
    fn new(edges: Groups<Edge>, finals: &'a [bool], start: Option<StateId>) -> Self {
        let (edges, is_live) = trim(edges, finals);
        let mut ways_in = vec![0u8; finals.len()];
        for state in edges.members.iter().map(|edge| edge.target).chain(start).chain(start) {
            ways_in[state as usize] = ways_in[state as usize].saturating_add(1);
        }
        Self {
            edges,
            finals,
            start: start.filter(|&start| is_live[start as usize]),
            is_private: ways_in.into_iter().map(|ways| ways == 1).collect(),
            roots: vec![NO_STATE; finals.len()],
            nodes: TOP + 1,
            counts: VecDeque::new(),
            items: VecDeque::new(),
            fetched: 0,
            here: Vec::new(),
            below: Vec::new(),
        }
    }

    fn root(&mut self, state: StateId) -> Node {
        if self.roots[state as usize] == NO_STATE {
            self.roots[state as usize] = self.nodes;
            self.nodes += 1;
            self.counts.push_back(1);
            self.items.push_back(Item::Open(state));
        }
        self.roots[state as usize]
    }

    /// Puts `item` in this node, or in the child for what is written on the way to it.
    fn place(&mut self, output: Symbol, item: Item) {
        if output == NO_SYMBOL { self.here.push(item) } else { self.below.push((output, item)) }
    }

    /// Starts loading what the next items will need, since their states lie all over the machine.
    fn fetch_ahead(&mut self) {
        self.fetched = self.items.len().min(256);
        for item in self.items.range(..self.fetched) {
            let (Item::Open(state) | Item::Entered(state) | Item::Read { state, .. }) = *item;
            let (state, Groups { offsets, members }) = (state as usize, &self.edges);
            // The edges of one state often straddle two cache lines.
            prefetch_at(members, offsets[state] as usize);
            prefetch_at(members, offsets[state + 1].saturating_sub(1) as usize);
            prefetch_at(&self.is_private, state);
            prefetch_at(self.finals, state);
        }
    }

    fn add_node(&mut self, count: u32, machine: &mut Dispatch) {
        if self.fetched == 0 {
            self.fetch_ahead();
        }
        self.fetched = self.fetched.saturating_sub(count as usize);
        let mut entry = machine.next_entry();
        self.here.extend((0..count).map_while(|_| self.items.pop_front()));
        while let Some(item) = self.here.pop() {
            match item {
                Item::Entered(state) if !self.is_private[state as usize] => {
                    machine.skips.push(self.root(state));
                }
                Item::Open(state) | Item::Entered(state) => self.open(state, &mut entry),
                Item::Read { symbol, state, budget } => {
                    if !self.hoist(symbol, state, budget) {
                        machine.reads.push((symbol, self.root(state)));
                    }
                }
            }
        }
        machine.entries.push(entry);
        if self.below.len() > 1 {
            sort_by_key(&mut self.below, |&(output, _)| output);
        }
        for child in self.below.chunk_by(|a, b| a.0 == b.0) {
            machine.writes.push((child[0].0, self.nodes));
            self.nodes += 1;
            self.counts.push_back(child.len() as u32);
            child.iter().for_each(|&(_, item)| self.items.push_back(item));
        }
        self.below.clear();
    }

    /// Moves a read past the arcs of `state`, if none of them reads and the input cannot end there.
    #[inline]
    fn hoist(&mut self, symbol: Symbol, state: StateId, budget: u32) -> bool {
        let edges = self.edges.get(state);
        let count = edges.len() as u32;
        if self.finals[state as usize]
            || edges.len() > MOST_BRANCHES
            || count > budget
            || edges.iter().any(|edge| edge.input != NO_SYMBOL)
        {
            return false;
        }
        // The machine is trimmed, so a state that is not final has an arc.
        let budget = if count == 1 { budget - 1 } else { budget.min(MOST_COPIES) / count - 1 };
        for place in 0..count as usize {
            let Edge { output, target, .. } = self.edges.get(state)[place];
            self.place(output, Item::Read { symbol, state: target, budget });
        }
        true
    }

    fn open(&mut self, state: StateId, entry: &mut Entry) {
        entry.is_final |= self.finals[state as usize];
        entry.is_resting |= entry.is_final;
        for place in self.edges.offsets[state as usize]..self.edges.offsets[state as usize + 1] {
            let Edge { input, output, target } = self.edges.members[place as usize];
            entry.is_resting |= input != NO_SYMBOL;
            let read = Item::Read { symbol: input, state: target, budget: MOST_HOISTED };
            self.place(output, if input == NO_SYMBOL { Item::Entered(target) } else { read });
        }
    }
}
