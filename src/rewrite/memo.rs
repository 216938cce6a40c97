//! The hash table of the rewriter's inner loops.

/// Two numbers, as a key or a value.
pub(super) type Pair = (u32, u32);

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot {
    key: u64,
    value: Pair,
}

/// A probe leaves the row of slots that it began in, by a step that is odd and so visits them all.
const STRIDE: usize = 0x9E3_779B;

const VACANT: Slot = Slot { key: u64::MAX, value: (0, 0) };

/// A map in which a hot key costs one multiplication and one load. A general-purpose table needs
/// two dependent loads, and every byte of text makes two look-ups.
///
/// Keys that differ in their second number alone lie side by side, as the letters of one state do. A key
/// that is found away from its home slot moves there.
pub(super) struct Memo {
    /// Their number is a power of two.
    slots: Vec<Slot>,
    len: usize,
}

impl Default for Memo {
    fn default() -> Self {
        Self::with_slots(1 << 10)
    }
}

impl Memo {
    fn with_slots(count: usize) -> Self {
        Self { slots: vec![VACANT; count], len: 0 }
    }

    /// The packed key, and its home slot.
    #[inline(always)]
    fn locate(slots: &[Slot], (high, low): Pair) -> (u64, usize) {
        let key = u64::from(high) << 32 | u64::from(low);
        let row = (u64::from(high).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 37) as usize;
        (key, row.wrapping_add(low as usize) & (slots.len() - 1))
    }

    /// Looks up the keys that are in their home slot.
    #[inline(always)]
    pub fn at_home(&self) -> impl Fn(Pair) -> Option<Pair> {
        let slots = &self.slots[..];
        assert!(!slots.is_empty(), "this spares each look-up its bounds check");
        move |key| {
            let (key, home) = Self::locate(slots, key);
            (slots[home].key == key).then_some(slots[home].value)
        }
    }

    /// Brings these keys' slots into the processor's cache. In a loop this tight the misses overlap.
    #[inline]
    pub fn fetch(&self, keys: impl Iterator<Item = Pair>) {
        let touch = |key| self.slots[Self::locate(&self.slots, key).1].key;
        std::hint::black_box(keys.map(touch).fold(0, |all, key| all ^ key));
    }

    #[inline]
    pub fn get(&mut self, key: Pair) -> Option<Pair> {
        let (key, home) = Self::locate(&self.slots, key);
        let place = self.probe(key, home);
        (self.slots[place].key == key).then(|| {
            self.slots.swap(home, place);
            self.slots[home].value
        })
    }

    /// Adds a key that the table does not hold.
    pub fn insert(&mut self, key: Pair, value: Pair) {
        if self.len >= self.slots.len() / 4 {
            let larger = Self::with_slots(2 * self.slots.len());
            let old = std::mem::replace(self, larger);
            for slot in old.slots.into_iter().filter(|slot| slot.key != VACANT.key) {
                self.insert(((slot.key >> 32) as u32, slot.key as u32), slot.value);
            }
        }
        let (key, home) = Self::locate(&self.slots, key);
        let place = self.probe(key, home);
        self.slots[place] = Slot { key, value };
        self.len += 1;
    }

    /// The slot that holds `key`, or the vacant one that would.
    #[inline]
    fn probe(&self, key: u64, mut place: usize) -> usize {
        while self.slots[place].key != key && self.slots[place].key != VACANT.key {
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
