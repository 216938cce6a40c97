//! WeText's tagged text, and the orders in which its verbalizers read the fields.
//!
//! A token is `name { key: "value" … }`. In a value a backslash protects the next character, and both
//! are passed on as they are.

use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use super::cursor::Cursor;
use super::strip::strip;
use crate::Result;
use crate::fst::sort_by_key;
use crate::rewrite::Texts;

/// For each name of a token, the fields that come first.
type Orders = &'static [(&'static str, &'static [&'static str])];

pub(super) const TN: Orders = &[
    ("date", &["year", "month", "day"]),
    ("fraction", &["denominator", "numerator"]),
    ("measure", &["denominator", "numerator", "value"]),
    ("money", &["value", "currency"]),
    ("time", &["noon", "hour", "minute", "second"]),
];

pub(super) const TN_EN: Orders = &[
    ("date", &["preserve_order", "text", "day", "month", "year"]),
    ("money", &["integer_part", "fractional_part", "quantity", "currency_maj"]),
];

pub(super) const ITN: Orders = &[
    ("date", &["year", "month", "day", "preserve_order"]),
    ("fraction", &["sign", "numerator", "denominator"]),
    ("measure", &["numerator", "denominator", "value", "units"]),
    ("money", &["currency", "value", "decimal", "quantity"]),
    ("time", &["hour", "minute", "second", "noon", "zone"]),
    ("telephone", &["country_code", "number_part"]),
    ("electronic", &["username", "domain", "protocol"]),
];

pub(super) struct Reorderer<'a> {
    orders: Orders,
    /// The keys and values of the token at hand.
    fields: Vec<(&'a [u8], &'a [u8])>,
    heads: [Head; 2],
}

impl<'a> Reorderer<'a> {
    pub fn new(orders: Orders) -> Self {
        Self { orders, fields: Vec::new(), heads: [Head::NONE; 2] }
    }

    /// Adds one text to `texts`: the tokens of `tagged`, with their fields in order.
    pub fn reorder(
        &mut self,
        tagged: &'a [u8],
        texts: &mut Texts,
        mut on_token: impl FnMut(Range<usize>, Range<usize>),
    ) -> Result<()> {
        let (kept, output) = (strip(tagged), &mut texts.bytes);
        let cursor = &mut Cursor { text: &tagged[..kept.end], offset: kept.start };
        while cursor.skip_spaces().is_some() {
            let start = cursor.offset;
            if start > kept.start {
                output.push(b' ');
            }
            // Nearly all tokens are plain, and runs of them are copied whole.
            let written = output.len();
            take_plain_tokens(cursor, &mut self.heads, |token| {
                let copy = written + (token.start - start)..written + (token.end - start);
                on_token(token, copy);
            });
            if cursor.offset > start {
                output.extend_from_slice(&tagged[start..cursor.offset]);
                continue;
            }
            let (name, written) = (self.parse_token(cursor)?, output.len());
            if self.fields.len() > 1 {
                self.order_fields(name);
            }
            output.extend_from_slice(name);
            output.extend_from_slice(b" {");
            for &(key, value) in &self.fields {
                output.push(b' ');
                output.extend_from_slice(key);
                output.extend_from_slice(b": \"");
                output.extend_from_slice(value);
                output.push(b'"');
            }
            output.extend_from_slice(b" }");
            on_token(start..cursor.offset, written..output.len());
        }
        texts.end_text();
        Ok(())
    }

    /// Reads a token's fields, and gives its name. The last token need not be closed.
    #[inline]
    fn parse_token(&mut self, cursor: &mut Cursor<'a>) -> Result<&'a [u8]> {
        let name = cursor.key();
        cursor.expect(b"{")?;
        self.fields.clear();
        while let Some(next) = cursor.skip_spaces() {
            if next == b'}' {
                cursor.take(1);
                break;
            }
            let key = cursor.key();
            cursor.expect(b":")?;
            cursor.expect(b"\"")?;
            let length = value_length(cursor.rest());
            let length = length.ok_or_else(|| cursor.lacks("the end of the value"))?;
            self.fields.push((key, &cursor.take(length + 1)[..length]));
        }
        Ok(name)
    }

    /// A repeated key has its last value in each place, but a listed key has one place only.
    fn order_fields(&mut self, name: &[u8]) {
        let values: HashMap<_, _> = self.fields.iter().copied().collect();
        self.fields.iter_mut().for_each(|(key, value)| *value = values[key]);
        let is_preserved = values.get(&b"preserve_order"[..]).is_some_and(|value| value == b"true");
        let listed = self.orders.iter().find(|(listed, _)| listed.as_bytes() == name);
        if let Some((_, order)) = listed.filter(|_| !is_preserved) {
            let rank = |key: &[u8]| order.iter().find_position(|listed| listed.as_bytes() == key);
            let place = |key| rank(key).map_or(order.len(), |(rank, _)| rank) as u32;
            sort_by_key(&mut self.fields, |(key, _)| place(key));
            self.fields.dedup_by(|a, b| a.0 == b.0 && rank(a.0).is_some());
        }
    }
}

/// Takes the plain tokens that follow each other after one space each.
#[inline(never)]
fn take_plain_tokens(
    cursor: &mut Cursor<'_>,
    heads: &mut [Head; 2],
    mut on_token: impl FnMut(Range<usize>),
) {
    let (text, mut start, mut end) = (cursor.text, cursor.offset, cursor.offset);
    loop {
        while let Some(length) = text[start..].first_chunk().and_then(|it| short_token(it, heads)) {
            on_token(start..start + length);
            (start, end) = (start + length + 1, start + length);
        }
        cursor.offset = start;
        if !take_plain_token(cursor, heads) {
            break;
        }
        end = cursor.offset;
        on_token(start..end);
        if !cursor.accept(b" ") {
            break;
        }
        start = end + 1;
    }
    cursor.offset = end;
}

/// The length of a plain token with one of the `heads` and a short value, if a space follows it.
#[inline(always)]
fn short_token(text: &[u8; 2 * WIDTH + 4], heads: &[Head; 2]) -> Option<usize> {
    // No head is longer, and saying so spares the bounds checks.
    let head = heads.iter().find(|head| head.begins(text))?.length.min(WIDTH);
    let end = head + bare_length(first_bytes(&text[head..])?);
    text[end..].starts_with(b"\" } ").then_some(end + 3)
}

/// Takes a token that has one field, and is spaced as we would write it. `heads` has the text up to the
/// value for two recent kinds of them, which most tokens repeat.
#[inline(always)]
fn take_plain_token(cursor: &mut Cursor<'_>, heads: &mut [Head; 2]) -> bool {
    let start = cursor.offset;
    if let Some(head) = heads.iter().find(|head| head.begins(cursor.rest())) {
        cursor.offset += head.length;
    } else if !cursor.key().is_empty()
        && cursor.accept(b" { ")
        && !cursor.key().is_empty()
        && cursor.accept(b": \"")
    {
        let new = Head::of(&cursor.text[start..], cursor.offset - start);
        new.into_iter().for_each(|new| *heads = [new, heads[0]]);
    } else {
        return false;
    }
    value_length(cursor.rest()).map(|length| cursor.offset += length).is_some()
        && cursor.accept(b"\" }")
}

/// How many bytes are looked at together.
const WIDTH: usize = size_of::<u128>();

/// A few bytes, in a form that is compared at once.
#[derive(Clone, Copy)]
struct Head {
    bytes: u128,
    mask: u128,
    length: usize,
}

impl Head {
    /// No text begins with this.
    const NONE: Self = Self { bytes: 1, mask: 0, length: 0 };

    #[inline]
    fn begins(&self, text: &[u8]) -> bool {
        first_bytes(text).is_some_and(|bytes| bytes & self.mask == self.bytes)
    }

    /// The first `length` bytes of `text`, if they are few enough.
    fn of(text: &[u8], length: usize) -> Option<Self> {
        let mask = u128::MAX >> (8 * WIDTH.checked_sub(length)?);
        Some(Self { bytes: first_bytes(text)? & mask, mask, length })
    }
}

#[inline]
fn first_bytes(text: &[u8]) -> Option<u128> {
    text.first_chunk().copied().map(u128::from_le_bytes)
}

/// The length of a text up to its first quote that no backslash protects.
#[inline]
fn value_length(text: &[u8]) -> Option<usize> {
    let mut length = 0;
    loop {
        length += memchr::memchr2(b'"', b'\\', text.get(length..)?)?;
        if text[length] == b'"' {
            return Some(length);
        }
        length += 2;
    }
}

/// How many of sixteen bytes come before a quote or a backslash. Most values are so short that
/// calling `memchr` takes longer than this.
#[inline]
fn bare_length(bytes: u128) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    // The lowest bit that this sets is in the first byte that is zero.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word & ONES << 7;
    let marks = |word| zeros(word ^ (ONES * b'"' as u64)) | zeros(word ^ (ONES * b'\\' as u64));
    let (low, high) = (marks(bytes as u64), marks((bytes >> 64) as u64));
    (u128::from(high) << 64 | u128::from(low)).trailing_zeros() as usize / 8
}
