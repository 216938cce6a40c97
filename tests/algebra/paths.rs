use fastrand::Rng;
use lazyfst::prelude::*;
use lazyfst::search::Path;
use lazyfst::semiring::{Cost, Log64};

use crate::common::*;

fn total<W: Semiring>(paths: impl Iterator<Item = Path<char, char, W>>) -> Relation<char, char, W> {
    let mut pairs = Relation::new();
    paths.for_each(|path| _ = add(&mut pairs, (path.input, path.output), &path.weight));
    pairs
}

fn paths_add_up_to_the_relation<W: Semiring>(rng: &mut Rng, weight: fn(&mut Rng) -> W) {
    let fst = &random_machine(rng, ACYCLIC, weight);
    let wanted = relation(fst, 9, 9);
    assert_relation(&total(fst.paths().unwrap()), &wanted);
    assert_relation(&total(fst.paths_by_length().map(Result::unwrap)), &wanted);
    let all = Vec::from_iter(fst.paths().unwrap());
    assert!(fst.sample(rng.u64(..)).take(10).all(|path| all.contains(&path.unwrap())));
}

fn topsort_leads_forward<W: Semiring>(rng: &mut Rng, weight: fn(&mut Rng) -> W) {
    let shuffled = random_machine(rng, ACYCLIC, weight).union(random_machine(rng, ACYCLIC, weight));
    let sorted = (&shuffled).topsort().unwrap();
    assert!(
        sorted.states().all(|state| sorted.arcs_of(state).iter().all(|arc| arc.target > state))
    );
    assert_same(&sorted, shuffled);
    let any = random_machine(rng, ANY, weight);
    let mut reached = Vec::from_iter(any.states());
    for _ in any.states() {
        reached =
            reached.iter().flat_map(|&state| any.arcs_of(state)).map(|arc| arc.target).collect();
    }
    assert_eq!(any.topsort().is_ok(), reached.is_empty());
}

mod in_each_semiring {
    in_each_semiring!(paths_add_up_to_the_relation, topsort_leads_forward);
}

#[test]
fn samples_follow_the_weights_and_the_seed() {
    // Costs so large that their exponentials are zero, in the ratio 3 to 1.
    let fst: &Machine<Log64> = &machine("0 1 a a 1000; 0 1 b b 1001.0986; 0 2 c c; 1");
    let draw = |seed| {
        Vec::from_iter(fst.sample(seed).by_weight().take(2000).map(|path| path.unwrap().input[0]))
    };
    assert!((1420..1580).contains(&draw(1).iter().filter(|&&label| label == 'a').count()));
    assert!(draw(1) == draw(1) && draw(1) != draw(2));
    let tree = fst.sample(1).into_tree::<Log64>(2000).unwrap();
    let shares = Vec::from_iter(tree.paths().unwrap().map(|path| (-path.weight.cost()).exp()));
    assert!(
        shares.len() == 2
            && (shares[0] - 0.5).abs() < 0.05
            && (shares[0] + shares[1] - 1.0).abs() < 1e-9
    );
    assert_eq!(fst.sample(1).into_chains(7).unwrap().paths().unwrap().count(), 7);
}

#[test]
fn only_live_cycles_stop_the_listing() {
    assert_eq!(machine::<Log>("0 1 a a; 1 1 b b; 0").paths().unwrap().count(), 1);
    let error = machine::<Log>("0 1 a a; 1 1 b b; 1").paths().unwrap_err();
    assert!(error.to_string().contains("a cycle over [b]"));
    assert!(machine::<Log>("0 0 a a").sample(0).next().is_none());
    let short = machine::<Log>("0 0 a a; 0").sample(0).max_length(1);
    assert!(short.take(50).all(|path| path.unwrap().input.len() <= 1));
}
