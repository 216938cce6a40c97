//! Draws a decomposition: the strings of tokens whose spelling begins with a target.
//!
//! ```text
//! cargo run --example precover -- abab | dot -Tsvg -O
//! ```

use lazyfst::Result;
use lazyfst::io::DotFormat;
use lazyfst::prelude::*;

/// Spells each token, and writes a period at the end. A target with that period has a remainder.
fn speller() -> StoredFst<&'static str, char, Tropical> {
    let (mut builder, one) = (Builder::new(), Tropical::one());
    builder.start(0).arc(0, None, '.', one, 1).final_weight(1, one);
    for token in ["a", "b", "ab", "ba", "abb"] {
        let mut state = 0;
        for letter in token.chars() {
            let next = builder.add_state();
            builder.arc(state, None, letter, one, next);
            state = next;
        }
        builder.arc(state, token, None, one, 0);
    }
    builder.build()
}

fn main() -> Result<()> {
    let target = std::env::args().nth(1).unwrap_or("abab".into());
    let precover = speller().precover(target.chars());
    for (name, part) in [("quotient", precover.quotient()), ("remainder", precover.remainder())] {
        for tokens in part.strings().take(5) {
            eprintln!("in the {name}: {}", tokens?.join(" "));
        }
        let drawing = DotFormat::new().acceptor(true).title(format!("the {name} of {target}"));
        drawing.write(&part.connect()?.minimize(), std::io::stdout())?;
    }
    Ok(())
}
