pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: height
    use lazyfst::prelude::*;

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct Height(u8);

    impl Semiring for Height {
        fn zero() -> Self {
            Self(0) // no way through
        }
        fn one() -> Self {
            Self(u8::MAX) // open sky
        }
        fn plus(&self, other: &Self) -> Self {
            Self(self.0.max(other.0))
        }
        fn times(&self, other: &Self) -> Self {
            Self(self.0.min(other.0))
        }
    }
    // ANCHOR_END: height

    // ANCHOR: route
    use lazyfst::semiring::{Commutative, Idempotent, PathSemiring};

    impl Commutative for Height {}
    impl Idempotent for Height {}
    impl PathSemiring for Height {}

    let mut builder = Builder::new();
    builder.start(0).final_weight(2, Height::one());
    for (from, road, metres, to) in [(0, "tunnel", 3, 2), (0, "ring", 5, 1), (1, "quay", 4, 2)] {
        builder.arc(from, road, road, Height(metres), to);
    }
    let roads: StoredFst<&str, &str, Height> = builder.build();

    let best = roads.shortest_path()?.expect("there is a route");
    println!("{:?} by {}", best.weight, best.input.join(" and "));
    // ANCHOR_END: route
    shown.output("route");
    shown.picture("roads-picture", &roads)?;

    // ANCHOR: laws
    use lazyfst::semiring::laws::{self, Arbitrary, Gen};

    impl Arbitrary for Height {
        fn arbitrary(source: &mut Gen) -> Self {
            Self(u8::arbitrary(source))
        }
    }

    let report = laws::check!(Height).unwrap();
    println!("{} laws hold", report.laws().len());
    // ANCHOR_END: laws
    shown.output("laws");

    // ANCHOR: broken
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Toll(u8);

    impl Semiring for Toll {
        fn zero() -> Self {
            Self(u8::MAX)
        }
        fn one() -> Self {
            Self(0)
        }
        fn plus(&self, other: &Self) -> Self {
            Self(self.0.min(other.0))
        }
        fn times(&self, other: &Self) -> Self {
            Self(self.0.wrapping_add(other.0)) // should be saturating_add
        }
    }

    impl Arbitrary for Toll {
        fn arbitrary(source: &mut Gen) -> Self {
            Self(u8::arbitrary(source))
        }
        fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
            Box::new(self.0.shrink().map(Self))
        }
    }

    println!("{}", laws::check!(Toll).unwrap_err());
    // ANCHOR_END: broken
    shown.output("broken");
    Ok(())
}
