//! Runs a page's `console` blocks, in which a command follows `$ ` and all else is output.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::markdown::blocks;

/// The page with the output that its commands give now. The blocks share `directory`.
pub fn rerun(page: &str, directory: &Path) -> String {
    let (mut fresh, mut copied) = (String::new(), 0);
    for block in blocks(page).into_iter().filter(|block| block.language == "console") {
        fresh += &page[copied..block.place.start];
        for command in block.body.lines().filter_map(|line| line.strip_prefix("$ ")) {
            fresh += &format!("$ {command}\n{}", run(command, directory));
        }
        copied = block.place.end;
    }
    fresh + &page[copied..]
}

/// What a terminal would show. A command that is meant to fail ends in `; echo $?`.
fn run(command: &str, directory: &Path) -> String {
    let built = Path::new(env!("CARGO_BIN_EXE_lazyfst")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap_or_default();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .env("PATH", env::join_paths([built].into_iter().chain(env::split_paths(&path))).unwrap())
        .current_dir(directory)
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "`{command}` failed:\n{text}");
    text
}
