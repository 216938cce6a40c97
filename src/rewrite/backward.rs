//! The backward automaton: what it costs each grammar state to finish the line.
//!
//! Its states are lists of such costs, less the smallest, so they repeat. Each of its transitions
//! is one Viterbi step over an edge, and remembers every listed state's best move.

use super::forward::{Forward, Link};
use super::grammar::{Grammar, NOTHING};
use super::memo::{Memo, Pair};
use super::pieces::{EMPTY, LINE_END, Pieces};
use super::scale::{add, overflow};
use crate::fst::table::SliceInterner;
use crate::{ErrorKind, Label, Result, StateId};

/// The list after the end of a line, and of a line without a path.
pub(super) const NO_COSTS: u32 = 0;

/// A grammar state, and its cost to finish.
pub(super) type Entry = (StateId, i64);

/// A way to finish from some state. Of two, the lesser wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    cost: i64,
    /// The ε arcs before the next label is read. Counting them keeps a tie out of a free cycle.
    epsilons: u32,
}

const NO_OFFER: Offer = Offer { cost: i64::MAX, epsilons: u32::MAX };

/// What one step knows about a grammar state. Between steps it knows nothing.
#[derive(Clone, Copy)]
struct Standing {
    /// The cost to finish after the label, and the place in that list.
    cost_after: i64,
    place_after: u32,
    /// The best offer before the label, and the piece and the target of the link that makes it.
    offer: Offer,
    piece: u32,
    target: StateId,
    link_reads: bool,
}

const UNKNOWN: Standing = Standing {
    cost_after: NO_OFFER.cost,
    place_after: 0,
    offer: NO_OFFER,
    piece: EMPTY,
    target: 0,
    link_reads: false,
};

pub(super) struct Backward {
    /// From the list after an edge, and the edge, to the list before it and that list's first move.
    pub memo: Memo,
    /// For each entry of a list before an edge: its place in the list after, and the piece to write.
    pub moves: Vec<Pair>,
    lists: SliceInterner<Entry>,
    standings: Vec<Standing>,
    entries: Vec<Entry>,
}

impl Backward {
    pub fn new(grammar: &Grammar) -> Self {
        let (memo, moves, lists, entries) = Default::default();
        let standings = vec![UNKNOWN; grammar.landings.len()];
        let mut this = Self { memo, moves, lists, standings, entries };
        this.number_list(&[]);
        this
    }

    pub fn list(&self, list: u32) -> &[Entry] {
        self.lists.get(list)
    }

    pub fn number_list(&mut self, entries: &[Entry]) -> u32 {
        self.lists.intern(entries)
    }

    pub fn bytes(&self) -> usize {
        let lists = 24 * self.lists.len() + size_of::<Entry>() * self.lists.item_count();
        self.memo.bytes() + size_of_val(&self.moves[..]) + lists
    }

    /// Works out and remembers the step over `edge`, back from the list `after`.
    pub fn learn(
        &mut self,
        grammar: &Grammar,
        forward: &Forward,
        pieces: &mut Pieces,
        (after, edge): Pair,
    ) -> Result<Pair> {
        let ends_line = forward.edge(edge).ends_line;
        let finished = [(grammar.accept, 0)];
        let entries_after = if ends_line { &finished } else { self.lists.get(after) };
        for (&(state, cost), place) in entries_after.iter().zip(0..) {
            let standing = &mut self.standings[state as usize];
            (standing.cost_after, standing.place_after) = (cost, place);
        }
        let first_move = self.moves.len() as u32;
        let standings = &mut self.standings[..];
        let settled = settle(grammar, forward, pieces, edge, standings);
        self.entries.clear();
        for &member in forward.members(edge).iter().filter(|m| settled.is_ok() && m.is_root()) {
            let source = forward.links(member)[0].source;
            let offer = standings[source as usize].offer;
            if offer != NO_OFFER {
                self.entries.push((source, offer.cost));
                self.moves.push(best_move(standings, pieces, source));
            }
        }
        for &member in forward.members(edge) {
            standings[forward.links(member)[0].source as usize].offer = NO_OFFER;
        }
        for &(state, _) in entries_after {
            standings[state as usize].cost_after = NO_OFFER.cost;
        }
        settled?;

        match self.entries.iter().map(|&(_, cost)| cost).min() {
            Some(least) => {
                for (_, cost) in &mut self.entries {
                    *cost = cost.checked_sub(least).ok_or_else(overflow)?;
                }
            }
            // A refused line still has a move for each step, so that it needs no branch.
            None => self.moves.push((0, if ends_line { LINE_END } else { EMPTY })),
        }
        let found = (self.lists.intern(&self.entries), first_move);
        self.memo.insert((after, edge), found);
        Ok(found)
    }
}

/// Finds each member's best offer. One round does it, unless ε links form a cycle.
fn settle(
    grammar: &Grammar,
    forward: &Forward,
    pieces: &Pieces,
    edge: u32,
    standings: &mut [Standing],
) -> Result<()> {
    let members = forward.members(edge);
    for round in 0.. {
        let mut improved = None;
        for &member in members {
            let links = forward.links(member);
            if choose(links, standings)? {
                improved = Some(links[0].source);
            }
        }
        match improved.filter(|_| forward.edge(edge).has_cycle) {
            None => break,
            Some(state) if round > members.len() => {
                return Err(negative_cycle(grammar, pieces, standings, state));
            }
            Some(_) => {}
        }
    }
    Ok(())
}

/// Gives the source of `links` the first of its best offers, and tells whether that is a new offer.
#[inline]
fn choose(links: &[Link], standings: &mut [Standing]) -> Result<bool> {
    let mut best = (NO_OFFER, &links[0]);
    for link in links {
        let target = &standings[link.target as usize];
        let rest = match link.epsilons {
            0 => Offer { cost: target.cost_after, epsilons: 0 },
            _ => target.offer,
        };
        if rest.cost != NO_OFFER.cost {
            let epsilons = rest.epsilons.saturating_add(link.epsilons);
            let offer = Offer { cost: add(rest.cost, link.cost)?, epsilons };
            if offer < best.0 {
                best = (offer, link);
            }
        }
    }
    let (offer, link) = best;
    let standing = &mut standings[link.source as usize];
    (standing.piece, standing.target) = (link.piece, link.target);
    standing.link_reads = link.epsilons == 0;
    Ok(std::mem::replace(&mut standing.offer, offer) != offer)
}

/// The standings along the chosen links from `state`, up to the link that reads the label.
fn route(standings: &[Standing], state: StateId) -> impl Iterator<Item = &Standing> {
    std::iter::successors(Some(&standings[state as usize]), |standing| {
        (!standing.link_reads).then(|| &standings[standing.target as usize])
    })
}

#[inline]
fn best_move(standings: &[Standing], pieces: &mut Pieces, state: StateId) -> Pair {
    let mut last = &standings[state as usize];
    let piece = if last.link_reads {
        last.piece
    } else {
        pieces.join(route(standings, state).inspect(|&step| last = step).map(|step| step.piece))
    };
    (standings[last.target as usize].place_after, piece)
}

/// The error for a state that still improves when every path without a cycle has been tried.
#[cold]
fn negative_cycle(
    grammar: &Grammar,
    pieces: &Pieces,
    standings: &[Standing],
    state: StateId,
) -> crate::Error {
    let on_cycle = route(standings, state).nth(standings.len()).map_or(state, |step| step.target);
    let mut is_closed = false;
    let turn = route(standings, on_cycle)
        .take(standings.len())
        .take_while(|step| !std::mem::replace(&mut is_closed, step.target == on_cycle));
    let mut written = Vec::new();
    turn.for_each(|step| pieces.write(step.piece, NOTHING, &mut written));
    grammar.output.finish(&mut written, 0);
    let written: String = written.into_iter().take(80).map(Label::describe).collect();
    crate::Error::from(ErrorKind::NegativeCycle { cycle: Default::default() })
        .with_hint(format!("the cycle reads nothing and writes \"{written}\""))
}
