//! A probability together with a first moment.

use super::{
    Commutative, Divisible, Float, Idempotent, ProbabilityOf, Reversible, Semiring, SignedLogOf,
    Star,
};

/// A probability p and a moment p × v, where the values v add up along a path.
///
/// The sum over a machine's paths gives their total probability and their expected value at once.
/// Division needs to subtract, so it exists over probabilities and signed log weights, and by
/// a weight whose probability is not zero.
///
/// **Paper:** Eisner 2002, *Parameter estimation for probabilistic finite-state transducers*.
///
/// ```
/// use lazyfst::semiring::{Expectation, Probability64, Semiring};
///
/// let step = |p, length| Expectation::of_value(Probability64::new(p), Probability64::new(length));
/// let walk = step(0.5, 1.0).times(&step(1.0, 2.0)).plus(&step(0.5, 5.0));
/// assert_eq!(walk.mean(), Some(Probability64::new(4.0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expectation<W> {
    probability: W,
    moment: W,
}

impl<W: Semiring> Expectation<W> {
    /// The weight with this probability, and this product of probability and value.
    pub fn new(probability: W, moment: W) -> Self {
        Self { probability, moment }
    }

    /// The weight of an arc that is taken with this probability, and adds `value`.
    pub fn of_value(probability: W, value: W) -> Self {
        Self { moment: probability.times(&value), probability }
    }

    /// The probability.
    pub fn probability(&self) -> &W {
        &self.probability
    }

    /// The sum of each path's probability times its value.
    pub fn moment(&self) -> &W {
        &self.moment
    }

    /// The expected value, unless the probability is zero.
    pub fn mean(&self) -> Option<W>
    where
        W: Divisible,
    {
        self.moment.divide_left(&self.probability)
    }
}

impl<W: Semiring> Semiring for Expectation<W> {
    const DISTRIBUTES_LEFT: bool = W::DISTRIBUTES_LEFT;
    const DISTRIBUTES_RIGHT: bool = W::DISTRIBUTES_RIGHT;

    fn zero() -> Self {
        Self::new(W::zero(), W::zero())
    }

    fn one() -> Self {
        Self::new(W::one(), W::zero())
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.probability.plus(&other.probability), self.moment.plus(&other.moment))
    }

    fn times(&self, other: &Self) -> Self {
        let moment =
            self.probability.times(&other.moment).plus(&self.moment.times(&other.probability));
        Self::new(self.probability.times(&other.probability), moment)
    }

    fn star(&self) -> Star<Self> {
        self.probability
            .star()
            .map(|sum| Self::new(sum.clone(), sum.times(&self.moment).times(&sum)))
    }

    fn quantize(&self, delta: f64) -> Self {
        Self::new(self.probability.quantize(delta), self.moment.quantize(delta))
    }

    fn is_close(&self, other: &Self, delta: f64) -> bool {
        self.probability.is_close(&other.probability, delta)
            && self.moment.is_close(&other.moment, delta)
    }
}

impl<W: Commutative> Commutative for Expectation<W> {}
impl<W: Idempotent> Idempotent for Expectation<W> {}

impl<W: Reversible> Reversible for Expectation<W> {
    type Reverse = Expectation<W::Reverse>;

    fn reverse(&self) -> Self::Reverse {
        Expectation::new(self.probability.reverse(), self.moment.reverse())
    }
}

macro_rules! divides_by_subtracting {
    ($($field:ident: $minus_one:expr),*) => {$(
        impl<T: Float> Divisible for Expectation<$field<T>> {
            fn divide_left(&self, divisor: &Self) -> Option<Self> {
                let probability = self.probability.divide_left(&divisor.probability)?;
                let excess = self.moment.plus(&probability.times(&divisor.moment).times(&$minus_one));
                Some(Self::new(probability, excess.divide_left(&divisor.probability)?))
            }

            fn divide_right(&self, divisor: &Self) -> Option<Self> {
                self.divide_left(divisor)
            }
        }
    )*};
}

divides_by_subtracting!(ProbabilityOf: ProbabilityOf::new(-T::one()), SignedLogOf: -SignedLogOf::one());
