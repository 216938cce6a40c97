//! Lets flags be written in OpenFst's ways, and the command be called by its tools' names.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Arg, ArgAction, Command, Subcommand};

use super::Group;
use super::files::far::Command as FarCommand;

/// Flags of every OpenFst tool that only tune its insides.
const IGNORED: [&str; 9] = [
    "fst_default_cache_gc",
    "fst_default_cache_gc_limit",
    "fst_error_fatal",
    "fst_read_mode",
    "fst_verify_properties",
    "fst_weight_parentheses",
    "fst_weight_separator",
    "tmpdir",
    "v",
];

/// Parts the words of each flag with `_`, and lets a boolean take a value.
pub fn lenient(command: Command) -> Command {
    command.args_override_self(true).mut_args(lenient_flag).mut_subcommands(lenient)
}

fn lenient_flag(flag: Arg) -> Arg {
    let Some(name) = flag.get_long().map(|name| name.replace('-', "_")) else { return flag };
    let flag = flag.long(name);
    match flag.get_action() {
        ArgAction::SetTrue => {
            let has_default = !flag.get_default_values().is_empty();
            let flag = if has_default { flag } else { flag.default_value("false") };
            flag.action(ArgAction::Set)
                .value_parser(BoolishValueParser::new())
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("true")
                .value_name("BOOL")
                .hide_possible_values(true)
                .hide_default_value(!has_default)
        }
        action if action.takes_values() => flag.allow_negative_numbers(true),
        _ => flag,
    }
}

/// The command line for [`lenient`] commands, from the words that [`with_tool_name`] gives.
pub fn respell(words: Vec<OsString>, definition: &Command) -> Vec<OsString> {
    let (mut words, mut spelled) = (words.into_iter(), vec![definition.get_name().into()]);
    for word in words.by_ref() {
        let is_last_flag = word == "--";
        match word.to_str().and_then(as_flag) {
            Some((name, _)) if IGNORED.contains(&&*name) => {}
            Some((name, value)) if name == "help" || has_flag(definition, &name) => {
                spelled.push(format!("--{name}{value}").into());
            }
            _ => spelled.push(word),
        }
        if is_last_flag {
            break;
        }
    }
    spelled.extend(words);
    spelled
}

/// The words after the program's name, and before them the command that this name stands for, if any:
/// `compose` for `fstcompose`, and `far create` for `farcreate`.
pub fn with_tool_name(mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let program = PathBuf::from(words.next().unwrap_or_default());
    let name = program.file_stem().and_then(|name| name.to_str()).unwrap_or_default();
    let command = match name.split_at_checked(3) {
        Some(("fst", command)) if Group::has_subcommand(command) => vec![command],
        Some(("far", command)) if FarCommand::has_subcommand(command) => vec!["far", command],
        _ => Vec::new(),
    };
    command.into_iter().map(OsString::from).chain(words).collect()
}

/// A flag's name, and the rest from its `=` on. OpenFst takes one dash as well as two.
fn as_flag(word: &str) -> Option<(String, &str)> {
    let flag = word.strip_prefix("--").or_else(|| word.strip_prefix('-'))?;
    let (name, value) = flag.split_at(flag.find('=').unwrap_or(flag.len()));
    Some((name.replace('-', "_"), value))
}

fn has_flag(command: &Command, name: &str) -> bool {
    let is_named = |flag: &Arg| {
        flag.get_long() == Some(name)
            || flag.get_all_aliases().is_some_and(|all| all.contains(&name))
    };
    command.get_arguments().any(is_named)
        || command.get_subcommands().any(|sub| has_flag(sub, name))
}
