//! `compare`.

use super::args::{Compare, Equivalence};
use super::exhibit::{self, Exhibit};
use super::exports::{Exports, Format};
use super::hidden::Hidden;
use super::input::{Loaded, Subject, misuse};
use super::output::{Outcome, Output, warn};
use super::page::Graph;
use crate::base::error::Result;
use crate::graph::Semantics;
use crate::process::Process;
use crate::saved::format::Ending;
use crate::saved::trace::Run;
use crate::text::program::Scope;
use crate::verify::compare::runs::Side;
use crate::verify::compare::{Behaviour, Comparison, Observation, Verdict};
use serde_json::{Value, json};

fn sides<P: Process>(options: &Compare) -> Result<[Subject<P>; 2]> {
    match (&options.files[..], &options.texts[..]) {
        ([left, right], []) => Ok([Loaded::file(left)?.init()?, Loaded::file(right)?.init()?]),
        ([], [left, right]) => Ok([Loaded::text(left)?.init()?, Loaded::text(right)?.init()?]),
        ([file], [right]) => {
            Loaded::file(file).and_then(|file| Ok([file.clone().init()?, file.term(right)?]))
        }
        ([file], [left, right]) => {
            Loaded::file(file).and_then(|file| Ok([file.clone().term(left)?, file.term(right)?]))
        }
        _ => Err(misuse("give two programs, each as a file or with `-e TEXT`, or one file and two terms")),
    }
}

pub fn compare<P: Process>(options: &Compare, exports: &Exports, out: &mut Output) -> Result<Outcome> {
    let [left, right] = &sides::<P>(options)?;
    let samples =
        options.samples.iter().map(|text| left.store(text, "--sample")).collect::<Result<Vec<_>>>()?;
    let semantics = Semantics::from(options.semantics);
    let hidden = Hidden::read(&left.program, &options.view)?;
    if semantics == Semantics::Strong && !options.view.hidden.is_empty() {
        warn("strong bisimilarity sees hidden actions too; choose another `--semantics`");
    }
    let mut comparison = crate::verify::compare::compare(&left.term, &right.term)
        .samples(samples)
        .semantics(semantics)
        .hide(|label| hidden.has(label));
    comparison = if options.refines { comparison.refines() } else { comparison };
    comparison = if options.view.ignore_stores { comparison.ignore_stores() } else { comparison };
    comparison = options.limits.max_states.into_iter().fold(comparison, Comparison::max_states);
    comparison = options.limits.bytes().into_iter().fold(comparison, Comparison::max_memory);
    let stores = [left, right].map(|side| side.program.own_store());
    let has_store = options.store.is_some() || options.samples.is_empty() && stores != [None, None];
    let equivalence = options.equivalence.or(has_store.then_some(Equivalence::Statebased));
    let giver = if options.store.is_none() && stores[0].is_none() { right } else { left };
    let (name, verdict) = match (equivalence, options.store.as_deref()) {
        (Some(Equivalence::Statebased), None) if matches!(stores, [Some(one), Some(other)] if one != other) =>
        {
            return Err(misuse(
                "the programs have different stores; give the one to start from with `--store`",
            ));
        }
        (Some(Equivalence::Statebased), store) => {
            ("state-based", comparison.statebased(&giver.initial_store(store)?)?)
        }
        (_, Some(_)) => {
            return Err(misuse(
                "`--store` is for state-based bisimilarity; the others range over all stores",
            ));
        }
        (Some(Equivalence::InitiallyStateless), None) => {
            ("initially stateless", comparison.initially_stateless()?)
        }
        (Some(Equivalence::Stateless) | None, None) => ("stateless", comparison.stateless()?),
    };
    hidden.review();
    let (word, outcome) = match verdict {
        Verdict::Equivalent => ("equivalent", Outcome::Success),
        Verdict::Refines => ("refines", Outcome::Success),
        Verdict::Different(_) => ("different", Outcome::Finding),
        Verdict::NoDifferenceFound => ("no difference found", Outcome::Inconclusive),
    };
    let relation = match semantics {
        Semantics::Strong => "bisimilarity".into(),
        _ if options.refines => format!("refinement of {semantics}"),
        _ => semantics.to_string(),
    };
    let about = format!("{name} {relation}: {verdict}");
    out.line(&about)?;
    let keep = || {
        let runs = match verdict.formula() {
            Some(formula) => {
                let [first, second] = formula.runs([&left.term, &right.term])?;
                [side_run(left.program.scope(), first), side_run(right.program.scope(), second)]
            }
            None if !exports.wants(Format::Html) => {
                exhibit::nothing_to_save(exports);
                return Ok(());
            }
            None => {
                let given = options.store.as_ref().or(options.samples.first());
                let store = giver.initial_store(given.map(String::as_str))?;
                [left, right].map(|side| side.at_rest(store.clone()))
            }
        };
        let exhibit = Exhibit { about, runs: named_runs(runs), is_finding: verdict.is_different() };
        exhibit.keep(exports, &options.keep.page, Graph::Rules)
    };
    let mut report = json!({ "equivalence": name, "verdict": word, "formula": verdict.formula().map(ToString::to_string) });
    if semantics != Semantics::Strong {
        report["semantics"] = semantics.to_string().into();
        report["behaviour"] = json!(verdict.behaviour().map(behaviour_json));
    }
    if let Some(store) = verdict.formula().and_then(|formula| formula.store()) {
        report["store"] = P::display_store(store).to_string().into();
    }
    out.conclude(report, if exhibit::is_wanted(exports) { keep() } else { Ok(()) }).map(|()| outcome)
}

pub fn side_run<P: Process>(scope: Scope, Side { trace, cycle }: Side<P>) -> Run<P> {
    Run { ending: cycle.map(Ending::CycleAfter), ..Run::new(scope, trace) }
}

pub fn named_runs<P: Process>(runs: [Run<P>; 2]) -> Vec<Run<P>> {
    runs.into_iter()
        .zip(["first", "second"])
        .map(|(run, name)| Run { name: Some(name.into()), ..run })
        .collect()
}

fn behaviour_json<P: Process>(behaviour: &Behaviour<P>) -> Value {
    let list = |steps: &[Observation<P>]| steps.iter().map(ToString::to_string).collect::<Vec<_>>();
    json!({
        "of": if behaviour.is_of_first() { "first" } else { "second" },
        "trace": list(behaviour.trace()),
        "refusal": behaviour.refusal().map(list),
        "diverges": behaviour.diverges(),
    })
}
