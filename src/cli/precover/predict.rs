//! `lazyfst predict`.

use std::io::Write;

use itertools::Itertools;
use lazyfst::SymbolTable;
use lazyfst::io::{FstReader, TextReader};
use lazyfst::lm::{Estimate, FstModel, LanguageModel, NGram, Prediction, Transduced};
use lazyfst::semiring::Log64;

use super::search::Search;
use super::target::Target;
use crate::cli::frame::*;

/// The first bytes of OpenFst's binary files.
const FST_MAGIC: [u8; 4] = 2_125_659_606u32.to_le_bytes();

#[derive(clap::Args)]
pub struct Predict {
    /// The transducer
    #[arg(default_value = "-", hide_default_value = true)]
    fst: Input,
    /// The model of its input: an ARPA file, or a deterministic acceptor whose weights are negative
    /// log probabilities, with that of ending as the final weight
    #[arg(long, value_name = "LM")]
    lm: Input,
    #[command(flatten)]
    target: Target,
    /// The words of the ARPA file are token ids, whose labels in the machine of `tokenize --bpe`
    /// are one higher
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    token_ids: Option<bool>,
    #[command(flatten)]
    search: Search,
}

impl Predict {
    pub fn run(&self, env: &Env) -> Outcome {
        if self.lm.path().is_none()
            && (self.fst.path().is_none() || self.target.is_standard_input())
        {
            return Err(refuse("only one of the files can come from standard input"));
        }
        self.search.check()?;
        // One weight type serves all files, which keeps the search to one copy for each kind of model.
        let fst = env.read(&self.fst)?.convert::<Log64>();
        let context = fst.context();
        let target = self.target.labels(&self.fst, context.output_symbols.as_ref(), env)?;
        let symbols = context.input_symbols.as_ref();
        let in_model = |error: Error| error.in_file(&self.lm);

        let acceptor = if self.lm.member().is_some() {
            env.read(&self.lm)?
        } else {
            let bytes = env.read_bytes(&self.lm)?;
            if !bytes.starts_with(&FST_MAGIC) {
                let model = self.read_arpa(&bytes, &fst, env).map_err(in_model)?;
                return self.print(fst, model, &target, env);
            }
            let reader = FstReader::from_bytes(&bytes).map_err(in_model)?;
            reader.with_limits(env.limits()).read_any().map_err(in_model)?
        };
        if self.token_ids == Some(true) {
            return Err(in_model(refuse("--token_ids is for an ARPA file, and this is a machine")));
        }
        let acceptor = acceptor.convert::<Log64>();
        if env.flags.fst_compat_symbols {
            check_symbols(symbols, acceptor.context().input_symbols.as_ref()).map_err(in_model)?;
        }
        self.print(fst, FstModel::new(acceptor).map_err(in_model)?, &target, env)
    }

    fn read_arpa(&self, bytes: &[u8], fst: &Machine<Log64>, env: &Env) -> Result<NGram<Id>> {
        let text = TextReader::new(bytes).with_limits(env.limits()).into_string()?;
        let symbols = fst.context().input_symbols;
        let is_in_doubt = self.token_ids.is_none() && symbols.is_none() && spells_tokens(fst);
        let model = match self.token_ids {
            Some(true) => NGram::from_arpa_with(&text, token_label)?,
            _ if is_in_doubt && has_numbers_for_words(&text) => {
                let doubt = "the model's words are taken as labels; if they are token ids, which \
                             are one lower, give --token_ids";
                let model = NGram::from_arpa(&text, None).map_err(|e| e.with_hint(doubt))?;
                env.warn(format_args!("{}: {doubt} (--token_ids=false silences this)", self.lm));
                model
            }
            _ => NGram::from_arpa(&text, symbols.as_ref())?,
        };
        let mut left_out =
            model.left_out_words().iter().filter(|word| !word.eq_ignore_ascii_case("<unk>"));
        if let Some(word) = left_out.next() {
            let count = 1 + left_out.count();
            env.warn(format_args!(
                "{}: words that the transducer has no symbol for are left out: {count}, such as '{word}'",
                self.lm
            ));
        }
        if model.largest_correction() > 0.01 {
            env.warn(format_args!(
                "{}: probabilities were rescaled to sum to 1, from as far off as {:.3}",
                self.lm,
                model.largest_correction()
            ));
        }
        Ok(model)
    }

    fn print(
        &self,
        fst: Machine<Log64>,
        source: impl LanguageModel<Symbol = Id>,
        target: &[Id],
        env: &Env,
    ) -> Outcome {
        let model = Transduced::new(fst, source).map_err(|error| error.in_file(&self.fst))?;
        let model = self.search.apply(model);
        if let Some(estimate) = self.search.estimate(&model, target)? {
            return env.write_with(&Output::default(), |out| write_estimate(&estimate, out));
        }
        env.write_with(&Output::default(), |out| {
            for (length, prediction) in model.predictions(target.iter().copied()).enumerate() {
                match prediction? {
                    possible if possible.logp.is_finite() => write_row(&possible, out)?,
                    _ => return Err(impossible(&target[..length])),
                }
            }
            Ok(())
        })
    }
}

/// Whether `fst` looks like a tokenizer's machine: it reads each label on one arc, and writes some
/// bytes on arcs of their own.
fn spells_tokens(fst: &Machine<Log64>) -> bool {
    let arcs = || fst.all_arcs().iter();
    arcs().any(|arc| arc.input.is_none() && arc.output.is_some())
        && arcs().filter_map(|arc| arc.output).all(|label| label.number() <= Some(255))
        && arcs().filter_map(|arc| arc.input).all_unique()
}

/// Whether the words of an ARPA file are numbers, but for `<unk>`.
fn has_numbers_for_words(arpa: &str) -> bool {
    let model = NGram::from_arpa_with(arpa, token_label);
    model.is_ok_and(|model| {
        model.left_out_words().iter().all(|word| word.eq_ignore_ascii_case("<unk>"))
    })
}

/// The model's labels must mean what the transducer's do.
fn check_symbols(of_fst: Option<&SymbolTable>, of_model: Option<&SymbolTable>) -> Result<()> {
    let Some((of_fst, of_model)) = of_fst.zip(of_model) else { return Ok(()) };
    let mut both = of_fst.clone();
    of_model
        .iter()
        .filter(|entry| entry.0 != 0)
        .try_for_each(|(number, name)| both.insert(name, number))
}

fn impossible(prefix: &[Id]) -> Error {
    refuse(match prefix.last() {
        None => "the transducer accepts no string of the model".into(),
        Some(label) => format!(
            "the target is impossible: no string of the model gives its label {} ({label})",
            prefix.len()
        ),
    })
}

fn write_estimate(estimate: &Estimate, out: &mut dyn Write) -> Result<()> {
    let [logp, error, unfinished] =
        [estimate.logp, estimate.relative_error, estimate.unfinished].map(serde_json::Value::from);
    Ok(writeln!(
        out,
        r#"{{"logp": {logp}, "relative_error": {error}, "unfinished": {unfinished}}}"#
    )?)
}

fn write_row(prediction: &Prediction<Id>, out: &mut dyn Write) -> Result<()> {
    // JSON has no infinity, so a lower bound of zero is `null`.
    let number = serde_json::Value::from;
    let [logp, lower, upper] = [prediction.logp, prediction.lower, prediction.upper].map(number);
    write!(out, r#"{{"logp": {logp}, "lower": {lower}, "upper": {upper}, "next": {{"#)?;
    for (place, (next, logp)) in prediction.next.iter().enumerate() {
        let comma = if place == 0 { "" } else { ", " };
        match next {
            Some(label) => write!(out, r#"{comma}"{label}": {}"#, number(logp))?,
            None => write!(out, r#"{comma}"eos": {}"#, number(logp))?,
        }
    }
    Ok(out.write_all(b"}}\n")?)
}

/// The label of a token whose id is this word.
fn token_label(word: &str) -> Option<Id> {
    Id::new(word.parse::<u32>().ok()?.checked_add(1)?)
}
