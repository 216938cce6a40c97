//! Composition against the sum that defines it.

use crate::common::*;
use fastrand::Rng;
use lazyfst::prelude::*;
use lazyfst::semiring::Log64;

fn matches_the_definition<W: lazyfst::semiring::Commutative>(weight: fn(&mut Rng) -> W) {
    for_seeds(200, |rng| {
        // An acyclic first machine bounds the strings on the shared tape.
        let left = random_machine(rng, Shape { acyclic: true, ..Shape::default() }, weight);
        let right = random_machine(rng, Shape::default(), weight);
        let (mut wanted, seconds) = (Relation::new(), relation(&right, 5, 3));
        for ((x, y), first) in relation(&left, 3, 5) {
            for ((_, z), second) in seconds.iter().filter(|((read, _), _)| *read == y) {
                add(&mut wanted, (x.clone(), z.clone()), &first.times(second));
            }
        }
        assert_relation(&relation((&left).compose(&right), 3, 3), &wanted);
    });
}

#[test]
fn tropical_composition_matches_the_definition() {
    matches_the_definition(tropical);
}

#[test]
fn log_composition_counts_each_path_once() {
    matches_the_definition(log::<Log64>);
}
