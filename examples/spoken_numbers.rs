//! Spoken numbers back to digits, by running the English readings backwards.
//!
//! ```text
//! cargo run --release --example spoken_numbers -- "we sold three hundred and twelve in a week"
//! ```

use lazyfst::grammar::*;
use lazyfst::normalize::{Classes, english};

fn main() -> lazyfst::Result<()> {
    // People say more than the grammar writes, so tidy up first.
    let big = union(["hundred", "thousand", "million", "billion"]);
    let tidy = rule(cross("-", " ")).after("ty") >> rule(delete(" and")).after(big).before(" ");

    // `1000` and `1,000` are read alike. Backwards that would be a tie, so keep one spelling.
    let plain = (digit() | ".").plus();
    let number = (english::quantity() & (digit() + plain.optional())).invert();
    let year = english::year().invert();
    let spoken = tidy >> (number | year.weight(1.0));

    // The longest token wins, so "twenty one" is not 20 and 1.
    let digits = Classes::new().with("number", spoken).build()?;

    let given = std::env::args().nth(1);
    let text = given.as_deref().unwrap_or(
        "in nineteen eighty-four, two thousand and forty people ran twenty six point two miles",
    );
    println!("{}", digits.normalize(text)?);
    Ok(())
}
