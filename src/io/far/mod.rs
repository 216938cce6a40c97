//! FAR archives: machines under sorted keys.

mod read;
mod write;

pub use read::FarReader;
pub use write::{FarWriter, write_far};

const VERSION: i32 = 1;
/// Where the first entry begins, after the magic number and the version.
const FIRST_ENTRY: u64 = 8;

/// The kinds of archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FarType {
    /// `sttable`, which ends with an index. It is the default of OpenFst and Pynini.
    #[default]
    Table,
    /// `stlist`, which has none.
    List,
    /// `fst`: a plain FST file, as an archive of one machine.
    Single,
}

impl FarType {
    /// Its name in OpenFst.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Table => "sttable",
            Self::List => "stlist",
            Self::Single => "fst",
        }
    }
}
