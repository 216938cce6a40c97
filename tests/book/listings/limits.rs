pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: limits
    use std::ops::ControlFlow::{Break, Continue};

    use lazyfst::prelude::*;
    use lazyfst::{ErrorKind, Limit, Limits};

    let long = StoredFst::<u32, u32, Tropical>::string(1..20_000);
    let work = |limits| (&long).with_limits(limits).compose(&long).collect().unwrap_err();

    let error = work(Limits::new().with(Limit::States, 100));
    assert!(matches!(error.kind(), ErrorKind::LimitExceeded { limit: Limit::States, .. }));
    println!("{error}");

    let impatient = |steps| if steps < 10_000 { Continue(()) } else { Break(()) };
    println!("{}", work(Limits::new().watch(impatient)));
    // ANCHOR_END: limits
    shown.output("limits");
    Ok(())
}
