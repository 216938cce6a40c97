//! Remembers, for each character, all that tokenizing needs to know about it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What to do with a character of the original text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Read this code of the trie.
    Read(u32),
    /// End the word.
    Part,
    /// End the word, and write this token.
    Write(u32),
    /// Nothing.
    Skip,
    /// It becomes several characters, or a mark that may change places with its neighbours.
    Normalize,
}

/// An [`Action`] with the character that normalization gives, where it gives just one.
pub(super) type Row = (Action, char);

/// A [`Row`] for each character of the basic plane, worked out when it is first met. Threads that
/// race for a row store the same value.
pub(super) struct Table {
    ascii: [Action; 128],
    rows: Box<[AtomicU64]>,
}

impl Table {
    const UNKNOWN: u64 = 0;

    pub fn new(work_out: impl Fn(char) -> Row) -> Self {
        Self {
            ascii: std::array::from_fn(|byte| work_out(char::from(byte as u8)).0),
            rows: (0..=u16::MAX).map(|_| AtomicU64::new(Self::UNKNOWN)).collect(),
        }
    }

    #[inline]
    pub fn ascii(&self, byte: u8) -> Option<Action> {
        self.ascii.get(usize::from(byte)).copied()
    }

    #[inline]
    pub fn row(&self, character: char, work_out: impl FnOnce(char) -> Row) -> Row {
        let cell = self.rows.get(character as usize);
        match cell.map_or(Self::UNKNOWN, |cell| cell.load(Relaxed)) {
            Self::UNKNOWN => {
                let row = work_out(character);
                cell.inspect(|cell| cell.store(pack(row), Relaxed));
                row
            }
            bits => unpack(bits),
        }
    }
}

fn pack((action, normal): Row) -> u64 {
    let (tag, value) = match action {
        Action::Read(code) => (1, code),
        Action::Part => (2, 0),
        Action::Write(token) => (3, token),
        Action::Skip => (4, 0),
        Action::Normalize => (5, 0),
    };
    u64::from(value) << 32 | u64::from(normal) << 8 | tag
}

#[inline]
fn unpack(bits: u64) -> Row {
    let value = (bits >> 32) as u32;
    let action = match bits as u8 {
        1 => Action::Read(value),
        2 => Action::Part,
        3 => Action::Write(value),
        4 => Action::Skip,
        _ => Action::Normalize,
    };
    (action, char::from_u32(bits as u32 >> 8).unwrap_or_default())
}
