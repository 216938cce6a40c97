//! Tells the arcs after which no path can end.

use std::sync::OnceLock;

use crate::{ArcOf, Fst, Semiring};

/// The dead ends of one machine, found at the first need. Those of a lazy machine are not known.
#[derive(Clone, Debug, Default)]
pub(crate) struct DeadEnds(OnceLock<Option<Vec<bool>>>);

impl DeadEnds {
    pub fn all_but(live: Vec<bool>) -> Self {
        Self(Some(live).into())
    }

    /// Whether no accepting path is known to take `arc`.
    #[inline]
    pub fn swallow<F: Fst>(&self, fst: &F, arc: &ArcOf<F>) -> bool {
        let live = self.0.get_or_init(|| fst.as_stored().map(|stored| stored.coaccessible()));
        let is_live = || live.as_ref()?.get(fst.state_index(&arc.target)?);
        arc.weight.is_zero() || is_live() == Some(&false)
    }
}
