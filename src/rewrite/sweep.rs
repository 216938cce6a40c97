//! Rewrites lines in one pass, by [`Shortcuts`], for as long as that pays.

use super::batch::Refuse;
use super::cache::{Cache, Halt};
use super::forward::{DEAD, REFUSED, START};
use super::grammar::Grammar;
use super::scan::{Automaton, whole};
use super::shortcuts::{Node, Row, Shortcuts};
use super::tokens::in_lines;

// Time is counted in what a known step saves over the three passes.

/// What a step costs that is known, but not in its slot.
const RECALL: isize = 8;
/// What it costs to give the three passes one stretch, and more for each of its bytes.
const STRETCH: isize = 24;
const STRETCH_BYTE: isize = 6;
/// What it costs to learn the shortcuts anew, when they are full.
const RENEWAL: isize = 1 << 21;
/// The time that a trial may lose while it learns the common steps.
const TRIAL: isize = 1 << 15;
/// The most saved time that counts against later losses.
const MOST_CREDIT: isize = 1 << 22;
/// When a sweep has not paid, each so many bytes of text earn one unit toward a new trial.
const BYTES_PER_CREDIT: usize = 64;

/// Whether sweeps have saved time or lost it.
pub(super) struct Account {
    credit: isize,
    is_sweeping: bool,
}

impl Default for Account {
    /// The first trial waits for a little text, so that a single short one sets up no table.
    fn default() -> Self {
        Self { credit: TRIAL - 16, is_sweeping: false }
    }
}

impl Account {
    /// Whether to sweep over the next `length` bytes.
    pub fn allows(&mut self, length: usize) -> bool {
        self.earn(length.div_ceil(BYTES_PER_CREDIT));
        self.is_sweeping = self.credit >= if self.is_sweeping { 0 } else { TRIAL };
        self.is_sweeping
    }

    pub fn pay_for_renewal(&mut self) {
        self.credit -= RENEWAL;
    }

    fn pay_for_stretch(&mut self, length: usize) {
        self.credit -= STRETCH + STRETCH_BYTE * length as isize;
    }

    fn earn(&mut self, units: usize) {
        self.credit = MOST_CREDIT.min(self.credit + units as isize);
    }
}

/// One sweep over whole lines.
pub(super) struct Sweep<'a> {
    pub grammar: &'a Grammar,
    pub cache: &'a mut Cache,
    pub shortcuts: &'a mut Shortcuts,
    pub account: &'a mut Account,
    pub cells: &'a mut Vec<u32>,
    pub labels: &'a mut Vec<u32>,
    pub lines: &'a [u8],
    pub output: &'a mut Vec<u8>,
}

/// How a stretch ends, and at which offset.
enum Reached {
    Anchor(Row, usize),
    Fault(usize),
}

impl Sweep<'_> {
    /// Rewrites the first lines, or all, and gives their length. A line that is refused comes out
    /// empty.
    pub fn run(mut self, refuse: Refuse<'_>) -> Result<usize, Halt> {
        let (lines, first_output) = (self.lines, self.output.len());
        let (mut row, mut offset) = (self.shortcuts.anchor(START), 0);
        loop {
            let rest = self.shortcuts.follow(&mut row, &lines[offset..], self.output);
            self.account.earn(lines.len() - rest.len() - offset);
            offset = lines.len() - rest.len();
            let Some(&byte) = rest.first() else { return Ok(offset) };
            if self.account.credit < 0 || self.shortcuts.is_full() {
                self.account.is_sweeping = self.account.credit >= 0;
                self.take_back_line(first_output);
                return Ok(line_start(lines, offset));
            }
            if let Some(next) = self.shortcuts.recall(row, byte, self.output) {
                self.account.credit -= RECALL;
                (row, offset) = (next, offset + 1);
                continue;
            }
            (row, offset) = match self.learn(row, offset)? {
                Reached::Anchor(next, end) => (next, end),
                Reached::Fault(fault) => {
                    refuse(fault);
                    self.take_back_line(first_output);
                    self.output.push(b'\n');
                    let end = line_end(lines, fault);
                    self.account.earn(end - fault);
                    (self.shortcuts.anchor(START), end + 1)
                }
            };
        }
    }

    /// Has the three passes rewrite the stretch between the anchors on each side of `offset`.
    ///
    /// It adds one step, so the stretches that come often are soon known, and rare ones take little room.
    fn learn(&mut self, row: Row, offset: usize) -> Result<Reached, Halt> {
        let Self { grammar, cache, shortcuts, account, cells, labels, lines, output } = self;
        let Node { anchor: mut set, pending } = shortcuts.node(row);
        let start = offset - pending;
        let mut end = lines.len();
        cells.clear();
        labels.clear();
        for (length, token) in grammar.input.split(&lines[start..]) {
            if length > 0 && cache.forward.set(set).len() == 1 {
                end = start + length;
                break;
            }
            let edge;
            (set, edge) = cache.edges(grammar).step((set, in_lines(token)))?;
            if set == DEAD || edge == REFUSED {
                account.pay_for_stretch(length);
                return Ok(Reached::Fault(start + length));
            }
            cells.push(edge);
            labels.push(token);
        }
        let list = cache.backward.number_list(&[(cache.forward.set(set)[0], 0)]);
        cache.choose_path(grammar, cells, &whole(labels.len()), list)?;
        let (next, written) = (shortcuts.anchor(set), output.len());
        cache.pieces.write_tokens(cells, labels, output);
        if end == offset + 1 {
            // This stretch is never learned again, so it is not held against the sweeps.
            shortcuts.add_step(row, lines[offset], next, &output[written..]);
        } else {
            shortcuts.add_pending_step(row, lines[offset]);
            account.pay_for_stretch(end - start);
        }
        Ok(Reached::Anchor(next, end))
    }

    /// Drops what was written of a line that is not finished.
    fn take_back_line(&mut self, first_output: usize) {
        let written = &self.output[first_output..];
        self.output.truncate(first_output + line_start(written, written.len()));
    }
}

/// Where the line begins that holds `offset`.
pub(super) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr(b'\n', &text[..offset]).map_or(0, |newline| newline + 1)
}

/// Where that line's newline is.
pub(super) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |length| offset + length)
}
