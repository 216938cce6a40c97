//! One grammar of a cascade, at work on one thread.

use std::ops::Range;

use itertools::Itertools;

use super::cache::{Cache, Halt};
use super::forward::{REFUSED, START};
use super::grammar::{COPY, Grammar, WRONG_TOKEN_TYPE};
use super::line::{Failure, Line, Sink};
use super::pieces::Pieces;
use super::scan::Automaton;
use super::tokens::{END, TokenType};
use crate::{Error, ErrorKind, Rejection, Result};

/// How many runs of lines are worked on side by side.
const LANES: usize = 4;

/// An input offset and an output offset, between which a text and its rewriting may be cut.
pub(super) type Cut = (usize, usize);

pub(super) struct Stage {
    grammar: std::sync::Arc<Grammar>,
    /// Which stage this is, and of how many.
    rank: (usize, usize),
    cache: Cache,
    cells: Vec<u32>,
    labels: Vec<u32>,
    line_ends: Vec<usize>,
}

impl Stage {
    pub fn new(grammar: std::sync::Arc<Grammar>, rank: (usize, usize), capacity: usize) -> Self {
        let cache = Cache::new(&grammar, capacity);
        Self { grammar, rank, cache, cells: Vec::new(), labels: Vec::new(), line_ends: Vec::new() }
    }

    /// Appends the rewriting of `text` to `output`.
    pub fn rewrite(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<()> {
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

    /// Whether [`rewrite_batch`](Self::rewrite_batch) can serve this grammar.
    pub fn takes_batches(&self) -> bool {
        self.is_bytewise() && !self.grammar.writes_newline
    }

    /// Appends a line to `output` for each line of `lines`, all of which end in a newline. A line that
    /// is refused comes out empty, and its number, counted from zero, goes to `refused` with its error.
    ///
    /// Gives `false`, and writes nothing, when the lines must be taken one by one.
    pub fn rewrite_batch(
        &mut self,
        lines: &[u8],
        output: &mut Vec<u8>,
        refused: &mut Vec<(usize, Error)>,
    ) -> bool {
        let Self { grammar, rank, cache, cells, line_ends, .. } = self;
        cells.clear();
        cells.extend(lines.iter().map(|&byte| u32::from(byte)));
        line_ends.clear();
        line_ends.extend(memchr::memchr_iter(b'\n', lines).inspect(|&end| cells[end] = END));
        let lanes = share_out(line_ends);
        let edges = cache.edges(grammar).scan(cells, &lanes, START);
        let solved = edges.and_then(|_| {
            for number in line_ends.iter().positions(|&end| cells[end] == REFUSED) {
                let line = number.checked_sub(1).map_or(0, |before| line_ends[before] + 1)
                    ..line_ends[number];
                let position = cache.forward.refusal(&cells[line.clone()]);
                refused.push((number, rejection(grammar, *rank, &lines[line], position)));
            }
            cache.choose_path(grammar, cells, &lanes)
        });
        match solved {
            Ok(()) => cache.pieces.write_bytes(cells, lines, output),
            Err(Halt::Full) => cache.clear(grammar),
            Err(Halt::Failed(_)) => {}
        }
        solved.is_ok()
    }

    /// How many lines the last batch had.
    pub fn line_count(&self) -> usize {
        self.line_ends.len()
    }

    fn is_bytewise(&self) -> bool {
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
        let Self { grammar, rank, cache, cells, .. } = self;
        Line { grammar, cache, cells, labels }.solve(sink).map_err(|failure| match failure {
            Failure::Refused(position) => rejection(grammar, *rank, text, position),
            Failure::Failed(error) => error,
        })
    }
}

/// The error for a text whose token at `position` no path reads.
fn rejection(
    grammar: &Grammar,
    (stage, stages): (usize, usize),
    text: &[u8],
    position: usize,
) -> Error {
    let tokens = &grammar.input;
    let shown = tokens.offset(text, position).map(|offset| tokens.show(text, offset));
    let (offset, found) = shown.map_or((text.len(), None), |(at, found)| (at, Some(found)));
    let error = Error::from(ErrorKind::Rejected(Rejection { stage, stages, offset, found }));
    match grammar.unreadable_label {
        Some(label) => error
            .with_hint(format!(
                "the grammar reads the label {label}, which is not {}",
                tokens.noun()
            ))
            .with_hint(WRONG_TOKEN_TYPE),
        None => error,
    }
}

/// Parts the lines into runs of about the same length.
fn share_out(line_ends: &[usize]) -> [Range<usize>; LANES] {
    let length = line_ends.last().map_or(0, |end| end + 1);
    let boundary = |lane: usize| {
        let before = line_ends.partition_point(|&end| end < length * lane / LANES);
        line_ends[..before].last().map_or(0, |end| end + 1)
    };
    std::array::from_fn(|lane| boundary(lane)..boundary(lane + 1))
}
