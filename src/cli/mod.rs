//! The command line. Each command is a thin call into the library.
//!
//! # Adding a command
//! A group's file has a clap enum `Command` and a `run`. What they share is in [`frame`].
//!
//! ```ignore
//! use super::frame::*;
//!
//! #[derive(clap::Subcommand)]
//! pub enum Command {
//!     /// Chains two machines
//!     #[command(after_help = "Example:\n  lazyfst compose a.fst b.fst out.fst")]
//!     Compose {
//!         #[command(flatten)]
//!         files: TwoInOut,
//!         /// Drop the states that lie on no accepting path
//!         #[arg(long, default_value_t = true)]
//!         connect: bool,
//!     },
//! }
//!
//! pub fn run(command: Command, env: &Env) -> Outcome {
//!     match command {
//!         Command::Compose { files, connect } => {
//!             let (a, b) = env.read_matched(&files.inputs)?;
//!             let both = rebuilt!(a, |a| a.compose(typed(b)).collect()?);
//!             env.write(&files.output, if connect { rebuilt!(both, |it| it.connect()?) } else { both })
//!         }
//!     }
//! }
//! ```
//!
//! - Name a variant as one word, `Rmepsilon`, since clap would part `RmEpsilon` with a hyphen. Give
//!   a `ValueEnum` `#[value(rename_all = "snake_case")]`. Each command's help ends in an example.
//! - Flags need no care: each takes `_` or `-`, a negative value and repeats, and each plain `bool`
//!   takes `--flag`, `--flag=true` and `--flag=false`. OpenFst's shared flags are dealt with.
//! - Arguments to flatten: [`InOut`], [`TwoIn`], [`TwoInOut`], and [`Tuning`], which is ignored.
//!   Other files are an [`Input`] or an [`Output`], and a `--weight` is a [`WeightFlag`].
//! - `with_fst!(env.read(&input)?, |fst| …)` runs its body with a `Machine<W>` of the file's weight
//!   type, so the body is compiled three times: keep all else out of it. `without_sums!` and
//!   `rebuilt!` compile it twice, and serve where ⊕ is not used.
//! - [`Env`] reads and writes. Machines that it reads carry the limits of the `--max_…` flags and
//!   the progress display; give `env.limits()` to one that is made otherwise.
//! - Return [`Status::Done`], or `Status::from(answer)` for a yes or a no. Errors are the library's,
//!   or [`refuse`]. They are printed here, with the flag that raises a limit, and exit with 1.
//!
//! [`InOut`]: frame::InOut
//! [`TwoIn`]: frame::TwoIn
//! [`TwoInOut`]: frame::TwoInOut
//! [`Tuning`]: frame::Tuning
//! [`Input`]: frame::Input
//! [`Output`]: frame::Output
//! [`WeightFlag`]: frame::WeightFlag
//! [`refuse`]: frame::refuse

mod algebra;
#[cfg(target_os = "linux")]
mod allocator;
mod compare;
mod compose;
#[cfg(target_os = "linux")]
mod cores;
mod determinize;
mod epsilon;
mod files;
mod frame;
mod grammar;
mod minimize;
mod normalize;
mod precover;
mod push;
mod rewrite;
mod search;
mod spelling;
mod stream;
mod tokenize;
#[cfg(target_os = "linux")]
mod zeroing;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use frame::{Env, GlobalFlags, Outcome, Status};

/// Weighted finite-state transducers, in OpenFst's files
#[derive(Parser)]
#[command(name = "lazyfst", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(flatten)]
    flags: GlobalFlags,
}

const AFTER_HELP: &str = "\
A missing file name or `-` is standard input or output, and FILE.far:KEY is a member of an archive.
Called through a link named fstcompose, farcreate and so on, this command acts as that tool.

Example:
  lazyfst compile rules.txt | lazyfst optimize - rules.fst";

/// Each group is a module with an enum `Command` and a function `run`. The help lists them in this
/// order.
macro_rules! groups {
    ($($name:ident: $module:ident),* $(,)?) => {
        #[derive(Subcommand)]
        enum Group {
            $(#[command(flatten)] $name($module::Command),)*
        }

        /// Adds the commands of the group that has one of this name, or else those of all.
        fn with_commands(root: clap::Command, name: &str) -> clap::Command {
            $(if $module::Command::has_subcommand(name) {
                return $module::Command::augment_subcommands(root);
            })*
            Group::augment_subcommands(root)
        }

        fn run(group: Group, env: &Env) -> Outcome {
            match group {
                $(Group::$name(command) => $module::run(command, env),)*
            }
        }
    };
}

groups! {
    Rewrite: rewrite,
    Normalize: normalize,
    Grammar: grammar,
    Tokenize: tokenize,
    Precover: precover,
    Files: files,
    Compose: compose,
    Epsilon: epsilon,
    Determinize: determinize,
    Push: push,
    Minimize: minimize,
    Search: search,
    Compare: compare,
    Algebra: algebra,
}

/// The commands and flags, as the parser, the help and the completions see them. Defining them all
/// takes over a millisecond, so a call that names a command gets its group alone.
fn definition(name: &str) -> clap::Command {
    let root = Cli::command().subcommand_required(true).arg_required_else_help(true);
    spelling::lenient(with_commands(root, name))
}

pub fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    allocator::prepare_heap();
    let words = spelling::with_tool_name(std::env::args_os());
    let definition = definition(words.first().and_then(|word| word.to_str()).unwrap_or_default());
    let words = spelling::respell(words, &definition);
    let parsed = definition.try_get_matches_from(words).and_then(|mut matches| {
        Ok((Cli::from_arg_matches_mut(&mut matches)?, Group::from_arg_matches_mut(&mut matches)?))
    });
    let status = match parsed {
        Ok((Cli { flags }, group)) => {
            let env = Env::new(flags);
            env.conclude(run(group, &env))
        }
        Err(message) => {
            message.print().ok();
            // clap would exit with 2, which here means "no".
            if message.use_stderr() { Status::Failed } else { Status::Done }
        }
    };
    ExitCode::from(status as u8)
}

#[test]
fn the_help_of_each_command_has_an_example() {
    let mut commands = vec![definition("")];
    commands[0].clone().debug_assert();
    while let Some(command) = commands.pop() {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        assert!(help.contains("Example") && help.contains("lazyfst "), "{}", command.get_name());
        commands.extend(command.get_subcommands().cloned());
    }
}
