use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::common::command::LAZYFST;
use crate::{sample, sample_bytes};

/// A directory that holds `a.fst`.
pub struct Shell(pub TempDir);

impl Shell {
    pub fn new() -> Self {
        let directory = tempfile::tempdir().unwrap();
        fs::copy(sample("binary/vector.fst"), directory.path().join("a.fst")).unwrap();
        Self(directory)
    }

    fn command(&self, program: impl AsRef<Path>, line: &str) -> Command {
        let mut command = Command::new(self.0.path().join(program));
        command.args(line.split(' ')).current_dir(&self.0);
        command
    }

    /// Standard output, followed by standard error.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> String {
        let result = self.command(LAZYFST, line).output().unwrap();
        let text = String::from_utf8_lossy(&[result.stdout, result.stderr].concat()).into_owned();
        assert_eq!(result.status.code(), Some(status), "`{line}` says {text}");
        text
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }
}

#[test]
fn flags_take_each_spelling() {
    let shell = Shell::new();
    let (plain, shown) =
        (shell.run("print a.fst", 0), shell.run("print --show_weight_one a.fst", 0));
    assert_ne!(plain, shown);
    for flags in ["--show-weight-one", "-show_weight_one=true", "--v=1 --show_weight_one=1"] {
        assert_eq!(shell.run(&format!("print {flags} a.fst"), 0), shown);
    }
    assert_eq!(shell.run("print --show_weight_one a.fst --show_weight_one=false", 0), plain);
}

#[test]
fn the_status_tells_no_from_failure() {
    let shell = Shell::new();
    shell.run("convert --fst_type=const --fst_align a.fst b.fst", 0);
    shell.run("equal a.fst b.fst", 0);
    shell.write("b.fst", sample_bytes("binary/compact_acceptor.fst"));
    shell.run("equal a.fst b.fst", 2);
    assert!(shell.run("equal --unheard_of a.fst b.fst", 1).contains("--unheard_of"));
    assert!(shell.run("equal a.fst c.fst", 1).contains("c.fst"));
    assert!(shell.run("connect --max-states=2 a.fst", 1).contains("--max_states raises"));
}

#[test]
fn archives_are_packed_read_and_unpacked() {
    let shell = Shell::new();
    shell.write("b", sample_bytes("binary/compact_string.fst"));
    shell.run("far create b a.fst both.far", 0);
    shell.run("equal both.far:a.fst a.fst", 0);
    assert!(shell.run("print both.far", 1).contains("both.far:KEY"));
    shell.run("far extract --keys=b --filename_suffix=.out both.far", 0);
    shell.run("equal b b.out", 0);
    shell.run("far create --key_prefix=sub/../ b up.far", 0);
    assert!(shell.run("far extract up.far", 1).contains("outside the directory"));

    shell.write("lines", "é 1\r\n\r\nb");
    shell.run("far compilestrings --token_type=utf8 lines lines.far", 0);
    let printed = shell.run("far printstrings --token_type=utf8 --print_key lines.far", 0);
    assert_eq!(printed, "lines-1\té 1\nlines-2\t\nlines-3\tb\n");
}

#[test]
fn reweighting_by_distances_pushes() {
    let shell = Shell::new();
    shell.write("potentials", "0\t0.501\n1 0.001\n2 0\n");
    shell.run("reweight a.fst potentials b.fst", 0);
    shell.run("push --push_weights a.fst c.fst", 0);
    shell.run("equal b.fst c.fst", 0);
}

#[test]
#[cfg(unix)]
fn a_link_acts_as_the_tool_of_its_name() {
    let shell = Shell::new();
    for (link, command) in [("fstprint", "print"), ("farinfo", "far info")] {
        std::os::unix::fs::symlink(LAZYFST, shell.0.path().join(link)).unwrap();
        let printed = shell.command(link, "a.fst").output().unwrap().stdout;
        assert_eq!(printed, shell.run(&format!("{command} a.fst"), 0).as_bytes());
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let shell = Shell::new();
    shell.write("long.txt", "0 0 1 1\n".repeat(50_000));
    let mut command = shell.command(LAZYFST, "compile long.txt");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let result = child.wait_with_output().unwrap();
    assert!(result.status.success() && result.stderr.is_empty(), "{result:?}");
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    use lazyfst::prelude::*;
    use std::io::Write;

    let long = StoredFst::<u8, u8, Tropical>::string([b'a'; 100_000]).to_bytes().unwrap();
    for signal in ["-ABRT", "-HUP", "-TERM"] {
        let shell = Shell::new();
        shell.write("out.far", "old");
        let mut command = shell.command(LAZYFST, "far create --generate_keys=1 - out.far");
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        // More than a pipe holds, so the archive has been begun, and less than the whole machine.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&long[..long.len() - 1]).unwrap();
        let is_dump = |file: &fs::DirEntry| file.file_name().to_string_lossy().starts_with("core");
        let files =
            || fs::read_dir(&shell.0).unwrap().flatten().filter(|file| !is_dump(file)).count();
        assert_eq!(files(), 3);
        Command::new("sh").arg("-c").arg(format!("kill {signal} {}", child.id())).status().unwrap();
        // Where the signal is ignored, as under `nohup`, the short input ends the command instead.
        drop(input);
        assert!(!child.wait().unwrap().success());
        assert_eq!(
            (files(), fs::read(shell.0.path().join("out.far")).unwrap()),
            (2, b"old".into())
        );
    }
}
