pub fn run(shown: &mut crate::Shown) -> lazyfst::Result<()> {
    // ANCHOR: build
    use lazyfst::prelude::*;

    let free = Tropical::one();
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, free).final_weight(1, free);
    builder.arc(0, 'n', 'n', free, 0); // source, input, output, weight, target
    builder.arc(0, 'o', 'o', free, 1);
    builder.arc(1, 'o', None, free, 1);
    builder.arc(1, 'n', 'n', free, 0);
    let squeeze: StoredFst<char, char, Tropical> = builder.build();
    // ANCHOR_END: build
    shown.picture("squeeze-picture", &squeeze)?;

    // ANCHOR: paths
    for path in (&squeeze).paths_by_length().take(7) {
        let path = path?;
        println!("{:?} → {:?}", String::from_iter(path.input), String::from_iter(path.output));
    }
    // ANCHOR_END: paths
    shown.output("paths");

    // ANCHOR: run
    let text = StoredFst::string("nooon".chars());
    let run = text.compose(&squeeze);
    let path = run.shortest_path()?.expect("squeeze reads any text of n and o");
    println!("{}", String::from_iter(path.output));
    // ANCHOR_END: run
    shown.output("run");
    shown.picture("run-picture", &run)?;
    Ok(())
}
