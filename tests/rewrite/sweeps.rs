//! The single pass over stretches that were seen before. It needs some text, and a large cache.

use fastrand::Rng;
use itertools::Itertools;
use lazyfst::grammar::{cascade, cross, rule, string_map};
use lazyfst::prelude::*;
use lazyfst::rewrite::Rewriter;

use crate::cheapest::{explained, grammar, in_bytes, text};
use crate::common::*;

/// A cache that has no room for the single pass.
const SMALL_CACHE: usize = 1 << 20;

/// Checks that all ways through the lines give what the three passes do for each line alone.
fn assert_ways_agree(rewriter: &Rewriter, lines: &[Vec<u8>]) {
    let plain = rewriter.clone().cache_capacity(SMALL_CACHE);
    let outcome = |rewriter: &Rewriter, line: &[u8]| {
        rewriter.rewrite_bytes(line).map_err(|error| error.to_string())
    };
    let mut wanted = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        let right = outcome(&plain, line);
        assert_eq!(outcome(rewriter, line), right);
        wanted.extend(right.unwrap_or_else(|error| format!("line {number}: {error}").into()));
        wanted.push(b'\n');
    }
    let text = [lines.join(&b'\n'), vec![b'\n']].concat();
    for rewriter in [&plain, &rewriter.clone(), rewriter] {
        assert!(explained(rewriter, &text) == wanted);
    }
}

fn walks(rng: &mut Rng, grammar: &Machine<Tropical>) -> Vec<Vec<u8>> {
    (0..400).map(|number| text(rng, grammar, number % 40).into()).collect()
}

#[test]
fn bytes_give_the_same_outputs_and_refusals() {
    for_seeds(60, |rng| {
        let lowest = if rng.u8(..4) == 0 { -0.25 } else { 0.0 };
        let (first, second) = (grammar(rng, lowest), grammar(rng, 0.0));
        let rewriter = in_bytes(&first);
        let rewriter = if rng.u8(..4) == 0 { rewriter.chain(in_bytes(&second)) } else { rewriter };
        assert_ways_agree(&rewriter, &walks(rng, &first));
    });
}

#[test]
fn code_points_do_too_even_where_their_bytes_are_broken() {
    // Two of these begin with the same bytes.
    let wide = |letter: char| Some(['中', '丁', '\0'][letter as usize - 'a' as usize]);
    for_seeds(60, |rng| {
        let grammar = grammar(rng, 0.0).map_input(wide).map_output(wide).collect().unwrap();
        let mut lines = walks(rng, &grammar);
        for line in lines.iter_mut().step_by(9).filter(|line| !line.is_empty()) {
            line.remove(rng.usize(..line.len()));
        }
        assert_ways_agree(&Rewriter::new(grammar).unwrap(), &lines);
    });
}

#[test]
fn outputs_of_every_length_are_written_whole() {
    let long = |length: usize| "0123456789".chars().cycle().take(length).collect::<String>();
    let pairs = (0..40).map(|length| (format!("<{length}>"), long(length))).collect_vec();
    let rewriter = cascade([rule(string_map(pairs.clone())).build()]).unwrap();
    let (lines, wanted): (String, String) =
        pairs.iter().map(|(from, to)| (format!("a{from}<\n"), format!("a{to}<\n"))).unzip();
    let (lines, wanted) = (lines.repeat(300), wanted.repeat(300));
    for rewriter in [rewriter.clone().cache_capacity(SMALL_CACHE), rewriter] {
        assert!(explained(&rewriter, lines.as_bytes()) == wanted.as_bytes());
    }
}

#[test]
fn a_choice_may_wait_longer_than_any_stretch_is_remembered() {
    let decided = |end: &str, letter: &str| cross("a", letter).star() + end;
    let rewriter = cascade([(decided("b", "x") | decided("c", "y")).star()]).unwrap();
    let rng = &mut Rng::with_seed(0);
    let (mut lines, mut wanted) = (String::new(), String::new());
    for number in 0..4000 {
        let count = rng.usize(..if number % 50 == 0 { 100 } else { 40 });
        let (end, letter) = if rng.bool() { ("b\n", "x") } else { ("c\n", "y") };
        lines += &("a".repeat(count) + end);
        wanted += &(letter.repeat(count) + end);
    }
    assert!(explained(&rewriter, lines.as_bytes()) == wanted.as_bytes());
}

const COUNTER_STATES: u32 = 40_000;

fn digit(count: u32) -> u8 {
    b'0' + (count % COUNTER_STATES % 7) as u8
}

/// What it writes depends on how many bytes it has read.
fn counter() -> Rewriter {
    let mut counter = Builder::<u8, u8, Tropical>::new();
    for state in 0..COUNTER_STATES {
        counter.start(0).final_weight(state, Tropical::one());
        counter.arc(state, 0xFF, digit(state), Tropical::one(), (state + 1) % COUNTER_STATES);
    }
    Rewriter::new(counter.build()).unwrap()
}

#[test]
fn the_pass_may_give_up_in_either_half_of_the_lines() {
    let rewriter = counter();
    for long_line in [100, 1000, 2000, 2900] {
        let mut lines = (0..3000).map(|number| vec![0xFF; number % 40]).collect_vec();
        lines.iter_mut().step_by(37).for_each(|line| line.push(b'?'));
        lines[long_line] = vec![0xFF; 20_000];
        assert_ways_agree(&rewriter, &lines);
    }
}

#[test]
fn a_grammar_may_have_more_states_than_are_remembered() {
    let rewriter = counter();
    for length in [2000, 30_000, 5, 50_000, 2000] {
        let line = [vec![0xFF; length as usize], vec![b'\n']].concat();
        let wanted = (0..length).map(digit).chain([b'\n']).collect_vec();
        assert!(explained(&rewriter, &line.repeat(3)) == wanted.repeat(3));
    }
}

#[test]
fn a_negative_cycle_costs_only_its_own_line() {
    let grammar = machine("0 0 a x; 0 1 b b; 1 1 _ y -1; 1 0 c c; 1 2 d d; 2 0 e e; 0");
    let mut lines = vec![b"aaaa".to_vec(); 900];
    (lines[500], lines[600]) = (b"abca".into(), b"abda".into());
    assert_ways_agree(&in_bytes(&grammar), &lines);
}

#[test]
fn the_cache_may_fill_in_the_middle_of_a_pass() {
    // The two branches' costs drift apart, so each byte of a long line adds to the cache.
    let grammar = machine("0 1 _ _; 0 2 _ _; 1 1 a x 1; 2 2 a y 2; 1 3 b _; 2 3 b _; 2 3 c _; 3");
    let rewriter = in_bytes(&grammar).cache_capacity(5 << 20);
    let (short, long) = ("ac\n".repeat(1000), "a".repeat(60_000));
    let output = explained(&rewriter, format!("{short}{long}b\n{short}").as_bytes());
    let (short, long) = ("y\n".repeat(1000), "x".repeat(60_000));
    assert!(output == format!("{short}{long}\n{short}").as_bytes());
}
