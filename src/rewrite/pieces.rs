//! The text that one step writes.

use super::edges::Link;
use super::grammar::{COPY, Grammar, NOTHING};
use super::memo::{Memo, Pair};
use super::tokens::{END, TokenType};
use crate::fst::table::SliceInterner;

/// Writes nothing.
pub(super) const EMPTY: u32 = 0;
/// Ends a line, and writes nothing else.
pub(super) const LINE_END: u32 = 1;

/// The most pieces that are joined two at a time.
const MOST_JOINS: usize = 8;

/// Bytes of a [`Compact`] piece. The last two hold its length and the place of its hole.
const WIDTH: usize = 32;
const HALF: usize = WIDTH / 2;
const LENGTH: usize = WIDTH - 2;
const HOLE: usize = WIDTH - 1;
/// The length of a piece that does not fit.
const TOO_LONG: u8 = u8::MAX;

/// A piece in a form that is written without a loop: copy its bytes, put the input byte in its
/// hole, and move on by its length. A piece that copies nothing has its hole past its end.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Compact([u8; WIDTH]);

/// Numbers the strings of output labels that steps write. [`COPY`] stands for the token that the
/// step reads, and [`END`] for the end of a line.
#[derive(Clone)]
pub(super) struct Pieces {
    tokens: TokenType,
    labels: SliceInterner<u32>,
    compact: Vec<Compact>,
    /// From the first state of a chain, and the output before it, to the piece that writes both.
    of_links: Memo,
    /// From two pieces to the one that writes both.
    joined: Memo,
    /// Whether each piece writes a newline or a generated label, which a batch of lines cannot hold.
    is_irregular: Vec<bool>,
    has_irregular: bool,
    pending: Vec<u32>,
}

impl Pieces {
    pub fn new(tokens: TokenType) -> Self {
        let (labels, compact, of_links, joined, is_irregular, has_irregular, pending) =
            Default::default();
        let mut pieces = Self {
            tokens,
            labels,
            compact,
            of_links,
            joined,
            is_irregular,
            has_irregular,
            pending,
        };
        pieces.number([]);
        pieces.number([END]);
        pieces
    }

    /// The piece that writes these outputs.
    pub fn number(&mut self, outputs: impl IntoIterator<Item = u32>) -> u32 {
        self.pending.extend(outputs.into_iter().filter(|&label| label != NOTHING));
        let piece = self.labels.intern(&self.pending);
        if piece as usize == self.compact.len() {
            self.compact.push(compact(&self.pending));
            let is_odd = |&label: &u32| label == u32::from(b'\n') || self.tokens.is_marker(label);
            let is_irregular = self.pending.iter().any(is_odd);
            self.is_irregular.push(is_irregular);
            self.has_irregular |= is_irregular;
        }
        self.pending.clear();
        piece
    }

    /// Adds the pieces that `original` has numbered since this had the same ones.
    pub fn catch_up(&mut self, original: &Self) {
        for piece in self.compact.len()..original.compact.len() {
            self.number(original.labels(piece as u32).iter().copied());
        }
    }

    /// The piece that a link writes.
    #[inline]
    pub fn of_link(&mut self, grammar: &Grammar, link: &Link) -> u32 {
        let key = (if link.via == link.target { grammar.accept } else { link.via }, link.output);
        self.of_links.peek(key).map_or_else(|| self.learn_link(grammar, key), |(piece, _)| piece)
    }

    #[inline(never)]
    fn learn_link(&mut self, grammar: &Grammar, (chain, output): Pair) -> u32 {
        let piece = self.number([output].into_iter().chain(grammar.chain_outputs(chain)));
        self.of_links.insert((chain, output), (piece, 0));
        piece
    }

    /// The piece that these links write, one after another.
    #[inline]
    pub fn of_route<'a>(
        &mut self,
        grammar: &Grammar,
        mut links: impl Iterator<Item = &'a Link>,
    ) -> u32 {
        let short = links.by_ref().take(MOST_JOINS).fold(EMPTY, |all, link| {
            let part = self.of_link(grammar, link);
            self.join(all, part)
        });
        // Every beginning of a row of parts is stored, so a long row is joined at once.
        let rest = Vec::from_iter(links.map(|link| self.of_link(grammar, link)));
        if rest.is_empty() { short } else { self.concatenate([short].into_iter().chain(rest)) }
    }

    #[inline]
    fn join(&mut self, first: u32, second: u32) -> u32 {
        if first == EMPTY || second == EMPTY {
            return first + second;
        }
        self.joined.peek((first, second)).map(|(piece, _)| piece).unwrap_or_else(|| {
            let piece = self.concatenate([first, second].into_iter());
            self.joined.insert((first, second), (piece, 0));
            piece
        })
    }

    #[inline(never)]
    fn concatenate(&mut self, parts: impl Iterator<Item = u32>) -> u32 {
        parts.for_each(|part| self.pending.extend_from_slice(self.labels.get(part)));
        self.number([])
    }

    #[inline]
    pub fn labels(&self, piece: u32) -> &[u32] {
        self.labels.get(piece)
    }

    /// Whether any piece so far writes a newline or a generated label.
    pub fn has_irregular(&self) -> bool {
        self.has_irregular
    }

    /// Whether one of these does.
    #[inline]
    pub fn any_irregular(&self, pieces: &[u32]) -> bool {
        self.has_irregular && pieces.iter().any(|&piece| self.is_irregular[piece as usize])
    }

    pub fn bytes(&self) -> usize {
        let memos = self.of_links.bytes() + self.joined.bytes();
        self.labels.bytes() + size_of_val(&self.compact[..]) + memos
    }

    /// Writes a piece for the step that read `token`.
    #[inline]
    pub fn write(&self, piece: u32, token: u32, text: &mut Vec<u8>) {
        self.labels(piece).iter().for_each(|&label| self.write_label(label, token, text));
    }

    #[inline]
    pub fn write_label(&self, label: u32, token: u32, text: &mut Vec<u8>) {
        match label {
            END => text.push(b'\n'),
            COPY => self.tokens.write(token, text),
            _ => self.tokens.write(label, text),
        }
    }

    /// [`write`](Self::write) for each piece and token.
    pub fn write_tokens(&self, pieces: &[u32], tokens: &[u32], text: &mut Vec<u8>) {
        pieces.iter().zip(tokens).for_each(|(&piece, &token)| self.write(piece, token, text));
    }

    /// [`write`](Self::write) for each piece and byte, where both tapes hold bytes.
    pub fn write_bytes(&self, pieces: &[u32], bytes: &[u8], text: &mut Vec<u8>) {
        let (mut buffer, mut done) = ([0; ROOM + MARGIN], 0);
        while done < bytes.len() {
            let (count, length) = fill(&mut buffer, &self.compact, &pieces[done..], &bytes[done..]);
            text.extend_from_slice(&buffer[..length]);
            done += count;
            if length < ROOM && done < bytes.len() {
                self.write(pieces[done], bytes[done].into(), text);
                done += 1;
            }
        }
    }
}

/// The bytes at which [`fill`] stops, and a margin that spares it all bounds checks.
const ROOM: usize = 4096;
const MARGIN: usize = 256;

/// Writes pieces until the room is used up or one is too long. Gives how many it wrote, and their
/// length.
#[inline(never)]
fn fill(
    buffer: &mut [u8; ROOM + MARGIN],
    table: &[Compact],
    pieces: &[u32],
    bytes: &[u8],
) -> (usize, usize) {
    let mut end = 0;
    for (count, (&piece, &byte)) in pieces.iter().zip(bytes).enumerate() {
        let Compact(compact) = &table[piece as usize];
        if end >= ROOM {
            return (count, end);
        }
        let window = &mut buffer[end..][..MARGIN];
        // The stores set the pace, and most pieces need only the first.
        window[..HALF].copy_from_slice(&compact[..HALF]);
        if usize::from(compact[LENGTH]) > HALF {
            if compact[LENGTH] == TOO_LONG {
                return (count, end);
            }
            window[HALF..WIDTH].copy_from_slice(&compact[HALF..]);
        }
        window[usize::from(compact[HOLE])] = byte;
        end += usize::from(compact[LENGTH]);
    }
    (bytes.len(), end)
}

fn compact(labels: &[u32]) -> Compact {
    let mut bytes = [0; WIDTH];
    bytes[LENGTH] = if labels.len() > LENGTH { TOO_LONG } else { labels.len() as u8 };
    bytes[HOLE] = HOLE as u8;
    for (place, &label) in labels.iter().take(LENGTH).enumerate() {
        match label {
            END => bytes[place] = b'\n',
            COPY => bytes[HOLE] = place as u8,
            _ => bytes[place] = label as u8,
        }
    }
    Compact(bytes)
}
