//! What one thread has learned about one grammar, and the three passes over a text.
//!
//! The passes work in place on one array of cells. A cell holds a label, then its edge, then its
//! step's first move, and at last its piece.

use std::ops::Range;

use super::backward::Backward;
use super::forward::Forward;
use super::grammar::Grammar;
use super::memo::Pair;
use super::pieces::Pieces;
use super::scan::Automaton;
use super::shortcuts::Shortcuts;
use crate::Error;

/// Why a pass stopped.
pub(super) enum Halt {
    /// The cache has reached its capacity.
    Full,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Cache {
    pub forward: Forward,
    pub backward: Backward,
    pub pieces: Pieces,
    /// They are made for the first sweep, which holds them while it runs.
    pub shortcuts: Option<Shortcuts>,
    /// The size at which a pass halts rather than learn more.
    pub capacity: usize,
}

impl Cache {
    pub fn new(grammar: &Grammar, capacity: usize) -> Self {
        let pieces = Pieces::new(grammar.output.clone());
        let (forward, backward) = (Forward::new(grammar), Backward::new(grammar));
        Self { forward, backward, pieces, shortcuts: None, capacity }
    }

    /// Forgets everything. No number from before means anything after.
    pub fn clear(&mut self, grammar: &Grammar) {
        *self = Self::new(grammar, self.capacity);
    }

    pub fn bytes(&self) -> usize {
        let shortcuts = self.shortcuts.as_ref().map_or(0, Shortcuts::bytes);
        self.forward.bytes() + self.backward.bytes() + self.pieces.bytes() + shortcuts
    }

    /// The pass that turns labels into edges. Its states are sets.
    pub fn edges<'a>(&'a mut self, grammar: &'a Grammar) -> impl Automaton<Halt = Halt> {
        Learning::<false> { cache: self, grammar }
    }

    /// The pass that turns edges into moves. Its states are lists.
    pub fn moves<'a>(&'a mut self, grammar: &'a Grammar) -> impl Automaton<Halt = Halt> {
        Learning::<true> { cache: self, grammar }
    }

    /// The pass that turns moves into pieces. Its states are places in lists.
    pub fn path(&self) -> impl Automaton<Halt = Halt> {
        Following(&self.backward.moves)
    }

    /// Turns edges into pieces. Each lane begins in a set of one state, and ends in `last_list`.
    pub fn choose_path<const N: usize>(
        &mut self,
        grammar: &Grammar,
        cells: &mut [u32],
        lanes: &[Range<usize>; N],
        last_list: u32,
    ) -> Result<(), Halt> {
        self.moves(grammar).scan(cells, lanes, last_list)?;
        self.path().scan(cells, lanes, 0).map(drop)
    }
}

/// The forward or the backward automaton, which learns the steps that it lacks.
struct Learning<'a, const BACKWARD: bool> {
    cache: &'a mut Cache,
    grammar: &'a Grammar,
}

impl<const BACKWARD: bool> Automaton for Learning<'_, BACKWARD> {
    type Halt = Halt;

    const IS_BACKWARD: bool = BACKWARD;

    #[inline(always)]
    fn known(&self) -> impl Fn(Pair) -> Option<Pair> {
        if BACKWARD { &self.cache.backward.memo } else { &self.cache.forward.memo }.at_home()
    }

    #[inline]
    fn step(&mut self, key: Pair) -> Result<Pair, Halt> {
        let Self { cache, grammar } = self;
        let memo = if BACKWARD { &mut cache.backward.memo } else { &mut cache.forward.memo };
        Ok(match memo.get(key) {
            Some(known) => known,
            None if cache.bytes() > cache.capacity => return Err(Halt::Full),
            None if BACKWARD => {
                cache.backward.learn(grammar, &cache.forward, &mut cache.pieces, key)?
            }
            None => cache.forward.learn(grammar, &mut cache.pieces, key)?,
        })
    }
}

struct Following<'a>(&'a [Pair]);

impl Automaton for Following<'_> {
    type Halt = Halt;

    #[inline(always)]
    fn known(&self) -> impl Fn(Pair) -> Option<Pair> {
        let moves = self.0;
        move |(place, first_move)| Some(moves[(first_move + place) as usize])
    }

    fn step(&mut self, (place, first_move): Pair) -> Result<Pair, Halt> {
        Ok(self.0[(first_move + place) as usize])
    }
}
