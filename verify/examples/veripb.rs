//! VeriPB's command line over its library, so that the tests have the real checker without installing it.

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    match veripb::run_checker(veripb::args::Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
