pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: late
    use lazyfst::ops::Toward;
    use lazyfst::prelude::*;

    let (free, cost) = (Tropical::one(), Tropical::new);
    let mut builder = Builder::new();
    builder.start(0).final_weight(3, free);
    builder.arc(0, 'a', None, free, 1).arc(0, 'b', None, cost(1.0), 2);
    builder.arc(1, 'c', 'X', cost(7.0), 3).arc(1, 'd', 'X', cost(9.0), 3);
    builder.arc(2, 'c', 'Y', cost(1.0), 3);
    let late: StoredFst<char, char, Tropical> = builder.build();

    let early = (&late).push_weights(Toward::Start).collect()?;
    // ANCHOR_END: late
    shown.picture("late-picture", &late)?;
    shown.picture("early-picture", &early)?;

    // ANCHOR: labels
    let prompt = (&early).push_labels(Toward::Start).collect()?;
    println!("equivalent: {}", prompt.is_equivalent(&late)?);
    // ANCHOR_END: labels
    shown.output("labels");
    shown.picture("prompt-picture", &prompt)?;

    // ANCHOR: divergent
    let laughs = StoredFst::<char, char, Log>::string("ha".chars()).closure();
    println!("{}", laughs.push_weights(Toward::Start).collect().unwrap_err());
    // ANCHOR_END: divergent
    shown.output("divergent");
    Ok(())
}
