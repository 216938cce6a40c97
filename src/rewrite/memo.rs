//! The hash table of the rewriter's inner loops.

use crate::prefetch::prefetch;

/// Two numbers, as a key or a value.
pub(super) type Pair = (u32, u32);

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot {
    key: Pair,
    value: Pair,
}

/// A probe leaves the row of slots that it began in, by a step that is odd and so visits them all.
const STRIDE: usize = 0x9E3_779B;

const VACANT: Slot = Slot { key: (u32::MAX, u32::MAX), value: (0, 0) };

/// A map in which a hot key costs one multiplication and one load. A general-purpose table needs
/// two dependent loads, and every byte of text makes two look-ups.
///
/// Keys that differ in their second number alone lie side by side, as the letters of one state do. A key
/// that is found away from its home slot moves there. No key's first number is `u32::MAX`.
#[derive(Clone)]
pub(super) struct Memo {
    /// Their number is a power of two.
    slots: Vec<Slot>,
    len: usize,
}

impl Default for Memo {
    fn default() -> Self {
        Self { slots: vec![VACANT; 1 << 8], len: 0 }
    }
}

impl Memo {
    /// The slot in which a key is looked for first.
    #[inline(always)]
    fn home(slots: &[Slot], (high, low): Pair) -> usize {
        (high as usize).wrapping_mul(0x61C8_864F).wrapping_add(low as usize) & (slots.len() - 1)
    }

    /// Looks up the keys that are in their home slot.
    #[inline(always)]
    pub fn at_home(&self) -> impl Fn(Pair) -> Option<Pair> {
        let slots = &self.slots[..];
        assert!(!slots.is_empty(), "this spares each look-up its bounds check");
        move |key| {
            let slot = &slots[Self::home(slots, key)];
            (slot.key == key).then_some(slot.value)
        }
    }

    /// Starts loading a key's home slot.
    #[inline(always)]
    pub fn prefetch_home(&self) -> impl Fn(Pair) {
        let slots = &self.slots[..];
        assert!(!slots.is_empty(), "this spares each look-up its bounds check");
        move |key| prefetch(Some(&slots[Self::home(slots, key)]))
    }

    /// Starts loading the slot that is tried after the home slot.
    #[inline]
    pub fn prefetch_probe(&self, key: Pair) {
        prefetch(self.slots.get((Self::home(&self.slots, key) + STRIDE) & (self.slots.len() - 1)));
    }

    /// Starts loading these keys' slots, so that their cache misses overlap.
    #[inline]
    pub fn fetch(&self, keys: impl Iterator<Item = Pair>) {
        keys.for_each(self.prefetch_home());
    }

    /// Looks a key up, and moves it to its home slot.
    #[inline]
    pub fn get(&mut self, key: Pair) -> Option<Pair> {
        let (home, place) = (Self::home(&self.slots, key), self.probe(key));
        (self.slots[place].key == key).then(|| {
            self.slots.swap(home, place);
            self.slots[home].value
        })
    }

    /// Looks a key up, and leaves it where it is.
    #[inline]
    pub fn peek(&self, key: Pair) -> Option<Pair> {
        let slot = &self.slots[self.probe(key)];
        (slot.key == key).then_some(slot.value)
    }

    /// Adds a key that the table does not hold.
    #[inline]
    pub fn insert(&mut self, key: Pair, value: Pair) {
        if self.len >= self.slots.len() * 7 / 16 {
            self.grow();
        }
        let place = self.probe(key);
        self.slots[place] = Slot { key, value };
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        // A small table is cheap, and moving its keys is not.
        let factor = if self.slots.len() < 1 << 16 { 4 } else { 2 };
        let larger = vec![VACANT; factor * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.key.0 != VACANT.key.0 {
                let place = self.probe(slot.key);
                self.slots[place] = slot;
            }
        }
    }

    /// The slot that holds `key`, or the vacant one that would.
    #[inline]
    fn probe(&self, key: Pair) -> usize {
        let mut place = Self::home(&self.slots, key);
        while self.slots[place].key != key && self.slots[place].key.0 != VACANT.key.0 {
            place = (place + STRIDE) & (self.slots.len() - 1);
        }
        place
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
