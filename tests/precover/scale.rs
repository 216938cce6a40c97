//! Tokenizers, and inputs that are long or wide.

use super::machines::{SPELLINGS, speller, treebank};
use super::*;

#[test]
fn the_treebank_tokenizer_decomposes_as_the_reference_does() {
    let fst = treebank();
    let text = StoredFst::string(*b"  \"I cannot, don't  pay $1,000.50 (yet).\" ");
    let tokens = text.compose(&fst).project_output().precover([]).remainder();
    let tokens = tokens.strings().map(Result::unwrap).exactly_one().ok().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&tokens),
        "`` I can not , do n't pay $ 1,000.50 ( yet ) . ''"
    );

    let decomposer = (&fst).decomposer();
    let mut hypothesis = decomposer.decompose([]).unwrap();
    for (length, &label) in (1..).zip(&tokens) {
        let before = hypothesis.clone();
        hypothesis = before.extend(label).unwrap();
        if [8, 20, 32, tokens.len() - 3].contains(&length) {
            let wanted = reference(&fst, hypothesis.target()).unwrap();
            assert_decomposition(&decomposer.precover(hypothesis.target()), &wanted);
            assert_decomposition(&hypothesis.precover(), &wanted);
            assert_decomposition(&before.peekaboo().unwrap().precover(label), &wanted);
        }
    }
}

#[test]
fn every_spelling_of_a_vocabulary_decomposes_alike() {
    for_seeds(60, |rng| {
        let mut word = |longest| (0..rng.usize(..=longest)).map(|_| rng.u8(1..3)).collect_vec();
        let (tokens, target) = ((0..8).map(|_| word(3)).collect_vec(), word(6));
        for fst in SPELLINGS.map(|spelling| speller(&tokens, spelling)) {
            let wanted = reference(&fst, target.clone()).unwrap();
            assert_decomposition(&(&fst).precover(target.clone()), &wanted);
        }
    });
}

#[test]
fn a_large_vocabulary_builds_one_state_for_each_position() {
    let tokens = (1..=3).flat_map(|n| std::iter::repeat_n(1..=20u8, n).multi_cartesian_product());
    let (tokens, target) = (tokens.collect_vec(), (1..=20).cycle().take(100));
    for spelling in SPELLINGS {
        let decomposer = speller(&tokens, spelling).decomposer();
        let split = decomposer.precover(target.clone()).split().unwrap();
        assert_eq!((decomposer.states_built(), split.quotient.state_count()), (101, 101));
    }
}

#[test]
fn a_token_longer_than_the_index_hoists_is_still_matched() {
    let tokens = [vec![1; 700], vec![1], vec![2]];
    for fst in SPELLINGS.map(|spelling| speller(&tokens, spelling)) {
        let target = [vec![1; 700], vec![2]].concat();
        let quotient = fst.precover(target).quotient();
        let lengths = quotient.strings().map(|string| string.unwrap().len());
        assert_eq!(lengths.collect_vec(), [2, 701]);
    }
}

#[test]
fn long_chains_and_long_histories_need_no_stack() {
    let labels = std::iter::repeat_n('b', 100_000);
    let chain = StoredFst::<_, _, Tropical>::string(labels.clone());
    assert_eq!(chain.precover(labels.clone()).split().unwrap().remainder.state_count(), 100_001);
    let root = machine::<Tropical>(machines::REPLACE).decomposer().decompose([]).unwrap();
    let last = labels.fold(root, |hypothesis, label| hypothesis.extend(label).unwrap());
    assert_eq!(last.precover().split().unwrap().quotient.state_count(), 100_001);
}

#[test]
fn labels_whose_numbers_lie_far_apart_need_no_table() {
    let fst = machine::<Tropical>("0; 0 0 a 😀; 0 0 😀 b; 0 0 b _");
    let wanted = reference(&fst, ['😀', 'b']).unwrap();
    assert_decomposition(&(&fst).precover(['😀', 'b']), &wanted);
}
