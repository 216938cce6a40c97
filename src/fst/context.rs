//! What travels with a machine through every operation.

use super::{Arc, Fst, StoredOf, SymbolTable, explore, forward};
use crate::{ErrorKind, Label, Limits, Result, Witness};

/// A machine's symbol tables and limits. It is cheap to clone.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Context {
    /// The names of the labels that arcs read.
    pub input_symbols: Option<SymbolTable>,
    /// The names of the labels that arcs write.
    pub output_symbols: Option<SymbolTable>,
    /// The limits of operations on the machine.
    pub limits: Limits,
}

impl Context {
    /// The context of a machine that holds the arcs of both, as a union does.
    pub(crate) fn merge(&self, other: &Self) -> Result<Self> {
        Ok(Self {
            input_symbols: SymbolTable::merge(&self.input_symbols, &other.input_symbols)?,
            output_symbols: SymbolTable::merge(&self.output_symbols, &other.output_symbols)?,
            limits: self.limits.or(&other.limits),
        })
    }

    /// Fails if `arc` writes another label than it reads. The context is asked for only then.
    #[inline]
    pub(crate) fn require_acceptor<L: Label, W, S>(
        arc: &Arc<L, L, W, S>,
        context: impl FnOnce() -> Self,
    ) -> Result<()> {
        if arc.input == arc.output {
            return Ok(());
        }
        let context = context();
        let (input, output) =
            (context.input_witness(arc.input), context.output_witness(arc.output));
        Err(ErrorKind::NotAcceptor { input, output }.into())
    }

    /// Input labels by their names, for a message.
    pub(crate) fn input_witness<L: Label>(&self, labels: impl IntoIterator<Item = L>) -> Witness {
        witness(self.input_symbols.as_ref(), labels)
    }

    /// Output labels by their names, for a message.
    pub(crate) fn output_witness<L: Label>(&self, labels: impl IntoIterator<Item = L>) -> Witness {
        witness(self.output_symbols.as_ref(), labels)
    }
}

fn witness<L: Label>(table: Option<&SymbolTable>, labels: impl IntoIterator<Item = L>) -> Witness {
    let named = |label: L| Some(table?.symbol(label.number()?)?.to_owned());
    labels.into_iter().map(|label| named(label).unwrap_or_else(|| label.describe())).collect()
}

/// A machine with other limits or symbol tables. See [`Fst::with_limits`] and [`Fst::with_symbols`].
#[derive(Clone, Debug)]
#[must_use]
pub struct WithContext<F> {
    inner: F,
    context: Context,
}

impl<F> WithContext<F> {
    pub(crate) fn new(inner: F, context: Context) -> Self {
        Self { inner, context }
    }
}

impl<F: Fst> Fst for WithContext<F> {
    type In = F::In;
    type Out = F::Out;
    type Weight = F::Weight;
    type State = F::State;

    forward!(|this| this.inner => start, final_weight, arcs, arcs_reading, arcs_writing);
    forward!(|this| this.inner => fanout, state_index, proves);

    fn context(&self) -> Context {
        self.context.clone()
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        match self.inner.as_stored() {
            Some(stored) => Ok(stored.parts().clone().into_fst(self.context())),
            None => explore(self),
        }
    }

    fn collect(self) -> Result<StoredOf<Self>> {
        if self.inner.as_stored().is_none() {
            return explore(&self);
        }
        let mut stored = self.inner.collect()?;
        *stored.context_mut() = self.context;
        Ok(stored)
    }
}
