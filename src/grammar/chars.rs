//! Classes of characters, each of which reads whole UTF-8 sequences.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use itertools::Itertools;

use super::acyclic::Acyclic;
use super::{Expr, Transition, concat, label, union};
use crate::fst::Context;
use crate::semiring::Tropical;
use crate::{Semiring, StateId};

/// The stretches of UTF-8: the first code point and the last, how many bytes follow the lead byte,
/// and the bits that mark it. NUL and the surrogates are in none.
const ENCODINGS: [(u32, u32, u32, u8); 5] = [
    (0x1, 0x7F, 0, 0x00),
    (0x80, 0x7FF, 1, 0xC0),
    (0x800, 0xD7FF, 2, 0xE0),
    (0xE000, 0xFFFF, 2, 0xE0),
    (0x1_0000, 0x10_FFFF, 3, 0xF0),
];

/// Any one character but NUL, however many bytes it has.
///
/// ```
/// use lazyfst::grammar::*;
///
/// any().join(insert(".")).assert_rewrites("aé中🙂", "a.é.中.🙂");
/// ```
pub fn any() -> Expr {
    static ANY: LazyLock<Expr> = LazyLock::new(|| range('\0'..=char::MAX));
    ANY.clone()
}

/// Any one character of `characters`.
pub fn one_of(characters: &str) -> Expr {
    class(characters.chars().map(u32::from).sorted_unstable().dedup().map(|point| (point, point)))
}

/// Any one character that `characters` does not hold.
pub fn none_of(characters: &str) -> Expr {
    let gaps =
        characters.chars().map(u32::from).chain([0, 0x11_0000]).sorted_unstable().tuple_windows();
    class(
        gaps.filter(|(below, above)| below + 1 < *above)
            .map(|(below, above)| (below + 1, above - 1)),
    )
}

/// Any one character in a range, such as `'a'..='z'`.
pub fn range(characters: RangeInclusive<char>) -> Expr {
    class([(u32::from(*characters.start()), u32::from(*characters.end()))].into_iter())
}

/// Any one character that passes a test, such as `char::is_alphanumeric`.
///
/// It tries every character, which takes some milliseconds, so keep the result.
pub fn char_where(test: impl Fn(char) -> bool) -> Expr {
    class(('\0'..=char::MAX).filter(|&c| test(c)).map(|c| (u32::from(c), u32::from(c))))
}

/// Any one byte in a range, for text that may not be UTF-8. Byte 0 has no label and is left out.
pub fn byte(bytes: RangeInclusive<u8>) -> Expr {
    let mut class = ClassBuilder::new();
    bytes.filter(|&byte| byte != 0).for_each(|byte| class.push(byte, class.whole[0]));
    class.finish()
}

/// One of `0` to `9`.
pub fn digit() -> Expr {
    range('0'..='9')
}

macro_rules! unicode_classes {
    ($($(#[$doc:meta])* $name:ident = $test:path;)*) => {$(
        $(#[$doc])*
        pub fn $name() -> Expr {
            static CLASS: LazyLock<Expr> = LazyLock::new(|| char_where($test));
            CLASS.clone()
        }
    )*};
}

unicode_classes! {
    /// One letter of any script.
    letter = char::is_alphabetic;
    /// One lower-case letter of any script.
    lower = char::is_lowercase;
    /// One upper-case letter of any script.
    upper = char::is_uppercase;
    /// One character of white space.
    whitespace = char::is_whitespace;
}

/// Copies `text` in any mixture of upper and lower case.
///
/// ```
/// use lazyfst::grammar::*;
///
/// cross(caseless("été"), "summer").assert_rewrites("ÉTé", "summer");
/// ```
pub fn caseless(text: &str) -> Expr {
    concat(text.chars().map(|c| {
        let forms = [c.to_string(), c.to_lowercase().collect(), c.to_uppercase().collect()];
        union(forms.into_iter().sorted_unstable().dedup())
    }))
}

/// The class of rising ranges of code points, each given by its first and its last.
fn class(ranges: impl Iterator<Item = (u32, u32)>) -> Expr {
    let merge =
        |a: (u32, u32), b: (u32, u32)| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) };
    let ranges: Vec<_> = ranges.coalesce(merge).collect();
    let mut class = ClassBuilder::new();
    for (first, last, trailing, mark) in ENCODINGS {
        let clipped = ranges.iter().map(|&(low, high)| (low.max(first), high.min(last)));
        let clipped: Vec<_> = clipped.filter(|(low, high)| low <= high).collect();
        class.branch(&clipped, trailing, mark);
    }
    class.finish()
}

struct ClassBuilder {
    machine: Acyclic,
    arcs: Vec<Transition>,
    /// The state that reads any `n` continuation bytes, at `n`, as far as it has been needed.
    whole: Vec<StateId>,
}

impl ClassBuilder {
    fn new() -> Self {
        let (mut machine, mut arcs) = (Acyclic::default(), Vec::new());
        let whole = vec![machine.state(&mut arcs, 0, Tropical::one())];
        Self { machine, arcs, whole }
    }

    fn push(&mut self, byte: u8, target: StateId) {
        self.arcs.push(Transition::new(label(byte), label(byte), Tropical::one(), target));
    }

    /// Adds an arc for each block of `ranges` that is told apart before the last `trailing` bytes.
    fn branch(&mut self, ranges: &[(u32, u32)], trailing: u32, mark: u8) {
        let shift = 6 * trailing;
        for block in ranges.iter().flat_map(|(low, high)| low >> shift..=high >> shift).dedup() {
            let (first, last) = (block << shift, ((block + 1) << shift) - 1);
            let inside = ranges.iter().filter(|(low, high)| *low <= last && first <= *high);
            let inside =
                inside.map(|&(low, high)| (low.max(first) - first, high.min(last) - first));
            let target = self.continuation(&inside.collect_vec(), trailing);
            self.push(mark | block as u8, target);
        }
    }

    /// The state that reads `trailing` continuation bytes whose bits lie in `ranges`.
    fn continuation(&mut self, ranges: &[(u32, u32)], trailing: u32) -> StateId {
        let is_whole = ranges == [(0, (1 << (6 * trailing)) - 1)];
        if let (true, Some(&known)) = (is_whole, self.whole.get(trailing as usize)) {
            return known;
        }
        let first = self.arcs.len();
        self.branch(ranges, trailing - 1, 0x80);
        let state = self.machine.state(&mut self.arcs, first, Tropical::zero());
        if is_whole {
            self.whole.push(state);
        }
        state
    }

    fn finish(mut self) -> Expr {
        self.machine.state(&mut self.arcs, 0, Tropical::zero());
        self.machine.finish(Context::default()).into()
    }
}
