//! Failure (φ), rest (ρ) and any (σ) arcs.

mod adapter;
mod matching;

pub use adapter::{Special, SpecialState};

use crate::Fst;

/// Failure (φ), rest (ρ) and any (σ) arcs.
///
/// Each method gives one input label a meaning, and returns a [`Special`]: an ordinary machine in
/// which that label no longer occurs. The calls chain in any order, as in
/// `fst.phi('φ').rho('ρ')`. For special arcs on the output tape, invert before and after.
pub trait SpecialOps: Fst + Sized {
    /// Makes the arcs that read `label` failure arcs.
    ///
    /// A failure arc reads nothing, and is taken only when no arc of its state reads the next
    /// symbol, or when the input ends and the state is not final. A chain of them keeps its
    /// outputs and weights in order, and ε arcs may be taken anywhere along it. A failure arc that
    /// loops on its own state reads the symbol, as in OpenFst.
    ///
    /// An arc that also writes `label` writes nothing, unless it is such a loop, which copies the
    /// symbol.
    ///
    /// - **Weights:** any.
    /// - **Cost:** a look-up by input label takes a few look-ups for each failure arc followed.
    ///   Listing a state's arcs takes one such look-up for each label of its chain.
    /// - **Fails** on a longer cycle of failure arcs, on a state with two of them, and when the
    ///   input holds `label` itself.
    /// - **Paper:** Allauzen, Mohri and Roark 2003, *Generalized algorithms for constructing
    ///   statistical language models*.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let one = Tropical::one();
    /// let mut builder = Builder::new();
    /// builder.start(0).arc(0, 'φ', 'c', one, 1).arc(1, 'a', 'b', one, 2).final_weight(2, one);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    ///
    /// let path = StoredFst::string("a".chars()).compose(fst.phi('φ')).connect()?;
    /// assert_eq!(path.all_arcs().iter().flat_map(|arc| arc.output).collect::<String>(), "cb");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn phi(self, label: Self::In) -> Special<Self> {
        Special::new(self).phi(label)
    }

    /// Makes the arcs that read `label` read each symbol that no arc of their state names.
    ///
    /// An arc that also writes `label` copies the symbol.
    ///
    /// - **Weights:** any.
    /// - **Cost:** a look-up by input label takes two.
    /// - **Fails** when the input holds `label` itself, and when such an arc is listed without an
    ///   [alphabet](Special::over).
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let one = Tropical::one();
    /// let mut builder = Builder::new();
    /// builder.start(0).final_weight(0, one).arc(0, ' ', '_', one, 0).arc(0, 'ρ', 'ρ', one, 0);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    ///
    /// let path = StoredFst::string("a b".chars()).compose(fst.rho('ρ')).connect()?;
    /// assert_eq!(path.all_arcs().iter().flat_map(|arc| arc.output).collect::<String>(), "a_b");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn rho(self, label: Self::In) -> Special<Self> {
        Special::new(self).rho(label)
    }

    /// Makes the arcs that read `label` read any symbol, whatever other arcs their state has.
    ///
    /// An arc that also writes `label` copies the symbol.
    ///
    /// - **Weights:** any.
    /// - **Cost:** a look-up by input label takes two.
    /// - **Fails** as [`rho`](Self::rho) does.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let one = Tropical::one();
    /// let mut builder = Builder::new();
    /// builder.start(0).arc(0, 'σ', 'σ', one, 1).final_weight(1, one);
    /// let fst: StoredFst<char, char, Tropical> = builder.build();
    ///
    /// assert_eq!(fst.sigma('σ').over('a'..='z').collect()?.arc_count(), 26);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn sigma(self, label: Self::In) -> Special<Self> {
        Special::new(self).sigma(label)
    }
}

impl<F: Fst> SpecialOps for F {}
