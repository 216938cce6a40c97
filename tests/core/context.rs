use std::ops::ControlFlow;

use lazyfst::ops::Encoder;
use lazyfst::prelude::*;
use lazyfst::{ErrorKind, Limit, Limits, SymbolTable};

use crate::Counter;
use crate::common::*;

fn table(symbol: &str) -> Option<SymbolTable> {
    let mut table = SymbolTable::new(symbol);
    table.insert(symbol, 'a'.into()).unwrap();
    Some(table)
}

fn named(input: &str, output: &str) -> Machine<Tropical> {
    machine("0 1 a a 1; 1").with_symbols(table(input), table(output)).collect().unwrap()
}

#[track_caller]
fn assert_tables(fst: impl Fst, input: &str, output: &str) {
    for context in [fst.context(), fst.collect().unwrap().context()] {
        assert_eq!((context.input_symbols, context.output_symbols), (table(input), table(output)));
    }
}

#[test]
fn symbol_tables_survive_each_operation() {
    let (fst, encoder) = (&named("in", "out"), Encoder::labels_and_weights());
    macro_rules! keep_both {
        ($($result:expr),+ $(,)?) => { $(assert_tables($result, "in", "out");)+ };
    }
    keep_both!(
        fst.cached(),
        fst.boxed(),
        fst.connect().unwrap(),
        fst.topsort().unwrap(),
        fst.union(fst),
        fst.concat(fst),
        fst.closure(),
        fst.replace([('S', fst)]),
        fst.reverse(),
        fst.synchronize(),
        fst.relabel(),
        fst.super_final(),
        fst.sum_arcs(),
        fst.map_weights(|weight| weight),
        fst.to_gallic().from_gallic(),
        fst.encode(&encoder).decode(&encoder),
        fst.sample(0).into_chains(1).unwrap(),
        fst.rm_epsilon(),
        fst.determinize(),
        fst.minimize(),
        fst.optimize().unwrap(),
    );
    assert_tables(fst.invert(), "out", "in");
    assert_tables(fst.project_input(), "in", "in");
    assert_tables(fst.project_output(), "out", "out");
    assert_tables(fst.compose(named("out", "end")), "in", "end");
}

#[test]
fn tables_that_disagree_are_an_error() {
    let (a, b) = (&named("in", "out"), &named("other", "out"));
    for result in [
        a.compose(b).collect(),
        a.union(b).collect(),
        a.concat(b).collect(),
        a.replace([('S', b)]).collect(),
    ] {
        assert!(matches!(result.unwrap_err().kind(), ErrorKind::SymbolsDisagree(_)));
    }
}

#[test]
fn limits_end_an_infinite_machine_anywhere_in_a_chain() {
    for wanted in [Limit::States, Limit::Arcs] {
        let fst = &Counter::default().with_limits(Limits::new().with(wanted, 100));
        let results = [
            fst.collect(),
            fst.invert().closure().collect(),
            Counter::default().union(fst).collect(),
            fst.reverse().collect(),
            fst.synchronize().collect(),
        ];
        for error in results.map(Result::unwrap_err) {
            assert!(
                matches!(error.kind(), ErrorKind::LimitExceeded { limit, value: 100, .. } if *limit == wanted)
            );
        }
    }
}

#[test]
fn a_watcher_cancels_the_work() {
    let watch =
        |steps| if steps > 5000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let error =
        Counter::default().with_limits(Limits::new().watch(watch)).invert().collect().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Cancelled));
}
