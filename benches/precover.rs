//! Precover decomposition: what compression saves, the cost of one more symbol, and large
//! vocabularies. The `corpus` module says how to run it on real data.

mod corpus;
#[path = "../tests/precover/machines.rs"]
mod machines;

use criterion::{Criterion, criterion_group, criterion_main};
use lazyfst::precover::reference;
use lazyfst::prelude::*;
use machines::{SPELLINGS, speller, treebank};

/// Each run starts from the bare machine, so it pays for the index too.
fn compression(criterion: &mut Criterion) {
    let fst = treebank();
    let text = corpus::tokenized(&fst, &corpus::sentences()[..40].join(" "));
    for length in [45, 1000] {
        let target = || text[..length].iter().copied();
        let mut group = criterion.benchmark_group(format!("treebank, {length} symbols"));
        for (name, compress) in [("compressed", true), ("plain", false)] {
            let decomposer = || (&fst).decomposer().compress(compress);
            let counted = decomposer();
            counted.precover(target()).split().unwrap();
            let built = counted.states_built();
            let merged = counted.precover_by_positions(target()).unwrap().quotient();
            let merged = merged.collect().unwrap().state_count();
            println!(
                "{name}, {length} symbols: {built} states built, {merged} after merging position sets"
            );
            group.bench_function(name, |b| {
                b.iter(|| decomposer().precover(target()).split().unwrap())
            });
        }
        group.bench_function("by positions", |b| {
            b.iter(|| (&fst).decomposer().precover_by_positions(target()).unwrap().split().unwrap())
        });
        group.bench_function("reference", |b| b.iter(|| reference(&fst, target()).unwrap()));
    }
}

/// Extends by one symbol and decomposes for all next ones. The target repeats every 30 symbols, so
/// that symbols 10 and 1,000 differ in nothing but how much came before.
fn one_more_symbol(criterion: &mut Criterion) {
    fn run<F: Fst<Out = u8>>(criterion: &mut Criterion, name: &str, fst: F) {
        let target: Vec<u8> = b"so he said , we ca n't go now ".repeat(40);
        let decomposer = fst.decomposer();
        let mut group = criterion.benchmark_group(format!("one more symbol, {name}"));
        for position in [10, 1000] {
            let root = decomposer.decompose([]).unwrap();
            let before = target[..position - 1].iter().fold(root, |h, &y| h.extend(y).unwrap());
            group.bench_function(format!("at {position}"), |b| {
                b.iter(|| before.extend(target[position - 1]).unwrap().peekaboo().unwrap())
            });
        }
    }
    run(criterion, "treebank", treebank());
    run(criterion, "vocabulary", speller(&corpus::vocabulary(), SPELLINGS[0]));
}

fn vocabulary(criterion: &mut Criterion) {
    let (tokens, text) = (corpus::vocabulary(), corpus::sentences()[..400].join(" "));
    let mut group = criterion.benchmark_group("vocabulary");
    for spelling in SPELLINGS {
        let fst = speller(&tokens, spelling);
        for length in [45, 10_000] {
            group.bench_function(format!("{spelling:?}, {length} symbols"), |b| {
                b.iter(|| (&fst).precover(text.bytes().take(length)).split().unwrap())
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = compression, one_more_symbol, vocabulary
}
criterion_main!(benches);
