//! The laws of each trait.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use super::{Arbitrary, Law, Laws, Report, Verdict, Violation};
use crate::semiring::{
    Commutative, Divisible, Factor, Idempotent, PathSemiring, Reversible, Semiring, Star,
};

/// Runs the laws, each `"name" if claimed => |laws, weights…| verdict`.
macro_rules! run {
    ($laws:ident; $($name:literal $(if $claimed:expr)? => |$this:pat_param, $($weight:ident),+| $test:expr),+ $(,)?) => {
        $laws.run([$(
            (true $(&& $claimed)?).then_some(Law::<W> {
                name: $name,
                arity: [$(stringify!($weight)),+].len(),
                test: |$this, a, b, c| {
                    let ($($weight,)+ ..) = (a, b, c);
                    $test
                },
            })
        ),+].into_iter().flatten())
    };
}

fn require(holds: bool, finding: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(finding()) }
}

type Outcome = Result<Report, Violation>;

impl<W: Semiring + Arbitrary> Laws<W> {
    fn close<V: Semiring>(&self, left: &V, right: &V) -> Verdict {
        require(left.is_close(right, self.delta), || {
            format!("one side is {left:?}, and the other {right:?}")
        })
    }

    /// The laws of [`Semiring`], with its star, rounding and hashing.
    pub fn semiring(&self) -> Outcome {
        run!(self;
            "a weight is equal and close to itself" => |laws, a| {
                require(*a == a.clone(), || "it is not equal".into()).and(laws.close(a, a))
            },
            "is_zero and is_one agree with ==" => |_, a| {
                let agree = a.is_zero() == (*a == W::zero()) && a.is_one() == (*a == W::one());
                require(agree, || format!("they say {} and {}", a.is_zero(), a.is_one()))
            },
            "zero is the identity of ⊕" => |laws, a| {
                laws.close(&a.plus(&W::zero()), a).and(laws.close(&W::zero().plus(a), a))
            },
            "one is the identity of ⊗" => |laws, a| {
                laws.close(&a.times(&W::one()), a).and(laws.close(&W::one().times(a), a))
            },
            "zero annihilates ⊗" => |_, a| {
                let products = [a.times(&W::zero()), W::zero().times(a)];
                require(products.iter().all(W::is_zero), || format!("the products are {products:?}"))
            },
            "⊕ commutes" => |laws, a, b| laws.close(&a.plus(b), &b.plus(a)),
            "⊕ is associative" => |laws, a, b, c| laws.close(&a.plus(b).plus(c), &a.plus(&b.plus(c))),
            "⊗ is associative" => |laws, a, b, c| {
                laws.close(&a.times(b).times(c), &a.times(&b.times(c)))
            },
            "⊗ distributes from the left" if W::DISTRIBUTES_LEFT => |laws, a, b, c| {
                laws.close(&a.times(&b.plus(c)), &a.times(b).plus(&a.times(c)))
            },
            "⊗ distributes from the right" if W::DISTRIBUTES_RIGHT => |laws, a, b, c| {
                laws.close(&a.plus(b).times(c), &a.times(c).plus(&b.times(c)))
            },
            "⊗ distributes where distributes_over says so"
                if !(W::DISTRIBUTES_LEFT && W::DISTRIBUTES_RIGHT) => |laws, a, b, c| {
                if !a.distributes_over(b) {
                    return Ok(());
                }
                laws.close(&c.times(&a.plus(b)), &c.times(a).plus(&c.times(b)))?;
                laws.close(&a.plus(b).times(c), &a.times(c).plus(&b.times(c)))
            },
            "equal weights have equal hashes" => |_, a, b, c| {
                hash_alike(a, b)
                    .and(hash_alike(&a.plus(b), &b.plus(a)))
                    .and(hash_alike(&a.times(b).times(c), &a.times(&b.times(c))))
            },
            "the star is 1 ⊕ a ⊕ a² ⊕ …" => |laws, a| laws.star_is_the_series(a),
            "rounding moves a weight little, and only once" => |laws, a| {
                let rounded = a.quantize(laws.delta);
                let again = rounded.quantize(laws.delta);
                laws.close(&rounded, a)?;
                require(again == rounded, || format!("it gives {rounded:?}, and then {again:?}"))
            },
        )
    }

    fn star_is_the_series(&self, weight: &W) -> Verdict {
        const TERMS: usize = 64;
        let Star::Sum(star) = weight.star() else { return Ok(()) };
        let next = |sum: &W| {
            W::one().plus(&if W::DISTRIBUTES_LEFT { weight.times(sum) } else { sum.times(weight) })
        };
        self.close(&star, &next(&star))?;
        // That equation has other solutions too, so compare with the series where it soon settles.
        let mut sum = W::one();
        for _ in 0..TERMS {
            let longer = next(&sum);
            if longer == sum {
                return self.close(&star, &sum);
            }
            sum = longer;
        }
        Ok(())
    }

    /// The law of [`Commutative`].
    pub fn commutative(&self) -> Outcome
    where
        W: Commutative,
    {
        run!(self; "⊗ commutes" => |laws, a, b| laws.close(&a.times(b), &b.times(a)))
    }

    /// The law of [`Idempotent`].
    pub fn idempotent(&self) -> Outcome
    where
        W: Idempotent,
    {
        run!(self; "⊕ is idempotent" => |laws, a| laws.close(&a.plus(a), a))
    }

    /// The laws of [`PathSemiring`].
    pub fn path(&self) -> Outcome
    where
        W: PathSemiring,
    {
        run!(self;
            "⊕ picks one of its terms" => |_, a, b| {
                let sum = a.plus(b);
                require(sum == *a || sum == *b, || format!("the sum is {sum:?}"))
            },
            "compare agrees with ⊕" => |_, a, b| {
                let by_sum = if a.plus(b) == *a { Ordering::Less } else { Ordering::Greater };
                let wanted = if a == b { Ordering::Equal } else { by_sum };
                require(a.compare(b) == wanted, || format!("it says {:?}", a.compare(b)))
            },
        )
    }

    /// A quotient that is given must be right. One that `must_exist` must be given.
    fn divides(&self, whole: &W, divisor: &W, from_left: bool, must_exist: bool) -> Verdict
    where
        W: Divisible,
    {
        match if from_left { whole.divide_left(divisor) } else { whole.divide_right(divisor) } {
            Some(quotient) if from_left => self.close(&divisor.times(&quotient), whole),
            Some(quotient) => self.close(&quotient.times(divisor), whole),
            None => require(!must_exist || divisor.is_zero(), || {
                format!("{whole:?} has no quotient by {divisor:?}")
            }),
        }
    }

    /// The laws of [`Divisible`].
    pub fn divisible(&self) -> Outcome
    where
        W: Divisible,
    {
        run!(self;
            "nothing divides by zero" => |_, a| {
                let quotient = a.divide_left(&W::zero()).or(a.divide_right(&W::zero()));
                require(quotient.is_none(), || format!("it gives {quotient:?}"))
            },
            "a quotient times its divisor is the dividend" => |laws, a, b| {
                laws.divides(a, b, true, false).and(laws.divides(a, b, false, false))
            },
            "division undoes ⊗" => |laws, a, b| {
                laws.divides(&a.times(b), a, true, laws.divides_fully)?;
                laws.divides(&a.times(b), b, false, laws.divides_fully)
            },
            "a sum divides its terms from the left" if self.divides_fully && W::DISTRIBUTES_LEFT
                => |laws, a, b| laws.divides(a, &a.plus(b), true, true),
            "a sum divides its terms from the right" if self.divides_fully && W::DISTRIBUTES_RIGHT
                => |laws, a, b| laws.divides(a, &a.plus(b), false, true),
        )
    }

    /// The laws of [`Reversible`].
    pub fn reversible(&self) -> Outcome
    where
        W: Reversible,
    {
        run!(self;
            "reversal keeps zero and one" => |_, a| {
                let reverse = a.reverse();
                let keeps = a.is_zero() == reverse.is_zero() && a.is_one() == reverse.is_one();
                require(keeps, || format!("the reverse is {reverse:?}"))
            },
            "reversal keeps ⊕" => |laws, a, b| {
                laws.close(&a.plus(b).reverse(), &a.reverse().plus(&b.reverse()))
            },
            "reversal turns ⊗ round" => |laws, a, b| {
                laws.close(&a.times(b).reverse(), &b.reverse().times(&a.reverse()))
            },
        )
    }

    /// The laws of [`Factor`].
    pub fn factor(&self) -> Outcome
    where
        W: Factor,
    {
        run!(self;
            "the factors make up the weight" => |laws, a| {
                let products = a.factors().map(|(head, rest)| head.times(&rest));
                laws.close(&products.fold(W::zero(), |sum, term| sum.plus(&term)), a)
            },
            "a head cannot be taken apart" => |_, a| {
                a.factors().filter(|(head, _)| !head.is_zero()).try_for_each(|(head, _)| {
                    let is_whole = head.factors().eq([(head.clone(), W::one())]);
                    require(is_whole, || format!("the head {head:?} can"))
                })
            },
        )
    }
}

fn hash_alike<W: Semiring>(a: &W, b: &W) -> Verdict {
    let hasher = foldhash::fast::FixedState::with_seed(0);
    require(a != b || hasher.hash_one(a) == hasher.hash_one(b), || {
        format!("{a:?} and {b:?} are equal, and their hashes differ")
    })
}
