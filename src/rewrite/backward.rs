//! The backward automaton: what it costs each grammar state to finish the line.
//!
//! Its states are lists of such costs, less the smallest, so they repeat. Each of its transitions
//! is one Viterbi step over an edge, and remembers every listed state's best *move*: the links that
//! it takes up to and over the label.

use super::edges::Edges;
use super::fixed_point::overflow;
use super::grammar::Grammar;
use super::memo::{Memo, Pair};
use super::pieces::{EMPTY, LINE_END, Pieces};
use super::viterbi::{Entry, Margin, Viterbi};
use crate::Result;
use crate::fst::table::SliceInterner;
use crate::prefetch::prefetch_all;

/// The list after the last line, and of a line without a path.
pub(super) const NO_COSTS: u32 = 0;
/// The list of the accepting state alone.
const FINISHED: u32 = 1;

/// Each bit of a word.
static BITS: [u32; 32] = {
    let (mut bits, mut place) = ([0; 32], 0);
    while place < 32 {
        bits[place] = 1 << place;
        place += 1;
    }
    bits
};

/// An entry's place in the list after the step, and the piece to write.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub place: u32,
    /// The piece, above two bits: whether the step is weighted, and whether the margin is notable.
    summary: u32,
}

impl Move {
    #[inline]
    fn new((place, piece): Pair) -> Self {
        Self { place, summary: piece << 2 }
    }

    #[inline(always)]
    pub fn piece(self) -> u32 {
        self.summary >> 2
    }
}

/// A transition of the backward automaton.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub first_move: u32,
    pub before: u32,
    pub edge: u32,
    pub after: u32,
    /// What was subtracted from the costs of the list before.
    pub least: i64,
}

#[derive(Clone)]
pub(super) struct Backward {
    /// From the list after an edge, and the edge, to the list before it and that list's first move.
    pub memo: Memo,
    /// One for each entry of a list before an edge.
    pub moves: Vec<Move>,
    /// The step that each move belongs to.
    step_numbers: Vec<u32>,
    /// Whether ties are to be found. If so, each move has a margin.
    pub has_margins: bool,
    pub margins: Vec<Margin>,
    steps: Vec<Step>,
    lists: SliceInterner<Entry>,
    viterbi: Viterbi,
    entries: Vec<Entry>,
}

impl Backward {
    pub fn new(grammar: &Grammar, has_margins: bool) -> Self {
        let mut this = Self {
            memo: Memo::default(),
            moves: Vec::new(),
            step_numbers: Vec::new(),
            has_margins,
            margins: Vec::new(),
            steps: Vec::new(),
            lists: SliceInterner::default(),
            viterbi: Viterbi::new(grammar),
            entries: Vec::new(),
        };
        this.number_list(&[]);
        this.number_list(&[(grammar.accept, 0)]);
        this
    }

    #[inline]
    pub fn list(&self, list: u32) -> &[Entry] {
        self.lists.get(list)
    }

    pub fn number_list(&mut self, entries: &[Entry]) -> u32 {
        self.lists.intern(entries)
    }

    /// The step that a move belongs to.
    #[inline]
    pub fn step_of(&self, number: u32) -> Step {
        self.steps[self.step_number(number)]
    }

    #[inline]
    pub fn step_number(&self, number: u32) -> usize {
        self.step_numbers[number as usize] as usize
    }

    /// Lists the piece of each move, and the positions of the notable ones. Gives the number of
    /// weighted steps.
    #[inline(never)]
    pub fn survey(&self, moves: &[u32], pieces: &mut Vec<u32>, notable: &mut Vec<u32>) -> usize {
        let (all, mut weighted_steps) = (&self.moves[..], 0);
        pieces.clear();
        pieces.extend(moves.iter().map(|&number| all[number as usize].summary));
        pieces.resize(moves.len().next_multiple_of(BITS.len()), 0);
        notable.clear();
        for (block, first) in pieces.as_chunks_mut::<32>().0.iter_mut().zip((0..).step_by(32)) {
            // This loop has no branch, and runs on vectors.
            let mut bits = 0;
            for (summary, bit) in block.iter_mut().zip(&BITS) {
                bits |= (*summary & 1).wrapping_neg() & bit;
                weighted_steps += *summary >> 1 & 1;
                *summary >>= 2;
            }
            notable.extend((0..bits.count_ones()).map(|_| {
                let position = first + bits.trailing_zeros();
                bits &= bits - 1;
                position
            }));
        }
        pieces.truncate(moves.len());
        weighted_steps as usize
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        let moves = 12 * self.moves.len() + size_of_val(&self.margins[..]);
        self.memo.bytes() + size_of_val(&self.steps[..]) + moves + self.lists.bytes()
    }

    /// Works a step out again, to see more of it than its moves.
    pub fn revisit<T>(
        &mut self,
        grammar: &Grammar,
        edges: &Edges,
        pieces: &mut Pieces,
        step: Step,
        look: impl FnOnce(&Viterbi, &mut Pieces) -> T,
    ) -> Result<T> {
        self.viterbi.step(grammar, edges, pieces, step.edge, self.lists.get(step.after), look)
    }

    /// As [`Edges::prefetch`].
    #[inline]
    pub fn prefetch(&self, edges: &Edges, (after, edge): Pair, depth: u32) {
        match depth {
            0 => self.lists.prefetch_bounds(after),
            1 => prefetch_all(self.list(after)),
            _ => {}
        }
        edges.prefetch(edge, depth);
    }

    /// Works out and remembers the step over `edge`, back from the list `after`.
    pub fn learn(
        &mut self,
        grammar: &Grammar,
        edges: &Edges,
        pieces: &mut Pieces,
        (after, edge): Pair,
    ) -> Result<Pair> {
        let Self { moves, has_margins, margins, lists, viterbi, entries, .. } = self;
        let (ends_line, first_move) = (edges.edge(edge).ends_line, moves.len() as u32);
        // At the end of a line, the list that was given is the next line's first.
        let (key, after) = ((after, edge), if ends_line { FINISHED } else { after });
        entries.clear();
        viterbi.step(grammar, edges, pieces, edge, lists.get(after), |viterbi, pieces| {
            for (state, cost) in viterbi.live_roots() {
                entries.push((state, cost));
                moves.push(Move::new(viterbi.best_move(grammar, edges, pieces, state)));
                if *has_margins {
                    margins.push(viterbi.margin(grammar, edges, state));
                }
            }
        })?;
        if entries.is_empty() {
            // A refused line still has a move for each step, so that it needs no branch.
            moves.push(Move::new((0, if ends_line { LINE_END } else { EMPTY })));
            margins.extend(has_margins.then_some(Margin::NO_CHOICE));
        }
        let least = entries.iter().map(|&(_, cost)| cost).min().unwrap_or(0);
        if entries.iter().any(|&(_, cost)| cost.saturating_sub(least) == i64::MAX) {
            moves.truncate(first_move as usize);
            margins.truncate(first_move as usize);
            return Err(overflow());
        }
        entries.iter_mut().for_each(|(_, cost)| *cost -= least);
        let before = lists.intern(entries);
        self.add_step(Step { first_move, before, edge, after, least });
        self.memo.insert(key, (before, first_move));
        Ok((before, first_move))
    }

    /// Adds the step whose moves and margins were added last.
    fn add_step(&mut self, step: Step) {
        self.step_numbers.resize(self.moves.len(), self.steps.len() as u32);
        let first = step.first_move as usize;
        let new = self.moves[first..].iter_mut().zip(self.margins.get(first..).unwrap_or_default());
        for (Move { summary, .. }, margin) in new {
            *summary |= u32::from(margin.is_step_weighted) << 1 | u32::from(margin.is_notable());
        }
        self.steps.push(step);
    }
}
