//! The stages of a rewriter, at work on one thread.

use super::align::{Cut, chain_cuts};
use super::stage::Stage;
use super::ties::Detail;
use super::tokens::Marker;
use crate::fst::sort_by_key;
use crate::{Error, Result};

/// The bytes of text in a batch. The stages drive each other's tables out of the processor's cache,
/// so each takes enough at a time to make up for that.
const BATCH: usize = 320 << 10;

/// Decides about a line without an output: see
/// [`Rewriter::rewrite_lines`](super::Rewriter::rewrite_lines).
pub(crate) type OnFailure<'a> = &'a mut dyn FnMut(&[u8], Error, &mut Vec<u8>) -> Result<()>;

pub(super) struct Cascade {
    pub stages: Vec<Stage>,
    /// What the last stage wrote, and what the next one writes.
    texts: [Vec<u8>; 2],
}

impl Cascade {
    pub fn new(stages: Vec<Stage>) -> Self {
        Self { stages, texts: Default::default() }
    }

    /// Appends the rewriting of `text` to `output`.
    pub fn rewrite(&mut self, text: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let (start, mut markers) = (output.len(), Vec::new());
        self.pass_along(text, output, |stage, text, out| stage.rewrite(text, &mut markers, out))?;
        self.refuse_markers(&markers).inspect_err(|_| output.truncate(start))
    }

    /// The rewriting of `text`, with a cut on each side of each token that every stage copies.
    pub fn align(&mut self, text: &[u8]) -> Result<(Vec<u8>, Vec<Cut>)> {
        let mut markers = Vec::new();
        let (mut output, mut cuts) = self.stages[0].align(text, &mut markers)?;
        for stage in &mut self.stages[1..] {
            let later;
            (output, later) = stage.align(&output, &mut markers)?;
            cuts = chain_cuts(&cuts, &later);
        }
        self.refuse_markers(&markers).map(|()| (output, cuts))
    }

    /// The rewriting of `text`, and for each of its bytes how much of the text was read before it.
    pub fn origins(&mut self, text: &[u8]) -> Result<(Vec<u8>, Vec<usize>)> {
        let (mut text, mut markers) = (text.to_vec(), Vec::new());
        let mut origins = Vec::from_iter(0..=text.len());
        for stage in &mut self.stages {
            let (mut output, mut later) = (Vec::new(), Vec::new());
            stage.write_path(&text, &mut markers, Detail::Alignment, &mut output, |written| {
                later.resize(written.output.end, origins[written.token.start]);
            })?;
            later.truncate(output.len());
            later.push(origins[text.len()]);
            (text, origins) = (output, later);
        }
        origins.pop();
        self.refuse_markers(&markers).map(|()| (text, origins))
    }

    /// Rewrites each line. `ends` gets the offset of the newline after each one's output.
    pub fn rewrite_lines(
        &mut self,
        mut text: &[u8],
        output: &mut Vec<u8>,
        mut ends: Option<&mut Vec<usize>>,
        on_failure: OnFailure<'_>,
    ) -> Result<()> {
        let takes_batches = self.stages.iter().all(Stage::takes_batches);
        // A batch that fills the cache is done again line by line.
        let most = (self.stages[0].cache.capacity / 64).clamp(BATCH / 8, BATCH);
        let (mut lines_before, mut skipped) = (0, Vec::new());
        while !text.is_empty() {
            let batch;
            (batch, text) = text.split_at(batch_length(text, most));
            let start = output.len();

            let is_rewritten = takes_batches
                && batch.len() <= most
                && batch.ends_with(b"\n")
                && self
                    .pass_along(batch, output, |stage, lines, output| {
                        stage.rewrite_batch(lines, output, &mut skipped).then_some(()).ok_or(())
                    })
                    .is_ok();
            let mut finish =
                |line: &[u8], number: usize, error: Option<Error>, output: &mut Vec<u8>| {
                    let written = error.map_or_else(|| self.rewrite(line, output), Err);
                    let number = (lines_before + number + 1) as u64;
                    written.or_else(|error| on_failure(line, error.at_line(number), output))
                };
            if !is_rewritten {
                skipped.clear();
                let mut count = 0;
                for line in lines(batch) {
                    finish(line, count, None, output)?;
                    end_line(output, &mut ends);
                    count += 1;
                }
                lines_before += count;
                continue;
            }
            // Of two stages that skip a line, the first saw what it held.
            sort_by_key(&mut skipped, |&(number, _)| number as u32);
            skipped.dedup_by_key(|&mut (number, _)| number);
            let ready = output.split_off(if skipped.is_empty() { output.len() } else { start });
            note_ends(output, start, &mut ends);
            let (mut unread, mut ready, mut next) = (batch, &ready[..], 0);
            for (number, error) in skipped.drain(..) {
                let (length, start) = (length_of_lines(ready, number - next), output.len());
                output.extend_from_slice(&ready[..length]);
                note_ends(output, start, &mut ends);
                ready = &ready[length + length_of_lines(&ready[length..], 1)..];
                unread = &unread[length_of_lines(unread, number - next)..];
                let line;
                (line, unread) = unread.split_at(length_of_lines(unread, 1));
                finish(&line[..line.len() - 1], number, error, output)?;
                end_line(output, &mut ends);
                next = number + 1;
            }
            let start = output.len();
            output.extend_from_slice(ready);
            note_ends(output, start, &mut ends);
            lines_before += memchr::memchr_iter(b'\n', batch).count();
        }
        Ok(())
    }

    fn refuse_markers(&self, markers: &[Marker]) -> Result<()> {
        markers.first().map_or(Ok(()), |marker| Err(marker.refusal(self.stages.len())))
    }

    /// Has each stage work on what the one before it wrote. The last one appends to `output`.
    fn pass_along<E>(
        &mut self,
        text: &[u8],
        output: &mut Vec<u8>,
        mut work: impl FnMut(&mut Stage, &[u8], &mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        let ([read, written], last) = (&mut self.texts, self.stages.len() - 1);
        for (rank, stage) in self.stages.iter_mut().enumerate() {
            written.clear();
            work(
                stage,
                if rank == 0 { text } else { read },
                if rank == last { output } else { written },
            )?;
            std::mem::swap(read, written);
        }
        Ok(())
    }
}

/// Ends a line of `output`, and notes where.
fn end_line(output: &mut Vec<u8>, ends: &mut Option<&mut Vec<usize>>) {
    ends.iter_mut().for_each(|ends| ends.push(output.len()));
    output.push(b'\n');
}

/// Notes each newline of `output` from `start` on.
fn note_ends(output: &[u8], start: usize, ends: &mut Option<&mut Vec<usize>>) {
    if let Some(ends) = ends {
        ends.extend(memchr::memchr_iter(b'\n', &output[start..]).map(|offset| start + offset));
    }
}

/// The length of the first `count` lines, with their newlines.
fn length_of_lines(text: &[u8], mut count: usize) -> usize {
    // Counting newlines is several times faster than finding each.
    let mut length = 0;
    for block in text.chunks(1 << 10) {
        let newlines = || memchr::memchr_iter(b'\n', block);
        match newlines().count() {
            all if all < count => (length, count) = (length + block.len(), count - all),
            _ => return length + newlines().take(count).last().map_or(0, |newline| newline + 1),
        }
    }
    length
}

/// The length of the whole lines that fit in `most` bytes, or else of the first line.
pub(crate) fn batch_length(text: &[u8], most: usize) -> usize {
    let fitting = memchr::memrchr(b'\n', &text[..text.len().min(most)]);
    fitting.or_else(|| memchr::memchr(b'\n', text)).map_or(text.len(), |newline| newline + 1)
}

/// Each line, without its newline.
pub(crate) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = memchr::memchr(b'\n', text).or((!text.is_empty()).then_some(text.len()))?;
        let line = &text[..end];
        text = text.get(end + 1..).unwrap_or_default();
        Some(line)
    })
}
