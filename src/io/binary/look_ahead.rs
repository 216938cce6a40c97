//! Reads the look-ahead types: a `const` machine, followed by tables that only OpenFst needs.

use super::{Header, Source};
use crate::Result;

pub(super) const TYPES: [&str; 3] = ["arc_lookahead", "ilabel_lookahead", "olabel_lookahead"];
const MAGIC: i32 = 446_681_434;

/// The header of the machine inside.
pub(super) fn inner_header(source: &mut Source, outer: &Header) -> Result<Header> {
    if source.i32()? != MAGIC {
        return Err(source.damaged(4, "a look-ahead machine should begin here, and does not"));
    }
    let mut inner = Header::read(source)?;
    if inner.fst_type != "const" {
        return Err(source.damaged(0, "a look-ahead machine should hold one of the type const"));
    }
    inner.context.limits = outer.context.limits.clone();
    Ok(inner)
}

/// Goes to the machine's end, where the next member of an archive begins.
pub(super) fn skip_tables(source: &mut Source, outer: &Header) -> Result<()> {
    if !boolean(source)? {
        return Ok(());
    }
    for _tape in 0..2 {
        if !boolean(source)? || outer.fst_type == "arc_lookahead" {
            continue;
        }
        let (_is_for_input, has_renumbering) = (boolean(source)?, boolean(source)?);
        if has_renumbering {
            skip_pairs(source)?;
        }
        let _final_label = source.i32()?;
        for _state in 0..source.i64()? as u64 {
            skip_pairs(source)?;
            let _label_count = source.i32()?;
        }
    }
    Ok(())
}

fn boolean(source: &mut Source) -> Result<bool> {
    Ok(source.take(1)? != [0])
}

fn skip_pairs(source: &mut Source) -> Result<()> {
    let count = source.i64()? as u64;
    source.bytes(count.saturating_mul(8), |_| ())
}
