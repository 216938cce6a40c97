//! `lazyfst rewrite` and `normalize --pipeline`, as a process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use lazyfst::prelude::*;
use tempfile::NamedTempFile;

use crate::common::command::{LAZYFST, run_in};
use crate::common::machine;
use crate::nemo::{tagger, verbalizer};

fn start(flags: &[&str]) -> (Child, NamedTempFile) {
    let mut grammar = NamedTempFile::new().unwrap();
    grammar.write_all(&machine::<Tropical>("0 0 a b; 0").to_bytes().unwrap()).unwrap();
    let mut command = Command::new(LAZYFST);
    command.arg("rewrite").arg(grammar.path()).args(flags);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    (command.spawn().unwrap(), grammar)
}

#[test]
fn each_policy_for_a_line_without_a_path() {
    let message = "lazyfst: line 2: no path reads 'ž' at byte offset 1\n";
    for (policy, output, complaint, status) in [
        ("report", "b\naž\nbb\n", message, 1),
        ("keep", "b\naž\nbb\n", "", 0),
        ("blank", "b\n\nbb\n", "", 0),
        ("fail", "b\n", message, 1),
    ] {
        let (mut child, _grammar) = start(&["--on-reject", policy]);
        child.stdin.take().unwrap().write_all("a\naž\naa\n".as_bytes()).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(String::from_utf8_lossy(&ended.stdout), output);
        assert_eq!(String::from_utf8_lossy(&ended.stderr), complaint);
        assert_eq!(ended.status.code(), Some(status));
    }
}

#[test]
fn a_line_is_answered_before_the_next_one_comes() {
    let (mut child, _grammar) = start(&["--threads=4", "--on-reject=fail"]);
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, answer) in [("a\n", "b"), ("aaa\n", "bbb")] {
        input.write_all(line.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    input.write_all(b"x\n").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_long_file_and_a_large_grammar_give_one_output_on_any_threads() {
    let (directory, length) = (tempfile::tempdir().unwrap(), 150_000);
    let mut grammar = Builder::<char, char, Tropical>::new();
    grammar.start(0).final_weight(length, Tropical::one());
    for state in 0..length {
        grammar.arc(state, 'a', char::from(b'0' + (state % 10) as u8), Tropical::one(), state + 1);
    }
    grammar.build().write(directory.path().join("g.fst")).unwrap();
    let lines = ("a".repeat(length as usize) + "\n").repeat(7);
    let wanted = ("0123456789".repeat(length as usize / 10) + "\n").repeat(7);
    for threads in ["--threads=1", "--threads=2"] {
        let output = run_in(&directory, ["rewrite", "g.fst", threads], lines.as_bytes());
        assert!(output.status.success() && output.stdout == wanted.as_bytes());
    }
}

#[test]
fn the_flag_chooses_among_ties() {
    let directory = tempfile::tempdir().unwrap();
    let grammar = machine::<Tropical>("0 1 b b; 0 1 a x; 0 2 a z; 0 2 a y; 1; 2");
    grammar.write(directory.path().join("g.fst")).unwrap();
    for (ties, wanted) in [("fewest_epsilons", "x\n"), ("openfst", "z\n"), ("pynini", "y\n")] {
        let output = run_in(&directory, ["rewrite", "g.fst", "--ties", ties], b"a\n");
        assert_eq!(String::from_utf8_lossy(&output.stdout), wanted);
    }
}

#[test]
fn a_pipeline_runs_from_files_and_archives() {
    let directory = tempfile::tempdir().unwrap();
    tagger().compile().unwrap().write(directory.path().join("t.fst")).unwrap();
    let members = [("verbalize", &verbalizer().compile().unwrap())];
    lazyfst::io::write_far(directory.path().join("v.far"), members).unwrap();
    let run = |flags: &str, input: &str| {
        let words = format!("normalize --pipeline=nemo --tagger=t.fst {flags}");
        let output = run_in(&directory, words.split(' '), input.as_bytes());
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (text(output.stdout), text(output.stderr), output.status.code().unwrap())
    };
    let flags = "--verbalizer=v.far:verbalize";
    let complaint = "lazyfst: line 2: no path of the tagger reads 'é' at byte offset 2\n";
    let lines = "pay $5\n aé\n\n$2\n";
    let spoken = "pay five dollars\n aé\n\ntwo dollars\n";
    assert_eq!(run(flags, lines), (spoken.into(), complaint.into(), 1));
    let many = run(&format!("{flags} --on_reject=keep --threads=3"), &lines.repeat(6000));
    assert!(many == (spoken.repeat(6000), String::new(), 0));
    assert_eq!(run(&format!("{flags} --on_reject=fail"), lines).0, "pay five dollars\n");
    assert_eq!(run(&format!("{flags} $2"), ""), ("two dollars\n".into(), String::new(), 0));
    let spans = r#"{"changes":[{"input":[4,6],"output":[4,16]}],"output":"pay five dollars"}"#;
    let (json, message, _) = run(&format!("{flags} --spans"), "pay $5\n aé\n");
    assert_eq!(json, format!("{spans}\n{{\"changes\":[],\"output\":\" aé\"}}\n"));
    assert_eq!(message, complaint);
    assert!(run("--on_reject=keep", "").1.contains("--verbalizer"));
    assert!(run("--verbalizer=-", "").1.contains("must be a file"));
}
