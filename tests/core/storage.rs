use lazyfst::prelude::*;

use crate::common::*;

#[test]
fn a_builder_takes_arcs_in_any_order_and_edits_them() {
    let fst: Machine<Tropical> = machine("0 1 a a 1; 1 2 b b; 0 2 c c; 2");
    assert!(fst.arcs_of(0).iter().flat_map(|arc| arc.input).eq(['a', 'c']));
    assert_eq!(fst.clone().into_builder().build(), fst);
    let mut edited = fst.into_builder();
    edited.retain_arcs(|source, arc| {
        arc.target += 2 * source;
        arc.input != Some('c')
    });
    edited.final_weight(2, Tropical::zero()).final_weight(4, Tropical::one());
    assert_eq!(edited.build(), machine("0 1 a a 1; 1 4 b b; 4"));
}

#[test]
fn caching_and_boxing_change_no_arc() {
    for_seeds(100, |rng| {
        let fst = &random_machine(rng, Shape::default(), tropical);
        let plain = fst.compose(fst);
        let wanted = relation(&plain, 3, 3);
        let boxed = (&plain).boxed().collect().unwrap();
        assert_relation(&relation(&boxed, 3, 3), &wanted);
        let tiny = (&plain).cached().capacity(1);
        assert_relation(&relation(&tiny, 3, 3), &wanted);
        assert_eq!(
            (&plain).cached().capacity(1).collect().unwrap(),
            (&plain).cached().collect().unwrap()
        );
    });
}

#[test]
fn a_tiny_cache_can_be_composed_with_itself() {
    for_seeds(60, |rng| {
        // Enough arcs at a state for look-ups to use the sorted order.
        let mut builder = random_machine(rng, Shape::default(), tropical).into_builder();
        for _ in 0..12 {
            builder.arc(0, rng.char('a'..='e'), rng.char('a'..='e'), tropical(rng), rng.u32(..2));
        }
        let fst = &builder.build();
        let cached = fst.cached().capacity(1);
        assert_relation(
            &relation((&cached).compose(&cached), 2, 2),
            &relation(fst.compose(fst), 2, 2),
        );
    });
}

#[test]
fn a_state_that_is_not_there_is_an_error() {
    let fst: Machine<Log> = machine("0");
    assert!(fst.arc_list(&7).is_err() && fst.final_weight(&7).is_err());
    assert!((&fst).cached().arc_list(&7).is_err() && fst.boxed().final_weight(&7).is_err());
}
