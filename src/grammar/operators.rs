//! `+`, `|`, `-`, `&` and `>>`, on expressions, references to them, rules and literals.

use std::ops::{Add, AddAssign, BitAnd, BitOr, BitOrAssign, Shr, Sub};

use super::{Expr, Rule, concat, union};

macro_rules! operator {
    ($name:ident, $method:ident, $doc:literal, |$left:ident, $right:ident| $body:expr) => {
        operator!(@one $name, $method, $doc, <R> Expr, R, |$left, $right| $body);
        operator!(@one $name, $method, $doc, <R> &Expr, R, |$left, $right| $body);
        operator!(@one $name, $method, $doc, <R> Rule, R, |$left, $right| $body);
        operator!(@one $name, $method, $doc, <> &str, Expr, |$left, $right| $body);
        operator!(@one $name, $method, $doc, <> &str, &Expr, |$left, $right| $body);
    };
    (@one $name:ident, $method:ident, $doc:literal, <$($any:ident)?> $lhs:ty, $rhs:ty,
     |$left:ident, $right:ident| $body:expr) => {
        #[doc = $doc]
        impl<$($any: Into<Expr>)?> $name<$rhs> for $lhs {
            type Output = Expr;

            #[track_caller]
            #[inline(never)]
            fn $method(self, other: $rhs) -> Expr {
                let ($left, $right): (Expr, Expr) = (self.into(), other.into());
                $body
            }
        }
    };
}

operator!(Add, add, "One, and then the other.", |left, right| concat([left, right]));
operator!(BitOr, bitor, "Either one.", |left, right| union([left, right]));
operator!(Sub, sub, "See [`Expr::except`].", |left, right| left.except(right));
operator!(BitAnd, bitand, "See [`Expr::only`].", |left, right| left.only(right));
operator!(Shr, shr, "See [`Expr::then`].", |left, right| left.then(right));

impl<R: Into<Expr>> AddAssign<R> for Expr {
    fn add_assign(&mut self, next: R) {
        *self = &*self + next;
    }
}

impl<R: Into<Expr>> BitOrAssign<R> for Expr {
    fn bitor_assign(&mut self, choice: R) {
        *self = &*self | choice;
    }
}
