//! The text of each token id.

use std::ops::Range;

use crate::{Error, Result};

/// The table has a row for every id up to the highest, so ids must be below this.
const ID_BOUND: u64 = 1 << 24;

/// Tokens by id. An id that is not in use has the empty text.
#[derive(Clone, Debug, Default)]
pub(super) struct Vocabulary {
    text: String,
    spans: Vec<Range<u32>>,
}

impl Vocabulary {
    /// Gives the id this token, in place of any other.
    pub fn insert(&mut self, id: u64, token: &str) -> Result<u32> {
        if id >= ID_BOUND {
            return Err(Error::malformed(format!("the token id {id} is not below {ID_BOUND}")));
        }
        let too_long = |_| Error::malformed("the tokens take more than 4 GiB");
        let end = u32::try_from(self.text.len() + token.len()).map_err(too_long)?;
        if id as usize >= self.spans.len() {
            self.spans.resize(id as usize + 1, 0..0);
        }
        self.spans[id as usize] = self.text.len() as u32..end;
        self.text.push_str(token);
        Ok(id as u32)
    }

    /// One more than the highest id.
    pub fn id_bound(&self) -> u32 {
        self.spans.len() as u32
    }

    #[inline]
    pub fn get(&self, id: u32) -> Option<&str> {
        let span = self.spans.get(id as usize).filter(|span| !span.is_empty())?;
        Some(&self.text[span.start as usize..span.end as usize])
    }

    /// Each token with its id, lowest id first.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &str)> + Clone {
        (0..self.id_bound()).filter_map(|id| Some((id, self.get(id)?)))
    }

    /// The highest id of this token, by a scan.
    pub fn find(&self, token: &str) -> Option<u32> {
        let is_token = |span: &Range<u32>| {
            let text = &self.text.as_bytes()[span.start as usize..span.end as usize];
            text.first() == token.as_bytes().first() && text == token.as_bytes()
        };
        self.spans.iter().rposition(is_token).filter(|_| !token.is_empty()).map(|id| id as u32)
    }
}
