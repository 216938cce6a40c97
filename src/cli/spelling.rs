//! Lets flags be written in OpenFst's ways, and the command be called by its tools' names.

use std::ffi::OsString;
use std::path::Path;

use clap::builder::BoolishValueParser;
use clap::{Arg, ArgAction, Command};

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

/// The words of the command line, as [`lenient`] commands spell them.
pub fn respell(mut words: impl Iterator<Item = OsString>, definition: &Command) -> Vec<OsString> {
    let mut spelled = vec![definition.get_name().into()];
    spelled.extend(words.next().iter().flat_map(|name| tool(name.as_ref(), definition)));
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

/// The command that a program of this name stands for: `compose` for `fstcompose`.
fn tool(program: &Path, definition: &Command) -> Vec<OsString> {
    let name = program.file_stem().and_then(|name| name.to_str()).unwrap_or_default();
    let words = match name.split_at_checked(3) {
        Some(("fst", command)) if !command.is_empty() => vec![command],
        Some(("far", command)) if !command.is_empty() => vec!["far", command],
        _ => Vec::new(),
    };
    let known = words.iter().try_fold(definition, |command, word| command.find_subcommand(word));
    words.into_iter().filter(|_| known.is_some()).map(OsString::from).collect()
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
