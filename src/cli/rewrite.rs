//! The command that applies grammars to text.

use lazyfst::SymbolTable;
use lazyfst::rewrite::{Rewriter, Ties, TokenType};

use super::frame::*;
use super::stream::{OnReject, StreamFlags};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prints the output of a grammar's cheapest path for each line of standard input
    #[command(after_help = "Examples:\n  \
        lazyfst rewrite numbers.fst units.fst < written.txt > spoken.txt\n  \
        lazyfst rewrite --ties=openfst from-pynini.far:rule < written.txt")]
    Rewrite(Rewrite),
}

#[derive(clap::Args)]
pub struct Rewrite {
    /// The grammars. Each rewrites the output of the one before
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<Input>,
    /// What a label stands for
    #[arg(long, value_enum, default_value_t = Tokens::Byte)]
    token_type: Tokens,
    /// What a label of the last grammar's output stands for, if it differs
    #[arg(long, value_enum, value_name = "TOKEN_TYPE")]
    output_token_type: Option<Tokens>,
    /// The symbol table of the token type `symbol`, in place of those in the grammars
    #[arg(long, default_value = "", hide_default_value = true, value_name = "FILE")]
    symbols: String,
    /// Which of several cheapest paths is taken
    #[arg(long, value_enum, default_value_t = TiesFlag::FewestEpsilons)]
    ties: TiesFlag,
    /// What becomes of a line that has no path
    #[arg(long, value_enum, default_value_t = OnReject::Report)]
    on_reject: OnReject,
    /// The bytes that each thread may remember
    #[arg(long, default_value_t = Rewriter::DEFAULT_CACHE_CAPACITY, value_name = "BYTES")]
    max_cache: usize,
    #[command(flatten)]
    stream: StreamFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TiesFlag {
    /// The one that reads on soonest, and then the one whose arc comes first
    #[value(alias = "fewest_epsilons")]
    FewestEpsilons,
    /// The one that OpenFst takes, with its rounding
    Openfst,
    /// The same, after Pynini's sorting of a grammar that is not sorted by input
    Pynini,
}

pub fn run(Command::Rewrite(command): Command, env: &Env) -> Outcome {
    // The process is about to end, which frees the caches sooner.
    let rewriter = std::mem::ManuallyDrop::new(command.stream.load(|| command.load(env))?);
    command.stream.run(env, |lines, block| {
        rewriter.rewrite_lines(lines, &mut block.text, |line, error, text| {
            command.on_reject.apply(line, error, text, &mut block.warnings)
        })
    })
}

impl Rewrite {
    fn load(&self, env: &Env) -> Result<Rewriter> {
        if self.grammars.iter().any(|grammar| grammar.path().is_none()) {
            return Err(refuse("standard input holds the text, so a grammar must be a file"));
        }
        let output_type = self.output_token_type.unwrap_or(self.token_type);
        if !self.symbols.is_empty() && ![self.token_type, output_type].contains(&Tokens::Symbol) {
            return Err(refuse("--symbols needs --token_type=symbol"));
        }
        let table = env.read_symbols(&self.symbols)?;
        let stage = |(rank, file): (usize, &Input)| {
            let writes =
                if rank + 1 == self.grammars.len() { output_type } else { self.token_type };
            read_grammar(env, file, (self.token_type, writes), table.as_ref())
        };
        let mut stages = self.grammars.iter().enumerate().map(stage);
        let first = stages.next().unwrap_or_else(|| Err(refuse("no grammar is named")))?;
        let cascade =
            stages.try_fold(first, |cascade, next| next.map(|next| cascade.chain(next)))?;
        let ties = match self.ties {
            TiesFlag::FewestEpsilons => Ties::FewestEpsilons,
            TiesFlag::Openfst => Ties::OpenFst,
            TiesFlag::Pynini => Ties::Pynini,
        };
        Ok(cascade.ties(ties).cache_capacity(self.max_cache))
    }
}

/// Reads a grammar with these types of token. `table` stands in for its own symbol tables.
pub fn read_grammar(
    env: &Env,
    file: &Input,
    (reads, writes): (Tokens, Tokens),
    table: Option<&SymbolTable>,
) -> Result<Rewriter> {
    let read = || {
        without_sums!(env.read(file)?, |fst| {
            let context = fst.context();
            let input = token_type(reads, table.cloned().or(context.input_symbols))?;
            let output = token_type(writes, table.cloned().or(context.output_symbols))?;
            Rewriter::with_token_types(fst, input, output)
        })
    };
    read().map_err(|error: Error| error.in_file(file))
}

fn token_type(tokens: Tokens, table: Option<SymbolTable>) -> Result<TokenType> {
    let missing = || refuse("the grammar has no symbol table").with_hint("name one with --symbols");
    Ok(match tokens {
        Tokens::Byte => TokenType::Byte,
        Tokens::Utf8 => TokenType::Utf8,
        Tokens::Symbol => TokenType::Symbols(table.ok_or_else(missing)?),
    })
}
