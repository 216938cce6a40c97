//! From a BPE model's token ids to the bytes that they stand for.

use std::path::Path;

use hashbrown::HashMap;

use super::decoder::Decoder;
use super::json::TokenizerFile;
use crate::fst::{Tape, sort_by};
use crate::io::TextReader;
use crate::{Builder, Result, Semiring, StoredFst};

/// The bytes of each token of a BPE model, and the transducer that spells token ids out.
///
/// The transducer takes every sequence of ids, not only those that the model's merges would give.
/// It comes in two shapes with one relation: a [trie](Self::trie), and [chains](Self::chains).
///
/// ```
/// use lazyfst::prelude::*;
/// use lazyfst::tokenize::TokenBytes;
///
/// let tokens = TokenBytes::from_json(
///     r#"{"decoder": {"type": "ByteLevel"},
///         "model": {"type": "BPE", "vocab": {"a": 0, "Ġcat": 1, "s": 2}, "merges": []}}"#,
/// )?;
/// let path = StoredFst::string([0, 1, 2]).compose(tokens.trie::<Tropical>()).connect()?;
/// assert!(path.all_arcs().iter().flat_map(|arc| arc.output).eq("a cats".bytes()));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenBytes {
    /// In the order of their ids.
    tokens: Vec<Spelling>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Spelling {
    id: u32,
    bytes: Box<[u8]>,
    is_special: bool,
}

impl TokenBytes {
    /// Tokens whose ids are their places in `tokens`.
    pub fn new(tokens: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let spell = |id, bytes: &[u8]| Spelling { id, bytes: bytes.into(), is_special: false };
        Self { tokens: (0..).zip(tokens).map(|(id, bytes)| spell(id, bytes.as_ref())).collect() }
    }

    /// Reads a `tokenizer.json` file, as [`from_json`](Self::from_json) does its text.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let json = TextReader::open(path)?.into_string()?;
        Self::from_json(&json).map_err(|error| error.in_file(path.display()))
    }

    /// Reads the text of Hugging Face's `tokenizer.json`.
    ///
    /// The model may work on bytes, as GPT-2's does, or on characters with `▁` for a space and
    /// `<0x0A>` for a byte, as Llama 2's does. The space that the latter puts before a text is
    /// kept. Added tokens are decoded like the others, except that one which a byte-level model
    /// itself lacks stands for its own name.
    ///
    /// # Errors
    /// When the model is not BPE, or when a token's bytes depend on its neighbours, as they do
    /// with a mark for the end of a word.
    pub fn from_json(json: &str) -> Result<Self> {
        let file = TokenizerFile::parse(json, "BPE")?;
        let decoder = Decoder::of(&file)?;
        let mut vocabulary = file.vocabulary()?;
        let own = vocabulary.clone();
        let added = file.added_tokens(&mut vocabulary)?;
        let added: HashMap<_, _> = added.iter().map(|token| (token.id, token)).collect();
        let spell = |(id, token): (u32, &str)| {
            let bytes = match added.get(&id) {
                Some(added) if own.get(id).is_none() => decoder.added_bytes(added),
                _ => decoder.bytes(token),
            };
            let is_special = added.get(&id).is_some_and(|added| added.is_special);
            Spelling { id, bytes: bytes.into(), is_special }
        };
        Ok(Self { tokens: vocabulary.iter().map(spell).collect() })
    }

    /// Leaves out the special tokens, such as `<|endoftext|>`.
    #[must_use]
    pub fn without_special_tokens(mut self) -> Self {
        self.tokens.retain(|token| !token.is_special);
        self
    }

    /// Keeps the tokens whose id and bytes pass the test. They keep their ids.
    pub fn retain(&mut self, mut keep: impl FnMut(u32, &[u8]) -> bool) {
        self.tokens.retain(|token| keep(token.id, &token.bytes));
    }

    /// The bytes of the token with this id.
    pub fn bytes(&self, id: u32) -> Option<&[u8]> {
        let place = self.tokens.binary_search_by_key(&id, |token| token.id).ok()?;
        Some(&self.tokens[place].bytes)
    }

    /// Each id with its bytes, lowest id first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u32, &[u8])> {
        self.tokens.iter().map(|token| (token.id, &*token.bytes))
    }

    /// The transducer as a trie: it writes a token's bytes and then reads its id.
    ///
    /// Tokens share the states of their common prefix, and no state has two arcs that write one
    /// byte, so this is the shape for a search that is led by the bytes.
    pub fn trie<W: Semiring>(&self) -> StoredFst<u32, u8, W> {
        let mut sorted = Vec::from_iter(self.iter());
        sort_by(&mut sorted, &|a, b| a.1.cmp(b.1));
        let mut builder = Builder::new();
        builder.start(0).final_weight(0, W::one());
        let (mut path, mut previous) = (vec![0], &[][..]);
        for (id, bytes) in sorted {
            let shared = previous.iter().zip(bytes).take_while(|(a, b)| a == b).count();
            path.truncate(shared + 1);
            for (depth, &byte) in bytes.iter().enumerate().skip(shared) {
                path.push(builder.add_state());
                builder.arc(path[depth], None, byte, W::one(), path[depth + 1]);
            }
            builder.arc(path[bytes.len()], id, None, W::one(), 0);
            previous = bytes;
        }
        builder.build().sort_arcs(Tape::Output)
    }

    /// The transducer as one chain for each token: it reads the id while it writes the first byte.
    ///
    /// No state has two arcs that read one id, so this is the shape for decoding.
    pub fn chains<W: Semiring>(&self) -> StoredFst<u32, u8, W> {
        let mut builder = Builder::new();
        builder.start(0).final_weight(0, W::one());
        for (id, bytes) in self.iter() {
            let (mut source, mut input) = (0, Some(id));
            for &byte in &bytes[..bytes.len().saturating_sub(1)] {
                let target = builder.add_state();
                builder.arc(source, input.take(), byte, W::one(), target);
                source = target;
            }
            builder.arc(source, input, bytes.last().copied(), W::one(), 0);
        }
        builder.build()
    }
}
