//! `simplify`, `normalize`, `compare`, `laws` and `latex`.

use super::args::{Compare, Equivalence, Normalize, Source};
use super::input::{Loaded, Subject, misuse};
use super::output::{Outcome, Output};
use crate::base::error::Result;
use crate::process::Process;
use crate::verify::compare::{Comparison, Verdict};
use crate::verify::tested::{SUSPECTS, TestResult, each_proved_law};
use serde_json::{Value, json};

pub fn simplify<P: Process>(program: &Source, out: &mut Output) -> Result<Outcome> {
    out.text("term", program.read::<P>()?.term.simplify())
}

pub fn normalize<P: Process>(options: &Normalize, out: &mut Output) -> Result<Outcome> {
    let term = options.program.read::<P>()?.term;
    let form = term.normalize()?;
    let derivation = if options.explain { term.explain_normalize()? } else { Vec::new() };
    derivation.iter().try_for_each(|equation| out.line(equation))?;
    out.line(format_args!("{}{form}", if options.explain { "\n" } else { "" }))?;
    let derivation = derivation.iter().map(|it| json!({ "axiom": it.axiom(), "line": it.to_string() }));
    out.json(|| json!({ "normal_form": form.to_string(), "nodes": form.node_count(), "derivation": derivation.collect::<Vec<_>>() }))?;
    Ok(Outcome::Success)
}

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

pub fn compare<P: Process>(options: &Compare, out: &mut Output) -> Result<Outcome> {
    let [left, right] = &sides::<P>(options)?;
    let samples =
        options.samples.iter().map(|text| left.store(text, "--sample")).collect::<Result<Vec<_>>>()?;
    let comparison = crate::verify::compare::compare(&left.term, &right.term).samples(samples);
    let comparison = options.max_states.into_iter().fold(comparison, Comparison::max_states);
    let stores = [left, right].map(|side| side.program.own_store());
    let has_store = options.store.is_some() || options.samples.is_empty() && stores != [None, None];
    let equivalence = options.equivalence.or(has_store.then_some(Equivalence::Statebased));
    let (name, verdict) = match (equivalence, options.store.as_deref()) {
        (Some(Equivalence::Statebased), None) if matches!(stores, [Some(one), Some(other)] if one != other) =>
        {
            return Err(misuse(
                "the programs have different stores; give the one to start from with `--store`",
            ));
        }
        (Some(Equivalence::Statebased), store) => {
            let giver = if store.is_none() && stores[0].is_none() { right } else { left };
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
    let (word, outcome) = match verdict {
        Verdict::Equivalent => ("equivalent", Outcome::Success),
        Verdict::Different(_) => ("different", Outcome::Finding),
        Verdict::NoDifferenceFound => ("no difference found", Outcome::Inconclusive),
    };
    out.line(format_args!("{name} bisimilarity: {verdict}"))?;
    out.json(|| json!({ "equivalence": name, "verdict": word, "formula": verdict.formula().map(ToString::to_string) }))?;
    Ok(outcome)
}

pub fn laws<P: Process>(out: &mut Output) -> Result<Outcome> {
    let width = |text: fn(&crate::language::ProvedLaw) -> &'static str| {
        P::laws().iter().map(|law| text(law).chars().count()).max().unwrap_or(0)
    };
    let (names, equations) = (width(crate::ProvedLaw::name), width(crate::language::ProvedLaw::equation));
    for law in P::laws() {
        out.line(format_args!("{:names$}  {:equations$}  by {}", law.name(), law.equation(), law.method()))?;
    }
    if P::laws().is_empty() {
        out.line("the language has no proved laws")?;
    }
    out.json(|| json!({ "laws": P::laws().iter().map(law_json).collect::<Vec<_>>() }))
        .map(|()| Outcome::Success)
}

/// The two halves of a short form such as `unit(Par, Nil)` share a name.
pub fn proof<P: Process>(name: &str, out: &mut Output) -> Result<Outcome> {
    let spelling = |name: &str| name.trim_start_matches("r#").replace(' ', "");
    let named: Vec<_> = P::laws().iter().filter(|law| spelling(law.name()) == spelling(name)).collect();
    if named.is_empty() {
        let mut names: Vec<_> = P::laws().iter().map(|law| format!("`{}`", law.name())).collect();
        names.dedup();
        let known =
            if names.is_empty() { "it has none".into() } else { format!("it has {}", names.join(", ")) };
        return Err(misuse(&format!("the language has no proved law `{name}`; {known}")));
    }
    let texts: Vec<_> = named.iter().map(|law| format!("{law}\n\n{}", law.proof().trim_end())).collect();
    out.line(texts.join("\n\n"))?;
    let with_proof = |law: &&crate::language::ProvedLaw| {
        let mut entry = law_json(law);
        entry["proof"] = json!(law.proof());
        entry
    };
    out.json(|| json!({ "laws": named.iter().map(with_proof).collect::<Vec<_>>() }))
        .map(|()| Outcome::Success)
}

fn law_json(law: &crate::language::ProvedLaw) -> Value {
    json!({ "name": law.name(), "equation": law.equation(), "method": law.method() })
}

pub fn test_laws<P: Process>(out: &mut Output) -> Result<Outcome> {
    if P::laws().is_empty() {
        return laws::<P>(out);
    }
    // An instance whose code panics is skipped, and is no news.
    std::panic::set_hook(Box::new(|_| {}));
    let (mut entries, mut failed, mut untested) = (Vec::new(), false, false);
    for tested in each_proved_law::<P>() {
        out.line(&tested).and_then(|()| out.flush())?;
        let (word, detail) = match &tested.result {
            TestResult::Passed(_) => ("passed", None),
            TestResult::Untested(obstacle) => ("untested", Some(obstacle)),
            TestResult::Failed(difference) => ("failed", Some(difference)),
        };
        failed |= matches!(tested.result, TestResult::Failed(_));
        untested |= matches!(tested.result, TestResult::Untested(_));
        let mut entry = law_json(&tested.law());
        entry["test"] = json!({ "result": word, "instances": tested.instance_count(), "detail": detail });
        entries.push(entry);
    }
    if failed {
        out.line(SUSPECTS)?;
    }
    out.json(|| json!({ "laws": entries }))?;
    Ok(if failed {
        Outcome::Finding
    } else if untested {
        Outcome::Inconclusive
    } else {
        Outcome::Success
    })
}

pub fn latex<P: Process>(standalone: bool) -> String {
    let preamble = "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage{amssymb}\n\\usepackage[margin=2cm]{geometry}\n\\begin{document}\n";
    if standalone {
        format!("{preamble}{}\\end{{document}}", P::latex())
    } else {
        P::latex().trim_end().to_owned()
    }
}
