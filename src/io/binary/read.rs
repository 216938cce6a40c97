//! Reads a machine from OpenFst's binary format.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::body::{Body, checked_arc};
use super::fst_type::Kind;
use super::ngram::NGramArrays;
use super::{Header, Source, look_ahead};
use crate::fst::{Context, Parts};
use crate::io::{AnyFst, ArcType, FileWeight};
use crate::{Error, Label, Limits, Result, StoredFst};

/// One of OpenFst's binary files, of which only the header has been read so far.
///
/// It reads each [`FstType`](super::FstType). The labels of a look-ahead type come as they are stored,
/// renumbered, as in OpenFst's tools.
/// [`StoredFst::read`] and [`AnyFst::read`] are shorter, where the default limits will do.
///
/// ```
/// use lazyfst::io::FstReader;
/// use lazyfst::prelude::*;
/// use lazyfst::{Limit, Limits};
///
/// let bytes = StoredFst::<u8, u8, Tropical>::string(*b"abc").to_bytes()?;
/// let reader = FstReader::from_bytes(&bytes)?.with_limits(Limits::new().with(Limit::States, 2));
/// assert_eq!((reader.fst_type(), reader.arc_type().name()), ("vector", "standard"));
/// assert!(reader.read::<u8, u8, Tropical>().is_err());
/// # Ok::<(), lazyfst::Error>(())
/// ```
pub struct FstReader<'r> {
    source: Source<'r>,
    header: Header,
}

impl FstReader<'static> {
    /// Opens a file.
    ///
    /// # Errors
    /// When it cannot be read, or does not begin with a sound header.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::begin(Source::open(path.as_ref())?)
    }
}

impl<'r> FstReader<'r> {
    /// Reads from a stream, which needs no buffer. It may read past the machine's end.
    pub fn new(reader: impl Read + 'r) -> Result<Self> {
        Self::begin(Source::new(reader, None))
    }

    /// Reads from memory.
    pub fn from_bytes(bytes: &'r [u8]) -> Result<Self> {
        Self::begin(Source::new(bytes, Some(bytes.len() as u64)))
    }

    fn begin(mut source: Source<'r>) -> Result<Self> {
        let header = Header::read(&mut source).map_err(|error| source.in_file(error))?;
        Ok(Self { source, header })
    }

    /// Sets the limits, which hold for the reading and then travel with the machine.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.header.context.limits = limits;
        self
    }

    /// How the file is laid out, such as `vector` or `const`.
    pub fn fst_type(&self) -> &str {
        &self.header.fst_type
    }

    /// Which weights it holds.
    pub fn arc_type(&self) -> ArcType {
        self.header.arc_type
    }

    /// Reads the machine, and checks every state, label and weight. No property bit is believed.
    ///
    /// # Errors
    /// When the file is damaged, of an unsupported type, or past the limits; when its weights are
    /// not `W`; or when a label's number is not that of an `I` or an `O`.
    pub fn read<I: Label, O: Label, W: FileWeight>(mut self) -> Result<StoredFst<I, O, W>> {
        let size = self.source.remaining();
        let fst = read_body(&mut self.source, self.header, size, &mut Vec::new());
        self.source.conclude(fst)
    }

    /// [`read`](Self::read), with whichever weights the file has.
    pub fn read_any<I: Label, O: Label>(mut self) -> Result<AnyFst<I, O>> {
        let size = self.source.remaining();
        let fst = read_any(&mut self.source, self.header, size, &mut Vec::new());
        self.source.conclude(fst)
    }
}

impl fmt::Debug for FstReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FstReader").field("header", &self.header).finish_non_exhaustive()
    }
}

/// `size` bounds the machine's bytes, and `tables` gets what follows a look-ahead machine.
pub(in crate::io) fn read_any<I: Label, O: Label>(
    source: &mut Source,
    header: Header,
    size: Option<u64>,
    tables: &mut Vec<u8>,
) -> Result<AnyFst<I, O>> {
    match header.arc_type {
        ArcType::Standard => read_body(source, header, size, tables).map(AnyFst::Standard),
        ArcType::Log => read_body(source, header, size, tables).map(AnyFst::Log),
        ArcType::Log64 => read_body(source, header, size, tables).map(AnyFst::Log64),
    }
}

#[inline(never)]
fn read_body<I: Label, O: Label, W: FileWeight>(
    source: &mut Source,
    header: Header,
    size: Option<u64>,
    tables: &mut Vec<u8>,
) -> Result<StoredFst<I, O, W>> {
    if header.arc_type != W::ARC_TYPE {
        return Err(header.arc_type.mismatch(W::ARC_TYPE));
    }
    let Context { limits, .. } = &header.context;
    let mut body = Body { source, header: &header, limits, size, parts: Parts::new(header.start) };
    match header.kind()? {
        Kind::Vector => body.read_vector()?,
        Kind::Const(width) => body.read_const(width)?,
        Kind::Compact(width, packing) => body.read_compact(width, packing)?,
        Kind::NGram => {
            let model = NGramArrays::read(body.source, W::ARC_TYPE, limits)?;
            let (parts, states) = (&mut body.parts, model.state_count());
            for state in 0..states {
                model.arcs(state, &mut |label, cost, target| {
                    parts.arcs.push(checked_arc(label, label, W::from_cost(cost), target, states)?);
                    Ok(())
                })?;
                parts.end_state(W::from_cost(model.final_cost(state)));
                limits.tick(state as usize)?;
            }
        }
        Kind::LookAhead(tape) => {
            let inner = look_ahead::inner_header(source, &header)?;
            let fst = read_body(source, inner, size, tables)?;
            *tables = look_ahead::read_tables(source, tape)?;
            return Ok(fst);
        }
    }
    let states = body.parts.state_count();
    if let Some(start) = header.start.filter(|&start| start as usize >= states) {
        let cause = format!("the start is state {start}, and there are {states} states");
        return Err(Error::malformed(cause));
    }
    Ok(body.parts.into_fst(header.context))
}

impl<I: Label, O: Label, W: FileWeight> StoredFst<I, O, W> {
    /// Reads one of OpenFst's binary files. It fails as [`FstReader::read`] does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        FstReader::open(path)?.read()
    }

    /// Reads OpenFst's binary format from a stream, which needs no buffer.
    pub fn read_from(reader: impl Read) -> Result<Self> {
        FstReader::new(reader)?.read()
    }

    /// Reads OpenFst's binary format from memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        FstReader::from_bytes(bytes)?.read()
    }
}

impl<I: Label, O: Label> AnyFst<I, O> {
    /// Reads one of OpenFst's binary files. It fails as [`FstReader::read`] does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        FstReader::open(path)?.read_any()
    }

    /// Reads OpenFst's binary format from a stream, which needs no buffer.
    pub fn read_from(reader: impl Read) -> Result<Self> {
        FstReader::new(reader)?.read_any()
    }

    /// Reads OpenFst's binary format from memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        FstReader::from_bytes(bytes)?.read_any()
    }
}
