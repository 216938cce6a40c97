//! Names for label numbers.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::label::escaped;
use crate::{Error, ErrorKind, Result};

/// A map between symbols and label numbers, which may have gaps. It is cheap to clone.
///
/// Number zero is ε, whatever it is called. A symbol has one number. A number has one symbol too,
/// unless a file or [`define`](Self::define) gives it synonyms.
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
    /// In the order in which they were given.
    listed: Vec<Entry>,
    /// Whether files get that order, by which OpenFst chooses among synonyms, and not the numbers'.
    keeps_order: bool,
    /// How many entries at the start have the numbers 0, 1, 2 and so on.
    dense: usize,
    /// The entry that each number is shown as.
    by_number: BTreeMap<u32, usize>,
    by_bytes: HashMap<Arc<[u8]>, usize>,
    /// The entries that are not UTF-8, by their text.
    by_escaped: HashMap<Arc<str>, usize>,
}

#[derive(Clone, Debug)]
struct Entry {
    /// Files may have numbers that are no labels, such as negative ones. They are only written back.
    number: i64,
    bytes: Arc<[u8]>,
    text: Arc<str>,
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

    /// How many numbers have a symbol.
    pub fn len(&self) -> usize {
        self.0.by_number.len()
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.0.by_number.is_empty()
    }

    /// The symbol with this number. A byte that is not UTF-8 is shown as in `caf<0xe9>`.
    pub fn symbol(&self, number: u32) -> Option<&str> {
        self.shown(number).map(|entry| &*entry.text)
    }

    /// The symbol with this number, as a file has it.
    pub fn symbol_bytes(&self, number: u32) -> Option<&[u8]> {
        self.shown(number).map(|entry| &*entry.bytes)
    }

    /// The number of this symbol.
    pub fn number(&self, symbol: &str) -> Option<u32> {
        self.number_of_bytes(symbol.as_bytes())
            .or_else(|| self.number_at(*self.0.by_escaped.get(symbol)?))
    }

    /// The number of the symbol with these bytes, which need not be UTF-8.
    pub fn number_of_bytes(&self, symbol: &[u8]) -> Option<u32> {
        self.number_at(*self.0.by_bytes.get(symbol)?)
    }

    /// Each number with its symbol, lowest number first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, &str)> {
        self.0.by_number.iter().map(|(&number, &place)| (number, &*self.0.listed[place].text))
    }

    /// Gives `symbol` this number.
    ///
    /// # Errors
    /// When the symbol has another number already, or the number another symbol.
    pub fn insert(&mut self, symbol: &str, number: u32) -> Result<()> {
        match (self.number(symbol), self.symbol(number)) {
            (Some(known), _) if known == number => Ok(()),
            (Some(known), _) => Err(two_numbers(symbol, known, number)),
            (_, Some(known)) => Err(two_symbols(number, known, symbol)),
            (None, None) => {
                self.push(symbol.as_bytes(), number.into());
                Ok(())
            }
        }
    }

    /// Gives `symbol` this number as OpenFst does, and tells whether it has it now. A symbol that
    /// is there already keeps its number, and a number that is taken gains a synonym.
    ///
    /// ```
    /// let mut table = lazyfst::SymbolTable::new("words");
    /// assert!(table.define("<eps>", 0) && table.define("read", 1) && table.define("reed", 1));
    /// assert!(!table.define("read", 2));
    /// assert_eq!((table.number("reed"), table.symbol(1)), (Some(1), Some("read")));
    /// ```
    pub fn define(&mut self, symbol: impl AsRef<[u8]>, number: u32) -> bool {
        self.define_entry(symbol.as_ref(), number.into()) == i64::from(number)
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

    /// [`define`](Self::define) for any number of a file. It gives the symbol's number.
    pub(crate) fn define_entry(&mut self, symbol: &[u8], number: i64) -> i64 {
        if let Some(&place) = self.0.by_bytes.get(symbol) {
            return self.0.listed[place].number;
        }
        self.push(symbol, number).keeps_order = true;
        number
    }

    /// All that a file of this table holds, synonyms included.
    pub(crate) fn entries(&self) -> Vec<(i64, &[u8])> {
        let mut entries = Vec::from_iter(self.0.listed.iter().map(|it| (it.number, &*it.bytes)));
        if !self.0.keeps_order {
            super::sort_by(&mut entries, &|a, b| a.0.cmp(&b.0));
        }
        entries
    }

    /// The symbols of both tables. A missing table agrees with any other, and so does a name of ε.
    pub(crate) fn merge(first: &Option<Self>, second: &Option<Self>) -> Result<Option<Self>> {
        let (Some(first), Some(second)) = (first, second) else {
            return Ok(first.clone().or_else(|| second.clone()));
        };
        let names = || format!("they are {:?} and {:?}", first.name(), second.name());
        first.merged_with(second).map(Some).map_err(|error| error.with_hint(names()))
    }

    fn merged_with(&self, other: &Self) -> Result<Self> {
        let mut both = self.clone();
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ok(both);
        }
        let has_entry = |table: &Self, entry: &Entry| {
            table.number_of_bytes(&entry.bytes).map(i64::from) == Some(entry.number)
        };
        // Two lists of synonyms are of one label if they share a symbol.
        let mut shared = HashSet::new();
        if other.0.listed.len() > other.len() {
            shared
                .extend(other.0.listed.iter().filter(|it| has_entry(self, it)).map(|it| it.number));
        }
        for entry in &other.0.listed {
            let Ok(number) = u32::try_from(entry.number) else { continue };
            match (self.number_of_bytes(&entry.bytes), self.symbol(number)) {
                (_, Some(_)) if number == 0 => {}
                (Some(known), _) if known == number => {}
                (Some(known), _) => return Err(two_numbers(&entry.text, known, number)),
                (_, Some(known)) if !shared.contains(&entry.number) => {
                    return Err(two_symbols(number, known, &entry.text));
                }
                (None, _) => _ = both.push(&entry.bytes, entry.number),
            }
        }
        Ok(both)
    }

    fn shown(&self, number: u32) -> Option<&Entry> {
        self.0.by_number.get(&number).map(|&place| &self.0.listed[place])
    }

    fn number_at(&self, place: usize) -> Option<u32> {
        self.0.listed[place].number.try_into().ok()
    }

    fn push(&mut self, symbol: &[u8], number: i64) -> &mut Entries {
        let entries = Arc::make_mut(&mut self.0);
        let (place, text) = (entries.listed.len(), Arc::<str>::from(escaped(symbol)));
        let is_text = text.as_bytes() == symbol;
        let bytes: Arc<[u8]> = if is_text { text.clone().into() } else { symbol.into() };
        if !is_text {
            entries.by_escaped.insert(text.clone(), place);
        }
        entries.by_bytes.insert(bytes.clone(), place);
        entries.listed.push(Entry { number, bytes, text });
        // As in OpenFst, a number is shown as its last symbol, unless its first is in the dense part.
        if let Ok(number) = u32::try_from(number)
            && number as usize >= entries.dense
        {
            entries.by_number.insert(number, place);
            entries.dense += usize::from(place == entries.dense && place == number as usize);
        }
        entries
    }
}

fn two_numbers(symbol: &str, first: u32, second: u32) -> Error {
    ErrorKind::SymbolsDisagree(format!("{symbol:?} is both {first} and {second}")).into()
}

fn two_symbols(number: u32, first: &str, second: &str) -> Error {
    ErrorKind::SymbolsDisagree(format!("{number} is both {first:?} and {second:?}")).into()
}

/// Tables are equal when their entries are, whatever their names.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        let is_in_other = |entry: &Entry| {
            let place = other.0.by_bytes.get(&entry.bytes);
            place.is_some_and(|&place| other.0.listed[place].number == entry.number)
        };
        self.0.listed.len() == other.0.listed.len() && self.0.listed.iter().all(is_in_other)
    }
}

impl Eq for SymbolTable {}
