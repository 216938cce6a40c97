//! Greedy longest-match tokenization, as a transducer with failure arcs.

use hashbrown::HashMap;

use super::trie::{DEAD, NO_CODE, Node, START, Spellings, Trie};
use crate::fst::NO_STATE;
use crate::prelude::*;
use crate::semiring::{Commutative, Divisible};
use crate::{Error, Limit, Limits, Result, StateId};

/// Splits a text by taking the longest token at each step.
///
/// It is a trie of the vocabulary. Where a node has no child for the next symbol, a failure arc
/// writes the tokens that are now certain and leads to the node for the symbols left over, so no
/// symbol is read twice.
///
/// - **Cost:** linear in the text. Building takes O(n log n) time and O(n) space for a vocabulary
///   of n symbols in all.
/// - **Paper:** Song, Salcianu, Song, Dopson and Zhou 2021, *Fast WordPiece tokenization*.
///
/// ```
/// use lazyfst::tokenize::MaxMatch;
///
/// let tokenizer = MaxMatch::new(["a", "b", "ab", "aaaba"].map(str::chars))?;
/// assert_eq!(tokenizer.tokenize("aaab".chars()), Some(vec![0, 0, 2]));
/// assert_eq!(tokenizer.tokenize("abc".chars()), None);
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MaxMatch<L> {
    pub(super) trie: Trie,
    alphabet: Alphabet<L>,
}

/// Numbers the symbols of the tokens from one, so that the trie can be dense.
#[derive(Clone, Debug)]
struct Alphabet<L> {
    labels: Vec<L>,
    codes: HashMap<L, u32>,
    /// The codes of the labels with the lowest numbers, which need no hashing.
    low_codes: Vec<u32>,
}

impl<L: Label> Alphabet<L> {
    fn new() -> Self {
        Self { labels: Vec::new(), codes: HashMap::new(), low_codes: vec![NO_CODE; 128] }
    }

    #[inline]
    fn code(&self, label: L) -> u32 {
        let low = label.number().and_then(|number| self.low_codes.get(number as usize));
        low.or_else(|| self.codes.get(&label)).copied().unwrap_or(NO_CODE)
    }

    #[cold]
    fn add(&mut self, label: L) -> u32 {
        self.labels.push(label);
        let low = label.number().and_then(|number| self.low_codes.get_mut(number as usize));
        let code = low.unwrap_or_else(|| self.codes.entry(label).or_default());
        *code = self.labels.len() as u32;
        *code
    }

    fn spell(
        &mut self,
        tokens: impl IntoIterator<Item = (u32, impl IntoIterator<Item = L>)>,
        spellings: &mut Spellings,
    ) -> Result<()> {
        tokens.into_iter().try_for_each(|(token, labels)| {
            let code = |label| match self.code(label) {
                NO_CODE => self.add(label),
                code => code,
            };
            spellings.push(token, labels.into_iter().map(code))
        })
    }
}

impl<L: Label> MaxMatch<L> {
    /// A tokenizer whose token ids are the places in `tokens`. Of two equal tokens the later counts.
    ///
    /// # Errors
    /// When a token is empty.
    pub fn new(tokens: impl IntoIterator<Item = impl IntoIterator<Item = L>>) -> Result<Self> {
        let (mut alphabet, mut spellings) = (Alphabet::new(), Spellings::default());
        alphabet.spell((0..).zip(tokens), &mut spellings)?;
        Ok(Self { trie: Trie::new(spellings, None), alphabet })
    }

    /// A tokenizer that takes a text's first token from `first`, and all others from `later`, as
    /// WordPiece does with its `##` pieces. Each token comes with its id.
    ///
    /// # Errors
    /// When a token is empty, or an id is 2³⁰ or more.
    pub fn with_continuations(
        first: impl IntoIterator<Item = (u32, impl IntoIterator<Item = L>)>,
        later: impl IntoIterator<Item = (u32, impl IntoIterator<Item = L>)>,
    ) -> Result<Self> {
        let (mut alphabet, mut spellings) = (Alphabet::new(), Spellings::default());
        alphabet.spell(first, &mut spellings)?;
        let initial = spellings.count();
        alphabet.spell(later, &mut spellings)?;
        Ok(Self { trie: Trie::new(spellings, Some(initial)), alphabet })
    }

    pub(super) fn code(&self, label: L) -> u32 {
        self.alphabet.code(label)
    }

    /// The ids of the text's tokens. `None` when a place is reached at which no token begins, even
    /// if shorter tokens before it would have led on.
    pub fn tokenize(&self, text: impl IntoIterator<Item = L>) -> Option<Vec<u32>> {
        let mut tokens = Vec::new();
        let step = |node, label| {
            Some(self.trie.step(node, self.code(label), &mut tokens)).filter(|&node| node != DEAD)
        };
        let end = text.into_iter().try_fold(START, step)?;
        self.trie.finish(end, &mut tokens).then_some(tokens)
    }

    /// The transducer from texts to token ids, whose failure arcs read `phi`.
    ///
    /// Give it its meaning with [`phi`](SpecialOps::phi). If `L` is `u32`, pick a `phi` that is no
    /// token id either. State 0 is the start, and state 1 the root of the continuations, if any.
    ///
    /// # Errors
    /// When a token holds `phi`, or past the default limit on states.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    /// use lazyfst::tokenize::MaxMatch;
    ///
    /// let tokenizer = MaxMatch::new(["a", "b", "ab", "aaaba"].map(str::chars))?;
    /// let fst = tokenizer.transducer::<Tropical>('φ')?.phi('φ');
    /// let path = StoredFst::string("aaab".chars()).compose(&fst).connect()?;
    /// assert!(path.all_arcs().iter().flat_map(|arc| arc.output).eq([0, 0, 2]));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn transducer<W: Semiring>(&self, phi: L) -> Result<StoredFst<L, u32, W>> {
        if self.code(phi) != NO_CODE {
            let label = phi.describe();
            return Err(Error::invalid(format!("the failure label {label} occurs in a token")));
        }
        self.spell_out(|label| label, phi, &Limits::new())
    }

    /// The minimal deterministic acceptor of the token sequences of all strings that `language` writes.
    ///
    /// Each sequence has its string's weight. Strings without a tokenization are left out.
    ///
    /// - **Weights:** divisible and commutative.
    /// - **Cost:** the product of the language and the trie, and then its determinization.
    /// - **Fails** past the limits of `language`, and as [`determinize`](DeterminizeOps::determinize)
    ///   does on weights without the twins property.
    ///
    /// ```
    /// use lazyfst::prelude::*;
    /// use lazyfst::tokenize::MaxMatch;
    ///
    /// let tokenizer = MaxMatch::new(["a", "aa"].map(str::chars))?;
    /// let mut any_run = Builder::new();
    /// any_run.start(0).final_weight(0, Tropical::one()).arc(0, 'a', 'a', Tropical::one(), 0);
    ///
    /// // Any number of `aa`, and then at most one `a`.
    /// let sequences = tokenizer.tokenize_language(any_run.build())?;
    /// assert_eq!((sequences.state_count(), sequences.arc_count()), (2, 2));
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    pub fn tokenize_language<F>(&self, language: F) -> Result<StoredFst<u32, u32, F::Weight>>
    where
        F: Fst<Out = L, Weight: Commutative + Divisible>,
    {
        // With `None` as the failure label, the language may hold every `L`.
        let transducer = self.spell_out(Some, None, &language.context().limits)?.phi(None);
        let tokens =
            language.map_output(|label| Some(Some(label))).compose(transducer).connect()?;
        tokens.project_output().rm_epsilon().determinize().minimize().collect()
    }

    fn spell_out<I: Label, W: Semiring>(
        &self,
        input: impl Fn(L) -> I,
        phi: I,
        limits: &Limits,
    ) -> Result<StoredFst<I, u32, W>> {
        let mut builder = Builder::new();
        let mut states: Vec<StateId> = vec![NO_STATE; self.trie.node_bound()];
        let nodes = || self.trie.edges().map(|(_, _, child)| child);
        let roots = START..=self.trie.restart();
        for node in roots.clone().chain(nodes()) {
            states[node as usize] = builder.add_state();
        }
        let state = |node: Node| states[node as usize];
        builder.start(state(START));
        for root in roots {
            builder.final_weight(state(root), W::one());
        }
        let mut pops = Vec::new();
        for (parent, code, child) in self.trie.edges() {
            let label = input(self.alphabet.labels[code as usize - 1]);
            builder.arc(state(parent), label, None, W::one(), state(child));

            // An arc writes one token, so several take a chain of states that can only fail.
            pops.clear();
            let (failure, mut source) = (self.trie.fail(child, &mut pops), state(child));
            limits.check(Limit::States, builder.state_count() + pops.len())?;
            for (written, &token) in (1..).zip(&pops) {
                let target =
                    if written < pops.len() { builder.add_state() } else { state(failure) };
                builder.arc(source, phi, token, W::one(), target);
                source = target;
            }
        }
        Ok(builder.build())
    }
}
