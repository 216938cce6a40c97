//! Numbers the labels of one tape without gaps.

use super::{NO_SYMBOL, Symbol};
use crate::Label;

/// A set of labels. Their symbols count from zero, and rise as the labels do.
pub(crate) struct Alphabet<L> {
    labels: Vec<L>,
    /// The symbol for each [`Label::number`], where those are dense enough for a table.
    by_number: Option<Vec<Symbol>>,
}

impl<L: Label> Alphabet<L> {
    pub fn new(mut labels: Vec<L>) -> Self {
        let highest = labels.iter().try_fold(0, |high, label| Some(label.number()?.max(high)));
        let Some(highest) = highest.filter(|&highest| highest as usize <= 4 * labels.len() + 256)
        else {
            labels.sort_unstable();
            labels.dedup();
            return Self { labels, by_number: None };
        };
        let mut seen = vec![None; highest as usize + 1];
        for label in labels.drain(..) {
            seen[label.number().unwrap_or(0) as usize] = Some(label);
        }
        let mut number = |label| {
            labels.push(label);
            labels.len() as Symbol - 1
        };
        let by_number = seen.into_iter().map(|label| label.map_or(NO_SYMBOL, &mut number));
        Self { by_number: Some(by_number.collect()), labels }
    }

    #[inline]
    pub fn find(&self, label: L) -> Option<Symbol> {
        match &self.by_number {
            Some(table) => table.get(label.number()? as usize).copied().filter(|&s| s != NO_SYMBOL),
            None => self.labels.binary_search(&label).ok().map(|place| place as Symbol),
        }
    }

    #[inline]
    pub fn label(&self, symbol: Symbol) -> L {
        self.labels[symbol as usize]
    }

    pub fn labels(&self) -> &[L] {
        &self.labels
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }
}
