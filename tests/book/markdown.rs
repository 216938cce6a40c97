//! Finds the fenced blocks of a page.

use std::ops::Range;

pub struct Block<'p> {
    pub language: &'p str,
    pub body: &'p str,
    /// Where the body is in the page.
    pub place: Range<usize>,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut blocks, mut open, mut offset) = (Vec::new(), None, 0);
    for line in page.split_inclusive('\n') {
        if let Some(info) = line.trim_start().strip_prefix("```") {
            match open.take() {
                None => open = Some((info.split_whitespace().next(), offset + line.len())),
                Some((language, start)) => blocks.push(Block {
                    language: language.unwrap_or_default(),
                    body: &page[start..offset],
                    place: start..offset,
                }),
            }
        }
        offset += line.len();
    }
    assert!(open.is_none(), "a block is never closed");
    blocks
}

/// The page without what its blocks hold.
pub fn prose(page: &str) -> String {
    let mut prose = page.to_owned();
    for block in blocks(page).into_iter().rev() {
        prose.replace_range(block.place, "");
    }
    prose
}
