pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: max_match
    use lazyfst::prelude::*;
    use lazyfst::tokenize::MaxMatch;

    let tokens = ["a", "b", "abc"];
    let tokenizer = MaxMatch::new(tokens.map(str::chars))?;
    let machine = tokenizer.transducer::<Tropical>('φ')?.map_output(|id| Some(tokens[id as usize]));

    for path in StoredFst::string("ababc".chars()).compose((&machine).phi('φ')).paths()? {
        println!("{:?}", path.output);
    }
    // ANCHOR_END: max_match
    shown.output("max_match");
    shown.picture("machine-picture", &machine)?;

    // ANCHOR: bert
    use lazyfst::tokenize::WordPieceBuilder;

    let bert = WordPieceBuilder::read("vocab.txt")?.lowercase(true).build()?;
    let text = "Unlocked cafés, hooray!";
    println!("{:?}", bert.ids(text));

    for token in bert.tokens(text).into_iter().skip(3).take(2) {
        println!("{:?} is {:?}", &text[token.offsets], bert.piece(token.id));
    }
    // ANCHOR_END: bert
    shown.output("bert");
    Ok(())
}
