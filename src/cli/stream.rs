//! Streams standard input through a conversion of its lines, on all cores.

use std::ffi::OsStr;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lazyfst::io::{LineBlock, LineStream};

use super::frame::*;

/// The flags of a command that streams lines.
#[derive(clap::Args)]
pub struct StreamFlags {
    /// How many threads to use; 0 is one for each core
    #[arg(long, default_value_t = 0, value_name = "N")]
    threads: usize,
}

/// What becomes of a line that a grammar refuses.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum OnReject {
    /// Print it unchanged, say where it failed, and end with exit status 1
    #[default]
    Report,
    /// Print it unchanged
    Keep,
    /// Print an empty line
    Blank,
    /// Say where it failed, and stop
    Fail,
}

impl OnReject {
    /// Writes what stands for a line that has failed, or gives the error that stops the command.
    pub fn apply(
        self,
        line: &[u8],
        error: Error,
        text: &mut Vec<u8>,
        warnings: &mut Vec<Error>,
    ) -> Result<()> {
        match self {
            Self::Fail => return Err(error),
            _ if !error.is_refusal() => return Err(error),
            Self::Blank => return Ok(()),
            Self::Report => warnings.push(error),
            Self::Keep => {}
        }
        text.extend_from_slice(line);
        Ok(())
    }
}

impl StreamFlags {
    /// Gives what `load` makes, while another core prepares for the text.
    pub fn load<T>(&self, load: impl FnOnce() -> T) -> T {
        #[cfg(target_os = "linux")]
        let _zeroing = (self.threads != 1).then(input_length).flatten().map(super::zeroing::start);
        load()
    }

    /// [`run`](Self::run), on the lines of `text` if there is one.
    pub fn run_on(
        &self,
        env: &Env,
        text: Option<&OsStr>,
        convert: impl Fn(&[u8], &mut LineBlock) -> Result<()> + Sync,
    ) -> Outcome {
        let Some(text) = text else { return self.run(env, convert) };
        let mut block = LineBlock::default();
        let converted = convert(&[text.as_encoded_bytes(), b"\n"].concat(), &mut block);
        env.write_with(&Output::default(), |writer| Ok(writer.write_all(&block.text)?))?;
        block.warnings.iter().for_each(|warning| env.warn(warning));
        converted.map(|()| if block.warnings.is_empty() { Status::Done } else { Status::Failed })
    }

    /// Prints what `convert` makes of each block of lines, and then its warnings, which fail the
    /// command once all lines are done.
    pub fn run(
        &self,
        env: &Env,
        convert: impl Fn(&[u8], &mut LineBlock) -> Result<()> + Sync,
    ) -> Outcome {
        env.end_progress();
        let bar = progress_bar();
        let watched = bar.clone();
        let limits = env.limits().watch(move |bytes| {
            watched.set_position(bytes as u64);
            ControlFlow::Continue(())
        });
        let mut status = Status::Done;
        let warn = |warning: Error| {
            status = Status::Failed;
            let message = format!("lazyfst: {warning}\n");
            bar.suspend(|| io::stderr().write_all(message.as_bytes()).ok());
        };
        let stream = LineStream::new().threads(self.threads).with_limits(limits);
        stream.run(io::stdin(), unbuffered_stdout()?, warn, |lines, block| {
            #[cfg(target_os = "linux")]
            {
                if self.threads != 1 {
                    super::cores::take_free_core();
                }
                super::allocator::prepare_heap();
            }
            convert(lines, block)
        })?;
        Ok(status)
    }
}

/// The bytes of standard input, if it is a file.
fn input_length() -> Option<u64> {
    std::fs::metadata("/dev/stdin").ok().filter(|input| input.is_file()).map(|file| file.len())
}

/// A bar for text that neither comes from the terminal nor goes to it.
fn progress_bar() -> ProgressBar {
    if !io::stderr().is_terminal() || io::stdin().is_terminal() || io::stdout().is_terminal() {
        return ProgressBar::hidden();
    }
    let (bar, template) = match input_length() {
        Some(length) => (ProgressBar::new(length), "{wide_bar} {bytes}/{total_bytes}, {eta} left"),
        None => (ProgressBar::new_spinner(), "{spinner} {bytes}, {bytes_per_sec}"),
    };
    let bar = bar.with_finish(ProgressFinish::AndClear);
    ProgressStyle::with_template(template).into_iter().fold(bar, ProgressBar::with_style)
}
