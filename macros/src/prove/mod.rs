//! Stage 4: verdicts on the formats, invariants and laws that the user claims.
//!
//! Only `checker` can say "proved", and only `game` and `breach` in `refute` can say "false". `logic` and `read`
//! state the language for them. The rest chooses what to try and words the result.

mod announce;
mod budget;
mod checker;
mod congruence;
mod equations;
mod formats;
mod logic;
mod mirror;
mod namer;
mod narrate;
mod read;
mod refute;
mod report;
mod schedule;
mod search;
mod story;
#[cfg(test)]
mod tests;
mod vacuity;

pub use congruence::{Congruence, Preserves};
pub use equations::{Equations, shrinks};
pub use formats::departures;
pub use read::{Assumption, Collection, Confirmations, Expected, Receiver, Ty};

use crate::check::{Shorthand, short_law};
use crate::curry::Language;
use crate::diagnostics::Diagnostics;
use crate::language::{Format, Law, Scope, Title};
use checker::Premises;
use logic::Theory;
use schedule::{Finding, Scheduler, Verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// By matching derived rules, with this many further goals.
    RuleMatching {
        lemmas: usize,
    },
    OtherLaws,
    CommForm,
}

pub struct Theorem {
    pub law: Law,
    pub method: Method,
    /// In the user's notation.
    pub proof: String,
}

pub struct ProvedInvariant {
    /// Its place among those of the language.
    pub number: usize,
    /// In words, as is the proof.
    pub method: String,
    pub proof: String,
}

/// What a verdict on a claim takes for granted, and generated code must have the compiler confirm.
pub struct Reliance {
    pub title: Title,
    /// It rests on the `silent` patterns.
    pub is_branching: bool,
    /// The opaque types that were taken to have a value.
    pub inhabited: Vec<usize>,
    /// The numbers of the rules that it used or can reach.
    pub rules: Vec<usize>,
}

/// What is known of a language, for the generated code to rely on.
pub struct Verdicts {
    pub congruence: Congruence,
    pub theorems: Vec<Theorem>,
    pub invariants: Vec<ProvedInvariant>,
    pub reliances: Vec<Reliance>,
    pub confirmations: Confirmations,
}

impl Verdicts {
    /// Proves nothing. For a language with mistakes, whose rules are incomplete.
    pub fn none(language: &Language) -> Verdicts {
        let (theorems, invariants, reliances, confirmations) = Default::default();
        Verdicts { congruence: Congruence::new(language), theorems, invariants, reliances, confirmations }
    }
}

pub fn prove(language: &Language, errors: &mut Diagnostics) -> Verdicts {
    let congruence = Congruence::new(language);
    let commuting = check_formats(language, &congruence, errors);
    let mut laws: Vec<&Law> = language.laws.iter().collect();
    laws.retain(|law| errors.admits(vacuity::misleading_condition(&language.signature, law)) && !law.tested);
    let asserted = language.formats.iter().find(|claim| matches!(claim.format, Format::BranchingCongruence));
    let stated: Vec<_> = language.invariants.iter().filter(|it| !it.invariant.tested).collect();
    if laws.is_empty() && stated.is_empty() && commuting.is_empty() && asserted.is_none() {
        return Verdicts::none(language);
    }
    let reading = read::read(language);
    let theory = Theory::new(language, &congruence, &reading.functions);
    let mut scheduler = Scheduler::new(&theory);
    laws.retain(|law| errors.admits(vacuity::contradiction(&mut scheduler.prover, law)));
    let tolerant = Title::Law("branching_congruence".into());
    if let Some(claim) = asserted {
        let complaints = match scheduler.settle_tolerances(1) {
            Ok(()) => report::intolerant(language, scheduler.prover.checker.tolerances()),
            Err(halt) => vec![(claim.span, report::rejected(&tolerant, halt))],
        };
        let placed =
            |(span, message)| report::placed(language, span, message, claim.inherited.as_ref(), None);
        errors.list.extend(complaints.into_iter().map(placed));
    }
    let mut verdicts: Vec<(&Law, Verdict)> = Vec::new();
    for group in &commuting {
        let first = scheduler.commuting(&Vec::from_iter(group));
        for (at, law) in group.iter().enumerate() {
            if verdicts
                .iter()
                .map(|(it, _)| it)
                .chain(&laws)
                .all(|other| other.name != law.name || other.branching)
            {
                verdicts.push((
                    law,
                    first.map_or_else(Verdict::Rejected, |first| {
                        Verdict::Proved(Method::CommForm, first + at)
                    }),
                ));
            }
        }
    }
    let findings: Vec<_> = stated.iter().copied().zip(scheduler.decide_invariants(&stated)).collect();
    verdicts.extend(laws.iter().copied().zip(scheduler.decide(&laws)));
    let refuted = verdicts.iter().filter(|(_, it)| matches!(it, Verdict::False(_)));
    let breached = findings.iter().filter(|(_, it)| matches!(it, Finding::False(_)));
    let run = (refuted.map(|(law, _)| theory.functions_reached(law)))
        .chain(breached.map(|(closed, _)| theory.functions_behind(&closed.invariant)))
        .reduce(|all, more| [all, more].concat());
    let invariants = announce::invariants(&scheduler, findings, errors);
    let theorems = announce::laws(&scheduler, verdicts, errors);
    let checker = &scheduler.prover.checker;
    let (mut reliances, mut used) = (Vec::new(), Vec::new());
    let mut rely =
        |title, is_branching, reached: Vec<usize>, Premises { inhabited, rules, functions }: &Premises| {
            used.extend(functions);
            reliances.push(Reliance {
                title,
                is_branching,
                inhabited: inhabited.clone(),
                rules: [&reached[..], rules].concat(),
            });
        };
    for (record, theorem) in scheduler.records.iter().zip(checker.theorems()).filter(|_| !theorems.is_empty())
    {
        rely(
            record.law.title(),
            record.law.branching,
            language.rules_reached(&record.law),
            theorem.premises(),
        );
    }
    for (number, origin) in scheduler.origins.iter().enumerate() {
        let own = stated.iter().find(|it| origin.is_stated && it.invariant.name == origin.title.name());
        let reached = own.map_or_else(
            || (0..language.bodies().count()).collect(),
            |it| language.rules_behind(&it.invariant),
        );
        // A guess that no claim has used asks nothing of the compiler.
        if origin.is_stated || scheduler.have_guesses_helped {
            rely(origin.title.clone(), false, reached, checker.premises_of_exclusion(number));
        }
    }
    if asserted.is_some() {
        rely(tolerant, true, Vec::new(), checker.premises_of_tolerances());
    }
    let confirmations = reading.confirmations(&language.signature, &used, run.as_deref());
    drop(scheduler);
    Verdicts { congruence, theorems, invariants, reliances, confirmations }
}

/// Checks the format assertions, and returns for each `comm_form` that holds the laws that it claims.
fn check_formats(language: &Language, congruence: &Congruence, errors: &mut Diagnostics) -> Vec<Vec<Law>> {
    let (signature, mut commuting) = (&language.signature, Vec::new());
    for claim in &language.formats {
        let mut complain = |span, message| {
            errors.list.push(report::placed(language, span, message, claim.inherited.as_ref(), None))
        };
        let name = match &claim.format {
            Format::Gsos => "GSOS",
            Format::PositiveGsos => "positive GSOS",
            Format::Congruence => "process-tyft, the format of `assert congruence`",
            Format::Disjoint => {
                report::overlaps(language, claim.span)
                    .into_iter()
                    .for_each(|(span, message)| complain(span, message));
                continue;
            }
            // It needs proofs.
            Format::BranchingCongruence => continue,
            Format::CommForm(operators) => {
                let mut complaints = Diagnostics::default();
                if mirror::check(language, congruence, operators, &mut complaints) {
                    let commutative = |&it| {
                        short_law(
                            signature,
                            "commutative",
                            it,
                            &Shorthand::Commutative,
                            Scope::default(),
                            claim.span,
                        )
                    };
                    commuting.push(operators.iter().flat_map(commutative).collect());
                }
                complaints.list.into_iter().for_each(|it| complain(it.span, it.message));
                continue;
            }
        };
        for rule in language.rules.iter().map(|closed| &closed.rule) {
            if let Some(departure) = departures(signature, rule).iter().find(|it| it.breaks(&claim.format)) {
                complain(
                    departure.span,
                    format!("rule `{}` is not in {name}: {}", rule.name, departure.reason),
                );
            }
        }
    }
    commuting
}
