//! Numbers the labels of one tape without gaps.

use crate::Label;
use crate::fst::sort_by_key;

/// The number of a label in its [`Alphabet`].
pub(crate) type Symbol = u32;

/// ε on an edge, and in a target a label that the machine never writes.
pub(super) const NO_SYMBOL: Symbol = Symbol::MAX;

/// A set of labels. Their symbols count from zero, and rise as the labels do.
pub(crate) struct Alphabet<L> {
    labels: Vec<L>,
    /// The symbol for each [`Label::number`], where those are dense enough for a table.
    by_number: Option<Vec<Symbol>>,
}

impl<L: Label> Alphabet<L> {
    /// The labels may repeat. `count` is about how many come, and bounds the size of the table.
    pub fn new(labels: impl Iterator<Item = L>, count: usize) -> Self {
        let (mut seen, mut misfits) = (Vec::new(), Vec::new());
        for label in labels {
            match label.number().map(|number| number as usize) {
                Some(number) if number < seen.len() => seen[number] = Some(label),
                Some(number) if number < 4 * count + 256 => {
                    seen.resize(number, None);
                    seen.push(Some(label));
                }
                _ => misfits.push(label),
            }
        }
        let mut known: Vec<L> = seen.iter().flatten().copied().collect();
        if !misfits.is_empty() {
            known.append(&mut misfits);
            sort_by_key(&mut known, |&label| Some(label));
            known.dedup();
            return Self { labels: known, by_number: None };
        }
        let mut symbols = 0..;
        let symbol = |label: Option<L>| label.and_then(|_| symbols.next()).unwrap_or(NO_SYMBOL);
        Self { labels: known, by_number: Some(seen.into_iter().map(symbol).collect()) }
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
