//! WordPiece against the usual algorithm, which tries ever shorter pieces in a hash table.
//!
//! It makes up a vocabulary and a text, unless `LAZYFST_VOCAB` names an uncased `vocab.txt` and
//! `LAZYFST_TEXT` a text file.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use hashbrown::HashMap;
use lazyfst::prelude::*;
use lazyfst::tokenize::WordPieceBuilder;

/// About 30,000 tokens, and lines of words whose frequencies follow Zipf's law.
fn made_up() -> (String, String) {
    const LETTERS: &[u8] = b"eeeetttaaaooiinnsshhrrdlcumwfgypbvkjxqz";
    let rng = &mut Rng::with_seed(1);
    let word = |rank: u32| -> String {
        let length = rng.u32(1..4) + rank.ilog2() / 3;
        (0..length).map(|_| char::from(LETTERS[rng.usize(..LETTERS.len())])).collect()
    };
    let words = Vec::from_iter((1..60_000).map(word));
    let mut tokens = Vec::from(["[UNK]", ",", "."].map(String::from));
    tokens.extend(('a'..='z').flat_map(|letter| [letter.into(), format!("##{letter}")]));
    tokens.extend_from_slice(&words[..24_000]);
    tokens.extend(words[..6_000].iter().map(|word| format!("##{word}")));
    let mut text = String::new();
    for _ in 0..100_000 {
        text += &words[(words.len() as f64).powf(rng.f64()) as usize - 1];
        text += [".\n", ", "].get(rng.usize(..16)).unwrap_or(&" ");
    }
    (tokens.join("\n"), text)
}

/// Handles ASCII case and punctuation only, so it does less than the tokenizer it is set against.
fn hash_table_ids(vocabulary: &HashMap<&str, u32>, line: &str, ids: &mut Vec<u32>) {
    let (line, mut piece) = (line.to_ascii_lowercase(), String::new());
    let split = |run| {
        let word = str::trim_end_matches(run, |c: char| c.is_ascii_punctuation());
        [word, &run[word.len()..]]
    };
    let runs = line.split_whitespace();
    let runs = runs.flat_map(|run| run.split_inclusive(|c: char| c.is_ascii_punctuation()));
    for word in runs.flat_map(split) {
        let (first, mut start) = (ids.len(), 0);
        while start < word.len() {
            let longest = (start + 1..=word.len()).rev().find_map(|end| {
                piece.clear();
                piece.extend([if start > 0 { "##" } else { "" }, word.get(start..end)?]);
                Some((end, *vocabulary.get(&*piece)?))
            });
            if longest.is_none() {
                ids.truncate(first);
            }
            let (end, id) = longest.unwrap_or_else(|| (word.len(), vocabulary["[UNK]"]));
            ids.push(id);
            start = end;
        }
    }
}

fn wordpiece(criterion: &mut Criterion) {
    let read = |name| std::env::var_os(name).map(|path| std::fs::read_to_string(path).unwrap());
    let (vocabulary, text) =
        read("LAZYFST_VOCAB").zip(read("LAZYFST_TEXT")).unwrap_or_else(made_up);
    let build = || WordPieceBuilder::new(vocabulary.lines()).unwrap().lowercase(true).build();
    criterion.bench_function("wordpiece/build", |bencher| bencher.iter(build));

    let (tokenizer, table) = (build().unwrap(), vocabulary.lines().zip(0..).collect());
    let mut group = criterion.benchmark_group("wordpiece");
    group.throughput(Throughput::Bytes(text.len() as u64)).sample_size(20);
    let mut each_line = |name: &str, tokenize: &dyn Fn(&str, &mut Vec<u32>)| {
        let mut ids = Vec::new();
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                ids.clear();
                text.lines().for_each(|line| tokenize(line, &mut ids));
                black_box(ids.len())
            });
        });
    };
    each_line("hash table", &|line, ids| hash_table_ids(&table, line, ids));
    each_line("ids", &|line, ids| tokenizer.append_ids(line, ids));
    each_line("offsets", &|line, ids| ids.extend(tokenizer.tokens(line).iter().map(|t| t.id)));
    let fst = tokenizer.transducer::<Tropical>(char::MAX).unwrap().phi(char::MAX);
    each_line("composition", &|line, ids| {
        let path = StoredFst::string(tokenizer.normalize(line).chars()).compose(&fst).connect();
        ids.extend(path.unwrap().all_arcs().iter().flat_map(|arc| arc.output));
    });
}

criterion_group!(benches, wordpiece);
criterion_main!(benches);
