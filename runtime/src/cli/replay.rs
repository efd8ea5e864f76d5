//! `replay`.

use super::args::Replay;
use super::exhibit::Exhibit;
use super::exports::Exports;
use super::input::{file_name, read_file};
use super::output::{Outcome, Output, state_json};
use super::page::Graph;
use super::trace;
use crate::base::error::{Result, brief};
use crate::process::{Process, predicates_of};
use crate::rules::Trace;
use crate::rules::step::{ShowState, Step};
use crate::rules::trace::Failure;
use crate::saved::format::{self, Ending, Kind};
use crate::saved::trace::{self as saved, Opened, Run};
use crate::simulate::Snapshot;
use crate::text::program::Scope;
use serde_json::json;

/// How a run departs from today's rules.
struct Departure {
    /// The number of the step, counted from 1, unless it is the end that differs.
    step: Option<usize>,
    message: String,
}

pub fn replay<P: Process>(options: &Replay, exports: &Exports, out: &mut Output) -> Result<Outcome> {
    let bytes = read_file(&options.file, format::MAX_BYTES)?;
    let opened = format::decode(&bytes).and_then(|text| open::<P>(&text));
    let (about, opened) =
        opened.map_err(|error| error.within(&format!("{}: ", file_name(&options.file)), ""))?;
    if !options.quiet && !about.is_empty() {
        out.line(printable(&about))?;
    }
    let (mut runs, mut reports, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
    let mut replays = true;
    for Opened { mut run, unreadable } in opened {
        let (total, name) = (run.trace.len(), run.name.as_deref().map(|it| format!("{}: ", printable(it))));
        let departure = match run.trace.first_failure().or(unreadable) {
            Some(failure) => Some(cut_at(&mut run, failure)),
            None => check_ending(&run)?,
        };
        replays &= departure.is_none();
        let mut report = if options.quiet { json!({}) } else { trace::whole(&run.trace, out)? };
        if let (Some(Ending::CycleAfter(count)), false) = (run.ending, options.quiet) {
            out.line(format_args!("and then for ever again from step {}", count + 1))?;
        }
        let success = || format!("the rules allow {}", trace::counted(total as u64));
        let verdict =
            name.unwrap_or_default() + &departure.as_ref().map_or_else(success, |it| it.message.clone());
        out.line(&verdict)?;
        report["name"] = json!(run.name);
        report["steps"] = run.trace.len().into();
        report["final"] = state_json(run.trace.end().0, run.trace.end().1);
        report["failure"] = json!(departure.map(|it| json!({ "step": it.step, "message": it.message })));
        reports.push(report);
        verdicts.push(verdict);
        runs.push(run);
    }
    let summary = [about.clone()].into_iter().filter(|it| !it.is_empty()).chain(verdicts).collect::<Vec<_>>();
    let shown = Exhibit { about: summary.join("\n"), runs, is_finding: true }.show(
        exports,
        &options.page,
        Graph::Rules,
    );
    out.conclude(json!({ "replays": replays, "about": about, "runs": reports }), shown)?;
    Ok(if replays { Outcome::Success } else { Outcome::Finding })
}

/// What a file says of itself, and its runs. A snapshot is a run without steps.
fn open<P: Process>(text: &str) -> Result<(String, Vec<Opened<P>>)> {
    if Kind::of(text)? == Kind::Trace {
        let file = saved::read_file(text)?;
        return Ok((file.about, file.runs.iter().map(Opened::read).collect::<Result<_>>()?));
    }
    let Snapshot { term, store, progress } = Snapshot::<P>::from_json(text)?;
    let run = Run::new(Scope::default(), Trace::new(term, store, false).starting_at(progress.clock));
    Ok((
        format!("a snapshot after {}", trace::counted(progress.steps)),
        vec![Opened { run, unreadable: None }],
    ))
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && it != '\n', "\u{fffd}")
}

/// Leaves the steps before the one that fails.
fn cut_at<P: Process>(run: &mut Run<P>, Failure { index, error }: Failure) -> Departure {
    let failing = run.trace.sources().zip(run.trace.steps()).nth(index);
    let saved = failing.map(|(source, step)| contrast(source, step));
    run.trace.truncate(index);
    run.ending = None;
    Departure { step: Some(index + 1), message: format!("{error}{}", saved.unwrap_or_default()) }
}

/// Lines with a saved step and the likest one that the rules have, each from shortly before where they differ.
fn contrast<P: Process>(source: &P, saved: &Step<P>) -> String {
    /// The characters that are shown before the difference.
    const LEAD: usize = 50;
    let (text, steps) = (saved.to_string(), source.steps(&saved.label.before).unwrap_or_default());
    let shared = |other: &str| text.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let likeness = |step: &&Step<P>| {
        let parts = [
            step.target == saved.target,
            step.label.action == saved.label.action,
            step.label.after == saved.label.after,
        ];
        parts.into_iter().filter(|&is_equal| is_equal).count()
    };
    let Some(likest) = steps.iter().rev().max_by_key(likeness).map(Step::to_string) else {
        return format!("\nthe file has {}\nthe rules have no step", brief(text));
    };
    let skipped = shared(&likest).saturating_sub(LEAD);
    let [saved, likest] = [&text, &likest].map(|text| {
        brief((skipped > 0).then_some('…').into_iter().chain(text.chars().skip(skipped)).collect::<String>())
    });
    format!("\nthe file has   {saved}\nthe rules have {likest}")
}

fn check_ending<P: Process>(run: &Run<P>) -> Result<Option<Departure>> {
    if run.ending != Some(Ending::Deadlock) {
        return Ok(None);
    }
    let (term, store) = run.trace.end();
    let step = term.steps(store)?.first().map(|step| format!("it has the step {}", brief(step)));
    let predicate = predicates_of(term, store)?.first().map(|it| format!("`{it}` holds of it"));
    Ok(step.or(predicate).map(|cause| {
        let state = brief(ShowState(term, store));
        Departure {
            step: None,
            message: format!("the rules allow every step, but `{state}` is no deadlock: {cause}"),
        }
    }))
}
