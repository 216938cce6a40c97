//! A machine prepared for decomposition under any number of targets.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::engine::{Engine, Frontier, Pending};
use super::view::{Goal, Graph, Origin, Place};
use super::{Decomposition, PositionConflict, Precover, positions};
use crate::{Fst, Result};

/// Decomposes one machine under many targets. See
/// [`PrecoverOps::decomposer`](super::PrecoverOps::decomposer).
///
/// All that is made from it shares one index of the machine and one table of states, and so do
/// its clones. The table only grows: drop them all to free it.
#[must_use]
pub struct Decomposer<F: Fst> {
    pub(super) fst: Arc<F>,
    alphabet: Option<Arc<[F::In]>>,
    compress: bool,
    engine: Arc<OnceLock<Result<EngineOf<F>>>>,
}

pub(super) type EngineOf<F> = Engine<<F as Fst>::In, <F as Fst>::Out>;

impl<F: Fst> Decomposer<F> {
    pub(super) fn new(fst: F) -> Self {
        Self { fst: Arc::new(fst), alphabet: None, compress: true, engine: Arc::default() }
    }

    /// Sets the source alphabet X. The default is the labels that the machine's arcs read.
    ///
    /// Arcs that read other labels are left out. A label that no arc reads empties the quotient,
    /// since any string could go on with it.
    pub fn over(self, alphabet: impl IntoIterator<Item = F::In>) -> Self {
        Self { alphabet: Some(alphabet.into_iter().collect()), engine: Arc::default(), ..self }
    }

    /// Whether subsets are merged where a proof allows it, which is the default. A subset loses
    /// the members that cannot finish the target, and all that hold a universal state are one.
    ///
    /// The languages are the same either way. Turn it off only to measure what it saves.
    pub fn compress(self, compress: bool) -> Self {
        Self { compress, engine: Arc::default(), ..self }
    }

    /// The precover of `target`, as [`PrecoverOps::precover`](super::PrecoverOps::precover) gives it.
    pub fn precover(&self, target: impl IntoIterator<Item = F::Out>) -> Precover<F> {
        Precover::new(self.clone(), Origin::Target(target.into_iter().collect()), Goal::Prefix)
    }

    /// The decomposition of `target` in the form that [extends](Decomposition::extend) by a symbol.
    pub fn decompose(&self, target: impl IntoIterator<Item = F::Out>) -> Result<Decomposition<F>> {
        let (engine, target) = (self.engine()?, Vec::from_iter(target));
        let frontier = Frontier::new(&engine.target_symbols(&target), &mut engine.lock())?;
        Ok(Decomposition::new(self.clone(), frontier, &target))
    }

    /// The precover of `target`, with the states that have one position set merged wherever they
    /// are proven to accept the same strings. The rest stay apart, so the language never changes.
    ///
    /// The proof is a bisimulation, which has to build every state first. So the result is smaller,
    /// and no quicker to build.
    pub fn precover_by_positions(
        &self,
        target: impl IntoIterator<Item = F::Out>,
    ) -> Result<Precover<F>> {
        let (engine, target) = (self.engine()?, Vec::from_iter(target));
        let graph = positions::merge(&engine.target_symbols(&target), &mut engine.lock())?;
        Ok(Precover::with_graph(self.clone(), graph))
    }

    /// See [`PrecoverOps::position_conflict`](super::PrecoverOps::position_conflict).
    pub fn position_conflict(
        &self,
        target: impl IntoIterator<Item = F::Out>,
    ) -> Result<Option<PositionConflict<F::In>>> {
        let (engine, target) = (self.engine()?, Vec::from_iter(target));
        let mut plain = engine.lock().uncompressed();
        positions::conflict(&engine.target_symbols(&target), &mut plain, &engine.inputs)
    }

    /// How many subsets have been built so far, for all targets together.
    pub fn states_built(&self) -> usize {
        self.engine.get().and_then(|engine| engine.as_ref().ok()).map_or(0, |e| e.lock().len())
    }

    pub(super) fn engine(&self) -> Result<&EngineOf<F>> {
        let index = || Engine::new(&*self.fst, self.alphabet.as_deref(), self.compress);
        self.engine.get_or_init(index).as_ref().map_err(Clone::clone)
    }

    /// The graph of a precover that is built from scratch: nothing is settled.
    pub(super) fn start(&self, target: &[F::Out]) -> Result<Graph> {
        let engine = self.engine()?;
        let start = engine.lock().start(&engine.target_symbols(target), Pending::DONE)?;
        Ok(Graph::starting_at(start.map(Place::Live)))
    }
}

impl<F: Fst> Clone for Decomposer<F> {
    fn clone(&self) -> Self {
        let Self { fst, alphabet, compress, engine } = self;
        let (fst, alphabet, engine) = (fst.clone(), alphabet.clone(), engine.clone());
        Self { fst, alphabet, compress: *compress, engine }
    }
}

impl<F: Fst> fmt::Debug for Decomposer<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decomposer").field("compress", &self.compress).finish_non_exhaustive()
    }
}
