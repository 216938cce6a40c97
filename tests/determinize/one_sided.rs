//! Semirings that distribute on one side only: each result is right, or it is refused.

use std::cell::Cell;

use fastrand::Rng;
use lazyfst::Result;
use lazyfst::semiring::variant::{Left, Right, VariantFor};
use lazyfst::semiring::{Gallic, GallicWeight};

use super::*;

type Weight<V> = Gallic<char, Tropical, V>;
type Operation<W> = fn(&Machine<W>) -> Result<Machine<W>>;

fn weight<V: VariantFor<Tropical>>(rng: &mut Rng) -> Weight<V> {
    Gallic::of_arc([None, None, Some('x'), Some('y')][rng.usize(..4)], tropical(rng))
}

/// Multiplies along each whole path before it adds, so it relies on no distributive law.
fn by_whole_paths<W: Semiring>(fst: &Machine<W>) -> Relation<char, char, W> {
    let mut sums = Relation::new();
    for path in fst.paths().unwrap() {
        add(&mut sums, (path.input, path.output), &path.weight);
    }
    sums
}

/// How many of 300 random acceptors the operation takes.
fn successes<V: VariantFor<Tropical>>(operation: Operation<Weight<V>>) -> usize {
    let count = Cell::new(0);
    for_seeds(300, |rng| {
        let fst = random_machine(rng, Shape { acceptor: true, ..ACYCLIC }, weight);
        match operation(&fst) {
            Ok(result) => {
                assert_relation(&by_whole_paths(&result), &by_whole_paths(&fst));
                count.set(count.get() + 1);
            }
            Err(error) => assert!(error.to_string().contains("one side only"), "{error}"),
        }
    });
    count.get()
}

#[test]
fn paths_that_meet_are_summed_only_where_that_is_right() {
    assert!((100..300).contains(&successes::<Left>(|fst| fst.determinize().collect())));
    assert!((100..300).contains(&successes::<Left>(|fst| fst.disambiguate().collect())));
    assert!((100..300).contains(&successes::<Left>(|fst| fst.rm_epsilon().collect())));
    assert!((100..300).contains(&successes::<Right>(|fst| fst.rm_epsilon().collect())));
}

#[test]
fn parallel_arcs_stay_apart_where_their_sum_would_be_wrong() {
    assert_eq!(successes::<Left>(|fst| fst.sum_arcs().collect()), 300);
    assert_eq!(successes::<Right>(|fst| fst.merge_states().collect()), 300);
    assert_eq!(successes::<Left>(|fst| fst.optimize()), 300);
}

#[test]
fn determinizing_needs_the_left_law() {
    assert_eq!(successes::<Right>(|fst| fst.determinize().collect()), 0);
}

#[test]
fn a_function_is_determinized_through_its_gallic_acceptor() -> Result<()> {
    let fst =
        machine::<Tropical>("0 1 a x 1; 0 2 a x 2; 1 3 _ _ 3; 1 3 _ _ 1; 2 3 _ _; 3 4 b y; 4");
    assert_same((&fst).to_gallic().determinize().from_gallic(), &fst);
    assert_same((&fst).to_gallic().rm_epsilon().from_gallic().collect()?, &fst);
    Ok(())
}
