//! From a BPE model's token ids to the bytes that they stand for.

use std::path::Path;

use hashbrown::HashMap;

use super::json::TokenizerFile;
use crate::fst::Tape;
use crate::io::TextReader;
use crate::{Builder, Error, Result, Semiring, StoredFst};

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
    /// kept. An added token stands for its own name.
    ///
    /// # Errors
    /// When the model is not BPE, or when a token's bytes depend on its neighbours, as they do
    /// with a mark for the end of a word.
    pub fn from_json(json: &str) -> Result<Self> {
        let file = TokenizerFile::parse(json, "BPE")?;
        let decoder = Decoder::of(&file)?;
        let mut vocabulary = file.vocabulary()?;
        let added = file.added_tokens(&mut vocabulary)?;
        let added: HashMap<_, _> = added.iter().map(|token| (token.id, token.is_special)).collect();
        let spell = |(id, token): (u32, &str)| match added.get(&id) {
            Some(&is_special) => Spelling { id, bytes: token.as_bytes().into(), is_special },
            None => Spelling { id, bytes: decoder.bytes(token).into(), is_special: false },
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
        sorted.sort_by_key(|&(_, bytes)| bytes);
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

/// How a model's vocabulary spells bytes.
#[derive(Default)]
struct Decoder {
    is_byte_level: bool,
    has_byte_fallback: bool,
    replacements: Vec<(String, String)>,
}

impl Decoder {
    fn of(file: &TokenizerFile) -> Result<Self> {
        let unsupported = |what: String| {
            Error::malformed(format!("{what} is not supported"))
                .with_hint("each token must stand for the same bytes wherever it occurs")
        };
        for field in ["continuing_subword_prefix", "end_of_word_suffix"] {
            if let Some(mark) = file.text(&format!("/model/{field}"))?.filter(|m| !m.is_empty()) {
                return Err(unsupported(format!("the {field} {mark:?}")));
            }
        }
        let has_byte_fallback = file.flag("/model/byte_fallback")?.unwrap_or(false);
        let mut decoder = Self { has_byte_fallback, ..Self::default() };
        let mut steps = file.steps("decoder")?;
        if steps.is_empty() {
            steps = file.steps("pre_tokenizer")?;
            steps.retain(|&(_, kind)| kind == "ByteLevel" || kind == "Metaspace");
        }
        for (at, kind) in steps {
            let text = |field| file.text(&format!("{at}/{field}"));
            match (kind, text("pattern/String")?.zip(text("content")?)) {
                ("ByteLevel", _) => decoder.is_byte_level = true,
                ("ByteFallback", _) => decoder.has_byte_fallback = true,
                ("Metaspace", _) => {
                    let space = text("replacement")?.unwrap_or("▁");
                    decoder.replacements.push((space.into(), " ".into()));
                }
                ("Replace", Some((old, new))) => {
                    decoder.replacements.push((old.into(), new.into()))
                }
                ("Fuse" | "Strip", _) => {}
                _ => return Err(unsupported(format!("the decoder {kind}"))),
            }
        }
        Ok(decoder)
    }

    fn bytes(&self, token: &str) -> Vec<u8> {
        let digits = token.strip_prefix("<0x").and_then(|rest| rest.strip_suffix('>'));
        let digits = digits.filter(|digits| self.has_byte_fallback && digits.len() == 2);
        if let Some(byte) = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            return vec![byte];
        }
        let replace = |token: String, (old, new): &(String, String)| token.replace(old, new);
        let token = self.replacements.iter().fold(token.to_owned(), replace);
        let bytes = self.is_byte_level.then(|| token.chars().map(byte_shown_as).collect());
        bytes.flatten().unwrap_or_else(|| token.into_bytes())
    }
}

/// GPT-2 shows a visible byte as its Latin-1 character, and the 68 others in order from U+0100 on.
fn byte_shown_as(character: char) -> Option<u8> {
    let is_visible = |byte: &u8| matches!(byte, b'!'..=b'~' | 0xA1..=0xAC | 0xAE..);
    match u8::try_from(character) {
        Ok(byte) => Some(byte).filter(is_visible),
        Err(_) => (0..=u8::MAX).filter(|byte| !is_visible(byte)).nth(character as usize - 0x100),
    }
}
