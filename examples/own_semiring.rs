//! A semiring of your own: the heaviest lorry that can drive from one town to another.
//!
//! `cargo run --example own_semiring --features quickcheck` checks its laws too.

use lazyfst::prelude::*;
use lazyfst::semiring::{Commutative, Idempotent, PathSemiring};

/// The tonnes that a route bears: those of its weakest bridge. Of two routes, the stronger counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tonnes(u8);

impl Semiring for Tonnes {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(u8::MAX)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.min(other.0))
    }
}

// Each claim opens more operations: composition, and the search for the best path.
impl Commutative for Tonnes {}
impl Idempotent for Tonnes {}
impl PathSemiring for Tonnes {}

#[cfg(feature = "quickcheck")]
impl quickcheck::Arbitrary for Tonnes {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        Self(u8::arbitrary(source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    #[cfg(feature = "quickcheck")]
    println!("{} laws hold", lazyfst::semiring::laws::check!(Tonnes)?.laws().len());

    let mut roads = Builder::<&str, &str, Tonnes>::new();
    roads.start(0).final_weight(2, Tonnes::one());
    for (from, bridge, tonnes, to) in [(0, "ford", 7, 2), (0, "viaduct", 40, 1), (1, "arch", 18, 2)]
    {
        roads.arc(from, bridge, bridge, Tonnes(tonnes), to);
    }
    if let Some(route) = roads.build().shortest_path()? {
        println!("{} tonnes, by {}", route.weight.0, route.input.join(" and "));
    }
    Ok(())
}
