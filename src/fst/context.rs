//! What travels with a machine through every operation.

use super::{Arc, SymbolTable};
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
        witness(self.input_symbols.as_ref(), &mut labels.into_iter())
    }

    /// Output labels by their names, for a message.
    pub(crate) fn output_witness<L: Label>(&self, labels: impl IntoIterator<Item = L>) -> Witness {
        witness(self.output_symbols.as_ref(), &mut labels.into_iter())
    }
}

#[inline(never)]
fn witness<L: Label>(table: Option<&SymbolTable>, labels: &mut dyn Iterator<Item = L>) -> Witness {
    let named = |label: L| Some(table?.symbol(label.number()?)?.to_owned());
    labels.map(|label| named(label).unwrap_or_else(|| label.describe())).collect()
}
