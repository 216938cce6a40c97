//! N-gram models against direct calculations from their definitions.

#[path = "../common/mod.rs"]
mod common;

mod arpa;
mod counted;

use itertools::Itertools;
use lazyfst::lm::{LanguageModel, NGram};
use lazyfst::prelude::*;
use lazyfst::semiring::{Cost, Log64};

/// In these tests `^` is the start of a string, and `$` its end.
const CHOICES: [char; 4] = ['a', 'b', 'c', '$'];

fn strings(longest: usize) -> impl Iterator<Item = String> {
    let of_length = |length| vec!['a'..='c'; length].into_iter().multi_cartesian_product();
    (0..=longest).flat_map(of_length).map(String::from_iter)
}

/// Checks every way of asking the model against `probability(history, next)`.
fn assert_model(model: &NGram<char>, probability: impl Fn(&str, char) -> f64) {
    let acceptor = model.acceptor::<Log64>('φ').unwrap().phi('φ');
    for string in strings(4) {
        let advance = |state, symbol| model.advance(&state, symbol).unwrap();
        let state = string.chars().fold(model.initial().unwrap(), advance);
        let distribution = model.predict(&state).unwrap();
        for choice in CHOICES {
            let next = Some(choice).filter(|&choice| choice != '$');
            let (got, wanted) =
                (distribution.logp(next), probability(&format!("^{string}"), choice));
            assert!((got.exp() - wanted).abs() < 1e-9, "{choice} after {string}: {got}, {wanted}");
            assert_eq!(model.logp(&state, next).unwrap(), got);
        }
        let paths = common::relation(StoredFst::string(string.chars()).compose(&acceptor), 9, 9);
        let got: f64 = paths.values().map(|weight| (-weight.cost()).exp()).sum();
        let wanted = model.string_logp(string.chars()).unwrap().exp();
        assert!((got - wanted).abs() < 1e-9, "the acceptor gives {string} {got}, not {wanted}");
    }
}
