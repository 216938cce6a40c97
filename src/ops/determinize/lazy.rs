//! The determinizing adapter.

use std::cell::{RefCell, RefMut};

use super::construction::{Construction, Demand, Outputs, Rules};
use super::eager::determinized;
use crate::debug::debug_by_name;
use crate::fst::{Cached, Fanout, NO_STATE, Tape, forward, no_such_state, stored};
use crate::semiring::{Divisible, PathSemiring};
use crate::{Arc, ArcOf, Flow, Fst, Result, StateId, StoredOf};

/// A machine with one way to read each input. See [`determinize`](super::DeterminizeOps::determinize).
#[must_use]
pub struct Determinize<F: Fst> {
    inner: Cached<F>,
    rules: Rules<F::In>,
    subsets: RefCell<Option<Subsets<F>>>,
    /// A list to use again. A visitor that calls back finds it taken, and makes its own.
    spare: RefCell<Arcs<F>>,
}

debug_by_name!(Determinize<F: Fst>);

type Subsets<F> = Construction<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>;
type Arcs<F> = Vec<Arc<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>>;

impl<F: Fst<Weight: Divisible>> Determinize<F> {
    pub(super) fn new(inner: F) -> Self {
        let (rules, subsets, spare) = Default::default();
        Self { inner: inner.cached(), rules, subsets, spare }
    }

    pub(crate) fn inner(&self) -> &F {
        self.inner.inner()
    }

    fn with_rules(self, change: impl FnOnce(&mut Rules<F::In>)) -> Self {
        let mut rules = self.rules;
        change(&mut rules);
        Self { rules, subsets: RefCell::default(), ..self }
    }

    /// Keeps every output of an input that has several. They part only when the input has ended,
    /// on arcs that read the [end label](Self::end_label).
    pub fn all_outputs(self) -> Self {
        self.with_rules(|rules| rules.outputs = Outputs::All)
    }

    /// Keeps the best output of each input. Ties are broken the same way on every platform.
    pub fn best_output(self) -> Self
    where
        F::Weight: PathSemiring,
    {
        self.with_rules(|rules| rules.outputs = Outputs::Best)
    }

    /// Whether to treat ε on the input tape as a label like any other, as OpenFst does.
    ///
    /// The result then keeps its ε arcs, one at most for a state, and an input may have several
    /// paths. That can be far smaller, as with the back-off arcs of a language model.
    ///
    /// As in OpenFst too, agreed output waits for later arcs instead of taking ε arcs of its own,
    /// unless that multiplies the states of a result that is being stored.
    pub fn keep_epsilon(self, keeps: bool) -> Self {
        self.with_rules(|rules| rules.keeps_epsilon = keeps)
    }

    /// Rounds leftover weights to multiples of `delta`, 0.00001 by default. A coarser one merges
    /// more states, and each arc may change a path's weight by half of it.
    pub fn delta(self, delta: f64) -> Self {
        self.with_rules(|rules| rules.delta = delta)
    }

    /// Makes the arcs that write what is owed at the end of the input read `label`, and not ε.
    pub fn end_label(self, label: impl Into<Option<F::In>>) -> Self {
        self.with_rules(|rules| rules.end_label = label.into())
    }

    /// Whether the outputs that part at one state get successive [end labels](Self::end_label), so that
    /// the result of [`all_outputs`](Self::all_outputs) is deterministic there too.
    pub fn distinct_end_labels(self, are_distinct: bool) -> Self {
        self.with_rules(|rules| rules.end_labels_count_up = are_distinct)
    }

    fn subsets(&self, state: StateId) -> Result<RefMut<'_, Subsets<F>>> {
        if self.subsets.borrow().is_none() {
            self.start()?;
        }
        RefMut::filter_map(self.subsets.borrow_mut(), |subsets| {
            subsets.as_mut().filter(|known| (state as usize) < known.subsets.len())
        })
        .map_err(|_| no_such_state(state))
    }

    fn expand(&self, state: StateId, wanted: Demand<F::In>) -> Result<(Arcs<F>, F::Weight)> {
        let (mut subsets, mut arcs) = (self.subsets(state)?, self.spare.take());
        arcs.clear();
        let ending = match self.inner.inner().as_stored() {
            Some(stored) => subsets.expand(stored, state, wanted, &mut arcs),
            None => subsets.expand(&self.inner, state, wanted, &mut arcs),
        };
        Ok((arcs, ending?))
    }

    fn visit(
        &self,
        state: StateId,
        wanted: Demand<F::In>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let (mut arcs, _) = self.expand(state, wanted)?;
        let flow = arcs.drain(..).try_for_each(visit);
        self.spare.replace(arcs);
        flow
    }
}

impl<F: Fst<Weight: Divisible>> Fst for Determinize<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = StateId;

    forward!(|this| this.inner => context);

    fn start(&self) -> Result<Option<StateId>> {
        let mut subsets = self.subsets.borrow_mut();
        if subsets.is_none() {
            let (start, states) = match self.inner.inner().as_stored() {
                Some(stored) => (stored.start_state(), stored.state_count()),
                None => (self.inner.start()?, 0),
            };
            let Some(start) = start else { return Ok(None) };
            *subsets = Some(Construction::new(self.rules, self.context(), start, states)?);
        }
        Ok(Some(0))
    }

    fn final_weight(&self, &state: &StateId) -> Result<F::Weight> {
        let (arcs, ending) = self.expand(state, Demand::Ending)?;
        self.spare.replace(arcs);
        Ok(ending)
    }

    fn arcs(&self, &state: &StateId, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        self.visit(state, Demand::All, visit)
    }

    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<F::In>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.visit(state, Demand::Reading(label), visit)
    }

    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        let (Tape::Input, Ok(known)) = (tape, self.subsets(state)) else { return Fanout::Scanned };
        let mut count = 0;
        for &member in known.subsets.states(state).iter().take_while(|&&state| state != NO_STATE) {
            match self.inner.inner().as_stored() {
                Some(stored) => count += stored.arcs_of(member).len(),
                None => match self.inner.fanout(&member, tape) {
                    Fanout::Indexed(more) => count += more,
                    other => return other,
                },
            }
        }
        Fanout::Indexed(count)
    }

    #[inline]
    fn state_index(&self, &state: &StateId) -> Option<usize> {
        Some(state as usize)
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        determinized(&*stored(self.inner.inner())?, self.rules, self.context())
    }
}
