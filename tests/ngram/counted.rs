use std::collections::BTreeMap;

use itertools::Itertools;
use lazyfst::lm::{LanguageModel, NGram};

use crate::common::for_seeds;
use crate::{CHOICES, assert_model};

/// Interpolated Kneser–Ney, by its recursive formula.
struct KneserNey {
    order: usize,
    counts: BTreeMap<String, f64>,
}

impl KneserNey {
    fn new(order: usize, texts: &[String]) -> Self {
        let mut raw = BTreeMap::<String, f64>::new();
        for text in texts.iter().map(|text| format!("^{text}$")) {
            for end in 2..=text.len() {
                for start in end.saturating_sub(order)..end {
                    *raw.entry(text[start..end].into()).or_default() += 1.0;
                }
            }
        }
        let adjust = |(gram, &count): (&String, &f64)| {
            let before = raw.keys().filter(|longer| longer[1..] == **gram).count() as f64;
            (
                gram.clone(),
                if gram.len() == order || gram.starts_with('^') { count } else { before },
            )
        };
        Self { order, counts: raw.iter().map(adjust).collect() }
    }

    fn probability(&self, history: &str, next: char) -> f64 {
        let history = &history[history.len().saturating_sub(self.order - 1)..];
        let lower = if history.is_empty() { 0.25 } else { self.probability(&history[1..], next) };
        let count = |next| self.counts.get(&format!("{history}{next}")).copied().unwrap_or(0.0);
        let total: f64 = CHOICES.map(count).iter().sum();
        if total == 0.0 {
            return lower;
        }
        let peers = self.counts.iter().filter(|(gram, _)| gram.len() == history.len() + 1);
        let [once, twice] = [1.0, 2.0].map(|n| peers.clone().filter(|p| *p.1 == n).count() as f64);
        let discount = if once * twice == 0.0 { 0.5 } else { once / (once + 2.0 * twice) };
        let seen = CHOICES.iter().filter(|&&next| count(next) > 0.0).count() as f64;
        ((count(next) - discount).max(0.0) + discount * seen * lower) / total
    }
}

#[test]
fn counting_gives_kneser_ney() {
    for_seeds(30, |rng| {
        let (order, highest) = (rng.usize(1..=4), rng.char('a'..='c'));
        let text = |_| (0..rng.usize(..8)).map(|_| rng.char('a'..=highest)).collect::<String>();
        let texts = (0..5).map(text).collect_vec();
        let model = NGram::count(order, 'a'..='c', texts.iter().map(|text| text.chars())).unwrap();
        assert!(model.largest_correction() < 1e-12);
        let reference = KneserNey::new(order, &texts);
        assert_model(&model, |history, next| reference.probability(history, next));
    });
}

#[test]
fn no_text_gives_the_uniform_distribution() {
    assert_model(&NGram::count(3, 'a'..='c', [[]; 0]).unwrap(), |_, _| 0.25);
}

#[test]
fn the_order_is_at_least_one_and_may_exceed_the_text() {
    assert!(NGram::count(0, ['a'], ["a".chars()]).is_err());
    let model = NGram::count(usize::MAX, [], ["ba".chars()]).unwrap();
    assert_eq!(model.alphabet(), ['a', 'b']);
}
