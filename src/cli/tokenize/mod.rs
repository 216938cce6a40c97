//! The command that tokenizes text, and writes tokenizers as transducers.

mod machines;
mod printer;

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use lazyfst::tokenize::{TokenBytes, WordPieceBuilder};

use self::machines::{Shape, bpe_machine, wordpiece_machine};
use self::printer::Printer;
use super::frame::*;
use super::stream::StreamFlags;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Splits each line of standard input into BERT's word pieces
    ///
    /// The pieces are parted by spaces, and no [CLS] or [SEP] is added. Bytes that are not UTF-8 are
    /// read as U+FFFD and reported, and the exit status ends as 1.
    #[command(after_help = EXAMPLES)]
    Tokenize(Tokenize),
}

const UNKNOWN_HINT: &str = "each line must hold one token, and --unk_token names the unknown one";

const EXAMPLES: &str = "\
Examples:
  echo 'Tokenizers, unite!' | lazyfst tokenize --wordpiece vocab.txt --lowercase
  lazyfst tokenize --wordpiece tokenizer.json --ids < corpus.txt > ids.txt
  lazyfst tokenize --wordpiece vocab.txt --write_fst wordpiece.fst
  lazyfst compose --phi_label=1114111 words.fst wordpiece.fst pieces.fst
  lazyfst tokenize --bpe tokenizer.json --write_fst gpt2.fst";

#[derive(Args)]
#[command(group(ArgGroup::new("model").required(true)))]
pub struct Tokenize {
    /// A vocab.txt with a token on each line, or a tokenizer.json
    #[arg(long, value_name = "VOCAB", group = "model")]
    wordpiece: Option<PathBuf>,
    /// A BPE model's tokenizer.json, whose transducer from token ids to bytes --write_fst writes
    #[arg(long, value_name = "JSON", group = "model", requires = "write_fst")]
    #[arg(conflicts_with = "Options")]
    bpe: Option<PathBuf>,
    /// Print the ids of the pieces
    #[arg(long)]
    ids: bool,
    /// Print each piece as PIECE:START:END, with the bytes of the line that it came from
    #[arg(long)]
    offsets: bool,
    #[command(flatten)]
    stream: StreamFlags,
    /// Write the transducer to this file, and read no text
    ///
    /// A token's label is its id plus one. WordPiece's transducer reads the code points of
    /// normalized text, has the failure label 1114111, and has no path for an unknown word.
    #[arg(long, value_name = "OUT", conflicts_with_all = ["ids", "offsets"])]
    write_fst: Option<Output>,
    /// The shape of the transducer of --bpe
    #[arg(long, default_value = "trie", conflicts_with = "wordpiece")]
    shape: Shape,
    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
#[command(next_help_heading = "WordPiece (the default is cased BERT, or what tokenizer.json says)")]
struct Options {
    /// Lower-case the text, as an uncased model needs
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    lowercase: Option<bool>,
    /// Strip accents [default: when lower-casing]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    strip_accents: Option<bool>,
    /// Drop control characters [default: true]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    clean_text: Option<bool>,
    /// Make each CJK ideograph a word [default: true]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    split_cjk: Option<bool>,
    /// Read [SEP], [MASK] and the like in the text as those tokens [default: true]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    special_tokens: Option<bool>,
    /// A longer word is unknown [default: 100]
    #[arg(long, value_name = "N")]
    max_input_chars_per_word: Option<usize>,
    /// The token of an unknown word [default: [UNK]]
    #[arg(long, value_name = "TOKEN")]
    unk_token: Option<String>,
    /// What marks a piece that continues a word [default: ##]
    #[arg(long, value_name = "PREFIX")]
    continuing_subword_prefix: Option<String>,
}

impl Options {
    fn apply(self, mut builder: WordPieceBuilder) -> WordPieceBuilder {
        macro_rules! set {
            ($($flag:ident => $method:ident),*) => {$(
                if let Some(value) = self.$flag {
                    builder = builder.$method(value);
                }
            )*};
        }
        set!(lowercase => lowercase, strip_accents => strip_accents, clean_text => clean_text);
        set!(split_cjk => split_cjk, special_tokens => match_special_tokens);
        set!(max_input_chars_per_word => max_chars_per_word, unk_token => unknown_token);
        set!(continuing_subword_prefix => continuation_prefix);
        builder
    }
}

pub fn run(Command::Tokenize(command): Command, env: &Env) -> Outcome {
    let Some(path) = command.wordpiece else {
        let (path, output) =
            (command.bpe.unwrap_or_default(), command.write_fst.unwrap_or_default());
        return env.write(&output, bpe_machine(TokenBytes::read(path)?, command.shape, env)?);
    };
    let tokenizer = command.options.apply(WordPieceBuilder::read(&path)?).build();
    let tokenizer =
        tokenizer.map_err(|error| error.in_file(path.display()).with_hint(UNKNOWN_HINT))?;
    if let Some(output) = command.write_fst {
        return env.write(&output, wordpiece_machine(&tokenizer, env)?);
    }
    let printer = Printer::new(&tokenizer, command.ids, command.offsets);
    command.stream.run(env, |lines, block| printer.print(lines, block))
}
