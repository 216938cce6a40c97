//! A grammar in the form that the rewriter reads. All threads share it.

use super::scale::{Scale, add};
use super::tokens::{END, TokenType};
use crate::fst::graph::{Components, Groups};
use crate::semiring::Cost;
use crate::{Error, Fst, Label, Limits, Result, StateId, StoredFst};

/// The output of an arc that writes ε.
pub(super) const NOTHING: u32 = END - 1;
/// The output of an arc that writes what it reads. Such arcs are alike whatever their label.
pub(super) const COPY: u32 = END - 2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transition {
    pub output: u32,
    pub target: StateId,
    pub cost: i64,
}

/// Where a state leads when it has no choice: by ε arcs, through states with one arc each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landing {
    pub state: StateId,
    pub arcs: u32,
    pub cost: i64,
}

/// A set of labels that may hold more than was put in. It is exact for bytes and the end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outlook([u64; 5]);

impl Outlook {
    #[inline]
    fn place(label: u32) -> (usize, u64) {
        (if label == END { 4 } else { label as usize / 64 % 4 }, 1 << (label % 64))
    }

    #[inline]
    pub fn may_hold(&self, label: u32) -> bool {
        let (word, bit) = Self::place(label);
        self.0[word] & bit != 0
    }
}

#[derive(Debug)]
pub(super) struct Grammar {
    pub input: TokenType,
    pub output: TokenType,
    pub scale: Scale,
    pub limits: Limits,
    pub start: StateId,
    /// The state that final weights lead to, by reading [`END`]. It is the last, and has no arcs.
    pub accept: StateId,
    /// Each state's arcs that read a label, in the order of their `labels`.
    pub reading: Groups<Transition>,
    labels: Vec<u32>,
    /// Each state's arcs that read ε.
    pub inserting: Groups<Transition>,
    pub landings: Vec<Landing>,
    /// What each state can read next, after any ε arcs.
    pub outlooks: Vec<Outlook>,
    pub writes_newline: bool,
    /// A label that some arc reads and no text holds, which hints at the wrong token type.
    pub unreadable_label: Option<u32>,
}

impl Grammar {
    pub fn new<F: Fst<Weight: Cost>>(fst: F, input: TokenType, output: TokenType) -> Result<Self> {
        let fst = fst.connect()?;
        let finals = fst.states().map(|state| fst.final_of(state));
        let weights = fst.all_arcs().iter().map(|arc| &arc.weight).chain(finals);
        let accept = fst.state_count() as StateId;
        let no_arcs = |room| Groups { offsets: vec![0], members: Vec::with_capacity(room) };
        let mut grammar = Self {
            input,
            output,
            scale: Scale::fitting(weights.map(|weight| weight.cost()))?,
            limits: fst.context().limits,
            start: fst.start_state().unwrap_or(accept),
            accept,
            reading: no_arcs(fst.arc_count() + fst.state_count()),
            labels: Vec::with_capacity(fst.arc_count() + fst.state_count()),
            inserting: no_arcs(0),
            landings: Vec::new(),
            outlooks: Vec::new(),
            writes_newline: false,
            unreadable_label: None,
        };
        for state in fst.states() {
            grammar.add_state(&fst, state)?;
        }
        grammar.end_state();
        grammar.look_through_epsilons()?;
        Ok(grammar)
    }

    /// The arcs of `state` that read `label`, in the grammar's order.
    #[inline]
    pub fn transitions(&self, state: StateId, label: u32) -> &[Transition] {
        let (arcs, labels) = (self.reading.get(state), self.labels_of(state));
        let first = labels.partition_point(|&other| other < label);
        let count = labels[first..].iter().take_while(|&&other| other == label).count();
        &arcs[first..first + count]
    }

    /// What each of the state's `reading` arcs reads.
    #[inline]
    pub fn labels_of(&self, state: StateId) -> &[u32] {
        let offset = |state: StateId| self.reading.offsets[state as usize] as usize;
        &self.labels[offset(state)..offset(state + 1)]
    }

    /// The outputs on the way from `state` to its [`Landing`].
    pub fn forced_outputs(&self, mut state: StateId) -> impl Iterator<Item = u32> {
        (0..self.landings[state as usize].arcs).map(move |_| {
            let arc = self.inserting.get(state)[0];
            state = arc.target;
            arc.output
        })
    }

    fn add_state<I: Label, O: Label, W: Cost>(
        &mut self,
        fst: &StoredFst<I, O, W>,
        state: StateId,
    ) -> Result<()> {
        let first = self.labels.len();
        for arc in fst.arcs_of(state) {
            let input = arc.input.map(number).transpose()?;
            if input.is_some_and(|label| !self.input.has(label)) {
                self.unreadable_label = input;
                continue;
            }
            let output = match arc.output.map(number).transpose()? {
                None => NOTHING,
                Some(label) if !self.output.has(label) => return Err(self.unwritable(label)),
                label if label == input => COPY,
                Some(label) => {
                    self.writes_newline |= label == u32::from(b'\n');
                    label
                }
            };
            let cost = self.scale.units(arc.weight.cost());
            self.push(input, Transition { output, target: arc.target, cost });
        }
        if !self.labels[first..].is_sorted() {
            let arcs = self.reading.members.drain(first..);
            let mut labelled: Vec<_> = self.labels.drain(first..).zip(arcs).collect();
            labelled.sort_by_key(|&(label, _)| label);
            labelled.into_iter().for_each(|(label, arc)| self.push(Some(label), arc));
        }
        if !fst.final_of(state).is_zero() {
            let cost = self.scale.units(fst.final_of(state).cost());
            self.push(Some(END), Transition { output: NOTHING, target: self.accept, cost });
        }
        self.end_state();
        Ok(())
    }

    #[inline]
    fn push(&mut self, input: Option<u32>, arc: Transition) {
        match input {
            Some(label) => {
                self.labels.push(label);
                self.reading.members.push(arc);
            }
            None => self.inserting.members.push(arc),
        }
    }

    fn end_state(&mut self) {
        let mut outlook = Outlook::default();
        for &label in &self.labels[self.reading.offsets[self.reading.len()] as usize..] {
            let (word, bit) = Outlook::place(label);
            outlook.0[word] |= bit;
        }
        self.outlooks.push(outlook);
        self.landings.push(Landing { state: self.reading.len() as StateId, arcs: 0, cost: 0 });
        for arcs in [&mut self.reading, &mut self.inserting] {
            arcs.end_group();
        }
    }

    /// Completes the outlooks and the landings, from the far end of the ε arcs back.
    fn look_through_epsilons(&mut self) -> Result<()> {
        let targets = |state| self.inserting.get(state).iter().map(|arc| arc.target);
        let roots = (0..self.accept).filter(|&state| targets(state).len() > 0);
        let components = Components::new(self.landings.len(), roots, targets).states;
        for component in (0..components.len() as u32).map(|number| components.get(number)) {
            let mut outlook = Outlook::default();
            for state in component.iter().flat_map(|&state| targets(state).chain([state])) {
                let seen = self.outlooks[state as usize];
                outlook.0.iter_mut().zip(seen.0).for_each(|(word, bits)| *word |= bits);
            }
            component.iter().for_each(|&state| self.outlooks[state as usize] = outlook);
            if let &[state] = component
                && let ([], [only]) = (self.reading.get(state), self.inserting.get(state))
                && only.target != state
            {
                let Landing { state: far, arcs, cost } = self.landings[only.target as usize];
                self.landings[state as usize] =
                    Landing { state: far, arcs: arcs + 1, cost: add(cost, only.cost)? };
            }
        }
        Ok(())
    }

    fn unwritable(&self, label: u32) -> Error {
        let noun = self.output.noun();
        Error::invalid(format!("the grammar writes the label {label}, which is not {noun}"))
            .with_hint(WRONG_TOKEN_TYPE)
    }
}

pub(super) const WRONG_TOKEN_TYPE: &str = "it may need another token type (byte, utf8 or symbol)";

#[inline]
fn number<L: Label>(label: L) -> Result<u32> {
    let unnumbered = || Error::invalid(format!("the label {label:?} has no number, so no text"));
    label.number().ok_or_else(unnumbered)
}
