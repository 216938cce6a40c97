//! The English normalizer, adapted to flight announcements.
//!
//! ```text
//! cargo run --release --example custom_normalizer -- "BA117 to JFK leaves gate B32 at 18:40."
//! ```

use lazyfst::grammar::*;
use lazyfst::normalize::english;

fn main() -> lazyfst::Result<()> {
    // A class reads one kind of token. Finding the tokens in a line is done for you.
    let airline = string_map([("BA", "British Airways"), ("LH", "Lufthansa"), ("UA", "United")]);
    let flight = airline + cross(text(" ").optional(), " flight ") + english::digits();
    let gate = caseless("gate ") + range('A'..='F') + insert(" ") + english::number();
    let airport = string_map([("JFK", "New York Kennedy"), ("LHR", "London Heathrow")]);

    // Try a class alone before it joins the rest. A failure shows what it gave instead.
    flight.assert_rewrites("LH 400", "Lufthansa flight four zero zero");
    assert_eq!(flight.find_tie(8)?, None);

    // A name that is taken replaces that class: here `18:00` is no longer "eighteen o'clock".
    let two_digits = english::number() & digit().times(2);
    let one_digit = cross("0", "oh ") + (english::digits() & range('1'..='9'));
    let pair = two_digits | one_digit;
    let time = &pair + cross(":", " ") + (&pair | cross("00", "hundred hours"));

    let normalizer = english()
        .with("flight", flight)
        .with("gate", gate)
        .with("airport", airport)
        .with("time", time)
        .without("roman")
        .build()?;

    let given = std::env::args().nth(1);
    let text =
        given.as_deref().unwrap_or("BA117 to JFK leaves gate B32 at 18:00. Bags: 23 kg, $75.");
    println!("{}", normalizer.normalize(text)?);
    Ok(())
}
