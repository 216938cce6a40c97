//! Converts a stream of lines on many threads, and writes the results in order.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, PoisonError};

use super::Decoder;
use super::decode::read_some;
use crate::lock::lock;
use crate::{Error, Limit, Limits, Result};

/// The bytes that the first reads ask for, and the most that later ones do. Long blocks are converted
/// faster, but a short text would pay for their memory, and its threads would end far apart.
const FIRST_BLOCK: usize = 1 << 16;
const LONGEST_BLOCK: usize = 1 << 18;

/// A read that gives fewer bytes has found no more waiting.
const SHORT_READ: usize = 1 << 14;

/// Runs a conversion over text of any size, in blocks of whole lines.
///
/// The text may be saved in any encoding that a [`TextReader`](super::TextReader) takes, with LF or
/// CRLF. A block is converted as soon as it arrives, so a line that is typed gets its answer at once.
/// The output is the same for any number of threads.
///
/// ```
/// use lazyfst::io::LineStream;
///
/// let mut output = Vec::new();
/// LineStream::new().run(&b"one\r\ntwo"[..], &mut output, drop, |lines, block| {
///     block.text.extend(lines.to_ascii_uppercase());
///     Ok(())
/// })?;
/// assert_eq!(output, b"ONE\nTWO\n");
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LineStream {
    threads: Option<NonZeroUsize>,
    limits: Limits,
}

/// What a block of lines becomes.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct LineBlock {
    /// The text to write.
    pub text: Vec<u8>,
    /// Faults that cost a line and not the run.
    pub warnings: Vec<Error>,
}

impl LineStream {
    /// A stream that uses all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of threads. Zero means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Sets the limit on a line's length, and a watcher, which is told the bytes read so far.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `convert` with blocks of lines, each line ending in LF, and writes what it makes.
    ///
    /// Warnings go to `warn`, in order. Where a warning or an error of `convert` names a line of
    /// its block, that becomes the line of the whole input.
    ///
    /// # Errors
    /// The first of reading, `convert` or writing. The text that was made before it is written.
    pub fn run(
        &self,
        input: impl Read + Send,
        mut output: impl Write + Send,
        mut warn: impl FnMut(Error) + Send,
        convert: impl Fn(&[u8], &mut LineBlock) -> Result<()> + Sync,
    ) -> Result<()> {
        let cores = || std::thread::available_parallelism().ok();
        let threads = self.threads.or_else(cores).map_or(1, NonZeroUsize::get);
        let mut deliver = |block: &mut LineBlock| {
            output.write_all(&block.text).and_then(|()| output.flush())?;
            block.warnings.drain(..).for_each(&mut warn);
            Ok(())
        };
        let reader = &mut Decoder::new(input);
        let source =
            Source { reader, limits: &self.limits, rest: Vec::new(), read: Tally::default() };
        let run = Run {
            source: Mutex::new(source),
            order: Mutex::default(),
            written: Condvar::new(),
            deliver: Mutex::new(&mut deliver),
            convert: &convert,
            threads,
        };
        std::thread::scope(|scope| run.work(scope));
        lock(&run.order).failure.take().map_or(Ok(()), Err)
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    blocks: usize,
    lines: u64,
    bytes: usize,
    is_over: bool,
}

struct Source<'a> {
    reader: &'a mut (dyn Read + Send),
    limits: &'a Limits,
    /// The start of a line whose end has not come yet.
    rest: Vec<u8>,
    read: Tally,
}

impl Source<'_> {
    /// Replaces `lines` with the whole lines that are there to be read, waiting for one at least.
    fn next_block(&mut self, lines: &mut Vec<u8>, threads: usize) -> Result<()> {
        let size = (self.read.bytes / threads / threads / 2).clamp(FIRST_BLOCK, LONGEST_BLOCK);
        lines.clear();
        lines.append(&mut self.rest);
        let end = loop {
            let known = lines.len();
            lines.resize(known + size, 0);
            let count = read_some(&mut self.reader, &mut lines[known..])?;
            lines.truncate(known + count);
            self.read.bytes += count;
            self.limits.report(self.read.bytes)?;
            if count == 0 {
                self.read.is_over = true;
                lines.extend((known > 0).then_some(b'\n'));
                break lines.len();
            }
            match memchr::memrchr(b'\n', &lines[known..]) {
                Some(newline) => break known + newline + 1,
                None => self.check_length(lines.len(), 1)?,
            }
        };
        self.rest.extend(lines.drain(end..));
        drop_returns(lines);
        self.read.lines += memchr::memchr_iter(b'\n', lines).count() as u64;
        let longest = self.limits.get(Limit::LineLength);
        if lines.len() > longest {
            let (mut start, mut number) = (0, 1);
            while let Some(length) = memchr::memchr(b'\n', &lines[start..]) {
                self.check_length(length, number).inspect_err(|_| lines.truncate(start))?;
                (start, number) = (start + length + 1, number + 1);
            }
        }
        Ok(())
    }

    fn check_length(&self, length: usize, line: u64) -> Result<()> {
        self.limits.check(Limit::LineLength, length).map_err(|error| error.at_line(line))
    }
}

/// Turns each CRLF into LF.
fn drop_returns(lines: &mut Vec<u8>) {
    if memchr::memchr(b'\r', lines).is_some() {
        let mut kept = Vec::with_capacity(lines.len());
        for &byte in &*lines {
            while byte == b'\n' && kept.pop_if(|last| *last == b'\r').is_some() {}
            kept.push(byte);
        }
        *lines = kept;
    }
}

/// Puts finished blocks back in order.
#[derive(Default)]
struct Order {
    /// How many blocks have been written.
    next: usize,
    waiting: BTreeMap<usize, (LineBlock, Result<()>)>,
    /// Written blocks, whose memory is used again.
    spare: Vec<LineBlock>,
    failure: Option<Error>,
    /// How often another thread was asked for.
    hired: usize,
}

type Deliver<'a> = &'a mut (dyn FnMut(&mut LineBlock) -> Result<()> + Send);
type Convert<'a> = &'a (dyn Fn(&[u8], &mut LineBlock) -> Result<()> + Sync);

struct Run<'a> {
    source: Mutex<Source<'a>>,
    order: Mutex<Order>,
    written: Condvar,
    deliver: Mutex<Deliver<'a>>,
    convert: Convert<'a>,
    threads: usize,
}

impl Run<'_> {
    /// Reads, converts and writes blocks until the input ends. Each of the first blocks starts one
    /// more thread, so a short text costs none.
    fn work<'s>(&'s self, scope: &'s std::thread::Scope<'s, '_>) {
        let (mut lines, mut block) = (Vec::new(), LineBlock::default());
        let _release = ReleaseOnPanic(self);
        loop {
            let mut source = lock(&self.source);
            let before = source.read;
            let read_ahead = 4 * self.threads;
            if before.is_over || !self.await_written(before.blocks.saturating_sub(read_ahead)) {
                return;
            }
            let read = source.next_block(&mut lines, self.threads);
            source.read.blocks += 1;
            source.read.is_over |= read.is_err();
            // After a short read the next may block, and would hold up the report of a failure
            // in the lines before it. So nobody reads until they are written.
            let held = (lines.len() < SHORT_READ).then_some(source);
            if held.is_none() && self.hire() {
                // Without another thread the work is only slower.
                std::thread::Builder::new().spawn_scoped(scope, || self.work(scope)).ok();
            }
            block.text.clear();
            // A failed read may leave whole lines, which came before the fault.
            let whole = memchr::memrchr(b'\n', &lines).map_or(0, |newline| newline + 1);
            let made = (self.convert)(&lines[..whole], &mut block).and(read);
            let renumber = |error: Error| error.after_lines(before.lines);
            block.warnings = block.warnings.into_iter().map(renumber).collect();
            block = self.hand_in(before.blocks, block, made.map_err(renumber));
            if held.is_some() {
                self.await_written(before.blocks + 1);
            }
        }
    }

    /// Whether one more thread may start.
    fn hire(&self) -> bool {
        let mut order = lock(&self.order);
        order.hired += 1;
        order.hired < self.threads
    }

    /// Waits until `count` blocks are written. Gives `false` if the run has failed.
    fn await_written(&self, count: usize) -> bool {
        let is_behind = |order: &mut Order| order.next < count && order.failure.is_none();
        let order = self.written.wait_while(lock(&self.order), is_behind);
        order.unwrap_or_else(PoisonError::into_inner).failure.is_none()
    }

    /// Writes the block if its turn has come, and those that waited for it. Gives an unused block.
    fn hand_in(&self, number: usize, block: LineBlock, made: Result<()>) -> LineBlock {
        let mut order = lock(&self.order);
        order.waiting.insert(number, (block, made));
        while order.failure.is_none()
            && let next = order.next
            && let Some((mut block, made)) = order.waiting.remove(&next)
        {
            drop(order);
            let outcome = lock(&self.deliver)(&mut block).and(made);
            order = lock(&self.order);
            order.failure = order.failure.take().or(outcome.err());
            order.next += 1;
            order.spare.push(block);
            self.written.notify_all();
        }
        order.spare.pop().unwrap_or_default()
    }
}

/// Keeps the other threads from waiting for ever for the block of one that panicked.
struct ReleaseOnPanic<'r, 'a>(&'r Run<'a>);

impl Drop for ReleaseOnPanic<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.order).failure.get_or_insert_with(|| Error::custom("a thread panicked"));
            self.0.written.notify_all();
        }
    }
}
