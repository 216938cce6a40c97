//! Remembers which nodes a walk has met.

/// A set of small numbers that is emptied in constant time.
pub(super) struct Marks {
    rounds: Vec<u32>,
    round: u32,
}

impl Marks {
    pub fn new(bound: usize) -> Self {
        Self { rounds: vec![0; bound], round: 1 }
    }

    pub fn clear(&mut self) {
        match self.round.checked_add(1) {
            Some(round) => self.round = round,
            None => *self = Self::new(self.rounds.len()),
        }
    }

    /// Tells whether `number` is new.
    #[inline]
    pub fn insert(&mut self, number: u32) -> bool {
        std::mem::replace(&mut self.rounds[number as usize], self.round) != self.round
    }
}
