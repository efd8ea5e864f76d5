//! `explore`.

use super::args::{Explore, LabelChoice};
use super::output::{Outcome, Output, Stop, state_json, step_json};
use crate::{Counts, Explorer, Labels, Process, Trace};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

pub fn explore<P: Process>(options: &Explore, out: &mut Output) -> Result<Outcome, Stop> {
    let (term, store) = options.state.read::<P>()?;
    // It draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("{spinner} {elapsed} {human_pos} states, {msg} transitions");
    let bar = ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_finish(ProgressFinish::AndClear);
    let mut explorer = crate::explore(&term, &store).threads(options.threads).progress(move |counts| {
        bar.set_message(indicatif::HumanCount(counts.transition_count() as u64).to_string());
        bar.set_position(counts.state_count() as u64);
    });
    explorer = options.max_states.into_iter().fold(explorer, Explorer::max_states);
    explorer = options
        .max_memory
        .into_iter()
        .fold(explorer, |explorer, mib| explorer.max_memory(mib.saturating_mul(1 << 20)));
    if options.modulo_laws {
        explorer = explorer.modulo_laws();
    }
    if options.find_deadlock {
        let trace = explorer.find_deadlock()?;
        if trace.is_none() {
            out.line("no deadlock")?;
        }
        return conclude(json!({}), trace.as_ref(), out);
    }
    let needs_graph = options.minimize || options.dot.is_some() || options.aut.is_some();
    let ((counts, trace), minimal) =
        if needs_graph { with_graph(options, explorer)? } else { (explorer.survey()?, None) };
    let describe = |it: Counts| {
        format!(
            "states: {}\ntransitions: {}\ndeadlocks: {}",
            it.state_count(),
            it.transition_count(),
            it.deadlock_count()
        )
    };
    out.line(describe(counts))?;
    minimal.iter().try_for_each(|it| {
        out.line(format_args!(
            "minimised to {} states and {} transitions",
            it.state_count(),
            it.transition_count()
        ))
    })?;
    let numbers = |it: Counts| json!({ "states": it.state_count(), "transitions": it.transition_count(), "deadlocks": it.deadlock_count() });
    let mut report = numbers(counts);
    report["minimized"] = json!(minimal.map(numbers));
    conclude(report, trace.as_ref(), out)
}

/// Prints the trace to a deadlock, if there is one, and the JSON `report` with it.
fn conclude<P: Process>(
    mut report: Value,
    trace: Option<&Trace<P>>,
    out: &mut Output,
) -> Result<Outcome, Stop> {
    trace.iter().try_for_each(|trace| out.line(format_args!("a shortest trace to a deadlock:\n{trace}")))?;
    out.json(|| {
        let steps = |trace: &Trace<P>| trace.steps().iter().map(step_json).collect::<Vec<_>>();
        report["deadlock"] = json!(
            trace.map(|it| json!({ "start": state_json(it.start().0, it.start().1), "trace": steps(it) }))
        );
        report
    })?;
    Ok(if trace.is_some() { Outcome::Finding } else { Outcome::Success })
}

type Survey<P> = (Counts, Option<Trace<P>>);

/// Writes the files that were asked for. Returns the findings, and the size after minimising.
fn with_graph<P: Process>(
    options: &Explore,
    explorer: Explorer<'_, P>,
) -> Result<(Survey<P>, Option<Counts>), Stop> {
    let full = explorer.run()?;
    let minimal = options.minimize.then(|| full.minimize()).transpose()?;
    let graph = minimal.as_ref().unwrap_or(&full);
    let labels = match options.labels {
        LabelChoice::Actions => Labels::Actions,
        LabelChoice::Curried => Labels::Curried,
    };
    options.dot.iter().try_for_each(|path| graph.save_dot(path, labels))?;
    options.aut.iter().try_for_each(|path| graph.save_aut(path, labels))?;
    let trace = full.deadlocks().first().map(|state| state.trace()).transpose()?;
    Ok(((full.counts(), trace), minimal.as_ref().map(crate::Lts::counts)))
}
