//! The `mi` command: arguments in, library calls, rendered results out.

mod args;
mod check;
mod commands;
mod failure;
mod flags;
mod passed_on;
mod progress;
mod read_flags;
mod render;
mod report;

use std::process::ExitCode;

use clap::Parser;

/// Indexing frees on one thread what another allocated, which is slow with the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match commands::run(args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            render::note("error", &failure.message);
            ExitCode::from(failure.code)
        }
    }
}
