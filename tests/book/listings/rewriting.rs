pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: load
    use lazyfst::grammar::*;
    use lazyfst::io::write_far;
    use lazyfst::prelude::*;
    use lazyfst::rewrite::Rewriter;

    let saint = cross("St", "Street") | cross("St", "Saint").weight(1.0);
    let grammar = rule(saint).over(range(' '..='~')).build();
    write_far("streets.far", [("expand", &grammar.compile()?)])?;

    let expand: StoredFst<u8, u8, Tropical> = StoredFst::read_member("streets.far", "expand")?;
    let rewriter = Rewriter::new(expand)?;
    println!("{}", rewriter.rewrite("12 Mill St")?);
    // ANCHOR_END: load
    shown.output("load");

    // ANCHOR: more
    for candidate in rewriter.n_best("St Ives", 5)? {
        println!("{} costs {}", candidate.output, candidate.cost);
    }

    let text = "Mill St, York";
    let aligned = rewriter.align(text)?;
    for span in aligned.spans.into_iter().filter(|span| span.is_changed) {
        println!("{:?} became {:?}", &text[span.input], &aligned.output[span.output]);
    }
    // ANCHOR_END: more
    shown.output("more");

    // ANCHOR: refusal
    println!("{}", rewriter.rewrite("Café St").unwrap_err());
    // ANCHOR_END: refusal
    shown.output("refusal");
    Ok(())
}
