pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: machine
    use lazyfst::Result;
    use lazyfst::fst::Property;
    use lazyfst::prelude::*;

    struct Reach(u128);

    impl Fst for Reach {
        type In = &'static str; // the step
        type Out = &'static str;
        type Weight = Tropical;
        type State = u128; // the number so far

        fn start(&self) -> Result<Option<u128>> {
            Ok(Some(1))
        }

        fn final_weight(&self, &number: &u128) -> Result<Tropical> {
            Ok(if number == self.0 { Tropical::one() } else { Tropical::zero() })
        }

        fn arcs(&self, &n: &u128, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
            for (step, next) in [("+1", n + 1), ("×2", n * 2), ("×3", n * 3)] {
                visit(Arc::new(step, step, Tropical::new(1.0), next))?;
            }
            Ok(())
        }

        fn proves(&self, property: Property) -> bool {
            property == Property::NoNegativeWeight
        }
    }
    // ANCHOR_END: machine

    // ANCHOR: search
    let machine = Reach(2025).cached();
    let best = machine.shortest_path()?.expect("+1 reaches any number");
    println!("1 {}", best.input.join(" "));
    println!("{} states expanded", machine.stats().expansions);
    // ANCHOR_END: search
    shown.output("search");

    // ANCHOR: check
    let machine = Reach(12).cached();
    let answer = StoredFst::string(["×3", "+1", "×3"]);
    println!("it costs {}", answer.compose(&machine).total_weight()?);
    println!("{} states expanded", machine.stats().expansions);
    // ANCHOR_END: check
    shown.output("check");

    // ANCHOR: limit
    use lazyfst::{Limit, Limits};

    let bounded = Reach(2025).with_limits(Limits::new().with(Limit::States, 1000));
    println!("{}", bounded.collect().unwrap_err());
    // ANCHOR_END: limit
    shown.output("limit");
    Ok(())
}
