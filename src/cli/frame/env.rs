//! A command's way to files, limits and the terminal.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

use lazyfst::io::{
    AnyFst, AtomicFile, FarReader, FarType, FileWeight, FstReader, Layout, TextReader,
};
use lazyfst::{Error, ErrorKind, Id, Label, Limits, Result, StoredFst, SymbolTable};

use super::places::unbuffered_stdout;
use super::progress::Progress;
use super::{GlobalFlags, Input, Outcome, Output, Status, TwoIn, parse_label, refuse, system};

pub struct Env {
    pub flags: GlobalFlags,
    limits: Limits,
    progress: Arc<Progress>,
}

impl Env {
    pub fn new(flags: GlobalFlags) -> Self {
        let (mut limits, progress) = (flags.limits(), Arc::new(Progress::new()));
        if io::stderr().is_terminal() {
            let progress = progress.clone();
            limits = limits.watch(move |steps| {
                progress.update(steps);
                ControlFlow::Continue(())
            });
        }
        Self { flags, limits, progress }
    }

    /// The limits that the flags set, with the progress display as their watcher.
    pub fn limits(&self) -> Limits {
        self.limits.clone()
    }

    /// Ends the progress display, for a command that prints as it goes or has a display of its own.
    pub fn end_progress(&self) {
        self.progress.end();
    }

    /// Reads a machine from a file, a member of an archive, or standard input.
    pub fn read(&self, input: &Input) -> Result<AnyFst> {
        Ok(self.read_with_type(input)?.0)
    }

    /// [`read`](Self::read), with the name of the file's FST type.
    pub fn read_with_type(&self, input: &Input) -> Result<(AnyFst, String)> {
        if let Some((archive, key)) = input.member() {
            let mut archive = FarReader::open(archive)?.with_limits(self.limits());
            return Ok((archive.member(key)?, archive.fst_type().unwrap_or_default().into()));
        }
        let reader = input.path().map_or_else(|| FstReader::new(binary_stdin()?), FstReader::open);
        let machine = reader.and_then(|reader| {
            let fst_type = reader.fst_type().to_owned();
            Ok((reader.with_limits(self.limits()).read_any()?, fst_type))
        });
        machine.map_err(|error| with_key_hint(error, input).in_file(input))
    }

    /// Reads two machines of one arc type.
    pub fn read_pair(&self, inputs: &TwoIn) -> Result<(AnyFst, AnyFst)> {
        let TwoIn { first: a, second: b } = inputs;
        if a.path().is_none() && b.path().is_none() {
            return Err(refuse("only one of the machines can come from standard input"));
        }
        let (mut first, mut second) = (self.read(a)?, self.read(b)?);
        let (of_a, of_b) = (first.arc_type(), second.arc_type());
        if of_a != of_b {
            let error = refuse(format!("the arc types differ: {a} is {of_a}, and {b} is {of_b}"));
            return Err(error.with_hint("`lazyfst convert --arc_type` changes one"));
        }
        if !self.flags.fst_compat_symbols {
            // What is left are the two tables that no operation compares.
            first.context_mut().output_symbols = None;
            second.context_mut().input_symbols = None;
        }
        Ok((first, second))
    }

    /// Opens a text file or standard input.
    pub fn read_text(&self, input: &Input) -> Result<TextReader<'static>> {
        let stdin = || Ok(TextReader::new(io::stdin()).named(input));
        Ok(input.path().map_or_else(stdin, TextReader::open)?.with_limits(self.limits()))
    }

    /// Reads a symbol table in text. As in OpenFst, an empty name is no table.
    pub fn read_symbols(&self, name: &str) -> Result<Option<SymbolTable>> {
        let read = || {
            let text = self.read_text(&OsString::from(name).into())?;
            SymbolTable::read_text_with(text, &self.flags.fst_field_separator)
        };
        (!name.is_empty()).then(read).transpose()
    }

    /// Reads lines of an old label and a new one. An empty name is no file, and gives no pairs.
    pub fn read_label_pairs(&self, name: &str) -> Result<BTreeMap<Option<Id>, Option<Id>>> {
        let mut pairs = BTreeMap::new();
        if name.is_empty() {
            return Ok(pairs);
        }
        self.read_text(&OsString::from(name).into())?.for_each_line(|line| {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => Ok(()),
                [old, new] => {
                    let new = parse_label(new)?;
                    match pairs.insert(parse_label(old)?, new) {
                        Some(other) if other != new => {
                            Err(refuse(format!("{old} has two new labels")))
                        }
                        _ => Ok(()),
                    }
                }
                _ => Err(refuse("a line should have two labels, the old and the new")),
            }
        })?;
        Ok(pairs)
    }

    /// Writes a command's result as a `vector` file.
    pub fn write<I: Label, O: Label, W: FileWeight>(
        &self,
        output: &Output,
        fst: StoredFst<I, O, W>,
    ) -> Outcome {
        self.write_as(output, fst, Layout::Vector)
    }

    pub fn write_as<I: Label, O: Label, W: FileWeight>(
        &self,
        output: &Output,
        fst: StoredFst<I, O, W>,
        layout: Layout,
    ) -> Outcome {
        // The process is about to end, which frees large symbol tables far sooner.
        let fst = std::mem::ManuallyDrop::new(fst);
        refuse_terminal(output)?;
        let weight = size_of::<W>();
        let least_size = fst.state_count() * (weight + 8) + fst.arc_count() * (weight + 12);
        self.write_sized(output, least_size, |writer| fst.write_to(writer, layout))
    }

    /// [`write_with`](Self::write_with), for bytes that would garble a terminal.
    pub fn write_binary(
        &self,
        output: &Output,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Outcome {
        refuse_terminal(output)?;
        self.write_with(output, write)
    }

    /// Lends `write` a buffered stream. A file is replaced only if all goes well.
    pub fn write_with(
        &self,
        output: &Output,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Outcome {
        self.write_sized(output, 0, write)
    }

    fn write_sized(
        &self,
        output: &Output,
        least_size: usize,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Outcome {
        let buffered = |writer: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(1 << 16, writer);
            let written = write(&mut writer).and_then(|()| Ok(writer.flush()?));
            written.map_err(|error| match error.kind() {
                ErrorKind::Io(_) => error.in_file(output),
                _ => error,
            })
        };
        if let Some(path) = output.path() {
            let mut file = AtomicFile::create(path)?;
            let _litter = file.temporary_path().map(system::remove_on_signal);
            system::reserve_space(file.as_file(), least_size);
            buffered(&mut file)?;
            file.commit()?;
        } else {
            self.end_progress();
            buffered(&mut unbuffered_stdout()?)?;
        }
        Ok(Status::Done)
    }

    /// Prints a message to standard error, and goes on.
    pub fn warn(&self, message: impl Display) {
        self.end_progress();
        writeln!(io::stderr(), "lazyfst: {message}").ok();
    }

    /// Reports an error, but for a closed pipe: its reader has all that it wants.
    pub fn conclude(&self, outcome: Outcome) -> Status {
        self.end_progress();
        outcome.unwrap_or_else(|error| {
            let flag = match error.kind() {
                ErrorKind::Io(cause) if cause.kind() == io::ErrorKind::BrokenPipe => {
                    return Status::Done;
                }
                ErrorKind::LimitExceeded { limit, .. } => self.flags.flag_of(*limit),
                _ => None,
            };
            let raise =
                |error: Error, flag| error.with_hint(format_args!("{flag} raises the limit"));
            self.warn(flag.into_iter().fold(error, raise));
            Status::Failed
        })
    }
}

fn refuse_terminal(output: &Output) -> Result<()> {
    if output.path().is_none() && io::stdout().is_terminal() {
        let error = refuse("the result is binary, and standard output is a terminal");
        return Err(error.with_hint("name an output file, or pipe it to `lazyfst print`"));
    }
    Ok(())
}

pub fn binary_stdin() -> Result<io::Stdin> {
    if io::stdin().is_terminal() {
        return Err(
            refuse("a binary file cannot be typed").with_hint("name a file, or pipe one in")
        );
    }
    Ok(io::stdin())
}

/// Says how to name a member, to someone who named a whole archive.
fn with_key_hint(error: Error, input: &Input) -> Error {
    let archive = input.path().filter(|path| path.is_file()).map(FarReader::<u32>::open);
    match archive {
        Some(Ok(archive)) if archive.far_type() != FarType::Single => {
            error.with_hint(format_args!(
                "name a member as {input}:KEY (`lazyfst far info --list_fsts` lists the keys)"
            ))
        }
        _ => error,
    }
}
