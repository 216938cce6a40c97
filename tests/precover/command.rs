//! `lazyfst precover` and `lazyfst predict`.

use std::path::Path;

use lazyfst::semiring::Log64;
use serde_json::Value;

use super::common::command::run_in;
use super::*;

const HALVES: &str = "0 0.6931471805599453; 0 0 a a 1.3862943611198906; 0 0 b b 1.3862943611198906";
const ARPA: &str =
    "\\data\\\nngram 1=4\n\n\\1-grams:\n-99 <s>\n-0.30103 </s>\n-0.60206 a\n-0.60206 b\n\\end\\\n";

/// Runs in a folder with `delete.fst`, `two.fst` (not a function), `lm.fst` and `lm.arpa`.
fn run(folder: &Path, words: &str) -> Result<Vec<Value>, String> {
    machine::<Tropical>(machines::DELETE).write(folder.join("delete.fst")).unwrap();
    machine::<Tropical>("0; 0 0 a a; 0 0 a b").write(folder.join("two.fst")).unwrap();
    machine::<Log64>(HALVES).write(folder.join("lm.fst")).unwrap();
    std::fs::write(folder.join("lm.arpa"), ARPA).unwrap();
    let output = run_in(folder, words.split(' '), b"");
    let rows = String::from_utf8(output.stdout).unwrap();
    match output.status.code() {
        Some(0) => Ok(rows.lines().map(|row| serde_json::from_str(row).unwrap()).collect()),
        Some(1) => Err(String::from_utf8(output.stderr).unwrap()),
        other => panic!("`{words}` ended with {other:?}"),
    }
}

#[test]
fn precover_writes_both_parts() {
    let folder = tempfile::tempdir().unwrap();
    let wanted = reference(machine::<Tropical>(machines::DELETE), ['a']).unwrap();
    for target in ["--target a", "--target-labels 97", "--target=a --token_type=utf8"] {
        run(folder.path(), &format!("precover delete.fst {target} --quotient q --remainder r"))
            .unwrap();
        let read = |name| Machine::<Tropical>::read(folder.path().join(name)).unwrap();
        assert_language(read("q"), &wanted.quotient);
        assert_language(read("r"), &wanted.remainder);
    }
}

#[test]
fn predict_gives_the_known_probabilities_from_either_kind_of_model() {
    let folder = tempfile::tempdir().unwrap();
    for flags in ["--lm lm.fst --exact", "--lm lm.fst --beam=4", "--lm lm.arpa"] {
        let rows = run(folder.path(), &format!("predict delete.fst --target aa {flags}")).unwrap();
        assert_eq!(rows.len(), 3);
        // An `a` comes before the end one time in three.
        for (length, row) in (0..).zip(&rows) {
            let probability = |value: &Value| value.as_f64().unwrap().exp();
            assert!((probability(&row["logp"]) - 3f64.powi(-length)).abs() < 1e-5, "{row}");
            assert!((probability(&row["next"]["eos"]) - 2.0 / 3.0).abs() < 1e-5, "{row}");
            assert_eq!(row["next"].as_object().unwrap().len(), 2, "{row}");
        }
    }
}

#[test]
fn bad_input_is_named_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (words, complaint) in [
        ("precover delete.fst --target-labels x --quotient q", "'x', is not a label number"),
        ("precover delete.fst --target-labels 0 --quotient q", "which is ε"),
        ("precover delete.fst --target a --quotient q --remainder q", "the same place"),
        ("precover delete.fst --target a --quotient q --remainder no/r", "no/r"),
        ("predict two.fst --lm lm.fst --target a", "not functional: the input [97]"),
        ("predict delete.fst --lm two.fst --target a", "two.fst: not deterministic"),
        ("predict delete.fst --lm delete.fst --target a", "sum to 4"),
        ("predict delete.fst --lm lm.fst --target ab", "its label 2 (98)"),
    ] {
        let message = run(folder.path(), words).unwrap_err();
        assert!(message.contains(complaint), "`{words}` says {message}");
        assert!(!folder.path().join("q").exists());
    }
}
