//! A step of a transduced model, with a trigram source and a beam of 20. The `corpus` module says
//! how to run it on real data.
//!
//! Each run makes a new model and takes it through 1,000 symbols of text that the source has not
//! seen. So a run's milliseconds are a step's microseconds, and they include filling the caches.

mod corpus;
#[path = "../tests/precover/machines.rs"]
mod machines;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use hashbrown::HashMap;
use lazyfst::lm::{Method, NGram, Transduced};
use lazyfst::prelude::*;
use machines::{Spelling, speller, treebank};

const STEPS: usize = 1000;
/// How many sentences are kept from the source, to make the target of.
const HELD_OUT: usize = 40;

fn steps<F: Fst<Out = u8>>(
    criterion: &mut Criterion,
    name: &str,
    fst: &F,
    source: &NGram<F::In>,
    target: &[u8],
) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(STEPS as u64));
    for method in [Method::Fused, Method::Precomputed] {
        let model = || Transduced::new(fst, source).unwrap().method(method).beam(20);
        let run = |model: &mut Transduced<_, _>| {
            model.predictions(target[..STEPS].iter().copied()).last().unwrap().unwrap().logp
        };
        group.bench_function(format!("{method:?}"), |b| {
            b.iter_batched_ref(model, run, BatchSize::PerIteration)
        });
    }
}

fn tokens_from_bytes(criterion: &mut Criterion) {
    let (fst, sentences) = (treebank(), corpus::sentences());
    let (unseen, seen) = sentences.split_at(HELD_OUT);
    let source = NGram::count(3, 1..=u8::MAX, seen.iter().map(|line| line.bytes())).unwrap();
    steps(criterion, "treebank", &fst, &source, &corpus::tokenized(&fst, &unseen.join(" ")));
}

fn bytes_from_tokens(criterion: &mut Criterion) {
    let (tokens, sentences) = (corpus::vocabulary(), corpus::sentences());
    let ids: HashMap<&[u8], u32> = tokens.iter().map(Vec::as_slice).zip(0..).collect();
    let longest_matches = |line: &String| {
        let (mut rest, mut found) = (line.as_bytes(), Vec::new());
        while let Some(&id) = (1..=rest.len().min(20)).rev().find_map(|end| ids.get(&rest[..end])) {
            found.push(id);
            rest = &rest[tokens[id as usize].len()..];
        }
        found
    };
    let (unseen, seen) = sentences.split_at(HELD_OUT);
    let source = NGram::count(3, 0..tokens.len() as u32, seen.iter().map(longest_matches)).unwrap();
    for spelling in [Spelling::Trie, Spelling::ReadFirst] {
        let (name, fst) = (format!("vocabulary, {spelling:?}"), speller(&tokens, spelling));
        steps(criterion, &name, &fst, &source, unseen.join(" ").as_bytes());
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = tokens_from_bytes, bytes_from_tokens
}
criterion_main!(benches);
