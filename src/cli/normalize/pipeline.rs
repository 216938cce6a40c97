//! `normalize --pipeline`: a tagger and a verbalizer from files.

use std::ffi::OsStr;
use std::mem::ManuallyDrop;
use std::ops::Range;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lazyfst::ErrorKind;
use lazyfst::io::LineBlock;
use lazyfst::normalize::{Pipeline, Style};
use lazyfst::rewrite::{Rewriter, Span};
use serde_json::json;

use crate::cli::frame::*;
use crate::cli::rewrite::read_grammar;
use crate::cli::stream::{OnReject, StreamFlags};

#[derive(clap::Args)]
#[command(next_help_heading = "Pipelines")]
pub struct PipelineFlags {
    /// Run this normalizer from its compiled machines, in place of the built-in grammar
    #[arg(
        long,
        value_parser = styles(),
        value_name = "STYLE",
        requires_all = ["tagger", "verbalizer"],
        conflicts_with_all = ["inverse", "words", "without", "export"]
    )]
    pipeline: Option<Style>,
    /// The machine that finds the tokens
    #[arg(long, value_name = "FST", requires = "pipeline")]
    tagger: Option<Input>,
    /// The machine that reads them out
    #[arg(long, value_name = "FST", requires = "pipeline")]
    verbalizer: Option<Input>,
    /// A machine to rewrite the result, as NeMo has for English, Hindi and Vietnamese
    #[arg(long, value_name = "FST", requires = "pipeline")]
    post: Option<Input>,
    /// Print each line as JSON, with the byte ranges that changed
    #[arg(long, requires = "pipeline")]
    spans: bool,
    /// What becomes of a line that the pipeline refuses
    #[arg(long, value_enum, default_value_t = OnReject::Report)]
    on_reject: OnReject,
    /// The bytes that each thread may remember about each machine
    #[arg(
        long,
        default_value_t = Rewriter::DEFAULT_CACHE_CAPACITY,
        value_name = "BYTES",
        requires = "pipeline"
    )]
    max_cache: usize,
}

fn styles() -> impl TypedValueParser<Value = Style> {
    let value =
        |style: &Style| PossibleValue::new(style.name()).alias(style.name().replace('-', "_"));
    PossibleValuesParser::new(Style::ALL.iter().map(value)).try_map(|name| name.parse::<Style>())
}

impl PipelineFlags {
    pub fn is_chosen(&self) -> bool {
        self.pipeline.is_some()
    }

    pub fn run(&self, env: &Env, stream: &StreamFlags, text: Option<&OsStr>) -> Outcome {
        // The process is about to end, which frees the caches sooner.
        let pipeline = ManuallyDrop::new(stream.load(|| self.load(env))?);
        stream.run_on(env, text, |lines, block| {
            if self.spans {
                return self.write_spans(&pipeline, lines, block);
            }
            pipeline.normalize_lines(lines, &mut block.text, |line, error, text| {
                self.on_reject.apply(line, error, text, &mut block.warnings)
            })
        })
    }

    fn load(&self, env: &Env) -> Result<Pipeline> {
        let (Some(style), Some(tagger), Some(verbalizer)) =
            (self.pipeline, &self.tagger, &self.verbalizer)
        else {
            return Err(refuse("--pipeline needs --tagger and --verbalizer"));
        };
        let read = |file: &Input| match file.path() {
            Some(_) => read_grammar(env, file, (Tokens::Byte, Tokens::Byte), None),
            None => Err(refuse("standard input is for the text, so a machine must be a file")),
        };
        let pipeline = Pipeline::new(style, read(tagger)?, read(verbalizer)?);
        let post = self.post.as_ref().map(read).transpose()?;
        Ok(post.into_iter().fold(pipeline, Pipeline::post_processor).cache_capacity(self.max_cache))
    }

    fn write_spans(&self, pipeline: &Pipeline, lines: &[u8], block: &mut LineBlock) -> Result<()> {
        let not_text = |_| Error::from(ErrorKind::Malformed("it is not UTF-8".into()));
        let ends = |range: &Range<usize>| [range.start, range.end];
        let change =
            |span: &Span| json!({"input": ends(&span.input), "output": ends(&span.output)});
        for (line, number) in lines.split_inclusive(|&byte| byte == b'\n').zip(1..) {
            let line = &line[..line.len() - 1];
            let aligned = str::from_utf8(line).map_err(not_text).and_then(|it| pipeline.align(it));
            let (changes, output) = match aligned {
                Ok(aligned) => {
                    let changed = aligned.spans.iter().filter(|span| span.is_changed);
                    (changed.map(change).collect(), aligned.output)
                }
                Err(error) => {
                    let (error, mut kept) = (error.at_line(number), Vec::new());
                    self.on_reject.apply(line, error, &mut kept, &mut block.warnings)?;
                    (Vec::new(), String::from_utf8_lossy(&kept).into_owned())
                }
            };
            block
                .text
                .extend(format!("{}\n", json!({"changes": changes, "output": output})).bytes());
        }
        Ok(())
    }
}
