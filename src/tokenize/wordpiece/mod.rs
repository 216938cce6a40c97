//! BERT's tokenizer.

mod added;
mod aligned;
mod builder;
mod characters;
mod fused;
mod model;
mod table;
mod unicode;
mod whole_words;

use std::fmt;
use std::ops::Range;

pub use builder::WordPieceBuilder;

use self::added::AddedTokens;
use self::model::Model;
use self::table::{Row, Table};
use self::whole_words::WholeWords;
use super::vocabulary::Vocabulary;
use crate::fst::Tape;
use crate::{Error, Result, Semiring, StoredFst};

/// BERT's tokenizer, which gives the ids that Hugging Face's `tokenizers` gives.
///
/// 1. Added tokens such as `[MASK]` are taken out of the text.
/// 2. Control characters are dropped. An uncased model also strips accents, and lower-cases.
/// 3. White space parts words. Each punctuation mark and CJK ideograph is a word of its own.
/// 4. Each word is split by [`MaxMatch`](super::MaxMatch), with `##` before every piece but the
///    first. A word that cannot be split, or is too long, is one `[UNK]`.
///
/// It adds no `[CLS]` or `[SEP]`, and neither pads nor truncates. The time is linear in the text,
/// and many threads can share one tokenizer. A [`WordPieceBuilder`] makes it.
///
/// ```
/// use lazyfst::tokenize::WordPieceBuilder;
///
/// let vocabulary = ["[UNK]", "cafe", "##s", "!"];
/// let tokenizer = WordPieceBuilder::new(vocabulary)?.lowercase(true).build()?;
/// assert_eq!(tokenizer.ids("Cafés! Tea"), [1, 2, 3, 0]);
///
/// let second = &tokenizer.tokens("Cafés")[1];
/// assert_eq!((tokenizer.piece(second.id), second.offsets.clone()), (Some("##s"), 5..6));
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub struct WordPiece {
    vocabulary: Vocabulary,
    prefix_length: usize,
    model: Model,
    table: Table,
    whole_words: WholeWords,
    /// The added tokens that are looked for before normalization, and those after it.
    added_before: AddedTokens,
    added_after: AddedTokens,
}

/// A piece of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Its place in the vocabulary.
    pub id: u32,
    /// The bytes of the original text that it came from. They are whole characters, so the pieces
    /// of one character, such as a Hangul syllable, have the same offsets.
    pub offsets: Range<usize>,
}

impl WordPiece {
    /// The ids of the text's tokens.
    pub fn ids(&self, text: &str) -> Vec<u32> {
        let mut ids = Vec::with_capacity(text.len() / 3);
        self.append_ids(text, &mut ids);
        ids
    }

    /// Appends the ids of the text's tokens, so that one buffer can serve many texts.
    pub fn append_ids(&self, text: &str, ids: &mut Vec<u32>) {
        self.added_before.split(text, |part, added| match added {
            Some(id) => ids.push(id),
            None if self.added_after.is_empty() => self.append_plain(&text[part], ids),
            None => self.visit_tokens(text, part, &mut |token| ids.push(token.id)),
        });
    }

    /// The text's tokens with their offsets. [`ids`](Self::ids) is several times as fast.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut tokens = Vec::new();
        self.added_before.split(text, |offsets, added| match added {
            Some(id) => tokens.push(Token { id, offsets }),
            None => self.visit_tokens(text, offsets, &mut |token| tokens.push(token)),
        });
        tokens
    }

    /// The text as it is split into words: cleaned, stripped of accents and lower-cased as the
    /// options say, with spaces around CJK ideographs.
    pub fn normalize(&self, text: &str) -> String {
        self.normalized(text, 0..text.len()).text
    }

    /// The token with this id, as the vocabulary spells it.
    #[inline]
    pub fn piece(&self, id: u32) -> Option<&str> {
        self.vocabulary.get(id)
    }

    /// Each id with its token, lowest id first.
    pub fn pieces(&self) -> impl Iterator<Item = (u32, &str)> {
        self.vocabulary.iter()
    }

    /// The transducer from [normalized](Self::normalize) text to token ids, whose failure arcs read
    /// `phi`. Give it its meaning with [`phi`](crate::ops::SpecialOps::phi).
    ///
    /// It does steps 3 and 4, but it has no path for a text with an unknown word, and no limit on
    /// the length of a word.
    ///
    /// # Errors
    /// When it reads `phi` as an ordinary character, or past the default limit on states.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    /// use lazyfst::tokenize::WordPieceBuilder;
    ///
    /// let tokenizer = WordPieceBuilder::new(["[UNK]", "cat", "##s", "!"])?.build()?;
    /// let fst = tokenizer.transducer::<Tropical>(char::MAX)?.phi(char::MAX);
    /// let path = StoredFst::string("cats cat!".chars()).compose(&fst).connect()?;
    /// assert!(path.all_arcs().iter().flat_map(|arc| arc.output).eq([1, 2, 1, 3]));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn transducer<W: Semiring>(&self, phi: char) -> Result<StoredFst<char, u32, W>> {
        // Unicode's last white space is the ideographic one.
        let spaces = ('\0'..='\u{3000}').filter(|&c| c.is_whitespace()).map(|space| (space, None));
        let alone = self.model.alone.iter().map(|(&character, &id)| (character, Some(id)));
        let breaks = Vec::from_iter(spaces.chain(alone));
        if breaks.iter().any(|&(character, _)| character == phi) {
            return Err(Error::invalid(format!("the failure label {phi:?} occurs in texts")));
        }
        let mut builder = self.model.words.transducer(phi)?.into_builder();
        for (character, id) in breaks {
            builder.arc(0, character, id, W::one(), 0).arc(1, character, id, W::one(), 0);
        }
        Ok(builder.build().sort_arcs(Tape::Input))
    }

    #[inline]
    fn row(&self, character: char) -> Row {
        self.table.row(character, |character| self.model.row(character))
    }
}

impl fmt::Debug for WordPiece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WordPiece")
            .field("ids", &self.vocabulary.id_bound())
            .field("normalizer", &self.model.normalizer)
            .finish_non_exhaustive()
    }
}
