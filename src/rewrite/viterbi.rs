//! One backward Viterbi step: from each state's cost to finish after a label, its cost before.
//!
//! An edge lists a state after those that its ε links lead to, so one round over its members settles
//! them. Where ε links form a cycle the rounds go on, as in Bellman and Ford's algorithm.

use super::edges::{Edges, Link, List, Member, Signature};
use super::fixed_point::add;
use super::forward::room;
use super::grammar::{Grammar, NOTHING};
use super::memo::Pair;
use super::pieces::Pieces;
use crate::{Error, ErrorKind, Label, Result, StateId};

/// A grammar state, and its cost to finish.
pub(super) type Entry = (StateId, i64);

/// How good a way to finish is. Of two, the lesser wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    cost: i64,
    /// The ε arcs before the next label is read. Counting them keeps a tie out of a free cycle.
    epsilons: u32,
}

const NO_PATH: Score = Score { cost: i64::MAX, epsilons: u32::MAX };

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

/// What one step knows about a state that can finish from before the label.
#[derive(Clone, Copy)]
struct Node {
    score: Score,
    member: Member,
    /// Its best link.
    link: u32,
}

/// Where a state is among those that can finish after the label, and among those that can before it.
/// Between steps it is in neither.
type Places = [u32; 2];
const NOWHERE: u32 = u32::MAX;

/// Few of an edge's members can finish, so it keeps only a small record for each grammar state.
#[derive(Clone)]
pub(super) struct Viterbi {
    places: Vec<Places>,
    costs_after: Vec<i64>,
    live: Vec<StateId>,
    nodes: Vec<Node>,
    candidates: Vec<Member>,
    /// Whether a link by which a member can finish has a weight.
    has_weights: bool,
}

impl Viterbi {
    pub fn new(grammar: &Grammar) -> Self {
        let (costs_after, live, nodes, candidates, has_weights) = Default::default();
        let places = vec![[NOWHERE; 2]; grammar.state_count()];
        Self { places, costs_after, live, nodes, candidates, has_weights }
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
        self.costs_after.clear();
        self.nodes.clear();
        self.has_weights = false;
        let mut signature = Signature::default();
        for (&(state, cost), place) in after.iter().zip(0..) {
            signature = signature.with(state);
            self.places[state as usize][0] = place;
            self.costs_after.push(cost);
        }
        let seen = self.settle(grammar, edges, edge, signature).map(|()| look(self, pieces));
        self.live.drain(..).for_each(|state| self.places[state as usize][1] = NOWHERE);
        after.iter().for_each(|&(state, _)| self.places[state as usize][0] = NOWHERE);
        seen
    }

    /// The members that can finish.
    pub fn live(&self) -> &[StateId] {
        &self.live
    }

    /// Those of them that are in the set, and what it costs each.
    #[inline]
    pub fn live_roots(&self) -> impl Iterator<Item = Entry> {
        let roots = self.live.iter().zip(&self.nodes).filter(|(_, node)| node.member.is_root());
        roots.map(|(&state, node)| (state, node.score.cost))
    }

    /// The place of `state` in the list after the label.
    #[inline]
    pub fn place_after(&self, state: StateId) -> u32 {
        self.places[state as usize][0]
    }

    /// Each link by which `state` can finish, and how much more that costs than its best.
    pub fn choices<'a>(
        &'a self,
        edges: &'a Edges,
        state: StateId,
    ) -> impl Iterator<Item = (&'a Link, i64)> {
        let node = self.node(state);
        edges.links(node.member.list()).iter().filter_map(|link| {
            let cost = self.rest(link)?.cost.saturating_add(link.cost);
            Some((link, cost.saturating_sub(node.score.cost)))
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
            pieces.of_route(grammar, self.route(edges, state).inspect(|&link| last = link))
        };
        (self.place_after(last.target), piece)
    }

    pub fn margin(&self, grammar: &Grammar, edges: &Edges, state: StateId) -> Margin {
        let (mut margin, mut gap) = (Margin::NO_CHOICE, None);
        for best in self.route(edges, state) {
            if edges.links(self.node(best.source).member.list()).len() > 1 {
                let others = self.choices(edges, best.source);
                let others = others.filter(|&(link, _)| !std::ptr::eq(link, best));
                gap = others.map(|(_, excess)| excess).chain(gap).min();
            }
            if best.weight != 0.0 {
                margin.weighted_links += 1;
                margin.weight = match margin.weighted_links {
                    1 => best.weight,
                    _ => margin.weight.abs() + best.weight.abs(),
                };
            }
        }
        let gap = gap.map_or(f32::INFINITY, |gap| grammar.scale.cost(gap) as f32);
        Margin { gap, is_step_weighted: self.has_weights, ..margin }
    }

    /// Finds each member's best score. The states that can finish after the label are among `after`.
    fn settle(
        &mut self,
        grammar: &Grammar,
        edges: &Edges,
        edge: u32,
        after: Signature,
    ) -> Result<()> {
        // Most members lead to no such state. They are dropped without a branch, so the loads overlap.
        let (members, mut count) = (edges.members(edge), 0);
        let candidates = room(&mut self.candidates, members.len(), Member::NONE);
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

    /// The score of what follows a link, if its target can finish.
    #[inline]
    fn rest(&self, link: &Link) -> Option<Score> {
        let is_epsilon = link.epsilons > 0;
        match self.places[link.target as usize][usize::from(is_epsilon)] {
            NOWHERE => None,
            place if is_epsilon => Some(self.nodes[place as usize].score),
            place => Some(Score { cost: self.costs_after[place as usize], epsilons: 0 }),
        }
    }

    /// Gives a member the first of its best links, and gives its state if its score is new.
    #[inline]
    fn choose(&mut self, member: Member, list: List, edges: &Edges) -> Result<Option<StateId>> {
        let links = edges.links(member.list());
        let mut best = Node { score: NO_PATH, member, link: 0 };
        for (link, number) in links.iter().zip(list.first..) {
            if let Some(rest) = self.rest(link) {
                self.has_weights |= link.weight != 0.0;
                let epsilons = rest.epsilons.saturating_add(link.epsilons);
                let score = Score { cost: add(rest.cost, link.cost)?, epsilons };
                if score < best.score {
                    (best.score, best.link) = (score, number);
                }
            }
        }
        if best.score == NO_PATH {
            return Ok(None);
        }
        let state = links[0].source;
        let place = &mut self.places[state as usize][1];
        if let Some(old) = self.nodes.get_mut(*place as usize) {
            return Ok((std::mem::replace(old, best).score != best.score).then_some(state));
        }
        *place = self.nodes.len() as u32;
        self.nodes.push(best);
        self.live.push(state);
        Ok(Some(state))
    }

    /// The best links from `state`, up to the one that reads the label.
    #[inline]
    fn route<'a>(&'a self, edges: &'a Edges, state: StateId) -> impl Iterator<Item = &'a Link> {
        let best = move |state| edges.link(self.node(state).link);
        let next = move |link: &&Link| (link.epsilons > 0).then(|| best(link.target));
        std::iter::successors(Some(best(state)), next)
    }

    /// The error for a state that still improves when every path without a cycle has been tried.
    #[cold]
    fn negative_cycle(&self, grammar: &Grammar, edges: &Edges, state: StateId) -> Error {
        let far = self.route(edges, state).nth(self.nodes.len());
        let (on_cycle, mut is_closed) = (far.map_or(state, |link| link.source), false);
        let turn = self
            .route(edges, on_cycle)
            .take(self.nodes.len())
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
