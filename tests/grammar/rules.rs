use fastrand::Rng;
use lazyfst::grammar::*;
use lazyfst::prelude::*;
use lazyfst::{ErrorKind, Limit, Limits};

use crate::common::{for_seeds, relation};
use crate::{Outputs, keep_cheapest, outputs, random_word, strings};

/// Any of some words, then perhaps a repeated letter, then perhaps the string's edge. It is read
/// away from the match, so a left context is the mirror image.
#[derive(Clone, Debug)]
struct Context {
    words: Vec<String>,
    repeated: Option<char>,
    at_edge: bool,
}

fn mirror(text: &str) -> String {
    text.chars().rev().collect()
}

impl Context {
    fn random(rng: &mut Rng) -> Self {
        Self {
            words: (0..rng.usize(1..=2)).map(|_| random_word(rng, 0)).collect(),
            repeated: (rng.u8(..3) == 0).then(|| rng.char('a'..='b')),
            at_edge: rng.u8(..4) == 0,
        }
    }

    fn begins(&self, text: &str) -> bool {
        let mut rests = self.words.iter().filter_map(|word| text.strip_prefix(word.as_str()));
        rests.any(|rest| !self.at_edge || rest.chars().all(|c| Some(c) == self.repeated))
    }

    fn run(&self) -> Expr {
        union(self.repeated).star()
    }

    fn on_the_right(&self) -> Expr {
        union(&self.words) + self.run() + if self.at_edge { end() } else { empty() }
    }

    fn on_the_left(&self) -> Expr {
        let edge = if self.at_edge { start() } else { empty() };
        edge + self.run() + union(self.words.iter().map(|word| mirror(word)))
    }
}

#[derive(Clone, Debug)]
struct Spelled {
    changes: Vec<(String, String, f32)>,
    left: Context,
    right: Context,
    direction: Direction,
    mode: Mode,
}

impl Spelled {
    fn random(rng: &mut Rng) -> Self {
        let shortest = usize::from(rng.u8(..4) > 0);
        let count = rng.usize(1..=3);
        let change = |_| (random_word(rng, shortest), random_word(rng, 0), f32::from(rng.u8(..3)));
        let directions = [Direction::LeftToRight, Direction::RightToLeft, Direction::Simultaneous];
        Self {
            changes: (0..count).map(change).collect(),
            left: Context::random(rng),
            right: Context::random(rng),
            direction: directions[rng.usize(..3)],
            mode: [Mode::Obligatory, Mode::Optional, Mode::Longest][rng.usize(..3)],
        }
    }

    fn compile(&self) -> Expr {
        let rule = rule(string_map(self.changes.clone())).over(one_of("ab"));
        let rule = rule.after(self.left.on_the_left()).before(self.right.on_the_right());
        let rule = match self.direction {
            Direction::RightToLeft => rule.right_to_left(),
            Direction::Simultaneous => rule.simultaneous(),
            _ => rule,
        };
        match self.mode {
            Mode::Optional => rule.optionally().build(),
            Mode::Longest => rule.longest().build(),
            _ => rule.build(),
        }
    }

    fn apply(&self, input: &str) -> Outputs {
        if self.direction == Direction::RightToLeft {
            let changes = self.changes.iter().map(|(a, b, cost)| (mirror(a), mirror(b), *cost));
            let (left, right) = (self.right.clone(), self.left.clone());
            let direction = Direction::LeftToRight;
            let mirrored = Self { changes: changes.collect(), left, right, direction, ..*self };
            let outputs = mirrored.apply(&mirror(input)).into_iter();
            return outputs.map(|(output, cost)| (mirror(&output), cost)).collect();
        }
        let mut outputs = Outputs::new();
        let mut open = vec![(0, String::new(), 0.0, false)];
        while let Some((at, written, cost, follows_match)) = open.pop() {
            let behind =
                if self.direction == Direction::Simultaneous { &input[..at] } else { &written };
            let is_match = |from: &str| {
                input[at..].strip_prefix(from).is_some_and(|rest| self.right.begins(rest))
                    && self.left.begins(&mirror(behind))
                    && !(from.is_empty() && follows_match)
            };
            let matches: Vec<_> = self.changes.iter().filter(|it| is_match(&it.0)).collect();
            let longest = matches.iter().map(|it| it.0.len()).max();
            for (from, to, weight) in &matches {
                if self.mode != Mode::Longest || Some(from.len()) == longest {
                    open.push((at + from.len(), written.clone() + to, cost + weight, true));
                }
            }
            match input.get(at..=at) {
                _ if self.mode != Mode::Optional && !matches.is_empty() => {}
                Some(letter) => open.push((at + 1, written + letter, cost, false)),
                None => keep_cheapest(&mut outputs, written, cost),
            }
        }
        outputs
    }
}

#[test]
fn rules_agree_with_a_direct_application() {
    let inputs = strings("ab", 4);
    for_seeds(150, |rng| {
        let spelled = Spelled::random(rng);
        let compiled = spelled.compile();
        for input in &inputs {
            assert_eq!(outputs(&compiled, input), spelled.apply(input), "{input:?} by {spelled:?}");
        }
    });
}

#[test]
fn each_application_is_one_path() {
    let lift =
        |expr: Expr| expr.compile().unwrap().map_weights(|it| Log::new(it.value())).collect();
    let parts = [cross("a", "b"), empty() | "a", empty() | "a" | "b", one_of("ab") | "ab"];
    let [change, left, right, alphabet] = parts.map(|part| lift(part).unwrap());
    for direction in [Direction::LeftToRight, Direction::RightToLeft, Direction::Simultaneous] {
        let rule = cdrewrite(&change, &left, &right, &alphabet, direction, Mode::Optional).unwrap();
        let pairs = relation(rule, 3, 3);
        assert_eq!(pairs.len(), 1 + 3 + 9 + 27);
        assert!(pairs.values().all(Log::is_one), "{pairs:?}");
    }
}

#[test]
fn an_insertion_never_splits_a_character() {
    for rule in [rule(insert("|")), rule(insert("|")).right_to_left()] {
        assert_eq!(rule.build().outputs("é中🙂").unwrap(), ["|é|中|🙂|"]);
    }
}

#[test]
fn members_of_the_alphabet_may_overlap() {
    let voiced = rule(cross("p", "b")).over(union(["p", "s", "h", "sh", "ch"])).build();
    voiced.assert_rewrites("chpsh", "chbsh");
    voiced.assert_rejects("cp");
}

#[test]
fn a_context_that_matches_nothing_blocks_the_rule() {
    rule(cross("a", "b")).after(nothing()).build().assert_rewrites("aa", "aa");
    rule(cross("a", "b")).before(nothing()).build().assert_rewrites("aa", "aa");
    rule(nothing()).build().assert_rewrites("aa", "aa");
}

#[test]
fn a_faulty_rule_says_which_part_is_wrong() {
    let error = rule("a").before(cross("b", "c")).build().compile().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NotAcceptor { .. }));
    assert!(error.to_string().contains("right context"), "{error}");
    let error = rule(delete(end())).build().compile().unwrap_err();
    assert!(error.to_string().contains("put it in a context"), "{error}");
}

#[test]
fn a_rule_that_blows_up_meets_the_limit() {
    let change = cross("a", "b").with_limits(Limits::new().with(Limit::States, 2000));
    let far = rule(change).before(one_of("ab").times(30) + "a").build();
    assert!(matches!(far.compile().unwrap_err().kind(), ErrorKind::LimitExceeded { .. }));
}

#[test]
fn matches_that_overlap_count_toward_the_limit() {
    // The rule has some thousands of arcs, but its states track half a million matches.
    let limits = Limits::new().with(Limit::Arcs, 100_000);
    let after = |context: &str| {
        rule(cross("a", "b").with_limits(limits.clone()))
            .after(context)
            .over(one_of("ab"))
            .simultaneous()
            .build()
            .compile()
    };
    assert!(after(&format!("b{}", "a".repeat(999))).is_ok());
    crate::common::assert_fails(after(&"a".repeat(1000)), "limit of 100000 arcs");
}
