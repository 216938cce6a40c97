pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: rho
    use lazyfst::Result;
    use lazyfst::prelude::*;

    fn run(fst: impl Fst<In = char, Out = char, Weight = Tropical>, text: &str) -> Result<String> {
        let paths = StoredFst::string(text.chars()).compose(fst).paths()?;
        Ok(paths.flat_map(|path| path.output).collect())
    }

    let free = Tropical::one();
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free).arc(0, ' ', '_', free, 0).arc(0, 'ρ', 'ρ', free, 0);
    let snake: StoredFst<char, char, Tropical> = builder.build();
    println!("{}", run((&snake).rho('ρ'), "crème brûlée")?);
    // ANCHOR_END: rho
    shown.output("rho");

    // ANCHOR: phi
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free).arc(0, 'ρ', 'ρ', free, 0);
    builder.arc(0, '-', None, free, 1).arc(1, '>', '⇒', free, 0).arc(1, 'φ', '-', free, 0);
    let arrows: StoredFst<char, char, Tropical> = builder.build();
    println!("{}", run((&arrows).phi('φ').rho('ρ'), "a->b, x-y, -->, z-")?);
    // ANCHOR_END: phi
    shown.output("phi");
    shown.picture("arrows-picture", &arrows)?;

    // ANCHOR: listing
    println!("{}", (&snake).rho('ρ').collect().unwrap_err());
    println!("{} arcs", (&snake).rho('ρ').over('a'..='z').collect()?.arc_count());
    // ANCHOR_END: listing
    shown.output("listing");
    Ok(())
}
