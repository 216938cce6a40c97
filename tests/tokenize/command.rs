use std::process::Output;

use lazyfst::Id;
use lazyfst::prelude::*;

use crate::common::command::run_in;
use crate::{bpe, transduce, wordpiece};

const VOCABULARY: &str = "[UNK]\ncafe\n##s\n!\n[SEP]\nincomprehensibilities\n";

/// Runs `lazyfst tokenize` beside a file called `model`.
fn tokenize(model: impl AsRef<[u8]>, arguments: &str, input: &[u8]) -> Output {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("model"), model).unwrap();
    run_in(&directory, ["tokenize"].into_iter().chain(arguments.split(' ')), input)
}

fn printed(model: impl AsRef<[u8]>, flags: &str, input: &str) -> String {
    let output = tokenize(model, &format!("--wordpiece model {flags}"), input.as_bytes());
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn written(model: &str, flags: &str) -> StoredFst<Id, Id, Tropical> {
    StoredFst::from_bytes(&tokenize(model, flags, b"").stdout).unwrap()
}

fn labels(numbers: impl IntoIterator<Item = impl Into<u32>>) -> Vec<Id> {
    numbers.into_iter().map(|number| Id::new(number.into()).unwrap()).collect()
}

#[test]
fn each_line_gives_a_line() {
    let text = "Cafés!\n\n \r\n[SEP]incomprehensibilities tea";
    let pieces = "cafe ##s !\n\n\n[SEP] incomprehensibilities [UNK]\n";
    assert_eq!(printed(VOCABULARY, "--lowercase", text), pieces);
    assert_eq!(printed(VOCABULARY, "--ids", text), "0 3\n\n\n4 5 0\n");
    assert_eq!(printed(VOCABULARY, "--lowercase --offsets", "Cafés"), "cafe:0:5 ##s:5:6\n");
}

#[test]
fn flags_override_the_json() {
    assert_eq!(printed(wordpiece::JSON, "--ids", "B"), "3\n");
    assert_eq!(printed(wordpiece::JSON, "--ids --lowercase=false", "B"), "0\n");
    assert_eq!(printed(wordpiece::JSON, "--max-input-chars-per-word 1", "bb"), "<unk>\n");
}

#[test]
fn the_vocabulary_may_be_utf16() {
    let marked = format!("\u{FEFF}{}", VOCABULARY.replace('\n', "\r\n"));
    let bytes = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(printed(bytes, "--ids", "cafes x"), "1 2 0\n");
}

#[test]
fn threads_keep_the_order() {
    let lines = |each: fn(usize) -> String| String::from_iter((0..20_000).map(each));
    let text = lines(|line| format!("cafe{}\n", "s".repeat(line % 17)));
    let wanted = lines(|line| format!("1{}\n", " 2".repeat(line % 17)));
    assert!(printed(VOCABULARY, "--ids --threads=4", &text) == wanted);
}

#[test]
fn faults_are_named_with_their_place() {
    let output = tokenize(VOCABULARY, "--wordpiece model", b"cafe\ncafe\xE9 !\n!\n");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"cafe\ncafe !\n!\n"[..]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("line 2: the byte at offset 4"));
    for (model, message) in
        [(&b"[UNK]\ncaf\xE9\n"[..], "model, line 2"), (b"a\n", "no token [UNK]")]
    {
        let output = tokenize(model, "--wordpiece model", b"");
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}

#[test]
fn the_written_transducers_work() {
    let fst = written(VOCABULARY, "--wordpiece model --write_fst -");
    let phi = fst.context().input_symbols.unwrap().number("<phi>").and_then(Id::new).unwrap();
    assert_eq!(fst.context().output_symbols.unwrap().symbol(3), Some("##s"));
    assert_eq!(
        transduce(fst.phi(phi), labels("cafes cafe!".chars())),
        Some(labels([2u8, 3, 2, 4]))
    );
    for shape in ["trie", "chains"] {
        let fst = written(bpe::BYTE_LEVEL, &format!("--bpe model --shape={shape} --write_fst -"));
        assert_eq!(transduce(&fst, labels([1u8, 2])), Some(labels(" café\n".bytes())));
        assert_eq!(transduce(&fst, labels([3u8])), None, "a token with NUL is left out");
    }
}
