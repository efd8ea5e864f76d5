//! A command-line tool for any language. It needs the feature `cli`.

mod args;
mod changes;
mod check;
mod compare;
mod estimate;
mod exhibit;
mod explore;
mod exports;
mod hidden;
mod input;
mod output;
mod page;
mod reason;
mod replay;
mod run;
mod stepping;
mod timing;
mod trace;

use crate::base::error::{Error, ErrorKind, Result};
use crate::language::Language;
use crate::process::Process;
use args::{Arguments, Command};
use clap::Parser;
use exports::Exports;
use output::{Outcome, Output};
use serde_json::json;
use std::io::{self, IsTerminal, Write};

const ERROR: u8 = 2;

/// Runs the tool on the arguments of this process, and exits. Try `--help`.
///
/// The exit code is 0 for success, 1 for a finding (a deadlock, a match, a difference, a false formula or law, a failed replay), 2 for an
/// error, and 3 for a search, a comparison or a test that is not conclusive.
///
/// ```no_run
/// # tss::tss! { enum Term { Nil } }
/// fn main() {
///     tss::cli::main::<Term>()
/// }
/// ```
pub fn main<P: Process>() -> ! {
    let code = match Arguments::try_parse() {
        Ok(arguments) => execute::<P>(arguments),
        Err(complaint) => usage::<P>(&complaint),
    };
    std::process::exit(code.into())
}

fn execute<P: Process>(Arguments { json, trace, command }: Arguments) -> u8 {
    let mut output = match command.exports_to_stdout() {
        true => Output::new(json, Box::new(io::stderr())).styled(trace, io::stderr().is_terminal()),
        false => Output::new(json, Box::new(io::stdout())).styled(trace, io::stdout().is_terminal()),
    };
    match dispatch::<P>(&command, &mut output).and_then(|outcome| output.flush().map(|()| outcome)) {
        Ok(outcome) => outcome as u8,
        Err(error) => {
            let _ = output.failure(&format!("{:?}", error.kind()), &error);
            let _ = writeln!(io::stderr(), "error: {}", in_flags(&error));
            ERROR
        }
    }
}

/// Answers arguments that are no command: `--help`, `--version`, or a mistake.
fn usage<P: Process>(complaint: &clap::Error) -> u8 {
    let wants_json = std::env::args_os().take_while(|word| word != "--").any(|word| word == "--json");
    let mut output = Output::new(wants_json, Box::new(io::stdout()));
    if complaint.kind() == clap::error::ErrorKind::DisplayVersion {
        let path = std::path::PathBuf::from(std::env::args_os().next().unwrap_or_default());
        let (name, own) = (path.file_stem().unwrap_or_default().to_string_lossy(), P::Language::INFO.version);
        let (version, tss) = (own.map(|it| format!(" {it}")).unwrap_or_default(), env!("CARGO_PKG_VERSION"));
        let printed = output
            .line(format_args!("{name}{version} (tss {tss})"))
            .and_then(|()| output.json(|| json!({ "name": name, "version": own, "tss": tss })));
        return if printed.and_then(|()| output.flush()).is_ok() { 0 } else { ERROR };
    }
    if complaint.use_stderr() {
        let text = complaint.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let _ = output.failure("Usage", &input::misuse(cause));
    }
    let _ = complaint.print();
    if complaint.use_stderr() { ERROR } else { 0 }
}

fn dispatch<P: Process>(command: &Command, out: &mut Output) -> Result<Outcome> {
    let exports = &Exports::new(command)?;
    match command {
        Command::Run(options) => run::run::<P>(options, exports, out),
        Command::Steps(options) => stepping::steps::<P>(options, out),
        Command::Step(options) => stepping::interact::<P>(options, exports, out),
        Command::Estimate(options) => estimate::estimate::<P>(options, out),
        Command::Replay(options) => replay::replay::<P>(options, exports, out),
        Command::Explore(options) => explore::explore::<P>(options, exports, out),
        Command::Simplify(program) => reason::simplify::<P>(program, out),
        Command::Normalize(options) => reason::normalize::<P>(options, out),
        Command::Compare(options) => compare::compare::<P>(options, exports, out),
        Command::Check(options) => check::check::<P>(options, exports, out),
        Command::Laws { proof: Some(name), .. } => reason::proof::<P>(name, out),
        Command::Laws { test: false, .. } => reason::laws::<P>(out),
        Command::Laws { test: true, .. } => reason::test_laws::<P>(exports, out),
        Command::Axioms => out.text("axioms", P::axioms()?),
        Command::Latex { standalone } => out.text("latex", reason::latex::<P>(*standalone)),
    }
}

/// The message, with its advice in terms of flags.
fn in_flags(error: &Error) -> String {
    let flags = [
        ("`max_states`", "`--max-states`"),
        ("`max_memory`", "`--max-memory`"),
        ("`max_steps`", "`--max-steps`"),
        ("`modulo_laws`", "`--modulo-laws`"),
        ("`refines`", "`--refines`"),
        ("`semantics`", "`--semantics`"),
        ("`samples`", "`--sample`"),
        ("`statebased`", "`--equivalence statebased`"),
    ];
    let flags = flags.into_iter().filter(|_| error.kind() != ErrorKind::Syntax);
    flags.fold(error.to_string(), |message, (call, flag)| message.replace(call, flag))
}
