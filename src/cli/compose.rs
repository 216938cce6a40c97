//! Commands that compose.

use clap::{Args, ValueEnum};
use lazyfst::ops::Special;

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Feeds the first machine's output to the second; neither needs sorting
    #[command(after_help = "Example:\n  lazyfst compose lexicon.fst grammar.fst both.fst")]
    Compose(Compose),
    /// Keeps the strings that two acceptors share
    #[command(after_help = "Example:\n  lazyfst intersect words.fst short.fst short-words.fst")]
    Intersect(Product),
    /// Keeps the strings of the first acceptor that the second, which may be any acceptor, lacks
    #[command(after_help = "Example:\n  lazyfst difference words.fst banned.fst allowed.fst")]
    Difference(Product),
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Compose(flags) => flags.run(env),
        Command::Intersect(flags) => flags.intersect(env),
        Command::Difference(flags) => flags.difference(env),
    }
}

#[derive(Args)]
pub struct Product {
    #[command(flatten)]
    files: TwoInOut,
    /// Drop the states that lie on no accepting path
    #[arg(long, default_value_t = true)]
    connect: bool,
    /// How ε arcs pair up: `null` matches ε with ε alone, and the rest give one relation
    #[arg(long, value_enum, default_value_t = Filter::Auto)]
    compose_filter: Filter,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
#[value(rename_all = "snake_case")]
enum Filter {
    Auto,
    Sequence,
    AltSequence,
    Match,
    NoMatch,
    Trivial,
    Null,
}

#[derive(Args)]
pub struct Compose {
    #[command(flatten)]
    product: Product,
    /// The second machine's input label, or symbol, for an arc to take when no other matches
    #[arg(long, value_name = "LABEL")]
    phi_label: Option<String>,
    /// Its label that matches, and consumes, any symbol that no other arc does
    #[arg(long, value_name = "LABEL")]
    rho_label: Option<String>,
    /// Its label that matches, and consumes, any symbol
    #[arg(long, value_name = "LABEL")]
    sigma_label: Option<String>,
}

impl Product {
    fn intersect(&self, env: &Env) -> Outcome {
        self.refuse_null()?;
        with_pair!(env, self.files.inputs, |a, b| self.write(env, a.intersect(b)))
    }

    fn difference(&self, env: &Env) -> Outcome {
        self.refuse_null()?;
        with_pair!(env, self.files.inputs, |a, b| self.write(env, a.difference(b)))
    }

    fn refuse_null(&self) -> Result<()> {
        match self.compose_filter {
            Filter::Null => Err(refuse("--compose_filter=null is for `compose` alone")),
            _ => Ok(()),
        }
    }

    fn write<W: FileWeight>(
        &self,
        env: &Env,
        fst: impl Fst<In = Id, Out = Id, Weight = W>,
    ) -> Outcome {
        let repeats_paths = matches!(self.compose_filter, Filter::NoMatch | Filter::Trivial);
        if repeats_paths && !W::one().plus(&W::one()).is_one() {
            let cause = "--compose_filter=trivial and no_match count a path with ε arcs many times";
            return Err(refuse(cause).with_hint("that changes log weights, so use `auto`"));
        }
        let result = fst.collect()?;
        env.write(&self.files.output, if self.connect { result.connect()? } else { result })
    }
}

impl Compose {
    fn run(&self, env: &Env) -> Outcome {
        with_pair!(env, self.product.files.inputs, |a, b| self.compose(env, a, b))
    }

    fn compose<W: FileWeight>(&self, env: &Env, mut a: Machine<W>, mut b: Machine<W>) -> Outcome {
        let phi = special_label("phi", &self.phi_label, &b)?;
        let rho = special_label("rho", &self.rho_label, &b)?;
        let sigma = special_label("sigma", &self.sigma_label, &b)?;
        let is_plain = phi.or(rho).or(sigma).is_none();
        if self.product.compose_filter == Filter::Null {
            if !is_plain {
                return Err(refuse("--compose_filter=null cannot be used with φ, ρ or σ labels"));
            }
            let stand_in = [(None, Id::new(u32::MAX))];
            (a, b) =
                (a.relabel().output(stand_in).collect()?, b.relabel().input(stand_in).collect()?);
        }
        if is_plain {
            self.product.write(env, a.compose(b))
        } else {
            self.product.write(env, a.compose(Special::new(b).phi(phi).rho(rho).sigma(sigma)))
        }
    }
}

/// A number, or else a symbol of the machine's input table. As in OpenFst, -1 is none.
fn special_label<W: FileWeight>(
    name: &str,
    flag: &Option<String>,
    fst: &Machine<W>,
) -> Result<Option<Id>> {
    let Some(text) = flag.as_deref().filter(|&text| text != "-1") else { return Ok(None) };
    let number = text.parse().ok().or_else(|| fst.context().input_symbols?.number(text));
    let cause = match number.map(Id::new) {
        Some(label @ Some(_)) => return Ok(label),
        Some(None) => "is ε, which cannot be a special label",
        None => "is neither a label nor an input symbol of the second machine",
    };
    Err(refuse(format!("--{name}_label={text} {cause}")))
}
