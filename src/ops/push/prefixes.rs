//! The longest prefix that all paths from a node write.
//!
//! Each node takes the output of one path as its sample. Samples share their tails, and a prefix is
//! only a length within one, so a chain of n labels needs n cells, and not n²/2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::strings::{Strings, Text};
use crate::fst::graph::Groups;
use crate::{Label, Limit, Limits, Result};

/// The length of a node from which no path ends.
const DEAD: u32 = u32::MAX;

pub(super) struct Prefixes<L> {
    pub strings: Strings<L>,
    nodes: Vec<Node>,
    /// The first so many labels of a string, where they have been cut out before.
    cuts: HashMap<(Text, u32), Text>,
    limits: Limits,
}

#[derive(Clone, Copy)]
struct Node {
    sample: Text,
    sample_length: u32,
    /// How much of the sample all paths write.
    length: u32,
}

impl<L: Label> Prefixes<L> {
    /// `edges` lists what each edge of a node writes and where it leads. Paths stop at the `ends`.
    pub fn new<E: Iterator<Item = (Option<L>, u32)>>(
        count: usize,
        edges: impl Fn(u32) -> E,
        ends: impl Iterator<Item = u32>,
        limits: Limits,
    ) -> Result<Self> {
        let entering = Groups::new(count, || {
            (0..count as u32).flat_map(|from| edges(from).map(move |(out, to)| (to, (out, from))))
        });
        let nodes = vec![Node { sample: None, sample_length: 0, length: DEAD }; count];
        let mut this = Self { strings: Strings::new(), nodes, cuts: HashMap::new(), limits };

        let mut order: Vec<u32> = ends.collect();
        order.iter().for_each(|&end| this.nodes[end as usize].length = 0);
        let mut done = 0;
        while let Some(&to) = order.get(done) {
            this.limits.tick(done)?;
            done += 1;
            let Node { sample, sample_length, .. } = this.nodes[to as usize];
            for &(label, from) in entering.get(to) {
                if this.nodes[from as usize].length == DEAD {
                    let sample = this.strings.prepend(label, sample);
                    let length = sample_length + u32::from(label.is_some());
                    this.nodes[from as usize] = Node { sample, sample_length: length, length };
                    order.push(from);
                }
            }
        }

        for (done, &node) in order.iter().enumerate() {
            this.limits.tick(done)?;
            edges(node).for_each(|(label, to)| this.agree(node, label, to));
        }

        // A prefix may have shrunk after a node before it was measured against it.
        let mut shrunk = BinaryHeap::new();
        let mut all = 0..count as u32;
        while let Some(to) = all.next().or_else(|| shrunk.pop().map(|Reverse((_, node))| node)) {
            for &(label, from) in entering.get(to) {
                let most = this.length(to).saturating_add(u32::from(label.is_some()));
                if most < this.length(from) {
                    this.nodes[from as usize].length = most;
                    shrunk.push(Reverse((most, from)));
                }
            }
        }
        Ok(this)
    }

    #[inline]
    fn length(&self, node: u32) -> u32 {
        self.nodes[node as usize].length
    }

    /// Shortens the prefix of `node` to what it shares with `label` and then the prefix of `to`.
    #[inline]
    fn agree(&mut self, node: u32, label: Option<L>, to: u32) {
        let own = self.nodes[node as usize];
        if own.length == 0 || self.length(to) == DEAD {
            return;
        }
        let most = own.length.min(self.length(to) + u32::from(label.is_some()));
        let theirs = self.nodes[to as usize].sample;
        let mut ours = self.strings.split(own.sample);
        let mut theirs = if label.is_some() { (label, theirs) } else { self.strings.split(theirs) };
        let mut shared = 0;
        while shared < most && ours.0 == theirs.0 {
            shared = if ours.1 == theirs.1 { most } else { shared + 1 };
            (ours, theirs) = (self.strings.split(ours.1), self.strings.split(theirs.1));
        }
        self.nodes[node as usize].length = shared;
    }

    /// Whether every prefix is empty, so that nothing moves.
    pub fn are_empty(&self) -> bool {
        self.nodes.iter().all(|node| node.length == 0 || node.length == DEAD)
    }

    /// Makes the prefix of `node` empty. No edge may enter it.
    pub fn clear(&mut self, node: u32) {
        self.nodes[node as usize].length = 0;
    }

    /// The prefix of `node`.
    pub fn of(&mut self, node: u32) -> Result<Text> {
        self.suffix_of_prefix(node, 0)
    }

    /// What is left for an edge to write, once the prefixes are written early: its label and the
    /// prefix of `to`, without the prefix of `from`.
    #[inline]
    pub fn remainder(&mut self, from: u32, label: Option<L>, to: u32) -> Result<Text> {
        match self.length(from) {
            0 => self.of(to).map(|rest| self.strings.prepend(label, rest)),
            DEAD => Ok(None),
            early => self.suffix_of_prefix(to, early - u32::from(label.is_some())),
        }
    }

    #[inline]
    fn suffix_of_prefix(&mut self, node: u32, skipped: u32) -> Result<Text> {
        let Node { sample, sample_length, length } = self.nodes[node as usize];
        if length == DEAD || length <= skipped {
            return Ok(None);
        }
        let rest = (0..skipped).fold(sample, |text, _| self.strings.split(text).1);
        if length == sample_length { Ok(rest) } else { self.cut(rest, length - skipped) }
    }

    /// The first `length` labels of `text`. Each suffix of the result is remembered too, since the
    /// nodes further along the same path ask for just those.
    fn cut(&mut self, mut text: Text, length: u32) -> Result<Text> {
        let (mut missing, mut result) = (Vec::new(), None);
        for left in (1..=length).rev() {
            if let Some(&known) = self.cuts.get(&(text, left)) {
                result = known;
                break;
            }
            missing.push((text, left));
            text = self.strings.split(text).1;
        }
        for (text, left) in missing.into_iter().rev() {
            result = self.strings.prepend(self.strings.split(text).0, result);
            self.cuts.insert((text, left), result);
        }
        self.limits.check(Limit::States, self.cuts.len()).map(|()| result)
    }
}
