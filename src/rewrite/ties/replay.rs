//! Takes the very path that OpenFst's `ShortestPath` takes, one [layer](super::layer) at a time.
//!
//! It adds the sums in `f32`, as OpenFst does, and remembers each layer's relaxations. It holds no
//! more of the lattice than one position, and the outputs of the paths that reach it.
//!
//! Where input-ε arcs form a cycle, OpenFst's order depends on its heap. There we relax the layer
//! until nothing improves, which gives a cheapest path too.

use std::ops::Range;

use hashbrown::HashMap;

use super::lattice::{Lattice, Point};
use super::layer::{Arrival, Exit, Layer, Relaxation};
use super::trail::{Output, Trail};
use crate::StateId;
use crate::fst::table::SliceInterner;
use crate::rewrite::grammar::NOTHING;

/// The number of a layer's arrivals, with its backward step and label, or with the state it ends in.
type Key = (u32, Option<u32>, u32);

#[derive(Clone)]
struct KnownLayer {
    relaxations: Range<u32>,
    slots: u32,
    has_cycle: bool,
    next_arrivals: u32,
    departures: u32,
}

/// The best path so far to some state.
#[derive(Clone, Copy)]
struct Slot {
    sum: f32,
    trail: u32,
}

const NO_PATH: Slot = Slot { sum: f32::INFINITY, trail: Trail::EMPTY };

#[derive(Clone, Default)]
pub struct Replay {
    known: HashMap<Key, KnownLayer>,
    relaxations: Vec<Relaxation>,
    arrival_lists: SliceInterner<Arrival>,
    /// The strings of labels that relaxations write. The trail holds their numbers.
    texts: SliceInterner<u32>,
    layer: Layer,
    /// Where the search is, if one is under way: its position and its arrivals.
    place: Option<(usize, u32)>,
    slots: Vec<Slot>,
    trail: Trail,
}

impl Replay {
    /// Forgets all layers. A search that is under way goes on.
    pub fn clear(&mut self) {
        (self.known, self.relaxations) = Default::default();
        let old = std::mem::take(&mut self.arrival_lists);
        match &mut self.place {
            Some((_, arrivals)) => *arrivals = self.arrival_lists.intern(old.get(*arrivals)),
            None => self.texts = SliceInterner::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        let lists = self.arrival_lists.bytes() + self.texts.bytes();
        64 * self.known.len() + size_of_val(&self.relaxations[..]) + lists
    }

    pub fn begin(&mut self, Point { position, state }: Point, sum: f32) {
        let arrivals = self.arrival_lists.intern(&[Arrival { state, source_finished: (0, 0) }]);
        self.place = Some((position, arrivals));
        self.trail.clear();
        self.slots.clear();
        self.slots.push(Slot { sum, trail: Trail::EMPTY });
    }

    pub fn position(&self) -> usize {
        self.place.map_or(0, |(position, _)| position)
    }

    /// Reads `label` by the backward step of this number, if that layer is known.
    #[inline]
    pub fn recall(&mut self, step: u32, label: u32) -> bool {
        self.run(Some(step), label)
    }

    /// Orders the layer, and goes through it.
    pub fn learn(&mut self, lattice: Lattice<'_>, step: Option<u32>, exit: Exit<'_>) {
        let (Exit::Label { label: last, .. } | Exit::State(last)) = exit;
        let Self { known, relaxations, arrival_lists, texts, layer, place, .. } = self;
        let Some((_, arrivals)) = *place else { return };
        layer.order(lattice, arrival_lists.get(arrivals), exit, texts);
        let first = relaxations.len() as u32;
        relaxations.extend(layer.relaxations.iter().map(|&relaxation| {
            let is_silent = texts.get(relaxation.text).is_empty();
            Relaxation { text: if is_silent { NOTHING } else { relaxation.text }, ..relaxation }
        }));
        let found = KnownLayer {
            relaxations: first..relaxations.len() as u32,
            slots: layer.slots,
            has_cycle: layer.has_cycle,
            next_arrivals: arrival_lists.intern(&layer.next_arrivals),
            departures: layer.next_arrivals.len() as u32,
        };
        known.insert((arrivals, step, last), found);
        self.run(step, last);
    }

    /// The outputs and the sum of the path to `end`, which the last label leads to by chains alone.
    pub fn finish(&mut self, lattice: Lattice<'_>, end: StateId) -> Option<(Vec<Output>, f32)> {
        if !self.run(None, end) {
            self.learn(lattice, None, Exit::State(end));
        }
        self.place = None;
        let Slot { sum, trail } = *self.slots.first().filter(|slot| slot.sum.is_finite())?;
        let labels = |Output { position, label: text }| {
            self.texts.get(text).iter().map(move |&label| Output { position, label })
        };
        Some((self.trail.outputs(trail).into_iter().flat_map(labels).collect(), sum))
    }

    /// Goes through the next layer, if it is known.
    fn run(&mut self, step: Option<u32>, last: u32) -> bool {
        let Self { known, relaxations, place, slots, trail, .. } = self;
        let Some((position, arrivals)) = *place else { return false };
        let Some(layer) = known.get(&(arrivals, step, last)) else { return false };
        let own = &relaxations[layer.relaxations.start as usize..layer.relaxations.end as usize];
        slots.resize(layer.slots as usize, NO_PATH);
        for _ in 0..if layer.has_cycle { layer.slots } else { 1 } {
            let mut has_improved = false;
            for &Relaxation { from, to, weight, text } in own {
                let (from, to) = (slots[from as usize], &mut slots[to as usize]);
                if from.sum + weight < to.sum {
                    let trail = trail.extend(from.trail, Output { position, label: text });
                    (*to, has_improved) = (Slot { sum: from.sum + weight, trail }, true);
                }
            }
            if !has_improved {
                break;
            }
        }
        slots.drain(..(layer.slots - layer.departures) as usize);
        trail.tidy(slots, |slot| &mut slot.trail);
        *place = Some((position + 1, layer.next_arrivals));
        true
    }
}
