pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: words
    use lazyfst::ops::union_all;
    use lazyfst::prelude::*;

    let word = |text: &str| StoredFst::<char, char, Tropical>::string(text.chars());
    let words = union_all(["tap", "taps", "top", "tops"].map(word));

    let tree = (&words).determinize().collect()?;
    let minimal = (&tree).minimize().collect()?;
    println!("{} states become {}", tree.state_count(), minimal.state_count());
    // ANCHOR_END: words
    shown.output("words");
    shown.picture("tree-picture", &tree)?;
    shown.picture("minimal-picture", &minimal)?;

    // ANCHOR: refusal
    println!("{}", (&words).minimize().collect().unwrap_err());
    // ANCHOR_END: refusal
    shown.output("refusal");

    // ANCHOR: optimize
    println!("{} states", words.optimize()?.state_count());
    // ANCHOR_END: optimize
    shown.output("optimize");
    Ok(())
}
