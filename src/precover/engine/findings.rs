//! What has been found out about subsets. The automaton keeps it for later targets.

use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::Symbol;
use super::dispatch::Node;
use super::member::{Member, Subset};

/// The arcs of a subset, parted by whether a longer target can change them.
pub(crate) struct SplitArcs {
    /// The arcs to settled subsets, sorted by symbol.
    pub settled: Vec<(Symbol, Subset)>,
    /// Each open subset that it leads to, with the symbols that lead there.
    pub open: Vec<(Subset, Vec<Symbol>)>,
    /// What follows the target if the input ends here: a symbol, or for `None` nothing.
    pub endings: Vec<Option<Symbol>>,
}

impl SplitArcs {
    /// Whether the next symbol of the target matters to this subset.
    pub fn is_border(&self) -> bool {
        !self.open.is_empty() || !self.endings.is_empty()
    }
}

/// What becomes of a settled subset when the target grows by a symbol.
pub(crate) struct Shift {
    pub subset: Subset,
    /// The arcs that were open, and are now settled.
    pub settled: Vec<(Symbol, Subset)>,
}

/// What can follow a target.
#[derive(Clone, Debug, Default)]
pub(crate) struct NextSymbols {
    /// Sorted.
    pub symbols: Vec<Symbol>,
    pub can_end: bool,
}

impl NextSymbols {
    pub(super) fn new(mut symbols: Vec<Symbol>, can_end: bool) -> Self {
        symbols.sort_unstable();
        symbols.dedup();
        Self { symbols, can_end }
    }

    /// The symbols, and then `None` for the end.
    pub fn iter(&self) -> impl Iterator<Item = Option<Symbol>> {
        self.symbols.iter().copied().map(Some).chain(self.can_end.then_some(None))
    }

    pub fn allows(&self, next: Option<Symbol>) -> bool {
        next.map_or(self.can_end, |symbol| self.symbols.binary_search(&symbol).is_ok())
    }
}

/// The answers about one symbol of look-ahead, by subset.
#[derive(Default)]
pub(super) struct PeekCache {
    pub splits: Vec<Option<Arc<SplitArcs>>>,
    pub absorbers: Vec<Option<Option<Symbol>>>,
    pub shifts: HashMap<(Subset, Symbol), Option<Arc<Shift>>>,
    pub next_symbols: HashMap<Subset, Arc<NextSymbols>>,
}

/// Subsets that a search has judged, filed so that a new one finds those it is comparable with.
#[derive(Default)]
pub(super) struct Antichains {
    /// Under their first member, which every superset has.
    pub universal: HashMap<Member, SmallVec<[Subset; 2]>>,
    /// Under each member, so the first member of every subset of them finds them.
    pub partial: HashMap<Member, SmallVec<[Subset; 2]>>,
}

/// The states of the domain's automaton.
#[derive(Default)]
pub(super) struct Domain {
    /// `None` before the first question, and empty if the domain cannot be used.
    pub states: Option<Vec<Subset>>,
    pub holding: HashMap<Node, Vec<Subset>>,
    /// Whether the first of a pair accepts all that the second does.
    pub inclusions: HashMap<(Subset, Subset), bool>,
    pub absorbers: HashMap<Subset, Option<Symbol>>,
    /// For the domain's states, and for the subsets that were asked about.
    pub refused: HashMap<Subset, Arc<[Symbol]>>,
    pub is_text: Option<bool>,
}
