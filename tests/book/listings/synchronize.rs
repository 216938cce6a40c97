pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: lagging
    use lazyfst::prelude::*;

    let word = |text: &str| StoredFst::<char, char, Tropical>::string(text.chars());
    let read = |text| word(text).map_output(|_| None::<char>);
    let write = |text| word(text).map_input(|_| None::<char>);

    let lagging = read("ab").concat(write("XYZ")).rm_epsilon().connect()?;
    println!("the largest delay is {}", lagging.max_delay()?);
    // ANCHOR_END: lagging
    shown.output("lagging");
    shown.picture("lagging-picture", &lagging)?;

    // ANCHOR: in_step
    let in_step = (&lagging).synchronize().rm_epsilon().connect()?;
    // ANCHOR_END: in_step
    shown.picture("in_step-picture", &in_step)?;

    // ANCHOR: unbounded
    let halve = read("aa").concat(write("b")).closure();
    println!("{}", (&halve).synchronize().collect().unwrap_err());
    // ANCHOR_END: unbounded
    shown.output("unbounded");

    // ANCHOR: one_input
    let run = word("aaaa").compose(&halve).synchronize();
    println!("{}", String::from_iter(run.shortest_path()?.expect("four is even").output));
    // ANCHOR_END: one_input
    shown.output("one_input");
    Ok(())
}
