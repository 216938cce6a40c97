//! Orders one position of a lattice as OpenFst's `ShortestPath` does.
//!
//! OpenFst searches the lattice depth first, and then relaxes its states in the reverse of the order
//! in which they finished. Only a smaller sum replaces a parent. So a state's parent is the cheapest
//! one, and of several the one that finished last.
//!
//! No arc leads to an earlier position, so what the search does up to a position does not depend on
//! what lies beyond. That lets us search one *layer* at a time. A layer's search begins at each arc
//! that enters it, in the order in which the layer before took them. Counting those arcs tells which of
//! two states in neighbouring layers finished later.
//!
//! None of that depends on the sums. So a layer is turned into a short list of relaxations that can
//! be used again. States with one way in need none, and are folded away.

use std::cmp::Reverse;
use std::ops::Range;

use super::lattice::{Lattice, LatticeArc};
use super::trail::{Output, Trail};
use crate::StateId;
use crate::fst::table::SliceInterner;
use crate::rewrite::viterbi::Entry;

/// An arc that enters a layer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Arrival {
    pub state: StateId,
    /// How many arcs had entered when its source finished, and how many sources had finished.
    pub source_finished: (u32, u32),
}

/// Takes the path in one slot on to another, if that makes the other cheaper. A layer's first slots
/// are its arrivals, and its last ones are the next layer's.
#[derive(Clone, Copy)]
pub struct Relaxation {
    pub from: u32,
    pub to: u32,
    pub weight: f32,
    /// The number of the labels that it writes.
    pub text: u32,
}

/// Which of a layer's states count, and where its paths go.
#[derive(Clone, Copy)]
pub enum Exit<'a> {
    /// Over a label, by the states that can finish from before it and from after it.
    Label { label: u32, before: &'a [StateId], after: &'a [Entry] },
    /// To this state, by chains alone.
    State(StateId),
}

/// Orders the states of two layers by when they finished: the number of arcs that had entered the
/// later layer, whether the state lies in that layer, and its place in its own layer's order.
type FinishTime = (u32, bool, u32);

/// The path in a slot, and what is written after it.
type Value = (u32, u32);

#[derive(Clone)]
struct Node {
    arcs: Range<usize>,
    /// The arrival at which its search began.
    arrival: u32,
    /// Its place in the order of finishing, and how many arcs had left the layer by then.
    place: u32,
    departures: u32,
    value: Value,
}

/// An arc into a node.
#[derive(Clone, Copy)]
enum WayIn {
    Arrival(u32),
    /// A node of this layer, and its arc.
    Arc(u32, usize),
}

/// What is known of a grammar state. Between layers nothing is.
#[derive(Clone, Copy, Default)]
struct Mark {
    /// Its node, counted from one.
    node: u32,
    /// Whether it can finish from before the label, and from after it.
    is_live: [bool; 2],
}

/// The last layer that was ordered, and the memory for the next.
#[derive(Clone, Default)]
pub struct Layer {
    pub relaxations: Vec<Relaxation>,
    pub slots: u32,
    /// Whether the relaxations must be repeated until nothing improves.
    pub has_cycle: bool,
    pub next_arrivals: Vec<Arrival>,
    marks: Vec<Mark>,
    nodes: Vec<Node>,
    states: Vec<StateId>,
    arcs: Vec<LatticeArc>,
    /// The nodes in the order in which they finished.
    finished: Vec<u32>,
    /// The arcs that leave the layer, each with its node, in the order in which they were taken.
    departures: Vec<(u32, usize)>,
    /// Each with the place of its target and the time of its source, the latest first.
    ways_in: Vec<(Reverse<(u32, FinishTime)>, WayIn)>,
    written: Trail,
}

impl Layer {
    pub fn order(
        &mut self,
        lattice: Lattice<'_>,
        arrivals: &[Arrival],
        exit: Exit<'_>,
        texts: &mut SliceInterner<u32>,
    ) {
        self.marks.resize(lattice.grammar.state_count(), Mark::default());
        self.nodes.clear();
        self.arcs.clear();
        self.finished.clear();
        self.departures.clear();
        self.mark_live(exit, true);
        for (arrival, number) in arrivals.iter().zip(0..) {
            let chain_end = lattice.grammar.chains[arrival.state as usize].end;
            if self.marks[chain_end as usize].is_live[0] && self.node_of(arrival.state).is_none() {
                self.search(lattice, exit, arrival.state, number);
            }
        }
        self.list_ways_in(arrivals);
        self.list_relaxations(arrivals.len() as u32, texts);
        self.list_departures(exit, texts);
        self.mark_live(exit, false);
        self.states.drain(..).for_each(|state| self.marks[state as usize].node = 0);
    }

    fn mark_live(&mut self, exit: Exit<'_>, is_live: bool) {
        let mut mark =
            |state: StateId, side: usize| self.marks[state as usize].is_live[side] = is_live;
        match exit {
            Exit::State(state) => mark(state, 0),
            Exit::Label { before, after, .. } => {
                before.iter().for_each(|&state| mark(state, 0));
                after.iter().for_each(|&(state, _)| mark(state, 1));
            }
        }
    }

    #[inline]
    fn node_of(&self, state: StateId) -> Option<u32> {
        self.marks[state as usize].node.checked_sub(1)
    }

    /// Searches the layer depth first from `root`.
    fn search(&mut self, lattice: Lattice<'_>, exit: Exit<'_>, root: StateId, arrival: u32) {
        let mut stack = vec![self.enter(lattice, exit, root, arrival)];
        while let Some((number, rest)) = stack.last_mut() {
            let number = *number;
            match rest.next().map(|arc| (arc, self.arcs[arc])) {
                Some((arc, LatticeArc { reads: true, .. })) => self.departures.push((number, arc)),
                Some((_, arc)) if self.node_of(arc.target).is_some() => {}
                Some((_, arc)) => stack.push(self.enter(lattice, exit, arc.target, arrival)),
                None => {
                    let node = &mut self.nodes[number as usize];
                    node.place = self.finished.len() as u32;
                    node.departures = self.departures.len() as u32;
                    self.finished.push(number);
                    stack.pop();
                }
            }
        }
    }

    /// Adds a node, and gives its number and its arcs.
    #[inline]
    fn enter(
        &mut self,
        lattice: Lattice<'_>,
        exit: Exit<'_>,
        state: StateId,
        arrival: u32,
    ) -> (u32, Range<usize>) {
        let (number, first) = (self.nodes.len() as u32, self.arcs.len());
        self.marks[state as usize].node = number + 1;
        self.states.push(state);
        let label = match exit {
            Exit::Label { label, .. } => label,
            Exit::State(_) => 0,
        };
        lattice.append_arcs((state, label), &mut self.arcs, |target, reads| {
            let chain_end = lattice.grammar.chains[target as usize].end;
            self.marks[chain_end as usize].is_live[usize::from(reads)]
        });
        let arcs = first..self.arcs.len();
        self.nodes.push(Node {
            arcs: arcs.clone(),
            arrival,
            place: 0,
            departures: 0,
            value: (0, 0),
        });
        (number, arcs)
    }

    /// Lists the arcs into each node, in the order in which OpenFst relaxes them.
    fn list_ways_in(&mut self, arrivals: &[Arrival]) {
        let mut ways_in = std::mem::take(&mut self.ways_in);
        ways_in.clear();
        let place_of = |state| self.node_of(state).map(|node| self.nodes[node as usize].place);
        for (arrival, number) in arrivals.iter().zip(0..) {
            let time = (arrival.source_finished.0, false, arrival.source_finished.1);
            let way_in = |place| (Reverse((place, time)), WayIn::Arrival(number));
            ways_in.extend(place_of(arrival.state).map(way_in));
        }
        for &number in self.finished.iter().rev() {
            let node = &self.nodes[number as usize];
            for arc in node.arcs.clone().filter(|&arc| !self.arcs[arc].reads) {
                let time = (node.arrival, true, node.place);
                let way_in = |place| (Reverse((place, time)), WayIn::Arc(number, arc));
                ways_in.extend(place_of(self.arcs[arc].target).map(way_in));
            }
        }
        ways_in.sort_by_key(|&(order, _)| order);
        self.ways_in = ways_in;
    }

    fn list_relaxations(&mut self, arrivals: u32, texts: &mut SliceInterner<u32>) {
        self.relaxations.clear();
        self.written.clear();
        self.slots = arrivals;
        let (ways_in, mut closing_cycles) = (std::mem::take(&mut self.ways_in), Vec::new());
        for ways in ways_in.chunk_by(|(Reverse(a), _), (Reverse(b), _)| a.0 == b.0) {
            let Reverse((place, _)) = ways[0].0;
            let node = self.finished[place as usize] as usize;
            if let [(_, only)] = *ways
                && let (value, 0.0) = self.follow(only)
            {
                self.nodes[node].value = value;
                continue;
            }
            let slot = self.add_slot();
            self.nodes[node].value = (slot, Trail::EMPTY);
            for &(_, way) in ways {
                match way {
                    WayIn::Arc(source, _) if self.nodes[source as usize].place <= place => {
                        closing_cycles.push((way, slot));
                    }
                    _ => self.relax(way, slot, texts),
                }
            }
        }
        self.has_cycle = !closing_cycles.is_empty();
        closing_cycles.into_iter().for_each(|(way, slot)| self.relax(way, slot, texts));
        self.ways_in = ways_in;
    }

    /// Gives each arc that leaves the layer a slot, and says when its source finished.
    fn list_departures(&mut self, exit: Exit<'_>, texts: &mut SliceInterner<u32>) {
        self.next_arrivals.clear();
        if let Exit::State(state) = exit
            && let Some(node) = self.node_of(state)
        {
            let slot = self.add_slot();
            self.add_relaxation((self.nodes[node as usize].value, 0.0), slot, texts);
            self.next_arrivals.push(Arrival { state, source_finished: (0, 0) });
        }
        // With places counted among the sources alone, more layers have the same arrivals.
        let place_of = |&(node, _): &(u32, usize)| self.nodes[node as usize].place;
        let mut places = Vec::from_iter(self.departures.iter().map(place_of));
        places.sort_unstable();
        for number in 0..self.departures.len() {
            let ((node, arc), slot) = (self.departures[number], self.add_slot());
            self.relax(WayIn::Arc(node, arc), slot, texts);
            let Node { place, departures, .. } = self.nodes[node as usize];
            let rank = places.partition_point(|&other| other < place) as u32;
            let state = self.arcs[arc].target;
            self.next_arrivals.push(Arrival { state, source_finished: (departures, rank) });
        }
    }

    fn add_slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    /// The value after an arc, and the weight that is still to be added.
    #[inline]
    fn follow(&mut self, way: WayIn) -> (Value, f32) {
        match way {
            WayIn::Arrival(slot) => ((slot, Trail::EMPTY), 0.0),
            WayIn::Arc(node, arc) => {
                let ((slot, written), arc) = (self.nodes[node as usize].value, self.arcs[arc]);
                let output = Output { position: 0, label: arc.output };
                ((slot, self.written.extend(written, output)), arc.weight)
            }
        }
    }

    fn relax(&mut self, way: WayIn, to: u32, texts: &mut SliceInterner<u32>) {
        let followed = self.follow(way);
        self.add_relaxation(followed, to, texts);
    }

    fn add_relaxation(
        &mut self,
        ((from, written), weight): (Value, f32),
        to: u32,
        texts: &mut SliceInterner<u32>,
    ) {
        let labels =
            Vec::from_iter(self.written.outputs(written).iter().map(|output| output.label));
        self.relaxations.push(Relaxation { from, to, weight, text: texts.intern(&labels) });
    }
}
