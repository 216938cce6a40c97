use lazyfst::lm::{Distribution, NGram};

use super::*;

#[test]
fn a_machine_as_a_model_gives_each_string_its_weight() {
    for_seeds(10, |rng| {
        let fst = random_source(rng, "ab");
        let model = FstModel::new(&fst).unwrap();
        for ((string, _), weight) in common::relation(&fst, 3, 3) {
            assert_close(model.string_logp(string).unwrap(), -weight.value(), 1e-12);
        }
        assert_eq!(model.string_logp(['c']).unwrap(), f64::NEG_INFINITY);
    });
}

#[test]
fn a_machine_with_failure_arcs_is_a_model_too() {
    let ngram = NGram::count(3, "abc".chars(), ["abab".chars(), "cab".chars()]).unwrap();
    let model =
        FstModel::with_alphabet(ngram.acceptor::<Log64>('φ').unwrap().phi('φ'), "abc".chars());
    let fst = machine::<Tropical>(machines::DELETE);
    let got = Transduced::new(&fst, model)
        .unwrap()
        .predictions("aca".chars())
        .map(Result::unwrap)
        .collect_vec();
    let wanted = Transduced::new(&fst, ngram)
        .unwrap()
        .predictions("aca".chars())
        .map(Result::unwrap)
        .collect_vec();
    assert_rows(&got, &wanted, 1e-6);
}

#[test]
fn a_machine_that_is_no_model_is_refused() {
    for (rows, complaint) in [
        (
            "0 1 a a; 1 2 b b 0.69; 1 2 b b 0.69; 2",
            "after [a] there is more than one way to read [b]",
        ),
        ("0 1 _ _; 1", "more than one way to read ε"),
        ("0 1 a a; 1 2", "after [a] the model's probabilities sum to 0.1353"),
    ] {
        let message = FstModel::new(machine::<Log64>(rows)).unwrap_err().to_string();
        assert!(message.contains(complaint), "{message}");
    }
    for (rows, labels, complaint) in
        [("0 0 a a; 0", "a", "sum to 2"), ("0 1 b b; 1", "a", "alphabet lacks")]
    {
        let source = FstModel::with_alphabet(machine::<Log64>(rows), labels.chars());
        let model = Transduced::new(machine::<Tropical>(machines::REPLACE), source).unwrap();
        let message = model.string_logp([]).unwrap_err().to_string();
        assert!(message.contains(complaint), "{message}");
    }
}

#[test]
fn a_distribution_sorts_and_adds_up_its_symbols() {
    let quarter = 0.25f64.ln();
    let next = Distribution::new(
        [('b', quarter), ('c', f64::NEG_INFINITY), ('a', quarter), ('b', quarter)],
        quarter,
    );
    assert_eq!(next.iter().map(|next| next.0).collect_vec(), [Some('a'), Some('b'), None]);
    assert_close(next.logp('b').exp(), 0.5, 1e-12);
}

#[test]
fn samples_come_as_often_as_their_probability_says() {
    let source = FstModel::new(random_source(&mut Rng::with_seed(3), "ac")).unwrap();
    let model = Transduced::new(machine::<Tropical>(machines::LAGGING), source)
        .unwrap()
        .method(Method::Exact);
    let start = model.initial().unwrap();
    let draw = |seed| model.sample(start.clone(), seed).map(Result::unwrap).collect::<String>();
    let counts = (0..2000).map(draw).counts();
    for string in ["", "c", "bc", "cc"] {
        let expected = 2000.0 * model.string_logp(string.chars()).unwrap().exp();
        assert_close(counts[string] as f64, expected, 4.0 * expected.sqrt());
    }
    assert_eq!(draw(5), draw(5));
}

#[test]
fn greedy_decoding_finishes_a_token_that_the_prompt_cut() {
    let source = NGram::count(2, 0..3, [[0, 1]; 20]).unwrap();
    let fst = machines::speller(&["Hello", " world", " word"], machines::Spelling::Trie);
    let model = Transduced::new(fst, source).unwrap();
    let rest: Vec<u8> =
        model.greedy(model.state_after(*b"Hello wo").unwrap()).try_collect().unwrap();
    assert_eq!(rest, b"rld");
}

#[test]
fn decoding_never_takes_a_symbol_that_the_source_rules_out() {
    // The beam drops one of the two starts, and so cannot tell that `c` never comes second.
    let source = machine::<Log64>("0 1 a a 0.69; 0 2 b b 0.69; 1 3 a a; 2 3 b b; 3 4 c c; 4");
    let model =
        Transduced::new(machine::<Tropical>(machines::REPLACE), FstModel::new(source).unwrap());
    let model = model.unwrap().beam(1);
    assert!(model.logp(&model.state_after(['b']).unwrap(), Some('c')).unwrap().is_finite());
    for seed in 0..30 {
        let drawn = model.sample(model.initial().unwrap(), seed).take(3);
        assert_eq!(drawn.map(Result::unwrap).collect::<String>(), "bbc");
    }
}

#[test]
fn a_state_of_another_model_is_refused() {
    let case = Case::new(&mut Rng::with_seed(0));
    let [first, second] = [Method::Fused; 2].map(|method| case.model(method));
    let state = first.state_after(case.target.clone()).unwrap();
    assert!(first.predict(&state).is_ok() && second.predict(&state).is_err());
}
