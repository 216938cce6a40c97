//! Names for label numbers.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::{Error, ErrorKind, Result};

/// A one-to-one map between symbols and label numbers, which may have gaps. It is cheap to clone.
///
/// Number zero is ε, whatever it is called.
///
/// ```
/// let mut table = lazyfst::SymbolTable::new("words");
/// table.insert("<eps>", 0)?;
/// let cat = table.add("cat")?;
/// assert_eq!((cat, table.symbol(cat)), (1, Some("cat")));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SymbolTable(Arc<Entries>);

#[derive(Clone, Debug, Default)]
struct Entries {
    name: String,
    symbols: BTreeMap<u32, Arc<str>>,
    numbers: HashMap<Arc<str>, u32>,
}

impl SymbolTable {
    /// An empty table. Its name is stored in files, and counts for nothing else.
    pub fn new(name: impl Into<String>) -> Self {
        Self(Arc::new(Entries { name: name.into(), ..Entries::default() }))
    }

    /// The table's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// How many symbols it has.
    pub fn len(&self) -> usize {
        self.0.symbols.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.symbols.is_empty()
    }

    /// The symbol with this number.
    pub fn symbol(&self, number: u32) -> Option<&str> {
        self.0.symbols.get(&number).map(|symbol| &**symbol)
    }

    /// The number of this symbol.
    pub fn number(&self, symbol: &str) -> Option<u32> {
        self.0.numbers.get(symbol).copied()
    }

    /// Each number with its symbol, lowest number first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, &str)> {
        self.0.symbols.iter().map(|(&number, symbol)| (number, &**symbol))
    }

    /// Gives `symbol` this number.
    ///
    /// # Errors
    /// When the symbol has another number already, or the number another symbol.
    pub fn insert(&mut self, symbol: &str, number: u32) -> Result<()> {
        let clash = |clash: String| Err(ErrorKind::SymbolsDisagree(clash).into());
        match (self.number(symbol), self.symbol(number)) {
            (Some(known), _) if known == number => Ok(()),
            (Some(known), _) => clash(format!("{symbol:?} is both {known} and {number}")),
            (_, Some(known)) => clash(format!("{number} is both {known:?} and {symbol:?}")),
            (None, None) => {
                let (entries, symbol) = (Arc::make_mut(&mut self.0), Arc::<str>::from(symbol));
                entries.numbers.insert(symbol.clone(), number);
                entries.symbols.insert(number, symbol);
                Ok(())
            }
        }
    }

    /// The number of `symbol`. A new symbol gets the one after the highest, and never zero.
    ///
    /// # Errors
    /// When no higher number is left.
    pub fn add(&mut self, symbol: &str) -> Result<u32> {
        if let Some(number) = self.number(symbol) {
            return Ok(number);
        }
        let highest = self.iter().next_back().map_or(0, |(number, _)| number);
        let full = || Error::invalid(format!("no label number is left for {symbol:?}"));
        let number = highest.checked_add(1).ok_or_else(full)?;
        self.insert(symbol, number).map(|()| number)
    }

    /// The symbols of both tables. A missing table agrees with any other.
    pub(crate) fn merge(first: &Option<Self>, second: &Option<Self>) -> Result<Option<Self>> {
        let (Some(first), Some(second)) = (first, second) else {
            return Ok(first.clone().or_else(|| second.clone()));
        };
        let mut both = first.clone();
        if !Arc::ptr_eq(&first.0, &second.0) {
            let names = || format!("they are {:?} and {:?}", first.name(), second.name());
            let epsilon_is_named = first.symbol(0).is_some();
            for (number, symbol) in second.iter().filter(|entry| entry.0 != 0 || !epsilon_is_named)
            {
                both.insert(symbol, number).map_err(|error| error.with_hint(names()))?;
            }
        }
        Ok(Some(both))
    }
}

/// Tables are equal when their entries are, whatever their names.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        self.0.symbols == other.0.symbols
    }
}

impl Eq for SymbolTable {}
