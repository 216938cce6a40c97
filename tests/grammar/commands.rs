use std::fs;
use std::path::Path;
use std::process::Output;

use lazyfst::grammar::*;
use lazyfst::io::{AnyFst, FarReader};

use crate::common::command::run_in;

fn run(directory: &Path, arguments: &[&str], input: &[u8]) -> Output {
    run_in(directory, arguments.iter().copied(), input)
}

fn expression(machine: lazyfst::Result<AnyFst>) -> Expr {
    machine.unwrap().into_typed().unwrap().into()
}

#[test]
fn a_rule_is_compiled_from_string_files() {
    let directory = tempfile::tempdir().unwrap();
    let parts = [("tau", "a\tb\naa\tc"), ("left", "[BOS]\nb"), ("right", "[0]"), ("sigma", "a\nb")];
    for (name, rows) in parts {
        assert!(
            run(directory.path(), &["stringfile", "-", name], rows.as_bytes()).status.success()
        );
    }
    let arguments = ["cdrewrite", "tau", "left", "right", "sigma", "--mode=longest"];
    let rule = expression(AnyFst::from_bytes(&run(directory.path(), &arguments, b"").stdout));
    assert_eq!(rule.outputs("aaaba").unwrap(), ["cabb"]);
}

#[test]
fn normalize_takes_text_lines_and_words_of_ones_own() {
    let directory = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str], input| run(directory.path(), arguments, input);
    assert_eq!(run(&["normalize", "2 on/off"], b"").stdout, b"two on slash off\n");

    fs::write(directory.path().join("words.tsv"), "C#\tC sharp\n").unwrap();
    let spoken =
        run(&["normalize", "--words=words.tsv", "--without=slash"], b"C# on/off\n\xFF3\0\n");
    assert_eq!(spoken.stdout, b"C sharp on/off\n\xFFthree\0\n");

    let refusal = run(&["normalize", "--without=dates"], b"");
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("the classes are abbreviation, "));
}

#[test]
fn the_exported_grammar_reads_as_the_built_in_one() {
    let directory = tempfile::tempdir().unwrap();
    let archive = run(directory.path(), &["normalize", "--export=-"], b"").stdout;
    let member = |key| expression(FarReader::from_bytes(&archive).unwrap().member(key));
    assert_eq!(member("normalize").rewrite("Pay £3.").unwrap(), "Pay three pounds.");
    assert_eq!(member("ordinal").rewrite("8th").unwrap(), "eighth");
}
