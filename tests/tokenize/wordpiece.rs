use fastrand::Rng;
use itertools::Itertools;
use lazyfst::prelude::*;
use lazyfst::tokenize::{WordPiece, WordPieceBuilder};
use unicode_categories::UnicodeCategories;
use unicode_normalization::UnicodeNormalization;

use crate::common::for_seeds;
use crate::{naive_tokens, random_string, transduce};

/// Cased and accented letters, spaces, punctuation, controls, ideographs, a Hangul syllable, and
/// marks: some that are stripped, and two spacing ones that change places.
const ODD: &str =
    "aaabbAÉİΣ  \t\u{A0}.#¿≠\0\u{200B}\u{FFFD}中\u{F900}각😀\u{301}\u{34F}\u{1D16D}\u{1D165}";

fn builder(tokens: &str) -> WordPieceBuilder {
    WordPieceBuilder::new(tokens.split(' ')).unwrap()
}

/// Also checks that the fast way and the way with offsets agree.
fn pieces(tokenizer: &WordPiece, text: &str) -> String {
    let ids = tokenizer.ids(text);
    assert_eq!(tokenizer.tokens(text).iter().map(|token| token.id).collect_vec(), ids);
    ids.into_iter().map(|id| tokenizer.piece(id).unwrap()).join(" ")
}

fn sources<'t>(tokenizer: &WordPiece, text: &'t str) -> Vec<&'t str> {
    tokenizer.tokens(text).into_iter().map(|token| &text[token.offsets]).collect()
}

/// BERT's steps, each over the whole string.
fn naive_words(text: &str, [cleans, splits_cjk, strips, lowercases]: [bool; 4]) -> Vec<String> {
    let is_junk = |c: char| c == '\u{FFFD}' || c.is_other() && !"\t\n\r".contains(c);
    let spaced = |text: String, is_alone: &dyn Fn(char) -> bool| -> String {
        text.chars().map(|c| if is_alone(c) { format!(" {c} ") } else { c.into() }).collect()
    };
    let text = text.chars().filter(|&c| !(cleans && is_junk(c))).collect();
    let mut text = spaced(text, &|c| splits_cjk && "中\u{F900}".contains(c));
    if strips {
        text = text.nfd().filter(|c| !c.is_mark_nonspacing()).collect();
    }
    if lowercases {
        text = text.chars().flat_map(char::to_lowercase).collect();
    }
    let text = spaced(text, &|c| c.is_ascii_punctuation() || c.is_punctuation());
    text.split_whitespace().map(String::from).collect()
}

/// Pieces of the words, so that most words are known.
fn random_vocabulary(rng: &mut Rng, words: &[String], prefix: &str) -> Vec<String> {
    let mut tokens = vec!["[UNK]".to_owned()];
    for word in words.iter().map(|word| word.chars().collect_vec()) {
        for (start, length) in (0..word.len()).cartesian_product(1..5) {
            if start + length <= word.len() && rng.u8(..10) < if length == 1 { 8 } else { 2 } {
                let piece = String::from_iter(&word[start..start + length]);
                tokens.push(if start > 0 { format!("{prefix}{piece}") } else { piece });
            }
        }
    }
    tokens
}

#[test]
fn ids_and_offsets_match_a_naive_tokenizer() {
    for_seeds(400, |rng| {
        let switches @ [cleans, splits_cjk, strips, lowercases] = [(); 4].map(|()| rng.u8(..4) > 0);
        let (prefix, longest) = (["##", "##", "", "a"][rng.usize(..4)], rng.usize(..12));
        let text = random_string(rng, 0..120, ODD);
        let words = naive_words(&text, switches);
        let vocabulary = random_vocabulary(rng, &words, prefix);
        let tokenizer = WordPieceBuilder::new(&vocabulary).unwrap();
        let tokenizer = tokenizer.clean_text(cleans).split_cjk(splits_cjk).strip_accents(strips);
        let tokenizer = tokenizer.lowercase(lowercases).continuation_prefix(prefix);
        let tokenizer = tokenizer.max_chars_per_word(longest).build().unwrap();

        let split = |word: &String| {
            let ids = naive_tokens(&vocabulary, prefix, word);
            ids.filter(|_| word.chars().count() <= longest).unwrap_or(vec![0])
        };
        let wanted = words.iter().flat_map(split).collect_vec();
        assert_eq!(tokenizer.ids(&text), wanted);
        let tokens = tokenizer.tokens(&text);
        assert_eq!(tokens.iter().map(|token| token.id).collect_vec(), wanted);
        for token in tokens.into_iter().filter(|token| token.id > 0 && prefix == "##") {
            let piece = vocabulary[token.id as usize].trim_start_matches("##");
            let source = tokenizer.normalize(&text[token.offsets]);
            assert!(piece.chars().all(|c| source.contains(c)), "{piece:?} is not from {source:?}");
        }
    });
}

#[test]
fn the_short_cut_for_ascii_words_changes_nothing() {
    for_seeds(200, |rng| {
        // The letters and digits at the ends of their ranges, and their neighbours.
        let word = |_| random_string(rng, 1..18, "azAZ09azAZ09azAZ09azAZ09@[`{/:\x10\x19é");
        let words = (0..30).map(word).collect_vec();
        let spellings = words.iter().flat_map(|word| [word.clone(), word.to_lowercase()]);
        let vocabulary = spellings.chain(["[UNK]", "##a", ":"].map(String::from));
        let tokenizer = WordPieceBuilder::new(vocabulary).unwrap().lowercase(rng.bool());
        let tokenizer = tokenizer.max_chars_per_word(rng.usize(4..20)).build().unwrap();
        for count in 0..12 {
            let part = |_| words[rng.usize(..30)].clone() + &random_string(rng, 0..2, "  :a\0—");
            pieces(&tokenizer, &(0..count).map(part).join(""));
        }
    });
}

#[test]
fn unicode_versions_are_mixed_as_hugging_face_mixes_them() {
    let tokenizer = builder("[UNK] a \u{277}").lowercase(true).build().unwrap();
    assert_eq!(pieces(&tokenizer, "a\u{2E55}a a\u{166D}a \u{A7DD}"), "a [UNK] a [UNK] \u{277}");
    assert_eq!(pieces(&tokenizer, "a\u{2B81F} a\u{2B820}"), "a [UNK] [UNK]");
    let unchanged = "a\u{1E000}\u{1D25C}";
    assert_eq!(tokenizer.normalize(unchanged), unchanged);
}

#[test]
fn the_transducer_agrees_on_known_words() {
    for_seeds(100, |rng| {
        let texts = [(); 8].map(|()| random_string(rng, 0..12, "aaabbÉ .中"));
        let words = naive_words(&texts.join(" "), [true; 4]);
        let tokenizer = WordPieceBuilder::new(random_vocabulary(rng, &words, "##")).unwrap();
        let tokenizer = tokenizer.lowercase(true).build().unwrap();
        let fst = tokenizer.transducer('φ').unwrap().phi('φ');
        for text in texts {
            let wanted = Some(tokenizer.ids(&text)).filter(|ids| !ids.contains(&0));
            assert_eq!(transduce(&fst, tokenizer.normalize(&text).chars()), wanted, "{text}");
        }
    });
}

#[test]
fn a_word_is_unknown_as_a_whole_and_without_backtracking() {
    let tokenizer = builder("[UNK] do dot ##t ##te ##s").build().unwrap();
    assert_eq!(pieces(&tokenizer, "dots dotsx dote"), "dot ##s [UNK] [UNK]");
}

#[test]
fn the_length_limit_counts_normalized_characters() {
    let tokenizer = builder("[UNK] я ##я").lowercase(true).max_chars_per_word(2).build().unwrap();
    assert_eq!(pieces(&tokenizer, "Я\u{301}\u{200B}я яяя"), "я ##я [UNK]");
}

#[test]
fn offsets_point_into_the_original_text() {
    let tokenizer = builder("[UNK] [SEP] eco ##le , 中 ᄀ ##ᅡ").lowercase(true).build().unwrap();
    let wanted = ["É\u{AD}co", "LE", ",", "中", "[SEP]", "Zoë", "가", "가"];
    assert_eq!(sources(&tokenizer, " É\u{AD}coLE,中[SEP]\tZoë 가"), wanted);
}

#[test]
fn special_tokens_are_matched_before_normalization() {
    let uncased = builder("[UNK] [MASK] [ ] mask a").lowercase(true);
    let tokenizer = uncased.clone().build().unwrap();
    assert_eq!(pieces(&tokenizer, "a[MASK]a [mask] [[MASK]"), "a [MASK] a [ mask ] [ [MASK]");
    assert_eq!(pieces(&uncased.match_special_tokens(false).build().unwrap(), "[MASK]"), "[ mask ]");
}

pub const JSON: &str = r#"{
    "added_tokens": [
        {"id": 5, "content": "Big Ab", "normalized": true},
        {"id": 6, "content": "ba", "normalized": false, "single_word": true},
        {"id": 7, "content": "<m>", "special": true, "lstrip": true, "rstrip": true},
        {"id": 8, "content": "<m>>", "special": true}
    ],
    "normalizer": {"type": "BertNormalizer", "lowercase": true, "strip_accents": false},
    "pre_tokenizer": {"type": "BertPreTokenizer"},
    "model": {"type": "WordPiece", "unk_token": "<unk>", "continuing_subword_prefix": "@@",
              "max_input_chars_per_word": 3, "vocab": {"<unk>": 0, "é": 1, "@@a": 2, "b": 3, "@@b": 4}}
}"#;

#[test]
fn json_sets_the_options_and_the_added_tokens() {
    let tokenizer = WordPieceBuilder::from_json(JSON).unwrap().build().unwrap();
    assert_eq!(pieces(&tokenizer, "Éaa Éaaa"), "é @@a @@a <unk>");
    assert_eq!(pieces(&tokenizer, "éBIG\tabé"), "é Big Ab é");
    assert_eq!(pieces(&tokenizer, "ba éba BA"), "ba é @@b @@a b @@a");
    assert_eq!(sources(&tokenizer, "b  <m> b <m>>"), ["b", "  <m> ", "b", "<m>>"]);
}

#[test]
fn what_is_not_bert_is_refused_by_name() {
    for (old, new, message) in [
        ("BertNormalizer", "NFKC", "the normalizer is NFKC"),
        ("BertPreTokenizer", "Whitespace", "the pre-tokenizer is Whitespace"),
        ("\"WordPiece", "\"BPE", "the model is BPE, not WordPiece"),
        ("{\"<unk>\"", "{\"?\"", "the vocabulary has no token <unk>"),
    ] {
        let tokenizer = WordPieceBuilder::from_json(&JSON.replace(old, new));
        let error = tokenizer.and_then(WordPieceBuilder::build).unwrap_err();
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

#[test]
fn a_file_is_told_apart_by_its_content() {
    let read = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        WordPieceBuilder::read(&file).unwrap().build().unwrap()
    };
    assert_eq!(read(JSON).ids("b"), [3]);
    assert_eq!(read("\u{FEFF}b\n[UNK]\n\u{FEFF}b\n").ids("b"), [0]);
    assert_eq!(read("[UNK]\rb\r").ids("b"), [1]);
    // A blank line and a repeated token each take up an id.
    assert_eq!(read("{\r\n\"\r\n\r\nb\r\n[UNK]\r\nb \r\n").ids("{\"b c"), [0, 1, 5, 4]);
}
