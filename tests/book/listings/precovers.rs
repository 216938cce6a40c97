pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: spell
    use lazyfst::prelude::*;

    let free = Tropical::one();
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free);
    builder.arc(0, "A", 'a', free, 0).arc(0, "B", 'b', free, 0);
    builder.arc(0, "AB", 'a', free, 1).arc(1, None, 'b', free, 0);
    let spell: StoredFst<&str, char, Tropical> = builder.build();
    // ANCHOR_END: spell
    shown.picture("spell-picture", &spell)?;

    // ANCHOR: quotient
    let precover = (&spell).precover("aba".chars());
    for tokens in precover.quotient().strings() {
        println!("{}", tokens?.join(" "));
    }
    // ANCHOR_END: quotient
    shown.output("quotient");
    shown.picture("quotient-picture", &precover.quotient().connect()?)?;

    // ANCHOR: remainder
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free).final_weight(2, free);
    builder.arc(0, 'a', None, free, 1).arc(0, 'b', 'b', free, 0);
    builder.arc(1, 'b', 'X', free, 0).arc(1, 'a', 'a', free, 1).arc(1, None, 'a', free, 2);
    let merge: StoredFst<char, char, Tropical> = builder.build();

    let precover = (&merge).precover(['a']);
    for (name, part) in [("quotient", precover.quotient()), ("remainder", precover.remainder())] {
        println!("{name}: {:?}", part.strings().collect::<Result<Vec<_>, _>>()?);
    }
    // ANCHOR_END: remainder
    shown.output("remainder");
    shown.picture("merge-picture", &merge)?;

    // ANCHOR: extend
    let mut so_far = (&merge).decomposer().decompose([])?;
    for symbol in "Xa".chars() {
        so_far = so_far.extend(symbol)?;
        let next = so_far.peekaboo()?;
        println!(
            "after {:?} comes one of {:?}",
            String::from_iter(so_far.target()),
            next.symbols()
        );
    }
    // ANCHOR_END: extend
    shown.output("extend");
    Ok(())
}
