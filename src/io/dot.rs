//! Drawings in Graphviz's DOT language.

use std::fmt::{self, Display};
use std::io::{BufWriter, Write};

use super::Notation;
use crate::fst::stored;
use crate::semiring::rounding::cost_of;
use crate::{Fst, Label, Result, Semiring, SymbolTable};

/// How a machine is drawn. Labels and weights can be of any type.
///
/// ```
/// use lazyfst::io::DotFormat;
/// use lazyfst::prelude::*;
///
/// let mut dot = Vec::new();
/// DotFormat::new().acceptor(true).write(&StoredFst::<_, _, Tropical>::string(['"']), &mut dot)?;
/// assert!(String::from_utf8_lossy(&dot).contains(r#"0 -> 1 [label = "\"""#));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DotFormat {
    title: String,
    state_symbols: Option<SymbolTable>,
    notation: Notation,
    size: (f64, f64),
    spacing: (f64, f64),
    font_size: u32,
    acceptor: bool,
    show_weight_one: bool,
    landscape: bool,
    vertical: bool,
}

impl Default for DotFormat {
    fn default() -> Self {
        Self {
            title: String::new(),
            state_symbols: None,
            notation: Notation::General(5),
            size: (8.5, 11.0),
            spacing: (0.25, 0.4),
            font_size: 14,
            acceptor: false,
            show_weight_one: false,
            landscape: false,
            vertical: false,
        }
    }
}

impl DotFormat {
    /// A transducer, from left to right.
    pub fn new() -> Self {
        Self::default()
    }

    /// The drawing's caption.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The names of the states.
    pub fn state_symbols(self, state_symbols: Option<SymbolTable>) -> Self {
        Self { state_symbols, ..self }
    }

    /// How weights that are numbers are written. The default is five significant digits.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// The most that the drawing measures, in inches. The default is 8.5 by 11.
    pub fn size(self, width: f64, height: f64) -> Self {
        Self { size: (width, height), ..self }
    }

    /// The least inches between the states of a rank, and between ranks. The defaults are 0.25 and 0.4.
    pub fn spacing(self, states: f64, ranks: f64) -> Self {
        Self { spacing: (states, ranks), ..self }
    }

    /// In points. The default is 14.
    pub fn font_size(self, font_size: u32) -> Self {
        Self { font_size, ..self }
    }

    /// Whether arcs show one label. A machine that is no acceptor still shows two.
    pub fn acceptor(self, acceptor: bool) -> Self {
        Self { acceptor, ..self }
    }

    /// Whether to show weights that are one.
    pub fn show_weight_one(self, show_weight_one: bool) -> Self {
        Self { show_weight_one, ..self }
    }

    /// Whether to turn the drawing by a right angle, to print it.
    pub fn landscape(self, landscape: bool) -> Self {
        Self { landscape, ..self }
    }

    /// Whether to draw from the bottom up.
    pub fn vertical(self, vertical: bool) -> Self {
        Self { vertical, ..self }
    }

    /// Draws a machine. Labels go by its symbol tables, or else by [`Label::describe`], and stay
    /// text whatever they hold. The stream needs no buffer.
    ///
    /// # Errors
    /// When the stream fails, or as [`Fst::collect`] does.
    pub fn write<F: Fst>(&self, fst: &F, writer: impl Write) -> Result<()> {
        let (fst, mut out) = (stored(fst)?, BufWriter::with_capacity(1 << 16, writer));
        let (context, font) = (fst.context(), self.font_size);
        let has_one_label = self.acceptor && fst.is_acceptor();
        self.write_preamble(&mut out)?;
        let others = fst.states().filter(|&state| Some(state) != fst.start_state());
        for (step, state) in fst.start_state().into_iter().chain(others).enumerate() {
            context.limits.tick(step)?;
            let mut text = name(Some(state), &self.state_symbols);
            let is_final = !fst.final_of(state).is_zero();
            if is_final {
                self.add_weight(&mut text, fst.final_of(state));
            }
            let shape = if is_final { "doublecircle" } else { "circle" };
            let style = if Some(state) == fst.start_state() { "bold" } else { "solid" };
            let text = Quoted(&text);
            writeln!(
                out,
                "{state} [label = {text}, shape = {shape}, style = {style}, fontsize = {font}]"
            )?;
            for arc in fst.arcs_of(state) {
                let mut text = name(arc.input, &context.input_symbols);
                if !has_one_label {
                    text.extend([":", &name(arc.output, &context.output_symbols)]);
                }
                self.add_weight(&mut text, &arc.weight);
                let (text, target) = (Quoted(&text), arc.target);
                writeln!(out, "\t{state} -> {target} [label = {text}, fontsize = {font}];")?;
            }
        }
        writeln!(out, "}}")?;
        Ok(out.flush()?)
    }

    fn write_preamble(&self, out: &mut impl Write) -> Result<()> {
        let Self { size: (width, height), spacing: (states, ranks), .. } = self;
        writeln!(out, "digraph FST {{\nrankdir = {};", if self.vertical { "BT" } else { "LR" })?;
        writeln!(out, "size = \"{width},{height}\";")?;
        if !self.title.is_empty() {
            writeln!(out, "label = {};", Quoted(&self.title))?;
        }
        let orientation = if self.landscape { "Landscape" } else { "Portrait" };
        writeln!(out, "center = 1;\norientation = {orientation};")?;
        Ok(writeln!(out, "ranksep = \"{ranks}\";\nnodesep = \"{states}\";")?)
    }

    fn add_weight(&self, text: &mut String, weight: &impl Semiring) {
        if self.show_weight_one || !weight.is_one() {
            // The shortest digits of a 32-bit cost are rounded already, and must not be twice.
            let shown = format!("{weight:?}");
            let number = cost_of(weight).or(shown.parse().ok());
            text.extend(["/", &number.map_or(shown, |number| self.notation.format(number))]);
        }
    }
}

fn name<L: Label>(label: Option<L>, table: &Option<SymbolTable>) -> String {
    let symbol = || table.as_ref()?.symbol(label.map_or(Some(0), L::number)?);
    // The labels of OpenFst's files begin at one, and leave the number zero to ε.
    let epsilon =
        if L::from_number(0).is_none() && L::from_number(1).is_some() { "0" } else { "ε" };
    symbol().map_or_else(|| label.map_or(epsilon.into(), L::describe), Into::into)
}

/// A DOT string that shows the text as it is. Graphviz gives `\` and `&` meanings of their own.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}"),
                '&' => f.write_str("&amp;"),
                _ if character.is_control() => write!(f, "\\{}", character.escape_default()),
                _ => write!(f, "{character}"),
            }?;
        }
        f.write_str("\"")
    }
}
