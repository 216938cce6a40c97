//! More outputs than the best one, by plain composition and search.

use super::Rewriter;
use super::grammar::{COPY, Grammar, NOTHING, Transition};
use super::rewriter::into_string;
use super::tokens::{END, Marker};
use crate::fst::{Context, Fanout, Tape};
use crate::ops::{ComposeOps, MapOps};
use crate::search::{Path, ShortestOps};
use crate::semiring::Tropical64;
use crate::{Arc, ArcOf, Error, Flow, Fst, Result, Semiring, StateId, StoredFst};

/// One of a text's outputs. See [`Rewriter::n_best`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// The rewritten text.
    pub output: String,
    /// The cost of its cheapest path.
    pub cost: f64,
}

impl Rewriter {
    /// The `count` cheapest distinct outputs for `text`, cheapest first, or all if there are fewer.
    ///
    /// For one grammar, the first is what [`rewrite`](Self::rewrite) gives. In a cascade every
    /// output of a stage goes on to the next, and their costs add up, so this can find a cheaper
    /// output than `rewrite`, whose stages each keep their best. It uses no cache, and is far slower.
    ///
    /// # Errors
    /// As for `rewrite`, and when a stage reads another type of token than the one before writes.
    ///
    /// ```
    /// # use lazyfst::prelude::*;
    /// let mut grammar = Builder::<char, char, Tropical>::new();
    /// grammar.start(0).final_weight(0, Tropical::one());
    /// grammar.arc(0, 'a', 'x', Tropical::new(1.0), 0).arc(0, 'a', 'y', Tropical::new(0.5), 0);
    ///
    /// let best = lazyfst::rewrite::Rewriter::new(grammar.build())?.n_best("a", 5)?;
    /// let listed: Vec<_> = best.iter().map(|each| (each.output.as_str(), each.cost)).collect();
    /// assert_eq!(listed, [("y", 0.5), ("x", 1.0)]);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    #[inline] // So only a program that calls it compiles the search.
    pub fn n_best(&self, text: &str, count: usize) -> Result<Vec<Candidate>> {
        let mut tokens = &self.grammars[0].input;
        let mut outputs = StoredFst::string(tokens.split(text.as_bytes()).map(|(_, label)| label));
        for grammar in &self.grammars {
            if *tokens != grammar.input {
                return Err(Error::invalid(
                    "ranking a cascade's outputs needs one token type between stages",
                ));
            }
            outputs = outputs.compose(&**grammar).project_output().connect()?;
            tokens = &grammar.output;
        }
        let chosen = match self.rewrite(text) {
            Err(error) if outputs.start_state().is_none() => return Err(error),
            chosen => chosen.ok(),
        };
        let candidate = |path: Path<u32, u32, Tropical64>| {
            let mut output = Vec::new();
            for &label in &path.output {
                if tokens.is_marker(label) {
                    return Err(Marker { offset: output.len(), label }.refusal(self.grammars.len()));
                }
                tokens.write(label, &mut output);
            }
            tokens.finish(&mut output, 0);
            Ok(Candidate { output: into_string(output)?, cost: path.weight.value() })
        };
        let paths = outputs.shortest_paths(count).distinct(true).to_vec()?;
        let mut ranked = paths.into_iter().map(candidate).collect::<Result<Vec<_>>>()?;
        if let (Some(output), Some(first), [_]) = (chosen, ranked.first(), &self.grammars[..]) {
            // The search breaks ties in its own way.
            let cost = first.cost;
            ranked.retain(|other| other.output != output);
            ranked.insert(0, Candidate { output, cost });
            ranked.truncate(count);
        }
        Ok(ranked)
    }
}

impl Grammar {
    fn arc(&self, input: Option<u32>, arc: &Transition) -> ArcOf<Self> {
        let output =
            if arc.output == COPY { input } else { Some(arc.output).filter(|&o| o != NOTHING) };
        Arc {
            input,
            output,
            weight: Tropical64::new(self.scale.cost(self.scale.units(arc.weight))),
            target: arc.target,
        }
    }
}

impl Fst for Grammar {
    type In = u32;
    type Out = u32;
    type Weight = Tropical64;
    type State = StateId;

    fn start(&self) -> Result<Option<StateId>> {
        Ok(Some(self.start))
    }

    fn final_weight(&self, &state: &StateId) -> Result<Tropical64> {
        let ending = self.transitions(state, END).first();
        Ok(ending.map_or(Tropical64::zero(), |arc| self.arc(None, arc).weight))
    }

    fn arcs(&self, state: &StateId, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        self.arcs_reading(state, None, &mut visit)?;
        let labelled = self.labels_of(*state).iter().zip(self.reading.get(*state));
        labelled
            .filter(|(label, _)| **label != END)
            .try_for_each(|(&label, arc)| visit(self.arc(Some(label), arc)))
    }

    fn arcs_reading(
        &self,
        &state: &StateId,
        label: Option<u32>,
        visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let arcs = label.map_or(self.inserting.get(state), |label| self.transitions(state, label));
        arcs.iter().map(|arc| self.arc(label, arc)).try_for_each(visit)
    }

    fn fanout(&self, &state: &StateId, tape: Tape) -> Fanout {
        match tape {
            Tape::Input => {
                Fanout::Indexed(self.reading.get(state).len() + self.inserting.get(state).len())
            }
            Tape::Output => Fanout::Scanned,
        }
    }

    fn context(&self) -> Context {
        Context { limits: self.limits.clone(), ..Context::default() }
    }
}
