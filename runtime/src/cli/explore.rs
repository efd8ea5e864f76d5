//! `explore`.

use super::args::{Explore, Limits, View};
use super::exhibit::Exhibit;
use super::exports::{Exports, Format};
use super::hidden::Hidden;
use super::input::Subject;
use super::output::{Outcome, Output, spinner, state_json, warn};
use super::page::Graph;
use super::stepping::{ending, predicates};
use super::{in_flags, trace};
use crate::base::counts::Counts;
use crate::base::error::Result;
use crate::explore::{Explorer, Finals, Goal, Lts, Survey};
use crate::language::Language;
use crate::process::Process;
use crate::rules::Trace;
use crate::rules::step::ShowState;
use crate::saved::format::Ending;
use crate::saved::trace::Run;
use crate::text::program::Role;
use serde_json::{Value, json};

/// How many final stores are shown unasked.
const LISTED_STORES: usize = 10;

/// One search, and where its results go.
struct Search<'a, P: Process> {
    options: &'a Explore,
    exports: &'a Exports<'a>,
    subject: &'a Subject<P>,
    store: &'a P::Store,
}

pub fn explore<P: Process>(options: &Explore, exports: &Exports, out: &mut Output) -> Result<Outcome> {
    let (subject, store) = &options.state.read::<P>()?;
    let search = Search { options, exports, subject, store };
    let hidden = Hidden::read(&subject.program, &options.view)?;
    let explorer =
        explorer((&subject.term, store), &hidden, &options.view, &options.limits, options.modulo_laws);
    let explorer = options.max_depth.into_iter().fold(explorer.threads(options.threads), Explorer::max_depth);
    if let Some(text) = &options.find {
        let pattern =
            subject.program.pattern(text, Role::Store).map_err(|error| error.within("--find: ", ""))?;
        let is_wanted = |term: &P, store: &P::Store| {
            pattern.matches(&P::Language::store().show(store))
                && (!options.finals || term.steps(store).is_ok_and(|steps| steps.is_empty()))
        };
        return search.find(explorer.survey(Goal::State(&is_wanted), false)?, text, out);
    }
    if options.find_deadlock {
        return search.find_deadlock(explorer.survey(Goal::Deadlock, false)?, out);
    }
    let needs_graph = options.minimize || exports.wants(Format::Dot) || exports.wants(Format::Aut);
    let survey = explorer.survey(if needs_graph { Goal::Graph } else { Goal::Count }, options.finals)?;
    if survey.failure.is_none() {
        hidden.review();
    }
    search.count(survey, out)
}

impl<P: Process> Search<'_, P> {
    fn count(&self, survey: Survey<P>, out: &mut Output) -> Result<Outcome> {
        let (options, Survey { counts, trace, finals, graph, is_partial, failure }) = (self.options, survey);
        if let Some(error) = failure {
            let kept = self.keep(format!("the search stopped: {}", in_flags(&error)), trace.as_ref(), None);
            kept.unwrap_or_else(warn);
            return match trace {
                Some(_) => conclude(json!({}), trace.as_ref(), Err(error), options, out),
                None => Err(error),
            };
        }
        let semantics = options.semantics.map(Into::into).unwrap_or_default();
        let minimal =
            graph.as_ref().filter(|_| options.minimize).map(|it| it.minimize_by(semantics)).transpose();
        let written = match &minimal {
            Ok(minimal) => minimal.as_ref().or(graph.as_ref()).map_or(Ok(()), |graph| self.export(graph)),
            Err(error) => Err(error.clone()),
        };
        let minimal = minimal.ok().flatten();
        let mut report =
            with_bound(sizes(counts, minimal.as_ref().map(Lts::counts), out)?, options, is_partial);
        if is_partial {
            out.line(format_args!("these are the states{}", bound(options, true)))?;
        }
        list_finals(&finals, options, &mut report, out)?;
        let Counts { states, transitions, deadlocks } = counts;
        let about = format!("states: {states}, transitions: {transitions}, deadlocks: {deadlocks}");
        let kept = self.keep(about + &bound(options, is_partial), trace.as_ref(), minimal.as_ref());
        conclude(report, trace.as_ref(), written.and(kept), options, out)
    }

    fn export(&self, graph: &Lts<P>) -> Result<()> {
        let (labels, reader) = (self.options.labels.into(), self.options.aut_reader.into());
        self.exports.write(Format::Dot, |out| graph.write_dot(out, labels))?;
        self.exports.write(Format::Aut, |out| graph.write_aut_for(out, labels, reader))
    }

    fn find_deadlock(&self, survey: Survey<P>, out: &mut Output) -> Result<Outcome> {
        let (options, Survey { trace, is_partial, failure, .. }) = (self.options, survey);
        failure.map_or(Ok(()), Err)?;
        let mut about = "the search stopped at the first deadlock".into();
        if trace.is_none() {
            about = format!("no deadlock{}", bound(options, is_partial));
            out.line(&about)?;
        }
        let kept = self.keep(about, trace.as_ref(), None);
        conclude(with_bound(json!({}), options, is_partial), trace.as_ref(), kept, options, out)
    }

    fn find(&self, survey: Survey<P>, pattern: &str, out: &mut Output) -> Result<Outcome> {
        let (options, Survey { trace, is_partial, failure, .. }) = (self.options, survey);
        failure.map_or(Ok(()), Err)?;
        let mut report = with_bound(json!({ "found": null }), options, is_partial);
        let (state, bound) =
            (if options.finals { "final state" } else { "state" }, bound(options, is_partial));
        let exhibit = match trace {
            Some(found) => {
                out.line(format_args!("a shortest trace to a {state} that matches:"))?;
                report["found"] = trace::whole(&found, out)?;
                Exhibit::of(
                    format!("a shortest trace to a {state} that matches {pattern}"),
                    self.subject.run(found),
                )
            }
            None => {
                out.line(format_args!("no {state} matches{bound}"))?;
                self.no_finding(format!("no {state} matches {pattern}{bound}"))
            }
        };
        let outcome = outcome(&report, exhibit.is_finding);
        let kept = exhibit.keep(self.exports, &options.keep.page, Graph::new(options.modulo_laws));
        out.conclude(report, kept).map(|()| outcome)
    }

    fn no_finding(&self, about: String) -> Exhibit<P> {
        Exhibit { is_finding: false, ..Exhibit::of(about, self.subject.at_rest(self.store.clone())) }
    }

    /// Writes `--save` and `--html` for a search that looks for deadlocks.
    fn keep(&self, about: String, deadlock: Option<&Trace<P>>, minimal: Option<&Lts<P>>) -> Result<()> {
        let exhibit = match deadlock {
            Some(trace) => {
                let run = Run { ending: Some(Ending::Deadlock), ..self.subject.run(trace.clone()) };
                Exhibit::of(about + "\na shortest trace to a deadlock", run)
            }
            None => self.no_finding(about),
        };
        let graph = minimal.map_or(Graph::new(self.options.modulo_laws), Graph::Minimal);
        exhibit.keep(self.exports, &self.options.keep.page, graph)
    }
}

pub fn explorer<'a, P: Process>(
    (term, store): (&P, &P::Store),
    hidden: &'a Hidden<P>,
    view: &View,
    limits: &Limits,
    modulo_laws: bool,
) -> Explorer<'a, P> {
    let bar = spinner("{human_pos} states, {msg} transitions");
    let mut explorer =
        crate::explore::explore(term, store).hide(|label| hidden.has(label)).progress(move |counts| {
            bar.set_message(indicatif::HumanCount(counts.transition_count() as u64).to_string());
            bar.set_position(counts.state_count() as u64);
        });
    explorer = limits.max_states.into_iter().fold(explorer, Explorer::max_states);
    explorer = limits.bytes().into_iter().fold(explorer, Explorer::max_memory);
    explorer = if view.ignore_stores { explorer.ignore_stores() } else { explorer };
    if modulo_laws { explorer.modulo_laws() } else { explorer }
}

/// What ends a result that `--max-depth` has cut short.
fn bound(options: &Explore, is_partial: bool) -> String {
    let depth = options.max_depth.filter(|_| is_partial);
    depth
        .map(|it| {
            format!(
                " within {it} step{}; the result is partial, as there are states beyond",
                if it == 1 { "" } else { "s" }
            )
        })
        .unwrap_or_default()
}

fn with_bound(mut report: Value, options: &Explore, is_partial: bool) -> Value {
    if options.max_depth.is_some() {
        report["partial"] = is_partial.into();
    }
    report
}

/// The outcome of a search, given its report and whether it found something.
fn outcome(report: &Value, has_found: bool) -> Outcome {
    match has_found {
        true => Outcome::Finding,
        false if report["partial"] == true => Outcome::Inconclusive,
        false => Outcome::Success,
    }
}

/// Prints the counts, and returns them for JSON.
fn sizes(counts: Counts, minimal: Option<Counts>, out: &mut Output) -> Result<Value> {
    let Counts { states, transitions, deadlocks } = counts;
    out.line(format_args!("states: {states}\ntransitions: {transitions}\ndeadlocks: {deadlocks}"))?;
    if let Some(Counts { states, transitions, .. }) = minimal {
        out.line(format_args!("minimised to {states} states and {transitions} transitions"))?;
    }
    let numbers =
        |it: Counts| json!({ "states": it.states, "transitions": it.transitions, "deadlocks": it.deadlocks });
    let mut report = numbers(counts);
    report["minimized"] = json!(minimal.map(numbers));
    Ok(report)
}

/// Prints the final states if they are asked for, and otherwise their stores if the program can end in several.
fn list_finals<P: Process>(
    finals: &Finals<P>,
    options: &Explore,
    report: &mut Value,
    out: &mut Output,
) -> Result<()> {
    let stores = finals.stores.iter().take(LISTED_STORES).map(|store| P::display_store(store).to_string());
    if options.finals {
        out.line(format_args!("final states: {}", finals.states.len()))?;
        let mut entries = Vec::new();
        for (term, store) in &finals.states {
            let predicates = predicates(term, store)?;
            out.line(format_args!("  {}: {}", ending(&predicates).0, ShowState(term, store)))?;
            entries.extend(out.is_json.then(|| state_json(term, store)).map(|mut entry| {
                entry["predicates"] = json!(predicates);
                entry
            }));
        }
        report["finals"] = json!(entries);
    } else if finals.stores.len() > 1 {
        out.line(format_args!("final stores: {}", finals.stores.len()))?;
        stores.clone().try_for_each(|store| out.line(format_args!("  {store}")))?;
        if finals.stores.len() > LISTED_STORES {
            out.line("  and more, which `--finals` lists")?;
        }
        report["final_stores"] = json!({ "count": finals.stores.len(), "first": stores.collect::<Vec<_>>() });
    }
    Ok(())
}

/// Prints the trace to a deadlock, if there is one, and the JSON `report` with it. What was found is shown
/// even if the `rest` of the work failed.
fn conclude<P: Process>(
    mut report: Value,
    deadlock: Option<&Trace<P>>,
    rest: Result<()>,
    options: &Explore,
    out: &mut Output,
) -> Result<Outcome> {
    report["deadlock"] = Value::Null;
    if let Some(deadlock) = deadlock {
        out.line("a shortest trace to a deadlock:")?;
        report["deadlock"] = trace::whole(deadlock, out)?;
        if options.why || out.shows_changes {
            report["deadlock"]["obstacles"] =
                trace::obstacles(&deadlock.end().0.obstacles(deadlock.end().1)?, out)?;
        }
    }
    let outcome = outcome(&report, deadlock.is_some());
    out.conclude(report, rest).map(|()| outcome)
}
