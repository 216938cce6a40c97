//! WeText's styles of pipeline, between a tagger and a verbalizer that copy.

use lazyfst::grammar::*;
use lazyfst::normalize::{Pipeline, Style};

use crate::nemo::{copy, rewriter};

/// Writes `k=v` as a field.
fn expand(tokens: &str) -> String {
    let field = |word: &str| match word.split_once('=') {
        Some((key, value)) => format!("{key}: \"{value}\""),
        None => word.into(),
    };
    itertools::join(tokens.split(' ').map(field), " ")
}

fn reordered(style: &str, tagged: &str) -> lazyfst::Result<String> {
    Pipeline::new(style.parse()?, rewriter(copy()), rewriter(copy())).normalize(tagged)
}

#[test]
fn listed_fields_come_first_and_no_field_is_dropped() {
    for (style, tagged, wanted) in [
        ("wetext-tn", "date { z=0 day=3 a=4 year=1 }", "date { year=1 day=3 z=0 a=4 }"),
        ("wetext-tn-en", "date { year=1 month=2 day=3 }", "date { day=3 month=2 year=1 }"),
        ("wetext-tn", "money { currency=$ value=5 }", "money { value=5 currency=$ }"),
        ("wetext-itn", "money { value=5 currency=$ }", "money { currency=$ value=5 }"),
        ("wetext-itn", "word { b=1 a=2 }", "word { b=1 a=2 }"),
        ("wetext-itn", "date { day=1 year=2 preserve_order=true }", ""),
        ("wetext-tn", "date { day=1 x=2 day=3 x=4 }", "date { day=3 x=4 x=4 }"),
    ] {
        let wanted = if wanted.is_empty() { tagged } else { wanted };
        assert_eq!(reordered(style, &expand(tagged)).unwrap(), expand(wanted));
    }
}

#[test]
fn tokens_are_spaced_anew_and_escaped_once() {
    for (tagged, wanted) in [
        (
            r#" a { k: "\"x\\" }  b{k:" "}c { k: "" } d { } "#,
            r#"a { k: "\"x\\" } b { k: " " } c { k: "" } d { }"#,
        ),
        (r#"a { k: "1" } a { k: "2" }a { k: "3""#, r#"a { k: "1" } a { k: "2" } a { k: "3" }"#),
        (" ", ""),
    ] {
        assert_eq!(reordered("wetext_tn", tagged).unwrap(), wanted);
    }
    let error = reordered("wetext-tn", r#"a { k: "1\" }"#).unwrap_err().to_string();
    assert!(error.starts_with("the tagger's output lacks the end of the value at byte offset 8"));
    assert!(reordered("wetext", "").unwrap_err().to_string().contains("wetext-tn-en"));
}

#[test]
fn a_value_ends_at_its_first_bare_quote_wherever_that_lies() {
    let names = ["w { v", "p { v", "w { vv", "character { value", "char { value"];
    let values = (0..20).flat_map(|before| {
        ["", r#"\""#, r"\\", "é#!]["]
            .map(|inside| "a".repeat(before) + inside + &"b".repeat(before % 3))
    });
    let tokens = values.zip(names.iter().flat_map(|name| [name; 3]).cycle());
    let tokens = Vec::from_iter(tokens.map(|(value, name)| format!("{name}: \"{value}\" }}")));
    for spaces in [" ", "  "] {
        assert_eq!(reordered("wetext-tn", &tokens.join(spaces)).unwrap(), tokens.join(" "));
    }
}

#[test]
fn each_of_many_like_tokens_is_read_whole() {
    let tokens = (0..20).flat_map(|length| {
        let value = "a".repeat(length);
        [" }", " }", "}", "  }", " k: \"\" }"].map(|end| (value.clone(), end))
    });
    let (mut tagged, mut wanted) = (String::new(), Vec::new());
    for ((value, end), spaces) in tokens.zip([" ", "", "  "].iter().cycle()) {
        tagged += &format!("char {{ v: \"{value}\"{end}{spaces}");
        wanted.push(format!("char {{ v: \"{value}\" {}", end.trim()));
    }
    assert_eq!(reordered("wetext-tn", &tagged).unwrap(), wanted.join(" "));
}

#[test]
fn tokens_without_spaces_between_them_have_spans() {
    let field = |key: &str, value: Expr| insert(format!("{key}: \"")) + value + insert("\" ");
    let fraction = field("numerator", cross("1/", "一")) + field("denominator", cross("3", "三"));
    let token =
        (insert("fraction { ") + fraction) | (insert("char { ") + field("v", one_of("约是")));
    let read = |key: &str| delete(format!("{key}: \"")) + none_of("\"") + delete("\" ");
    let spoken = delete("fraction { ") + read("denominator") + insert("分之") + read("numerator");
    let verbalizer = ((spoken | (delete("char { ") + read("v"))) + delete("}")).join(delete(" "));
    let tagger = rewriter((token + insert("} ")).plus());
    let pipeline = Pipeline::new(Style::WeTextTn, tagger, rewriter(insert(" ") + verbalizer));
    let aligned = pipeline.align("约1/3是").unwrap();
    assert_eq!(aligned.output, "约三分之一是");
    assert_eq!(aligned.output, pipeline.normalize("约1/3是").unwrap());
    let spans = aligned.spans.iter().map(|span| (span.input.end, span.output.end, span.is_changed));
    assert_eq!(Vec::from_iter(spans), [(3, 3, false), (6, 15, true), (9, 18, false)]);
}
