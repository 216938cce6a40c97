//! Symbol tables as text: a symbol and its number on each line.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::fields::{Separators, excerpt, parse_number};
use super::{TextReader, write_atomically};
use crate::{Error, ErrorKind, Result, SymbolTable};

impl SymbolTable {
    /// Reads a text file as [`read_text`](Self::read_text) does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_text(TextReader::open(path)?)
    }

    /// Reads lines of a symbol and its number, parted by tabs or spaces. The table takes the
    /// text's name. There are no comments and no quotes: `#` and `"` are symbols like any other.
    ///
    /// ```
    /// use lazyfst::SymbolTable;
    /// use lazyfst::io::TextReader;
    ///
    /// let table = SymbolTable::read_text(TextReader::new("<eps> 0\r\n#1\t40".as_bytes()))?;
    /// assert_eq!(table.number("#1"), Some(40));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    ///
    /// # Errors
    /// When a line has other fields, or a symbol has two numbers, or a number two symbols.
    pub fn read_text(text: TextReader) -> Result<Self> {
        Self::read_text_with(text, "\t ")
    }

    /// [`read_text`](Self::read_text), where fields are parted by any of `separators`. With a
    /// tab alone, symbols can hold spaces.
    pub fn read_text_with(text: TextReader, separators: &str) -> Result<Self> {
        let separators = Separators::new(separators);
        let mut table = Self::new(text.name().unwrap_or_default());
        text.for_each_line(|line| match separators.split(line)[..] {
            _ if line.trim_ascii().is_empty() => Ok(()),
            [] => Ok(()),
            [symbol, number] => {
                table.insert(symbol, parse_number(number, "number")?).map_err(ambiguous)
            }
            _ => Err(not_an_entry(line)),
        })?;
        Ok(table)
    }

    /// Writes a text file, whole or not at all. It fails as [`write_text`](Self::write_text) does.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path, |file| self.write_text(file))
    }

    /// Writes each symbol, a tab and its number. The stream needs no buffer.
    ///
    /// # Errors
    /// When a symbol is empty, or holds a tab or a line end.
    pub fn write_text(&self, writer: impl Write) -> Result<()> {
        let mut writer = BufWriter::new(writer);
        for (number, symbol) in self.iter() {
            if symbol.is_empty() || symbol.contains(['\t', '\n']) {
                let cause = format!("the symbol {} cannot be written as text", excerpt(symbol));
                return Err(Error::invalid(cause));
            }
            writeln!(writer, "{symbol}\t{number}")?;
        }
        Ok(writer.flush()?)
    }
}

/// The clash is within one table here, and not between two.
fn ambiguous(error: Error) -> Error {
    match error.kind() {
        ErrorKind::SymbolsDisagree(clash) => Error::malformed(clash),
        _ => error,
    }
}

fn not_an_entry(line: &str) -> Error {
    let error = Error::malformed(format!("{} is not a symbol and a number", excerpt(line)));
    match line.split_once('\t') {
        Some((symbol, _)) if symbol.contains(' ') => {
            error.with_hint("for symbols with spaces, make the tab the only field separator")
        }
        _ => error,
    }
}
