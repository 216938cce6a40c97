use fastrand::Rng;
use itertools::Itertools;
use lazyfst::prelude::*;
use lazyfst::tokenize::{MaxMatch, TokenBytes};

use crate::common::*;
use crate::{naive_tokens, random_string, transduce};

/// Usually with each letter as a token, so that most texts have a tokenization.
fn random_vocabulary(rng: &mut Rng) -> (Vec<String>, MaxMatch<char>) {
    let mut tokens = Vec::from_iter(('a'..='c').filter(|_| rng.u8(..8) > 0).map(String::from));
    tokens.extend((0..rng.usize(..12)).map(|_| random_string(rng, 2..7, "aabc")));
    let tokenizer = MaxMatch::new(tokens.iter().map(|token| token.chars())).unwrap();
    (tokens, tokenizer)
}

#[test]
fn a_failed_long_token_pops_several_short_ones() {
    let tokenizer = MaxMatch::new(["a", "b", "ab", "aaaba"].map(str::chars)).unwrap();
    assert_eq!(tokenizer.tokenize("aaab".chars()), Some(vec![0, 0, 2]));
    let fst = tokenizer.transducer('φ').unwrap().phi('φ');
    assert_eq!(transduce(fst, "aaab".chars()), Some(vec![0, 0, 2]));
}

#[test]
fn strings_are_tokenized_greedily() {
    for_seeds(200, |rng| {
        let (tokens, tokenizer) = random_vocabulary(rng);
        let fst = tokenizer.transducer('φ').unwrap().phi('φ');
        let listed = (&fst).collect().unwrap();
        for _ in 0..20 {
            let text = random_string(rng, 0..12, "aaaaaabbbcccd");
            let wanted = naive_tokens(&tokens, "", &text);
            assert_eq!(tokenizer.tokenize(text.chars()), wanted, "{text} with {tokens:?}");
            assert_eq!(transduce(&fst, text.chars()), wanted);
            assert_eq!(transduce(&listed, text.chars()), wanted);
        }
    });
}

#[test]
fn a_language_gives_the_token_sequences_of_its_strings() {
    const LONGEST: usize = 6;
    for_seeds(80, |rng| {
        let (tokens, tokenizer) = random_vocabulary(rng);
        // A deterministic or an acyclic machine can be determinized whatever its weights.
        let acyclic = rng.bool();
        let shape = Shape { acceptor: true, acyclic, deterministic: !acyclic, ..Shape::default() };
        let language = random_machine(rng, shape, tropical);
        let mut wanted = Relation::new();
        for ((text, _), weight) in relation(&language, LONGEST, LONGEST) {
            let ids = naive_tokens(&tokens, "", &String::from_iter(text));
            wanted.extend(ids.map(|ids| ((ids.clone(), ids), weight)));
        }
        let sequences = tokenizer.tokenize_language(&language).unwrap();
        let spell = TokenBytes::new(&tokens).chains();
        let short = relation((&sequences).compose(spell), LONGEST, LONGEST).into_iter();
        assert_relation(&short.map(|((ids, _), w)| ((ids.clone(), ids), w)).collect(), &wanted);

        // Brzozowski's way to the minimal acceptor.
        let plain = language.map_weights(|w| if w.is_zero() { w } else { Tropical::one() });
        let sequences = tokenizer.tokenize_language(plain).unwrap();
        let turn = |fst: &StoredFst<u32, u32, Tropical>| {
            fst.reverse().rm_epsilon().determinize().connect().unwrap()
        };
        assert!(sequences.state_count() <= turn(&turn(&sequences)).state_count());
        for state in sequences.states() {
            assert!(sequences.arcs_of(state).iter().map(|arc| arc.input.unwrap()).all_unique());
        }
    });
}

#[test]
fn a_wide_alphabet_packs_without_collisions() {
    let rng = &mut Rng::with_seed(1);
    let token = |_| Vec::from_iter((0..rng.usize(1..4)).map(|at| rng.u32(..30 << (3 * at))));
    let tokens = Vec::from_iter(std::collections::BTreeSet::from_iter((0..20_000).map(token)));
    let tokenizer = MaxMatch::new(tokens.clone()).unwrap();
    for (id, token) in (0..).zip(tokens) {
        assert_eq!(tokenizer.tokenize(token), Some(vec![id]));
    }
}

#[test]
fn a_very_long_token_costs_linear_time_and_space() {
    let long = random_string(&mut Rng::with_seed(1), 200_000..200_001, "ab");
    let tokenizer = MaxMatch::new(["a", "b", &long].map(str::chars)).unwrap();
    assert_eq!(tokenizer.tokenize(long.chars()), Some(vec![2]));
    let all_but_one = &long[..long.len() - 1];
    let letters = all_but_one.bytes().map(|letter| u32::from(letter - b'a'));
    assert_eq!(tokenizer.tokenize(all_but_one.chars()), Some(letters.collect()));
}

#[test]
fn an_empty_token_and_a_failure_label_in_use_are_refused() {
    assert_eq!(
        MaxMatch::new(["a", ""].map(str::bytes)).unwrap_err().to_string(),
        "token 1 is empty"
    );
    assert!(MaxMatch::new(["a".bytes()]).unwrap().transducer::<Tropical>(b'a').is_err());
}
