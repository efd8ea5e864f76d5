//! `check`.

use super::args::Check;
use super::exhibit::Exhibit;
use super::explore::explorer;
use super::exports::Exports;
use super::hidden::Hidden;
use super::input::read_file;
use super::output::{Outcome, Output, warn};
use super::page::Graph;
use super::trace;
use crate::base::error::Result;
use crate::process::Process;
use crate::saved::format::Ending;
use crate::text::{MAX_BYTES, decode};
use serde_json::{Value, json};

pub fn check<P: Process>(options: &Check, exports: &Exports, out: &mut Output) -> Result<Outcome> {
    let text = match options.formula_file() {
        Some(path) => decode(&read_file(path, MAX_BYTES)?)?.to_string(),
        None => options.formula.clone(),
    };
    let (subject, store) = options.state.read::<P>()?;
    let property = subject.program.property(&text).map_err(|error| error.within("the formula: ", ""))?;
    let hidden = Hidden::read(&subject.program, &options.view)?;
    let explorer =
        explorer((&subject.term, &store), &hidden, &options.view, &options.limits, options.modulo_laws);
    let result = explorer.decide(&property)?;
    hidden.review();
    result.warnings().iter().for_each(|warning| warn(format_args!("the formula: {warning}")));
    let (counts, holds) = (result.counts(), result.holds());
    let mut report = json!({
        "holds": holds,
        "states": counts.state_count(),
        "transitions": counts.transition_count(),
        "warnings": result.warnings(),
        "run": null,
        "cycle": null,
    });
    let verdict = if holds { "the formula holds" } else { "the formula fails" };
    out.line(verdict)?;
    if let Some(run) = result.trace() {
        let is_trivial = run.is_empty() && result.cycle().is_none();
        out.line(if is_trivial {
            "in the initial state, with no one run to show for it:"
        } else {
            "a run that shows it:"
        })?;
        report["run"] = trace::whole(run, out)?;
    }
    if let (Some(run), Some(cycle)) = (result.trace(), result.cycle()) {
        out.line("and then for ever:")?;
        report["cycle"] = Value::from(trace::steps(cycle, run.len() as u64, out)?);
    }
    let mut run = result.trace().map_or_else(|| subject.at_rest(store), |trace| subject.run(trace.clone()));
    if let Some(cycle) = result.cycle() {
        run.ending = Some(Ending::CycleAfter(run.trace.len()));
        cycle.steps().iter().for_each(|step| run.trace.push(step.clone()));
    }
    let about = format!("{verdict}: {}", text.trim());
    let exhibit = Exhibit { is_finding: result.trace().is_some(), ..Exhibit::of(about, run) };
    let kept = exhibit.keep(exports, &options.keep.page, Graph::new(options.modulo_laws));
    out.conclude(report, kept).map(|()| if holds { Outcome::Success } else { Outcome::Finding })
}
