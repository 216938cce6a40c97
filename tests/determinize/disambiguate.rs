//! One path for each input.

use lazyfst::semiring::{Divisible, Log64};
use lazyfst::{ErrorKind, Result};

use super::*;

/// With each weight one, a log weight is the logarithm of a count of paths.
#[track_caller]
fn assert_unambiguous<W: Semiring>(fst: &Machine<W>) {
    let count = |weight: W| if weight.is_zero() { Log64::zero() } else { Log64::one() };
    let paths = relation(fst.map_weights(count).project_input(), 5, 5);
    assert!(paths.values().all(Log64::is_one), "{paths:?}");
}

fn keeps_the_relation<W: Divisible>(shape: Shape, weight: fn(&mut fastrand::Rng) -> W) {
    for_seeds(250, |rng| {
        let fst = random_machine(rng, shape, weight);
        match bounded(&fst).disambiguate().collect() {
            Ok(single) => {
                assert_unambiguous(&single);
                assert_same(single, &fst);
            }
            Err(error) if matches!(error.kind(), ErrorKind::NotFunctional { .. }) => {
                assert!(!fst.is_functional().unwrap());
            }
            Err(error) => assert!(!shape.acyclic, "{error}"),
        }
    });
}

#[test]
fn acceptors_keep_their_weights() {
    keeps_the_relation(Shape { acceptor: true, ..ACYCLIC }, tropical);
    keeps_the_relation(Shape { acceptor: true, ..ACYCLIC }, log::<Log64>);
}

#[test]
fn cyclic_acceptors_keep_their_weights() {
    keeps_the_relation(Shape { acceptor: true, ..Shape::default() }, tropical);
}

#[test]
fn functions_keep_their_outputs() -> Result<()> {
    keeps_the_relation(ACYCLIC, log::<Log64>);
    let early_or_late =
        machine::<Log64>("0 1 a x 1; 1 2 _ y; 2 5 b _; 0 3 a _ 2; 3 4 b x; 4 5 _ y; 5");
    let single = (&early_or_late).disambiguate().collect()?;
    assert_unambiguous(&single);
    assert_same(single, early_or_late);
    Ok(())
}

#[test]
fn an_unambiguous_machine_stays_as_it_is_though_it_lacks_twins() -> Result<()> {
    let fst = machine::<Tropical>("0 1 a a; 0 2 a a; 1 1 b x 1; 2 2 b y 3; 1 3 c c; 2 3 d d; 3");
    assert!((&fst).disambiguate().compare_with(&fst).is_isomorphic()?);
    Ok(())
}

#[test]
fn rivals_that_drift_apart_are_named() {
    // The smaller of the counts of a and b.
    let fst = machine::<Tropical>("0 1 c c; 0 2 c c; 1 1 a a 1; 1 1 b b; 2 2 a a; 2 2 b b 1; 1; 2");
    let error = bounded(fst).disambiguate().collect().unwrap_err();
    assert!(error.hint().is_some_and(|hint| hint.contains("twins")), "{error}");
}
