//! φ, ρ and σ arcs against an interpreter of their definition.

#[path = "../common/mod.rs"]
mod common;

use common::*;
use fastrand::Rng;
use itertools::Itertools;
use lazyfst::ops::Special;
use lazyfst::prelude::*;
use lazyfst::semiring::Log64;
use lazyfst::{ErrorKind, Limit, Limits, Result, StateId};

const ALPHABET: [char; 4] = ['a', 'b', 'c', 'd'];

fn special<F: Fst<In = char>>(fst: F) -> Special<F> {
    fst.phi('φ').rho('ρ').sigma('σ')
}

/// Arcs that read nothing lead to lower states, so each input has finitely many paths.
fn random_special<W: Semiring>(rng: &mut Rng, weight: fn(&mut Rng) -> W) -> Machine<W> {
    let size = rng.u32(2..=5);
    let mut builder = Builder::new();
    builder.start(size - 1);
    for state in 0..size {
        if state == 0 || rng.bool() {
            builder.final_weight(state, weight(rng));
        }
        for (input, percent) in [('a', 50), ('a', 10), ('b', 30), ('c', 20)].into_iter().chain([
            ('φ', 70),
            ('ρ', 15),
            ('σ', 10),
            ('_', 25),
        ]) {
            let targets = match input {
                '_' => state,
                'φ' => state + u32::from(rng.u8(..5) == 0),
                _ => size,
            };
            if rng.u8(..100) < percent && targets > 0 {
                let input = Some(input).filter(|&label| label != '_');
                let output = [None, input, Some('x'), Some('y')][rng.usize(..4)];
                builder.arc(state, input, output, weight(rng), rng.u32(..targets));
            }
        }
    }
    builder.build()
}

/// The output and weight of each path that reads `rest` from `state`.
fn interpret<W: Semiring>(fst: &Machine<W>, state: StateId, rest: &[char]) -> Vec<(Vec<char>, W)> {
    let reading = |label| fst.arcs_of(state).iter().filter(move |arc| arc.input == label);
    let is_loop = |arc: &&ArcOf<Machine<W>>| arc.target == state;
    let (mut paths, mut consuming) = (Vec::new(), Vec::new());
    match rest.first() {
        None if !fst.final_of(state).is_zero() => paths.push((vec![], fst.final_of(state).clone())),
        None => {}
        Some(&symbol) => {
            consuming.extend(reading(Some(symbol)));
            if consuming.is_empty() {
                consuming.extend(reading(Some('ρ')));
            }
            consuming.extend(reading(Some('σ')));
            if consuming.is_empty() {
                consuming.extend(reading(Some('φ')).filter(is_loop));
            }
        }
    }
    let fails = paths.is_empty() && consuming.is_empty();
    let failures = reading(Some('φ')).filter(|arc| fails && !is_loop(arc));
    let silent = reading(None).chain(failures).map(|arc| (arc, None));
    for (arc, read) in silent.chain(consuming.into_iter().map(|arc| (arc, Some(rest[0])))) {
        let written =
            if arc.output.is_some_and(|o| "φρσ".contains(o)) { read } else { arc.output };
        for (output, weight) in interpret(fst, arc.target, &rest[read.iter().len()..]) {
            paths.push((written.into_iter().chain(output).collect(), arc.weight.times(&weight)));
        }
    }
    paths
}

fn defined_relation<W: Semiring>(fst: &Machine<W>, longest: usize) -> Relation<char, char, W> {
    let mut pairs = Relation::new();
    for input in (0..=longest).flat_map(|n| vec![ALPHABET; n].into_iter().multi_cartesian_product())
    {
        for (output, weight) in interpret(fst, fst.start_state().unwrap(), &input) {
            add(&mut pairs, (input.clone(), output), &weight);
        }
    }
    pairs
}

fn any_string<W: Semiring>() -> Machine<W> {
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, W::one());
    for label in ALPHABET {
        builder.arc(0, label, label, W::one(), 0);
    }
    builder.build()
}

fn outputs(fst: impl Fst<In = char, Out = char, Weight = Tropical>, text: &str) -> Vec<String> {
    let pairs = relation(StoredFst::string(text.chars()).compose(fst), 99, 99);
    pairs.into_keys().map(|(_, output)| String::from_iter(output)).collect()
}

fn run(fst: &str, text: &str) -> Result<Machine<Tropical>> {
    StoredFst::string(text.chars()).compose(special(machine(fst))).connect()
}

#[test]
fn a_failure_arc_writes_its_output() {
    assert_eq!(outputs(machine("0 1 φ c; 1 2 a b; 2").phi('φ'), "a"), ["cb"]);
    assert_eq!(outputs(machine("0 1 φ φ; 1 2 a a; 2").phi('φ'), "a"), ["a"]);
}

#[test]
fn a_chain_keeps_its_order_through_epsilon_arcs_and_to_the_end() {
    let fst = machine("0 1 φ x; 1 2 _ y; 2 3 φ z; 3 4 a a; 4 5 φ u; 5 6 _ v; 6").phi('φ');
    assert_eq!(outputs(&fst, "a"), ["xyzauv"]);
}

#[test]
fn look_ups_match_the_definition() {
    for_seeds(300, |rng| {
        let fst = random_special(rng, log::<Log64>);
        let got = relation(any_string().compose(special(&fst)), 2, 99);
        let mut wanted = defined_relation(&fst, 2);
        wanted.retain(|_, weight| !weight.is_zero());
        assert_relation(&got, &wanted);
    });
}

#[test]
fn listing_matches_the_definition() {
    for_seeds(300, |rng| {
        let fst = random_special(rng, tropical);
        let listed = special(&fst).over(ALPHABET).collect().unwrap();
        assert_relation(&relation(listed, 2, 99), &defined_relation(&fst, 2));
    });
}

#[test]
fn look_ups_pass_through_caches_boxes_and_compositions() {
    for_seeds(60, |rng| {
        let fst = random_special(rng, tropical);
        let wrapped = special(&fst).cached().boxed().compose(any_string().compose(any_string()));
        let wanted = special(&fst).over(ALPHABET).collect().unwrap().compose(any_string());
        assert_relation(&relation(any_string().compose(wrapped), 2, 9), &relation(wanted, 2, 9));
    });
}

#[test]
fn the_gallic_route_equals_the_direct_one() {
    for_seeds(200, |rng| {
        // A weight cannot hold a copy of a symbol that is not known yet.
        let mut builder = random_special(rng, log::<Log64>).into_builder();
        builder.retain_arcs(|_, arc| {
            arc.output.take_if(|output| "φρσ".contains(*output));
            true
        });
        let fst = builder.build();
        let shape = Shape { acceptor: true, acyclic: true, ..Shape::default() };
        let texts = random_machine(rng, shape, log::<Log64>);

        let erased = (&texts).map_output(|_| None).to_gallic();
        let composed = erased.compose_noncommutative(special((&fst).to_gallic()));
        let got = relation(composed.factor_weights().from_gallic(), 3, 99);
        assert_relation(&got, &relation((&texts).compose(special(&fst)), 3, 99));
    });
}

#[test]
fn other_operations_see_an_ordinary_machine() {
    for_seeds(100, |rng| {
        let fst = random_special(rng, tropical);
        let (lazy, wanted) = (special(&fst).over(ALPHABET), defined_relation(&fst, 2));
        let check = |got: Result<Machine<Tropical>>| {
            assert_relation(&relation(got.unwrap(), 2, 99), &wanted);
        };
        check((&lazy).rm_epsilon().collect());
        check((&lazy).reverse().reverse().collect());
        check((&lazy).union(&lazy).collect());
        check(any_string().compose((&lazy).union(&lazy).invert().invert()).collect());
        check((&lazy).invert().compose(any_string()).invert().collect());
        check((&lazy).optimize());
    });
}

#[test]
fn unlistable_arcs_are_matched_through_other_adapters() {
    for_seeds(100, |rng| {
        let fst = random_special(rng, tropical);
        let (lazy, wanted) = (special(&fst), defined_relation(&fst, 2));
        let check = |got: Result<Machine<Tropical>>| {
            assert_relation(&relation(got.unwrap(), 2, 99), &wanted);
        };
        check(any_string().compose((&lazy).union(&lazy)).collect());
        check(any_string().compose(StoredFst::string([]).concat(&lazy)).collect());
        check(any_string().compose((&lazy).map_weights(|weight| weight)).collect());
        check(any_string().compose((&lazy).map_output(Some)).collect());
        check(any_string().compose((&lazy).rm_epsilon()).collect());
        check((&lazy).invert().compose(any_string()).invert().collect());
    });
}

#[test]
fn backing_off_in_an_acceptor_gives_an_acceptor() {
    let fst = machine::<Tropical>("0 1 a a 1; 0 0 b b 1; 0 0.25; 1 0 a a 5; 1 0 φ φ 0.5");
    let wanted = machine("0 1 a a 1; 0 0 b b 1; 0 0.25; 1 0 a a 5; 1 0 b b 1.5; 1 0.75");
    assert_eq!(fst.phi('φ').collect().unwrap(), wanted);
}

#[test]
fn a_failure_loop_reads_the_symbol() {
    assert_eq!(outputs(machine("0 0 a A; 0 0 φ φ; 0").phi('φ'), "bab"), ["bAb"]);
    assert_eq!(outputs(machine("0 0 a A; 0 0 φ x; 0").phi('φ'), "bab"), ["xAx"]);
    assert_eq!(outputs(machine("0 0 φ φ; 0").phi('φ').copy_symbols(false), "b"), ["φ"]);
}

#[test]
fn a_cycle_of_failure_arcs_is_an_error() {
    for (fst, arcs) in [
        ("0 1 φ _; 1 0 φ _; 0", 2),
        ("0 1 φ x; 1 2 φ y; 2 3 φ _; 3 1 φ z; 0", 3),
        ("0 1 φ x; 1 2 _ y; 2 3 φ y; 3 2 φ z; 0", 2),
    ] {
        let error = run(fst, "a").unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::FailureCycle { length, .. } if *length == arcs));
    }
}

#[test]
fn misuse_is_named() {
    let message = |result: Result<Machine<Tropical>>| result.unwrap_err().to_string();
    assert_eq!(message(run("0 1 φ x; 0 2 φ y", "a")), "state 0 has more than one failure arc");
    assert_eq!(message(run("0 0 ρ ρ; 0", "ρ")), "the special label [ρ] occurs in the input");
    assert!(message(machine("0").phi('x').rho('x').collect()).contains("more than one meaning"));
    assert!(message(special(machine("0 0 σ σ; 0")).collect()).contains("cannot be listed"));
}

#[test]
fn a_long_chain_takes_linear_time_and_no_stack() {
    const LENGTH: u32 = 50_000;
    for output in [None, Some('x')] {
        let mut builder = Builder::new();
        builder.start(0).arc(LENGTH, 'a', 'a', Tropical::one(), LENGTH + 1);
        builder.final_weight(LENGTH + 1, Tropical::one());
        for state in 0..LENGTH {
            builder.arc(state, 'φ', output, Tropical::one(), state + 1);
        }
        let path = StoredFst::string(['a']).compose(builder.build().phi('φ')).connect().unwrap();
        assert_eq!(path.arc_count(), 1 + output.map_or(0, |_| LENGTH as usize));
    }
}

#[test]
fn an_endless_chain_meets_the_limit() {
    struct Falling;
    impl Fst for Falling {
        type In = u8;
        type Out = ();
        type Weight = Tropical;
        type State = u64;

        fn start(&self) -> Result<Option<u64>> {
            Ok(Some(0))
        }

        fn final_weight(&self, _: &u64) -> Result<Tropical> {
            Ok(Tropical::zero())
        }

        fn arcs(&self, state: &u64, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
            visit(Arc::new(0, None, Tropical::one(), state + 1))
        }
    }
    let fst = Falling.with_limits(Limits::new().with(Limit::States, 1000)).phi(0);
    for error in [StoredFst::string([1]).compose(&fst).collect().err(), (&fst).collect().err()] {
        assert!(matches!(error.unwrap().kind(), ErrorKind::LimitExceeded { .. }));
    }
}
