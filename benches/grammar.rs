//! Building grammars, and running the English one.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use lazyfst::grammar::*;
use lazyfst::normalize::{Normalizer, english};

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..10)).map(|_| rng.lowercase()).collect()
}

/// Lines of words, of which one in twelve is something to read out.
fn prose(rng: &mut Rng, lines: usize) -> String {
    let vocabulary: Vec<String> = (0..5000).map(|_| word(rng)).collect();
    let mut token = |place: usize| {
        let token = match rng.u8(..72) {
            0 => rng.u32(..3000).to_string(),
            1 => format!("${}.{:02}", rng.u32(..500), rng.u32(..100)),
            2 => format!("{}/{}/{}", rng.u32(1..13), rng.u32(1..29), rng.u32(1950..2030)),
            3 => format!("{}:{:02} pm", rng.u32(1..13), rng.u32(..60)),
            4 => format!("{} km", rng.u32(..1000)),
            5 => format!("{}.org", word(rng)),
            _ => vocabulary[rng.usize(..vocabulary.len())].clone(),
        };
        token + if place % 15 == 14 { ".\n" } else { " " }
    };
    (0..15 * lines).map(&mut token).collect()
}

fn building(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    let entries: Vec<_> = (0..30_000).map(|_| (word(&mut rng), word(&mut rng))).collect();
    let map = || string_map(entries.iter().cloned());
    let mut group = criterion.benchmark_group("build");
    group.bench_function("string map", |bench| bench.iter(map));
    group.bench_function("optimized string map", |bench| bench.iter(|| map().optimize()));

    let change = string_map(entries[..500].iter().cloned());
    let in_context = rule(change).after(start() | " ").before(end() | " ");
    group.bench_function("rule of 500 words", |bench| bench.iter(|| in_context.build()));
    let longest = rule(insert("<") + letter().plus() + insert(">")).longest();
    group.bench_function("longest match of letters", |bench| bench.iter(|| longest.build()));
    group.bench_function("English", |bench| bench.iter(|| english().build().unwrap()));
}

fn normalizing(criterion: &mut Criterion) {
    let (text, normalizer) = (prose(&mut Rng::with_seed(2), 10_000), english().build().unwrap());
    let run = |normalizer: &Normalizer| {
        let mut output = Vec::new();
        normalizer.normalize_lines(text.as_bytes(), &mut output).unwrap();
        black_box(output)
    };
    let mut group = criterion.benchmark_group("normalize");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("cold cache", |bench| bench.iter(|| run(&normalizer.clone())));
    group.bench_function("warm cache", |bench| bench.iter(|| run(&normalizer)));
}

criterion_group!(benches, building, normalizing);
criterion_main!(benches);
