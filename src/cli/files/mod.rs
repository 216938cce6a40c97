//! Commands that read, write and describe files.

mod draw;
pub mod far;
mod info;

mod symbols;
mod text;

use clap::{Subcommand, ValueEnum};
use lazyfst::fst::Tape;
use lazyfst::io::{ArcType, Layout};

use super::frame::*;

#[derive(Subcommand)]
pub enum Command {
    /// Compiles AT&T text to a binary file
    #[command(
        after_help = "Example:\n  lazyfst compile --isymbols=in.syms --osymbols=out.syms a.txt a.fst"
    )]
    Compile(text::Compile),
    /// Prints a machine as AT&T text
    #[command(after_help = "Example:\n  lazyfst print --acceptor a.fst")]
    Print(text::Print),
    /// Lists a machine's counts and properties
    #[command(after_help = "Example:\n  lazyfst info grammars.far:tagger")]
    Info(info::Info),
    /// Draws a machine in Graphviz's DOT language
    #[command(after_help = "Example:\n  lazyfst draw --portrait a.fst | dot -Tsvg > a.svg")]
    Draw(draw::Draw),
    /// Changes a file's FST type or arc type
    #[command(
        after_help = "Example:\n  lazyfst convert --fst_type=const --fst_align a.fst out.fst"
    )]
    Convert {
        #[command(flatten)]
        files: InOut,
        /// How to lay the file out
        #[arg(long, value_enum, default_value_t)]
        fst_type: FstType,
        /// Keep the costs as weights of this type: standard, log or log64
        #[arg(long)]
        arc_type: Option<ArcType>,
    },
    /// Sorts each state's arcs, as OpenFst's composition needs
    #[command(after_help = "Example:\n  lazyfst arcsort --sort_type=olabel a.fst out.fst")]
    Arcsort {
        #[command(flatten)]
        files: InOut,
        /// The labels to sort by
        #[arg(long, value_enum, default_value_t = SortType::Ilabel)]
        sort_type: SortType,
    },
    /// Drops the states and arcs that lie on no accepting path
    #[command(after_help = "Example:\n  lazyfst connect a.fst out.fst")]
    Connect(InOut),
    /// Attaches, saves, renumbers or removes symbol tables
    #[command(after_help = "Example:\n  lazyfst symbols --isymbols=words.syms a.fst out.fst")]
    Symbols(symbols::Symbols),

    /// Makes, lists and unpacks FAR archives
    #[command(subcommand, after_help = "Example:\n  lazyfst far create a.fst b.fst both.far")]
    Far(far::Command),
    /// Prints a script that lets a shell complete commands and flags
    #[command(after_help = "Example:\n  source <(lazyfst completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum FstType {
    #[default]
    Vector,
    Const,
}

impl FstType {
    fn layout(self, env: &Env) -> Layout {
        match self {
            Self::Vector => Layout::Vector,
            Self::Const if env.flags.fst_align => Layout::AlignedConst,
            Self::Const => Layout::Const,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SortType {
    Ilabel,
    Olabel,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Compile(command) => command.run(env),
        Command::Print(command) => command.run(env),
        Command::Info(command) => command.run(env),
        Command::Draw(command) => command.run(env),
        Command::Symbols(command) => command.run(env),

        Command::Far(command) => far::run(command, env),
        Command::Convert { files, fst_type, arc_type } => {
            let fst = env.read(&files.input)?;
            let fst = arc_type.into_iter().fold(fst, AnyFst::with_arc_type);
            with_fst!(fst, |fst| env.write_as(&files.output, fst, fst_type.layout(env)))
        }
        Command::Arcsort { files, sort_type } => {
            let tape = if let SortType::Ilabel = sort_type { Tape::Input } else { Tape::Output };
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, fst.sort_arcs(tape)))
        }
        Command::Connect(files) => {
            with_fst!(env.read(&files.input)?, |fst| env.write(&files.output, fst.connect()?))
        }

        Command::Completions { shell } => {
            // The generator panics when its stream fails, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::definition(""), "lazyfst", &mut script);
            env.write_with(&Output::default(), |out| Ok(out.write_all(&script)?))
        }
    }
}
