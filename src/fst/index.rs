//! Finds a state's arcs by label, in whatever order they are stored.
//!
//! A short list is scanned. For a long one the index holds the arcs' positions in label order,
//! unless they are stored in that order, and a directory. The directory cuts the range of label
//! numbers into equal buckets, about one for each arc, and gives the rank of each bucket's first arc.
//! Both lie in arrays that run parallel to the arcs, so a look-up needs nothing but the state's range.

use std::ops::Range;

use super::sort_by_key;
use crate::Label;

/// Up to this many arcs, a scan is faster than the index.
pub(super) const SHORT_LIST: usize = 8;

/// A directory begins with its flags and shift, and the lowest label number.
const HEADER: usize = 2;
const IS_BUILT: u32 = 1 << 8;
const IS_SORTED: u32 = 1 << 9;
const HAS_BUCKETS: u32 = 1 << 10;

/// The index of one tape.
#[derive(Clone, Debug, Default)]
pub(super) struct LabelIndex {
    order: Vec<u32>,
    directories: Vec<u32>,
}

/// The positions of the arcs that may have a label.
pub(super) struct Matches<'i> {
    places: Range<usize>,
    /// The position of each place in label order, unless the arcs are stored in that order.
    order: Option<&'i [u32]>,
}

impl Matches<'_> {
    #[inline(always)]
    pub fn all(list: Range<usize>) -> Self {
        Self { places: list, order: None }
    }

    #[inline(always)]
    fn position_of(&self, place: usize) -> usize {
        self.order.map_or(place, |order| order[place] as usize)
    }
}

impl Iterator for Matches<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        self.places.next().map(|place| self.position_of(place))
    }
}

impl LabelIndex {
    /// Room for `arcs` arcs. Zeroed memory costs nothing until it is written.
    pub fn with_room(arcs: usize) -> Self {
        Self { order: vec![0; arcs], directories: vec![0; arcs] }
    }

    /// [`find`](Self::find), in a list that is added first if need be.
    #[inline(always)]
    pub fn add_and_find<L: Label>(
        &mut self,
        list: Range<usize>,
        label: Option<L>,
        label_at: impl Fn(usize) -> Option<L>,
    ) -> Matches<'_> {
        if self.directories.get(list.start).is_none_or(|flags| flags & IS_BUILT == 0) {
            self.add(list.start, list.clone().map(&label_at).collect());
        }
        self.find(list, label, label_at)
    }

    /// Adds the long list that begins at `first` and has these labels.
    #[inline(never)]
    pub fn add<L: Label>(&mut self, first: usize, mut labels: Vec<Option<L>>) {
        let (count, is_sorted) = (labels.len(), labels.is_sorted());
        self.directories.resize(self.directories.len().max(first + count), 0);
        if !is_sorted {
            self.order.resize(self.directories.len(), 0);
            let order = &mut self.order[first..][..count];
            order.iter_mut().zip(first as u32..).for_each(|(place, position)| *place = position);
            sort_by_key(order, |&position| labels[position as usize - first]);
            labels = order.iter().map(|&position| labels[position as usize - first]).collect();
        }
        let (header, starts) = self.directories[first..][..count].split_at_mut(HEADER);
        header[0] = if is_sorted { IS_BUILT | IS_SORTED } else { IS_BUILT };
        let numbers: Option<Vec<u32>> = labels.into_iter().flatten().map(Label::number).collect();
        let Some(numbers @ &[lowest, .., highest]) = numbers.as_deref() else { return };
        let fits = |shift: &u32| (((highest - lowest) >> shift) as usize) < starts.len() - 1;
        let shift = (0..31).find(fits).unwrap_or(31);
        let mut later = numbers.iter().map(|number| (number - lowest) >> shift).peekable();
        for (start, bucket) in starts.iter_mut().zip(0..) {
            while later.next_if(|&next| next < bucket).is_some() {}
            *start = (count - later.len()) as u32;
        }
        (header[0], header[1]) = (header[0] | HAS_BUCKETS | shift, lowest);
    }

    /// The arcs in `list` whose label is `label`, and perhaps a few others. `label_at` gives the label at a position.
    #[inline(always)]
    pub fn find<L: Label>(
        &self,
        list: Range<usize>,
        label: Option<L>,
        label_at: impl Fn(usize) -> Option<L>,
    ) -> Matches<'_> {
        let mut found = self.bucket(list, label);
        if found.places.len() > SHORT_LIST {
            let label_at = |place| label_at(found.position_of(place));
            found.places = narrow(found.places.clone(), label, &label_at);
        }
        found
    }

    #[inline(always)]
    pub fn bucket<L: Label>(&self, list: Range<usize>, label: Option<L>) -> Matches<'_> {
        let (header, starts) = self.directories[list.clone()].split_at(HEADER);
        let ranks = match label.and_then(Label::number) {
            _ if header[0] & HAS_BUCKETS == 0 => 0..list.len(),
            None => 0..starts[0] as usize,
            Some(number) => {
                let bucket = (number.wrapping_sub(header[1]) >> (header[0] & 31)) as usize;
                match starts.get(bucket..bucket.saturating_add(2)) {
                    Some(&[first, end]) => first as usize..end as usize,
                    _ => 0..0,
                }
            }
        };
        let places = list.start + ranks.start..list.start + ranks.end;
        Matches { places, order: (header[0] & IS_SORTED == 0).then_some(&self.order) }
    }
}

/// The places that have `label`, by binary search.
#[inline(never)]
fn narrow<L: Label>(
    places: Range<usize>,
    label: Option<L>,
    label_at: &dyn Fn(usize) -> Option<L>,
) -> Range<usize> {
    let (mut first, mut high) = (places.start, places.end);
    while first < high {
        let middle = (first + high) / 2;
        (first, high) = if label_at(middle) < label { (middle + 1, high) } else { (first, middle) };
    }
    first..(first..places.end).find(|&place| label_at(place) != label).unwrap_or(places.end)
}
