//! Gives the transducers of tokenizers the labels of files.

use lazyfst::SymbolTable;
use lazyfst::tokenize::{TokenBytes, WordPiece};

use crate::cli::frame::*;

/// The label of failure arcs in a file: a code point that Unicode keeps out of texts.
const PHI: char = char::MAX;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Shape {
    /// Writes a token's bytes, and then reads its id
    Trie,
    /// Reads a token's id, and then writes its bytes
    Chains,
}

/// Zero is ε in files, so a token's label is its id plus one.
fn token_label(id: u32) -> Option<Id> {
    Id::new(id + 1)
}

pub fn bpe_machine(mut tokens: TokenBytes, shape: Shape, env: &Env) -> Result<Machine<Tropical>> {
    let with_nul = tokens.iter().filter(|(_, bytes)| bytes.contains(&0)).map(|(id, _)| id);
    let ids = itertools::join(with_nul, ", ");
    if !ids.is_empty() {
        env.warn(format_args!(
            "a file has no label for the byte 0, so these ids are left out: {ids}"
        ));
        tokens.retain(|_, bytes| !bytes.contains(&0));
    }
    let fst = match shape {
        Shape::Trie => tokens.trie(),
        Shape::Chains => tokens.chains(),
    };
    let fst = fst.map_input(token_label).map_output(|byte| Id::new(byte.into()));
    fst.with_limits(env.limits()).collect()
}

pub fn wordpiece_machine(tokenizer: &WordPiece, env: &Env) -> Result<Machine<Tropical>> {
    let fst = tokenizer.transducer(PHI)?;
    let (mut characters, mut pieces) = (SymbolTable::new("characters"), SymbolTable::new("pieces"));
    characters.insert("<eps>", 0)?;
    pieces.insert("<eps>", 0)?;
    for arc in fst.all_arcs() {
        if let Some(character) = arc.input {
            let name = match character {
                '\0' => return Err(refuse("a token holds U+0000, which has no label in a file")),
                PHI => "<phi>".into(),
                ' ' => "<space>".into(),
                _ if character.is_whitespace() => format!("<0x{:02X}>", u32::from(character)),
                _ => character.into(),
            };
            characters.insert(&name, character.into())?;
        }
        if let Some((piece, id)) = arc.output.and_then(|id| tokenizer.piece(id).zip(Some(id))) {
            if id + 1 == u32::from(PHI) {
                return Err(refuse(format!("the label of {piece:?} would be the failure label")));
            }
            pieces.insert(piece, id + 1)?;
        }
    }
    let fst = fst.map_input(|character| Id::new(character.into())).map_output(token_label);
    fst.with_symbols(Some(characters), Some(pieces)).with_limits(env.limits()).collect()
}
