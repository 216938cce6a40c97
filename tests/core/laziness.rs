use lazyfst::ops::Encoder;
use lazyfst::prelude::*;

use crate::Counter;

fn text(text: &str) -> StoredFst<char, char, Tropical> {
    StoredFst::string(text.chars())
}

#[test]
fn making_an_adapter_expands_nothing() {
    let (counter, encoder) = (&Counter::default(), Encoder::labels());
    let maps =
        counter.invert().relabel().encode(&encoder).decode(&encoder).to_gallic().from_gallic();
    let chain =
        maps.union(counter).concat(counter.replace([('u', counter)])).closure().synchronize();
    assert!(chain.start().unwrap().is_some());
    assert!(counter.expanded.borrow().is_empty());
}

#[test]
fn five_adapters_over_an_infinite_machine_touch_only_what_the_query_needs() {
    let counter = Counter::default();
    let chain = (&counter).concat(text("!")).invert().project_input().rm_epsilon().determinize();
    let paths = Vec::from_iter(text("uudd!").compose(chain).paths().unwrap());
    assert_eq!(Vec::from_iter(paths.iter().map(|path| path.weight)), [Tropical::new(2.0)]);
    // The query counts to 2. Following ε arcs looks one state further.
    let expanded = counter.expanded.borrow();
    assert!(expanded.contains(&2) && expanded.last() <= Some(&3), "{expanded:?}");
}

#[test]
fn listing_paths_goes_no_deeper_than_the_last() {
    let counter = Counter::default();
    let first =
        (&counter).paths_by_length().take(2).map(|path| String::from_iter(path.unwrap().input));
    assert!(first.eq(["", "+-"]));
    assert!(counter.expanded.borrow().last() <= Some(&2));
}

#[test]
fn an_infinite_machine_composes_with_one_from_chars_to_an_enum() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    enum Move {
        Up,
        Down,
    }
    impl Label for Move {}

    let mut moves = Builder::<char, Move, Tropical>::new();
    moves.start(0).final_weight(0, Tropical::one());
    moves.arc(0, 'u', Move::Up, Tropical::one(), 0).arc(0, 'd', Move::Down, Tropical::one(), 0);
    let both = Counter::default().compose(moves.build());
    let outputs =
        |input| Vec::from_iter(text(input).compose(&both).paths().unwrap().map(|path| path.output));
    assert_eq!(outputs("+-"), [[Move::Up, Move::Down]]);
    assert!(outputs("-+").is_empty());
}
