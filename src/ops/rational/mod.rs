//! Union, concatenation, closure and replacement: machines made of other machines.

mod append;
mod closure;
mod concat;
mod operands;
mod replace;
mod union;

pub use closure::Closure;
pub use concat::Concat;
pub use replace::{Replace, ReplaceState};
pub use union::Union;

use crate::Fst;

/// Operations that join whole machines by ε arcs.
///
/// Stored operands are [collected](Fst::collect) by copying their arrays, and the first keeps its
/// state numbers.
///
/// **Paper:** Mohri 2009, *Weighted automata algorithms*, for union, concatenation and closure.
pub trait RationalOps: Fst + Sized {
    /// Accepts what either machine does, with the sum of their weights.
    ///
    /// A new start state has an ε arc to each operand. [`union_all`] takes many machines.
    ///
    /// - **Weights:** any.
    /// - **Cost:** O(1) an arc.
    /// - **Fails** when the symbol tables of a tape disagree.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// let pet = word("cat").union(word("dog"));
    /// assert!(word("dog").compose(&pet).connect()?.start_state().is_some());
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn union<B>(self, other: B) -> Union<(Self, B)>
    where
        B: Fst<In = Self::In, Out = Self::Out, Weight = Self::Weight>,
    {
        Union::new((self, other))
    }

    /// Accepts a pair of this machine followed by one of `other`, with the product of their weights.
    ///
    /// Each final weight moves onto an ε arc to the start of `other`. [`concat_all`] takes many
    /// machines.
    ///
    /// - **Weights:** any.
    /// - **Cost:** O(1) an arc.
    /// - **Fails** when the symbol tables of a tape disagree.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// let plural = word("cat").concat(word("s"));
    /// assert!(word("cats").compose(&plural).connect()?.start_state().is_some());
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn concat<B>(self, other: B) -> Concat<(Self, B)>
    where
        B: Fst<In = Self::In, Out = Self::Out, Weight = Self::Weight>,
    {
        Concat::new((self, other))
    }

    /// The Kleene star: any number of this machine's pairs in a row, or none.
    ///
    /// - **Weights:** any. If the machine accepts the empty pair, the result has an ε cycle.
    /// - **Cost:** O(1) an arc.
    /// - **Fails** only when its operand does.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// let laugh = word("ha").closure();
    /// assert!(word("hahaha").compose(&laugh).connect()?.start_state().is_some());
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn closure(self) -> Closure<Self> {
        Closure { inner: self, allows_none: true }
    }

    /// As [`closure`](Self::closure), but with at least one turn.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// assert!(word("").compose(word("ha").closure_plus()).connect()?.start_state().is_none());
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn closure_plus(self) -> Closure<Self> {
        Closure { inner: self, allows_none: false }
    }

    /// Expands each arc that writes the label of a rule into that rule's machine.
    ///
    /// An ε arc with the call's weight enters the rule, and one with its final weight returns.
    /// Rules may call each other and themselves, so the result can be an infinite machine for a
    /// context-free language, of which a query builds only what it needs. Recursion in the last
    /// place of a rule stays finite. Pass references to use a machine twice, and
    /// [`boxed`](Fst::boxed) ones to mix types.
    ///
    /// - **Weights:** any.
    /// - **Cost:** O(1) an arc, at any depth.
    /// - **Fails** when two rules have one label, when symbol tables disagree, on collecting an
    ///   infinite result, and past [`Limit::Nesting`](crate::Limit::Nesting), which is how a search
    ///   of a left-recursive rule ends.
    /// - **Paper:** Mohri and Pereira 1998, *Dynamic compilation of weighted context-free grammars*.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// let nested = word("(S)").union(word("x")).collect()?;
    /// let language = (&nested).replace([('S', &nested)]);
    /// assert!(word("((x))").compose(&language).connect()?.start_state().is_some());
    /// assert!(word("((x)").compose(&language).connect()?.start_state().is_none());
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    fn replace(self, rules: impl IntoIterator<Item = (Self::Out, Self)>) -> Replace<Self> {
        Replace::new(self, rules)
    }
}

impl<F: Fst> RationalOps for F {}

/// The [union](RationalOps::union) of any number of machines. That of none accepts nothing.
///
/// ```
/// use lazyfst::prelude::*;
///
/// let words = ["a", "b", "c"].map(|word| StoredFst::<_, _, Tropical>::string(word.chars()));
/// assert_eq!(lazyfst::ops::union_all(words).collect()?.state_count(), 7);
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub fn union_all<F: Fst>(machines: impl IntoIterator<Item = F>) -> Union<Vec<F>> {
    Union::new(Vec::from_iter(machines))
}

/// The [concatenation](RationalOps::concat) of any number of machines. That of none accepts the
/// empty string.
///
/// ```
/// use lazyfst::prelude::*;
///
/// let digit = StoredFst::<_, _, Tropical>::string(['0']);
/// assert_eq!(lazyfst::ops::concat_all([&digit; 3]).collect()?.state_count(), 6);
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub fn concat_all<F: Fst>(machines: impl IntoIterator<Item = F>) -> Concat<Vec<F>> {
    Concat::new(Vec::from_iter(machines))
}
