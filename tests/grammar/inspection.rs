use lazyfst::grammar::*;

use crate::common::for_seeds;
use crate::{random_word, strings};

fn is_tied(expr: &Expr, input: &str) -> bool {
    matches!(&expr.outputs_with_costs(input).unwrap()[..], [(_, a), (_, b), ..] if a == b)
}

#[test]
fn the_tie_found_is_a_shortest_one() {
    let inputs = strings("ab", 4);
    for_seeds(120, |rng| {
        let entry = |_| (random_word(rng, 1), random_word(rng, 0), f32::from(rng.u8(..3)));
        let expr = string_map((0..4).map(entry)).star();
        let shortest = inputs.iter().find(|input| is_tied(&expr, input));
        let tie = expr.find_tie(4).unwrap();
        assert_eq!(tie.as_ref().map(|tie| tie.input.len()), shortest.map(String::len));
        if let Some(tie) = tie {
            let outputs = expr.outputs_with_costs(&tie.input).unwrap();
            let is_best = |output: &String| outputs.contains(&(output.clone(), outputs[0].1));
            assert!(tie.outputs[0] != tie.outputs[1] && tie.outputs.iter().all(is_best));
        }
    });
}

#[test]
fn two_paths_to_one_output_are_no_tie() {
    let twice = union([cross("a", "xy") + "b", cross("a", "x") + cross("b", "yb")]).star();
    assert_eq!(twice.find_tie(usize::MAX).unwrap(), None);
}

#[test]
fn cycles_that_read_nothing_end_the_search() {
    assert_eq!(insert("a").star().find_tie(3).unwrap().unwrap().outputs, ["", "a"]);
    assert!(insert("a").weight(-1.0).star().find_tie(3).is_err());
    assert!(insert("a").star().outputs("").unwrap_err().to_string().contains("endless"));
}

#[test]
#[should_panic(expected = "its best outputs tie")]
fn an_assertion_fails_on_a_tie() {
    (cross("a", "b") | cross("a", "c")).assert_rewrites("a", "b");
}

#[test]
#[should_panic(expected = r#"should give "c", but its best outputs are: [("b", 0.0), ("c", 1.0)]"#)]
fn an_assertion_shows_the_outputs() {
    (cross("a", "b") | cross("a", "c").weight(1.0)).assert_rewrites("a", "c");
}

#[test]
#[should_panic(expected = "reads 'é' at byte offset 1")]
fn an_assertion_shows_the_refused_character() {
    digit().plus().assert_rewrites("1é", "1é");
}
