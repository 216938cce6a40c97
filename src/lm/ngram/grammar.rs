//! Turns an ARPA file into the grammar of a speech recognizer, with the file's own weights.
//!
//! Each n-gram is an arc from the state of its history to that of its longest suffix that has a
//! state. An n-gram has one if a longer n-gram begins with it, or if backing off from it has a cost.

use std::f64::consts::LN_10;

use super::arpa::{Arpa, LOG10_ZERO, MARKS};
use super::tree::{BEGIN, END, NGramTree, ROOT};
use crate::fst::{Context, Tape, sort_by_key};
use crate::io::{AnyFst, TextReader};
use crate::semiring::{Cost, Log64};
use crate::{Builder, Error, Id, Limit, Result, Semiring, StateId, StoredFst, SymbolTable};

/// How an ARPA file becomes a machine, as Kaldi's `arpa2fst` makes it.
///
/// Weights are the file's, as negative natural logarithms, and nothing is scaled. For a model to ask
/// for probabilities, see [`NGram`](super::NGram).
///
/// ```
/// use lazyfst::io::TextReader;
/// use lazyfst::lm::ArpaFormat;
/// use lazyfst::prelude::*;
///
/// let arpa = "\\data\\\nngram 1=3\n\\1-grams:\n-99 <s>\n-1 yes\n-2 </s>\n\\end\\\n";
/// let format = ArpaFormat::new().backoff_symbol(Some("#0"));
/// let grammar = format.read::<Tropical>(TextReader::new(arpa.as_bytes()))?;
/// assert_eq!(grammar.context().input_symbols.unwrap().number("yes"), Some(4));
/// assert_eq!((grammar.state_count(), grammar.arc_count()), (2, 2));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ArpaFormat {
    symbols: Option<SymbolTable>,
    backoff_symbol: Option<String>,
    marks: [String; 2],
}

impl Default for ArpaFormat {
    fn default() -> Self {
        Self { symbols: None, backoff_symbol: None, marks: MARKS.map(Into::into) }
    }
}

/// The labels of a machine.
struct Labels {
    table: SymbolTable,
    backoff: Option<Id>,
    /// By the words' numbers. A word without one is left out.
    words: Vec<Option<Id>>,
}

/// What is worked out for an n-gram that is kept.
#[derive(Clone, Copy)]
struct Link {
    logp: f64,
    /// Its longest proper suffix that is an n-gram.
    suffix: u32,
    /// Its own state, or else that of its suffix.
    state: StateId,
}

impl ArpaFormat {
    /// An acceptor that backs off by ε, and whose strings begin with `<s>` and end with `</s>`.
    pub fn new() -> Self {
        Self::default()
    }

    /// The labels of the words. N-grams with a word that it lacks are left out, with a
    /// [warning](TextReader::on_warning). Without a table, words are numbered as they come.
    pub fn symbols(self, symbols: Option<SymbolTable>) -> Self {
        Self { symbols, ..self }
    }

    /// What a back-off arc reads, such as `#0`; it writes ε. With one, the marks are no labels: the
    /// start is the state after `<s>`, and `</s>` gives the final weights. The machine is then exact
    /// with this symbol as its [failure label](crate::ops::SpecialOps::phi).
    pub fn backoff_symbol(self, symbol: Option<&str>) -> Self {
        Self { backoff_symbol: symbol.map(Into::into), ..self }
    }

    /// The words that begin and end a string, in place of `<s>` and `</s>`.
    pub fn marks(self, begin: &str, end: &str) -> Self {
        Self { marks: [begin.into(), end.into()], ..self }
    }

    /// Reads the machine, which is sorted by input, and has the symbol table and the text's limits.
    /// A section with fewer n-grams than it declares gives a warning.
    ///
    /// # Errors
    /// When the text is malformed or cut short, when the table lacks the back-off symbol or all the
    /// words, and when a word has the label of ε or of the back-off symbol.
    pub fn read<W: Cost>(&self, mut text: TextReader) -> Result<StoredFst<Id, Id, W>> {
        let fst = self.read_exactly(&mut text).map_err(|error| text.in_file(error))?;
        Ok(AnyFst::from(fst).convert())
    }

    fn read_exactly(&self, text: &mut TextReader) -> Result<StoredFst<Id, Id, Log64>> {
        let content = text.read_escaped()?;
        let mut arpa = Arpa::parse_filtered(&content, [&self.marks[0], &self.marks[1]])?;
        arpa.shortfalls.drain(..).for_each(|warning| text.warn(warning));
        let labels = self.labels(&arpa, text)?;
        let mut builder = build(arpa.tree, &labels)?;
        let (limits, table) = (text.limits().clone(), Some(labels.table));
        limits.check(Limit::States, builder.state_count())?;
        *builder.context_mut() =
            Context { input_symbols: table.clone(), output_symbols: table, limits };
        Ok(builder.build().sort_arcs(Tape::Input))
    }

    fn labels(&self, arpa: &Arpa, text: &mut TextReader) -> Result<Labels> {
        let mut table = self.symbols.clone().unwrap_or_else(|| SymbolTable::new("words"));
        let is_open = self.symbols.is_none();
        if is_open {
            table.insert("<eps>", 0)?;
            self.backoff_symbol.iter().try_for_each(|symbol| table.add(symbol).map(drop))?;
        }
        let backoff = self.backoff_symbol.as_ref().map(|symbol| {
            let missing =
                || Error::invalid(format!("the symbol table has no label for {symbol:?}"));
            table.number(symbol).and_then(Id::new).ok_or_else(missing)
        });
        let backoff = backoff.transpose()?;
        let mut words = Vec::new();
        for mark in &self.marks {
            let label = Id::new(table.add(mark)?);
            let is_epsilon = || Error::invalid(format!("the mark {mark:?} has the label of ε"));
            words.push(Some(label.or(backoff).ok_or_else(is_epsilon)?));
        }
        let mut missing = Vec::new();
        for &(word, line) in &arpa.words {
            let number = if is_open { Some(table.add(word)?) } else { table.number(word) };
            if number.is_some_and(|number| number == 0 || Id::new(number) == backoff) {
                let cause =
                    format!("the word {word:?} has the label of ε or of the back-off symbol");
                return Err(Error::invalid(cause).at_line(line));
            }
            missing.extend(number.is_none().then_some((word, line)));
            words.push(number.and_then(Id::new));
        }
        if let Some((word, line)) = missing.first() {
            let (count, all) = (missing.len(), arpa.words.len());
            let error = Error::invalid(format!(
                "the symbol table lacks {count} of the {all} words, such as {word:?}"
            ));
            if count == all {
                return Err(error.at_line(*line));
            }
            text.warn(error.at_line(*line).with_hint("their n-grams are left out"));
        }
        Ok(Labels { table, backoff, words })
    }
}

fn build(mut tree: NGramTree, labels: &Labels) -> Result<Builder<Id, Id, Log64>> {
    let begin = tree.extend(ROOT, BEGIN)?;
    let (grams, kept) = (&tree.grams, kept_by_length(&tree, labels));
    let mut is_history = vec![false; grams.len()];
    kept.iter().for_each(|&gram| is_history[grams[gram as usize].history as usize] = true);
    // The format's zero stays a finite cost, as in Kaldi.
    let weight = |logp: f64| Log64::from_cost((0.0 - logp).min(-LOG10_ZERO * LN_10));

    let mut builder = Builder::new();
    let root = builder.add_state();
    let after_end = labels.backoff.is_none().then(|| builder.add_state());
    let mut links = vec![Link { logp: f64::NEG_INFINITY, suffix: ROOT, state: root }; grams.len()];
    for place in kept {
        let gram = grams[place as usize];
        let (mut history, mut log_backoff, mut suffix) = (gram.history, 0.0, None);
        while history != ROOT && suffix.is_none() {
            log_backoff += grams[history as usize].log_backoff;
            history = links[history as usize].suffix;
            suffix = tree.find(history, gram.word);
        }
        let (suffix, source) = (suffix.unwrap_or(ROOT), links[gram.history as usize].state);
        let shorter = links[suffix as usize];
        let logp = gram.full_logp(log_backoff + shorter.logp, tree.is_interpolated);
        let mut state = shorter.state;
        if gram.word != END
            && (is_history[place as usize] || gram.log_backoff != 0.0 || place == begin)
        {
            state = builder.add_state();
            builder.arc(state, labels.backoff, None, weight(gram.log_backoff), shorter.state);
        }
        links[place as usize] = Link { logp, suffix, state };
        let label = labels.words[gram.word as usize];
        match (gram.word, after_end) {
            (BEGIN, None) => builder.start(state),
            (BEGIN, Some(_)) => {
                let start = builder.add_state();
                builder.start(start).arc(start, label, label, Log64::one(), state)
            }
            (END, None) => builder.final_weight(source, weight(logp)),
            (END, Some(last)) => builder.final_weight(last, Log64::one()).arc(
                source,
                label,
                label,
                weight(logp),
                last,
            ),
            _ => builder.arc(source, label, label, weight(logp), state),
        };
    }
    Ok(builder)
}

/// The n-grams whose words have labels and whose marks are at their ends, the shorter ones first.
fn kept_by_length(tree: &NGramTree, labels: &Labels) -> Vec<u32> {
    let mut lengths = vec![Some(0u32)];
    for gram in &tree.grams[1..] {
        let follows_end = gram.history != ROOT && tree.grams[gram.history as usize].word == END;
        let is_misplaced = follows_end || (gram.word == BEGIN && gram.history != ROOT);
        let is_kept = !is_misplaced && labels.words[gram.word as usize].is_some();
        lengths.push(lengths[gram.history as usize].filter(|_| is_kept).map(|length| length + 1));
    }
    let mut kept =
        Vec::from_iter((1..lengths.len() as u32).filter(|&it| lengths[it as usize].is_some()));
    sort_by_key(&mut kept, |&gram| lengths[gram as usize]);
    kept
}
