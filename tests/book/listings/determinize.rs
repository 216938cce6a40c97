pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: lexicon
    use lazyfst::prelude::*;

    let (free, cost) = (Tropical::one(), Tropical::new);
    let mut builder = Builder::new();
    builder.start(0).final_weight(3, free);
    builder.arc(0, 'o', "on", cost(1.0), 1).arc(1, 'n', None, free, 3);
    builder.arc(0, 'o', "of", cost(3.0), 2).arc(2, 'f', None, free, 3);
    let lexicon: StoredFst<char, &str, Tropical> = builder.build();

    let deterministic = (&lexicon).determinize().collect()?;
    // ANCHOR_END: lexicon
    shown.picture("lexicon-picture", &lexicon)?;
    shown.picture("deterministic-picture", &deterministic)?;

    // ANCHOR: functional
    let mut builder = Builder::new();
    builder.start(0).final_weight(1, free);
    builder.arc(0, "St", "Saint", cost(2.0), 1).arc(0, "St", "Street", cost(1.0), 1);
    let saint: StoredFst<&str, &str, Tropical> = builder.build();
    println!("{}", (&saint).determinize().collect().unwrap_err());

    for path in saint.determinize().best_output().paths()? {
        println!("kept {:?}", path.output);
    }
    // ANCHOR_END: functional
    shown.output("functional");

    // ANCHOR: twins
    let mut builder = Builder::new();
    builder.start(0).final_weight(3, free);
    for (state, each, last) in [(1, 1.0, 'c'), (2, 2.0, 'd')] {
        builder.arc(0, 'a', 'a', free, state).arc(state, last, last, free, 3);
        builder.arc(state, 'b', 'b', cost(each), state);
    }
    let drifting: StoredFst<char, char, Tropical> = builder.build();
    println!("{}", (&drifting).determinize().collect().unwrap_err());
    // ANCHOR_END: twins
    shown.output("twins");
    shown.picture("drifting-picture", &drifting)?;
    Ok(())
}
