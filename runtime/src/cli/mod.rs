//! A command-line tool for any language. It needs the feature `cli`.

mod args;
mod explore;
mod input;
mod output;
mod reason;
mod stepping;

use crate::{Error, ErrorKind, Process};
use args::{Arguments, Command};
use clap::Parser;
use output::{Outcome, Output, Stop};
use std::io::Write;

/// Runs the tool on the arguments of this process, and exits. Try `--help`.
///
/// The exit code is 0 for success, 1 for a finding (a deadlock or a difference), 2 for an error, and 3
/// for a comparison that is not conclusive.
///
/// ```no_run
/// # tss::tss! { enum Term { Nil } }
/// fn main() {
///     tss::cli::main::<Term>()
/// }
/// ```
pub fn main<P: Process>() -> ! {
    let arguments = Arguments::parse();
    let mut output = Output::new(arguments.json);
    let result =
        run::<P>(arguments.command, &mut output).and_then(|outcome| output.flush().map(|()| outcome));
    let code = match result {
        Ok(outcome) => outcome as u8,
        // Whoever was reading has seen enough.
        Err(Stop::ClosedPipe) => 0,
        Err(Stop::Failed(error)) => {
            let _ = output.failure(&error);
            let _ = writeln!(std::io::stderr(), "error: {}", in_flags(&error));
            2
        }
    };
    std::process::exit(code.into())
}

fn run<P: Process>(command: Command, out: &mut Output) -> Result<Outcome, Stop> {
    match command {
        Command::Run(options) => stepping::run::<P>(&options, out),
        Command::Steps(options) => stepping::steps::<P>(&options, out),
        Command::Step(state) => stepping::interact::<P>(&state, out),
        Command::Explore(options) => explore::explore::<P>(&options, out),
        Command::Simplify(program) => reason::simplify::<P>(&program, out),
        Command::Normalize(options) => reason::normalize::<P>(&options, out),
        Command::Compare(options) => reason::compare::<P>(&options, out),
        Command::Laws => reason::laws::<P>(out),
        Command::Axioms => out.text("axioms", P::axioms()?),
        Command::Latex { standalone } => out.text("latex", reason::latex::<P>(standalone)),
    }
}

/// The message, with its advice in terms of flags.
fn in_flags(error: &Error) -> String {
    let flags = [
        ("`max_states`", "`--max-states`"),
        ("`max_memory`", "`--max-memory`"),
        ("`modulo_laws`", "`--modulo-laws`"),
        ("`samples`", "`--sample`"),
        ("`statebased`", "`--equivalence statebased`"),
    ];
    let flags = flags.into_iter().filter(|_| error.kind() != ErrorKind::Syntax);
    flags.fold(error.to_string(), |message, (call, flag)| message.replace(call, flag))
}
