use std::collections::HashSet;

use fastrand::Rng;
use lazyfst::semiring::{Divisible, LeftString, RightString, Semiring};

use crate::common::for_seeds;

/// The string, joined from pieces that are cut at random.
fn joined<W: Semiring + FromIterator<u8>>(rng: &mut Rng, labels: &[u8]) -> W {
    if labels.len() < 2 {
        return labels.iter().copied().collect();
    }
    let (front, back) = labels.split_at(rng.usize(1..labels.len()));
    joined::<W>(rng, front).times(&joined(rng, back))
}

#[test]
fn strings_act_as_slices_whatever_their_shape() {
    for_seeds(500, |rng| {
        let [a, b] = [(); 2].map(|()| Vec::from_iter((0..rng.usize(..9)).map(|_| rng.u8(..6) / 5)));
        let (x, y): (LeftString<u8>, LeftString<u8>) = (joined(rng, &a), joined(rng, &b));
        let common = a.iter().zip(&b).take_while(|(p, q)| p == q).count();
        assert_eq!(Vec::from_iter(x.plus(&y).labels()), a[..common]);
        let labels =
            |quotient: Option<LeftString<u8>>| quotient.map(|q| Vec::from_iter(q.labels()));
        assert_eq!(labels(x.divide_left(&y)).as_deref(), a.strip_prefix(&b[..]));
        assert_eq!(labels(x.divide_right(&y)).as_deref(), a.strip_suffix(&b[..]));
        assert_eq!(HashSet::from([x, y]).len() == 1, a == b);
        let common = a.iter().rev().zip(b.iter().rev()).take_while(|(p, q)| p == q).count();
        let suffix = joined::<RightString<u8>>(rng, &a).plus(&joined(rng, &b));
        assert_eq!(Vec::from_iter(suffix.labels()), a[a.len() - common..]);
    });
}

#[test]
fn long_strings_need_no_deep_stack() {
    const LENGTH: u32 = 200_000;
    let one = |label| LeftString::from_iter([label]);
    let forwards = (0..LENGTH).fold(LeftString::one(), |string, label| string.times(&one(label)));
    let backwards = (0..LENGTH).rfold(LeftString::one(), |rest, label| {
        let whole = one(label).times(&rest);
        // This would be quadratic if the shared tail were walked.
        assert!(one(label).times(&rest).divide_left(&whole).unwrap().is_one());
        whole
    });
    assert!(forwards == backwards);
}
