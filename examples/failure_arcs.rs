//! Tokenizes with a transducer whose failure arcs write tokens: directly, by way of the Gallic
//! semiring, and for a whole language.

use itertools::Itertools;
use lazyfst::Result;
use lazyfst::prelude::*;
use lazyfst::tokenize::MaxMatch;

const TOKENS: [&str; 4] = ["a", "b", "ab", "aaaba"];
const PHI: char = 'φ';

/// The tokens on a machine's one path.
fn tokens(fst: impl Fst<Out = u32>) -> Result<String> {
    let path = fst.connect()?;
    Ok(path.all_arcs().iter().flat_map(|arc| arc.output).map(|id| TOKENS[id as usize]).join(" "))
}

fn main() -> Result<()> {
    let tokenizer = MaxMatch::new(TOKENS.map(str::chars))?;
    let transducer = tokenizer.transducer::<Tropical>(PHI)?;
    let text = StoredFst::string("aaab".chars());

    // A chain of failure arcs keeps its outputs, so composition is all that it takes.
    let direct = (&text).compose((&transducer).phi(PHI));
    println!("direct: {}", tokens(direct)?);

    // OpenFst keeps only the weights of such a chain, so there the outputs must travel as weights.
    // Strings do not commute, which does no harm once the text's own are erased.
    let erased = (&text).map_output(|_| None).to_gallic();
    let composed = erased.compose_noncommutative((&transducer).to_gallic().phi(PHI));
    println!("Gallic: {}", tokens(composed.factor_weights().from_gallic())?);

    let letter = |letter| StoredFst::<_, _, Tropical>::string([letter]);
    let sequences = tokenizer.tokenize_language(letter('a').closure().concat(letter('b')))?;
    println!("the token sequences of a*b:");
    for state in sequences.states() {
        for arc in sequences.arcs_of(state) {
            let token = arc.input.map_or("ε", |id| TOKENS[id as usize]);
            println!("  {state} -{token}-> {}", arc.target);
        }
        if !sequences.final_of(state).is_zero() {
            println!("  {state} is final");
        }
    }
    Ok(())
}
