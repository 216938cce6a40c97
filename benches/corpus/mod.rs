//! The text and the vocabulary of the benchmarks of decomposition and of transduced models.
//!
//! Both are made up, unless `LAZYFST_TEXT` names a text file and `LAZYFST_TOKENIZER` a
//! `tokenizer.json`, such as GPT-2's.

use fastrand::Rng;
use itertools::Itertools;
use lazyfst::prelude::*;

/// Different words, the shorter ones first.
fn words() -> Vec<String> {
    const LETTERS: &[u8] = b"eeetttaaooiinnsshrdlcumwfgypbvk";
    let mut rng = Rng::with_seed(7);
    let word = |rank: u32| -> String {
        let letters = 0..1 + rng.u32(..=2 + rank.ilog2() / 3);
        letters.map(|_| char::from(LETTERS[rng.usize(..LETTERS.len())])).collect()
    };
    (1..).map(word).unique().take(40_000).collect()
}

/// Up to 20,000 sentences.
pub fn sentences() -> Vec<String> {
    if let Some(path) = std::env::var_os("LAZYFST_TEXT") {
        return std::fs::read_to_string(path).unwrap().lines().take(20_000).map_into().collect();
    }
    let (words, mut rng) = (words(), Rng::with_seed(8));
    let mut word = |_| {
        let word = &words[(words.len() as f64).powf(rng.f64()) as usize - 1];
        format!("{word}{}", [",", "'s", "n't", "?"].get(rng.usize(..40)).unwrap_or(&""))
    };
    (0..20_000).map(|_| (0..15).map(&mut word).join(" ") + ".").collect()
}

/// The bytes of each token. The made-up vocabulary is as large as GPT-2's.
pub fn vocabulary() -> Vec<Vec<u8>> {
    #[cfg(feature = "tokenize")]
    if let Some(path) = std::env::var_os("LAZYFST_TOKENIZER") {
        let tokens = lazyfst::tokenize::TokenBytes::read(path).unwrap();
        return tokens.iter().map(|(_, bytes)| bytes.to_vec()).collect();
    }
    let pieces = words().into_iter().flat_map(|word| [format!(" {word}"), word]).map_into();
    (0..=u8::MAX).map(|byte| vec![byte]).chain(pieces).unique().take(50_257).collect()
}

/// What `tokenizer` makes of `text`.
pub fn tokenized(tokenizer: &StoredFst<u8, u8, Tropical>, text: &str) -> Vec<u8> {
    let path = StoredFst::string(text.bytes()).compose(tokenizer).connect().unwrap();
    let outputs = path.project_output().precover([]).remainder();
    outputs.strings().next().unwrap().unwrap()
}
