//! The commands that map, join and sample machines.

use std::fs;

use lazyfst::prelude::*;

use crate::common::command::*;
use crate::common::*;

const AB: &str = "0 1 a x 1; 1 2 b _; 2 2";

#[test]
fn each_command_does_what_its_flags_say() {
    for (words, wanted) in [
        ("project --project_type=output", "0 1 x x 3; 1"),
        ("invert", "0 1 x a 3; 1 2 _ b; 2"),
        ("reverse", "0 1 b x 3; 1 2 a _; 2"),
        ("closure --closure_type=plus", "0 1 a x 1; 1 2 b _ 2; 2 1 a x 1; 2"),
        ("map --map_type=times --weight=1", "0 1 a x 6; 1 2 b _; 2"),
        ("map --map_type=output_epsilon", "0 1 a _ 3; 1 2 b _; 2"),
        ("randgen --select=log_prob", "0 1 a x; 1 2 b _; 2"),
        ("synchronize", AB),
        ("topsort", AB),
    ] {
        assert_gives(words, &[AB], wanted);
    }
    assert_gives("union", &[AB, "0 1 c c; 1"], &format!("{AB}; 0 3 c c; 3"));
    assert_gives("concat", &[AB, "0 1 c c; 1"], "0 1 a x 3; 1 2 b _; 2 3 c c; 3");
    assert_eq!(written::<Log>(run_on::<Tropical>("map --map_type=to_log", &[AB])), machine(AB));
}

#[test]
fn labels_and_codes_come_from_files() {
    let directory = tempfile::tempdir().unwrap();
    let run = |words: &str| run_in(&directory, words.split(' '), b"");
    let gives = |words, wanted| assert_same(written(run(words)), machine::<Tropical>(wanted));
    machine::<Tropical>(AB).write(directory.path().join("a.fst")).unwrap();
    machine::<Tropical>("0 1 r r; 1").write(directory.path().join("rule.fst")).unwrap();

    fs::write(directory.path().join("pairs"), "97 99\r\n98 0\r\n").unwrap();
    gives("relabel --relabel_ipairs=pairs a.fst", "0 1 c x 3; 1");
    gives("replace a.fst 1 rule.fst 120", "0 1 a _ 3; 1 2 r r; 2 3 b _; 3");
    assert!(run("encode --encode_labels --encode_weights a.fst codes coded.fst").status.success());
    gives("encode --decode coded.fst codes", AB);

    fs::write(directory.path().join("pairs"), "97 99\n97 98\n").unwrap();
    let message = String::from_utf8(run("relabel --relabel_ipairs=pairs a.fst").stderr).unwrap();
    assert!(message.contains("pairs, line 2: 97 has two new labels"), "{message}");
}
