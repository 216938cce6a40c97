//! The composition of a text and the grammar, as OpenFst would build it.

use crate::StateId;
use crate::fst::sort_by_key;
use crate::rewrite::grammar::{COPY, Grammar, NOTHING, Transition};

/// A state of the lattice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Point {
    /// How many labels are read. After the end of the text that is one more than it has.
    pub position: usize,
    pub state: StateId,
}

/// A part of the lattice to search. All paths go through its start, and the best go through its end.
#[derive(Clone, Copy)]
pub struct Window {
    pub start: Point,
    /// The cost up to the start.
    pub sum: f32,
    pub end: Point,
}

#[derive(Clone, Copy)]
pub struct LatticeArc {
    pub output: u32,
    pub target: StateId,
    pub weight: f32,
    /// Whether it reads the label, and not ε.
    pub reads: bool,
}

#[derive(Clone, Copy)]
pub struct Lattice<'a> {
    pub grammar: &'a Grammar,
    pub label_at: &'a dyn Fn(usize) -> u32,
    /// Whether to take the arcs as if they were sorted by input and then by output.
    pub is_sorting: bool,
}

impl Lattice<'_> {
    /// Appends the arcs of `state` that read `label` or ε, in order. `keep` is asked about each
    /// one's target, and told whether the arc reads.
    #[inline]
    pub fn append_arcs(
        &self,
        (state, label): (StateId, u32),
        arcs: &mut Vec<LatticeArc>,
        keep: impl Fn(StateId, bool) -> bool,
    ) {
        let (grammar, first) = (self.grammar, arcs.len());
        let mut append = |transitions: &[Transition], reads: bool| {
            for &Transition { output, target, weight } in transitions {
                if keep(target, reads) {
                    arcs.push(LatticeArc { output, target, weight: weight as f32, reads });
                }
            }
        };
        let (inserting, mut taken) = (grammar.inserting.get(state), 0);
        for number in grammar.reading_range(state, label) {
            let before = grammar.epsilons_before.get(number).filter(|_| !self.is_sorting);
            let before = before.map_or(inserting.len(), |&count| count as usize);
            append(&inserting[taken..before], false);
            append(&grammar.reading.members[number..=number], true);
            taken = before;
        }
        append(&inserting[taken..], false);
        if self.is_sorting && arcs.len() > first + 1 {
            sort_by_key(&mut arcs[first..], |arc| match arc.output {
                NOTHING => (u32::from(arc.reads), None),
                COPY => (u32::from(arc.reads), Some(label)),
                output => (u32::from(arc.reads), Some(output)),
            });
        }
    }
}
