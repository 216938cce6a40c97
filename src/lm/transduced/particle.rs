//! Hypotheses about the source string, and where the probability of one goes.
//!
//! A source string runs through settled subsets up to the border of the target, and then ends or
//! takes an open arc. So the source prefixes at the border account for all the probability, and
//! they are all that one step has to hand to the next.

use super::source::{Scores, Source};
use crate::lm::LanguageModel;
use crate::lm::mass::Mass;
use crate::precover::engine::{Automaton, Fan, Pending, Subset, Symbol};
use crate::{Label, Result};

/// Which of a particle's arcs are its own to follow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// All of them. It came by settled arcs only.
    Fresh,
    /// The open ones. An earlier step followed the settled ones.
    Carried,
    /// All of them, for this step only. It came by an open arc, which a later step takes again.
    Ahead,
}

/// The source prefixes that agree in all that matters to their future.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Particle<S> {
    pub subset: Subset,
    pub state: S,
    pub role: Role,
}

/// Particles with their probabilities.
pub(super) type Particles<S> = Vec<(Particle<S>, Mass)>;

/// Where a share of a particle's probability goes.
pub(super) enum Share {
    /// To this next symbol of the output, or for `None` to its end, whatever else is read.
    Resolved(Option<Symbol>),
    /// To another particle, by reading this symbol.
    Onward { symbol: Symbol, subset: Subset, role: Role },
}

/// Hands out the probability of a particle whose own is one.
#[inline]
pub(super) fn spread(
    role: Role,
    fan: &Fan,
    scores: &Scores,
    automaton: &mut Automaton,
    mut give: impl FnMut(Share, Mass, &Automaton) -> Result<()>,
) -> Result<()> {
    let mut give = |share, mass: Mass, automaton: &Automaton| match mass.is_zero() {
        true => Ok(()),
        false => give(share, mass, automaton),
    };
    for &next in &fan.endings {
        give(Share::Resolved(next), scores.end, automaton)?;
    }
    let mut follow = |subset, symbols: &[Symbol], role| {
        if role == Role::Ahead
            && let Some(next) = automaton.absorber(subset)?
        {
            return give(Share::Resolved(Some(next)), scores.sum(symbols), automaton);
        }
        let onward = |symbol| Share::Onward { symbol, subset, role };
        symbols.iter().try_for_each(|&symbol| give(onward(symbol), scores.of(symbol), automaton))
    };
    for (subset, symbols) in &fan.open {
        follow(*subset, symbols, Role::Ahead)?;
    }
    if role != Role::Carried {
        fan.settled.iter().try_for_each(|&(symbol, subset)| follow(subset, &[symbol], role))?;
    }
    Ok(())
}

/// The share of a carried particle's probability that is still its own.
pub(super) fn open_share(fan: &Fan, scores: &Scores) -> Mass {
    let end = if fan.endings.is_empty() { Mass::ZERO } else { scores.end };
    end + fan.open.iter().map(|(_, symbols)| scores.sum(symbols)).sum()
}

impl<M: LanguageModel, O: Label> Source<M, O> {
    /// The particles before any output.
    pub fn first_particles(&self, automaton: &mut Automaton) -> Result<Particles<M::State>> {
        let (start, state) = (automaton.start(&[], Pending::FRONTIER)?, self.model.initial()?);
        let particle = start.map(|subset| Particle { subset, state, role: Role::Fresh });
        Ok(particle.map(|particle| (particle, Mass::ONE)).into_iter().collect())
    }

    /// Carries particles past one more symbol of the target. Each arc that it settles makes a
    /// fresh one, and those that cannot write the symbol go.
    pub fn carry(
        &self,
        particles: &[(Particle<M::State>, Mass)],
        symbol: Symbol,
        automaton: &mut Automaton,
    ) -> Result<Particles<M::State>> {
        let mut carried = Vec::new();
        for (particle, mass) in particles {
            let Some(shift) = automaton.shift(particle.subset, symbol)? else { continue };
            if particle.role == Role::Fresh || automaton.fan(shift.subset)?.is_border() {
                carried.push((Particle { subset: shift.subset, ..particle.clone() }, *mass));
            }
            if particle.role == Role::Carried && !shift.settled.is_empty() {
                let scores = self.scores(&particle.state)?;
                for &(read, subset) in
                    shift.settled.iter().filter(|arc| !scores.of(arc.0).is_zero())
                {
                    let state = self.advance(&particle.state, read)?;
                    let fresh = Particle { subset, state, role: Role::Fresh };
                    carried.push((fresh, *mass * scores.of(read)));
                }
            }
        }
        Ok(carried)
    }
}

/// What one step found out about the next symbol.
pub(super) struct Tally {
    /// For the end and then each symbol, the probability that is proven to go there.
    pub found: Vec<Mass>,
    pub resolved: Mass,
    /// The same places, with a part of `unresolved` shared among the symbols that it has begun.
    pub guessed: Vec<Mass>,
    /// What the step left unexplored, and later steps can still take up.
    pub unresolved: Mass,
    /// What the step gave up for good.
    pub dropped: Mass,
}

impl Tally {
    pub fn new(outputs: usize) -> Self {
        let (zeros, zero) = (vec![Mass::ZERO; outputs + 1], Mass::ZERO);
        Self {
            found: zeros.clone(),
            resolved: zero,
            guessed: zeros,
            unresolved: zero,
            dropped: zero,
        }
    }

    #[inline]
    pub fn place(next: Option<Symbol>) -> usize {
        next.map_or(0, |symbol| symbol as usize + 1)
    }

    #[inline]
    pub fn resolve(&mut self, next: Option<Symbol>, mass: Mass) {
        self.found[Self::place(next)] += mass;
        self.resolved += mass;
    }

    /// Scores a particle without expanding it.
    pub fn leave(&mut self, subset: Subset, mass: Mass, automaton: &Automaton) {
        self.unresolved += mass;
        let each = mass / Mass::new(automaton.look_aheads(subset).count() as f64);
        for next in automaton.look_aheads(subset).filter(Option::is_some) {
            self.guessed[Self::place(next)] += each;
        }
    }
}
