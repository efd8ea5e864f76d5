//! `simplify`, `normalize`, `laws` and `latex`.

use super::args::{Normalize, Source};
use super::compare::{named_runs, side_run};
use super::exhibit::{Exhibit, nothing_to_save};
use super::exports::{Exports, Format};
use super::input::misuse;
use super::output::{Outcome, Output};
use crate::base::error::Result;
use crate::process::Process;
use crate::text::program::Scope;
use crate::verify::tested::{Instance, SUSPECTS, TestResult, each_proved_law};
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

pub fn laws<P: Process>(out: &mut Output) -> Result<Outcome> {
    let width = |text: fn(&crate::language::ProvedLaw) -> &'static str| {
        proved::<P>().map(|law| text(law).chars().count()).max().unwrap_or(0)
    };
    let (names, equations) = (width(crate::ProvedLaw::name), width(crate::language::ProvedLaw::equation));
    for law in proved::<P>() {
        out.line(format_args!("{:names$}  {:equations$}  by {}", law.name(), law.equation(), law.method()))?;
    }
    if proved::<P>().next().is_none() {
        out.line("the language has no proved laws")?;
    }
    out.json(|| json!({ "laws": proved::<P>().map(law_json).collect::<Vec<_>>() })).map(|()| Outcome::Success)
}

fn proved<P: Process>() -> impl Iterator<Item = &'static crate::ProvedLaw> {
    P::laws().iter().chain(P::invariants())
}

/// The two halves of a short form such as `unit(Par, Nil)` share a name.
pub fn proof<P: Process>(name: &str, out: &mut Output) -> Result<Outcome> {
    let spelling = |name: &str| name.trim_start_matches("r#").replace(' ', "");
    let named: Vec<_> = proved::<P>().filter(|law| spelling(law.name()) == spelling(name)).collect();
    if named.is_empty() {
        let mut names: Vec<_> = proved::<P>().map(|law| format!("`{}`", law.name())).collect();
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
    let mut entry = json!({ "name": law.name(), "equation": law.equation(), "method": law.method() });
    if law.is_branching() {
        entry["branching"] = true.into();
    }
    if law.is_invariant() {
        entry["invariant"] = true.into();
    }
    entry
}

pub fn test_laws<P: Process>(exports: &Exports, out: &mut Output) -> Result<Outcome> {
    if proved::<P>().next().is_none() {
        return laws::<P>(out);
    }
    // An instance whose code panics is skipped, and is no news.
    std::panic::set_hook(Box::new(|_| {}));
    let (mut entries, mut failed, mut untested) = (Vec::new(), false, false);
    let mut first = None;
    for (tested, instance) in each_proved_law::<P>() {
        first = first.or(instance.filter(|_| exports.wants(Format::Save)).map(|it| (tested.to_string(), it)));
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
    let save = |(about, Instance { sides, formula }): (String, Instance<P>)| {
        let runs = named_runs(formula.runs(sides.each_ref())?.map(|side| side_run(Scope::default(), side)));
        Exhibit { about, runs, is_finding: true }.save(exports)
    };
    if first.is_none() {
        nothing_to_save(exports);
    }
    out.conclude(json!({ "laws": entries }), first.map_or(Ok(()), save))?;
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
