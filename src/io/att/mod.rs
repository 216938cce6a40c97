//! AT&T's text format, as `fstcompile` reads it and `fstprint` writes it.

mod parse;
mod print;

use super::fields::Separators;
use crate::SymbolTable;

/// How a machine is written as AT&T text.
///
/// A line is an arc, `source target input output [weight]`, or a final state, `state [weight]`.
/// The first line's state is the start, the label 0 is ε, and a missing weight is one.
///
/// ```
/// use lazyfst::io::{AttFormat, TextReader};
/// use lazyfst::prelude::*;
///
/// let format = AttFormat::new().acceptor(true);
/// let fst: StoredFst<u8, u8, Tropical> = format.read(TextReader::new(&b"5 7 97 0.5\n7"[..]))?;
/// let mut text = Vec::new();
/// format.write(&fst, &mut text)?;
/// assert_eq!(text, b"0\t1\t97\t0.5\n1\n");
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct AttFormat {
    input_symbols: Option<SymbolTable>,
    output_symbols: Option<SymbolTable>,
    state_symbols: Option<SymbolTable>,
    separators: Separators,
    missing_symbol: Option<String>,
    acceptor: bool,
    numeric: bool,
    keep_state_numbering: bool,
    show_weight_one: bool,
}

impl AttFormat {
    /// A transducer, with tabs or spaces between the fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// The names of the labels. A machine that is read keeps them; in writing, they take the place
    /// of the machine's own.
    pub fn symbols(self, input: Option<SymbolTable>, output: Option<SymbolTable>) -> Self {
        Self { input_symbols: input, output_symbols: output, ..self }
    }

    /// The names of the states.
    pub fn state_symbols(self, state_symbols: Option<SymbolTable>) -> Self {
        Self { state_symbols, ..self }
    }

    /// The characters that part fields. The first is the one written.
    pub fn separators(self, characters: &str) -> Self {
        Self { separators: Separators::new(characters), ..self }
    }

    /// Whether arcs have one label. A machine that is no acceptor is still written with two.
    pub fn acceptor(self, acceptor: bool) -> Self {
        Self { acceptor, ..self }
    }

    /// Whether reading keeps the text's state numbers, and fills the gaps with empty states.
    /// Otherwise states are numbered as they first appear.
    pub fn keep_state_numbering(self, keep_state_numbering: bool) -> Self {
        Self { keep_state_numbering, ..self }
    }

    /// Whether to write numbers, even where there are symbol tables.
    pub fn numeric(self, numeric: bool) -> Self {
        Self { numeric, ..self }
    }

    /// Whether to write weights that are one.
    pub fn show_weight_one(self, show_weight_one: bool) -> Self {
        Self { show_weight_one, ..self }
    }

    /// What to write for a number that its table lacks, which is otherwise an error.
    pub fn missing_symbol(self, symbol: Option<&str>) -> Self {
        Self { missing_symbol: symbol.map(Into::into), ..self }
    }
}
