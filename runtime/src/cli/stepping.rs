//! `steps` and `step`.

use super::args::{self, Steps};
use super::changes::Changes;
use super::exhibit::Exhibit;
use super::exports::{Exports, Format};
use super::input::{Subject, misuse};
use super::output::{Outcome, Output, state_json, step_json};
use super::trace;
use crate::base::error::{Result, failed};
use crate::process::{Process, predicates_of};
use crate::rules::Derivation;
use crate::rules::step::ShowState;
use crate::simulate::Simulator;
use serde_json::{Value, json};
use std::io::{self, BufRead, IsTerminal, Read, Write};

pub fn predicates<P: Process>(term: &P, store: &P::Store) -> Result<Vec<String>> {
    Ok(predicates_of(term, store)?.iter().map(ToString::to_string).collect())
}

/// How a state without steps is described.
pub fn ending(predicates: &[String]) -> (String, Outcome) {
    match predicates {
        [] => ("deadlock".into(), Outcome::Finding),
        _ => (predicates.join(", "), Outcome::Success),
    }
}

/// A proof as a flat list in printing order, since nested JSON can be too deep for its readers.
fn proof_json<P: Process>(proof: &Derivation<P>) -> Value {
    proof
        .lines()
        .map(|it| json!({ "depth": it.depth, "rule": it.rule, "conclusion": it.conclusion }))
        .collect()
}

pub fn steps<P: Process>(options: &Steps, out: &mut Output) -> Result<Outcome> {
    let (Subject { term, .. }, store) = options.state.read::<P>()?;
    let mut report = list(&term, &store, options.why, out)?;
    report["state"] = state_json(&term, &store);
    out.json(|| report).map(|()| Outcome::Success)
}

/// Prints the numbered steps of a state, and returns the same for JSON.
fn list<P: Process>(term: &P, store: &P::Store, why: bool, out: &mut Output) -> Result<Value> {
    let (steps, predicates) = (term.steps(store)?, predicates(term, store)?);
    let proofs = if why || out.shows_changes { term.derivations(store)? } else { Vec::new() };
    let mut entries = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        entries.extend(out.is_json.then(|| step_json(step)));
        if out.shows_changes {
            let changes = Changes::proved_by(proofs.get(index), step);
            out.line(format_args!("{index}: {}", changes.text(out.has_colour)))?;
            entries.last_mut().into_iter().for_each(|entry| changes.add_to(entry));
        } else {
            out.line(format_args!("{index}: {step}"))?;
        }
        if let Some(proof) = proofs.get(index).filter(|_| why) {
            out.line(format_args!("     {}", proof.to_string().replace('\n', "\n     ")))?;
            entries.last_mut().into_iter().for_each(|entry| entry["proof"] = proof_json(proof));
        }
    }
    if steps.is_empty() {
        out.line(format_args!("no steps: {}", ending(&predicates).0))?;
    } else if !predicates.is_empty() {
        out.line(format_args!("holds: {}", predicates.join(", ")))?;
    }
    let mut report = json!({ "steps": entries, "predicates": predicates, "refusals": [] });
    if why {
        explain(term, store, &mut report, out)?;
    }
    Ok(report)
}

/// Prints each rule that gives nothing with what holds it up, and then the other subterms that are stuck.
fn explain<P: Process>(term: &P, store: &P::Store, report: &mut Value, out: &mut Output) -> Result<()> {
    let (mut obstacles, mut entries) = (term.obstacles(store)?, Vec::new());
    for refusal in term.why_not(store)? {
        out.line(format_args!("not by {refusal}"))?;
        let own: Vec<_> = obstacles.extract_if(.., |it| it.head_rule() == refusal.rule()).collect();
        entries.push(json!({ "rule": refusal.rule(), "needs": refusal.premise(), "obstacles": trace::obstacles(&own, out)? }));
    }
    if !obstacles.is_empty() {
        out.line("also stuck:")?;
    }
    (report["refusals"], report["obstacles"]) = (entries.into(), trace::obstacles(&obstacles, out)?);
    Ok(())
}

pub fn interact<P: Process>(
    args::Step { state, .. }: &args::Step,
    exports: &Exports,
    out: &mut Output,
) -> Result<Outcome> {
    if state.program.is_stdin() {
        return Err(misuse(
            "`step` reads its choices from standard input, so give the program as a file or with `-e TEXT`",
        ));
    }
    let (subject, store) = state.read::<P>()?;
    let mut run = Simulator::new(subject.term.clone(), store, 0);
    if exports.wants(Format::Save) {
        run.record();
    }
    // The steps so far are saved even if a rule then fails.
    let outcome = converse(&mut run, out);
    let saved = run
        .trace()
        .map_or(Ok(()), |trace| Exhibit::of("steps that were chosen", subject.run(trace)).save(exports));
    outcome.and_then(|outcome| saved.map(|()| outcome))
}

fn converse<P: Process>(run: &mut Simulator<P>, out: &mut Output) -> Result<Outcome> {
    const HELP: &str = "type the number of a step, r for a random one, u to undo, w for why, or q to quit";
    let mut why = false;
    out.line(HELP)?;
    loop {
        let term = run.term();
        out.line(format_args!("\n{}", ShowState(&term, run.store())))?;
        let mut report = list(&term, run.store(), std::mem::take(&mut why), out)?;
        report["state"] = state_json(&term, run.store());
        out.json(|| report).and_then(|()| out.flush())?;
        if !out.is_read() {
            break;
        }
        if io::stdin().is_terminal() && !out.is_json {
            write!(io::stderr(), "> ").map_err(failed)?;
        }
        let mut line = Vec::new();
        io::stdin().lock().take(1024).read_until(b'\n', &mut line).map_err(failed)?;
        let complaint = match String::from_utf8_lossy(&line).trim() {
            word if line.is_empty() || word == "q" => break,
            "r" => run.step()?.is_none().then(|| "there is no step".into()),
            "u" => (!run.undo()).then(|| "there is nothing to undo".into()),
            "w" => {
                why = true;
                None
            }
            word => word
                .parse()
                .map_or(Some(HELP.into()), |index| run.take(index).err().map(|error| error.to_string())),
        };
        if let Some(complaint) = complaint {
            out.line(&complaint).and_then(|()| out.json(|| json!({ "complaint": complaint })))?;
        }
    }
    Ok(if run.enabled()?.is_empty() {
        ending(&predicates(&run.term(), run.store())?).1
    } else {
        Outcome::Success
    })
}
