//! Solves a component's equations where every path counts, by sparse Gaussian elimination.
//!
//! Elimination is exact, and quick on what iteration finds slow: rings, chains and small components. It
//! fills a large, well-mixed component with terms, and that is where iteration is quick. So the two
//! take turns, each with a growing budget.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use smallvec::SmallVec;

use super::equations::{Distance, SccEquations, Term, Unsolved, star};
use super::iterate::Progress;
use crate::Semiring;
use crate::fst::NO_STATE;
use crate::semiring::rounding::{coarseness, narrow, widen};
use crate::semiring::{Cost, Log64};

/// The budgets grow fourfold this many times, before a sum that has not settled is given up.
const ATTEMPTS: u32 = 6;

impl<W: Semiring> SccEquations<'_, W> {
    /// Probabilities are summed as 64-bit costs, since 32 bits lose the small terms of a slow sum.
    #[inline(never)]
    pub(super) fn sum(&mut self) -> Result<(), Unsolved> {
        let mut weights = self.terms.iter().map(|term| &term.weight).chain(&self.values);
        if !weights.all(|weight| widen(weight).is_some()) {
            return self.sum_within(0.0);
        }
        let mut wide = self.map(|weight| widen(weight).unwrap_or_else(Log64::zero));
        // A cycle whose probability is one, but for the rounding of its arcs, has a sum without
        // one right digit.
        let largest = wide.terms.iter().map(|term| term.weight.cost().abs()).fold(0.0, f64::max);
        wide.sum_within(2.0 * coarseness::<W>().max(f64::EPSILON) * largest.min(1.0))?;
        self.values = wide.values.into_iter().map(narrow).collect();
        Ok(())
    }

    /// A cycle within `noise` of one diverges.
    fn sum_within(&mut self, noise: f64) -> Result<(), Unsolved> {
        let mut system = System::new(self, noise);
        let mut suspect = 0;
        for attempt in 0..ATTEMPTS {
            let scale = 4usize.pow(attempt);
            let budget = 2 * self.terms.len() + 20_000 * scale;
            let (states, mut rest) =
                system.eliminate_within(budget, self).and_then(|()| system.rest(self))?;
            let progress = match states.first() {
                None => Progress::Settled,
                Some(&state) => {
                    suspect = state;
                    rest.iterate(200 * scale, noise)?
                }
            };
            match progress {
                Progress::Settled => {
                    self.values = system.substitute(&states, rest.values);
                    return Ok(());
                }
                Progress::Diverges => return Err(Unsolved::Cycle(self.cycle_through(suspect))),
                Progress::Unsettled => {}
            }
        }
        Err(Unsolved::Unsettled(self.cycle_through(suspect)))
    }
}

/// Equations from which states are taken out one by one.
struct System<W> {
    values: Vec<W>,
    /// The term of one state on another. It is only looked up, so its order does not matter.
    weights: HashMap<(u32, u32), W>,
    /// The sum of each state's terms on itself.
    loops: Vec<W>,
    links: Vec<Links>,
    /// The last equation of each state that is out, which names only states that outlasted it.
    solved: Vec<Term<W>>,
    side: Distance,
    noise: f64,
}

/// The lists still name states that are out, and the counts do not.
#[derive(Clone, Default)]
struct Links {
    uses: SmallVec<[u32; 4]>,
    users: SmallVec<[u32; 4]>,
    use_count: u32,
    user_count: u32,
    is_out: bool,
}

impl<W: Semiring> System<W> {
    fn new(scc: &SccEquations<W>, noise: f64) -> Self {
        let mut system = Self {
            values: scc.values.clone(),
            weights: HashMap::with_capacity(scc.terms.len()),
            loops: vec![W::zero(); scc.values.len()],
            links: vec![Links::default(); scc.values.len()],
            solved: Vec::new(),
            side: scc.side,
            noise,
        };
        scc.terms.iter().for_each(|term| system.add(term.of, term.on, term.weight.clone()));
        system
    }

    fn add(&mut self, of: u32, on: u32, weight: W) {
        if of == on {
            self.loops[of as usize] = self.loops[of as usize].plus(&weight);
            return;
        }
        match self.weights.entry((of, on)) {
            Entry::Occupied(mut known) => *known.get_mut() = known.get().plus(&weight),
            Entry::Vacant(free) => {
                free.insert(weight);
                self.links[of as usize].uses.push(on);
                self.links[of as usize].use_count += 1;
                self.links[on as usize].users.push(of);
                self.links[on as usize].user_count += 1;
            }
        }
    }

    /// The weight of any number of turns of the loop at `state`.
    fn turns(&self, state: u32, scc: &SccEquations<W>) -> Result<W, Unsolved> {
        let turn = &self.loops[state as usize];
        if turn.is_zero() {
            return Ok(W::one());
        }
        let is_noise = self.noise > 0.0 && turn.is_close(&W::one(), self.noise);
        star(turn).filter(|_| !is_noise).ok_or_else(|| Unsolved::Cycle(scc.cycle_through(state)))
    }

    /// Takes out states, those that make the fewest new terms first, until `budget` terms are made.
    fn eliminate_within(
        &mut self,
        mut budget: usize,
        scc: &SccEquations<W>,
    ) -> Result<(), Unsolved> {
        let mut left: Vec<u32> = self.states_left().collect();
        let mut affordable = 1;
        while !left.is_empty() && affordable <= budget {
            let before = left.len();
            for (step, &state) in left.iter().enumerate() {
                let links = &self.links[state as usize];
                let cost = links.use_count as usize * links.user_count as usize;
                if cost <= affordable.min(budget) {
                    scc.limits.tick(step + 1)?;
                    budget -= cost;
                    self.eliminate(state, self.turns(state, scc)?);
                }
            }
            left.retain(|&state| !self.links[state as usize].is_out);
            if left.len() > before - before / 8 - 1 {
                affordable *= 2;
            }
        }
        Ok(())
    }

    fn eliminate(&mut self, state: u32, turns: W) {
        let out = Links { is_out: true, ..Links::default() };
        let Links { uses, users, .. } = std::mem::replace(&mut self.links[state as usize], out);
        let (side, first) = (self.side, self.solved.len());
        let value = side.extend(&turns, &self.values[state as usize]);
        for on in uses {
            if let Some(weight) = self.weights.remove(&(state, on)) {
                self.links[on as usize].user_count -= 1;
                self.solved.push(Term { of: state, on, weight: side.extend(&turns, &weight) });
            }
        }
        for user in users {
            let Some(through) = self.weights.remove(&(user, state)) else { continue };
            self.links[user as usize].use_count -= 1;
            let own = &mut self.values[user as usize];
            *own = own.plus(&side.extend(&through, &value));
            for term in first..self.solved.len() {
                let Term { on, weight, .. } = &self.solved[term];
                self.add(user, *on, side.extend(&through, weight));
            }
        }
        self.values[state as usize] = value;
    }

    fn states_left(&self) -> impl Iterator<Item = u32> {
        (0..self.links.len() as u32).filter(|&state| !self.links[state as usize].is_out)
    }

    /// The states that are left, and their equations with the loops summed.
    fn rest<'l>(
        &self,
        scc: &SccEquations<'l, W>,
    ) -> Result<(Vec<u32>, SccEquations<'l, W>), Unsolved> {
        let states: Vec<u32> = self.states_left().collect();
        let mut places = vec![NO_STATE; self.links.len()];
        states.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
        let side = self.side;
        let mut rest =
            SccEquations { values: Vec::new(), terms: Vec::new(), side, limits: scc.limits };
        for (&state, of) in states.iter().zip(0..) {
            let turns = self.turns(state, scc)?;
            rest.values.push(side.extend(&turns, &self.values[state as usize]));
            rest.terms.extend(self.links[state as usize].uses.iter().filter_map(|&other| {
                let weight = side.extend(&turns, self.weights.get(&(state, other))?);
                Some(Term { of, on: places[other as usize], weight })
            }));
        }
        Ok((states, rest))
    }

    /// All values, from those of the `states` that are left.
    fn substitute(mut self, states: &[u32], sums: Vec<W>) -> Vec<W> {
        states.iter().zip(sums).for_each(|(&state, sum)| self.values[state as usize] = sum);
        for Term { of, on, weight } in self.solved.into_iter().rev() {
            let term = self.side.extend(&weight, &self.values[on as usize]);
            self.values[of as usize] = self.values[of as usize].plus(&term);
        }
        self.values
    }
}
