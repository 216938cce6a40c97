//! The hash table of the rewriter's inner loops.

use crate::prefetch::prefetch_at;

/// Two numbers, as a key or a value.
pub(super) type Pair = (u32, u32);

/// A pair as one number, which is its hash too. The pair's first number is below 2³¹.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key(u64);

impl Key {
    /// It is larger than any second number, so no two pairs have one key.
    const FACTOR: u64 = 0x1_61C8_864F;

    #[inline(always)]
    pub fn new((high, low): Pair) -> Self {
        Self(u64::from(high).wrapping_mul(Self::FACTOR).wrapping_add(low.into()))
    }

    #[inline]
    pub fn pair(self) -> Pair {
        ((self.0 / Self::FACTOR) as u32, (self.0 % Self::FACTOR) as u32)
    }

    /// The slot in which it is looked for first.
    #[inline(always)]
    fn home(self, slots: &[Slot]) -> usize {
        self.0 as usize & (slots.len() - 1)
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot {
    key: Key,
    value: Pair,
}

/// A probe leaves the row of slots that it began in, by a step that is odd and so visits them all.
const STRIDE: usize = 0x9E3_779B;

const VACANT: Slot = Slot { key: Key(u64::MAX), value: (0, 0) };

/// A map in which a hot key costs one multiplication and one load. A general-purpose table needs
/// two dependent loads, and every byte of text makes two look-ups.
///
/// Keys that differ in their second number alone lie side by side, as the letters of one state do. A key
/// that is found away from its home slot moves there.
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
    /// Looks up the keys that are in their home slot.
    #[inline(always)]
    pub fn at_home(&self) -> impl Fn(Key) -> Option<Pair> {
        let slots = &self.slots[..];
        assert!(!slots.is_empty(), "this spares each look-up its bounds check");
        move |key| {
            let slot = &slots[key.home(slots)];
            (slot.key == key).then_some(slot.value)
        }
    }

    /// Starts loading a key's home slot.
    #[inline(always)]
    pub fn prefetch_home(&self) -> impl Fn(Key) {
        let slots = &self.slots[..];
        move |key| prefetch_at(slots, key.home(slots))
    }

    /// Starts loading the slot that is tried after the home slot.
    #[inline]
    pub fn prefetch_probe(&self, key: Pair) {
        prefetch_at(&self.slots, self.after(Key::new(key).home(&self.slots)));
    }

    /// Starts loading these keys' slots, so that their cache misses overlap.
    #[inline]
    pub fn fetch(&self, keys: impl Iterator<Item = Pair>) {
        keys.map(Key::new).for_each(self.prefetch_home());
    }

    /// Looks a key up, and moves it to its home slot.
    #[inline]
    pub fn get(&mut self, key: Pair) -> Option<Pair> {
        let key = Key::new(key);
        let (home, place) = (key.home(&self.slots), self.probe(key));
        (self.slots[place].key == key).then(|| {
            self.slots.swap(home, place);
            self.slots[home].value
        })
    }

    /// Looks a key up, and leaves it where it is.
    #[inline]
    pub fn peek(&self, key: Pair) -> Option<Pair> {
        let key = Key::new(key);
        let slot = &self.slots[self.probe(key)];
        (slot.key == key).then_some(slot.value)
    }

    /// Adds a key that the table does not hold.
    #[inline]
    pub fn insert(&mut self, key: Pair, value: Pair) {
        if self.len >= self.slots.len() * 7 / 16 {
            self.grow();
        }
        self.put(Slot { key: Key::new(key), value });
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        // A small table is cheap, and moving its keys is not.
        let factor = if self.slots.len() < 1 << 16 { 4 } else { 2 };
        let larger = vec![VACANT; factor * self.slots.len()];
        let old = std::mem::replace(&mut self.slots, larger);
        old.into_iter().filter(|slot| slot.key != VACANT.key).for_each(|slot| self.put(slot));
    }

    #[inline]
    fn put(&mut self, slot: Slot) {
        let place = self.probe(slot.key);
        self.slots[place] = slot;
    }

    /// The slot that holds `key`, or the vacant one that would.
    #[inline]
    fn probe(&self, key: Key) -> usize {
        let mut place = key.home(&self.slots);
        while self.slots[place].key != key && self.slots[place].key != VACANT.key {
            place = self.after(place);
        }
        place
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        (place + STRIDE) & (self.slots.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}

#[test]
fn a_key_gives_its_pair_back() {
    for pair in itertools::iproduct!([0, 1, 77, u32::MAX >> 1], [0, 1, 255, u32::MAX]) {
        assert!(Key::new(pair).pair() == pair && Key::new(pair) != VACANT.key);
    }
}
