//! `lazyfst rewrite`, as a process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use lazyfst::prelude::*;
use tempfile::NamedTempFile;

use crate::common::command::LAZYFST;
use crate::common::machine;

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
