//! One backward Viterbi step: from each state's cost to finish after a label, its cost before.
//!
//! An edge lists a state after those that its ε links lead to, so one round over its members settles
//! them. Where ε links form a cycle the rounds go on, as in Bellman and Ford's algorithm.

use super::edges::{Edges, Link, List, Member, Signature};
use super::fixed_point::overflow;
use super::forward::scratch_slice;
use super::grammar::{Grammar, NOTHING};
use super::memo::Pair;
use super::pieces::Pieces;
use crate::{Error, ErrorKind, Label, Result, StateId};

/// A grammar state, and its cost to finish.
pub(super) type Entry = (StateId, i64);

/// What it takes to tell whether sums in `f32` would choose a move too.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    /// How much more the next best way from its state costs.
    pub gap: f32,
    /// How many of its links have a weight.
    pub weighted_links: u32,
    /// The weight, if there is one, and the sum of their magnitudes if there are more.
    pub weight: f32,
    /// Whether any path has a weight in its step.
    pub is_step_weighted: bool,
}

impl Margin {
    pub const NO_CHOICE: Self =
        Self { gap: f32::INFINITY, weighted_links: 0, weight: 0.0, is_step_weighted: false };

    /// Whether the move has a weight or a rival.
    pub fn is_notable(self) -> bool {
        self.gap.is_finite() || self.weighted_links > 0
    }

    /// Whether adding [`weight`](Self::weight) is all there is to the move.
    #[inline]
    pub fn is_plain(self, tolerance: f32) -> bool {
        self.gap > tolerance && self.weighted_links <= 1
    }
}

/// The cost of a way that does not exist.
const NO_PATH: i64 = i64::MAX;

/// What one step knows about a state that can finish. After the label, that is its cost alone.
#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    member: Member,
    cost: i64,
    /// The ε arcs before the next label is read. Counting them keeps a tie out of a free cycle.
    epsilons: u32,
    /// Its best link, and the cost by the next best.
    link: u32,
    next_cost: i64,
}

/// The first node, which stands for all states that cannot finish.
const STUCK: Node = Node {
    state: 0,
    member: Member::NONE,
    cost: NO_PATH,
    epsilons: 0,
    link: 0,
    next_cost: NO_PATH,
};

/// Few of an edge's members can finish, so it keeps only a small record for each grammar state.
#[derive(Clone)]
pub(super) struct Viterbi {
    /// Each state's node after the label, and before it. Between steps both are the first.
    places: Vec<[u32; 2]>,
    nodes: Vec<Node>,
    /// Where the nodes before the label begin.
    first_live: usize,
    candidates: Vec<Member>,
    /// Whether a link by which a member can finish has a weight.
    has_weights: bool,
}

impl Viterbi {
    pub fn new(grammar: &Grammar) -> Self {
        let (first_live, candidates, has_weights) = Default::default();
        let places = vec![[0; 2]; grammar.state_count()];
        Self { places, nodes: vec![STUCK], first_live, candidates, has_weights }
    }

    /// Takes the step over `edge`, back from the list `after`, and shows it to `look`.
    pub fn step<T>(
        &mut self,
        grammar: &Grammar,
        edges: &Edges,
        pieces: &mut Pieces,
        edge: u32,
        after: &[Entry],
        look: impl FnOnce(&Self, &mut Pieces) -> T,
    ) -> Result<T> {
        let (places, mut signature) = (&mut self.places[..], Signature::default());
        self.nodes.extend(after.iter().zip(1..).map(|(&(state, cost), place)| {
            (places[state as usize][0], signature) = (place, signature.with(state));
            Node { state, cost, ..STUCK }
        }));
        (self.first_live, self.has_weights) = (self.nodes.len(), false);
        let seen = self.settle(grammar, edges, edge, signature).map(|()| look(self, pieces));
        self.nodes[1..].iter().for_each(|node| self.places[node.state as usize] = [0; 2]);
        self.nodes.truncate(1);
        seen
    }

    /// The members that can finish.
    pub fn live(&self) -> impl Iterator<Item = StateId> {
        self.nodes[self.first_live..].iter().map(|node| node.state)
    }

    /// Those of them that are in the set, and what it costs each.
    #[inline]
    pub fn live_roots(&self) -> impl Iterator<Item = Entry> {
        let roots = self.nodes[self.first_live..].iter().filter(|node| node.member.is_root());
        roots.map(|node| (node.state, node.cost))
    }

    /// The place of `state` in the list after the label.
    #[inline]
    pub fn place_after(&self, state: StateId) -> u32 {
        self.places[state as usize][0] - 1
    }

    /// Each link by which `state` can finish, and how much more that costs than its best.
    pub fn choices<'a>(
        &'a self,
        edges: &'a Edges,
        state: StateId,
    ) -> impl Iterator<Item = (&'a Link, i64)> {
        let node = self.node(state);
        edges.links(node.member.list()).iter().filter_map(|link| {
            let rest = Some(self.rest(link).cost).filter(|&cost| cost != NO_PATH)?;
            Some((link, rest.saturating_add(link.cost).saturating_sub(node.cost)))
        })
    }

    /// The place that the best links from `state` lead to, and the piece that they write.
    #[inline]
    pub fn best_move(
        &self,
        grammar: &Grammar,
        edges: &Edges,
        pieces: &mut Pieces,
        state: StateId,
    ) -> Pair {
        let mut last = edges.link(self.node(state).link);
        let piece = if last.epsilons == 0 {
            pieces.of_link(grammar, last)
        } else {
            let links = self.route(edges, state).map(|(_, link)| link);
            pieces.of_route(grammar, links.inspect(|&link| last = link))
        };
        (self.place_after(last.target), piece)
    }

    #[inline]
    pub fn margin(&self, grammar: &Grammar, edges: &Edges, state: StateId) -> Margin {
        let (mut margin, mut gap) = (Margin::NO_CHOICE, NO_PATH);
        for (node, best) in self.route(edges, state) {
            if node.next_cost != NO_PATH {
                gap = gap.min(node.next_cost.saturating_sub(node.cost));
            }
            if best.weight != 0.0 {
                margin.weighted_links += 1;
                margin.weight = match margin.weighted_links {
                    1 => best.weight,
                    _ => margin.weight.abs() + best.weight.abs(),
                };
            }
        }
        let gap = if gap == NO_PATH { f32::INFINITY } else { grammar.scale.cost(gap) as f32 };
        Margin { gap, is_step_weighted: self.has_weights, ..margin }
    }

    /// Finds each member's best link. The states that can finish after the label are among `after`.
    fn settle(
        &mut self,
        grammar: &Grammar,
        edges: &Edges,
        edge: u32,
        after: Signature,
    ) -> Result<()> {
        // Most members lead to no such state. They are dropped without a branch, so the loads overlap.
        let (members, mut count) = (edges.members(edge), 0);
        let candidates = scratch_slice(&mut self.candidates, members.len(), Member::NONE);
        for &member in members {
            let list = edges.list(member.list());
            candidates[count] = member;
            count += usize::from(list.after_label.meets(after) | !list.after_epsilon.is_empty());
        }
        candidates[..count].iter().for_each(|member| edges.prefetch_links(member.list()));
        let mut live = Signature::default();
        for round in 0.. {
            let mut improved = None;
            for place in 0..count {
                let member = self.candidates[place];
                let list = edges.list(member.list());
                if list.after_label.meets(after) | list.after_epsilon.meets(live)
                    && let Some(state) = self.choose(member, list, edges)?
                {
                    (improved, live) = (Some(state), live.with(state));
                }
            }
            match improved.filter(|_| edges.edge(edge).has_cycle) {
                None => break,
                Some(state) if round > members.len() => {
                    return Err(self.negative_cycle(grammar, edges, state));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    #[inline]
    fn node(&self, state: StateId) -> &Node {
        &self.nodes[self.places[state as usize][1] as usize]
    }

    /// What follows a link.
    #[inline]
    fn rest(&self, link: &Link) -> &Node {
        &self.nodes[self.places[link.target as usize][usize::from(link.epsilons > 0)] as usize]
    }

    /// Gives a member the first of its best links, and gives its state if that is better than before.
    #[inline]
    fn choose(&mut self, member: Member, list: List, edges: &Edges) -> Result<Option<StateId>> {
        let (links, mut has_weights) = (edges.links(member.list()), false);
        let mut best = Node { state: links[0].source, member, ..STUCK };
        for (link, number) in links.iter().zip(list.first..) {
            let rest = self.rest(link);
            if rest.cost != NO_PATH {
                has_weights |= link.weight != 0.0;
                let cost = rest.cost.checked_add(link.cost).filter(|&cost| cost != NO_PATH);
                let (cost, epsilons) =
                    (cost.ok_or_else(overflow)?, rest.epsilons.saturating_add(link.epsilons));
                best.next_cost = best.next_cost.min(cost.max(best.cost));
                if (cost, epsilons) < (best.cost, best.epsilons) {
                    (best.cost, best.epsilons, best.link) = (cost, epsilons, number);
                }
            }
        }
        if best.cost == NO_PATH {
            return Ok(None);
        }
        self.has_weights |= has_weights;
        let place = &mut self.places[best.state as usize][1];
        if *place != 0 {
            let old = std::mem::replace(&mut self.nodes[*place as usize], best);
            return Ok(
                ((old.cost, old.epsilons) != (best.cost, best.epsilons)).then_some(best.state)
            );
        }
        *place = self.nodes.len() as u32;
        self.nodes.push(best);
        Ok(Some(best.state))
    }

    /// The nodes from `state` on with their best links, up to the link that reads the label.
    #[inline]
    fn route<'a>(
        &'a self,
        edges: &'a Edges,
        state: StateId,
    ) -> impl Iterator<Item = (&'a Node, &'a Link)> {
        let best = move |state| (self.node(state), edges.link(self.node(state).link));
        let next = move |(_, link): &(_, &Link)| (link.epsilons > 0).then(|| best(link.target));
        std::iter::successors(Some(best(state)), next)
    }

    /// The error for a state that still improves when every path without a cycle has been tried.
    #[cold]
    fn negative_cycle(&self, grammar: &Grammar, edges: &Edges, state: StateId) -> Error {
        let links = |state| self.route(edges, state).map(|(_, link)| link);
        let (count, mut is_closed) = (self.live().count(), false);
        let on_cycle = links(state).nth(count).map_or(state, |link| link.source);
        let turn = links(on_cycle)
            .take(count)
            .take_while(|link| !std::mem::replace(&mut is_closed, link.target == on_cycle));
        let (mut pieces, mut written) = (Pieces::new(grammar.output.clone()), Vec::new());
        let piece = pieces.of_route(grammar, turn);
        pieces.write(piece, NOTHING, &mut written);
        grammar.output.finish(&mut written, 0);
        let written: String = written.into_iter().take(80).map(Label::describe).collect();
        Error::from(ErrorKind::NegativeCycle { cycle: Default::default() })
            .with_hint(format!("the cycle reads nothing and writes \"{written}\""))
    }
}
