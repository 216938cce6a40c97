//! Commands that shrink machines and search them.

use super::frame::*;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _env: &Env) -> Outcome {
    match command {}
}
