//! The hash table of the rewriter's inner loops.

/// Two numbers, as a key or a value.
pub(super) type Pair = (u32, u32);

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot {
    key: u64,
    value: Pair,
}

const VACANT: Slot = Slot { key: u64::MAX, value: (0, 0) };

/// A map in which a hot key costs one multiplication and one load. A general-purpose table needs
/// two dependent loads, and every byte of text makes two look-ups.
///
/// It probes linearly, and moves a key to its home slot when it is found elsewhere.
pub(super) struct Memo {
    slots: Vec<Slot>,
    shift: u32,
    len: usize,
}

impl Default for Memo {
    fn default() -> Self {
        Self::with_bits(10)
    }
}

impl Memo {
    fn with_bits(bits: u32) -> Self {
        Self { slots: vec![VACANT; 1 << bits], shift: 64 - bits, len: 0 }
    }

    #[inline(always)]
    fn locate(&self, (high, low): Pair) -> (u64, usize) {
        let key = u64::from(high) << 32 | u64::from(low);
        (key, (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize)
    }

    /// The value of `key`, if the key is in its home slot.
    #[inline(always)]
    pub fn peek(&self, key: Pair) -> Option<Pair> {
        let (key, home) = self.locate(key);
        self.slots.get(home).filter(|slot| slot.key == key).map(|slot| slot.value)
    }

    #[inline]
    pub fn get(&mut self, key: Pair) -> Option<Pair> {
        let (key, home) = self.locate(key);
        let place = self.probe(key, home);
        (self.slots[place].key == key).then(|| {
            self.slots.swap(home, place);
            self.slots[home].value
        })
    }

    /// Adds a key that the table does not hold.
    pub fn insert(&mut self, key: Pair, value: Pair) {
        if self.len >= self.slots.len() / 4 {
            let old = std::mem::replace(self, Self::with_bits(64 - self.shift + 1));
            for slot in old.slots.into_iter().filter(|slot| slot.key != VACANT.key) {
                self.insert(((slot.key >> 32) as u32, slot.key as u32), slot.value);
            }
        }
        let (key, home) = self.locate(key);
        let place = self.probe(key, home);
        self.slots[place] = Slot { key, value };
        self.len += 1;
    }

    /// The slot that holds `key`, or the vacant one that would.
    #[inline]
    fn probe(&self, key: u64, mut place: usize) -> usize {
        while self.slots[place].key != key && self.slots[place].key != VACANT.key {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
