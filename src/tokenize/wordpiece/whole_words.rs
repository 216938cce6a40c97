//! A short cut past the trie for the commonest words.
//!
//! Most words of an English text are a single token. Walking the trie costs a dependent load for
//! each letter, and a mispredicted branch at the end. This measures the word and looks it up at once.

/// The most letters in a word of the table.
const LONGEST: usize = 12;
/// A word is read as one number, from a window of this many bytes.
const WINDOW: usize = 16;
/// A one in each byte.
const ONES: u64 = u64::MAX / 0xFF;
const CASE_BITS: u128 = u128::MAX / 0xFF * 0x20;
const LETTER_BITS: u128 = (1 << (8 * LONGEST)) - 1;

/// Tokens of ASCII letters and digits. Where too many share a bucket, the later are left to the trie.
pub(super) struct WholeWords {
    /// Each entry is a word's bytes with its id above them, or zero.
    buckets: Box<[[u128; 2]]>,
    /// What is or-ed to each word: the bit that makes a letter lower case, which digits have anyway.
    case_bits: u128,
}

impl WholeWords {
    pub fn new<'a>(
        tokens: impl Iterator<Item = (u32, &'a str)>,
        lowercases: bool,
        longest_word: usize,
    ) -> Self {
        let size = (tokens.size_hint().1.unwrap_or(0) / 2).next_power_of_two().min(1 << 16);
        let case_bits = if lowercases { CASE_BITS } else { 0 };
        let mut table = Self { buckets: vec![[0; 2]; size].into(), case_bits };
        for (id, token) in tokens.filter(|(_, token)| token.len() <= LONGEST.min(longest_word)) {
            let word = window(token.as_bytes(), 0);
            if word_length(word) == token.len() {
                let bucket = &mut table.buckets[table.bucket(word)];
                let is_free = |entry: &&mut u128| [0, word].contains(&(**entry & LETTER_BITS));
                if let Some(entry) = bucket.iter_mut().find(is_free) {
                    *entry = u128::from(id) << (8 * LONGEST) | word;
                }
            }
        }
        table
    }

    /// The length and the id of the run of ASCII letters and digits at `start`, if the table has it.
    #[inline]
    pub fn find(&self, text: &[u8], start: usize) -> Option<(usize, u32)> {
        let window = window(text, start);
        let length = Some(word_length(window)).filter(|length| (1..=LONGEST).contains(length))?;
        let word = (window | self.case_bits) & ((1 << (8 * length)) - 1);
        let [first, second] = self.buckets[self.bucket(word)];
        let entry = std::hint::select_unpredictable(first & LETTER_BITS == word, first, second);
        (entry & LETTER_BITS == word).then_some((length, (entry >> (8 * LONGEST)) as u32))
    }

    #[inline]
    fn bucket(&self, word: u128) -> usize {
        let folded = word as u64 ^ ((word >> 64) as u64).rotate_left(13);
        (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize & (self.buckets.len() - 1)
    }
}

/// The bytes from `start` on, the first lowest, and zeros past the end.
#[inline]
fn window(text: &[u8], start: usize) -> u128 {
    let rest = &text[start..];
    match (rest.first_chunk::<WINDOW>(), text.last_chunk::<WINDOW>()) {
        (Some(&bytes), _) => u128::from_le_bytes(bytes),
        (None, Some(&bytes)) => {
            u128::from_le_bytes(bytes).unbounded_shr(8 * (WINDOW - rest.len()) as u32)
        }
        (None, None) => rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u128::from(byte)),
    }
}

/// How many bytes at the low end are ASCII letters or digits.
#[inline]
fn word_length(window: u128) -> usize {
    // The top bit of each byte that is neither. Seven-bit bytes leave room for the sums.
    let others = |bytes: u64| {
        let is_in = |bytes: u64, low: u8, high: u8| {
            (bytes + ONES * u64::from(0x80 - low)) & !(bytes + ONES * u64::from(0x7F - high))
        };
        let seven_bits = bytes & (ONES * 0x7F);
        let wanted = is_in(seven_bits | (ONES * 0x20), b'a', b'z') | is_in(seven_bits, b'0', b'9');
        u128::from((!wanted | bytes) & (ONES * 0x80))
    };
    (others(window as u64) | others((window >> 64) as u64) << 64).trailing_zeros() as usize / 8
}
