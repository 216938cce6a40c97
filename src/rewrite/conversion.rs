//! Turns a machine into a [`Grammar`], and refuses one that cannot rewrite text.

use std::sync::OnceLock;

use super::fixed_point::{Scale, WeightRange};
use super::grammar::{COPY, Chain, Grammar, NOTHING, Transition, WRONG_TOKEN_TYPE};
use super::label_filter::LabelFilter;
use super::tokens::{END, TokenType};
use crate::fst::graph::{Components, Groups};
use crate::fst::{sort_by_key, stored};
use crate::semiring::Cost;
use crate::{Arc, Error, Fst, Label, Result, StateId, StoredFst};

impl Grammar {
    pub fn new<F: Fst<Weight: Cost>>(fst: F, input: TokenType, output: TokenType) -> Result<Self> {
        let fst = stored(&fst)?;
        // Most grammars are trim. Arcs that the start does not reach matter only if they are refused.
        if fst.is_coaccessible()
            && let Ok(grammar) = Self::of_trim(&fst, input.clone(), output.clone())
        {
            return Ok(grammar);
        }
        let is_sorted =
            |state| fst.arcs_of(state).is_sorted_by_key(|arc| arc.input.map(Label::number));
        let was_sorted = fst.states().all(is_sorted);
        Ok(Self { was_sorted, ..Self::of_trim(&fst.into_owned().trimmed(), input, output)? })
    }

    fn of_trim<I: Label, O: Label, W: Cost>(
        fst: &StoredFst<I, O, W>,
        input: TokenType,
        output: TokenType,
    ) -> Result<Self> {
        let (accept, states) = (fst.state_count() as StateId, fst.state_count() + 1);
        let epsilons = fst.all_arcs().iter().filter(|arc| arc.input.is_none()).count();
        let endings = fst.parts().finals.iter().filter(|weight| !weight.is_zero()).count();
        let labelled = fst.arc_count() - epsilons + endings;
        let blank = |arcs| Groups {
            offsets: vec![0; states + 1],
            members: vec![Transition::default(); arcs],
        };
        let mut grammar = Self {
            input,
            output,
            scale: Scale::WHOLE_NUMBERS,
            limits: fst.context().limits,
            start: fst.start_state().unwrap_or(accept),
            accept,
            reading: blank(labelled),
            labels: vec![0; labelled],
            inserting: blank(epsilons),
            was_sorted: true,
            epsilons_before: Vec::new(),
            chains: (0..=accept).map(|end| Chain { end, arcs: 0 }).collect(),
            next_labels: LabelFilter::default(),
            weights: WeightRange::default(),
            unreadable_label: None,
            is_acyclic: OnceLock::new(),
        };
        grammar.copy_arcs(fst)?;
        if !grammar.was_sorted {
            grammar.note_order(fst);
            grammar.sort_arcs();
        }
        grammar.scale = Scale::fitting(grammar.weights)?;
        grammar.find_chains();
        grammar.find_next_labels();
        Ok(grammar)
    }

    /// Fills in the arcs in their order, but for those that no text can take.
    #[inline(never)]
    fn copy_arcs<I: Label, O: Label, W: Cost>(&mut self, fst: &StoredFst<I, O, W>) -> Result<()> {
        let Self { input: reads, output: writes, reading, labels, inserting, .. } = self;
        let first_gap = reads.first_gap().min(writes.first_gap());
        // Unlike the lengths of growing vectors, places in slices stay in registers.
        let (members, epsilons) = (&mut reading.members[..], &mut inserting.members[..]);
        let labels = &mut labels[..members.len()];
        let (mut read, mut inserted, mut is_sorted) = (0, 0, true);
        for state in fst.states() {
            let mut last_input = None;
            for arc in fst.arcs_of(state) {
                let (input, output) = (number_or_zero(arc.input), number_or_zero(arc.output));
                is_sorted &= std::mem::replace(&mut last_input, arc.input) <= arc.input;
                if input.max(output) >= first_gap && !is_readable(arc, reads, writes)? {
                    self.unreadable_label = Some(input);
                    continue;
                }
                let output = if arc.input.is_some() & (output == input) { COPY } else { output };
                let output = if arc.output.is_some() { output } else { NOTHING };
                let copy = Transition { output, target: arc.target, weight: arc.weight.cost() };
                self.weights.add(copy.weight)?;
                if arc.input.is_some() {
                    (labels[read], members[read]) = (input, copy);
                    read += 1;
                } else {
                    epsilons[inserted] = copy;
                    inserted += 1;
                }
            }
            if !fst.final_of(state).is_zero() {
                let weight = fst.final_of(state).cost();
                self.weights.add(weight)?;
                members[read] = Transition { output: NOTHING, target: self.accept, weight };
                labels[read] = END;
                read += 1;
            }
            reading.offsets[state as usize + 1] = read as u32;
            inserting.offsets[state as usize + 1] = inserted as u32;
        }
        reading.offsets[self.accept as usize + 1] = read as u32;
        inserting.offsets[self.accept as usize + 1] = inserted as u32;
        reading.members.truncate(read);
        self.labels.truncate(read);
        self.was_sorted = is_sorted;
        Ok(())
    }

    /// Counts the ε arcs that were stored before each of the others.
    fn note_order<I: Label, O: Label, W: Cost>(&mut self, fst: &StoredFst<I, O, W>) {
        self.epsilons_before.reserve_exact(self.labels.len());
        for state in fst.states() {
            let mut epsilons = 0;
            for arc in fst.arcs_of(state) {
                if arc.input.is_none() {
                    epsilons += 1;
                } else if self.input.allows(number_or_zero(arc.input)) {
                    self.epsilons_before.push(epsilons);
                }
            }
            self.epsilons_before.extend((!fst.final_of(state).is_zero()).then_some(epsilons));
        }
    }

    /// Sorts each state's reading arcs by their labels, and keeps the order of equals.
    fn sort_arcs(&mut self) {
        let Self { labels, reading: Groups { offsets, members }, epsilons_before, .. } = self;
        let mut arcs = Vec::new();
        for places in offsets.windows(2).map(|ends| ends[0] as usize..ends[1] as usize) {
            if !labels[places.clone()].is_sorted() {
                arcs.extend(
                    places.clone().map(|at| (labels[at], members[at], epsilons_before[at])),
                );
                sort_by_key(&mut arcs, |&(label, ..)| label);
                for (at, arc) in places.zip(arcs.drain(..)) {
                    (labels[at], members[at], epsilons_before[at]) = arc;
                }
            }
        }
    }

    fn find_chains(&mut self) {
        let (mut is_met, mut path) = (vec![false; self.state_count()], Vec::new());
        for mut state in 0..self.accept {
            while !std::mem::replace(&mut is_met[state as usize], true)
                && let ([], [only]) = (self.reading.get(state), self.inserting.get(state))
                && only.weight == 0.0
            {
                path.push(std::mem::replace(&mut state, only.target));
            }
            let mut chain = self.chains[state as usize];
            while let Some(link) = path.pop() {
                chain.arcs += 1;
                self.chains[link as usize] = chain;
            }
        }
    }

    /// Begins with each state's own labels, and adds the others from the far end of the ε arcs back.
    fn find_next_labels(&mut self) {
        let mut filter = LabelFilter::new((0..=self.accept).map(|state| self.labels_of(state)));
        let end = |state: StateId| self.chains[state as usize].end;
        let targets = |state| self.inserting.get(state).iter().map(|arc| end(arc.target));
        let roots =
            (0..self.accept).filter(|&state| end(state) == state && targets(state).len() > 0);
        let components = Components::new(self.state_count(), roots, targets).states;
        for component in (0..components.len() as u32).map(|number| components.get(number)) {
            let sources = component.iter().flat_map(|&state| targets(state).chain([state]));
            filter.unite(component, sources);
        }
        (0..self.accept).for_each(|state| filter.copy(end(state), state));
        self.next_labels = filter;
    }
}

/// Zero for ε, and the highest number for a label that has none.
#[inline]
fn number_or_zero<L: Label>(label: Option<L>) -> u32 {
    label.map_or(0, |label| label.number().unwrap_or(u32::MAX))
}

/// Whether some text can take the arc. If so, it must write text too.
#[inline(never)]
fn is_readable<I: Label, O: Label, W>(
    arc: &Arc<I, O, W>,
    reads: &TokenType,
    writes: &TokenType,
) -> Result<bool> {
    if arc.input.map(number).transpose()?.is_some_and(|label| !reads.allows(label)) {
        return Ok(false);
    }
    match arc.output.map(number).transpose()? {
        Some(label) if !writes.allows(label) => {
            let noun = writes.noun();
            Err(Error::invalid(format!(
                "the grammar writes the label {label}, which is not {noun}"
            ))
            .with_hint(WRONG_TOKEN_TYPE))
        }
        _ => Ok(true),
    }
}

#[inline]
fn number<L: Label>(label: L) -> Result<u32> {
    let unnumbered = || Error::invalid(format!("the label {label:?} has no number, so no text"));
    label.number().ok_or_else(unnumbered)
}
