//! Writes a machine in OpenFst's binary format.

use std::io::Write;
use std::path::Path;

use super::{Header, Sink, const_arc_size};
use crate::io::labels::{HIGHEST_NUMBER, number_of};
use crate::io::{FileWeight, write_atomically};
use crate::{Arc, Error, Fst, Label, Result, StoredFst};

/// Few enough to fit in the buffer.
const ARCS_AT_ONCE: usize = 256;

/// How a binary file is laid out: OpenFst's FST type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// `vector`, which every tool and binding reads and can edit.
    #[default]
    Vector,
    /// `const`: an array of states and an array of arcs.
    Const,
    /// `const` with both arrays aligned, so that OpenFst can map the file into memory.
    AlignedConst,
}

impl<I: Label, O: Label, W: FileWeight> StoredFst<I, O, W> {
    /// Writes an OpenFst `vector` file, with the symbol tables. An old file is replaced whole or
    /// not at all.
    ///
    /// # Errors
    /// When the file cannot be written, or a label has no number from 1 to 2³¹ − 1.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path, |file| self.write_to(file, Layout::Vector))
    }

    /// Writes OpenFst's binary format to a stream, which needs no buffer. It fails as
    /// [`write`](Self::write) does.
    pub fn write_to(&self, writer: impl Write, layout: Layout) -> Result<()> {
        let mut sink = Sink::new(writer);
        write_fst(self, layout, &mut sink)?;
        sink.finish()
    }

    /// The bytes that [`write`](Self::write) would write.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes, Layout::Vector).map(|()| bytes)
    }
}

pub(in crate::io) fn write_fst<I: Label, O: Label, W: FileWeight>(
    fst: &StoredFst<I, O, W>,
    layout: Layout,
    sink: &mut Sink,
) -> Result<()> {
    if fst.state_count() > HIGHEST_NUMBER as usize {
        return Err(Error::invalid(format!("a file holds at most {HIGHEST_NUMBER} states")));
    }
    let (is_vector, is_aligned) = (layout == Layout::Vector, layout == Layout::AlignedConst);
    let header = Header {
        fst_type: if is_vector { "vector" } else { "const" }.into(),
        arc_type: W::ARC_TYPE,
        version: if is_aligned { 1 } else { 2 },
        is_aligned,
        start: fst.start_state(),
        states: Some(fst.state_count() as u32),
        arcs: if is_vector { 0 } else { fst.arc_count() as i64 },
        context: fst.context(),
    };
    header.write(sink)?;
    if is_vector { write_vector(fst, sink) } else { write_const(fst, is_aligned, sink) }
}

#[inline(never)]
fn write_vector<I: Label, O: Label, W: FileWeight>(
    fst: &StoredFst<I, O, W>,
    sink: &mut Sink,
) -> Result<()> {
    let parts = fst.parts();
    for (&weight, range) in parts.finals.iter().zip(parts.offsets.windows(2)) {
        let arcs = &parts.arcs[range[0] as usize..range[1] as usize];
        let (first, others) = arcs.split_at(arcs.len().min(ARCS_AT_ONCE));
        let (head, size) = (W::SIZE + 8, 12 + W::SIZE);
        let (record, records) = sink.next(head + first.len() * size)?.split_at_mut(head);
        encode_weight(weight, record)?;
        record[W::SIZE..].copy_from_slice(&(arcs.len() as u64).to_le_bytes());
        encode_arcs(first, size, records)?;
        if !others.is_empty() {
            write_arcs(others, size, sink)?;
        }
    }
    Ok(())
}

fn write_const<I: Label, O: Label, W: FileWeight>(
    fst: &StoredFst<I, O, W>,
    is_aligned: bool,
    sink: &mut Sink,
) -> Result<()> {
    let align = |sink: &mut Sink| if is_aligned { sink.align() } else { Ok(()) };
    align(sink)?;
    for state in fst.states() {
        let arcs = fst.arcs_of(state);
        let counts = [
            fst.parts().range(state).start,
            arcs.len(),
            arcs.iter().filter(|arc| arc.input.is_none()).count(),
            arcs.iter().filter(|arc| arc.output.is_none()).count(),
        ];
        let record = sink.next(W::SIZE + 16)?;
        encode_weight(*fst.final_of(state), record)?;
        for (field, count) in record[W::SIZE..].chunks_exact_mut(4).zip(counts) {
            field.copy_from_slice(&(count as u32).to_le_bytes());
        }
    }
    align(sink)?;
    write_arcs(fst.all_arcs(), const_arc_size::<W>(), sink)
}

fn write_arcs<I: Label, O: Label, W: FileWeight>(
    arcs: &[Arc<I, O, W>],
    size: usize,
    sink: &mut Sink,
) -> Result<()> {
    let mut batches = arcs.chunks(ARCS_AT_ONCE);
    batches.try_for_each(|arcs| encode_arcs(arcs, size, sink.next(arcs.len() * size)?))
}

#[inline(always)]
fn encode_arcs<I: Label, O: Label, W: FileWeight>(
    arcs: &[Arc<I, O, W>],
    size: usize,
    records: &mut [u8],
) -> Result<()> {
    for (arc, record) in arcs.iter().zip(records.chunks_exact_mut(size)) {
        record[..4].copy_from_slice(&number_of(arc.input)?.to_le_bytes());
        record[4..8].copy_from_slice(&number_of(arc.output)?.to_le_bytes());
        encode_weight(arc.weight, &mut record[8..])?;
        record[8 + W::SIZE..][..4].copy_from_slice(&arc.target.to_le_bytes());
        record[12 + W::SIZE..].fill(0);
    }
    Ok(())
}

/// A file that could not be read back must not replace one that can.
#[inline]
fn encode_weight<W: FileWeight>(weight: W, bytes: &mut [u8]) -> Result<()> {
    #[cold]
    fn overflowed(cost: f64) -> Error {
        Error::invalid(format!("{cost} is not a weight")).with_hint("a sum may have overflowed")
    }
    weight.encode(bytes);
    if weight.is_weight() { Ok(()) } else { Err(overflowed(weight.cost())) }
}
