//! String maps from tab-separated files.

use std::borrow::Cow;
use std::path::Path;

use super::basic::without_nul;
use super::string_map::Pairs;
use super::{END_OF_STRING, Expr, Machine, START_OF_STRING, label};
use crate::fst::table::Interner;
use crate::io::{TextReader, parse_cost};
use crate::semiring::Tropical;
use crate::{Error, Id, Result, Semiring};

/// What the characters of a [string file](read_string_file) mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Text means itself. Only a column that is wholly in quotes, with any quotes inside doubled,
    /// is taken out of them, since spreadsheets save it so.
    #[default]
    Plain,
    /// As Pynini's `string_file` reads it. `#` begins a comment. `\#`, `\[`, `\]`, `\\`, `\n`, `\r`
    /// and `\t` are escapes. `[32]` is a label by its number, `[BOS]` and `[EOS]` are the string's
    /// edges, and any other `[name]` gets a label from 0xF0000 up, in the order of first use.
    Pynini,
}

/// The [`string_map`](super::string_map) in a file of [plain](Syntax::Plain) tab-separated text.
/// [`read_string_file`] has the details.
#[track_caller]
pub fn string_file(path: impl AsRef<Path>) -> Expr {
    Expr::attempt(|| read_string_file(TextReader::open(path)?, Syntax::Plain))
}

/// Reads a string map whose rows are `text`, `input⇥output` or `input⇥output⇥cost`.
///
/// The text may have any encoding and line ends that a [`TextReader`] takes. An empty column is the
/// empty string. Rows of only tabs or only spaces are skipped, and so are empty columns after the
/// second.
///
/// ```
/// use lazyfst::grammar::*;
/// use lazyfst::io::TextReader;
///
/// let table = TextReader::new("#\tnumber\r\n&\tand\t0.5\r\n".as_bytes());
/// Expr::from(read_string_file(table, Syntax::Plain)?).assert_rewrites("#", "number");
/// # Ok::<(), lazyfst::Error>(())
/// ```
///
/// # Errors
/// With the file and the line, for a fourth column, a cost that is no number or a stray bracket.
/// Also for a file of several rows that all have commas, or all semicolons, and no tab, and in
/// Pynini's syntax for one whose every input and output is in quotes.
pub fn read_string_file(mut text: TextReader<'_>, syntax: Syntax) -> Result<Machine> {
    let mut table = Table { syntax, ..Table::default() };
    while let Some(line) = text.next_line()? {
        table.add_row(line).map_err(|error| text.locate(error))?;
    }
    if table.rows > 1 && table.tabless_rows_with.contains(&table.rows) {
        let error = Error::malformed("no row has a tab, and each has a comma or a semicolon");
        let hint = "part the columns with tabs, or repeat a row after a tab to map it to itself";
        return Err(text.in_file(error.with_hint(hint)));
    }
    if syntax == Syntax::Pynini && table.rows > 1 && table.quoted_rows == table.rows {
        let error = Error::malformed("every input and output is in quotes, which would be data");
        return Err(text.in_file(error.with_hint("the plain syntax takes them off")));
    }
    table.pairs.into_machine(text.limits().clone())
}

const WRONG_SEPARATORS: [char; 2] = [',', ';'];
const FIRST_GENERATED_LABEL: u32 = 0xF_0000;

#[derive(Default)]
struct Table {
    syntax: Syntax,
    pairs: Pairs,
    generated: Interner<String>,
    rows: usize,
    quoted_rows: usize,
    /// How many rows of one column hold each of the [`WRONG_SEPARATORS`].
    tabless_rows_with: [usize; 2],
}

impl Table {
    fn add_row(&mut self, line: &str) -> Result<()> {
        let line = if self.syntax == Syntax::Pynini { without_comment(line) } else { line.into() };
        if ['\t', ' '].iter().any(|&blank| line.trim_start_matches(blank).is_empty()) {
            return Ok(());
        }
        let mut columns = without_nul(&line)?.split('\t');
        let (input, output) = (columns.next().unwrap_or_default(), columns.next());
        let cost = columns.next().map(|cost| unquoted(cost.trim())).filter(|cost| !cost.is_empty());
        if let Some(extra) = columns.find(|column| !column.trim().is_empty()) {
            return Err(Error::malformed(format!("{extra:?} comes after the third column"))
                .with_hint("a row is an input, an output and a cost"));
        }
        let cost = cost.map_or(Ok(Tropical::one()), |cost| parse_cost(&cost))?;
        self.rows += 1;
        let is_quoted = |column: &str| unquoted(column).len() < column.len();
        self.quoted_rows += usize::from(is_quoted(input) && output.is_some_and(is_quoted));
        for (count, separator) in self.tabless_rows_with.iter_mut().zip(WRONG_SEPARATORS) {
            *count += usize::from(output.is_none() && input.contains(separator));
        }
        let (input, output) = (self.labels(input)?, self.labels(output.unwrap_or(input))?);
        self.pairs.push(input, output, cost);
        Ok(())
    }

    fn labels(&mut self, column: &str) -> Result<Vec<Id>> {
        if self.syntax == Syntax::Plain {
            return Ok(unquoted(column).bytes().filter_map(label).collect());
        }
        let (mut labels, mut rest) = (Vec::with_capacity(column.len()), column.as_bytes());
        // Where in `labels` an open bracket stands.
        let mut open = None;
        let stray = |bracket| {
            Error::malformed(format!("{column:?} has a stray {bracket}"))
                .with_hint(format!("write \\{bracket} for the character"))
        };
        while let [first, after @ ..] = rest {
            rest = after;
            match (first, after.first().copied().and_then(escaped)) {
                (b'\\', Some(byte)) => {
                    labels.extend(label(byte));
                    rest = &after[1..];
                }
                (b'[', _) if open.is_some() => return Err(stray('[')),
                (b'[', _) => open = Some(labels.len()),
                (b']', _) => {
                    let inside =
                        super::shown(labels.drain(open.take().ok_or_else(|| stray(']'))?..));
                    self.push_bracketed(&inside, &mut labels)?;
                }
                _ => labels.extend(label(*first)),
            }
        }
        if open.is_some() { Err(stray('[')) } else { Ok(labels) }
    }

    fn push_bracketed(&mut self, inside: &str, labels: &mut Vec<Id>) -> Result<()> {
        if let Some(number) = number(inside) {
            let no_label = |_| Error::malformed(format!("no label has the number {inside}"));
            labels.extend(Id::new(u32::try_from(number).map_err(no_label)?));
            return Ok(());
        }
        labels.extend(inside.split(' ').filter_map(|name| match (name, name.as_bytes()) {
            (_, &[byte]) => label(byte),
            ("BOS", _) => Some(START_OF_STRING),
            ("EOS", _) => Some(END_OF_STRING),
            ("<epsilon>", _) => None,
            _ => Id::new(FIRST_GENERATED_LABEL + self.generated.intern(name.into())),
        }));
        Ok(())
    }
}

fn escaped(byte: u8) -> Option<u8> {
    match byte {
        b'[' | b']' | b'\\' => Some(byte),
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        _ => None,
    }
}

/// A decimal, hexadecimal or octal number, as C writes them.
fn number(text: &str) -> Option<i64> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => i64::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn without_comment(line: &str) -> Cow<'_, str> {
    if !line.contains('#') {
        return line.into();
    }
    let mut marks = line.match_indices('#').map(|(at, _)| &line[..at]);
    let kept = marks.find(|before| !before.ends_with('\\')).map_or(line, str::trim_ascii_end);
    kept.replace("\\#", "#").into()
}

fn unquoted(column: &str) -> Cow<'_, str> {
    match column.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if inside.split("\"\"").all(|piece| !piece.contains('"')) => {
            inside.replace("\"\"", "\"").into()
        }
        _ => column.into(),
    }
}
