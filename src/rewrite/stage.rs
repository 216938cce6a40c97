//! One grammar of a cascade, at work on one thread.

use std::sync::Arc;

use super::account::Account;
use super::cache::Cache;
use super::grammar::{COPY, Grammar, WRONG_TOKEN_TYPE};
use super::line::{Failure, Line, Sink};
use super::pieces::Pieces;
use super::tokens::{END, TokenType};
use crate::{Error, ErrorKind, Rejection, Result};

/// An input offset and an output offset, between which a text and its rewriting may be cut.
pub(super) type Cut = (usize, usize);

pub(super) struct Stage {
    pub grammar: Arc<Grammar>,
    /// Which stage this is, and of how many.
    rank: (usize, usize),
    pub cache: Cache,
    pub account: Account,
    pub cells: Vec<u32>,
    pub labels: Vec<u32>,
    pub line_ends: Vec<usize>,
    /// A single text, with a newline after it.
    pub line: Vec<u8>,
}

impl Stage {
    pub fn new(grammar: Arc<Grammar>, rank: (usize, usize), capacity: usize) -> Self {
        let cache = Cache::new(&grammar, capacity);
        let (account, cells, labels, line_ends, line) = Default::default();
        Self { grammar, rank, cache, account, cells, labels, line_ends, line }
    }

    /// Appends the rewriting of `text` to `output`.
    pub fn rewrite(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if self.sweep_alone(text, output) {
            return Ok(());
        }
        let start = output.len();
        let solved = if self.is_bytewise() {
            self.solve(text, text, &mut |pieces, path, positions| {
                let bytes = &text[positions.start..positions.end.min(text.len())];
                pieces.write_bytes(path, bytes, output);
                path[bytes.len()..].iter().for_each(|&last| pieces.write(last, END, output));
            })
        } else {
            self.solve_tokens(text, |pieces, piece, token| pieces.write(piece, token, output))
        };
        solved.inspect_err(|_| output.truncate(start))?;
        self.drop_line_end(output, start);
        Ok(())
    }

    /// The rewriting of `text`, with a cut on each side of each token that is copied.
    pub fn align(&mut self, text: &[u8]) -> Result<(Vec<u8>, Vec<Cut>)> {
        let grammar = self.grammar.clone();
        let (mut output, mut cuts) = (Vec::new(), vec![(0, 0)]);
        let mut offsets = grammar.input.split(text).map(|(offset, _)| offset).peekable();
        self.solve_tokens(text, |pieces, piece, token| {
            let here = offsets.next().unwrap_or(text.len());
            for &label in pieces.labels(piece) {
                let before = (here, output.len());
                pieces.write_label(label, token, &mut output);
                if label == COPY {
                    cuts.extend([before, (*offsets.peek().unwrap_or(&text.len()), output.len())]);
                }
            }
        })?;
        self.drop_line_end(&mut output, 0);
        cuts.iter_mut().for_each(|(_, written)| *written = output.len().min(*written));
        cuts.push((text.len(), output.len()));
        cuts.dedup();
        Ok((output, cuts))
    }

    /// The error for a text whose token at the byte `offset` no path reads.
    pub fn rejection(&self, text: &[u8], offset: usize) -> Error {
        let (tokens, (stage, stages)) = (&self.grammar.input, self.rank);
        let shown = (offset < text.len()).then(|| tokens.show(text, offset));
        let (offset, found) = shown.map_or((offset, None), |(at, found)| (at, Some(found)));
        let error = Error::from(ErrorKind::Rejected(Rejection { stage, stages, offset, found }));
        let Some(label) = self.grammar.unreadable_label else { return error };
        let noun = tokens.noun();
        error
            .with_hint(format!("the grammar reads the label {label}, which is not {noun}"))
            .with_hint(WRONG_TOKEN_TYPE)
    }

    pub fn is_bytewise(&self) -> bool {
        matches!((&self.grammar.input, &self.grammar.output), (TokenType::Byte, TokenType::Byte))
    }

    fn drop_line_end(&self, output: &mut Vec<u8>, start: usize) {
        output.pop();
        self.grammar.output.finish(output, start);
    }

    /// Calls `write` with each piece of the cheapest path, and the label that it reads.
    fn solve_tokens(
        &mut self,
        text: &[u8],
        mut write: impl FnMut(&Pieces, u32, u32),
    ) -> Result<()> {
        let mut labels = std::mem::take(&mut self.labels);
        labels.clear();
        labels.extend(self.grammar.input.split(text).map(|(_, label)| label));
        let solved = self.solve(text, &labels, &mut |pieces, path, positions| {
            for (&piece, position) in path.iter().zip(positions) {
                write(pieces, piece, *labels.get(position).unwrap_or(&END));
            }
        });
        self.labels = labels;
        solved
    }

    fn solve<L: Copy + Into<u32>>(
        &mut self,
        text: &[u8],
        labels: &[L],
        sink: Sink<'_>,
    ) -> Result<()> {
        let Self { grammar, cache, cells, .. } = self;
        Line { grammar, cache, cells, labels }.solve(sink).map_err(|failure| match failure {
            Failure::Refused(position) => {
                self.rejection(text, self.grammar.input.offset(text, position))
            }
            Failure::Failed(error) => error,
        })
    }
}
