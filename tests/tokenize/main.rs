//! Tokenizers against naive ones.

#![cfg(feature = "tokenize")]

#[path = "../common/mod.rs"]
mod common;

mod bpe;
#[cfg(feature = "cli")]
mod command;
mod max_match;
mod wordpiece;

use fastrand::Rng;
use lazyfst::prelude::*;

fn random_string(rng: &mut Rng, lengths: std::ops::Range<usize>, letters: &str) -> String {
    let letters = Vec::from_iter(letters.chars());
    (0..rng.usize(lengths)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// Tries every length at every place. Tokens after the first are looked up with `prefix`.
fn naive_tokens(vocabulary: &[String], prefix: &str, text: &str) -> Option<Vec<u32>> {
    let (mut ids, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let (end, id) = (start + 1..=text.len()).rev().find_map(|end| {
            let piece = format!("{}{}", if start > 0 { prefix } else { "" }, text.get(start..end)?);
            Some((end, vocabulary.iter().rposition(|token| *token == piece)?))
        })?;
        ids.push(id as u32);
        start = end;
    }
    Some(ids)
}

/// The output of the one path that reads `text`, if there is a path.
fn transduce<F: Fst<Weight = Tropical>>(
    fst: F,
    text: impl IntoIterator<Item = F::In>,
) -> Option<Vec<F::Out>> {
    let path = StoredFst::string(text).compose(fst).connect().unwrap();
    path.start_state()?;
    assert_eq!(path.arc_count() + 1, path.state_count(), "there is more than one path");
    Some(path.all_arcs().iter().flat_map(|arc| arc.output).collect())
}
