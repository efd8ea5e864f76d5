//! Standard output as text or JSON, where a closed pipe is an ordinary end.

use crate::step::action_text;
use crate::{Error, ErrorKind, Process, Step};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

/// The exit code of a command that did its work.
#[derive(Clone, Copy)]
pub enum Outcome {
    Success = 0,
    Finding = 1,
    Inconclusive = 3,
}

pub enum Stop {
    ClosedPipe,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Failed(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::ClosedPipe,
            _ => Stop::Failed(Error::new(ErrorKind::Io, error.to_string())),
        }
    }
}

pub struct Output {
    pub is_json: bool,
    stdout: BufWriter<Stdout>,
}

impl Output {
    pub fn new(is_json: bool) -> Output {
        Output { is_json, stdout: BufWriter::new(io::stdout()) }
    }

    /// A line for people. It is left out of JSON output.
    pub fn line(&mut self, text: impl Display) -> Result<(), Stop> {
        Ok(if self.is_json { Ok(()) } else { writeln!(self.stdout, "{text}") }?)
    }

    /// A line for scripts, which is only made if it is wanted.
    pub fn json(&mut self, value: impl FnOnce() -> Value) -> Result<(), Stop> {
        Ok(if self.is_json { writeln!(self.stdout, "{}", value()) } else { Ok(()) }?)
    }

    /// The whole result of a command whose result is one text.
    pub fn text(&mut self, key: &str, text: impl Display) -> Result<Outcome, Stop> {
        self.line(&text)?;
        self.json(|| json!({ key: text.to_string() })).map(|()| Outcome::Success)
    }

    pub fn failure(&mut self, error: &Error) -> Result<(), Stop> {
        let (line, column) = error.position().map(|position| (position.line, position.column)).unzip();
        let (states, transitions) =
            error.counts_so_far().map(|counts| (counts.state_count(), counts.transition_count())).unzip();
        let (kind, message) = (format!("{:?}", error.kind()), super::in_flags(error));
        self.json(|| json!({ "error": { "kind": kind, "message": message, "line": line, "column": column, "states": states, "transitions": transitions } }))?;
        self.flush()
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        Ok(self.stdout.flush()?)
    }
}

pub fn state_json<P: Process>(term: &P, store: &P::Store) -> Value {
    json!({ "term": term.to_string(), "store": P::display_store(store).to_string() })
}

pub fn step_json<P: Process>(Step { label, target }: &Step<P>) -> Value {
    let [before, after] = [&label.before, &label.after].map(|store| P::display_store(store).to_string());
    json!({ "before": before, "action": action_text::<P>(&label.action, "()"), "after": after, "target": target.to_string() })
}
