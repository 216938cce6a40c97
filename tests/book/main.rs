//! Keeps the book true: runs its listings, and compares what they print and draw with its pages.
//!
//! `RENEW_BOOK=1 cargo test --test book` writes the present results into the book.
#![cfg(feature = "cli")]

/// In a listing, `println!` prints to the page.
macro_rules! println {
    ($($argument:tt)*) => { $crate::shown::print_line(format!($($argument)*)) };
}

mod commands;
mod console;
mod listings;
mod markdown;
mod names;
mod shown;
mod structure;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use shown::Shown;

fn in_book(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("book").join(path)
}

fn read(path: &Path) -> String {
    let text = fs::read_to_string(path);
    text.unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}

fn files_in(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> impl Iterator<Item = PathBuf> {
    ["src", "src/tutorial", "src/reference"]
        .into_iter()
        .flat_map(|directory| files_in(&in_book(directory)))
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

/// Fails unless the file holds `fresh`, or makes it so when the book is being renewed.
fn assert_fresh(path: &Path, fresh: &str) {
    let old = if path.exists() { read(path) } else { String::new() };
    if old == fresh {
        return;
    }
    if std::env::var_os("RENEW_BOOK").is_some() {
        // Other tests read the pages meanwhile.
        let write = |file: &mut _| Ok(std::io::Write::write_all(file, fresh.as_bytes())?);
        return lazyfst::io::write_atomically(path, write).unwrap();
    }
    let same = old.lines().zip(fresh.lines()).take_while(|(old, fresh)| old == fresh).count();
    let [old, fresh] = [&old, fresh].map(|text| text.lines().nth(same).unwrap_or("(the end)"));
    panic!(
        "{} is stale at line {}\n  book: {old}\n   now: {fresh}\n\
         Run `RENEW_BOOK=1 cargo test --test book`, and see that the prose still fits.",
        path.display(),
        same + 1,
    );
}

/// Runs a page's Rust listings and then its shell sessions, in a directory with the book's files.
fn check_page(page: &str, listings: fn(&mut Shown) -> lazyfst::Result<()>) {
    // Listings name files as a reader would, and the working directory is the whole process's.
    static WORKING_DIRECTORY: Mutex<()> = Mutex::new(());
    let directory = tempfile::tempdir().unwrap();
    for file in files_in(&in_book("src/files")) {
        fs::copy(&file, directory.path().join(file.file_name().unwrap())).unwrap();
    }

    let mut shown = Shown::default();
    let turn = WORKING_DIRECTORY.lock().unwrap_or_else(PoisonError::into_inner);
    std::env::set_current_dir(&directory).unwrap();
    let outcome = listings(&mut shown);
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    drop(turn);
    outcome.unwrap();

    let page = in_book(&format!("src/{page}.md"));
    let name = page.file_stem().unwrap().display();
    assert_fresh(&in_book(&format!("shown/{name}.txt")), &shown.finish());
    if cfg!(unix) {
        assert_fresh(&page, &console::rerun(&read(&page), directory.path()));
    }
}
