use lazyfst::grammar::*;

use crate::common::for_seeds;

/// Where the length of a sequence, or its lead byte's range of second bytes, changes.
const EDGES: [u32; 9] = [1, 0x80, 0x800, 0x1000, 0xD800, 0xE000, 0x1_0000, 0x4_0000, 0x10_FFFF];

fn near(points: impl IntoIterator<Item = u32>) -> Vec<char> {
    let around = points.into_iter().flat_map(|point| [point - 1, point, point + 1, point + 64]);
    around.filter_map(char::from_u32).filter(|&c| c != '\0').collect()
}

#[track_caller]
fn assert_class(class: &Expr, samples: &[char], holds: impl Fn(char) -> bool) {
    for &c in samples {
        assert_eq!(class.rewrite(&c.to_string()).ok(), holds(c).then(|| c.to_string()), "{c:?}");
    }
}

#[test]
fn classes_hold_just_their_characters() {
    for_seeds(60, |rng| {
        let edges = near(EDGES);
        let mut pick =
            || if rng.bool() { edges[rng.usize(..edges.len())] } else { rng.char('a'..) };
        let (a, b) = (pick(), pick());
        let samples = near(EDGES.into_iter().chain([a.into(), b.into()]));
        assert_class(&range(a..=b), &samples, |c| (a..=b).contains(&c));
        assert_class(&one_of(&format!("{a}{b}{a}")), &samples, |c| c == a || c == b);
        assert_class(&none_of(&format!("{a}{b}{a}")), &samples, |c| c != a && c != b);
    });
}

#[test]
fn unicode_classes_follow_the_standard_library() {
    let samples: Vec<char> =
        ('\u{1}'..='\u{20000}').step_by(37).chain(" \u{3000}".chars()).collect();
    assert_class(&any(), &samples, |_| true);
    assert_class(&letter(), &samples, char::is_alphabetic);
    assert_class(&upper(), &samples, char::is_uppercase);
    assert_class(&lower(), &samples, char::is_lowercase);
    assert_class(&whitespace(), &samples, char::is_whitespace);
}

#[test]
fn any_refuses_what_is_not_utf8() {
    let (characters, bytes) =
        (cascade([any().star()]).unwrap(), cascade([byte(0..=255).star()]).unwrap());
    for bad in
        [&b"\x80"[..], b"\xC0\x80", b"\xE0\x80\x80", b"\xED\xA0\x80", b"\xF4\x90\x80\x80", b"\xC3"]
    {
        assert!(characters.rewrite_bytes(bad).is_err(), "{bad:?}");
        assert_eq!(bytes.rewrite_bytes(bad).unwrap(), bad);
    }
}
