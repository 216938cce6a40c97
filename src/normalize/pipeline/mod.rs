//! Normalizers in two steps, as NeMo and WeText have them: tag, and then verbalize.
//!
//! A transducer cannot swap two parts of any length, as `$5` needs to become `five dollars`. So a
//! *tagger* writes each token with named fields, a program puts the fields in another order, and a
//! *verbalizer* reads them out. This module is that program, and the white space around it.

mod align;
mod batch;
mod cursor;
mod field_order;
mod nemo;
mod stages;
mod strip;
mod style;
mod wetext;

use stages::{Role, Stages};
use strip::strip;
pub use style::Style;

use crate::rewrite::{Alignment, OnFailure, Rewriter, Ties, batch_length, into_string, lines};
use crate::{Error, Result};

/// A tagger and a verbalizer, with the steps between them that NeMo or WeText takes.
///
/// With the machines that those packages compile, it gives their output. A tagger and a verbalizer of
/// your own work too, if they write and read the tokens of the [`Style`].
///
/// It gets faster as it sees more text, so keep it. Many threads can share one.
///
/// ```
/// use lazyfst::grammar::*;
/// use lazyfst::normalize::{Pipeline, Style};
/// use lazyfst::rewrite::Rewriter;
///
/// let field = |key: &str, value: Expr| insert(format!("{key}: \"")) + value + insert("\" ");
/// let money = field("currency", cross("$", "dollars")) + field("amount", cross("5", "five"));
/// let tagger = insert("money { ") + money + insert("}");
///
/// let read = |key: &str| delete(format!("{key}: \"")) + lower().plus() + delete("\" ");
/// let words = read("amount") + insert(" ") + read("currency");
/// let verbalizer = delete(" money { ") + words + delete(" } ");
///
/// let rewriter = |grammar: Expr| Rewriter::new(grammar.compile()?);
/// let pipeline = Pipeline::new(Style::Nemo, rewriter(tagger)?, rewriter(verbalizer)?);
/// assert_eq!(pipeline.tag("$5")?, r#"money { currency: "dollars" amount: "five" }"#);
/// assert_eq!(pipeline.normalize("$5")?, "five dollars");
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pipeline(Stages);

impl Pipeline {
    /// A pipeline whose two machines break ties [as in Pynini](Ties::Pynini).
    pub fn new(style: Style, tagger: Rewriter, verbalizer: Rewriter) -> Self {
        let (tagger, verbalizer) = (tagger.ties(Ties::Pynini), verbalizer.ties(Ties::Pynini));
        Self(Stages { style, tagger, verbalizer, post_processor: None })
    }

    /// Adds a grammar that rewrites the stripped output, unless that is empty. NeMo has one for
    /// English, Hindi and Vietnamese. It keeps the ties that it has, and the default suits NeMo's.
    #[must_use]
    pub fn post_processor(self, post_processor: Rewriter) -> Self {
        Self(Stages { post_processor: Some(post_processor), ..self.0 })
    }

    /// Sets the [`cache_capacity`](Rewriter::cache_capacity) of each machine that it has so far.
    #[must_use]
    pub fn cache_capacity(self, bytes: usize) -> Self {
        let Stages { style, tagger, verbalizer, post_processor } = self.0;
        Self(Stages {
            style,
            tagger: tagger.cache_capacity(bytes),
            verbalizer: verbalizer.cache_capacity(bytes),
            post_processor: post_processor.map(|post| post.cache_capacity(bytes)),
        })
    }

    /// The normalized form of `text`. A newline is a character like any other.
    ///
    /// # Errors
    /// [`Rejected`](crate::ErrorKind::Rejected), with the machine's role, when one of them has no
    /// path. [`Malformed`](crate::ErrorKind::Malformed) when the tagger writes no proper tokens.
    /// Otherwise as for a [`Rewriter`].
    pub fn normalize(&self, text: &str) -> Result<String> {
        self.normalize_one(text, &mut |_, error, _| Err(error))
    }

    /// [`normalize`](Self::normalize), which gives a text back where that would be
    /// [refused](Error::is_refusal).
    ///
    /// That is the text as it was, with one exception. Where NeMo cannot verbalize its tokens, it
    /// gives the text stripped and with a backslash before each `[`, `]` and `\`. So does its style.
    pub fn normalize_or_keep(&self, text: &str) -> Result<String> {
        self.normalize_one(text, &mut |kept, error, output| {
            output.extend_from_slice(kept);
            if error.is_refusal() { Ok(()) } else { Err(error) }
        })
    }

    /// Normalizes each line of `text`, and appends it to `output` with a newline. This is the fastest
    /// way through many lines, and they need not be UTF-8.
    ///
    /// `on_failure` gets each line that has no output, as [`normalize_or_keep`](Self::normalize_or_keep)
    /// would give it, with its error, which names the line. It may append something in the line's
    /// place, or give an error to stop.
    pub fn normalize_lines(
        &self,
        mut text: &[u8],
        output: &mut Vec<u8>,
        mut on_failure: impl FnMut(&[u8], Error, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        /// The bytes of text that go through the stages together.
        const BATCH: usize = 300 << 10;
        let mut lines_before = 0;
        while !text.is_empty() {
            let batch;
            (batch, text) = text.split_at(batch_length(text, BATCH));
            let batch: Vec<&[u8]> = lines(batch).collect();
            self.0.normalize(&batch, output, &mut |number, kept, error, output| {
                on_failure(kept, error.at_line((lines_before + number + 1) as u64), output)
            })?;
            lines_before += batch.len();
        }
        Ok(())
    }

    /// What the tagger writes for `text`.
    pub fn tag(&self, text: &str) -> Result<String> {
        let kept = strip(text.as_bytes());
        if kept.is_empty() {
            return Ok(String::new());
        }
        let tagged = self.0.tagger.rewrite(&text[kept.clone()]);
        tagged.map_err(|error| self.0.blame(Role::Tagger, error, text.as_bytes()))
    }

    /// What [`normalize`](Self::normalize) gives, and which span of `text` became which span of it.
    ///
    /// A token changes as a whole, since its fields may have moved: `$5` becomes `five dollars`.
    pub fn align(&self, text: &str) -> Result<Alignment> {
        let (output, cuts) = self.0.align(text.as_bytes())?;
        Ok(Alignment::new(text, into_string(output)?, &cuts))
    }

    fn normalize_one(&self, text: &str, on_failure: OnFailure<'_>) -> Result<String> {
        let mut output = Vec::new();
        let on_failure = &mut |_, kept: &[u8], error, out: &mut _| on_failure(kept, error, out);
        self.0.normalize(&[text.as_bytes()], &mut output, on_failure)?;
        output.pop();
        into_string(output)
    }
}
