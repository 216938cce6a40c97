//! `optimize` ends on any input.

use lazyfst::Result;
use lazyfst::semiring::{Divisible, Log64};

use super::*;

fn keeps_the_relation<W: Divisible>(weight: fn(&mut fastrand::Rng) -> W) {
    for_seeds(120, |rng| {
        let shape = Shape { acceptor: rng.bool(), ..Shape::default() };
        let fst = random_machine(rng, shape, weight);
        let small = bounded(&fst).optimize().unwrap();
        assert!(small.state_count() <= fst.state_count());
        assert!(small.all_arcs().iter().all(|arc| !arc.is_epsilon()));
        assert_same(small, &fst);
    });
}

#[test]
fn any_tropical_machine_keeps_its_relation() {
    keeps_the_relation(tropical);
}

#[test]
fn any_log_machine_keeps_its_relation() {
    keeps_the_relation(log::<Log64>);
}

#[test]
fn a_machine_whose_subsets_explode_stays_small() -> Result<()> {
    // The fortieth label from the end is an a.
    let tail: String = (1..40).map(|s| format!("{s} {0} a a; {s} {0} b b;", s + 1)).collect();
    let fst = machine::<Tropical>(&format!("0 0 a a; 0 0 b b; 0 1 a a; {tail} 40"));
    assert_eq!(fst.optimize()?.state_count(), 41);
    Ok(())
}

#[test]
fn cycles_without_a_sum_are_kept() -> Result<()> {
    let negative =
        machine::<Tropical>("0 1 _ _ 1; 1 0 _ _ -2; 1 2 a a; 1 3 a a; 2; 3").optimize()?;
    assert_eq!((negative.state_count(), negative.total_weight().is_err()), (3, true));
    let divergent = machine::<Log64>("0 1 a a; 0 2 a a; 1 1 b b -1; 2 2 b b -1; 1; 2");
    let small = (&divergent).optimize()?;
    assert_eq!(small.state_count(), 2);
    assert_same(small, divergent);
    Ok(())
}

#[test]
fn paths_that_differ_in_where_their_weight_sits_are_joined() -> Result<()> {
    let fst = machine::<Tropical>("0 1 a a 1; 1 3 b b; 0 2 a a; 2 3 c c 2; 3 3 d d 1; 3");
    assert_eq!(fst.optimize()?.state_count(), 3);
    Ok(())
}
