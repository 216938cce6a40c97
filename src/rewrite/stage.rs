//! One grammar of a cascade, at work on one thread.

use std::ops::Range;
use std::sync::Arc;

use super::align::Cut;
use super::cache::Cache;
use super::cost_model::CostModel;
use super::grammar::{COPY, Grammar, WRONG_TOKEN_TYPE};
use super::lanes::Lanes;
use super::line::{Failure, Line, Sink, label_at};
use super::sharing::{Offer, Sharing};
use super::ties::Detail;
use super::tokens::{END, Marker, UNREADABLE};
use crate::{Error, ErrorKind, Rejection, Result};

/// One label that a path writes.
pub(super) struct Written {
    /// The bytes of the token that is read next, or by this very arc.
    pub token: Range<usize>,
    pub output: Range<usize>,
    pub is_copy: bool,
}

pub(super) struct Stage {
    pub grammar: Arc<Grammar>,
    /// Which stage this is, and of how many.
    rank: (usize, usize),
    pub cache: Cache,
    pub sharing: Sharing,
    pub cost_model: CostModel,
    pub cells: Vec<u32>,
    pub labels: Vec<u32>,
    pub lanes: Lanes,
    /// A single text, with a newline after it.
    pub line: Vec<u8>,
}

impl Stage {
    pub fn new(grammar: Arc<Grammar>, rank: (usize, usize), cache: Cache, offer: Offer) -> Self {
        let sharing = Sharing::NotYet(offer);
        let (cost_model, cells, labels, lanes, line) = Default::default();
        Self { grammar, rank, cache, sharing, cost_model, cells, labels, lanes, line }
    }

    /// Appends the rewriting of `text` to `output`. `markers` are those of the text, and become those
    /// of its rewriting.
    pub fn rewrite(
        &mut self,
        text: &[u8],
        markers: &mut Vec<Marker>,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        if markers.is_empty() && self.sweep_alone(text, output) {
            return Ok(());
        }
        let start = output.len();
        if self.grammar.is_bytewise() && markers.is_empty() {
            let mut is_irregular = false;
            let solved = self.solve(text, Detail::Output, &mut |pieces, path, positions| {
                let bytes = &text[positions.start..positions.end.min(text.len())];
                is_irregular |= pieces.any_irregular(path);
                pieces.write_bytes(path, bytes, output);
                path[bytes.len()..].iter().for_each(|&last| pieces.write(last, END, output));
            });
            if solved.is_ok() && !is_irregular {
                self.drop_line_end(output, start);
                return Ok(());
            }
            output.truncate(start);
            solved.map_err(|failure| self.explain(failure, text, markers))?;
        }
        let written = self.write_path(text, markers, Detail::Output, output, |_| {});
        written.inspect_err(|_| output.truncate(start))
    }

    /// The rewriting of `text`, with a cut on each side of each token that is copied.
    pub fn align(&mut self, text: &[u8], markers: &mut Vec<Marker>) -> Result<(Vec<u8>, Vec<Cut>)> {
        let (mut output, mut cuts) = (Vec::new(), vec![(0, 0)]);
        self.write_path(text, markers, Detail::Alignment, &mut output, |arc| {
            if arc.is_copy {
                cuts.extend([(arc.token.start, arc.output.start), (arc.token.end, arc.output.end)]);
            }
        })?;
        cuts.iter_mut().for_each(|(_, written)| *written = output.len().min(*written));
        cuts.push((text.len(), output.len()));
        cuts.dedup();
        Ok((output, cuts))
    }

    /// The output labels of the cheapest path for `labels`, and its cost.
    pub fn shortest_path(&mut self, labels: &[u32]) -> Result<(Vec<u32>, f64)> {
        // The highest numbers have other meanings here, and no arc has them.
        let readable = |&label: &u32| if label < COPY { label } else { UNREADABLE };
        let (tokens, mut output) = (Vec::from_iter(labels.iter().map(readable)), Vec::new());
        let solved = self.solve(&tokens, Detail::Cost, &mut |pieces, path, positions| {
            for (&piece, position) in path.iter().zip(positions) {
                let written = pieces.labels(piece).iter().filter(|&&label| label != END);
                output.extend(written.map(|&l| if l == COPY { labels[position] } else { l }));
            }
        });
        match solved {
            Ok(cost) => Ok((output, cost)),
            Err(Failure::Failed(error)) => Err(error),
            Err(Failure::Refused(position)) => {
                Err(self.rejected(position, labels.get(position).map(u32::to_string)))
            }
        }
    }

    /// Writes the path label by label, and shows each to `watch`.
    pub fn write_path(
        &mut self,
        text: &[u8],
        markers: &mut Vec<Marker>,
        detail: Detail,
        output: &mut Vec<u8>,
        mut watch: impl FnMut(Written),
    ) -> Result<()> {
        let (grammar, start, read) = (self.grammar.clone(), output.len(), std::mem::take(markers));
        let mut labels = std::mem::take(&mut self.labels);
        let mut pending = read.iter().peekable();
        labels.clear();
        labels.extend(grammar.input.split(text).map(|(offset, label)| {
            pending.next_if(|marker| marker.offset <= offset).map_or(label, |marker| marker.label)
        }));
        let mut offsets = grammar.input.split(text).map(|(offset, _)| offset).peekable();
        let solved = self.solve(&labels, detail, &mut |pieces, path, positions| {
            for (&piece, position) in path.iter().zip(positions) {
                let here = offsets.next().unwrap_or(text.len());
                let next = *offsets.peek().unwrap_or(&text.len());
                for &label in pieces.labels(piece) {
                    let (offset, is_copy) = (output.len() - start, label == COPY);
                    let label = if is_copy { label_at(&labels, position) } else { label };
                    if grammar.output.is_marker(label) {
                        markers.push(Marker { offset, label });
                    }
                    pieces.write_label(label, label, output);
                    let output = offset..output.len() - start;
                    watch(Written { token: here..next, output, is_copy });
                }
            }
        });
        self.labels = labels;
        solved.map_err(|failure| self.explain(failure, text, &read))?;
        self.drop_line_end(output, start);
        Ok(())
    }

    /// The error for a text whose token at the byte `offset` no path reads.
    pub fn rejection(&self, text: &[u8], offset: usize) -> Error {
        let tokens = &self.grammar.input;
        let shown = (offset < text.len()).then(|| tokens.show(text, offset));
        let (offset, found) = shown.map_or((offset, None), |(at, found)| (at, Some(found)));
        let error = self.rejected(offset, found);
        let Some(label) = self.grammar.unreadable_label else { return error };
        let noun = tokens.noun();
        error
            .with_hint(format!("the grammar reads the label {label}, which is not {noun}"))
            .with_hint(WRONG_TOKEN_TYPE)
    }

    fn drop_line_end(&self, output: &mut Vec<u8>, start: usize) {
        output.pop();
        self.grammar.output.finish(output, start);
    }

    fn rejected(&self, offset: usize, found: Option<String>) -> Error {
        let (stage, stages) = self.rank;
        ErrorKind::Rejected(Rejection {
            stage,
            stages,
            role: None,
            offset,
            found,
            is_output: false,
        })
        .into()
    }

    fn explain(&self, failure: Failure, text: &[u8], markers: &[Marker]) -> Error {
        let offset = match failure {
            Failure::Refused(position) => self.grammar.input.offset(text, position),
            Failure::Failed(error) => return error,
        };
        match markers.iter().find(|marker| marker.offset == offset) {
            Some(marker) => self.rejected(offset, Some(marker.name())),
            None => self.rejection(text, offset),
        }
    }

    fn solve<L: Copy + Into<u32>>(
        &mut self,
        labels: &[L],
        detail: Detail,
        sink: Sink<'_>,
    ) -> Result<f64, Failure> {
        let Self { grammar, cache, cells, .. } = self;
        Line { grammar, cache, cells, labels, detail }.solve(sink)
    }
}
