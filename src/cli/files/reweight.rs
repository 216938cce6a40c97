//! `reweight`, which takes the potentials that `shortestdistance` prints.

use std::collections::HashMap;

use clap::Args;
use lazyfst::StateId;
use lazyfst::io::parse_cost;
use lazyfst::ops::Toward;

use crate::cli::frame::*;

#[derive(Args)]
pub struct Reweight {
    /// The machine to read
    #[arg(value_name = "IN")]
    input: Input,
    /// Lines of a state and its potential; that of any other state is zero
    potentials: Input,
    /// The file to write
    #[arg(value_name = "OUT", default_value = "-")]
    output: Output,
    /// Which end of each path to move toward
    #[arg(long, value_name = "END", default_value = "to_initial")]
    #[arg(value_parser = ["to_initial", "to_final"])]
    reweight_type: String,
    /// The same as --reweight_type=to_final
    #[arg(long)]
    to_final: bool,
}

impl Reweight {
    pub fn run(self, env: &Env) -> Outcome {
        with_fst!(env.read(&self.input)?, |fst| self.reweight(fst, env))
    }

    fn reweight<W: FileWeight>(&self, fst: Machine<W>, env: &Env) -> Outcome {
        let mut potentials = HashMap::<StateId, W>::new();
        env.read_text(&self.potentials)?.for_each_line(|line| {
            match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [state, weight] => {
                    let known = state.parse().ok().filter(|state| fst.states().contains(state));
                    let state =
                        known.ok_or_else(|| refuse(format!("there is no state {state}")))?;
                    potentials.insert(state, parse_cost(weight)?);
                }
                _ => return Err(refuse("a line must be a state and a weight")),
            }
            Ok(())
        })?;
        let is_late = self.to_final || self.reweight_type == "to_final";
        let toward = if is_late { Toward::Finals } else { Toward::Start };
        let potential = |state: &StateId| potentials.get(state).copied().unwrap_or_else(W::zero);
        env.write(&self.output, fst.reweight(toward, potential).collect()?)
    }
}
