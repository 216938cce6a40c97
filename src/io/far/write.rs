//! Writes an archive.

use std::fmt;
use std::io::Write;
use std::path::Path;

use super::{FarType, VERSION};
use crate::fst::sort_by;
use crate::io::binary::{Sink, write_fst};
use crate::io::signature::{LIST_MAGIC, TABLE_MAGIC};
use crate::io::{ArcType, FileWeight, FstFile, Layout, write_atomically};
use crate::{Error, Label, Result, StoredFst};

/// Writes an archive to a stream, one member at a time. See [`FarReader`](super::FarReader) for an
/// example, and [`write_far`] for a file.
#[must_use = "the archive is not complete until `finish`"]
pub struct FarWriter<'w> {
    sink: Sink<'w>,
    far_type: FarType,
    offsets: Vec<u64>,
    last: Option<(String, ArcType)>,
}

impl<'w> FarWriter<'w> {
    /// Begins an archive. The stream needs no buffer.
    pub fn new(writer: impl Write + 'w, far_type: FarType) -> Result<Self> {
        let mut sink = Sink::new(writer);
        if far_type != FarType::Single {
            sink.bytes(if far_type == FarType::Table { &TABLE_MAGIC } else { &LIST_MAGIC })?;
            sink.i32(VERSION)?;
        }
        Ok(Self { sink, far_type, offsets: Vec::new(), last: None })
    }

    /// Adds a member.
    ///
    /// # Errors
    /// When the key is empty or sorts before the last one, when the arc type is not that of the
    /// other members, or as [`StoredFst::write`] fails.
    pub fn add<I: Label, O: Label, W: FileWeight>(
        &mut self,
        key: &str,
        fst: &StoredFst<I, O, W>,
    ) -> Result<()> {
        self.begin_entry(key, W::ARC_TYPE)?;
        write_fst(fst, Layout::Vector, &mut self.sink)
    }

    /// Adds a member of any FST type. It fails as [`add`](Self::add) does.
    pub fn add_file(&mut self, key: &str, file: &FstFile) -> Result<()> {
        self.begin_entry(key, file.fst().arc_type())?;
        file.write_into(&mut self.sink)
    }

    fn begin_entry(&mut self, key: &str, arc_type: ArcType) -> Result<()> {
        let refuse = |cause: &str| Err(Error::invalid(format!("the key {key:?} {cause}")));
        match &self.last {
            _ if key.is_empty() || key.contains('\0') => return refuse("is empty or holds a NUL"),
            Some(_) if self.far_type == FarType::Single => {
                return refuse("is the second in an archive of type fst, which holds one machine");
            }
            Some((last, _)) if key < last.as_str() => {
                return refuse(&format!("follows {last:?}, but keys must be sorted"));
            }
            Some((_, others)) if *others != arc_type => {
                return refuse(&format!("has the arc type {arc_type}, and the others {others}"));
            }
            _ => self.last = Some((key.into(), arc_type)),
        }
        self.offsets.push(self.sink.offset());
        if self.far_type == FarType::Single { Ok(()) } else { self.sink.string(key) }
    }

    /// Ends the archive.
    ///
    /// # Errors
    /// When the stream fails, or a [`FarType::Single`] has no member.
    pub fn finish(mut self) -> Result<()> {
        let count = [self.offsets.len() as u64];
        match self.far_type {
            FarType::Table => {
                let mut index = count.iter().chain(&self.offsets).chain(&count);
                index.try_for_each(|&number| self.sink.i64(number as i64))?;
            }
            FarType::List => self.sink.string("")?,
            FarType::Single if self.last.is_some() => {}
            FarType::Single => {
                return Err(Error::invalid("an archive of type fst needs a machine"));
            }
        }
        self.sink.finish()
    }
}

impl fmt::Debug for FarWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FarWriter").field("far_type", &self.far_type).finish_non_exhaustive()
    }
}

/// Writes machines, in any order, to an archive that Pynini and OpenFst open. An old file is
/// replaced whole or not at all. It fails as [`FarWriter::add`] does.
///
/// ```
/// use lazyfst::io::write_far;
/// use lazyfst::prelude::*;
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("words.far");
/// let word = StoredFst::<u8, u8, Tropical>::string(*b"oui");
/// write_far(&path, [("yes", &word), ("aye", &word)])?;
/// assert_eq!(StoredFst::read_member(&path, "yes")?, word);
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub fn write_far<'a, K: AsRef<str>, I: Label, O: Label, W: FileWeight>(
    path: impl AsRef<Path>,
    members: impl IntoIterator<Item = (K, &'a StoredFst<I, O, W>)>,
) -> Result<()> {
    let mut members: Vec<_> = members.into_iter().collect();
    sort_by(&mut members, &|(a, _), (b, _)| a.as_ref().cmp(b.as_ref()));
    write_atomically(path, |file| {
        let mut writer = FarWriter::new(file, FarType::Table)?;
        members.iter().try_for_each(|(key, fst)| writer.add(key.as_ref(), fst))?;
        writer.finish()
    })
}
