//! The public face of the rewriter.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::align::{Alignment, Cut};
use super::cache::Cache;
use super::cascade::Cascade;
use super::grammar::Grammar;
use super::recognizer::Recognizer;
use super::sharing::Offer;
use super::stage::Stage;
use super::texts::Texts;
use super::ties::Ties;
use super::tokens::TokenType;
use crate::lock::lock;
use crate::search::Path;
use crate::semiring::{Cost, Tropical64};
use crate::{Error, Fst, Result};

/// Gives the output of a grammar's cheapest path for a text.
///
/// It gets faster as it sees more text, so keep it. Many threads can share one. Each gets a bounded
/// cache of its own, and on many lines they learn in pairs. No result depends on the cache, the thread
/// or the platform.
///
/// - **Weights** are costs, and may be negative. They are added as 64-bit fixed-point numbers, so a
///   long text never swallows a small weight. Log weights are read as tropical ones.
/// - **Ties:** where two cheapest paths part, the one wins that takes fewer input-ε arcs before it
///   reads on or ends, and then the one whose arc comes first in the grammar. A grammar that was
///   written for Pynini or OpenFst may count on their choice, which [`ties`](Self::ties) gives.
/// - **Fails** with [`Rejected`](crate::ErrorKind::Rejected) when no path reads the text, and with
///   [`NegativeCycle`](crate::ErrorKind::NegativeCycle) when its paths get ever cheaper.
///
/// ```
/// use lazyfst::prelude::*;
/// use lazyfst::rewrite::Rewriter;
///
/// let mut grammar = Builder::<char, char, Tropical>::new();
/// grammar.start(0).final_weight(0, Tropical::one());
/// for letter in 'a'..='z' {
///     grammar.arc(0, letter, letter, Tropical::new(1.0), 0);
/// }
/// grammar.arc(0, 's', 'ß', Tropical::one(), 1).arc(1, 's', None, Tropical::one(), 0);
///
/// let rewriter = Rewriter::new(grammar.build())?;
/// assert_eq!(rewriter.rewrite("strasse")?, "straße");
/// let refusal = rewriter.rewrite("str4sse").unwrap_err();
/// assert_eq!(refusal.to_string(), "no path reads '4' at byte offset 3");
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub struct Rewriter {
    pub(super) grammars: Vec<Arc<Grammar>>,
    ties: Ties,
    cache_capacity: usize,
    /// For each grammar, the tables that one thread would share with another.
    offers: Vec<Offer>,
    /// The caches that no thread is using.
    idle: Mutex<Vec<Cascade>>,
}

impl Rewriter {
    /// The default of [`cache_capacity`](Self::cache_capacity): 96 MiB.
    pub const DEFAULT_CACHE_CAPACITY: usize = 96 << 20;

    /// A rewriter whose labels are bytes, or code points on a tape of `char`s.
    ///
    /// # Errors
    /// When the grammar writes a label that is no such token.
    pub fn new<F: Fst<Weight: Cost>>(grammar: F) -> Result<Self> {
        Self::with_token_types(grammar, TokenType::of::<F::In>(), TokenType::of::<F::Out>())
    }

    /// A rewriter that reads one type of token and writes another, or the same.
    ///
    /// # Errors
    /// When the grammar writes a label that is no such token.
    pub fn with_token_types<F: Fst<Weight: Cost>>(
        grammar: F,
        input: TokenType,
        output: TokenType,
    ) -> Result<Self> {
        let grammars = vec![Arc::new(Grammar::new(grammar, input, output)?)];
        Ok(Self::of(grammars, Ties::default(), Self::DEFAULT_CACHE_CAPACITY))
    }

    /// Adds the grammars of `next`, which rewrite this one's best output. That builds no product, and
    /// a refusal names the grammar. This rewriter's options hold for all of them.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// use lazyfst::rewrite::Rewriter;
    ///
    /// let word = |text: &str| StoredFst::<_, _, Tropical>::string(text.chars());
    /// let shout = Rewriter::new(word("a").map_output(|_| Some('A')))?;
    /// assert_eq!(shout.chain(Rewriter::new(word("A"))?).rewrite("a")?, "A");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    #[must_use]
    pub fn chain(self, next: Self) -> Self {
        Self::of([self.grammars, next.grammars].concat(), self.ties, self.cache_capacity)
    }

    /// Bounds the bytes that each thread remembers. A full cache is emptied, and a text that
    /// outgrows it is worked through in stretches, in up to three times the time. Two threads that
    /// learn together have as much again between them.
    #[must_use]
    pub fn cache_capacity(self, bytes: usize) -> Self {
        Self::of(self.grammars, self.ties, bytes)
    }

    /// Sets which of several cheapest paths is taken. Only texts that have a tie, or nearly one, take
    /// much longer for OpenFst's or Pynini's choice.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// use lazyfst::rewrite::{Rewriter, Ties};
    ///
    /// let mut grammar = Builder::<char, char, Tropical>::new();
    /// grammar.start(0).final_weight(1, Tropical::one()).final_weight(2, Tropical::one());
    /// grammar.arc(0, 'a', 'x', Tropical::one(), 1).arc(0, 'a', 'y', Tropical::one(), 2);
    ///
    /// let rewriter = Rewriter::new(grammar.build())?;
    /// assert_eq!(rewriter.rewrite("a")?, "x");
    /// assert_eq!(rewriter.ties(Ties::OpenFst).rewrite("a")?, "y");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    #[must_use]
    pub fn ties(self, ties: Ties) -> Self {
        Self::of(self.grammars, ties, self.cache_capacity)
    }

    /// The output of the cheapest path for `text`. A newline is a character like any other.
    ///
    /// # Errors
    /// As the [type](Self) says, and when the output is not UTF-8.
    pub fn rewrite(&self, text: &str) -> Result<String> {
        into_string(self.rewrite_bytes(text.as_bytes())?)
    }

    /// [`rewrite`](Self::rewrite), where neither text need be UTF-8.
    pub fn rewrite_bytes(&self, text: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.with_cascade(|cascade| cascade.rewrite(text, &mut output)).map(|()| output)
    }

    /// Rewrites each line of `text`, and appends it to `output` with a newline. This is the
    /// fastest way through many lines.
    ///
    /// `on_failure` gets each line that has no output, with its error, which names the line. It may
    /// append something in the line's place, or give an error to stop.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// # let grammar = StoredFst::<_, _, Tropical>::string("yes".bytes());
    /// let rewriter = lazyfst::rewrite::Rewriter::new(grammar)?;
    /// let mut output = Vec::new();
    /// rewriter.rewrite_lines(b"yes\nno\n", &mut output, |_line, _error, output| {
    ///     output.push(b'?');
    ///     Ok(())
    /// })?;
    /// assert_eq!(output, b"yes\n?\n");
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn rewrite_lines(
        &self,
        text: &[u8],
        output: &mut Vec<u8>,
        mut on_failure: impl FnMut(&[u8], Error, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        self.with_cascade(|cascade| cascade.rewrite_lines(text, output, None, &mut on_failure))
    }

    /// What [`rewrite`](Self::rewrite) gives, and which span of `text` became which span of it.
    ///
    /// A span counts as unchanged only where each arc, in every stage, writes the label that it reads.
    /// If a grammar first reads a word and writes the same word on later arcs, that span is changed.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// let mut grammar = Builder::<char, char, Tropical>::new();
    /// grammar.start(0).final_weight(0, Tropical::one());
    /// grammar.arc(0, 'a', 'a', Tropical::one(), 0).arc(0, 'b', 'β', Tropical::one(), 0);
    ///
    /// let aligned = lazyfst::rewrite::Rewriter::new(grammar.build())?.align("aaba")?;
    /// let changed = &aligned.spans[1];
    /// assert_eq!((changed.input.clone(), &aligned.output[changed.output.clone()]), (2..3, "β"));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn align(&self, text: &str) -> Result<Alignment> {
        let (output, cuts) = self.cuts(text.as_bytes())?;
        Ok(Alignment::new(text, into_string(output)?, &cuts))
    }

    /// The cheapest path that reads `labels`, with the labels that it writes in place of a text. For
    /// a grammar with labels of any size, choose [`TokenType::Numbers`].
    ///
    /// Its weight is the sum over all stages. Under OpenFst's ties, each stage's is a sum in `f32`.
    ///
    /// # Errors
    /// As the [type](Self) says. The offset of a refusal counts labels.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// use lazyfst::rewrite::{Rewriter, TokenType::Numbers};
    ///
    /// let mut grammar = Builder::<u32, u32, Tropical>::new();
    /// grammar.start(0).final_weight(0, Tropical::one()).arc(0, 700, 9, Tropical::new(1.5), 0);
    ///
    /// let rewriter = Rewriter::with_token_types(grammar.build(), Numbers, Numbers)?;
    /// let path = rewriter.shortest_path(&[700, 700])?;
    /// assert_eq!((path.output, path.weight.value()), (vec![9, 9], 3.0));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn shortest_path(&self, labels: &[u32]) -> Result<Path<u32, u32, Tropical64>> {
        self.with_cascade(|cascade| {
            let (mut output, mut total) = (labels.to_vec(), 0.0);
            for stage in &mut cascade.stages {
                let cost;
                (output, cost) = stage.shortest_path(&output)?;
                total += cost;
            }
            Ok(Path::new(labels.to_vec(), output, Tropical64::new(total)))
        })
    }

    /// Rewrites each text. One that fails comes out empty, and its number is listed with its error.
    pub(crate) fn rewrite_texts(&self, texts: &Texts) -> (Texts, Vec<(usize, Error)>) {
        let (mut outputs, mut errors) = (Texts::default(), Vec::new());
        self.with_cascade(|cascade| {
            if texts.are_lines() {
                let Texts { bytes, ends } = &mut outputs;
                let note = &mut |_: &[u8], mut error: Error, _: &mut _| {
                    errors.push((error.take_line().map_or(0, |line| line as usize - 1), error));
                    Ok(())
                };
                // It fails only where `note` does.
                cascade.rewrite_lines(&texts.bytes, bytes, Some(ends), note).ok();
                return;
            }
            for (number, text) in texts.iter().enumerate() {
                let outcome = cascade.rewrite(text, &mut outputs.bytes);
                errors.extend(outcome.err().map(|error| (number, error)));
                outputs.end_text();
            }
        });
        (outputs, errors)
    }

    /// The rewriting of `text`, with a cut on each side of each token that is copied.
    pub(crate) fn cuts(&self, text: &[u8]) -> Result<(Vec<u8>, Vec<Cut>)> {
        self.with_cascade(|cascade| cascade.align(text))
    }

    /// The rewriting of `text`, and for each of its bytes how much of the text was read before it.
    pub(crate) fn origins(&self, text: &[u8]) -> Result<(Vec<u8>, Vec<usize>)> {
        self.with_cascade(|cascade| cascade.origins(text))
    }

    /// Lends `work` a way to ask which texts the first grammar reads.
    pub(crate) fn recognize<T>(&self, work: impl FnOnce(&mut Recognizer<'_>) -> T) -> T {
        self.with_cascade(|cascade| {
            let Stage { grammar, cache, .. } = &mut cascade.stages[0];
            work(&mut Recognizer { grammar, cache })
        })
    }

    fn of(grammars: Vec<Arc<Grammar>>, ties: Ties, cache_capacity: usize) -> Self {
        // Beyond this, the numbers in a cache would outgrow their 32 bits.
        let cache_capacity = cache_capacity.min(u32::MAX as usize);
        let offers = grammars.iter().map(|_| Offer::default()).collect();
        Self { grammars, ties, cache_capacity, offers, idle: Mutex::default() }
    }

    pub(super) fn with_cascade<T>(&self, work: impl FnOnce(&mut Cascade) -> T) -> T {
        let idle = lock(&self.idle).pop();
        let mut cascade = idle.unwrap_or_else(|| {
            let count = self.grammars.len();
            let stage = |(rank, grammar): (usize, Arc<Grammar>)| {
                let cache = Cache::new(&grammar, self.ties, self.cache_capacity / count);
                Stage::new(grammar, (rank, count), cache, self.offers[rank].clone())
            };
            Cascade::new(self.grammars.iter().cloned().enumerate().map(stage).collect())
        });
        let outcome = work(&mut cascade);
        lock(&self.idle).push(cascade);
        outcome
    }
}

/// The clone shares the grammars, and begins with an empty cache.
impl Clone for Rewriter {
    fn clone(&self) -> Self {
        Self::of(self.grammars.clone(), self.ties, self.cache_capacity)
    }
}

impl fmt::Debug for Rewriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter")
            .field("stages", &self.grammars.len())
            .field("ties", &self.ties)
            .field("cache_capacity", &self.cache_capacity)
            .finish_non_exhaustive()
    }
}

pub(crate) fn into_string(output: Vec<u8>) -> Result<String> {
    String::from_utf8(output).map_err(|error| {
        let offset = error.utf8_error().valid_up_to();
        Error::malformed(format!("the grammar's output is not UTF-8 at byte offset {offset}"))
    })
}
