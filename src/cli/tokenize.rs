//! The command that tokenizes text.

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _env: &Env) -> Outcome {
    match command {}
}
