//! Takes many lines through the three passes, side by side.

use std::ops::Range;

use itertools::Itertools;

use super::backward::NO_COSTS;
use super::cache::Cache;
use super::edges::{Edges, REFUSED, START};
use super::forward::Forward;
use super::grammar::Grammar;
use super::interleave::interleave;
use super::learning::{Halt, Learner, Learning};
use super::line::label_at;
use super::paths::Paths;
use super::pieces::{EMPTY, LINE_END, Pieces};
use super::scan::Automaton;
use super::sweep::{OnSkip, Skip, line_end};
use super::ties::Detail;
use super::tokens::END;

/// How many runs of lines are worked on side by side.
const LANES: usize = 6;

/// About how many steps of one automaton stay in the processor's cache.
const CACHED_STEPS: usize = 10_000;

/// The bytes of a part, whose cells stay in the processor's cache from one pass to the next, unless
/// they make too few lines to keep the lanes busy.
const PART_BYTES: usize = 1 << 15;
const PART_LINES: usize = 128;

/// Whole lines, and where their results go.
pub(super) struct Batch<'a> {
    pub grammar: &'a Grammar,
    pub lines: &'a [u8],
    pub output: &'a mut Vec<u8>,
    pub on_skip: OnSkip<'a>,
}

impl Batch<'_> {
    pub fn solve(self, cache: &mut Cache, lanes: &mut Lanes) -> Result<(), Halt> {
        let Self { grammar, lines, output, on_skip } = self;
        for part in parts(lines) {
            let on_skip = &mut |skip, offset| on_skip(skip, part.start + offset);
            let lines = &lines[part.clone()];
            lanes.load(grammar, lines);
            lanes.find_edges(cache.edges(grammar))?;
            lanes.find_pieces(cache.moves(grammar), lines, on_skip)?;
            lanes.write(grammar, &cache.paths.pieces, lines, output);
        }
        Ok(())
    }
}

/// Cuts whole lines into the parts that go through the passes together.
pub(super) fn parts(lines: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &lines[start..];
        let enough = memchr::memchr_iter(b'\n', rest).take(PART_LINES).last()?;
        let length = line_end(rest, enough.max(PART_BYTES.min(rest.len() - 1))) + 1;
        start += length;
        Some(start - length..start)
    })
}

/// A part of a batch on its way through the passes.
#[derive(Default)]
pub(super) struct Lanes {
    cells: Vec<u32>,
    /// The tokens, unless they are the bytes.
    labels: Vec<u32>,
    /// The last cell of each line.
    line_ends: Vec<usize>,
}

impl Lanes {
    /// Fills the cells with the labels of a part.
    pub fn load(&mut self, grammar: &Grammar, lines: &[u8]) {
        let Self { cells, labels, line_ends } = self;
        cells.clear();
        line_ends.clear();
        if grammar.is_bytewise() {
            cells.extend(lines.iter().map(|&byte| u32::from(byte)));
            line_ends.extend(memchr::memchr_iter(b'\n', lines));
        } else {
            cells.extend(grammar.input.split(lines).map(|(_, token)| token));
            line_ends.extend(cells.iter().positions(|&token| token == u32::from(b'\n')));
            labels.clone_from(cells);
        }
        line_ends.iter().for_each(|&end| cells[end] = END);
    }

    pub fn find_edges(&mut self, mut forward: Learning<'_, &mut Forward>) -> Result<(), Halt> {
        self.run(&mut forward, START)
    }

    /// Turns each line's edges into the pieces of its cheapest path.
    pub fn find_pieces(
        &mut self,
        mut backward: Learning<'_, (&Edges, &mut Paths)>,
        lines: &[u8],
        on_skip: OnSkip<'_>,
    ) -> Result<(), Halt> {
        let refused = self.refusals(backward.tables.0);
        self.run(&mut backward, NO_COSTS)?;
        let Self { cells, labels, line_ends } = self;
        let Learning { grammar, tables: (edges, paths), .. } = backward;
        let lanes = share_out(line_ends);
        let (is_bytewise, has_ties) = (grammar.is_bytewise(), paths.has_openfst_ties());
        if has_ties {
            paths.path_moves().scan(cells, &lanes, 0)?;
        } else {
            paths.path().scan(cells, &lanes, 0)?;
        }
        if has_ties || !refused.is_empty() || paths.pieces.has_irregular() {
            let mut refused = refused.into_iter().peekable();
            for (number, (range, bytes)) in each_line(line_ends, lines, is_bytewise).enumerate() {
                let (line, start) = (&lines[bytes.clone()], bytes.start);
                let (tokens, cells) = (range.start..range.end - 1, &mut cells[range]);
                if let Some((_, position)) = refused.next_if(|&(refused, _)| refused == number) {
                    on_skip(Skip::Refused, start + grammar.input.offset(line, position));
                    blank(cells);
                    continue;
                }
                if has_ties {
                    let label_at = |position| match is_bytewise {
                        true => label_at(line, position),
                        false => label_at(&labels[tokens.clone()], position),
                    };
                    let (breaker, mut tables) = paths.tie_breaker(grammar, edges);
                    breaker.break_ties(&mut tables, cells, &label_at, Detail::Output)?;
                }
                if paths.pieces.any_irregular(cells) {
                    on_skip(Skip::Deferred, start);
                    blank(cells);
                }
            }
        }
        Ok(())
    }

    pub fn write(&self, grammar: &Grammar, pieces: &Pieces, lines: &[u8], output: &mut Vec<u8>) {
        if grammar.is_bytewise() {
            pieces.write_bytes(&self.cells, lines, output);
        } else {
            pieces.write_tokens(&self.cells, &self.labels, output);
        }
    }

    fn run(&mut self, automaton: &mut Learning<'_, impl Learner>, first: u32) -> Result<(), Halt> {
        if automaton.tables.memo().len() > CACHED_STEPS {
            interleave(automaton, &mut self.cells, &self.line_ends, first)
        } else {
            automaton.scan(&mut self.cells, &share_out(&self.line_ends), first).map(drop)
        }
    }

    /// The number of each line without a path, and how many of its labels some path reads.
    fn refusals(&self, edges: &Edges) -> Vec<(usize, usize)> {
        let Self { cells, line_ends, .. } = self;
        let start = |number: usize| number.checked_sub(1).map_or(0, |before| line_ends[before] + 1);
        let refused = line_ends.iter().positions(|&end| cells[end] == REFUSED);
        refused.map(|line| (line, edges.refusal(&cells[start(line)..line_ends[line]]))).collect()
    }
}

/// The cells of each line, with that of its end, and its bytes, without the newline.
fn each_line(
    line_ends: &[usize],
    lines: &[u8],
    is_bytewise: bool,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    line_ends.iter().scan((0, 0), move |starts, &last_cell| {
        let end = if is_bytewise { last_cell } else { line_end(lines, starts.1) };
        let (first_cell, start) = std::mem::replace(starts, (last_cell + 1, end + 1));
        Some((first_cell..last_cell + 1, start..end))
    })
}

/// Gives a line the pieces of an empty one.
fn blank(cells: &mut [u32]) {
    cells.fill(EMPTY);
    cells[cells.len() - 1] = LINE_END;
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
