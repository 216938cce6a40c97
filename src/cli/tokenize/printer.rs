//! Prints the tokens of lines.

use std::io::Write;

use lazyfst::io::LineBlock;
use lazyfst::tokenize::WordPiece;

use crate::cli::frame::*;

pub struct Printer<'t> {
    tokenizer: &'t WordPiece,
    has_offsets: bool,
    /// Each token as it is printed, with a space after it; then padding.
    spellings: Vec<u8>,
    /// Where each id's spelling begins, and where the last ends.
    bounds: Vec<u32>,
}

impl<'t> Printer<'t> {
    /// Copying this many bytes and dropping the excess is faster than copying the right number.
    const STRIDE: usize = 16;

    pub fn new(tokenizer: &'t WordPiece, prints_ids: bool, has_offsets: bool) -> Self {
        let (mut spellings, mut bounds) = (Vec::new(), Vec::new());
        for (id, piece) in tokenizer.pieces() {
            bounds.resize(id as usize + 1, spellings.len() as u32);
            if prints_ids {
                let digits = (0..=id.checked_ilog10().unwrap_or(0)).rev();
                spellings.extend(digits.map(|place| b'0' + (id / 10u32.pow(place) % 10) as u8));
            } else {
                spellings.extend(piece.bytes());
            }
            spellings.push(b' ');
        }
        bounds.push(spellings.len() as u32);
        spellings.extend([0; Self::STRIDE]);
        Self { tokenizer, has_offsets, spellings, bounds }
    }

    pub fn print(&self, lines: &[u8], block: &mut LineBlock) -> Result<()> {
        let (mut ids, mut start) = (Vec::new(), 0);
        for (end, number) in memchr::memchr_iter(b'\n', lines).zip(1..) {
            let line = &lines[std::mem::replace(&mut start, end + 1)..end];
            let line = str::from_utf8(line).map(Into::into).unwrap_or_else(|fault| {
                let cause = format!("the byte at offset {} is not UTF-8", fault.valid_up_to());
                block.warnings.push(refuse(cause).in_file(Input::default()).at_line(number));
                String::from_utf8_lossy(line)
            });
            let (first, text) = (block.text.len(), &mut block.text);
            if self.has_offsets {
                for token in self.tokenizer.tokens(&line) {
                    self.spell(token.id, text);
                    text.pop();
                    write!(text, ":{}:{} ", token.offsets.start, token.offsets.end)?;
                }
            } else {
                ids.clear();
                self.tokenizer.append_ids(&line, &mut ids);
                ids.iter().for_each(|&id| self.spell(id, text));
            }
            text.truncate(first.max(text.len().saturating_sub(1)));
            text.push(b'\n');
        }
        Ok(())
    }

    #[inline]
    fn spell(&self, id: u32, text: &mut Vec<u8>) {
        let (start, end) =
            (self.bounds[id as usize] as usize, self.bounds[id as usize + 1] as usize);
        let length = text.len() + end - start;
        text.extend_from_slice(&self.spellings[start..start + Self::STRIDE]);
        if end - start > Self::STRIDE {
            text.extend_from_slice(&self.spellings[start + Self::STRIDE..end]);
        }
        text.truncate(length);
    }
}
