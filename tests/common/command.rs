//! Runs `lazyfst` as a user does.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

use lazyfst::Id;
use lazyfst::io::FileWeight;
use lazyfst::prelude::*;

use super::{Machine, assert_same, machine};

pub const LAZYFST: &str = env!("CARGO_BIN_EXE_lazyfst");

/// Runs it in `directory`, with `input` on standard input.
pub fn run_in<'a>(
    directory: impl AsRef<Path>,
    words: impl IntoIterator<Item = &'a str>,
    input: &[u8],
) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    Command::new(LAZYFST).args(words).current_dir(directory).stdin(file).output().unwrap()
}

/// Runs `lazyfst WORDS FILES…`, with a file for each of `machines`.
pub fn run_on<W: FileWeight>(words: &str, machines: &[&str]) -> Output {
    let directory = tempfile::tempdir().unwrap();
    let names = &["a.fst", "b.fst"][..machines.len()];
    for (name, text) in names.iter().zip(machines) {
        machine::<W>(text).write(directory.path().join(name)).unwrap();
    }
    run_in(&directory, words.split(' ').chain(names.iter().copied()), b"")
}

/// The machine that a run has written.
#[track_caller]
pub fn written<W: FileWeight>(output: Output) -> Machine<W> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    StoredFst::<Id, Id, W>::from_bytes(&output.stdout).unwrap().convert_labels().collect().unwrap()
}

#[track_caller]
pub fn assert_gives(words: &str, machines: &[&str], wanted: &str) {
    assert_same(written(run_on::<Tropical>(words, machines)), machine::<Tropical>(wanted));
}

#[track_caller]
pub fn assert_says<W: FileWeight>(words: &str, machines: &[&str], status: i32, part: &str) {
    let output = run_on::<W>(words, machines);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && message.contains(part),
        "{}: {message}",
        output.status
    );
}
