//! Reads AT&T text.

use std::str::FromStr;

use hashbrown::HashMap;

use super::AttFormat;
use crate::fst::{Context, NO_STATE};
use crate::io::fields::{excerpt, parse_number};
use crate::io::labels::checked_label;
use crate::io::{TextReader, parse_cost};
use crate::semiring::Cost;
use crate::{Builder, Error, Label, Limit, Limits, Result, StateId, StoredFst, SymbolTable};

impl AttFormat {
    /// Reads a machine, which gets the text's limits. Of several final weights for a state, the
    /// last one holds.
    ///
    /// # Errors
    /// With the file and the line: when a line has the wrong number of fields, or a field is not
    /// a number or a symbol of its table, or the machine is past the limits.
    pub fn read<I: Label, O: Label, W: Cost>(
        &self,
        text: TextReader,
    ) -> Result<StoredFst<I, O, W>> {
        let limits = text.limits().clone();
        let mut states = States { format: self, limits: &limits, numbers: Renumbering::default() };
        let (mut builder, mut arcs) = (Builder::new(), 0);
        let label_fields = if self.acceptor { 1 } else { 2 };
        let input_symbols = self.input_symbols.clone();
        let output_symbols =
            if self.acceptor { &input_symbols } else { &self.output_symbols }.clone();
        text.for_each_line(|line| {
            let fields = self.separators.split(line);
            if fields.is_empty() || line.trim_ascii().is_empty() {
                return Ok(());
            }
            let is_arc = fields.len() > 2;
            if is_arc && !(2 + label_fields..=3 + label_fields).contains(&fields.len()) {
                return Err(self.wrong_count(fields.len()));
            }
            let weight = |at| {
                fields.get(at).map_or(Ok(W::one()), |cost: &&str| parse_cost(cost.trim_ascii()))
            };
            let source = states.number(fields[0])?;
            if builder.state_count() == 0 {
                builder.start(source);
            }
            if is_arc {
                let target = states.number(fields[1])?;
                let input = label::<I>(fields[2], &input_symbols)?;
                let output = label::<O>(fields[1 + label_fields], &output_symbols)?;
                builder.arc(source, input, output, weight(2 + label_fields)?, target);
                arcs += 1;
            } else {
                builder.final_weight(source, weight(1)?);
            }
            limits.check(Limit::Arcs, arcs)
        })?;
        *builder.context_mut() = Context { input_symbols, output_symbols, limits };
        Ok(builder.build())
    }

    #[cold]
    fn wrong_count(&self, count: usize) -> Error {
        let arc = if self.acceptor { "an acceptor's arc has 3 or 4" } else { "an arc has 4 or 5" };
        let error =
            Error::malformed(format!("{count} fields, where {arc} and a final state 1 or 2"));
        if count == 3 { error.with_hint("if this is an acceptor, read it as one") } else { error }
    }
}

/// Reads a transducer with numbers for labels, as [`AttFormat::new`] does.
///
/// ```
/// use lazyfst::prelude::*;
///
/// let fst: StoredFst<char, char, Tropical> = "0 1 97 97\n1".parse()?;
/// assert_eq!(fst, StoredFst::string(['a']));
/// # Ok::<(), lazyfst::Error>(())
/// ```
impl<I: Label, O: Label, W: Cost> FromStr for StoredFst<I, O, W> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        AttFormat::new().read(TextReader::new(text.as_bytes()))
    }
}

fn label<L: Label>(field: &str, table: &Option<SymbolTable>) -> Result<Option<L>> {
    checked_label(number(field, "label", table)?)
}

#[inline]
fn number(field: &str, what: &str, table: &Option<SymbolTable>) -> Result<u32> {
    let Some(table) = table else {
        let is_word = || !field.bytes().any(|byte| byte.is_ascii_digit());
        let hint = |error: Error| error.with_hint("symbols need a symbol table");
        return parse_number(field, what)
            .map_err(|error| if is_word() { hint(error) } else { error });
    };
    table.number(field).ok_or_else(|| {
        let name = table.name();
        Error::malformed(format!(
            "the {what} {} is not in the symbol table {name:?}",
            excerpt(field)
        ))
    })
}

struct States<'a> {
    format: &'a AttFormat,
    limits: &'a Limits,
    numbers: Renumbering,
}

impl States<'_> {
    fn number(&mut self, field: &str) -> Result<StateId> {
        let given = number(field, "state", &self.format.state_symbols)?;
        let state = if self.format.keep_state_numbering { given } else { self.numbers.get(given) };
        self.limits.check(Limit::States, state as usize + 1).map(|()| state)
    }
}

/// Numbers states as they first appear. Numbers far past the count so far go in a hash table, so
/// that one large number takes no memory.
#[derive(Default)]
struct Renumbering {
    near: Vec<StateId>,
    far: HashMap<u32, StateId>,
    count: StateId,
}

impl Renumbering {
    fn get(&mut self, given: u32) -> StateId {
        let at = given as usize;
        if at >= self.near.len() && at < 8 * self.count as usize + 1024 {
            self.near.resize(at + 1, NO_STATE);
        }
        let slot = match self.near.get_mut(at) {
            Some(slot) if *slot != NO_STATE || !self.far.contains_key(&given) => slot,
            _ => self.far.entry(given).or_insert(NO_STATE),
        };
        if *slot == NO_STATE {
            *slot = self.count;
            self.count += 1;
        }
        *slot
    }
}
