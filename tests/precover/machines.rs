//! The transducers that the tests and the benchmarks of decomposition share.

// Each binary uses its own part of this module.
#![allow(dead_code)]

use lazyfst::grammar::{Expr, byte, cross, delete, end, insert, one_of, rule, start, text, union};
use lazyfst::prelude::*;

/// A Penn Treebank style tokenizer over all bytes but zero. It puts one space between tokens.
///
/// Whether a period is a token depends on all that follows it, so its look-ahead has no bound.
pub fn treebank() -> StoredFst<u8, u8, Tropical> {
    let bytes = byte(1..=u8::MAX);
    let token = |piece: Expr| insert(" ") + piece + insert(" ");
    let (gap_before, gap_after) = (start() | " ", end() | " ");
    let clitics = union(["n't", "'ll", "'re", "'ve", "'d", "'m", "'s"]);
    let fused = [("can", "not"), ("gon", "na"), ("wan", "na"), ("lem", "me")];
    let fused = union(fused.map(|(first, second)| text(first) + insert(" ") + second));
    let rules = [
        rule(token(cross("\"", "``"))).after(&gap_before | one_of("([")),
        rule(token(cross("\"", "''"))),
        rule(token(text("."))).before(one_of("') ").star() + end()),
        rule(token(one_of("?!;$%&()[]{}"))),
        rule(token(one_of(":,"))).before(end() | (&bytes - one_of("0123456789"))),
        rule(insert(" ") + clitics).before(&gap_after),
        rule(fused).after(&gap_before).before(&gap_after),
        rule(delete(" ")).before(&gap_after),
        rule(delete(" ")).after(start()),
    ];
    let rules = rules.map(|rule| rule.over(&bytes).build());
    let all = rules.into_iter().reduce(|so_far, next| (so_far >> next).optimize()).unwrap();
    all.compile().unwrap().convert_labels().collect().unwrap()
}

/// How a machine spells its tokens.
#[derive(Clone, Copy, Debug)]
pub enum Spelling {
    /// Bytes down a trie, and then the token.
    Trie,
    /// A chain for each token, which reads the token first.
    ReadFirst,
    /// A chain for each token, which reads the token last.
    ReadLast,
}

pub const SPELLINGS: [Spelling; 3] = [Spelling::Trie, Spelling::ReadFirst, Spelling::ReadLast];

/// The machine from the numbers of `tokens` to their bytes.
pub fn speller(tokens: &[impl AsRef<[u8]>], spelling: Spelling) -> StoredFst<u32, u8, Tropical> {
    let (mut builder, one) = (Builder::new(), Tropical::one());
    builder.start(0).final_weight(0, one);
    let mut children = std::collections::HashMap::new();
    for (token, bytes) in (0u32..).zip(tokens) {
        let (mut state, mut unread) = (0, Some(token));
        for &byte in bytes.as_ref() {
            let mut add = |input: Option<u32>| {
                let next = builder.add_state();
                builder.arc(state, input, byte, one, next);
                next
            };
            state = match spelling {
                Spelling::Trie => *children.entry((state, byte)).or_insert_with(|| add(None)),
                Spelling::ReadFirst => add(unread.take()),
                Spelling::ReadLast => add(None),
            };
        }
        builder.arc(state, unread, None, one, 0);
    }
    builder.build()
}

// The rest are rows for `common::machine`.

/// Changes `a` to `b`.
pub const REPLACE: &str = "0; 0 0 a b; 0 0 b b; 0 0 c c";
/// Deletes `b`, so its quotients are infinite.
pub const DELETE: &str = "0; 0 0 a a; 0 0 b _; 0 0 c c";
/// Writes a `b` for each `a` if their number is even, and otherwise a `c`.
pub const PARITY: &str = "0 1 _ _; 0 3 _ _; 1; 1 2 a b; 2 1 a b; 3 4 a c; 4 3 a c; 4";
/// Maps aⁿ to bⁿ, but for n = 2, which gives `c`. It has to guess until the third `a`.
pub const A_TO_B: &str =
    "0; 0 1 a b; 1; 0 2 a c; 2 3 a _; 3; 0 4 a b; 4 5 a b; 5 6 a b; 6 6 a b; 6";
/// Copies strings of the triplets `aaa` and `bbb`, and refuses all others.
pub const TRIPLETS: &str = "0; 0 1 a a; 1 2 a a; 2 0 a a; 0 3 b b; 3 4 b b; 4 0 b b";
/// Writes a `b` for each `a` before a `c`, and nothing for the `a`s at the end. Its output can lag
/// without bound.
pub const LAGGING: &str = "0; 0 0 c c; 0 1 a b; 1 1 a b; 1 0 c c; 0 2 a _; 2 2 a _; 2";

pub const FUNCTIONS: [&str; 6] = [REPLACE, DELETE, PARITY, A_TO_B, TRIPLETS, LAGGING];
