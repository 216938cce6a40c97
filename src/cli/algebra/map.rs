//! `lazyfst map`.

use lazyfst::semiring::Log64;

use crate::cli::frame::*;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub files: InOut,
    /// The change to make
    #[arg(long, value_enum, default_value_t = MapType::Identity)]
    map_type: MapType,
    /// The step of `quantize`
    #[arg(long, default_value_t = 1.0 / 1024.0)]
    delta: f64,
    /// The exponent of `power`
    #[arg(long, default_value_t = 1.0)]
    power: f64,
    /// The operand of `plus` and `times`
    #[arg(long, default_value = "", hide_default_value = true)]
    weight: WeightFlag,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
enum MapType {
    /// Add up parallel arcs with the same labels
    ArcSum,
    /// Drop exact copies of an arc
    ArcUnique,
    /// Change nothing
    Identity,
    /// Make each input label ε
    InputEpsilon,
    /// Take the reciprocal of each weight
    Invert,
    /// Make each output label ε
    OutputEpsilon,
    /// ⊕ each weight with --weight
    Plus,
    /// Raise each weight to --power
    Power,
    /// Round each weight to a multiple of --delta
    Quantize,
    /// Make each weight one
    Rmweight,
    /// Leave one final state
    Superfinal,
    /// ⊗ each weight with --weight
    Times,
    /// Change the arc type to log
    ToLog,
    /// Change the arc type to log64
    ToLog64,
    /// Change the arc type to standard
    #[value(alias = "to_standard")]
    ToStd,
}

impl Arguments {
    pub fn run<W: FileWeight>(&self, fst: Machine<W>, env: &Env) -> Outcome {
        if !(self.power.is_finite() && self.delta.is_finite() && self.delta >= 0.0) {
            return Err(refuse("--power and --delta must be finite, and --delta not negative"));
        }
        let (output, operand) = (&self.files.output, self.weight.get::<W>());
        let reweigh = |fst: Machine<W>, change: &dyn Fn(W) -> W| fst.map_weights(change).collect();
        let raised = |weight: W, power: f64| W::from_cost(weight.cost() * power + 0.0);
        let result = match self.map_type {
            MapType::ArcSum => fst.sum_arcs().collect(),
            MapType::ArcUnique => fst.unique_arcs().collect(),
            MapType::Identity => Ok(fst),
            MapType::InputEpsilon => fst.map_input(|_| None).collect(),
            MapType::OutputEpsilon => fst.map_output(|_| None).collect(),
            MapType::Invert => reweigh(fst, &|weight| raised(weight, -1.0)),
            MapType::Power => reweigh(fst, &|weight| raised(weight, self.power)),
            MapType::Plus => reweigh(fst, &|weight| weight.plus(&operand.unwrap_or(W::zero()))),
            MapType::Times => reweigh(fst, &|weight| weight.times(&operand.unwrap_or(W::one()))),
            MapType::Quantize => reweigh(fst, &|weight| weight.quantize(self.delta)),
            MapType::Rmweight => reweigh(fst, &|_| W::one()),
            MapType::Superfinal => fst.super_final().collect(),
            MapType::ToLog => return env.write(output, AnyFst::from(fst).convert::<Log>()),
            MapType::ToLog64 => return env.write(output, AnyFst::from(fst).convert::<Log64>()),
            MapType::ToStd => return env.write(output, AnyFst::from(fst).convert::<Tropical>()),
        };
        env.write(output, result?)
    }
}
