//! Every parser on its samples and on what the fuzzers found, whole and damaged.

use std::fs;

use lazyfst::Id;
use lazyfst::io::{AnyFst, FarReader};

use crate::common::for_seeds;
use crate::{parsers, sample, sample_bytes};

fn samples(parser: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> =
        fs::read_dir(sample(parser)).unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(|path| fs::read(path).unwrap()).collect()
}

fn withstands_damage(parser: &str, check: fn(&[u8])) {
    for whole in samples(parser) {
        check(&whole);
        for_seeds(60, |rng| {
            let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
            match rng.u8(..4) {
                0 => bytes.truncate(at),
                1 => bytes[at] = rng.u8(..),
                2 => bytes[at] = whole[rng.usize(..whole.len())],
                _ => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xFF),
            }
            check(&bytes);
        });
    }
}

#[test]
fn binary_files() {
    withstands_damage("binary", parsers::binary);
    withstands_damage("far", parsers::far);
    withstands_damage("encoder", parsers::encoder);
}

#[test]
fn text_files() {
    withstands_damage("att", parsers::att);
    withstands_damage("symbols", parsers::symbols);
    withstands_damage("string_map", parsers::string_map);
    withstands_damage("arpa", parsers::arpa);
}

#[test]
#[cfg(feature = "tokenize")]
fn tokenizers() {
    withstands_damage("vocabulary", parsers::tokenizers::vocabulary);
    withstands_damage("tokenizer_json", parsers::tokenizers::tokenizer_json);
}

#[test]
fn no_truncation_goes_unnoticed() {
    for whole in samples("binary") {
        assert!((0..whole.len()).all(|end| AnyFst::<Id>::from_bytes(&whole[..end]).is_err()));
    }
    let read = |bytes| FarReader::<Id>::from_bytes(bytes)?.collect::<lazyfst::Result<Vec<_>>>();
    let archives = ["far/table.far", "far/list.far"].map(sample_bytes);
    for whole in &archives {
        assert!((0..=whole.len()).all(|end| read(&whole[..end]).is_ok() == (end == whole.len())));
    }
}
