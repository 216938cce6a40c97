//! The machine that special arcs stand for.

use crate::fst::{Fanout, Property, Tape, hints, sort_by_key};
use crate::{ArcOf, Error, Flow, Fst, Result, Semiring};

/// A machine whose φ, ρ and σ arcs are spelled out as ordinary ones when they are asked for.
/// See [`SpecialOps`](super::SpecialOps).
///
/// Where one state has several kinds, a symbol is read by the arcs that name it, or else by the
/// ρ arcs, and by the σ arcs in either case. The φ arc is taken when none of these reads it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Special<F: Fst> {
    pub(super) inner: F,
    pub(super) phi: Option<F::In>,
    pub(super) rho: Option<F::In>,
    pub(super) sigma: Option<F::In>,
    /// Sorted.
    pub(super) alphabet: Option<Vec<F::In>>,
    pub(super) copies: bool,
}

/// A state of a [`Special`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpecialState<S, L> {
    /// The wrapped machine's state.
    pub inner: S,
    /// An arc writes one label at most, so a chain of failure arcs may take several arcs. The first
    /// reads the symbol that failed, and the states after it hold that symbol until it is matched.
    pub(super) held: Option<Next<L>>,
}

/// What comes next in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Next<L> {
    Symbol(L),
    End,
}

impl<F: Fst> Special<F> {
    /// The machine with no special label yet, for labels that are chosen at run time.
    pub fn new(inner: F) -> Self {
        Self { inner, phi: None, rho: None, sigma: None, alphabet: None, copies: true }
    }

    /// Sets the label of [failure arcs](super::SpecialOps::phi).
    pub fn phi(self, label: impl Into<Option<F::In>>) -> Self {
        Self { phi: label.into(), ..self }
    }

    /// Sets the label of [rest arcs](super::SpecialOps::rho).
    pub fn rho(self, label: impl Into<Option<F::In>>) -> Self {
        Self { rho: label.into(), ..self }
    }

    /// Sets the label of [arcs that read any symbol](super::SpecialOps::sigma).
    pub fn sigma(self, label: impl Into<Option<F::In>>) -> Self {
        Self { sigma: label.into(), ..self }
    }

    /// Lets ρ arcs, σ arcs and φ loops read only these symbols.
    ///
    /// They can then be listed, as every operation needs but composition with this machine on the right.
    pub fn over(self, alphabet: impl IntoIterator<Item = F::In>) -> Self {
        let mut alphabet = Vec::from_iter(alphabet);
        sort_by_key(&mut alphabet, |&symbol| Some(symbol));
        alphabet.dedup();
        Self { alphabet: Some(alphabet), ..self }
    }

    /// Whether a special label on the output tape copies the symbol that was read, as it does by
    /// default. Otherwise it is written as it stands, as it always is when the tapes have different
    /// label types.
    pub fn copy_symbols(self, copies: bool) -> Self {
        Self { copies, ..self }
    }

    pub(super) fn special_labels(&self) -> impl Iterator<Item = F::In> {
        [self.phi, self.rho, self.sigma].into_iter().flatten()
    }

    #[inline]
    pub(super) fn is_special(&self, label: F::In) -> bool {
        [self.phi, self.rho, self.sigma].contains(&Some(label))
    }

    #[cold]
    fn misused(&self, label: F::In, how: &str) -> Error {
        let label = self.inner.context().input_witness([label]);
        Error::invalid(format!("the special label {label} {how}"))
    }

    /// Whether the state's arcs are just those of the wrapped machine.
    fn is_plain(&self, state: &F::State) -> bool {
        self.special_labels().all(|label| matches!(self.has_arc(state, Some(label)), Ok(false)))
    }
}

impl<F: Fst> Fst for Special<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = SpecialState<F::State, F::In>;

    hints!(|this| this.inner => context: same, fanout: own, numbering: own, proves: own,
        storage: none, guide: none, search: none);

    fn start(&self) -> Result<Option<Self::State>> {
        let is_repeated = |label: &F::In| self.special_labels().filter(|l| l == label).count() > 1;
        if let Some(label) = self.special_labels().find(is_repeated) {
            return Err(self.misused(label, "is given more than one meaning"));
        }
        Ok(self.inner.start()?.map(|inner| SpecialState { inner, held: None }))
    }

    fn final_weight(&self, state: &Self::State) -> Result<F::Weight> {
        match state.held {
            Some(Next::Symbol(_)) => Ok(F::Weight::zero()),
            None | Some(Next::End) => self.weight_of_ending(&state.inner),
        }
    }

    fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        if let Some(next) = state.held {
            return self.follow(state, next, &mut visit);
        }
        if self.is_plain(&state.inner) {
            return self.inner.arcs(&state.inner, |arc| {
                visit(arc.map_target(|inner| SpecialState { inner, held: None }))
            });
        }
        let symbols = self.readable_symbols(&state.inner)?;
        self.arcs_reading(state, None, &mut visit)?;
        symbols
            .into_iter()
            .try_for_each(|label| self.follow(state, Next::Symbol(label), &mut visit))
    }

    fn arcs_reading(
        &self,
        state: &Self::State,
        label: Option<F::In>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        match (state.held, label) {
            (Some(_), Some(_)) => Ok(()),
            (Some(next), None) => self.follow(state, next, &mut visit),
            (None, Some(label)) if self.is_special(label) => {
                Err(self.misused(label, "occurs in the input").into())
            }
            (None, Some(label)) => self.follow(state, Next::Symbol(label), &mut visit),
            (None, None) => {
                self.inner.arcs_reading(&state.inner, None, |arc| {
                    visit(arc.map_target(|inner| SpecialState { inner, held: None }))
                })?;
                if self.phi.is_some() { self.follow(state, Next::End, &mut visit) } else { Ok(()) }
            }
        }
    }

    /// Plain states say `Matched` too, since an adapter may give them the arcs that their ε arcs reach.
    fn fanout(&self, _: &Self::State, tape: Tape) -> Fanout {
        if tape == Tape::Input { Fanout::Matched } else { Fanout::Scanned }
    }

    fn state_index(&self, state: &Self::State) -> Option<usize> {
        if self.phi.is_some() { None } else { self.inner.state_index(&state.inner) }
    }

    fn proves(&self, property: Property) -> bool {
        (property.is_about_weights() || self.phi.is_none()) && self.inner.proves(property)
    }
}
