//! The `qbnb-bench` program.
//!
//! Each command has a module. Those that minimise something share four more: [`options`] has
//! their flags, [`search`] runs the solver, [`output`] prints the result, and [`files`] writes more.

mod certificate;
mod clouds;
mod failure;
mod files;
mod list;
mod method;
mod minimizers;
mod options;
mod output;
mod picture;
mod progress;
mod ranks;
mod reproduce;
mod search;
mod signals;
mod solve;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

const EXIT_CODES: &str = "\
Exit codes:
  0  The command did its work. A search printed valid bounds, even if it stopped at a limit or signal.
  1  It failed, as when a file cannot be read or written.
  2  An argument is wrong.";

/// Certified global minimisation over a box, by quasi branch and bound.
#[derive(Debug, Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// List the named problems, with their known minima
    List(list::List),
    /// Enclose the global minimum of a named problem
    Solve(solve::Solve),
    /// Check a certificate with inari
    Verify(verify::Verify),
    /// Run the experiments of the paper, and write a report
    Reproduce(reproduce::Reproduce),
    /// Find the rigid motion that best aligns one point cloud with another
    Register(clouds::Register),
    /// Find the best k centres for a point cloud
    Kmeans(clouds::Kmeans),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::List(command) => command.run(),
        Command::Solve(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Reproduce(command) => command.run(),
        Command::Register(command) => command.run(),
        Command::Kmeans(command) => command.run(),
    };
    let code = outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    ranks::leave();
    code
}
