use super::*;

#[test]
fn strings_come_once_each_and_shortest_first() {
    for_seeds(150, |rng| {
        let fst = some_machine(rng);
        let precover = (&fst).precover(some_target(&fst, rng));
        for part in [precover.quotient(), precover.remainder()] {
            let got = part.strings().map(Result::unwrap).take_while(|s| s.len() <= 4).collect_vec();
            assert!(got.is_sorted_by_key(Vec::len));
            let wanted = short_strings(4).filter(|source| accepts(&part, source));
            assert_eq!(got.into_iter().sorted().collect_vec(), wanted.sorted().collect_vec());
        }
    });
}

#[test]
fn a_priority_that_grows_along_a_string_gives_the_cheapest_first() {
    let cost =
        |string: &[char]| string.iter().map(|&x| if x == 'a' { 3.5 } else { 1.0 }).sum::<f64>();
    let quotient = machine::<Tropical>(machines::REPLACE).precover(['b'; 3]).quotient();
    let costs = quotient.strings().by_priority(cost).map(|string| cost(&string.unwrap()));
    assert_eq!(costs.collect_vec(), [3.0, 5.5, 5.5, 5.5, 8.0, 8.0, 8.0, 10.5]);
}

#[test]
fn the_step_limit_is_an_error_only_when_strings_are_left() {
    let quotient = machine::<Tropical>(machines::REPLACE).precover(['b']).quotient();
    let outcomes = |steps| quotient.strings().max_steps(steps).map(|s| s.is_ok()).collect_vec();
    assert_eq!([outcomes(2), outcomes(3)], [[true, false], [true, true]]);
}

#[test]
fn the_first_of_exponentially_many_strings_comes_at_once() {
    let quotient = machine::<Tropical>(machines::REPLACE).precover(['b'; 500]).quotient();
    assert_eq!(quotient.strings().max_steps(501).next().unwrap().unwrap(), ['a'; 500]);
}
