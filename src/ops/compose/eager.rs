//! Composes two stored machines at once: the arcs of [`Compose`](super::Compose), in their order.

use std::hash::BuildHasher;
use std::hint::black_box;
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::ComposeState;
use super::horizon::Outlook;
use crate::fst::table::HASHER;
use crate::fst::{Context, NO_STATE, Parts};
use crate::{Arc, Label, Limit, Result, Semiring, StateId, StoredFst};

type Pair = ComposeState<StateId, StateId>;

/// How many states are expanded before their targets are numbered.
const BATCH: usize = 128;

/// Numbers pairs of states.
struct Pairs {
    pairs: Vec<Pair>,
    /// Whether the larger machine is the left one.
    by_left: bool,
    /// For each state of the larger machine, the first pair that had it, as a [`tag`](Self::tag)
    /// and a number. A state often has one partner alone, and then nothing is hashed.
    first: Vec<[u32; 2]>,
    /// The other pairs, each as that state, the tag and the number.
    hashed: HashTable<[u32; 3]>,
}

impl Pairs {
    /// The state of the larger machine, and the rest of the pair as a number other than zero. The
    /// smaller machine has under 2³¹ states, or the two would not fit in memory.
    #[inline]
    fn tag(&self, pair: Pair) -> (StateId, u32) {
        let Pair { left, right, left_waits } = pair;
        let (state, other) = if self.by_left { (left, right) } else { (right, left) };
        (state, 2 * other + u32::from(left_waits) + 1)
    }

    /// The number of `pair`. If it is new and `is_wanted` says no, [`NO_STATE`].
    #[inline(always)]
    fn number(&mut self, pair: Pair, is_wanted: impl FnOnce() -> Result<bool>) -> Result<StateId> {
        let (state, tag) = self.tag(pair);
        let add = || {
            if !is_wanted()? {
                return Ok(NO_STATE);
            }
            self.pairs.push(pair);
            Result::Ok(self.pairs.len() as StateId - 1)
        };
        match &mut self.first[state as usize] {
            &mut [known, number] if known == tag => Ok(number),
            free @ [0, _] => add().inspect(|&number| *free = [tag, number]),
            _ => {
                let hash = |state, tag| HASHER.hash_one(u64::from(state) << 32 | u64::from(tag));
                let matches = |known: &[u32; 3]| known[..2] == [state, tag];
                match self.hashed.entry(hash(state, tag), matches, |known| hash(known[0], known[1]))
                {
                    Entry::Occupied(known) => Ok(known.get()[2]),
                    Entry::Vacant(free) => add().inspect(|&number| {
                        if number != NO_STATE {
                            free.insert([state, tag, number]);
                        }
                    }),
                }
            }
        }
    }
}

struct Product<'f, I, L, O, W> {
    left: &'f StoredFst<I, L, W>,
    right: &'f StoredFst<L, O, W>,
    pairs: Pairs,
    outlook: Outlook<L>,
    /// How many pairs there must be before new ones are tested for being dead ends.
    look_ahead_from: usize,
    most_arcs: usize,
    context: Context,
    parts: Parts<I, O, W>,
    /// Where the arcs of the batch at hand lead.
    targets: Vec<Pair>,
}

/// Looking ahead drops dead ends alone, so when it begins changes nothing else.
pub(super) fn composed<I: Label, L: Label, O: Label, W: Semiring>(
    left: &StoredFst<I, L, W>,
    right: &StoredFst<L, O, W>,
    context: Context,
    look_ahead_from: usize,
) -> Result<StoredFst<I, O, W>> {
    let Some(starts) = left.start_state().zip(right.start_state()) else {
        return Ok(Parts::new(None).into_fst(context));
    };
    let (left_states, right_states) = (left.state_count(), right.state_count());
    let mut product = Product {
        left,
        right,
        pairs: Pairs {
            pairs: Vec::new(),
            by_left: left_states >= right_states,
            first: vec![[0; 2]; left_states.max(right_states)],
            hashed: HashTable::new(),
        },
        outlook: Outlook::new(&context.limits),
        look_ahead_from,
        most_arcs: context.limits.get(Limit::Arcs),
        context,
        targets: Vec::new(),
        parts: Parts::with_capacity(Some(0), 0, 2 * left.arc_count().min(right.arc_count())),
    };
    let start = Pair { left: starts.0, right: starts.1, left_waits: false };
    product.pairs.number(start, || Ok(true))?;
    while product.parts.state_count() < product.pairs.pairs.len() {
        product.expand_batch()?;
    }
    Ok(product.parts.into_fst(product.context))
}

impl<I: Label, L: Label, O: Label, W: Semiring> Product<'_, I, L, O, W> {
    /// Each pass over a batch is a short loop whose reads do not wait for one another, so that
    /// their cache misses overlap.
    fn expand_batch(&mut self) -> Result<()> {
        let (left, right, first) = (self.left, self.right, self.parts.state_count());
        let batch = first..self.pairs.pairs.len().min(first + BATCH);
        let peek = |pair: &Pair| Some(left.peek(pair.left)? ^ right.peek(pair.right)?);
        black_box(
            self.pairs.pairs[batch.clone()].iter().filter_map(peek).fold(0, u32::wrapping_add),
        );
        let first_arc = self.parts.arcs.len();
        self.targets.clear();
        for state in batch.clone() {
            self.context.limits.tick(state)?;
            let pair = self.pairs.pairs[state];
            self.expand(pair)?;
            let ending = left.final_of(pair.left);
            let is_final = !ending.is_zero();
            self.parts.end_state(if is_final {
                ending.times(right.final_of(pair.right))
            } else {
                W::zero()
            });
        }

        let slots =
            self.targets.iter().map(|&pair| self.pairs.first[self.pairs.tag(pair).0 as usize][0]);
        black_box(slots.fold(0, u32::wrapping_add));
        let (is_early, mut has_dead_end) = (self.pairs.pairs.len() < self.look_ahead_from, false);
        for (arc, &pair) in self.parts.arcs[first_arc..].iter_mut().zip(&self.targets) {
            arc.target = self.pairs.number(pair, || {
                Ok(is_early || self.outlook.may_go_on((left, pair.left), (right, pair.right))?)
            })?;
            has_dead_end |= arc.target == NO_STATE;
        }
        if has_dead_end {
            self.drop_dead_ends(batch);
        }
        self.context.limits.check(Limit::States, self.pairs.pairs.len())
    }

    fn drop_dead_ends(&mut self, batch: Range<usize>) {
        let Parts { offsets, arcs, .. } = &mut self.parts;
        let (mut kept, mut position) = (offsets[batch.start], offsets[batch.start]);
        for end in &mut offsets[batch.start + 1..] {
            for position in std::mem::replace(&mut position, *end)..*end {
                if arcs[position as usize].target != NO_STATE {
                    arcs.swap(kept as usize, position as usize);
                    kept += 1;
                }
            }
            *end = kept;
        }
        arcs.truncate(kept as usize);
    }

    #[inline(always)]
    fn push(&mut self, arc: Arc<I, O, W, Pair>) -> Result<()> {
        if self.parts.arcs.len() >= self.most_arcs {
            return Err(self.context.limits.exceeded(Limit::Arcs));
        }
        self.targets.push(arc.target);
        self.parts.arcs.push(arc.with_target(NO_STATE));
        Ok(())
    }

    #[inline(always)]
    fn move_both(&mut self, left: &Arc<I, L, W>, right: &Arc<L, O, W>) -> Result<()> {
        let target = Pair { left: left.target, right: right.target, left_waits: false };
        let weight = left.weight.times(&right.weight);
        self.push(Arc { input: left.input, output: right.output, weight, target })
    }

    #[inline(always)]
    fn move_left(&mut self, pair: Pair, arc: &Arc<I, L, W>) -> Result<()> {
        if pair.left_waits {
            return Ok(());
        }
        let target = Pair { left: arc.target, ..pair };
        self.push(Arc { input: arc.input, output: None, weight: arc.weight.clone(), target })
    }

    fn move_right(&mut self, pair: Pair, arc: &Arc<L, O, W>, silent: usize) -> Result<()> {
        let must_move = silent > 0
            && silent == self.left.arcs_of(pair.left).len()
            && self.left.final_of(pair.left).is_zero();
        if must_move {
            return Ok(());
        }
        let target = Pair { left: pair.left, right: arc.target, left_waits: silent > 0 };
        self.push(Arc { input: None, output: arc.output, weight: arc.weight.clone(), target })
    }

    #[inline]
    fn expand(&mut self, pair: Pair) -> Result<()> {
        let (left, right) = (self.left, self.right);
        let (lefts, rights) = (left.arcs_of(pair.left), right.arcs_of(pair.right));
        if let [only] = lefts
            && only.output.is_none()
            && left.final_of(pair.left).is_zero()
        {
            return self.move_left(pair, only);
        }
        // How many arcs of the left state write nothing.
        let mut silent = 0;
        if lefts.len() <= rights.len() {
            let reading = right.by_input(pair.right);
            reading.fetch(lefts.iter().map(|arc| arc.output));
            for arc in lefts {
                if arc.output.is_some() {
                    reading.visit(arc.output, |other| self.move_both(arc, other))?;
                } else {
                    silent += 1;
                    self.move_left(pair, arc)?;
                }
            }
            reading.visit(None, |arc| self.move_right(pair, arc, silent))
        } else {
            let writing = left.by_output(pair.left);
            writing.visit(None, |arc| {
                silent += 1;
                self.move_left(pair, arc)
            })?;
            writing.fetch(rights.iter().map(|arc| arc.input));
            rights.iter().try_for_each(|arc| match arc.input {
                None => self.move_right(pair, arc, silent),
                label => writing.visit(label, |other| self.move_both(other, arc)),
            })
        }
    }
}
