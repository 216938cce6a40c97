pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: cross
    use lazyfst::grammar::*;

    let and = cross("&", "and");
    println!("{}", and.rewrite("&")?);
    println!("{}", and.rewrite("salt & pepper").unwrap_err());
    // ANCHOR_END: cross
    shown.output("cross");

    // ANCHOR: rule
    let ampersands = rule(and).build();
    println!("{}", ampersands.rewrite("salt & pepper & oil")?);
    // ANCHOR_END: rule
    shown.output("rule");

    // ANCHOR: context
    let unit = string_map([("g", "grams"), ("kg", "kilograms")]);
    let units = rule(unit).after(digit() + " ").before(end() | one_of(" ,.")).build();
    println!("{}", units.rewrite("2 kg of figs, 50 g of sugar, 3 grapes")?);
    // ANCHOR_END: context
    shown.output("context");

    // ANCHOR: join
    let grammar = ampersands >> units;
    println!("{}", grammar.rewrite("5 g salt & 2 g pepper")?);

    grammar.compile()?.write("kitchen.fst")?;
    // ANCHOR_END: join
    shown.output("join");
    Ok(())
}
