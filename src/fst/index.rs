//! Finds a stored state's arcs by label, in whatever order they are stored.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Arc, Flow, Parts, StateId};

/// Up to this many arcs, a scan is faster than a binary search.
pub(super) const SHORT_LIST: usize = 8;

/// The positions of all arcs, each state's in the order of their labels. It is built at the first
/// need, and holds `None` when the arcs are in that order themselves.
pub(super) type LabelIndex = OnceLock<Option<Vec<u32>>>;

/// Visits the arcs in `range` whose `key` is `label`, in their stored order.
#[inline]
pub(super) fn visit_matches<I: Copy, O: Copy, W: Clone, K: Ord>(
    parts: &Parts<I, O, W>,
    index: &LabelIndex,
    range: Range<usize>,
    key: impl Fn(&Arc<I, O, W>) -> K,
    label: K,
    mut visit: impl FnMut(Arc<I, O, W>) -> Flow,
) -> Flow {
    let is_long = range.len() > SHORT_LIST;
    let order = if is_long { index.get_or_init(|| build(parts, &key)).as_deref() } else { None };
    let at = |place: usize| &parts.arcs[order.map_or(place, |order| order[place] as usize)];
    let skipped = match order {
        _ if !is_long => 0,
        Some(order) => {
            order[range.clone()].partition_point(|&i| key(&parts.arcs[i as usize]) < label)
        }
        None => parts.arcs[range.clone()].partition_point(|arc| key(arc) < label),
    };
    for arc in (range.start + skipped..range.end).map(at) {
        if key(arc) == label {
            visit(arc.clone())?;
        } else if is_long {
            break;
        }
    }
    Ok(())
}

#[cold]
fn build<I, O, W, K: Ord>(
    parts: &Parts<I, O, W>,
    key: impl Fn(&Arc<I, O, W>) -> K,
) -> Option<Vec<u32>> {
    let mut order = None;
    for range in (0..parts.state_count() as StateId).map(|state| parts.range(state)) {
        if range.len() > SHORT_LIST && !parts.arcs[range.clone()].is_sorted_by_key(&key) {
            let order = order.get_or_insert_with(|| Vec::from_iter(0..parts.arcs.len() as u32));
            order[range].sort_by_key(|&position| key(&parts.arcs[position as usize]));
        }
    }
    order
}
