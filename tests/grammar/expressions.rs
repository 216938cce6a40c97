use std::collections::BTreeMap;

use fastrand::Rng;
use lazyfst::grammar::*;
use lazyfst::{ErrorKind, Id, Limit, Limits};

use crate::common::{for_seeds, relation};
use crate::{keep_cheapest, random_word};

/// A finite relation, pair by pair.
type Pairs = BTreeMap<(String, String), f32>;

fn collected(pairs: impl IntoIterator<Item = ((String, String), f32)>) -> Pairs {
    let mut all = Pairs::new();
    pairs.into_iter().for_each(|(pair, cost)| keep_cheapest(&mut all, pair, cost));
    all
}

fn combined(a: &Pairs, b: &Pairs, join: fn([&str; 4]) -> Option<(String, String)>) -> Pairs {
    let both = a.iter().flat_map(|left| b.iter().map(move |right| (left, right)));
    collected(both.filter_map(|(((p, q), x), ((r, s), y))| Some((join([p, q, r, s])?, x + y))))
}

fn sequence(a: &Pairs, b: &Pairs) -> Pairs {
    combined(a, b, |[p, q, r, s]| Some((format!("{p}{r}"), format!("{q}{s}"))))
}

fn either(a: &Pairs, b: &Pairs) -> Pairs {
    collected(a.clone().into_iter().chain(b.clone()))
}

fn restricted(a: &Pairs, b: &Pairs, is_in: bool) -> Pairs {
    let is_kept = |input: &String| b.keys().any(|(other, _)| other == input) == is_in;
    collected(a.clone().into_iter().filter(|((input, _), _)| is_kept(input)))
}

fn random_expression(rng: &mut Rng, depth: u32) -> (Expr, Pairs) {
    if depth == 0 {
        let entry = |_| (random_word(rng, 0), random_word(rng, 0), f32::from(rng.u8(..3)));
        let entries: Vec<_> = (0..2).map(entry).collect();
        let pairs = collected(entries.iter().cloned().map(|(a, b, cost)| ((a, b), cost)));
        let crosses = union(entries.iter().map(|(a, b, cost)| cross(a, b).weight(*cost)));
        return (if rng.bool() { crosses } else { string_map(entries) }, pairs);
    }
    let ((x, a), (y, b)) = (random_expression(rng, depth - 1), random_expression(rng, depth - 1));
    let retaped = |f: fn(String, String) -> (String, String)| {
        collected(a.clone().into_iter().map(|((input, output), cost)| (f(input, output), cost)))
    };
    let composed = combined(&a, &b, |[p, q, r, s]| (q == r).then(|| (p.into(), s.into())));
    let nothing_read = Pairs::from([(Default::default(), 0.0)]);
    match rng.u8(..15) {
        0 => (x + y, sequence(&a, &b)),
        1 => (x | y, either(&a, &b)),
        2 => (x >> y, composed),
        3 => (x - y, restricted(&a, &b, false)),
        4 => (x & y, restricted(&a, &b, true)),
        5 => (x.or_else(y), either(&a, &restricted(&b, &a, false))),
        6 => (x.then_leniently(y), either(&composed, &restricted(&a, &composed, false))),
        7 => (x.invert(), retaped(|input, output| (output, input))),
        8 => (x.input(), retaped(|input, _| (input.clone(), input))),
        9 => (x.output(), retaped(|_, output| (output.clone(), output))),
        10 => (cross(x, y), combined(&a, &b, |[p, _, _, s]| Some((p.into(), s.into())))),
        11 => (x.repeat(..3), either(&nothing_read, &either(&a, &sequence(&a, &a)))),
        12 => (x.optimize(), a),
        13 => (x.optional(), either(&a, &nothing_read)),
        _ => (
            swap(x, y),
            combined(&a, &b, |[p, q, r, s]| Some((format!("{p}{r}"), format!("{s}{q}")))),
        ),
    }
}

fn pairs_of(expr: &Expr, longest: usize) -> Pairs {
    let spelled = |labels: Vec<Id>| labels.iter().map(|it| char::from(it.get() as u8)).collect();
    let pairs = relation(expr.compile().unwrap(), longest, longest).into_iter();
    collected(pairs.map(|((a, b), cost)| ((spelled(a), spelled(b)), cost.value())))
}

#[test]
fn expressions_agree_with_sets_of_pairs() {
    for_seeds(400, |rng| {
        let depth = rng.u32(1..=2);
        let (expr, pairs) = random_expression(rng, depth);
        assert_eq!(pairs_of(&expr, 16), pairs);
    });
}

#[test]
fn loops_do_not_leak_into_their_neighbors() {
    for_seeds(60, |rng| {
        let ((x, a), (y, b)) = (random_expression(rng, 0), random_expression(rng, 0));
        let short = |mut pairs: Pairs| {
            pairs.retain(|(input, output), _| input.len() <= 3 && output.len() <= 3);
            pairs
        };
        let joined =
            (0..6).fold(a.clone(), |all, _| short(either(&a, &sequence(&sequence(&all, &b), &a))));
        let looped = if rng.bool() { x.join(&y) } else { (&x + (&y + &x).star()).optimize() };
        assert_eq!(pairs_of(&(looped | &y), 3), either(&joined, &b));
    });
}

#[test]
fn repeats_take_any_range() {
    let counts =
        |expr: Expr| (0..6).filter(|&n| expr.rewrite(&"a".repeat(n)).is_ok()).collect::<Vec<_>>();
    let a = text("a");
    assert_eq!(counts(a.repeat(2..4)), [2, 3]);
    assert_eq!(counts(a.repeat(..=1)), [0, 1]);
    assert_eq!(counts(a.repeat(4..)), [4, 5]);
    assert_eq!(counts(a.repeat(..)), [0, 1, 2, 3, 4, 5]);
    assert_eq!(counts(a.times(0)), [0]);
    assert_eq!(counts(a.repeat(2..2)), [0; 0]);
}

#[test]
fn literals_have_no_special_characters() {
    let awkward = r#"[BOS] \n \[ ] # "é""#;
    text(awkward).assert_rewrites(awkward, awkward);
}

#[test]
fn an_error_comes_out_once_with_its_line() {
    let (line, faulty) = (line!(), text("a").weight(f32::NAN));
    let error = (rule(faulty.plus() | "b").build() >> "c").optimize().rewrite("c").unwrap_err();
    assert_eq!(
        (error.place().file.as_deref(), error.place().line),
        (Some(file!()), Some(line.into()))
    );
    assert!((text("a") + "\0").compile().unwrap_err().to_string().contains("NUL"));
}

#[test]
fn a_long_fold_needs_no_deep_stack() {
    let mut long = empty();
    (0..200_000).for_each(|_| long += "a");
    assert_eq!(long.compile().unwrap().arc_count(), 200_001);
}

#[test]
fn doubling_meets_the_limit() {
    let limits = Limits::new().with(Limit::States, 1000).with(Limit::Arcs, 1000);
    for huge in
        [(0..80).fold(text("a"), |it, _| &it + &it), (0..80).fold(nothing(), |it, _| &it | &it)]
    {
        let error = huge.with_limits(limits.clone()).compile().unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::LimitExceeded { .. }));
    }
}

#[test]
fn a_swap_grows_with_the_outputs_of_its_finite_field() {
    let (sign, amount) = (string_map([("$", "D"), ("USD", "D"), ("€", "E")]), digit().times(40));
    assert!(swap(sign, amount).compile().unwrap().state_count() < 100);
    let error = swap(digit().plus(), letter().plus()).compile().unwrap_err();
    assert!(error.to_string().contains("endless"), "{error}");
}
