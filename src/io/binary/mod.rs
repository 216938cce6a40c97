//! OpenFst's binary format. Its numbers are little-endian.

mod body;
mod compact;
mod encoder;
mod header;
mod look_ahead;
mod read;
mod sink;
mod source;
mod write;

pub use encoder::EncoderFile;
pub use read::FstReader;
pub use write::Layout;

pub(super) use header::{Header, escaped};
pub(super) use read::read_any;
pub(super) use sink::Sink;
pub(super) use source::{Source, unsigned};
pub(super) use write::write_fst;

use super::FileWeight;

pub(super) const FST_MAGIC: [u8; 4] = 2_125_659_606_i32.to_le_bytes();
pub(super) const TABLE_MAGIC: [u8; 4] = 2_125_656_924_i32.to_le_bytes();
pub(super) const LIST_MAGIC: [u8; 4] = 5_656_924_i32.to_le_bytes();

/// What a file that begins with these bytes is, for a message to someone who gave the wrong one.
pub(super) fn signature(head: &[u8]) -> Option<&'static str> {
    let known: [(&[u8], _); 8] = [
        (&FST_MAGIC, "a binary FST"),
        (&TABLE_MAGIC, "a FAR archive"),
        (&LIST_MAGIC, "a FAR archive"),
        (b"\x74\xFB\xB2\x7E", "a binary symbol table"),
        (b"\x7E\xB2\xFD\xD6", "an FST from a big-endian machine"),
        (b"\x1F\x8B", "compressed with gzip"),
        (b"\x28\xB5\x2F\xFD", "compressed with zstd"),
        (b"PK\x03\x04", "a ZIP archive or a spreadsheet"),
    ];
    known.into_iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, kind)| kind)
}

/// The bytes from `offset` to the next multiple of 16.
fn padding(offset: u64) -> usize {
    (offset.next_multiple_of(16) - offset) as usize
}

/// The arcs of a `const` file are C structs, padded to the alignment of their weight.
const fn const_arc_size<W: FileWeight>() -> usize {
    (12 + W::SIZE).next_multiple_of(W::SIZE)
}
