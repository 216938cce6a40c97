//! Finds a stored state's arcs by label, in whatever order they are stored.

use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::HashMap;

use super::{Arc, Parts, StateId};
use crate::Label;

/// Up to this many arcs, a scan is faster than a binary search.
pub(super) const SHORT_LIST: usize = 8;

/// From this many arcs, a [`Directory`] is faster than a binary search.
const LONG_LIST: usize = 48;

/// What speeds up look-ups on one tape. It is built at the first need.
pub(super) type LabelIndex = OnceLock<Index>;

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// The positions of all arcs, each state's in the order of their labels. It is empty when the
    /// arcs are in that order themselves.
    order: Vec<u32>,
    directories: HashMap<StateId, Directory>,
}

/// Splits the numbers of a state's labels into about as many equal spans as it has arcs.
#[derive(Clone, Debug)]
struct Directory {
    lowest: u32,
    shift: u32,
    /// The rank of the first arc in each span, and the count of all. ε arcs come before the first.
    ranks: Vec<u32>,
}

impl Directory {
    fn new<L: Label>(labels: impl Iterator<Item = Option<L>> + Clone) -> Option<Self> {
        let silent = labels.clone().take_while(Option::is_none).count();
        let numbers: Vec<u32> = labels.flatten().map(Label::number).collect::<Option<_>>()?;
        let (&lowest, &highest) = numbers.first().zip(numbers.last())?;
        let shift =
            (0..32).find(|shift| ((highest - lowest) >> shift) as usize <= numbers.len())?;
        let mut ranks = Vec::with_capacity(((highest - lowest) >> shift) as usize + 2);
        for (rank, number) in (silent as u32..).zip(&numbers) {
            ranks.resize(((number - lowest) >> shift) as usize + 1, rank);
        }
        ranks.push((silent + numbers.len()) as u32);
        Some(Self { lowest, shift, ranks })
    }

    /// The ranks among which the arcs with `label` are.
    #[inline]
    fn span<L: Label>(&self, label: Option<L>) -> Range<usize> {
        let Some(number) = label.and_then(Label::number) else { return 0..self.ranks[0] as usize };
        let span = (number.wrapping_sub(self.lowest) >> self.shift) as usize;
        match self.ranks.get(span..span.saturating_add(2)) {
            Some(&[first, end]) => first as usize..end as usize,
            _ => 0..0,
        }
    }
}

impl Index {
    #[cold]
    fn new<I, O, W, L: Label>(
        parts: &Parts<I, O, W>,
        key: impl Fn(&Arc<I, O, W>) -> Option<L>,
    ) -> Self {
        let Self { mut order, mut directories } = Self::default();
        for (ends, state) in parts.offsets.windows(2).zip(0..) {
            let range = ends[0] as usize..ends[1] as usize;
            if range.len() <= SHORT_LIST {
                continue;
            }
            if !parts.arcs[range.clone()].is_sorted_by_key(&key) {
                order.extend(order.len() as u32..parts.arcs.len() as u32);
                order[range.clone()].sort_by_key(|&position| key(&parts.arcs[position as usize]));
            }
            if range.len() >= LONG_LIST {
                let position = |place: usize| order.get(place).map_or(place, |&at| at as usize);
                let labels = range.map(|place| key(&parts.arcs[position(place)]));
                directories.extend(Directory::new(labels).map(|directory| (state, directory)));
            }
        }
        Self { order, directories }
    }
}

/// The arcs of one state, ready for look-ups by the label that `key` gives.
pub(crate) struct Finder<'f, A, K> {
    all: &'f [A],
    range: Range<usize>,
    /// The positions of the state's arcs by label, unless they are few or stored in that order.
    order: Option<&'f [u32]>,
    directory: Option<&'f Directory>,
    key: K,
}

impl<'f, I, O, W, L: Label, K: Fn(&Arc<I, O, W>) -> Option<L>> Finder<'f, Arc<I, O, W>, K> {
    #[inline]
    pub(super) fn new(
        parts: &'f Parts<I, O, W>,
        index: &'f LabelIndex,
        state: StateId,
        key: K,
    ) -> Self {
        let (range, mut order, mut directory) = (parts.range(state), None, None);
        if range.len() > SHORT_LIST {
            let index = index.get_or_init(|| Index::new(parts, &key));
            order = index.order.get(range.clone());
            if range.len() >= LONG_LIST {
                directory = index.directories.get(&state);
            }
        }
        Self { all: &parts.arcs, range, order, directory, key }
    }

    /// Brings the arcs for these labels into the cache, where the state has too many to stay there.
    #[inline]
    pub fn fetch(&self, labels: impl Iterator<Item = Option<L>>) {
        const CACHED: usize = 4096;
        if let (Some(directory), None, CACHED..) = (self.directory, self.order, self.range.len()) {
            let arcs =
                labels.filter_map(|l| self.all.get(self.range.start + directory.span(l).start));
            std::hint::black_box(arcs.fold(0, |sum, arc| sum ^ arc.target));
        }
    }

    /// Visits the arcs with `label`, in their stored order.
    #[inline(always)]
    pub fn visit<E>(
        &self,
        label: Option<L>,
        mut visit: impl FnMut(&'f Arc<I, O, W>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (all, key) = (self.all, &self.key);
        let arcs = &all[self.range.clone()];
        let mut ranks = self.directory.map_or(0..arcs.len(), |directory| directory.span(label));
        let is_long = ranks.len() > SHORT_LIST;
        if is_long && label.is_some() {
            ranks.start += match self.order {
                Some(order) => {
                    order[ranks.clone()].partition_point(|&at| key(&all[at as usize]) < label)
                }
                None => arcs[ranks.clone()].partition_point(|arc| key(arc) < label),
            };
        }
        for rank in ranks {
            let arc = self.order.map_or_else(|| &arcs[rank], |order| &all[order[rank] as usize]);
            if key(arc) == label {
                visit(arc)?;
            } else if is_long {
                break;
            }
        }
        Ok(())
    }
}
