//! Commands that compose, determinize and compare.

mod compare;
mod compose;
mod subsets;

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Feeds the first machine's output to the second; neither needs sorting
    #[command(after_help = "Example:\n  lazyfst compose lexicon.fst grammar.fst both.fst")]
    Compose(compose::Compose),
    /// Keeps the strings that two acceptors share
    #[command(after_help = "Example:\n  lazyfst intersect words.fst short.fst short-words.fst")]
    Intersect(compose::Product),
    /// Keeps the strings of the first acceptor that the second, which may be any acceptor, lacks
    #[command(after_help = "Example:\n  lazyfst difference words.fst banned.fst allowed.fst")]
    Difference(compose::Product),
    /// Leaves each state one arc for each input label, or says why that cannot be done
    #[command(
        after_help = "Example:\n  lazyfst determinize --det_type=disambiguate in.fst best.fst"
    )]
    Determinize(subsets::Determinize),
    /// Leaves each input one accepting path
    #[command(after_help = "Example:\n  lazyfst disambiguate lattice.fst once.fst")]
    Disambiguate(subsets::Shared),
    /// Makes any machine as small as it can, and always ends
    #[command(
        after_help = "Example:\n  lazyfst stringfile words.tsv - | lazyfst optimize - words.fst"
    )]
    Optimize(InOut),
    /// Exits with 0 if two machines have the same relation, and with 2 and a string if not
    #[command(after_help = "Example:\n  lazyfst equivalent before.fst after.fst")]
    Equivalent(compare::Equivalent),
    /// Exits with 0 if two machines differ only in numbering and in the order of arcs, else with 2
    #[command(after_help = "Example:\n  lazyfst isomorphic before.fst after.fst")]
    Isomorphic(compare::Compared),
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Compose(flags) => flags.run(env),
        Command::Intersect(flags) => flags.intersect(env),
        Command::Difference(flags) => flags.difference(env),
        Command::Determinize(flags) => flags.run(env),
        Command::Disambiguate(flags) => flags.disambiguate(env),
        Command::Optimize(files) => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, fst.optimize()?))
        }
        Command::Equivalent(flags) => flags.run(env),
        Command::Isomorphic(flags) => flags.isomorphic(env),
    }
}
