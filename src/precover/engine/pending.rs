//! What a path has yet to write, or what it wrote past the end of the target.

use hashbrown::HashMap;

use super::Symbol;
use crate::fst::table::Interner;

/// A path's position in the target, told from the far end, together with its look-ahead.
///
/// It is a list of symbols that are still to be written, which ends in [`DONE`](Self::DONE) or
/// [`FRONTIER`](Self::FRONTIER), or else it is the one symbol that was written past the frontier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pending(u32);

impl Pending {
    /// The target is written, and anything may follow.
    pub const DONE: Self = Self(0);
    /// The target is written, and the next symbol is to be noted.
    pub const FRONTIER: Self = Self(1);
    const FIRST_AHEAD: u32 = 2;

    /// The target is written, then `symbol`, and anything may follow.
    #[inline]
    pub fn ahead(symbol: Symbol) -> Self {
        Self(Self::FIRST_AHEAD + symbol)
    }
}

/// Keeps each list once.
pub(super) struct Lists {
    /// The number of the first list, which follows those of the look-ahead symbols.
    first: u32,
    cells: Interner<(Symbol, Pending)>,
    rebased: HashMap<(Pending, Pending), Pending>,
}

impl Lists {
    pub fn new(outputs: usize) -> Self {
        let first = Pending::FIRST_AHEAD + outputs as u32;
        Self { first, cells: Interner::default(), rebased: HashMap::new() }
    }

    pub fn len(&self) -> usize {
        self.cells.values().len()
    }

    /// `symbols`, and then `rest`.
    pub fn prepend(&mut self, symbols: &[Symbol], rest: Pending) -> Pending {
        let cell = |rest, &symbol| Pending(self.first + self.cells.intern((symbol, rest)));
        symbols.iter().rfold(rest, cell)
    }

    /// A small number for a list that is not empty.
    #[inline]
    pub fn index(&self, pending: Pending) -> Option<usize> {
        pending.0.checked_sub(self.first).map(|index| index as usize)
    }

    /// The next symbol to write and what is left after it, unless the target is written.
    #[inline]
    pub fn split(&self, pending: Pending) -> Option<(Symbol, Pending)> {
        self.index(pending).map(|index| self.cells.values()[index])
    }

    /// The symbol that was written past the frontier.
    #[inline]
    pub fn look_ahead(&self, pending: Pending) -> Option<Symbol> {
        pending.0.checked_sub(Pending::FIRST_AHEAD).filter(|_| pending.0 < self.first)
    }

    /// The list `pending`, with `end` in the place of its end.
    pub fn rebase(&mut self, mut pending: Pending, end: Pending) -> Pending {
        let mut unknown = Vec::new();
        let mut result = end;
        while let Some((symbol, rest)) = self.split(pending) {
            if let Some(&known) = self.rebased.get(&(pending, end)) {
                result = known;
                break;
            }
            unknown.push((pending, symbol));
            pending = rest;
        }
        for (list, symbol) in unknown.into_iter().rev() {
            result = self.prepend(&[symbol], result);
            self.rebased.insert((list, end), result);
        }
        result
    }
}
