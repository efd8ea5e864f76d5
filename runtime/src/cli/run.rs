//! `run`.

use super::args::Run;
use super::exhibit::{self, Exhibit};
use super::exports::Exports;
use super::output::{Outcome, Output, state_json};
use super::page::Graph;
use super::stepping::{ending, predicates};
use super::timing::Rates;
use super::trace::{self, Place};
use crate::base::error::{Error, ErrorKind, Result};
use crate::language::Language;
use crate::process::Process;
use crate::rules::Rounded;
use crate::rules::step::{Curried, ShowState, Step};
use crate::saved::format::Ending;
use crate::saved::trace as saved;
use crate::simulate::Simulator;
use serde_json::{Value, json};

/// How far a run goes on after its reader has left, to see how it ends.
const UNREAD_STEPS: u64 = 1_000_000;
/// The longest run that is held for a file.
const KEPT_STEPS: u64 = 2_000_000;

/// How far a run came.
struct Reach {
    /// It has taken as many steps as it may.
    is_at_limit: bool,
    /// The clock just after its last step.
    last_time: f64,
}

/// Why a run stopped.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Predicate,
    Deadlock,
    Limit,
    Deadline,
    /// It has steps, but none with a positive rate.
    Standstill,
}

pub fn run<P: Process>(options: &Run, exports: &Exports, out: &mut Output) -> Result<Outcome> {
    let (subject, store) = options.state.read::<P>()?;
    let rates =
        options.timing.is_given().then(|| Rates::read(&subject.program, &options.timing)).transpose()?;
    let mut run = Simulator::new(subject.term.clone(), store, options.seed);
    let is_kept = exhibit::is_wanted(exports);
    if is_kept {
        run.record();
    }
    let mut report = json!({});
    let result = advance(&mut run, rates.as_ref(), options, is_kept, &mut report, out)
        .and_then(|reach| summarise(&run, reach, options, &mut report, out));
    rates.iter().for_each(Rates::review);
    // The steps so far are kept even if a rule has failed.
    let kept = run.trace().map_or(Ok(()), |trace| {
        let about = result.as_ref().map_or_else(
            |error| format!("a run that ended in an error: {}", first_line(error)),
            |it| it.1.clone(),
        );
        let ending = matches!(result, Ok((End::Deadlock, _))).then_some(Ending::Deadlock);
        Exhibit::of(about, saved::Run { ending, ..subject.run(trace) }).keep(
            exports,
            &options.keep.page,
            Graph::Rules,
        )
    });
    let (end, _) = result?;
    out.conclude(report, kept)?;
    Ok(if end == End::Deadlock { Outcome::Finding } else { Outcome::Success })
}

fn first_line(error: &Error) -> String {
    error.to_string().lines().next().unwrap_or_default().into()
}

/// Takes and prints the steps.
fn advance<P: Process>(
    run: &mut Simulator<P>,
    rates: Option<&Rates<P>>,
    options: &Run,
    is_kept: bool,
    report: &mut Value,
    out: &mut Output,
) -> Result<Reach> {
    let (mut limit, mut source, mut entries) = (options.max_steps, run.term(), Vec::new());
    let mut last_time = 0.0;
    let mut race = rates.map(|rates| (rates.deadline, rates.function()));
    if out.is_json {
        report["start"] = state_json(&source, run.store());
    }
    if !options.quiet {
        out.line(ShowState(&source, run.store()))?;
    }
    while run.steps_taken() < limit {
        if is_kept && run.steps_taken() == KEPT_STEPS {
            let message =
                format!("only the first {KEPT_STEPS} steps of a run can be kept; lower `--max-steps`");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let label = match &mut race {
            Some((deadline, rate)) => run.race_until(*deadline, rate)?,
            None => run.step()?,
        };
        let Some(Curried { before, action, after }) = label else { break };
        if !options.quiet && out.is_read() {
            let label = Curried { before: before.clone(), action: action.clone(), after: after.clone() };
            let step = Step { label, target: run.term() };
            let place = Place { number: run.steps_taken(), time: rates.map(|_| run.clock()) };
            entries.extend(trace::step(place, &source, &step, out)?);
            source = step.target;
            if !out.is_read() {
                limit = limit.min(run.steps_taken().saturating_add(UNREAD_STEPS));
            }
        }
        last_time = run.clock();
    }
    report["trace"] = entries.into();
    Ok(Reach { is_at_limit: run.steps_taken() == limit, last_time })
}

/// Prints how the run ended, and gives that with its line.
fn summarise<P: Process>(
    run: &Simulator<P>,
    Reach { is_at_limit, last_time }: Reach,
    options: &Run,
    report: &mut Value,
    out: &mut Output,
) -> Result<(End, String)> {
    let (term, store, steps, is_timed) =
        (run.term(), run.store(), run.steps_taken(), options.timing.is_given());
    let predicates = predicates(&term, store)?;
    let is_over = !is_at_limit && !is_timed || run.enabled()?.is_empty();
    let (end, key, words) = match () {
        () if is_over && predicates.is_empty() => (End::Deadlock, "deadlock", ending(&predicates).0),
        () if is_over => (End::Predicate, "predicate", ending(&predicates).0),
        () if is_at_limit => (End::Limit, "limit", "stopped by --max-steps".into()),
        () if options.timing.until == Some(run.clock()) => {
            (End::Deadline, "deadline", "stopped by --until".into())
        }
        () => (End::Standstill, "standstill", "no step with a positive rate".into()),
    };
    if !options.quiet {
        trace::end(&term, store, steps, out)?;
    }
    let clock = if is_over { last_time } else { run.clock() };
    let time = if is_timed { format!(", with the clock at {}", Rounded(clock)) } else { String::new() };
    let line = format!("{words} after {}{time}", trace::counted(steps));
    out.line(&line)?;
    if end == End::Deadlock && (options.why || out.shows_changes && !options.quiet) {
        report["obstacles"] = trace::obstacles(&term.obstacles(store)?, out)?;
    }
    if P::Language::INFO.has_store {
        out.line(format_args!("final store: {}", P::display_store(store)))?;
    }
    if out.is_json {
        (report["steps"], report["final"]) = (steps.into(), state_json(&term, store));
        (report["end"], report["predicates"]) = (key.into(), predicates.into());
    }
    if is_timed {
        report["clock"] = clock.into();
    }
    Ok((end, line))
}
