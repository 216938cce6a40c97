//! Arcs that call other machines, as the rules of a grammar call each other.

use std::cell::RefCell;

use hashbrown::HashMap;

use super::operands::{Merged, Operands};
use crate::debug::debug_by_name;
use crate::fst::graph::Components;
use crate::fst::table::Interner;
use crate::fst::{
    ArcFilter, Context, Fanout, Tape, VisitorOf, explore, hints, stopped_early, visits_by_filter,
};
use crate::semiring::Boolean;
use crate::{
    Arc, ArcOf, Builder, Error, ErrorKind, Flow, Fst, Limit, Result, Semiring, Stop, StoredOf,
};

/// A machine with its calls expanded. See [`replace`](super::RationalOps::replace).
#[must_use]
pub struct Replace<F: Fst> {
    /// The root, and then the rules.
    machines: Vec<F>,
    positions: HashMap<F::Out, u32>,
    merged: Merged,
    call_keeps: (bool, bool),
    return_labels: (Option<F::In>, Option<F::Out>),
    frames: RefCell<Interner<Frame<F::State>>>,
}

debug_by_name!(Replace<F: Fst>);

/// A state of a [`Replace`]: a state of one rule, and the calls that are open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ReplaceState<S> {
    place: (u32, S),
    /// The innermost open call. Stacks share their frames, so a state has a fixed size.
    frame: Option<u32>,
}

#[derive(PartialEq, Eq, Hash)]
struct Frame<S> {
    resumes_at: ReplaceState<S>,
    depth: usize,
}

type Place<F> = (u32, <F as Fst>::State);

impl<F: Fst> Replace<F> {
    pub(super) fn new(root: F, rules: impl IntoIterator<Item = (F::Out, F)>) -> Self {
        let (mut machines, mut positions, mut repeated) = (vec![root], HashMap::new(), None);
        for (label, rule) in rules {
            repeated = repeated.or(positions.insert(label, machines.len() as u32).map(|_| label));
            machines.push(rule);
        }
        let mut merged = Merged::of(&machines);
        if let Some(label) = repeated {
            let label = merged.context.output_witness([label]);
            merged.agreement = Err(Error::invalid(format!("two rules have the label {label}")));
        }
        let (call_keeps, return_labels, frames) = Default::default();
        Self { machines, positions, merged, call_keeps, return_labels, frames }
    }

    /// Whether the arc that enters a rule still reads, and still writes, what the call did.
    pub fn keep_call_labels(self, input: bool, output: bool) -> Self {
        Self { call_keeps: (input, output), ..self }
    }

    /// What the arc that leaves a rule reads and writes.
    pub fn return_labels(self, input: Option<F::In>, output: Option<F::Out>) -> Self {
        Self { return_labels: (input, output), frames: RefCell::default(), ..self }
    }

    fn callee(&self, output: Option<F::Out>) -> Option<u32> {
        self.positions.get(&output?).copied()
    }

    /// Whether a call that returns to `place` has nothing left to do, and so needs no frame.
    fn only_ends(&self, place: &Place<F>) -> Result<bool> {
        Ok(self.return_labels == (None, None)
            && self.machines.ending(place)?.is_one()
            && !stopped_early(
                self.machines.visit(place, ArcFilter::All, &mut |_| Err(Stop::Early)),
            )?)
    }

    fn push(&self, resumes_at: ReplaceState<F::State>) -> Result<Option<u32>> {
        if self.only_ends(&resumes_at.place)? {
            return Ok(resumes_at.frame);
        }
        let mut frames = self.frames.borrow_mut();
        let outer = resumes_at.frame.and_then(|frame| frames.values().get(frame as usize));
        let depth = outer.map_or(0, |outer| outer.depth) + 1;
        self.merged.context.limits.check(Limit::Nesting, depth)?;
        self.merged.context.limits.check(Limit::States, frames.values().len())?;
        Ok(Some(frames.intern(Frame { resumes_at, depth })))
    }

    fn pop(&self, frame: u32) -> Result<ReplaceState<F::State>> {
        let foreign = || Error::invalid("the state belongs to another replacement");
        Ok(self
            .frames
            .borrow()
            .values()
            .get(frame as usize)
            .ok_or_else(foreign)?
            .resumes_at
            .clone())
    }

    fn visit(
        &self,
        state: &ReplaceState<F::State>,
        filter: ArcFilter<F::In, F::Out>,
        visit: VisitorOf<'_, Self>,
    ) -> Flow {
        // A call may lose its labels, so any arc may be one that is looked up by ε.
        let candidates = if filter.includes(None, None) { ArcFilter::All } else { filter };
        self.machines.visit(&state.place, candidates, &mut |arc| {
            let arc: ArcOf<Self> =
                arc.map_target(|place| ReplaceState { place, frame: state.frame });
            let Some(rule) = self.callee(arc.output) else {
                return if filter.includes(arc.input, arc.output) { visit(arc) } else { Ok(()) };
            };
            let input = arc.input.filter(|_| self.call_keeps.0);
            let output = arc.output.filter(|_| self.call_keeps.1);
            if filter.includes(input, output)
                && !arc.weight.is_zero()
                && let Some(place) = self.machines.start_at(rule as usize)?
            {
                let target = ReplaceState { place, frame: self.push(arc.target)? };
                visit(Arc { input, output, weight: arc.weight, target })?;
            }
            Ok(())
        })?;
        let (input, output) = self.return_labels;
        if let Some(frame) = state.frame.filter(|_| filter.includes(input, output)) {
            let weight = self.machines.ending(&state.place)?;
            if !weight.is_zero() {
                visit(Arc { input, output, weight, target: self.pop(frame)? })?;
            }
        }
        Ok(())
    }

    /// Fails at once on stored rules that nest without end, where a search would fill memory first.
    fn check_finite(&self) -> Result<()> {
        // A state for each machine, and an arc for each call, which writes whether it nests.
        let mut calls = Builder::<F::Out, bool, Boolean>::new();
        calls.start(0);
        for (caller, machine) in (0..).zip(&self.machines) {
            let Some(stored) = machine.stored_arcs() else { continue };
            let is_reached = stored.accessible();
            let arcs = stored.states().filter(|&state| is_reached[state as usize]);
            for arc in
                arcs.flat_map(|state| stored.arcs_of(state)).filter(|arc| !arc.weight.is_zero())
            {
                if let Some(rule) = self.callee(arc.output) {
                    let only_ends = self.return_labels == (None, None)
                        && stored.final_of(arc.target).is_one()
                        && stored.arcs_of(arc.target).is_empty();
                    calls.arc(caller, arc.output, !only_ends, Boolean::one(), rule);
                }
            }
        }
        let calls = calls.build();
        let group =
            Components::new(calls.state_count(), [0], |rule| calls.successors(rule)).of_state;
        let is_reached = calls.accessible();
        for caller in calls.states().filter(|&caller| is_reached[caller as usize]) {
            let nests_in_itself = |call: &&Arc<_, _, _>| {
                call.output == Some(true) && group[call.target as usize] == group[caller as usize]
            };
            if let Some(call) = calls.arcs_of(caller).iter().find(nests_in_itself) {
                let back = calls.route(call.target, &|_| true, &|rule| rule == caller);
                let labels = [call].into_iter().chain(back.into_iter().flatten());
                let cycle = self.merged.context.output_witness(labels.flat_map(|call| call.input));
                return Err(Error::from(ErrorKind::Cyclic { cycle }).with_hint(
                    "these rules are recursive, so no finite machine holds the result",
                ));
            }
        }
        Ok(())
    }
}

impl<F: Fst> Fst for Replace<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = ReplaceState<F::State>;

    visits_by_filter!();
    hints!(|this| this.machines => context: own, fanout: own, numbering: none, proves: weights,
        storage: own, guide: none, search: none);

    fn start(&self) -> Result<Option<Self::State>> {
        self.merged.agreement.clone()?;
        Ok(self.machines.start_at(0)?.map(|place| ReplaceState { place, frame: None }))
    }

    fn final_weight(&self, state: &Self::State) -> Result<F::Weight> {
        if state.frame.is_some() {
            Ok(F::Weight::zero())
        } else {
            self.machines.ending(&state.place)
        }
    }

    fn fanout(&self, state: &Self::State, tape: Tape) -> Fanout {
        self.machines.lookup_cost(&state.place, tape)
    }

    fn context(&self) -> Context {
        self.merged.context.clone()
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        self.merged.agreement.clone()?;
        self.check_finite()?;
        explore(self)
    }
}
