//! Makes any machine small.

use super::construction::Rules;
use super::eager::determinized;
use super::functional::is_growth;
use crate::fst::table::Interner;
use crate::fst::{Context, Parts, Tape};
use crate::semiring::Divisible;
use crate::{Arc, Fst, Id, Label, Limit, Result, StoredFst};

pub(super) fn optimized<I: Label, O: Label, W: Divisible>(
    fst: StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    let context = fst.context();
    let mut pairs = Interner::default();
    let (Parts { start, finals, offsets, arcs }, _) = fst.into_parts();
    let arcs = arcs.into_iter().map(|arc| {
        let code = if arc.is_epsilon() { 0 } else { pairs.intern((arc.input, arc.output)) + 1 };
        Arc::new(Id::new(code), Id::new(code), arc.weight, arc.target)
    });
    let coded: StoredFst<Id, Id, W> =
        Parts { start, finals, offsets, arcs: arcs.collect() }.into_fst(Context::default());
    let mut brief = Context::default();
    brief.limits = context.limits.clone().with(Limit::Arcs, 64 * coded.arc_count() + 100_000);
    let coded = match determinized(&coded, Rules::default(), brief) {
        Err(error) if is_growth(error.kind()) => coded,
        outcome => outcome?,
    };
    let (Parts { start, finals, offsets, arcs }, _) = coded.into_parts();
    let arcs = arcs.into_iter().map(|arc| {
        let pair = arc.input.map(|code| pairs.values()[code.get() as usize - 1]);
        let (input, output) = pair.unwrap_or_default();
        Arc::new(input, output, arc.weight, arc.target)
    });
    Ok(Parts { start, finals, offsets, arcs: arcs.collect() }
        .into_fst(context)
        .sort_arcs(Tape::Input))
}
