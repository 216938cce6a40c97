//! Adds up in `f32` the paths that are nearly the cheapest, to see whether their order matters.
//!
//! It follows the best path. Where a move has a rival within the tolerance, it runs a forward
//! Viterbi search over such moves alone, until they all meet again. Two paths that reach one state
//! with one sum are a true tie. Most are harmless, since both have written the same, as when two
//! parts of a grammar can each delete one space. Any other tie on the winning path is a *dispute*.

use std::ops::Range;

use itertools::Itertools;

use super::lattice::{Point, Window};
use super::tables::Tables;
use crate::fst::table::SliceInterner;
use crate::rewrite::backward::Backward;
use crate::rewrite::edges::{Edges, Link};
use crate::rewrite::grammar::COPY;
use crate::rewrite::memo::{Memo, Pair};
use crate::rewrite::pieces::Pieces;
use crate::rewrite::viterbi::Viterbi;
use crate::{Result, StateId};

/// The most links that are followed to list one move's rivals. Cycles of ε arcs end here too.
const MOST_LINKS: usize = 1 << 10;
/// The most steps back that two tied paths are compared.
const MOST_COMPARED: usize = 1 << 7;

/// A way from a state up to and over the label.
#[derive(Clone, Copy, PartialEq)]
struct Route {
    place: u32,
    piece: u32,
    weights: u32,
}

/// The cheapest path to a place in a list.
#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    piece: u32,
    place: u32,
    sum: f32,
    /// Whether another path is as cheap, and may have written something else.
    is_disputed: bool,
}

#[derive(Clone, Default)]
pub struct Near {
    /// From a move and a tolerance's exponent to a range of `routes`, which is empty for too many.
    memo: Memo,
    routes: Vec<Route>,
    /// The bits of a route's weights, in order.
    weights: SliceInterner<u32>,
    nodes: Vec<Node>,
    written: [Vec<u32>; 2],
    /// The path's cost up to each position at which that changes.
    sums: Vec<(usize, f32)>,
    /// The windows around the disputes of the last text, in order.
    pub disputes: Vec<Window>,
}

impl Near {
    pub fn bytes(&self) -> usize {
        self.memo.bytes() + size_of_val(&self.routes[..]) + self.weights.bytes()
    }

    /// Changes the pieces of the best path, so that outside the [`disputes`](Self::disputes) they
    /// write what OpenFst's do. Gives its sum, unless the rivals are too many to list.
    ///
    /// It takes the path's moves, the positions of those that have a weight or a rival, and the
    /// cost before them.
    #[inline(never)]
    pub fn search(
        &mut self,
        tables: &mut Tables<'_>,
        (moves, notable): (&[u32], &[u32]),
        path: &mut [u32],
        label_at: &dyn Fn(usize) -> u32,
        (mut sum, tolerance): (f32, f32),
    ) -> Result<Option<f32>> {
        self.disputes.clear();
        self.sums.clear();
        self.sums.push((0, sum));
        let mut done = 0;
        for position in notable.iter().map(|&position| position as usize) {
            let margin = tables.backward.margins[moves[position] as usize];
            if position < done {
                continue;
            } else if margin.is_plain(tolerance) {
                sum += margin.weight;
                self.sums.push((position + 1, sum));
                continue;
            }
            let start = (position, sum);
            let Some(end) = self.search_rivals(tables, moves, label_at, tolerance, start)? else {
                return Ok(None);
            };
            let mut node = self.nodes[self.nodes.len() - 1];
            (done, sum) = (end, node.sum);
            self.sums.push((end, sum));
            if node.is_disputed {
                self.add_dispute(tables.backward, moves, position..end);
            }
            for piece in path[position..end].iter_mut().rev() {
                (*piece, node) = (node.piece, self.nodes[node.parent]);
            }
        }
        Ok(Some(sum).filter(|sum| sum.is_finite()))
    }

    /// Searches from a position and a sum to where the rivals meet again, and gives that position.
    /// The last node is where they meet.
    fn search_rivals(
        &mut self,
        tables: &mut Tables<'_>,
        moves: &[u32],
        label_at: &dyn Fn(usize) -> u32,
        tolerance: f32,
        (start, sum): (usize, f32),
    ) -> Result<Option<usize>> {
        // Places are counted from the first move of a step. In the first step any origin will do.
        let (mut frontier, mut best_place) = (0..1, 0);
        self.nodes.clear();
        self.nodes.push(Node { parent: 0, piece: 0, place: 0, sum, is_disputed: false });
        for (position, &best) in moves.iter().enumerate().skip(start) {
            for parent in frontier.clone() {
                let Node { place, sum, is_disputed, .. } = self.nodes[parent];
                let number = best - best_place + place;
                let margin = tables.backward.margins[number as usize];
                if margin.is_plain(tolerance) {
                    let only = tables.backward.moves[number as usize];
                    let (place, piece) = (only.place, only.piece());
                    let new = Node { parent, piece, place, sum: sum + margin.weight, is_disputed };
                    self.relax(tables.pieces, frontier.end, new, position, label_at);
                    continue;
                }
                let (first, end) = self.routes(tables, number, tolerance)?;
                if first == end {
                    return Ok(None);
                }
                for number in first..end {
                    let Route { place, piece, weights } = self.routes[number as usize];
                    let weights = self.weights.get(weights).iter();
                    let sum = weights.fold(sum, |sum, &bits| sum + f32::from_bits(bits));
                    let new = Node { parent, piece, place, sum, is_disputed };
                    self.relax(tables.pieces, frontier.end, new, position, label_at);
                }
            }
            frontier = frontier.end..self.nodes.len();
            best_place = tables.backward.moves[best as usize].place;
            if frontier.len() == 1 {
                return Ok(Some(position + 1));
            }
        }
        Ok(None)
    }

    /// Widens the positions of a tie back to a state that all paths go through, or to the last window.
    fn add_dispute(&mut self, backward: &Backward, moves: &[u32], positions: Range<usize>) {
        let last = moves[positions.end - 1];
        let place = backward.moves[last as usize].place as usize;
        let (state, _) = backward.list(backward.step_of(last).after)[place];
        let end = Point { position: positions.end, state };
        let sole_state = |position: usize| {
            let list = backward.list(backward.step_of(moves[position]).before);
            (list.len() == 1).then(|| Point { position, state: list[0].0 })
        };
        let earliest = self.disputes.last().map_or(0, |window| window.end.position);
        match (earliest..=positions.start).rev().find_map(sole_state) {
            Some(start) => {
                let known = self.sums.partition_point(|&(at, _)| at <= start.position);
                let (_, sum) = self.sums[known - 1];
                self.disputes.push(Window { start, sum, end });
            }
            // All paths begin in one state, so there is a last window.
            None => self.disputes.last_mut().into_iter().for_each(|window| window.end = end),
        }
    }

    /// Offers `new` to the nodes from `first` on, which have all read the label at `position`.
    #[inline]
    fn relax(
        &mut self,
        pieces: &Pieces,
        first: usize,
        new: Node,
        position: usize,
        label_at: &dyn Fn(usize) -> u32,
    ) {
        let rival = self.nodes[first..].iter().position(|old| old.place == new.place);
        let Some(rival) = rival.map(|offset| first + offset) else { return self.nodes.push(new) };
        let old = self.nodes[rival];
        if new.sum < old.sum {
            self.nodes[rival] = new;
        } else if new.sum == old.sum && !old.is_disputed {
            self.nodes[rival].is_disputed =
                new.is_disputed || !self.write_the_same(pieces, [old, new], position, label_at);
        }
    }

    fn write_the_same(
        &mut self,
        pieces: &Pieces,
        mut pair: [Node; 2],
        position: usize,
        label_at: &dyn Fn(usize) -> u32,
    ) -> bool {
        self.written.iter_mut().for_each(Vec::clear);
        for position in (0..=position).rev().take(MOST_COMPARED) {
            for (node, written) in pair.iter().zip(&mut self.written) {
                let labels = pieces.labels(node.piece).iter().rev();
                written.extend(labels.map(|&l| if l == COPY { label_at(position) } else { l }));
            }
            if pair[0].parent == pair[1].parent {
                return self.written[0] == self.written[1];
            }
            pair = pair.map(|node| self.nodes[node.parent]);
        }
        false
    }

    /// The routes from the state of a move that cost at most about `tolerance` more than it.
    #[inline]
    fn routes(&mut self, tables: &mut Tables<'_>, number: u32, tolerance: f32) -> Result<Pair> {
        // Rounded up to a power of four, the tolerances of most texts are alike.
        let exponent = (tolerance.to_bits() >> (f32::MANTISSA_DIGITS - 1) | 1) + 1;
        match self.memo.get((number, exponent)) {
            Some(known) => Ok(known),
            None => self.learn_routes(tables, (number, exponent)),
        }
    }

    #[inline(never)]
    fn learn_routes(&mut self, tables: &mut Tables<'_>, key: Pair) -> Result<Pair> {
        let (&Tables { grammar, edges, ref backward, .. }, (number, exponent)) = (&*tables, key);
        let tolerance = grammar.scale.units(libm::ldexp(1.0, exponent as i32 - 127));
        let step = backward.step_of(number);
        let (state, _) = backward.list(step.before)[(number - step.first_move) as usize];
        let first = self.routes.len();
        tables.revisit(step, |viterbi, pieces| {
            for links in near_links(viterbi, edges, state, tolerance).unwrap_or_default() {
                let weighted = links.iter().filter(|link| link.weight != 0.0);
                let weights = weighted.map(|link| link.weight.to_bits()).collect_vec();
                let route = Route {
                    place: viterbi.place_after(links[links.len() - 1].target),
                    piece: pieces.of_route(grammar, links.iter().copied()),
                    weights: self.weights.intern(&weights),
                };
                if !self.routes[first..].contains(&route) {
                    self.routes.push(route);
                }
            }
        })?;
        let found = (first as u32, self.routes.len() as u32);
        self.memo.insert(key, found);
        Ok(found)
    }
}

/// The links of each way from `state` over the label that costs at most `tolerance` more than the
/// best, unless there are too many.
fn near_links<'a>(
    viterbi: &'a Viterbi,
    edges: &'a Edges,
    state: StateId,
    tolerance: i64,
) -> Option<Vec<Vec<&'a Link>>> {
    let (mut found, mut links) = (Vec::new(), Vec::new());
    let (mut stack, mut followed) = (vec![(viterbi.choices(edges, state), tolerance)], 0);
    while let Some((choices, spare)) = stack.last_mut() {
        let Some((link, excess)) = choices.find(|&(_, excess)| excess <= *spare) else {
            stack.pop();
            links.pop();
            continue;
        };
        followed += 1;
        if followed > MOST_LINKS {
            return None;
        }
        if link.epsilons == 0 {
            found.push([&links[..], &[link]].concat());
        } else {
            let spare = *spare - excess;
            links.push(link);
            stack.push((viterbi.choices(edges, link.target), spare));
        }
    }
    Some(found)
}
