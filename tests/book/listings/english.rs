pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: classes
    use lazyfst::grammar::*;
    use lazyfst::normalize::english;

    let classes = english();
    let names: Vec<_> = classes.iter().map(|(name, _)| name).collect();
    println!("{}", names.join(", "));
    // ANCHOR_END: classes
    shown.output("classes");

    // ANCHOR: adapt
    let airline = string_map([("BA", "British Airways"), ("LH", "Lufthansa")]);
    let flight = airline + insert(" flight ") + english::digits();

    let airport = classes.with("flight", flight).build()?;
    println!("{}", airport.normalize("BA117 leaves in 45 minutes.")?);
    // ANCHOR_END: adapt
    shown.output("adapt");
    Ok(())
}
