//! The table that gives each kind of arc a label of its own.

use std::sync::{self, Mutex, MutexGuard};

use crate::fst::Context;
use crate::fst::table::Interner;
use crate::lock::lock;
use crate::{Error, Id, Label, Result, Semiring, SymbolTable};

/// The codes that [`encode`](super::MapOps::encode) hands out, and that
/// [`decode`](super::MapOps::decode) reads back. Clones share one table.
///
/// Codes count up from one, in the order in which arcs are first seen.
#[derive(Clone, Debug)]
pub struct Encoder<I, O, W> {
    pub(super) takes_weights: bool,
    table: sync::Arc<Mutex<CodeTable<I, O, W>>>,
}

/// What a code stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meaning<I, O, W> {
    pub input: Option<I>,
    pub output: Option<O>,
    pub weight: W,
    /// Whether this is a final weight, made into an arc.
    pub is_ending: bool,
}

#[derive(Debug)]
pub(crate) struct CodeTable<I, O, W> {
    pub meanings: Interner<Meaning<I, O, W>>,
    pub input_symbols: Option<SymbolTable>,
    pub output_symbols: Option<SymbolTable>,
}

impl<I: Label, O: Label, W: Semiring> Encoder<I, O, W> {
    /// An empty table for labels. Weights stay on the arcs.
    pub fn labels() -> Self {
        let (meanings, input_symbols, output_symbols) = Default::default();
        let table = Mutex::new(CodeTable { meanings, input_symbols, output_symbols });
        Self { takes_weights: false, table: table.into() }
    }

    /// An empty table for labels together with weights, so that encoded machines are unweighted.
    pub fn labels_and_weights() -> Self {
        Self { takes_weights: true, ..Self::labels() }
    }

    /// Whether its codes hold weights.
    pub fn encodes_weights(&self) -> bool {
        self.takes_weights
    }

    /// How many codes it has handed out.
    pub fn code_count(&self) -> usize {
        self.table().meanings.values().len()
    }

    pub(crate) fn table(&self) -> MutexGuard<'_, CodeTable<I, O, W>> {
        lock(&self.table)
    }
}

impl<I: Label, O: Label, W: Semiring> CodeTable<I, O, W> {
    #[inline]
    pub fn code(&mut self, meaning: Meaning<I, O, W>) -> Option<Id> {
        Id::new(self.meanings.intern(meaning) + 1)
    }

    #[inline]
    pub fn meaning(&self, code: Id) -> Result<&Meaning<I, O, W>> {
        let unknown = || Error::invalid(format!("the encoder has no code {code}"));
        self.meanings.values().get(code.get() as usize - 1).ok_or_else(unknown)
    }

    /// Keeps a machine's symbol tables, which its encoded form cannot carry.
    pub fn remember_symbols(&mut self, context: &Context) -> Result<()> {
        self.input_symbols = SymbolTable::merge(&self.input_symbols, &context.input_symbols)?;
        self.output_symbols = SymbolTable::merge(&self.output_symbols, &context.output_symbols)?;
        Ok(())
    }
}
