//! Traces, in full or as changes, and why one ends in a deadlock.

use super::changes::Changes;
use super::output::{Output, state_json, step_json};
use crate::base::error::Result;
use crate::process::Process;
use crate::rules::step::{ShowState, Step};
use crate::rules::{Obstacle, Trace};
use serde_json::{Value, json};

/// Prints the step with this number from `source`, and returns it for JSON if that is wanted.
pub fn step<P: Process>(number: u64, source: &P, step: &Step<P>, out: &mut Output) -> Result<Option<Value>> {
    let mut entry = out.is_json.then(|| step_json(step));
    if out.shows_changes {
        let changes = Changes::of(source, step)?;
        out.line(format_args!("{number:>4}  {}", changes.text(out.has_colour)))?;
        entry.iter_mut().for_each(|entry| changes.add_to(entry));
    } else {
        out.line(step)?;
    }
    Ok(entry)
}

/// Prints the state that a trace of changes has come to. A full trace has just shown it.
pub fn end<P: Process>(term: &P, store: &P::Store, steps: u64, out: &mut Output) -> Result<()> {
    if out.shows_changes && steps > 0 { out.line(ShowState(term, store)) } else { Ok(()) }
}

/// Prints a trace that a search found, and returns it for JSON.
pub fn whole<P: Process>(trace: &Trace<P>, out: &mut Output) -> Result<Value> {
    let ((mut source, store), mut entries) = (trace.start(), Vec::new());
    let start = out.is_json.then(|| state_json(source, store));
    out.line(ShowState(source, store))?;
    for (number, next) in (1..).zip(trace.steps()) {
        entries.extend(step(number, source, next, out)?);
        source = &next.target;
    }
    end(source, trace.end().1, trace.len() as u64, out).map(|()| json!({ "start": start, "trace": entries }))
}

/// Prints obstacles, and returns them for JSON.
pub fn obstacles<P: Process>(obstacles: &[Obstacle<P>], out: &mut Output) -> Result<Value> {
    obstacles.iter().try_for_each(|obstacle| out.line(format_args!("  {obstacle}")))?;
    let entry =
        |it: &Obstacle<P>| json!({ "term": it.term().to_string(), "rule": it.rule(), "needs": it.need() });
    Ok(obstacles.iter().filter(|_| out.is_json).map(entry).collect())
}
