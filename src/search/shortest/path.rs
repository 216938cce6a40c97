//! One path through a machine.

use crate::{Fst, Semiring};

/// What an accepting path reads, writes and weighs. Its ε labels are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Path<I, O, W> {
    /// The labels that it reads.
    pub input: Vec<I>,
    /// The labels that it writes.
    pub output: Vec<O>,
    /// The product of its arcs' weights and its final weight.
    pub weight: W,
}

/// The paths of the machine `F`.
pub type PathOf<F> = Path<<F as Fst>::In, <F as Fst>::Out, <F as Fst>::Weight>;

impl<I, O, W> Path<I, O, W> {
    /// The path with these labels and this weight.
    pub fn new(
        input: impl IntoIterator<Item = I>,
        output: impl IntoIterator<Item = O>,
        weight: W,
    ) -> Self {
        Self { input: Vec::from_iter(input), output: Vec::from_iter(output), weight }
    }
}

impl<I, O, W: Semiring> Path<I, O, W> {
    /// The path without arcs, which weighs one.
    pub(crate) fn empty() -> Self {
        Self::new([], [], W::one())
    }

    /// Adds an arc at the end.
    #[inline]
    pub(crate) fn push(&mut self, input: Option<I>, output: Option<O>, weight: &W) {
        self.input.extend(input);
        self.output.extend(output);
        self.weight = self.weight.times(weight);
    }
}
