//! The commands, as a user runs them.

use super::common::command::*;
use super::*;

const TWO_OUTPUTS: &str = "0 1 a x 2; 0 2 _ y; 2 1 a z 1; 1";

#[test]
fn determinize_follows_its_flags() {
    assert_gives("determinize", &[TWO_OUTPUTS], TWO_OUTPUTS);
    assert_gives("determinize --det_type=disambiguate", &[TWO_OUTPUTS], "0 1 a y 1; 1 2 _ z; 2");
    assert_gives(
        "determinize --det-type=nonfunctional --remove_epsilon",
        &[TWO_OUTPUTS],
        TWO_OUTPUTS,
    );
    assert_gives("determinize --weight=0.5", &["0 1 a a; 0 1 b b 1; 1"], "0 1 a a; 1");
    let owing = "0 1 a x; 0 2 a y; 2 1 b _; 1";
    let marked = "0 1 a _; 1 2 ! x; 1 2 b y; 2";
    assert_gives("determinize --subsequential_label=33", &[owing], marked);
}

#[test]
fn refusals_name_a_cure() {
    assert_says::<Tropical>("determinize --remove_epsilon", &[TWO_OUTPUTS], 1, "--det_type");
    assert_says::<Tropical>("disambiguate", &[TWO_OUTPUTS], 1, "--det_type");
    assert_says::<Log>(
        "determinize --det_type=disambiguate",
        &[TWO_OUTPUTS],
        1,
        "--arc_type=standard",
    );
    assert_says::<Log>("determinize --nstate=5", &[TWO_OUTPUTS], 1, "--arc_type=standard");
    assert_says::<Log>("compose --compose_filter=trivial", &[TWO_OUTPUTS; 2], 1, "auto");
    assert_says::<Tropical>("compose --phi_label=0", &[TWO_OUTPUTS; 2], 1, "is ε");
    assert_says::<Tropical>("intersect", &[TWO_OUTPUTS; 2], 1, "not an acceptor");
}

#[test]
fn compose_takes_special_labels_and_the_null_filter() {
    let text = "0 1 a a; 1 2 b b; 2";
    assert_gives("compose --rho_label=63", &[text, "0 0 a x; 0 0 ? ?; 0"], "0 1 a x; 1 2 b b; 2");
    let [silent, both] = ["0 1 a _; 1", "0 1 _ x; 0; 1"];
    assert_gives("compose", &[silent, both], "0 1 a _; 0 1 a x; 1");
    assert_gives("compose --compose_filter=null", &[silent, both], "0 1 a x; 1");
}

#[test]
fn comparisons_answer_by_their_exit_status() {
    let [early, late, dearer] = ["0 1 a x 1; 1", "0 1 a _; 1 2 _ x; 2 1", "0 1 a x 2; 1"];
    assert_says::<Tropical>("equivalent", &[early, late], 0, "");
    assert_says::<Tropical>("equivalent", &[early, dearer], 2, "weighs 1 in the first");
    assert_says::<Tropical>("equivalent --random --select=log_prob", &[early, dearer], 2, "weighs");
    assert_says::<Tropical>("equivalent --delta=1.5", &[early, dearer], 0, "");
    assert_says::<Tropical>("isomorphic", &[early, "1 0 a x 1; 0"], 0, "");
    assert_says::<Tropical>("isomorphic", &[early, late], 2, "");
}
