//! Turns a lazy machine into a stored one.

use std::borrow::Cow;

use super::table::StateTable;
use super::{Fst, Parts, StateId, StoredOf, finish};
use crate::{Limit, Result};

/// The machine itself if it is stored, and otherwise all that its start reaches.
pub(crate) fn stored<F: Fst>(fst: &F) -> Result<Cow<'_, StoredOf<F>>> {
    match fst.as_stored() {
        Some(stored) => Ok(Cow::Borrowed(stored)),
        None => fst.to_stored().map(Cow::Owned),
    }
}

/// Stores what the start reaches, numbered breadth first.
pub(crate) fn explore<F: Fst + ?Sized>(fst: &F) -> Result<StoredOf<F>> {
    let context = fst.context();
    let limits = &context.limits;
    let mut table = StateTable::default();
    let mut parts = Parts::new(fst.start()?.map(|start| table.number(fst, start)));
    while parts.state_count() < table.len() {
        limits.check(Limit::States, table.len())?;
        limits.tick(parts.state_count())?;
        let state = table.state(parts.state_count() as StateId).clone();
        finish(fst.arcs(&state, |arc| {
            parts.arcs.push(arc.map_target(|target| table.number(fst, target)));
            Ok(limits.check(Limit::Arcs, parts.arcs.len())?)
        }))?;
        parts.end_state(fst.final_weight(&state)?);
    }
    Ok(parts.into_fst(context))
}
