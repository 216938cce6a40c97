//! Random values of this crate's weights, so that a semiring built from them can be checked too.

use quickcheck::{Arbitrary, Gen};

use crate::Label;
use crate::semiring::variant::{Restricted, Variant, VariantFor};
use crate::semiring::{
    Boolean, Count, Expectation, Float, Gallic, GallicSet, Lexicographic, LogOf, MinMaxOf,
    PathSemiring, Power, ProbabilityOf, Product, Semiring, SignedLogOf, StringWeight, TropicalOf,
};

/// Implements `Arbitrary` through parts that have it: how to make a weight, and how to take it apart.
macro_rules! arbitrary_by_parts {
    ($([$($generics:tt)*] $weight:ty: $parts:ty, $make:expr, $unmake:expr;)*) => {$(
        impl<$($generics)*> Arbitrary for $weight {
            fn arbitrary(source: &mut Gen) -> Self {
                let make: fn($parts) -> Self = $make;
                make(Arbitrary::arbitrary(source))
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                let (make, unmake): (fn($parts) -> Self, fn(&Self) -> $parts) = ($make, $unmake);
                let whole = self.clone();
                Box::new(unmake(self).shrink().map(make).filter(move |smaller| *smaller != whole))
            }
        }
    )*};
}

/// A number of quarters from −2 to 4, which add up without rounding.
#[derive(Clone, Copy)]
struct Quarters(i8);

impl Quarters {
    fn of<T: Float>(value: T) -> Self {
        Self(if value.is_finite() { (value.as_() * 4.0) as i8 } else { 0 })
    }

    fn value<T: Float>(self) -> T {
        T::nearest(f64::from(self.0) / 4.0)
    }
}

impl Arbitrary for Quarters {
    fn arbitrary(source: &mut Gen) -> Self {
        Self((u64::arbitrary(source) % 25) as i8 - 8)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

arbitrary_by_parts! {
    [] Boolean: bool, Self::new, |w| w.value();
    [] Count: u64, Self::new, |w| w.value().unwrap_or(u64::MAX);
    [T: Float] TropicalOf<T>: Quarters, |q| Self::new(q.value()), |w| Quarters::of(w.value());
    [T: Float] LogOf<T>: Quarters, |q| Self::new(q.value()), |w| Quarters::of(w.value());
    [T: Float] MinMaxOf<T>: Quarters, |q| Self::new(q.value()), |w| Quarters::of(w.value());
    [T: Float] ProbabilityOf<T>: Quarters,
        |q| Self::new(q.value::<T>().abs()), |w| Quarters::of(w.value());
    [T: Float] SignedLogOf<T>: (bool, LogOf<T>),
        |(sign, size)| Self::new(sign, size), |w| (w.is_negative(), w.magnitude());
    [W: Semiring + Arbitrary] Expectation<W>: (W, W),
        |(p, moment)| Self::new(p, moment), |w| (w.probability().clone(), w.moment().clone());
    [A: Semiring + Arbitrary, B: Semiring + Arbitrary] Product<A, B>: (A, B),
        |(a, b)| Self(a, b), |w| (w.0.clone(), w.1.clone());
    [A: PathSemiring + Arbitrary, B: Semiring + Arbitrary] Lexicographic<A, B>: (A, B),
        |(a, b)| Self::new(a, b), |w| (w.first().clone(), w.second().clone());
    [W: Semiring + Arbitrary, const N: usize] Power<W, N>: [W; N], Self, |w| w.0.clone();
    [L: Label + Arbitrary, V: Variant] StringWeight<L, V>: Vec<L>,
        Self::from_iter, |w| w.labels().collect();
    [L: Label + Arbitrary, W: Semiring + Arbitrary, V: VariantFor<W>] Gallic<L, W, V>:
        (StringWeight<L, V>, W),
        |(string, weight)| Self::new(string, weight), |w| (w.string().clone(), w.weight().clone());
    [L: Label + Arbitrary, W: Semiring + Arbitrary] GallicSet<L, W>: Vec<Gallic<L, W, Restricted>>,
        Self::from_iter, |w| w.terms().to_vec();
}
