//! The report, as text or JSON.
//!
//! When its reader has seen enough, the command still runs to its end, so that the exit code tells what it found.

use super::args::TraceStyle;
use crate::base::error::{Error, Result, failed};
use crate::process::Process;
use crate::rules::step::{Step, action_text};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};

/// The exit code of a command that did its work.
#[derive(Clone, Copy)]
pub enum Outcome {
    Success = 0,
    Finding = 1,
    Inconclusive = 3,
}

pub struct Output {
    pub is_json: bool,
    /// Steps are printed as what they change.
    pub shows_changes: bool,
    pub has_colour: bool,
    /// What a command that fails had found by then. The error joins this object.
    salvage: Value,
    /// Gone once the reader has closed the pipe.
    stream: Option<BufWriter<Box<dyn Write>>>,
}

impl Output {
    pub fn new(is_json: bool, stream: Box<dyn Write>) -> Output {
        Output {
            is_json,
            shows_changes: false,
            has_colour: false,
            salvage: json!({}),
            stream: Some(BufWriter::new(stream)),
        }
    }

    /// Sets the style of steps, given the one that was asked for and whether a person is looking on.
    pub fn styled(self, style: Option<TraceStyle>, is_terminal: bool) -> Output {
        let is_watched = is_terminal && !self.is_json;
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let has_colour = is_watched && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
        Output { shows_changes: style.map_or(is_watched, |it| it == TraceStyle::Changes), has_colour, ..self }
    }

    pub fn is_read(&self) -> bool {
        self.stream.is_some()
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self.stream.as_mut().map_or(Ok(()), |stream| write(stream)) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.stream = None,
            other => other.map_err(failed)?,
        }
        Ok(())
    }

    /// A line for people. It is left out of JSON output.
    pub fn line(&mut self, text: impl Display) -> Result<()> {
        if self.is_json { Ok(()) } else { self.write(|stream| writeln!(stream, "{text}")) }
    }

    /// A line for scripts, which is only made if it is wanted.
    pub fn json(&mut self, value: impl FnOnce() -> Value) -> Result<()> {
        if self.is_json { self.write(|stream| writeln!(stream, "{}", value())) } else { Ok(()) }
    }

    /// Prints the `report` for scripts. If the `rest` of the work failed, that is the result, and the report goes with it.
    pub fn conclude(&mut self, report: Value, rest: Result<()>) -> Result<()> {
        match rest {
            Ok(()) => self.json(|| report),
            Err(error) => {
                self.salvage = report;
                Err(error)
            }
        }
    }

    /// The whole result of a command whose result is one text.
    pub fn text(&mut self, key: &str, text: impl Display) -> Result<Outcome> {
        self.line(&text)?;
        self.json(|| json!({ key: text.to_string() })).map(|()| Outcome::Success)
    }

    /// Reports an error to scripts. `kind` is the name of its class.
    pub fn failure(&mut self, kind: &str, error: &Error) -> Result<()> {
        let (line, column) = error.position().map(|position| (position.line, position.column)).unzip();
        let (states, transitions) =
            error.counts_so_far().map(|counts| (counts.state_count(), counts.transition_count())).unzip();
        let (mut report, message) = (self.salvage.take(), super::in_flags(error));
        report["error"] = json!({ "kind": kind, "message": message, "line": line, "column": column, "states": states, "transitions": transitions });
        self.json(|| report)?;
        self.flush()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write(|stream| stream.flush())
    }
}

/// It draws on standard error, and only if that is a terminal.
pub fn spinner(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{spinner}} {{elapsed}} {template}"));
    ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_finish(ProgressFinish::AndClear)
}

pub fn warn(text: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {text}");
}

pub fn state_json<P: Process>(term: &P, store: &P::Store) -> Value {
    json!({ "term": term.to_string(), "store": P::display_store(store).to_string() })
}

pub fn step_json<P: Process>(Step { label, target }: &Step<P>) -> Value {
    let [before, after] = [&label.before, &label.after].map(|store| P::display_store(store).to_string());
    json!({ "before": before, "action": action_text::<P>(&label.action, "()"), "after": after, "target": target.to_string() })
}
