pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: operation
    use lazyfst::Result;
    use lazyfst::fst::Context;
    use lazyfst::prelude::*;

    #[must_use]
    struct Truncate<F> {
        inner: F,
        arcs: usize,
    }

    impl<F: Fst> Fst for Truncate<F> {
        type In = F::In;
        type Out = F::Out;
        type Weight = F::Weight;
        type State = (F::State, usize); // with the number of arcs that are left

        fn start(&self) -> Result<Option<Self::State>> {
            Ok(self.inner.start()?.map(|state| (state, self.arcs)))
        }

        fn final_weight(&self, (state, _): &Self::State) -> Result<F::Weight> {
            self.inner.final_weight(state)
        }

        fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
            let Some(left) = state.1.checked_sub(1) else { return Ok(()) };
            self.inner.arcs(&state.0, |arc| visit(arc.map_target(|target| (target, left))))
        }

        fn context(&self) -> Context {
            self.inner.context() // the symbol tables and the limits
        }
    }

    trait TruncateOps: Fst + Sized {
        fn truncate(self, arcs: usize) -> Truncate<Self> {
            Truncate { inner: self, arcs }
        }
    }
    impl<F: Fst> TruncateOps for F {}

    let laughs = StoredFst::<char, char, Tropical>::string("ha".chars()).closure().rm_epsilon();
    for path in laughs.truncate(5).paths()? {
        println!("{:?}", String::from_iter(path.input));
    }
    // ANCHOR_END: operation
    shown.output("operation");
    Ok(())
}
