pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: glued
    use lazyfst::prelude::*;

    let word = |text: &str| StoredFst::<char, char, Tropical>::string(text.chars());
    let glued = word("a").union(word("b")).concat(word("c"));
    // ANCHOR_END: glued
    shown.picture("glued-picture", &glued)?;

    // ANCHOR: removed
    let direct = (&glued).rm_epsilon().connect()?;
    println!("{} arcs become {}", (&glued).collect()?.arc_count(), direct.arc_count());
    println!("equivalent: {}", direct.is_equivalent(&glued)?);
    // ANCHOR_END: removed
    shown.output("removed");
    shown.picture("direct-picture", &direct)?;

    // ANCHOR: cycle
    let mut builder = Builder::new();
    builder.start(0).final_weight(1, Tropical::one());
    builder.arc(0, None, None, Tropical::new(-1.0), 0).arc(0, 'a', 'a', Tropical::one(), 1);
    let bottomless: StoredFst<char, char, Tropical> = builder.build();
    println!("{}", bottomless.rm_epsilon().collect().unwrap_err());
    // ANCHOR_END: cycle
    shown.output("cycle");
    Ok(())
}
