//! `explore`.

use super::args::Explore;
use super::exports::Exports;
use super::output::{Outcome, Output, state_json, step_json};
use crate::base::counts::Counts;
use crate::base::error::Result;
use crate::explore::{Explorer, Lts, Survey};
use crate::process::Process;
use crate::rules::Trace;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

pub fn explore<P: Process>(options: &Explore, out: &mut Output) -> Result<Outcome> {
    let (exports, explorer) = (Exports::new(options)?, explorer::<P>(options)?);
    if options.find_deadlock {
        let trace = explorer.find_deadlock()?;
        if trace.is_none() {
            out.line("no deadlock")?;
        }
        return conclude(json!({}), trace.as_ref(), Ok(()), out);
    }
    let Survey { counts, deadlock, graph, failure } =
        explorer.survey(options.minimize || !exports.is_empty())?;
    if let Some(error) = failure {
        return if deadlock.is_some() {
            conclude(json!({}), deadlock.as_ref(), Err(error), out)
        } else {
            Err(error)
        };
    }
    let minimal = graph.as_ref().filter(|_| options.minimize).map(Lts::minimize).transpose();
    let written = match &minimal {
        Ok(minimal) => minimal.as_ref().or(graph.as_ref()).map_or(Ok(()), |graph| exports.write(graph)),
        Err(error) => Err(error.clone()),
    };
    let minimal = minimal.ok().flatten().as_ref().map(Lts::counts);
    out.line(format_args!(
        "states: {}\ntransitions: {}\ndeadlocks: {}",
        counts.state_count(),
        counts.transition_count(),
        counts.deadlock_count()
    ))?;
    if let Some(it) = minimal {
        out.line(format_args!(
            "minimised to {} states and {} transitions",
            it.state_count(),
            it.transition_count()
        ))?;
    }
    let numbers = |it: Counts| json!({ "states": it.state_count(), "transitions": it.transition_count(), "deadlocks": it.deadlock_count() });
    let mut report = numbers(counts);
    report["minimized"] = json!(minimal.map(numbers));
    conclude(report, deadlock.as_ref(), written, out)
}

fn explorer<P: Process>(options: &Explore) -> Result<Explorer<'static, P>> {
    let (term, store) = options.state.read::<P>()?;
    // It draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("{spinner} {elapsed} {human_pos} states, {msg} transitions");
    let bar = ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_finish(ProgressFinish::AndClear);
    let mut explorer =
        crate::explore::explore(&term, &store).threads(options.threads).progress(move |counts| {
            bar.set_message(indicatif::HumanCount(counts.transition_count() as u64).to_string());
            bar.set_position(counts.state_count() as u64);
        });
    explorer = options.max_states.into_iter().fold(explorer, Explorer::max_states);
    explorer = options
        .max_memory
        .into_iter()
        .fold(explorer, |explorer, mib| explorer.max_memory(mib.saturating_mul(1 << 20)));
    Ok(if options.modulo_laws { explorer.modulo_laws() } else { explorer })
}

/// Prints the trace to a deadlock, if there is one, and the JSON `report` with it. What was found is shown
/// even if the `rest` of the work failed.
fn conclude<P: Process>(
    mut report: Value,
    trace: Option<&Trace<P>>,
    rest: Result<()>,
    out: &mut Output,
) -> Result<Outcome> {
    trace.iter().try_for_each(|trace| out.line(format_args!("a shortest trace to a deadlock:\n{trace}")))?;
    if out.is_json {
        let steps = |trace: &Trace<P>| trace.steps().iter().map(step_json).collect::<Vec<_>>();
        report["deadlock"] = json!(
            trace.map(|it| json!({ "start": state_json(it.start().0, it.start().1), "trace": steps(it) }))
        );
    }
    match rest {
        Ok(()) => {
            out.json(|| report).map(|()| if trace.is_some() { Outcome::Finding } else { Outcome::Success })
        }
        Err(error) => {
            out.salvage = report;
            Err(error)
        }
    }
}
