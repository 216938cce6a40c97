pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: morse
    use lazyfst::prelude::*;

    let cost = Tropical::new;
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, cost(0.0));
    builder.arc(0, '•', 'E', cost(2.0), 0).arc(0, '–', 'T', cost(2.25), 0);
    builder.arc(0, '•', None, cost(0.0), 1);
    builder.arc(1, '–', 'A', cost(2.5), 0).arc(1, '•', 'I', cost(2.75), 0);
    let morse: StoredFst<char, char, Tropical> = builder.build();
    // ANCHOR_END: morse
    shown.picture("morse-picture", &morse)?;

    // ANCHOR: best
    let readings = StoredFst::string("••–".chars()).compose(&morse);
    for path in (&readings).shortest_paths(5).to_vec()? {
        println!("{:3} {}", String::from_iter(path.output), path.weight);
    }
    // ANCHOR_END: best
    shown.output("best");

    // ANCHOR: semirings
    use lazyfst::semiring::Count;

    println!("the best reading costs {}", readings.total_weight()?);

    let count = (&readings).map_weights(|_| Count::one()).total_weight()?;
    println!("there are {} readings", count.value().expect("they are few"));

    // A log weight is a cost too, −ln p, but its ⊕ adds the probabilities.
    let all = (&readings).map_weights(|cost| Log::new(cost.value())).total_weight()?;
    println!("together they have the probability {:.4}", (-all.value()).exp());
    // ANCHOR_END: semirings
    shown.output("semirings");
    Ok(())
}
