//! From one prefix of the output to the next, with bounds, and with recovery when a beam dies.

use std::sync::Arc;

use super::particle::{Particles, Tally};
use super::search::Effort;
use super::{Method, Prediction, Transduced};
use crate::lm::mass::Mass;
use crate::lm::{Distribution, LanguageModel};
use crate::precover::engine::{Automaton, Frontier, Outlook, Pending, Reach, Symbol, Trail};
use crate::{Error, ErrorKind, Label, Result};

/// How many symbols lie between two beams that are kept to recover from.
const CHECKPOINT_INTERVAL: usize = 16;

/// The tries at recovery: how many times wider each beam is, and whether it starts from the
/// beginning of the target and not from a checkpoint.
const RECOVERIES: [(usize, bool); 6] =
    [(4, false), (16, false), (64, false), (16, true), (128, true), (1024, true)];

/// The share of the lost probability that is spread over the symbols which a beam missed. It is
/// small, since the hypotheses that were lost mostly expect what the others do.
const SURPRISE: f64 = 0.01;

/// What the search knows after a prefix of the output.
pub(super) struct Beam<S> {
    length: usize,
    particles: Particles<S>,
    tally: Tally,
    /// All that this step and the earlier ones gave up.
    dropped: Mass,
    /// The share of the probability that was lost lately. A loss counts half as much each step.
    doubt: Mass,
}

impl<S> Beam<S> {
    fn estimate(&self, next: Option<Symbol>) -> Mass {
        let place = Tally::place(next);
        self.tally.found[place] + self.tally.guessed[place]
    }

    fn total(&self) -> Mass {
        self.tally.resolved + self.tally.guessed.iter().copied().sum()
    }

    fn lost(&self) -> Mass {
        self.dropped + self.tally.unresolved
    }
}

/// What the transducer can write next, whatever the source model says.
#[derive(Clone)]
enum Structure {
    Decomposed(Frontier),
    Traced(Reach),
}

/// A prefix of the output, searched.
pub(super) struct Step<S, O> {
    pub target: Trail<O>,
    pub prediction: Prediction<O>,
    beam: Arc<Beam<S>>,
    course: Course<S>,
}

/// What a step keeps when it is searched again with a wider beam.
struct Course<S> {
    logp: f64,
    ceiling: Mass,
    structure: Structure,
    outlook: Outlook,
    /// The last two beams whose length is a multiple of the interval, the older one first.
    checkpoints: [Option<Arc<Beam<S>>>; 2],
}

impl<S> Clone for Course<S> {
    fn clone(&self) -> Self {
        let Self { structure, outlook, checkpoints, .. } = self;
        let (structure, outlook) = (structure.clone(), outlook.clone());
        Self { structure, outlook, checkpoints: checkpoints.clone(), ..*self }
    }
}

pub(super) type StepOf<M, O> = Arc<Step<<M as LanguageModel>::State, O>>;

impl<M: LanguageModel, O: Label> Transduced<M, O> {
    pub(super) fn first_step(&self) -> Result<StepOf<M, O>> {
        let automaton = &mut *self.source.engine.lock();
        let structure = match self.method {
            Method::Precomputed | Method::Enumerated => {
                Structure::Decomposed(Frontier::new(&[], automaton)?)
            }
            Method::Fused | Method::Exact => Structure::Traced(Reach::new(automaton)),
        };
        let outlook = structure.outlook(automaton)?;
        let checkpoints = [None, None];
        let mut course = Course { logp: 0.0, ceiling: Mass::ONE, structure, outlook, checkpoints };
        let beam = self.living_beam(None, &Trail::new(), &course, automaton)?;
        let start = automaton.start(&[], Pending::DONE)?;
        if !start.map_or(Ok(false), |start| automaton.is_universal(start))? {
            course.logp = beam.total().ln();
        }
        Ok(self.conclude(Trail::new(), beam, course))
    }

    pub(super) fn next_step(&self, before: &StepOf<M, O>, label: O) -> Result<StepOf<M, O>> {
        let before = self.widened_for(before, label)?;
        let automaton = &mut *self.source.engine.lock();
        let (symbol, target) = (self.source.engine.output_symbol(label), before.target.with(label));
        let structure = match &before.course.structure {
            Structure::Decomposed(old) => Structure::Decomposed(old.extend(symbol, automaton)?),
            Structure::Traced(old) => Structure::Traced(old.extend(symbol, automaton)),
        };
        let mut checkpoints = before.course.checkpoints.clone();
        if before.beam.length.is_multiple_of(CHECKPOINT_INTERVAL) {
            checkpoints = [checkpoints[1].take(), Some(before.beam.clone())];
        }
        let ceiling = match before.course.outlook.allows(Some(symbol)) {
            true => before.beam.tally.found[Tally::place(Some(symbol))] + before.beam.lost(),
            false => Mass::ZERO,
        };
        let course = Course {
            logp: before.prediction.logp + before.prediction.next.logp(label),
            ceiling: ceiling.min(before.course.ceiling),
            outlook: structure.outlook(automaton)?,
            structure,
            checkpoints,
        };
        let beam = self.living_beam(Some((&before.beam, symbol)), &target, &course, automaton)?;
        Ok(self.conclude(target, beam, course))
    }

    /// `step`, searched again if its beam has nothing for a `label` that may be possible.
    pub(super) fn widened_for(&self, step: &StepOf<M, O>, label: O) -> Result<StepOf<M, O>> {
        let next = Some(self.source.engine.output_symbol(label));
        let is_enough = |beam: &Beam<_>| !beam.estimate(next).is_zero() || beam.lost().is_zero();
        if !step.course.outlook.allows(next) || is_enough(&step.beam) {
            return Ok(step.clone());
        }
        let automaton = &mut *self.source.engine.lock();
        let beam = self.recover(&step.target, &step.course, is_enough, automaton)?;
        let beam = beam.ok_or_else(|| self.exhausted(&step.target.with(label)))?;
        Ok(self.conclude(step.target.clone(), beam, step.course.clone()))
    }

    /// A beam that has some probability, or the proof that there is none to be had.
    fn living_beam(
        &self,
        before: Option<(&Beam<M::State>, Symbol)>,
        target: &Trail<O>,
        course: &Course<M::State>,
        automaton: &mut Automaton,
    ) -> Result<Beam<M::State>> {
        let zero = Mass::ZERO;
        let plain = |tally| Beam {
            length: target.len(),
            particles: Vec::new(),
            tally,
            dropped: zero,
            doubt: zero,
        };
        if course.ceiling.is_zero() {
            return Ok(plain(Tally::new(self.source.engine.outputs.len())));
        }
        if let (Method::Enumerated, Structure::Decomposed(frontier)) =
            (self.method, &course.structure)
        {
            return self.source.enumerate(frontier, &course.outlook, automaton).map(plain);
        }
        let is_enough = |beam: &Beam<_>| !beam.total().is_zero() || beam.lost().is_zero();
        match self.search(before, self.effort(1), automaton)? {
            beam if is_enough(&beam) => Ok(beam),
            _ => self
                .recover(target, course, is_enough, automaton)?
                .ok_or_else(|| self.exhausted(target)),
        }
    }

    fn search(
        &self,
        before: Option<(&Beam<M::State>, Symbol)>,
        effort: Effort,
        automaton: &mut Automaton,
    ) -> Result<Beam<M::State>> {
        let seeds = match before {
            Some((beam, symbol)) => self.source.carry(&beam.particles, symbol, automaton)?,
            None => self.source.first_particles(automaton)?,
        };
        let (particles, tally) = match self.method {
            Method::Exact => self.source.search_exactly(seeds, automaton)?,
            _ => self.source.search_beam(seeds, effort, automaton)?,
        };
        let (length, dropped, doubt) = before.map_or((0, Mass::ZERO, Mass::ZERO), |(beam, _)| {
            (beam.length + 1, beam.dropped, beam.doubt * Mass::new(0.5))
        });
        let lost = tally.dropped + tally.unresolved;
        let doubt = (doubt + lost / (lost + tally.resolved)).min(Mass::ONE);
        Ok(Beam { length, particles, dropped: dropped + tally.dropped, tally, doubt })
    }

    /// Searches the end of the target again, and then all of it, with ever wider beams.
    fn recover(
        &self,
        target: &Trail<O>,
        course: &Course<M::State>,
        is_enough: impl Fn(&Beam<M::State>) -> bool,
        automaton: &mut Automaton,
    ) -> Result<Option<Beam<M::State>>> {
        for (factor, from_start) in RECOVERIES {
            let effort = self.effort(factor);
            let checkpoint = course.checkpoints[0].as_deref().filter(|_| !from_start);
            let skipped = checkpoint.map_or(0, |beam| beam.length);
            let mut beam = match checkpoint {
                Some(_) => None,
                None => Some(self.search(None, effort, automaton)?),
            };
            for (steps, label) in target.last(target.len() - skipped).into_iter().enumerate() {
                automaton.limits.tick(steps)?;
                let symbol = self.source.engine.output_symbol(label);
                let before = beam.as_ref().or(checkpoint).map(|beam| (beam, symbol));
                beam = Some(self.search(before, effort, automaton)?);
            }
            if let Some(beam) = beam.filter(&is_enough) {
                return Ok(Some(beam));
            }
        }
        Ok(None)
    }

    fn exhausted(&self, target: &Trail<O>) -> Error {
        let target = self.source.engine.context.output_witness(target.last(target.len()));
        let hint = "the model may rule it out; a wider beam or the exact method would tell";
        Error::from(ErrorKind::BeamExhausted { target }).with_hint(hint)
    }

    fn conclude(
        &self,
        target: Trail<O>,
        beam: Beam<M::State>,
        course: Course<M::State>,
    ) -> StepOf<M, O> {
        let total = beam.total();
        // What the beam did not find may lie in what it lost, so it is never called impossible.
        let floor =
            total * beam.doubt * Mass::new(SURPRISE / course.outlook.iter().count().max(1) as f64);
        let mass = |next| Some(beam.estimate(next)).filter(|mass| !mass.is_zero()).unwrap_or(floor);
        let sum: Mass = course.outlook.iter().map(mass).sum();
        let logp = |next| (mass(next) / sum).ln();
        let outputs = &self.source.engine.outputs;
        let symbols = course.outlook.symbols.iter().map(|&s| (outputs.label(s), logp(Some(s))));
        let end = if course.outlook.can_end { logp(None) } else { f64::NEG_INFINITY };
        let missed = course.outlook.iter().filter(|&next| beam.estimate(next).is_zero());
        let missed = missed.filter(|_| !floor.is_zero()).map(|next| Some(outputs.label(next?)));
        let next = Distribution::new(symbols, end).with_unconfirmed(missed.collect());
        let lower = beam.tally.resolved;
        let ceiling = course.ceiling.min(lower + beam.lost()).max(lower);
        let prediction = Prediction {
            logp: if total.is_zero() { f64::NEG_INFINITY } else { course.logp },
            lower: lower.ln(),
            upper: ceiling.ln(),
            dropped: beam.dropped.ln(),
            next,
        };
        Arc::new(Step {
            target,
            prediction,
            beam: Arc::new(beam),
            course: Course { ceiling, ..course },
        })
    }
}

impl Structure {
    fn outlook(&self, automaton: &mut Automaton) -> Result<Outlook> {
        match self {
            Self::Decomposed(frontier) => frontier.peek(automaton),
            Self::Traced(reach) => Ok(reach.outlook(automaton)),
        }
    }
}
