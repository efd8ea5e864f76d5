//! Turns verdicts into errors, and into what generated code says of the claims that were proved.

use super::namer::Namer;
use super::narrate::{self, Proved};
use super::schedule::{Finding, Scheduler, Verdict};
use super::{ProvedInvariant, Theorem, report, story};
use crate::curry::ClosedInvariant;
use crate::diagnostics::Diagnostics;
use crate::language::Law;

/// Reports each invariant that is not proved, and returns the others.
pub fn invariants(
    scheduler: &Scheduler,
    findings: Vec<(&ClosedInvariant, Finding)>,
    errors: &mut Diagnostics,
) -> Vec<ProvedInvariant> {
    let (theory, mut proved) = (scheduler.prover.theory(), Vec::new());
    for (closed @ ClosedInvariant { invariant, .. }, finding) in findings {
        let mut culprit = None;
        let message = match finding {
            Finding::Proved(at) => {
                let member = &scheduler.origins[at].group[scheduler.origins[at].member];
                let measure = Namer::new(theory, &member.exclusion.variables, &member.exclusion.subject)
                    .measure(member);
                let method = measure
                    .map_or("cases".into(), |measure| format!("induction on {}", measure.replace('`', "")));
                let number =
                    theory.language.invariants.iter().take_while(|&it| !std::ptr::eq(it, closed)).count();
                proved.push(ProvedInvariant {
                    number,
                    method,
                    proof: narrate::proof(scheduler, Proved::Exclusion(at)),
                });
                continue;
            }
            Finding::False(found) => {
                culprit = invariant
                    .inherited
                    .as_ref()
                    .and_then(|_| scheduler.refuter.new_rule_in_breach(closed, &found));
                story::breach(&theory.language.signature, scheduler.refuter.values(), invariant, &found)
            }
            Finding::Undecided { open, cutoff } => {
                culprit = open
                    .as_ref()
                    .and_then(|open| open.case.rule())
                    .filter(|&rule| theory.language.is_new(rule));
                report::unproved(theory, invariant, open.as_deref(), cutoff)
            }
            Finding::Rejected(halt) => report::rejected(&invariant.title(), halt),
        };
        errors.list.push(report::placed(
            theory.language,
            invariant.span,
            message,
            invariant.inherited.as_ref(),
            culprit,
        ));
    }
    proved
}

/// Reports each law that is not proved, and returns the others.
pub fn laws(
    scheduler: &Scheduler,
    mut verdicts: Vec<(&Law, Verdict)>,
    errors: &mut Diagnostics,
) -> Vec<Theorem> {
    let theory = scheduler.prover.theory();
    // The two halves of a short form such as `unit(F, C)` share a name and get one error.
    let refuted: Vec<_> =
        verdicts.iter().filter(|(_, it)| matches!(it, Verdict::False(_))).map(|(law, _)| &law.name).collect();
    verdicts.retain(|(law, verdict)| matches!(verdict, Verdict::False(_)) || !refuted.contains(&&law.name));
    let (mut theorems, mut reported) = (Vec::new(), Vec::new());
    for (law, verdict) in verdicts {
        let mut culprit = None;
        let message = match verdict {
            Verdict::Proved(method, number) => {
                theorems.push(Theorem {
                    law: law.clone(),
                    method,
                    proof: narrate::proof(scheduler, Proved::Theorem(number)),
                });
                continue;
            }
            Verdict::False(found) => {
                culprit =
                    law.inherited.as_ref().and_then(|_| scheduler.refuter.new_rule_in(&found.difference));
                story::falsehood(&theory.language.signature, scheduler.refuter.values(), law, &found)
            }
            Verdict::Undecided { stuck, cutoff } => {
                report::undecided(&scheduler.prover, law, stuck.as_deref(), cutoff)
            }
            Verdict::Rejected(halt) => report::rejected(&law.title(), halt),
        };
        if !reported.contains(&&law.name) {
            reported.push(&law.name);
            errors.list.push(report::placed(
                theory.language,
                law.span,
                message,
                law.inherited.as_ref(),
                culprit,
            ));
        }
    }
    theorems
}
