//! Traces, in full or as changes, and why one ends in a deadlock.

use super::changes::Changes;
use super::output::{Output, state_json, step_json};
use crate::base::error::Result;
use crate::process::Process;
use crate::rules::step::{ShowState, Step};
use crate::rules::{Obstacle, Rounded, Trace};
use serde_json::{Value, json};

/// Where a step stands in its run.
pub struct Place {
    pub number: u64,
    /// The clock after it, in a run in time.
    pub time: Option<f64>,
}

/// `1 step`, `2 steps`.
pub fn counted(steps: u64) -> String {
    format!("{steps} step{}", if steps == 1 { "" } else { "s" })
}

/// Prints a step from `source`, and returns it for JSON if that is wanted.
pub fn step<P: Process>(
    Place { number, time }: Place,
    source: &P,
    step: &Step<P>,
    out: &mut Output,
) -> Result<Option<Value>> {
    let mut entry = out.is_json.then(|| step_json(step));
    entry.iter_mut().zip(time).for_each(|(entry, time)| entry["time"] = time.into());
    let time = time.map(|time| format!(" at {}", Rounded(time))).unwrap_or_default();
    if out.shows_changes {
        let changes = Changes::of(source, step)?;
        out.line(format_args!("{number:>4}{time}  {}", changes.text(out.has_colour)))?;
        entry.iter_mut().for_each(|entry| changes.add_to(entry));
    } else {
        out.line(format_args!("{step}{time}"))?;
    }
    Ok(entry)
}

/// Prints the state that a trace of changes has come to. A full trace has just shown it.
pub fn end<P: Process>(term: &P, store: &P::Store, steps: u64, out: &mut Output) -> Result<()> {
    if out.shows_changes && steps > 0 { out.line(ShowState(term, store)) } else { Ok(()) }
}

/// Prints the steps of a trace, which come after so many others, and returns them for JSON.
pub fn steps<P: Process>(trace: &Trace<P>, earlier: u64, out: &mut Output) -> Result<Vec<Value>> {
    let ((mut source, mut store), mut entries) = (trace.start(), Vec::new());
    for ((number, next), time) in (earlier + 1..).zip(trace.steps()).zip(trace.times()) {
        if next.label.before != *store {
            out.line(format_args!("the store becomes {}", P::display_store(&next.label.before)))?;
        }
        entries.extend(step(Place { number, time: trace.is_timed().then_some(time) }, source, next, out)?);
        (source, store) = (&next.target, &next.label.after);
    }
    Ok(entries)
}

/// Prints a trace that a search found, and returns it for JSON.
pub fn whole<P: Process>(trace: &Trace<P>, out: &mut Output) -> Result<Value> {
    let (source, store) = trace.start();
    let start = out.is_json.then(|| state_json(source, store));
    out.line(ShowState(source, store))?;
    let entries = steps(trace, 0, out)?;
    if trace.steps().last().map_or(store, |step| &step.label.after) != trace.end().1 {
        out.line(format_args!("the store becomes {}", P::display_store(trace.end().1)))?;
    }
    end(trace.end().0, trace.end().1, trace.len() as u64, out)
        .map(|()| json!({ "start": start, "trace": entries }))
}

/// Prints obstacles, and returns them for JSON.
pub fn obstacles<P: Process>(obstacles: &[Obstacle<P>], out: &mut Output) -> Result<Value> {
    obstacles.iter().try_for_each(|obstacle| out.line(format_args!("  {obstacle}")))?;
    let entry =
        |it: &Obstacle<P>| json!({ "term": it.term().to_string(), "rule": it.rule(), "needs": it.need() });
    Ok(obstacles.iter().filter(|_| out.is_json).map(entry).collect())
}
