//! The decomposition by its definition.

use itertools::Itertools;

use super::Split;
use crate::ops::{ComposeOps, DeterminizeOps, EpsilonOps, MapOps, MinimizeOps};
use crate::semiring::{Tropical, support};
use crate::{Builder, Fst, Result, Semiring, StoredFst};

/// The minimal quotient and remainder, from the general operations alone.
///
/// It composes with `target`·Y*, projects, determinizes and minimizes. That is slow, and on a large
/// vocabulary it runs out of room, but it shares no code with
/// [`precover`](super::PrecoverOps::precover), and so serves to check it.
pub fn reference<F: Fst>(
    fst: F,
    target: impl IntoIterator<Item = F::Out>,
) -> Result<Split<F::In, F::Weight>> {
    let fst = fst.collect()?;
    let arcs = || fst.all_arcs().iter().filter(|arc| !arc.weight.is_zero());
    let sources = arcs().filter_map(|arc| arc.input).sorted_unstable().dedup().count();

    let mut outputs = StoredFst::string(target).into_builder();
    let end = outputs.state_count() as u32 - 1;
    for label in arcs().filter_map(|arc| arc.output).sorted_unstable().dedup() {
        outputs.arc(end, label, label, Tropical::one(), end);
    }
    let inputs = (&fst)
        .map_weights(|weight| support(&weight))
        .compose(outputs.build())
        .project_input()
        .connect()?;
    let precover = inputs.rm_epsilon().determinize().minimize().connect()?;

    // A minimal acceptor has at most one universal state: it is final, and loops on every label.
    let is_final = |state| !precover.final_of(state).is_zero();
    let universal = precover.states().find(|&state| {
        let loops = precover.arcs_of(state).iter().filter(|arc| arc.target == state);
        is_final(state) && loops.count() == sources
    });
    let part = |is_quotient: bool| {
        let mut builder = Builder::from(precover.clone());
        builder.retain_arcs(|source, _| Some(source) != universal);
        for state in precover.states().filter(|&state| (Some(state) == universal) != is_quotient) {
            builder.final_weight(state, Tropical::zero());
        }
        builder.build().map_weights(|weight| support(&weight)).connect()
    };
    Ok(Split { quotient: part(true)?, remainder: part(false)? })
}
