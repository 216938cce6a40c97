pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: dictionary
    use lazyfst::prelude::*;

    let (free, cost) = (Tropical::one(), Tropical::new);
    let mut builder = Builder::new();
    builder.start(0).final_weight(2, free);
    builder.arc(0, "the", "le", cost(1.0), 1).arc(0, "the", "la", cost(2.0), 1);
    builder.arc(1, "cat", "chat", free, 2).arc(1, "house", "maison", free, 2);
    let dictionary: StoredFst<&str, &str, Tropical> = builder.build();
    // ANCHOR_END: dictionary
    shown.picture("dictionary-picture", &dictionary)?;

    // ANCHOR: french
    let mut builder = Builder::new();
    builder.start(0).final_weight(3, free);
    builder.arc(0, "le", "le", free, 1).arc(1, "chat", "chat", cost(0.5), 3);
    builder.arc(0, "la", "la", free, 2).arc(2, "maison", "maison", cost(0.5), 3);
    let french: StoredFst<&str, &str, Tropical> = builder.build();
    // ANCHOR_END: french
    shown.picture("french-picture", &french)?;

    // ANCHOR: compose
    let translator = (&dictionary).compose(&french);
    for path in StoredFst::string(["the", "house"]).compose(&translator).paths()? {
        println!("{} costs {}", path.output.join(" "), path.weight);
    }
    // ANCHOR_END: compose
    shown.output("compose");
    shown.picture("translator-picture", &translator)?;

    // ANCHOR: symbols
    use lazyfst::SymbolTable;

    let cat_among = |name: &str, words: [&str; 2]| -> lazyfst::Result<_> {
        let mut table = SymbolTable::new(name);
        for word in words {
            table.add(word)?;
        }
        let cat = StoredFst::<u32, u32, Tropical>::string(table.number("cat"));
        Ok((cat.with_symbols(Some(table.clone()), Some(table.clone())), table))
    };
    let (ours, our_table) = cat_among("ours", ["cat", "dog"])?;
    let (theirs, _) = cat_among("theirs", ["dog", "cat"])?;
    println!("{}", (&ours).compose(&theirs).collect().unwrap_err());

    let renumbered = theirs.relabel().input_symbols(our_table, None);
    println!("{} path", ours.compose(renumbered).paths()?.count());
    // ANCHOR_END: symbols
    shown.output("symbols");
    Ok(())
}
