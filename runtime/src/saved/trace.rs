//! Traces in files.

use super::confirm;
use super::format::{self, Ending, Kind, RunText, StepText, TraceFile, damaged, not_before};
use super::spelling::{Spelling, cover};
use crate::base::error::{Error, Result};
use crate::language::Language;
use crate::process::Process;
use crate::rules::Trace;
use crate::rules::trace::{Failure, not_a_step};
use crate::text::program::Scope;
use std::path::Path;

/// A trace, with what a file says of it.
pub struct Run<P: Process> {
    /// What tells it from the other runs of its file.
    pub name: Option<String>,
    /// The definitions to save with it, even if no call needs them.
    pub scope: Scope,
    pub trace: Trace<P>,
    pub ending: Option<Ending>,
}

/// What could be read of a run.
pub struct Opened<P: Process> {
    pub run: Run<P>,
    /// The step at which its trace stops short: the rules do not have it, and its text does not read.
    pub unreadable: Option<Failure>,
}

/// These need the feature `json`.
impl<P: Process> Trace<P> {
    /// The text of a file with the steps, their times and the definitions of the calls.
    ///
    /// It fails if that would not read back, as when the first term has data without a [text form](trait@crate::Text).
    ///
    /// ```
    /// # tss::tss! {
    /// #     type Label = tss::Name;
    /// #     enum Term { #[infix(".", 9, right)] Prefix(tss::Name, Term), #[call] Named }
    /// #     rule prefix { a.x -[a]-> x }
    /// # }
    /// let mut run = tss::Simulator::new("def Clock = tick.tock.Clock\ninit Clock".parse::<Term>()?, (), 0);
    /// run.record();
    /// run.run(3)?;
    /// let text = run.trace().unwrap().to_json()?;
    /// assert_eq!(tss::Trace::<Term>::from_json(&text)?.replay()?.0, run.term());
    /// # Ok::<(), tss::Error>(())
    /// ```
    pub fn to_json(&self) -> Result<String, Error> {
        to_json("", &[Run::new(Scope::default(), self.clone())])
    }

    /// Reads what [`to_json`](Self::to_json) or the command line wrote, in this release or an earlier one. Of the two runs
    /// of a comparison it gives the first.
    ///
    /// The rules may have changed since. [`replay`](Self::replay) then names the first step that they do not allow.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let Opened { run, unreadable } = Opened::read(&read_file(text)?.runs[0])?;
        unreadable.map_or(Ok(run.trace), |failure| Err(failure.error))
    }

    /// Writes [`to_json`](Self::to_json) to a file. If it fails, an existing file stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        format::save(path.as_ref(), self.to_json())
    }

    /// [`from_json`](Self::from_json), from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        format::load(path.as_ref(), Self::from_json)
    }
}

pub fn to_json<P: Process>(about: &str, runs: &[Run<P>]) -> Result<String> {
    format::to_json(&TraceFile::new(about.into(), runs.iter().map(Run::write).collect::<Result<_>>()?))
}

/// It has a run.
pub fn read_file(text: &str) -> Result<TraceFile> {
    let file: TraceFile = Kind::Trace.read(text)?;
    if file.runs.is_empty() { Err(damaged("it has no run")) } else { Ok(file) }
}

impl<P: Process> Run<P> {
    pub fn new(scope: Scope, trace: Trace<P>) -> Self {
        Run { name: None, scope, trace, ending: None }
    }

    fn write(&self) -> Result<RunText> {
        let (trace, mut scope) = (&self.trace, self.scope.clone());
        cover(&mut scope, trace.start().0, trace.start().1)?;
        // Steps are found again by the rules, so only the stores that the host put in need be read.
        let reached =
            || [trace.start().1].into_iter().chain(trace.steps().iter().map(|step| &step.label.after));
        let used = || trace.steps().iter().map(|step| &step.label.before).chain([trace.end().1]);
        let changes = || used().zip(reached()).map(|(used, reached)| Some(used).filter(|_| used != reached));
        changes().flatten().try_for_each(|store| scope.cover(&P::Language::store().show(store)))?;

        let (spelling, mut clock) = (Spelling::<P>::new(scope.text())?, trace.start_time());
        let mut changes = changes().map(|store| store.map(|store| spelling.store_text(store)));
        let mut moved_to = |time: f64| Some(time).filter(|_| time != std::mem::replace(&mut clock, time));
        let steps =
            trace.steps().iter().zip(trace.times()).zip(&mut changes).map(|((step, time), before)| {
                StepText {
                    before,
                    action: spelling.action_text(&step.label.action),
                    after: spelling.store_text(&step.label.after),
                    target: spelling.term_text(&step.target),
                    time: moved_to(time),
                }
            });
        let text = RunText {
            name: self.name.clone(),
            program: scope.text().map(Into::into),
            modulo_laws: trace.modulo_laws,
            start: spelling.state_text(trace.start().0, trace.start().1, trace.start_time()),
            steps: steps.collect(),
            end_store: changes.next().flatten(),
            end_time: moved_to(trace.end_time()),
            ending: self.ending,
        };
        let compare = |Opened { run, unreadable }: Opened<P>| {
            unreadable.map_or(Ok(run.trace == *trace), |it| Err(it.error))
        };
        confirm(Opened::read(&text).and_then(compare)).map(|()| text)
    }
}

impl<P: Process> Opened<P> {
    pub fn read(text: &RunText) -> Result<Self> {
        let spelling = Spelling::<P>::new(text.program.as_deref())?;
        let (term, store) = spelling.state(&text.start)?;
        let trace = Trace::new(term, store, text.modulo_laws).starting_at(text.start.time);
        let mut run = Run { name: text.name.clone(), ..Run::new(spelling.scope.clone(), trace) };
        for (index, saved) in text.steps.iter().enumerate() {
            let ((term, store), clock) = (run.trace.end(), run.trace.end_time());
            let at_step = |error: Error| error.within(&format!("step {}: ", index + 1), "");
            let time = not_before(clock, saved.time.unwrap_or(clock)).map_err(at_step)?;
            let before = saved.before.as_ref().map_or_else(|| Ok(store.clone()), |it| spelling.store(it));
            let before = before.map_err(at_step)?;
            let recognised = spelling.recognise(term, &before, saved, text.modulo_laws);
            match recognised.map_or_else(|| spelling.step(before.clone(), saved), Ok) {
                Ok(step) => run.trace.push_at(step, time),
                Err(cause) => {
                    let error =
                        not_a_step(index, term, &before).within("", &format!(", and does not read: {cause}"));
                    return Ok(Opened { run, unreadable: Some(Failure { index, error }) });
                }
            }
        }
        let (store, clock) = (run.trace.end().1.clone(), run.trace.end_time());
        let store = text.end_store.as_ref().map_or(Ok(store), |it| spelling.store(it))?;
        run.trace = run.trace.ending_in(store, not_before(clock, text.end_time.unwrap_or(clock))?);
        if let Some(Ending::CycleAfter(count)) = text.ending
            && run.trace.sources().take(run.trace.len()).nth(count) != Some(run.trace.end().0)
        {
            return Err(damaged(&format!("the steps after the first {count} are no cycle")));
        }
        Ok(Opened { run: Run { ending: text.ending, ..run }, unreadable: None })
    }
}
