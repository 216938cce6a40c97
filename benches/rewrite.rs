//! The rewriter, cold and warm, beside plain composition and shortest path.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use lazyfst::grammar::{cascade, rule, string_map};
use lazyfst::prelude::*;
use lazyfst::rewrite::Rewriter;

type Grammar = StoredFst<u8, u8, Tropical>;

fn vocabulary(rng: &mut Rng) -> Vec<String> {
    (0..5000).map(|_| (0..rng.usize(2..9)).map(|_| rng.lowercase()).collect()).collect()
}

/// Copies any word, but prefers to put those of `known` in capitals. Which it is shows only at the
/// word's end, so many paths are alive at once.
fn grammar(known: &[String]) -> Grammar {
    let (word_start, copying, word_end) = (0, 1, 2);
    let mut builder = Builder::new();
    builder.start(word_start).final_weight(word_end, Tropical::one());
    builder.arc(copying, None, None, Tropical::one(), word_end);
    builder.arc(word_end, b' ', b' ', Tropical::one(), word_start);
    for letter in b'a'..=b'z' {
        builder.arc(word_start, letter, letter, Tropical::new(1.0), copying);
        builder.arc(copying, letter, letter, Tropical::new(1.0), copying);
    }
    for word in known {
        let mut state = word_start;
        for letter in word.bytes() {
            let next = builder.add_state();
            builder.arc(state, letter, letter.to_ascii_uppercase(), Tropical::one(), next);
            state = next;
        }
        builder.arc(state, None, None, Tropical::one(), word_end);
    }
    builder.build()
}

/// Words with the frequencies of Zipf's law, in lines of about `line_length` bytes.
fn text(rng: &mut Rng, words: &[String], length: usize, line_length: usize) -> Vec<u8> {
    let (mut text, mut line_start) = (Vec::new(), 0);
    while line_start < length {
        text.extend(words[(words.len() as f64).powf(rng.f64()) as usize - 1].bytes());
        let ends_line = text.len() - line_start >= line_length;
        text.push(if ends_line { b'\n' } else { b' ' });
        line_start = if ends_line { text.len() } else { line_start };
    }
    text
}

fn rewrite(rewriter: &Rewriter, text: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    rewriter.rewrite_lines(text, &mut output, |_, error, _| Err(error)).unwrap();
    output
}

fn benchmarks(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(0);
    let words = vocabulary(rng);
    let grammar = grammar(&words[1000..2000]);
    let rewriter = Rewriter::new(&grammar).unwrap();
    let mut group = criterion.benchmark_group("rewrite");
    group.sample_size(10);

    let lines = text(rng, &words, 1_000_000, 80);
    group.throughput(Throughput::Bytes(lines.len() as u64));
    group.bench_function("cold", |bench| bench.iter(|| rewrite(&rewriter.clone(), &lines)));
    group.bench_function("warm", |bench| bench.iter(|| rewrite(&rewriter, &lines)));

    let pairs = words[1000..2000].iter().map(|word| (word, word.to_uppercase()));
    let rule = cascade([rule(string_map(pairs)).after(" ").before(" ").build()]).unwrap();
    group.bench_function("a rule, warm", |bench| bench.iter(|| rewrite(&rule, &lines)));

    for length in [1_000_000, 10_000_000] {
        let line = text(rng, &words, length, length);
        group.throughput(Throughput::Bytes(line.len() as u64));
        let name = BenchmarkId::new("one line", length);
        group.bench_function(name, |bench| bench.iter(|| rewrite(&rewriter, &line)));
    }

    let few = text(rng, &words, 10_000, 80);
    group.throughput(Throughput::Bytes(few.len() as u64));
    group.bench_function("compose and shortest path", |bench| {
        bench.iter(|| {
            for line in few.split(|&byte| byte == b'\n') {
                let paths = StoredFst::string(line.iter().copied()).compose(&grammar);
                black_box(paths.shortest_path().unwrap());
            }
        });
    });
}

criterion_group!(benches, benchmarks);
criterion_main!(benches);
