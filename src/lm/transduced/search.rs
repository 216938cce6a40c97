//! One step of the search: from the particles that were carried in, the next symbol's
//! probabilities and the particles to carry on.

use hashbrown::HashMap;

use super::particle::{Particle, Particles, Role, Share, Tally, open_share, spread};
use super::queue::{Popped, Queue};
use super::source::Source;
use crate::fst::table::Interner;
use crate::fst::{Context, Parts};
use crate::lm::LanguageModel;
use crate::lm::mass::Mass;
use crate::precover::engine::Automaton;
use crate::search::{Distance, ShortestOps};
use crate::semiring::Log64;
use crate::{Arc, Label, Limit, Result, Semiring};

/// How much a beam search may do in one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    pub width: usize,
    pub expansions: usize,
    pub tolerance: Mass,
    pub batch: usize,
}

/// The particles that go on to the next step, up to a number.
struct Kept<S> {
    particles: Particles<S>,
    places: HashMap<Particle<S>, usize>,
    room: usize,
}

impl<S: Clone + Eq + std::hash::Hash> Kept<S> {
    fn new(room: usize) -> Self {
        Self { particles: Vec::new(), places: HashMap::new(), room }
    }

    /// Tells whether there was room for it, or an equal one to join.
    fn admit(&mut self, particle: Particle<S>, mass: Mass) -> bool {
        if let Some(&place) = self.places.get(&particle) {
            self.particles[place].1 += mass;
        } else if self.particles.len() < self.room {
            self.places.insert(particle.clone(), self.particles.len());
            self.particles.push((particle, mass));
        } else {
            return false;
        }
        true
    }

    /// Keeps a particle that is being expanded, if the next symbol matters to it.
    fn carry(&mut self, particle: &Particle<S>, mass: Mass, is_border: bool) -> bool {
        particle.role == Role::Ahead
            || !is_border
            || self.admit(Particle { role: Role::Carried, ..particle.clone() }, mass)
    }
}

impl<M: LanguageModel, O: Label> Source<M, O> {
    /// Best first, so the beam is the first particles at the border that leave the queue.
    pub fn search_beam(
        &self,
        seeds: Particles<M::State>,
        effort: Effort,
        automaton: &mut Automaton,
    ) -> Result<(Particles<M::State>, Tally)> {
        let (mut queue, mut kept) = (Queue::new(), Kept::new(effort.width));
        let mut tally = Tally::new(self.engine.outputs.len());
        for (particle, mass) in seeds {
            let share = match particle.role {
                Role::Carried => {
                    open_share(&*automaton.fan(particle.subset)?, &*self.scores(&particle.state)?)
                }
                Role::Fresh | Role::Ahead => Mass::ONE,
            };
            queue.push(particle, mass, share);
        }

        let (mut batch, mut expansions) = (Vec::new(), 0);
        loop {
            let negligible = tally.resolved * effort.tolerance;
            while batch.len() < effort.batch
                && expansions < effort.expansions
                && let Some(Popped { key, mass, rank, is_repeat }) = queue.pop()
            {
                if key.role == Role::Ahead && rank <= negligible {
                    tally.leave(key.subset, mass, automaton);
                    continue;
                }
                // Free room in the beam goes to any particle, which keeps the bounds tight.
                let fan = automaton.fan(key.subset)?;
                let is_worthwhile = rank > negligible || fan.is_border() && !is_repeat;
                if is_worthwhile && kept.carry(&key, mass, fan.is_border()) {
                    expansions += 1;
                    automaton.limits.tick(expansions)?;
                    batch.push((key, mass, fan));
                } else {
                    tally.dropped += rank;
                }
            }
            if batch.is_empty() {
                break;
            }
            let scores = self.scores_of_all(batch.iter().map(|(particle, ..)| &particle.state))?;
            for ((particle, mass, fan), scores) in batch.drain(..).zip(scores) {
                spread(particle.role, &fan, &scores, automaton, |share, part, automaton| {
                    let mass = mass * part;
                    match share {
                        Share::Resolved(next) => tally.resolve(next, mass),
                        Share::Onward { subset, role: Role::Ahead, .. } if mass <= negligible => {
                            tally.leave(subset, mass, automaton);
                        }
                        Share::Onward { symbol, subset, role } => {
                            let state = self.advance(&particle.state, symbol)?;
                            queue.push(Particle { subset, state, role }, mass, Mass::ONE);
                        }
                    }
                    Ok(())
                })?;
            }
            automaton.limits.check(Limit::States, queue.len())?;
        }

        // A particle that is behind the border would look likelier than it is, and might never
        // catch up, so it is not carried.
        while let Some(Popped { key, mass, rank, .. }) = queue.pop() {
            let subset = key.subset;
            if key.role == Role::Ahead
                || automaton.fan(subset)?.is_border() && kept.admit(key, mass)
            {
                tally.leave(subset, rank, automaton);
            } else {
                tally.dropped += rank;
            }
        }
        Ok((kept.particles, tally))
    }

    /// Builds the graph of all particles that the seeds lead to, and sums its paths, cycles and all.
    pub fn search_exactly(
        &self,
        seeds: Particles<M::State>,
        automaton: &mut Automaton,
    ) -> Result<(Particles<M::State>, Tally)> {
        let limits = automaton.limits.clone();
        let mut particles = Interner::default();
        let arc = |particle, mass: Mass, particles: &mut Interner<_>| {
            let target = particles.intern(particle) + 1;
            let room = limits.check(Limit::States, target as usize);
            room.map(|()| Arc::<(), (), _>::new(None, None, Log64::new(-mass.ln()), target))
        };
        // State 0 leads to the seeds. Their total is taken out, to keep the logarithms small.
        let total: Mass = seeds.iter().map(|seed| seed.1).sum();
        let mut graph = Parts::new(Some(0));
        for (particle, mass) in seeds {
            graph.arcs.push(arc(particle, mass / total, &mut particles)?);
        }
        graph.end_state(Log64::zero());
        let mut resolved = Vec::new();
        while let Some(particle) = particles.values().get(graph.state_count() - 1).cloned() {
            let Particle { subset, state, role } = particle;
            let (fan, scores) = (automaton.fan(subset)?, self.scores(&state)?);
            let number = graph.state_count();
            spread(role, &fan, &scores, automaton, |share, part, _| {
                match share {
                    Share::Resolved(next) => resolved.push((number, next, part)),
                    Share::Onward { symbol, subset, role } => {
                        let next = Particle { subset, state: self.advance(&state, symbol)?, role };
                        graph.arcs.push(arc(next, part, &mut particles)?);
                    }
                }
                Ok(())
            })?;
            limits.check(Limit::Arcs, graph.arcs.len() + resolved.len())?;
            limits.tick(number)?;
            graph.end_state(Log64::zero());
        }

        let context = Context { limits: limits.clone(), ..Context::default() };
        let distances = graph.into_fst(context).shortest_distance(Distance::FromStart)?;
        let masses: Vec<Mass> =
            distances.iter().map(|d| total * Mass::from_ln(-d.value())).collect();
        let (mut kept, mut tally) = (Kept::new(usize::MAX), Tally::new(self.engine.outputs.len()));
        for (number, next, part) in resolved {
            tally.resolve(next, masses[number] * part);
        }
        for (particle, &mass) in particles.values().iter().zip(&masses[1..]) {
            kept.carry(particle, mass, automaton.fan(particle.subset)?.is_border());
        }
        Ok((kept.particles, tally))
    }
}
