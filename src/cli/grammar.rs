//! Commands that compile grammars and normalize text.

use std::ffi::OsString;
use std::mem::ManuallyDrop;

use lazyfst::grammar::{self, Direction, Expr, Mode, Syntax};
use lazyfst::io::{FarType, FarWriter};
use lazyfst::normalize::{Classes, english};

use super::frame::*;
use super::stream::StreamFlags;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turns written English into spoken words
    #[command(after_help = "Examples:\n  lazyfst normalize 'It cost $5.20 on 3/4/2021.'\n  \
        lazyfst normalize --words=names.tsv --without=slash < written.txt > spoken.txt")]
    Normalize(Normalize),
    /// Compiles rows of input, output and cost, parted by tabs, into a machine over bytes
    #[command(
        after_help = "Example:\n  lazyfst stringfile lexicon.tsv | lazyfst optimize - lexicon.fst"
    )]
    Stringfile {
        /// The rows
        #[arg(value_name = "TSV", default_value = "-")]
        table: Input,
        /// The file to write
        #[arg(value_name = "OUT", default_value = "-")]
        output: Output,
        /// Take the text as it is, without Pynini's # comments, \ escapes and [labels]
        #[arg(long)]
        plain: bool,
    },
    /// Compiles a rule that rewrites in a context
    #[command(
        after_help = "In the contexts, label 63742 (0xF8FE) is the start of the string, and \
        63743 (0xF8FF) its end.\n\n\
        Example:\n  lazyfst cdrewrite change.fst left.fst right.fst sigma.fst rule.fst --direction=rtl"
    )]
    Cdrewrite(Cdrewrite),
}

#[derive(clap::Args)]
pub struct Normalize {
    /// The text; without it, each line of standard input
    text: Option<OsString>,
    /// A file of written and spoken forms, parted by a tab, which go before the built-in readings
    #[arg(long, value_name = "TSV")]
    words: Option<Input>,
    /// Classes to leave out, such as `roman,slash`
    #[arg(long, value_name = "CLASS", value_delimiter = ',')]
    without: Vec<String>,
    /// Write the grammar to an archive instead: the key `normalize`, and one for each class
    #[arg(long, value_name = "FAR", conflicts_with = "text")]
    export: Option<Output>,
    #[command(flatten)]
    stream: StreamFlags,
}

#[derive(clap::Args)]
pub struct Cdrewrite {
    /// The change to make
    tau: Input,
    /// An acceptor of what must come before
    left: Input,
    /// An acceptor of what must come after
    right: Input,
    /// An acceptor of the alphabet, or of its closure
    sigma_star: Input,
    /// The file to write
    #[arg(value_name = "OUT", default_value = "-")]
    output: Output,
    /// The order in which the rule visits a string
    #[arg(long, value_enum, default_value_t = DirectionFlag::Ltr)]
    direction: DirectionFlag,
    /// Which matches are rewritten
    #[arg(long, value_enum, default_value_t = ModeFlag::Obl)]
    mode: ModeFlag,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DirectionFlag {
    /// From the left; the left context sees the output
    Ltr,
    /// From the right; the right context sees the output
    Rtl,
    /// Everywhere at once; both contexts see the input
    Sim,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ModeFlag {
    /// Wherever a match begins, any one
    Obl,
    /// Any or none
    Opt,
    /// Wherever a match begins, the longest
    Longest,
}

pub fn run(command: Command, env: &Env) -> Outcome {
    match command {
        Command::Normalize(command) => command.run(env),
        Command::Stringfile { table, output, plain } => {
            let syntax = if plain { Syntax::Plain } else { Syntax::Pynini };
            env.write(&output, grammar::read_string_file(env.read_text(&table)?, syntax)?)
        }
        Command::Cdrewrite(command) => {
            with_fst!(env.read(&command.tau)?, |tau| command.run(env, &tau))
        }
    }
}

impl Normalize {
    fn run(&self, env: &Env) -> Outcome {
        let classes = self.classes(env)?;
        if let Some(archive) = &self.export {
            return export(&classes, archive, env);
        }
        // The process is about to end, which frees the caches sooner.
        let normalizer = ManuallyDrop::new(classes.build()?);
        let Some(text) = &self.text else {
            return self
                .stream
                .run(env, |lines, block| normalizer.normalize_lines(lines, &mut block.text));
        };
        let mut spoken = Vec::new();
        normalizer.normalize_lines(&[text.as_encoded_bytes(), b"\n"].concat(), &mut spoken)?;
        env.write_with(&Output::default(), |writer| Ok(writer.write_all(&spoken)?))
    }

    fn classes(&self, env: &Env) -> Result<Classes> {
        let all = english();
        if let Some(unknown) = self.without.iter().find(|name| all.get(name).is_none()) {
            let names = itertools::join(all.iter().map(|(name, _)| name), ", ");
            let error = refuse(format!("there is no class {unknown:?}"));
            return Err(error.with_hint(format_args!("the classes are {names}")));
        }
        let kept = self.without.iter().fold(all, |kept, name| kept.without(name));
        let Some(words) = &self.words else { return Ok(kept) };
        if words.path().is_none() && self.text.is_none() && self.export.is_none() {
            return Err(refuse("standard input holds the text, so --words must name a file"));
        }
        Ok(kept.with("words", grammar::read_string_file(env.read_text(words)?, Syntax::Plain)?))
    }
}

fn export(classes: &Classes, archive: &Output, env: &Env) -> Outcome {
    let line = classes.line();
    let mut members: Vec<(&str, &Expr)> = classes.iter().chain([("normalize", &line)]).collect();
    members.sort_by_key(|&(key, _)| key);
    env.write_binary(archive, |writer| {
        let mut archive = FarWriter::new(writer, FarType::Table)?;
        for (key, expr) in members {
            archive.add(key, &expr.compile()?.connect()?.sort_arcs(lazyfst::fst::Tape::Input))?;
        }
        archive.finish()
    })
}

impl Cdrewrite {
    fn run<W: FileWeight>(&self, env: &Env, tau: &Machine<W>) -> Outcome {
        // Their weights play no part, so any arc type will do.
        let read = |file| env.read(file).map(AnyFst::convert);
        let (left, right, alphabet) =
            (read(&self.left)?, read(&self.right)?, read(&self.sigma_star)?);
        let direction = match self.direction {
            DirectionFlag::Ltr => Direction::LeftToRight,
            DirectionFlag::Rtl => Direction::RightToLeft,
            DirectionFlag::Sim => Direction::Simultaneous,
        };
        let mode = match self.mode {
            ModeFlag::Obl => Mode::Obligatory,
            ModeFlag::Opt => Mode::Optional,
            ModeFlag::Longest => Mode::Longest,
        };
        let rule = grammar::cdrewrite(tau, &left, &right, &alphabet, direction, mode)?;
        env.write(&self.output, rule.optimize()?)
    }
}
