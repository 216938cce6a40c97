//! The names of files on the command line, where `-` is a standard stream.

use std::ffi::OsString;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file to read, or standard input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input(Option<PathBuf>);

/// A file to write, or standard output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output(Option<PathBuf>);

macro_rules! place {
    ($place:ident, $stream:literal) => {
        impl $place {
            /// `None` for the standard stream.
            pub fn path(&self) -> Option<&Path> {
                self.0.as_deref()
            }
        }

        impl From<OsString> for $place {
            fn from(name: OsString) -> Self {
                Self((!name.is_empty() && name != "-").then(|| name.into()))
            }
        }

        impl Display for $place {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.path().unwrap_or(Path::new($stream)).display().fmt(f)
            }
        }
    };
}

place!(Input, "standard input");
place!(Output, "standard output");

impl Input {
    /// The archive and the key of `FILE:KEY`, unless a file has that whole name.
    pub fn member(&self) -> Option<(&Path, &str)> {
        let name = self.path()?.to_str().filter(|name| name.contains(':'))?;
        let splits =
            name.match_indices(':').map(|(at, _)| (Path::new(&name[..at]), &name[at + 1..]));
        let is_archive = |file: &Path| {
            file.is_file() || (file.extension().is_some_and(|end| end == "far") && !file.is_dir())
        };
        splits.filter(|_| !Path::new(name).exists()).find(|(file, _)| is_archive(file))
    }
}

/// Standard output without its line buffer, which would search binary data for line ends.
pub fn unbuffered_stdout() -> io::Result<impl Write + Send> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(std::fs::File::from);
    #[cfg(not(unix))]
    Ok(io::stdout())
}
