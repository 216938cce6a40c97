//! The operations that work on compiled machines: composition, difference and their kin.

use super::Expr;
use super::dfa::{Dfa, language};
use crate::fst::Tape;
use crate::prelude::*;

impl Expr {
    /// Feeds this expression's output to `next`: composition, also written `self >> next`.
    ///
    /// ```
    /// use lazyfst::grammar::*;
    ///
    /// (cross("1", "one") >> cross("one", "uno")).assert_rewrites("1", "uno");
    /// ```
    #[track_caller]
    pub fn then(&self, next: impl Into<Self>) -> Self {
        let next = next.into();
        Self::attempt(|| (&*self.machine()?).compose(&*next.machine()?).connect())
    }

    /// This, for those inputs alone that `wanted` reads too. It is also written `self & wanted`.
    ///
    /// On plain sets of strings it is the intersection. The costs of `wanted` play no part.
    ///
    /// ```
    /// use lazyfst::grammar::*;
    ///
    /// let pair = digit().join(insert(" ")) & digit().times(2);
    /// pair.assert_rewrites("42", "4 2");
    /// pair.assert_rejects("421");
    /// ```
    #[track_caller]
    pub fn only(&self, wanted: impl Into<Self>) -> Self {
        let wanted = wanted.into();
        Self::attempt(|| {
            language(&*wanted.machine()?, Tape::Input)?.compose(&*self.machine()?).connect()
        })
    }

    /// This, but for the inputs that `unwanted` reads. It is also written `self - unwanted`.
    ///
    /// On plain sets of strings it is the difference. The costs of `unwanted` play no part.
    #[track_caller]
    pub fn except(&self, unwanted: impl Into<Self>) -> Self {
        let unwanted = unwanted.into();
        Self::attempt(|| {
            Dfa::new(&*unwanted.machine()?, Tape::Input)?.remove_from(&*self.machine()?)
        })
    }

    /// This, and `fallback` for the inputs that this does not read: priority union.
    ///
    /// ```
    /// use lazyfst::grammar::*;
    ///
    /// let plural = cross("mouse", "mice").or_else(lower().plus() + insert("s"));
    /// assert_eq!(plural.outputs("mouse")?, ["mice"]);
    /// assert_eq!(plural.outputs("cat")?, ["cats"]);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    #[track_caller]
    pub fn or_else(&self, fallback: impl Into<Self>) -> Self {
        self | fallback.into().except(self)
    }

    /// Feeds the output to `next` for the inputs that survive it, and leaves the rest as they
    /// were: lenient composition.
    ///
    /// **Paper:** Karttunen 1998, *The proper treatment of optimality in computational phonology*.
    #[track_caller]
    pub fn then_leniently(&self, next: impl Into<Self>) -> Self {
        self.then(next).or_else(self)
    }

    /// The same relation in as small a machine as can be found.
    ///
    /// Running a grammar does not need it. It pays for a part that is used many times, or composed.
    #[track_caller]
    pub fn optimize(&self) -> Self {
        Self::attempt(|| self.compile()?.optimize())
    }
}
