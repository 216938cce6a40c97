//! Finds the arcs that read a symbol, along a chain of failure arcs.
//!
//! The chain is followed until a state reads the symbol, and its weights are multiplied on the way.
//! An arc writes one label, so where the chain writes more, it stops in a state that holds the symbol
//! and goes on over ε.

use super::adapter::{Next, Special, SpecialState};
use crate::fst::table::Interner;
use crate::fst::{finish, sort_by_key, stopped_early};
use crate::semiring::rounding::downcast;
use crate::{Arc, ArcOf, Error, ErrorKind, Flow, Fst, Limit, Result, Semiring, Stop};

/// A walk along failure arcs, which notices a cycle in constant space by Brent's method.
struct Chain<S> {
    state: S,
    landmark: S,
    since_landmark: usize,
    stride: usize,
}

impl<S: Clone + Eq> Chain<S> {
    #[inline]
    fn new(state: &S) -> Self {
        Self { state: state.clone(), landmark: state.clone(), since_landmark: 0, stride: 8 }
    }

    #[inline]
    fn advance<F: Fst<State = S>>(&mut self, fst: &F, target: S) -> Result<()> {
        self.state = target;
        self.since_landmark += 1;
        if self.state == self.landmark {
            return Err(ErrorKind::FailureCycle { length: self.since_landmark }.into());
        }
        if self.since_landmark == self.stride {
            // A lazy machine's chain may have no end.
            let limits = fst.context().limits;
            limits.check(Limit::States, self.stride)?;
            limits.tick(self.stride)?;
            (self.landmark, self.since_landmark) = (self.state.clone(), 0);
            self.stride *= 2;
        }
        Ok(())
    }
}

impl<F: Fst> Special<F> {
    /// Visits the arcs that `state` has when `next` comes next, but for its own ε arcs if it holds
    /// nothing. Failure arcs that write nothing are folded into the arc after them.
    pub(super) fn follow(
        &self,
        state: &<Self as Fst>::State,
        next: Next<F::In>,
        visit: &mut dyn FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let is_held = state.held.is_some();
        let input = match next {
            Next::Symbol(symbol) if !is_held => Some(symbol),
            _ => None,
        };
        let mut chain = Chain::new(&state.inner);
        let mut folded: Option<F::Weight> = None;
        loop {
            let mut emit = |arc: ArcOf<F>, held| {
                let Arc { output, weight, target: inner, .. } = arc;
                let weight = folded.as_ref().map(|folded| folded.times(&weight)).unwrap_or(weight);
                visit(Arc { input, output, weight, target: SpecialState { inner, held } })
            };
            if is_held || folded.is_some() {
                self.inner.arcs_reading(&chain.state, None, |arc| {
                    if self.may_match(&arc.target, next)? { emit(arc, Some(next)) } else { Ok(()) }
                })?;
            }
            let Some(failure) = self.step(&chain.state, next, |arc| emit(arc, None))? else {
                return Ok(());
            };
            if failure.output.is_some() {
                // The chain of a state that holds a symbol was checked on the way into it.
                let goes_on = is_held || self.may_match(&failure.target, next)?;
                return if goes_on { emit(failure, Some(next)) } else { Ok(()) };
            }
            folded = Some(folded.map(|w| w.times(&failure.weight)).unwrap_or(failure.weight));
            chain.advance(&self.inner, failure.target)?;
        }
    }

    /// The first final weight along failure arcs that write nothing, times their weights.
    pub(super) fn weight_of_ending(&self, state: &F::State) -> Result<F::Weight> {
        let (mut chain, mut folded) = (Chain::new(state), F::Weight::one());
        loop {
            let weight = self.inner.final_weight(&chain.state)?;
            if !weight.is_zero() {
                return Ok(folded.times(&weight));
            }
            match self.failure_arc(&chain.state)? {
                Some(arc) if arc.target != chain.state && !self.writes(&arc) => {
                    folded = folded.times(&arc.weight);
                    chain.advance(&self.inner, arc.target)?;
                }
                _ => return Ok(weight),
            }
        }
    }

    /// Whether the chain from `state` reaches a match for `next`, or an ε arc that might.
    fn may_match(&self, state: &F::State, next: Next<F::In>) -> Result<bool> {
        let (mut chain, mut found) = (Chain::new(state), false);
        loop {
            found = found || self.has_arc(&chain.state, None)?;
            match self.step(&chain.state, next, |_| Err(Stop::Early)) {
                Ok(Some(failure)) => chain.advance(&self.inner, failure.target)?,
                Ok(None) if next == Next::End => {
                    return Ok(found || !self.inner.final_weight(&chain.state)?.is_zero());
                }
                Ok(None) => return Ok(found),
                Err(stop) => return stop.into_result().map(|()| true),
            }
        }
    }

    /// Visits the arcs of `state` that read `next`, or else gives the failure arc to take.
    #[inline]
    fn step(
        &self,
        state: &F::State,
        next: Next<F::In>,
        mut visit: impl FnMut(ArcOf<F>) -> Flow,
    ) -> Result<Option<ArcOf<F>>, Stop> {
        let is_matched = match next {
            Next::Symbol(symbol) => self.direct_matches(state, symbol, &mut visit)?,
            Next::End => !self.inner.final_weight(state)?.is_zero(),
        };
        match (if is_matched { None } else { self.failure_arc(state)? }, next) {
            (Some(arc), _) if arc.target != *state => {
                Ok(Some(Arc { output: arc.output.filter(|_| self.writes(&arc)), ..arc }))
            }
            (Some(arc), Next::Symbol(symbol)) if self.is_in_alphabet(symbol) => {
                visit(self.reading(arc, symbol)).map(|()| None)
            }
            _ => Ok(None),
        }
    }

    /// Visits the ordinary, ρ and σ arcs that read `symbol`, and tells whether there were any.
    #[inline]
    fn direct_matches(
        &self,
        state: &F::State,
        symbol: F::In,
        visit: &mut impl FnMut(ArcOf<F>) -> Flow,
    ) -> Result<bool, Stop> {
        let mut is_matched = false;
        self.inner.arcs_reading(state, Some(symbol), |arc| {
            is_matched = true;
            visit(arc)
        })?;
        for label in [self.rho.filter(|_| !is_matched), self.sigma] {
            if label.is_some() && self.is_in_alphabet(symbol) {
                self.inner.arcs_reading(state, label, |arc| {
                    is_matched = true;
                    visit(self.reading(arc, symbol))
                })?;
            }
        }
        Ok(is_matched)
    }

    #[inline]
    fn failure_arc(&self, state: &F::State) -> Result<Option<ArcOf<F>>> {
        let mut found = None;
        if self.phi.is_some() {
            finish(self.inner.arcs_reading(state, self.phi, |arc| match found.replace(arc) {
                None => Ok(()),
                Some(_) => Err(self.two_failure_arcs(state).into()),
            }))?;
        }
        Ok(found)
    }

    #[cold]
    fn two_failure_arcs(&self, state: &F::State) -> Error {
        let number = self.inner.as_stored().and(self.inner.state_index(state));
        let state = number.map_or("a state".into(), |number| format!("state {number}"));
        Error::invalid(format!("{state} has more than one failure arc"))
    }

    /// The symbols, in order, that `state` or a state behind its failure arc has an arc for.
    pub(super) fn readable_symbols(&self, state: &F::State) -> Result<Vec<F::In>> {
        let limits = self.inner.context().limits;
        let mut reached = Interner::default();
        let (mut symbols, mut reads_any, mut done) = (Vec::new(), false, 0);
        reached.intern((state.clone(), false));
        while let Some((source, has_failed)) = reached.values().get(done).cloned() {
            done += 1;
            limits.check(Limit::States, done)?;
            limits.tick(done)?;
            finish(self.inner.arcs(&source, |arc| {
                match arc.input {
                    Some(symbol) if !self.is_special(symbol) => symbols.push(symbol),
                    Some(_) if arc.input != self.phi || arc.target == source => reads_any = true,
                    // Before any failure, ε arcs lead to states that are listed on their own.
                    None if !has_failed => {}
                    _ => _ = reached.intern((arc.target, true)),
                }
                Ok(limits.check(Limit::Arcs, symbols.len())?)
            }))?;
        }
        if reads_any {
            let unlistable = || Error::from(ErrorKind::Unlistable).with_hint(LISTING_HINT);
            let alphabet = self.alphabet.as_ref().ok_or_else(unlistable)?;
            symbols.extend(alphabet.iter().filter(|&&symbol| !self.is_special(symbol)));
        }
        sort_by_key(&mut symbols, |&symbol| Some(symbol));
        symbols.dedup();
        Ok(symbols)
    }

    #[inline]
    pub(super) fn has_arc(&self, state: &F::State, label: Option<F::In>) -> Result<bool> {
        stopped_early(self.inner.arcs_reading(state, label, |_| Err(Stop::Early)))
    }

    #[inline]
    fn is_in_alphabet(&self, symbol: F::In) -> bool {
        self.alphabet.as_ref().is_none_or(|alphabet| alphabet.binary_search(&symbol).is_ok())
    }

    /// Whether a special arc writes a label of its own, rather than ε or its special label.
    #[inline]
    fn writes(&self, arc: &ArcOf<F>) -> bool {
        arc.output.is_some() && arc.output != arc.input.and_then(|label| self.copy(label))
    }

    /// A special arc as the ordinary arc that reads `symbol`.
    #[inline]
    fn reading(&self, arc: ArcOf<F>, symbol: F::In) -> ArcOf<F> {
        let output = if self.writes(&arc) { arc.output } else { arc.output.and(self.copy(symbol)) };
        Arc { input: Some(symbol), output, ..arc }
    }

    /// An input label as an output label, where both tapes have one type.
    #[inline]
    fn copy(&self, label: F::In) -> Option<F::Out> {
        downcast(&label).filter(|_| self.copies)
    }
}

const LISTING_HINT: &str = "name their alphabet with `over`, or compose a machine with them";
