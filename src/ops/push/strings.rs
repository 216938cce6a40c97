//! Label strings that share their tails.

use hashbrown::HashMap;

use crate::{Id, Label};

/// A string in [`Strings`]. Equal strings have equal numbers, and `None` is the empty one, so a
/// string can be the label of an arc.
pub(crate) type Text = Option<Id>;

/// Strings as linked lists, each kept once. Adding or dropping a first label takes constant time.
pub(crate) struct Strings<L> {
    cells: Vec<Cell<L>>,
    /// The strings that no cell's `longer` names.
    others: HashMap<(L, Text), Text>,
}

struct Cell<L> {
    first: L,
    rest: Text,
    /// One string that has this one as its rest. It spares a long string any hashing.
    longer: Text,
}

#[inline]
fn index(text: Id) -> usize {
    text.get() as usize - 1
}

impl<L: Label> Strings<L> {
    pub fn new() -> Self {
        Self { cells: Vec::new(), others: HashMap::new() }
    }

    /// How many labels it stores.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    /// `first`, unless it is ε, and then `rest`.
    #[inline]
    pub fn prepend(&mut self, first: Option<L>, rest: Text) -> Text {
        let Some(first) = first else { return rest };
        let new = Id::new(self.cells.len() as u32 + 1);
        let text = match rest.map(|rest| (index(rest), self.cells[index(rest)].longer)) {
            Some((rest, None)) => {
                self.cells[rest].longer = new;
                new
            }
            Some((_, Some(longer))) if self.cells[index(longer)].first == first => Some(longer),
            _ => *self.others.entry((first, rest)).or_insert(new),
        };
        if text == new {
            self.cells.push(Cell { first, rest, longer: None });
        }
        text
    }

    /// The first label and the rest. The empty string gives ε and itself.
    #[inline]
    pub fn split(&self, text: Text) -> (Option<L>, Text) {
        text.map(|text| &self.cells[index(text)]).map_or((None, None), |c| (Some(c.first), c.rest))
    }

    pub fn labels(&self, mut text: Text) -> impl Iterator<Item = L> {
        std::iter::from_fn(move || {
            let first;
            (first, text) = self.split(text);
            first
        })
    }

    /// The labels in the opposite order, and then `rest`.
    pub fn prepend_reversed(&mut self, labels: impl IntoIterator<Item = L>, rest: Text) -> Text {
        labels.into_iter().fold(rest, |text, label| self.prepend(Some(label), text))
    }

    /// One string and then the other, in time linear in the first unless either is empty.
    #[inline]
    pub fn concat(&mut self, front: Text, back: Text) -> Text {
        if front.is_none() || back.is_none() {
            return front.or(back);
        }
        let labels: smallvec::SmallVec<[L; 16]> = self.labels(front).collect();
        self.prepend_reversed(labels.into_iter().rev(), back)
    }
}
