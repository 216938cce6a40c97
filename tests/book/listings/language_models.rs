pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: model
    use lazyfst::lm::{LanguageModel, Method, NGram, Transduced};
    use lazyfst::prelude::*;

    let corpus = ["AB AB AB", "A AB B", "AB A B", "B AB AB A"].map(|line| line.split(' '));
    let tokens = NGram::count(2, ["A", "B", "AB"], corpus)?;

    let free = Tropical::one();
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free);
    builder.arc(0, "A", 'a', free, 0).arc(0, "B", 'b', free, 0);
    builder.arc(0, "AB", 'a', free, 1).arc(1, None, 'b', free, 0);
    let spell: StoredFst<&str, char, Tropical> = builder.build();

    let letters = Transduced::new(&spell, &tokens)?;
    let state = letters.state_after("aba".chars())?;
    for (next, logp) in letters.predict(&state)?.iter() {
        println!("{next:?}: {:.3}", logp.exp());
    }
    // ANCHOR_END: model
    shown.output("model");

    // ANCHOR: by_hand
    let mut sum = 0.0;
    for string in (&spell).precover("aba".chars()).quotient().strings() {
        let (mut history, mut logp) = (tokens.initial()?, 0.0);
        for token in string? {
            logp += tokens.logp(&history, Some(token))?;
            history = tokens.advance(&history, token)?;
        }
        sum += logp.exp();
    }
    println!("by the quotient: {sum:.5}");
    println!("by the model:    {:.5}", letters.prediction(&state)?.logp.exp());
    // ANCHOR_END: by_hand
    shown.output("by_hand");

    // ANCHOR: beams
    let model = || Transduced::new(&spell, &tokens);
    let exact = model()?.method(Method::Exact);
    for (name, model) in
        [("beam 1", model()?.beam(1)), ("beam 8", model()?.beam(8)), ("exact", exact)]
    {
        let found = model.prediction(&model.state_after("abababa".chars())?)?;
        println!("{name:6} {:.3} in [{:.3}, {:.3}]", found.logp, found.lower, found.upper);
    }
    // ANCHOR_END: beams
    shown.output("beams");
    Ok(())
}
