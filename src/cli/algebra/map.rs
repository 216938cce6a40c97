//! `lazyfst map`.

use lazyfst::semiring::{Cost, Log64};

use crate::cli::frame::*;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: InOut,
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
    pub fn run(&self, env: &Env) -> Outcome {
        if !(self.power.is_finite() && self.delta.is_finite() && self.delta >= 0.0) {
            return Err(refuse("--power and --delta must be finite, and --delta not negative"));
        }
        let fst = env.read(&self.files.input)?;
        let arc_type = fst.arc_type();
        let result = match self.map_type {
            MapType::ArcSum => with_fst!(fst, |fst| fst.sum_arcs().collect()?.into()),
            MapType::ArcUnique => rebuilt!(fst, |fst| fst.unique_arcs().collect()?),
            MapType::Identity => fst,
            MapType::InputEpsilon => rebuilt!(fst, |fst| fst.map_input(to_epsilon).collect()?),
            MapType::OutputEpsilon => rebuilt!(fst, |fst| fst.map_output(to_epsilon).collect()?),
            MapType::Invert => map_costs(fst, &|cost| 0.0 - cost)?,
            MapType::Power => map_costs(fst, &|cost| cost * self.power + 0.0)?,
            MapType::Plus => map_costs(fst, &|cost| match arc_type {
                ArcType::Standard => self.plus::<Tropical>(cost),
                ArcType::Log => self.plus::<Log>(cost),
                _ => self.plus::<Log64>(cost),
            })?,
            MapType::Times => map_costs(fst, &|cost| match arc_type {
                ArcType::Log64 => self.times::<Log64>(cost),
                _ => self.times::<Tropical>(cost),
            })?,
            MapType::Quantize => map_costs(fst, &|cost| quantized(cost, self.delta, arc_type))?,
            MapType::Rmweight => map_costs(fst, &|_| 0.0)?,
            MapType::Superfinal => rebuilt!(fst, |fst| fst.super_final().collect()?),
            MapType::ToLog => fst.with_arc_type(ArcType::Log),
            MapType::ToLog64 => fst.with_arc_type(ArcType::Log64),
            MapType::ToStd => fst.with_arc_type(ArcType::Standard),
        };
        env.write(&self.files.output, result)
    }

    fn plus<W: Cost>(&self, cost: f64) -> f64 {
        W::from_cost(cost).plus(&self.weight.get().unwrap_or(W::zero())).cost()
    }

    fn times<W: Cost>(&self, cost: f64) -> f64 {
        W::from_cost(cost).times(&self.weight.get().unwrap_or(W::one())).cost()
    }
}

fn to_epsilon(_: Id) -> Option<Id> {
    None
}

fn map_costs(fst: AnyFst, change: &dyn Fn(f64) -> f64) -> Result<AnyFst> {
    fn map<W: FileWeight>(fst: Machine<W>, change: &dyn Fn(f64) -> f64) -> Result<Machine<W>> {
        fst.map_weights(|weight| W::from_cost(change(weight.cost()))).collect()
    }
    Ok(rebuilt!(fst, |fst| map(fst, change)?))
}

/// Rounds a half up. Each step has the file's own precision, as in OpenFst, since that decides
/// whether 2.25 is half way between two multiples of 0.1.
fn quantized(cost: f64, delta: f64, arc_type: ArcType) -> f64 {
    let rounded = match (arc_type, cost as f32, delta as f32) {
        (ArcType::Log64, ..) => (cost / delta + 0.5).floor() * delta,
        (_, cost, delta) => ((cost / delta + 0.5).floor() * delta).into(),
    };
    if rounded.is_finite() { rounded } else { cost }
}
