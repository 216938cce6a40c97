//! The list of commands is the command's own help.

use std::process::Command;

use itertools::Itertools;

use crate::{assert_fresh, in_book};

const SHARED_FLAGS: &str = "Limits and files:";

fn help(command: &str, flag: &str) -> String {
    let mut lazyfst = Command::new(env!("CARGO_BIN_EXE_lazyfst"));
    let output = lazyfst.args(command.split_whitespace()).arg(flag).env_clear().output().unwrap();
    assert!(output.status.success(), "`lazyfst {command} {flag}` failed");
    String::from_utf8(output.stdout).unwrap().replace("lazyfst.exe", "lazyfst")
}

/// The commands under `parent` that have none under them.
fn leaves(parent: &str) -> Vec<String> {
    let help = help(parent, "-h");
    let Some(list) = help.split("\n\n").find_map(|part| part.strip_prefix("Commands:\n")) else {
        return vec![parent.into()];
    };
    // A description that wraps goes on with a deeper indent.
    let names = list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names
        .filter(|name| !["", "help"].contains(name))
        .flat_map(|name| leaves(format!("{parent} {name}").trim_start()))
        .collect()
}

#[test]
fn the_reference_is_the_help() {
    let (mut table, mut sections) = ("| Command | What it does |\n|---|---|\n".to_owned(), vec![]);
    let mut commands = leaves("");
    commands.sort();
    for command in commands {
        // The long help says more about the command, and the short one lists its flags more briefly.
        let [long, short] = ["--help", "-h"].map(|flag| help(&command, flag));
        let paragraphs = long.split("\n\n").take_while(|part| !part.starts_with("Usage:"));
        let about: Vec<_> = paragraphs.map(|part| part.replace('\n', " ")).collect();
        let details = short[short.find("Usage:").unwrap()..].trim_end().split("\n\n");
        let details = details.filter(|part| !part.starts_with(SHARED_FLAGS)).join("\n\n");
        table += &format!("| [`{command}`](#{}) | {} |\n", command.replace(' ', "-"), about[0]);
        let about = about.iter().map(|part| part.trim_end_matches('.')).join(".\n\n");
        sections.push(format!("\n## {command}\n\n{about}.\n\n```text\n{details}\n```\n"));
    }
    assert_fresh(&in_book("shown/commands.md"), &(table + &sections.concat()));
}
