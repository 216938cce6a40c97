//! Commands that shrink machines and search them.

use lazyfst::fst::Tape;
use lazyfst::io::format_cost;
use lazyfst::ops::Toward;
use lazyfst::search::Distance;
use lazyfst::semiring::PathSemiring;

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Keeps the cheapest path, or the n cheapest
    #[command(
        after_help = "Example:\n  lazyfst shortestpath --nshortest=5 --unique lattice.fst best.fst"
    )]
    Shortestpath {
        #[command(flatten)]
        files: InOut,
        /// How many paths to keep
        #[arg(long, value_name = "N", default_value_t = 1)]
        nshortest: usize,
        /// Keep one path for each pair of input and output, wherever its ε labels are
        #[arg(long)]
        unique: bool,
        #[command(flatten)]
        pruning: Pruning,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Prints, for each state, the sum of the paths from the start to it
    #[command(after_help = "Example:\n  lazyfst shortestdistance --reverse model.fst")]
    Shortestdistance {
        #[command(flatten)]
        files: InOut,
        /// Sum the paths from each state to the end
        #[arg(long)]
        reverse: bool,
        /// Measure from this state, in place of the start
        #[arg(long, value_name = "STATE", default_value_t = -1, hide_default_value = true)]
        nstate: i64,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Drops the states and arcs that lie only on costly paths
    #[command(after_help = "Example:\n  lazyfst prune --weight=8 lattice.fst small.fst")]
    Prune {
        #[command(flatten)]
        files: InOut,
        #[command(flatten)]
        pruning: Pruning,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Removes the arcs that neither read nor write
    #[command(after_help = "Example:\n  lazyfst rmepsilon rules.fst out.fst")]
    Rmepsilon {
        #[command(flatten)]
        files: InOut,
        /// Drop the states that lie on no accepting path
        #[arg(long, default_value_t = true)]
        connect: bool,
        #[command(flatten)]
        pruning: Pruning,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Moves the arcs that read ε to the end of each path
    #[command(
        after_help = "Example:\n  lazyfst epsnormalize --eps_norm_type=output in.fst out.fst"
    )]
    Epsnormalize {
        #[command(flatten)]
        files: InOut,
        /// The tape whose ε labels are to come last
        #[arg(long, value_enum, value_name = "TAPE", default_value_t = Side::Input)]
        eps_norm_type: Side,
        /// The same as --eps_norm_type=output
        #[arg(long)]
        eps_norm_output: bool,
    },
    /// Moves weights or output labels toward the start, or toward the final states
    #[command(after_help = "Example:\n  lazyfst push --push_weights --push_labels in.fst out.fst")]
    Push {
        #[command(flatten)]
        files: InOut,
        #[command(flatten)]
        flags: PushFlags,
        #[command(flatten)]
        ignored: Tuning,
    },
    /// Merges the states of a deterministic machine that have the same future
    #[command(
        after_help = "Example:\n  lazyfst determinize words.fst | lazyfst minimize - small.fst"
    )]
    Minimize {
        #[command(flatten)]
        files: InOut,
        #[arg(value_name = "OUT2", hide = true)]
        second_output: Option<String>,
        #[command(flatten)]
        flags: MinimizeFlags,
    },
}

#[derive(clap::Args)]
pub struct Pruning {
    /// Drop the paths that cost over this much more than the cheapest
    #[arg(long, value_name = "COST", default_value = "", hide_default_value = true)]
    weight: WeightFlag,
    /// Keep at most this many states, those of the cheapest paths
    #[arg(long, value_name = "N", default_value_t = -1, hide_default_value = true)]
    nstate: i64,
}

/// What tunes OpenFst's sums, which here are exact or bound their own error.
#[derive(clap::Args)]
pub struct Tuning {
    #[arg(long, hide = true)]
    delta: Option<f64>,
    #[command(flatten)]
    queue: QueueFlag,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Side {
    Input,
    Output,
}

#[derive(clap::Args)]
pub struct Direction {
    /// Which end of each path to move toward
    #[arg(long, value_enum, value_name = "END", default_value_t = End::ToInitial)]
    reweight_type: End,
    /// The same as --reweight_type=to_final
    #[arg(long)]
    to_final: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum End {
    ToInitial,
    ToFinal,
}

impl Direction {
    fn toward(&self) -> Toward {
        let is_late = self.to_final || self.reweight_type == End::ToFinal;
        if is_late { Toward::Finals } else { Toward::Start }
    }
}

#[derive(clap::Args)]
pub struct PushFlags {
    /// Move the weights
    #[arg(long)]
    push_weights: bool,
    /// Move the output labels
    #[arg(long)]
    push_labels: bool,
    #[command(flatten)]
    direction: Direction,
    /// Divide each path's weight by the sum of them all
    #[arg(long)]
    remove_total_weight: bool,
    /// Drop what all outputs begin with, or end with when pushing to the final states
    #[arg(long)]
    remove_common_affix: bool,
}

#[derive(clap::Args)]
pub struct MinimizeFlags {
    /// How far apart two weights may be and still count as one
    #[arg(long, default_value_t = 1e-6)]
    delta: f64,
    /// Take a machine that is not deterministic, whose result may not be the smallest
    #[arg(long)]
    allow_nondet: bool,
    /// Push weights and labels first
    #[arg(long, default_value_t = true)]
    push: bool,
    /// Drop the states that lie on no accepting path first
    #[arg(long, default_value_t = true)]
    connect: bool,
    #[command(flatten)]
    direction: Direction,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Shortestpath { files, nshortest, unique, pruning, .. } => {
            let best =
                tropical(env.read(&files.input)?)?.shortest_paths(nshortest).distinct(unique);
            let best = best.within(pruning.threshold());
            let pruning = Pruning { weight: WeightFlag::default(), ..pruning };
            env.write(&files.output, pruning.apply(best.collect()?)?)
        }
        Command::Shortestdistance { files, reverse, nstate, .. } => {
            with_fst!(env.read(&files.input)?, |fst| {
                let distances = distances(fst, reverse, nstate)?;
                env.write_with(&files.output, |writer| {
                    for (state, sum) in distances.into_iter().enumerate() {
                        writeln!(writer, "{state}\t{}", format_cost(sum))?;
                    }
                    Ok(())
                })
            })
        }
        Command::Prune { files, pruning, .. } => {
            env.write(&files.output, pruning.apply(tropical(env.read(&files.input)?)?)?)
        }
        Command::Rmepsilon { files, pruning, .. } if pruning.is_set() => {
            let fst = tropical(env.read(&files.input)?)?.rm_epsilon().collect()?;
            env.write(&files.output, pruning.apply(fst)?)
        }
        Command::Rmepsilon { files, connect, .. } => with_fst!(env.read(&files.input)?, |fst| {
            let fst = fst.rm_epsilon();
            env.write(&files.output, if connect { fst.connect()? } else { fst.collect()? })
        }),
        Command::Epsnormalize { files, eps_norm_type, eps_norm_output } => {
            let is_output = eps_norm_output || eps_norm_type == Side::Output;
            let tape = if is_output { Tape::Output } else { Tape::Input };
            with_fst!(env.read(&files.input)?, |fst| {
                env.write(&files.output, fst.eps_normalize(tape).collect()?)
            })
        }
        Command::Push { files, flags, .. } => {
            if !flags.push_weights && !flags.push_labels {
                env.warn("nothing is pushed without --push_weights or --push_labels");
            }
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, flags.apply(fst)?))
        }
        Command::Minimize { second_output: Some(name), .. } => {
            let error = refuse(format!("minimize writes one machine, so it has none for {name}"));
            Err(error.with_hint("the first output file alone holds the whole relation"))
        }
        Command::Minimize { files, flags, .. } => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, flags.apply(fst)?))
        }
    }
}

/// Only where ⊕ picks one path is there a best one.
fn tropical(fst: AnyFst) -> Result<Machine<Tropical>> {
    match fst {
        AnyFst::Standard(fst) => Ok(fst),
        other => Err(refuse(format!(
            "the {} semiring adds paths up and has no best path: this needs tropical weights",
            other.arc_type()
        ))
        .with_hint("`lazyfst convert --arc_type=standard` makes them")),
    }
}

fn distances<W: FileWeight>(mut fst: Machine<W>, reverse: bool, source: i64) -> Result<Vec<W>> {
    if reverse {
        return fst.shortest_distance(Distance::ToFinal);
    }
    if source >= 0 {
        let state = u32::try_from(source).ok().filter(|state| fst.states().contains(state));
        let state = state.ok_or_else(|| refuse(format!("the machine has no state {source}")))?;
        let mut builder = fst.into_builder();
        builder.start(state);
        fst = builder.build();
    }
    fst.shortest_distance(Distance::FromStart)
}

impl Pruning {
    fn threshold<W: FileWeight>(&self) -> W {
        self.weight.get().unwrap_or_else(W::zero)
    }

    fn is_set(&self) -> bool {
        !self.threshold::<Tropical>().is_zero() || self.nstate >= 0
    }

    fn apply<W: FileWeight + PathSemiring>(&self, fst: Machine<W>) -> Result<Machine<W>> {
        if !self.is_set() {
            return fst.connect();
        }
        let max_states = usize::try_from(self.nstate).unwrap_or(usize::MAX);
        fst.prune(self.threshold()).max_states(max_states).collect()
    }
}

impl PushFlags {
    fn apply<W: FileWeight>(&self, mut fst: Machine<W>) -> Result<Machine<W>> {
        let toward = self.direction.toward();
        if self.push_labels {
            fst =
                fst.push_labels(toward).remove_common_affix(self.remove_common_affix).collect()?;
        }
        if self.push_weights {
            fst =
                fst.push_weights(toward).remove_total_weight(self.remove_total_weight).collect()?;
        }
        Ok(fst)
    }
}

impl MinimizeFlags {
    fn apply<W: FileWeight>(&self, fst: Machine<W>) -> Result<Machine<W>> {
        let minimal = fst.minimize().delta(self.delta).allow_nondeterministic(self.allow_nondet);
        minimal.push(self.push).trim(self.connect).toward(self.direction.toward()).collect()
    }
}
