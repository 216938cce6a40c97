//! The rewriter against plain composition and shortest path.

use fastrand::Rng;
use itertools::Itertools;
use lazyfst::prelude::*;
use lazyfst::rewrite::Rewriter;
use lazyfst::{ErrorKind, Result};

use crate::common::*;

pub fn grammar(rng: &mut Rng, lowest: f32) -> Machine<Tropical> {
    let weight = |rng: &mut Rng| Tropical::new(lowest + tropical(rng).value());
    random_machine(rng, Shape::default(), weight)
}

/// The input of a random walk, which the grammar is likely to accept.
pub fn text(rng: &mut Rng, grammar: &Machine<Tropical>, steps: usize) -> String {
    let (mut state, mut text, mut accepted) = (grammar.start_state().unwrap(), String::new(), 0);
    for _ in 0..steps {
        let Some(arc) = rng.choice(grammar.arcs_of(state)) else { break };
        text.extend(arc.input);
        state = arc.target;
        if !grammar.final_of(state).is_zero() || rng.u8(..20) == 0 {
            accepted = text.len();
        }
    }
    text[..accepted].into()
}

fn best_cost(
    grammar: &Machine<Tropical>,
    text: &str,
    output: Option<&str>,
) -> Result<Option<Tropical>> {
    let paths = StoredFst::string(text.chars()).compose(grammar);
    Ok(match output {
        Some(output) => paths.compose(StoredFst::string(output.chars())).shortest_path()?,
        None => paths.shortest_path()?,
    }
    .map(|path| path.weight))
}

pub fn in_bytes(grammar: &Machine<Tropical>) -> Rewriter {
    Rewriter::new(grammar.convert_labels::<u8, u8>()).unwrap()
}

fn outcome(rewriter: &Rewriter, text: &str) -> std::result::Result<String, String> {
    rewriter.rewrite(text).map_err(|error| error.to_string())
}

/// The lines' outputs, with its error in the place of each that has none.
pub fn explained(rewriter: &Rewriter, lines: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    let explain = |_: &[u8], error: lazyfst::Error, output: &mut Vec<u8>| {
        output.extend(error.to_string().bytes());
        Ok(())
    };
    rewriter.rewrite_lines(lines, &mut output, explain).unwrap();
    output
}

#[test]
fn the_output_is_a_cheapest_one_whatever_the_cache() {
    for_seeds(300, |rng| {
        let lowest = if rng.bool() { 0.0 } else { -0.5 };
        let grammar = grammar(rng, lowest);
        let roomy = Rewriter::new(&grammar).unwrap();
        let tiny = in_bytes(&grammar).cache_capacity(0);
        for steps in [0, 1, 2, 4, 8, 30] {
            let text = text(rng, &grammar, steps);
            match (roomy.rewrite(&text), best_cost(&grammar, &text, None)) {
                (Ok(output), Ok(Some(cost))) => {
                    assert_eq!(best_cost(&grammar, &text, Some(&output)).unwrap(), Some(cost));
                    for rewriter in [&roomy, &tiny] {
                        let path = rewriter.shortest_path(&text.chars().map_into().collect_vec());
                        assert_eq!(path.unwrap().weight.value(), f64::from(cost.value()));
                    }
                }
                (Err(error), Ok(None)) => assert!(matches!(error.kind(), ErrorKind::Rejected(_))),
                (Err(error), Err(_)) => {
                    assert!(matches!(error.kind(), ErrorKind::NegativeCycle { .. }))
                }
                (ours, plain) => panic!("{text:?} gives {ours:?}, and the plain way {plain:?}"),
            }
            assert_eq!(outcome(&tiny, &text), outcome(&roomy, &text));
        }
    });
}

#[test]
fn classes_of_letters_may_overlap_in_any_way() {
    // The last two letters are no bytes, as labels.
    let letters = ['a', 'b', 'c', 'd', 'f', 'g', 'ÿ', 'Ā', 'š'];
    for_seeds(200, |rng| {
        let mut grammar = Builder::<char, char, Tropical>::new();
        grammar.start(0);
        for state in 0..3 {
            grammar.final_weight(state, tropical(rng));
            for _ in 0..4 {
                let (weight, target) = (Tropical::new(rng.u8(..2).into()), rng.u32(..3));
                let (first, copies) = (rng.usize(..letters.len()), rng.bool());
                for &letter in &letters[first..rng.usize(first..=letters.len())] {
                    grammar.arc(state, letter, if copies { letter } else { 'x' }, weight, target);
                }
            }
            if rng.u8(..4) == 0 {
                grammar.arc(state, None, 'y', tropical(rng), rng.u32(..3));
            }
        }
        let grammar = grammar.build();
        let rewriter = Rewriter::new(&grammar).unwrap();
        for length in (1..5).cycle().take(24) {
            let text = String::from_iter((0..length).filter_map(|_| rng.choice(letters)));
            let output = rewriter.rewrite(&text).ok();
            let cost = output.map(|output| best_cost(&grammar, &text, Some(&output)).unwrap());
            assert_eq!(cost, best_cost(&grammar, &text, None).unwrap().map(Some), "{text}");
        }
    });
}

#[test]
fn a_refusal_names_the_first_label_that_leads_to_no_accepting_path() {
    for_seeds(500, |rng| {
        let grammar = grammar(rng, 0.0);
        let (rewriter, text) = (in_bytes(&grammar), text(rng, &grammar, 8) + "ab");
        let Err(error) = rewriter.rewrite(&text) else { return };
        let can_go_on = |length: &usize| {
            let mut prefix = Builder::<char, char, Tropical>::new();
            for (letter, state) in text[..*length].chars().zip(0..) {
                prefix.arc(state, letter, letter, Tropical::one(), state + 1);
            }
            let last = *length as u32;
            prefix.start(0).final_weight(last, Tropical::one());
            "abc"
                .chars()
                .for_each(|letter| _ = prefix.arc(last, letter, letter, Tropical::one(), last));
            prefix.build().compose(&grammar).shortest_path().unwrap().is_some()
        };
        let ErrorKind::Rejected(rejection) = error.kind() else { panic!("{error}") };
        assert_eq!(rejection.offset, (1..=text.len()).take_while(can_go_on).count());
    });
}

#[test]
fn many_lines_at_once_equal_one_at_a_time() {
    for_seeds(60, |rng| {
        let (first, second) = (grammar(rng, -0.25), grammar(rng, 0.0));
        let rewriter =
            if rng.bool() { in_bytes(&first) } else { in_bytes(&first).chain(in_bytes(&second)) };
        let lines: Vec<String> =
            (0..rng.usize(1..60)).map(|steps| text(rng, &first, steps % 13)).collect();
        let alone = lines.iter().zip(1..).map(|(line, number)| {
            outcome(&rewriter, line).unwrap_or_else(|error| format!("line {number}: {error}"))
                + "\n"
        });
        let wanted: String = alone.collect();
        for capacity in [0, 90_000, 1 << 20] {
            let text = lines.join("\n") + "\n";
            let output = explained(&rewriter.clone().cache_capacity(capacity), text.as_bytes());
            assert_eq!(String::from_utf8(output).unwrap(), wanted);
        }
    });
}

#[test]
fn the_n_best_outputs_are_those_of_brute_force() {
    for_seeds(200, |rng| {
        let grammar = random_machine(rng, ACYCLIC, tropical);
        let (rewriter, text) = (Rewriter::new(&grammar).unwrap(), text(rng, &grammar, 5));
        let all = relation(StoredFst::string(text.chars()).compose(&grammar), 6, 6);
        let Ok(best) = rewriter.n_best(&text, 3) else { return assert!(all.is_empty()) };
        let costs = all.values().map(|cost| f64::from(cost.value())).sorted_by(f64::total_cmp);
        assert!(best.iter().map(|each| each.cost).eq(costs.take(3)));
        assert!(best.iter().map(|each| &each.output).all_unique());
        for each in &best {
            let pair = (text.chars().collect(), each.output.chars().collect());
            assert_eq!(f64::from(all[&pair].value()), each.cost);
        }
        assert_eq!(best[0].output, rewriter.rewrite(&text).unwrap());
    });
}

#[test]
fn spans_cover_both_texts_in_order() {
    for_seeds(300, |rng| {
        let (first, second) =
            (grammar(rng, 0.0), machine::<Tropical>("0 0 a a; 0 0 b _; 0 1 c c; 1 0 _ é; 0"));
        let rewriter = Rewriter::new(&first).unwrap().chain(Rewriter::new(second).unwrap());
        let text = text(rng, &first, 12);
        let Ok(output) = rewriter.rewrite(&text) else { return };
        let aligned = rewriter.align(&text).unwrap();
        assert_eq!(aligned.output, output);
        let mut ends = (0, 0);
        for span in aligned.spans {
            assert_eq!((span.input.start, span.output.start), ends);
            ends = (span.input.end, span.output.end);
            assert!(span.is_changed || text[span.input] == output[span.output]);
        }
        assert_eq!(ends, (text.len(), output.len()));
    });
}

#[test]
fn a_choice_waits_for_the_end_of_a_long_text() {
    // The two branches' costs drift apart, so no backward state ever repeats.
    let grammar = machine("0 1 _ _; 0 2 _ _; 1 1 a x 1; 2 2 a y 2; 1 3 b _; 2 3 b _; 2 3 c _; 3");
    let rewriter = in_bytes(&grammar).cache_capacity(1 << 20);
    let many = |letter: &str| letter.repeat(70_000);
    assert!(rewriter.rewrite(&(many("a") + "b")).unwrap() == many("x"));
    assert!(rewriter.rewrite(&(many("a") + "c")).unwrap() == many("y"));
    assert_eq!(
        outcome(&rewriter, &(many("a") + "d")).unwrap_err(),
        "no path reads 'd' at byte offset 70000"
    );
}
