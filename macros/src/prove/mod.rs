//! Stage 4: verdicts on the formats and laws that the user claims.
//!
//! Only `kernel` and `mirror` can say "proved", and only `refute::game` can say "false". The rest
//! chooses what to try and words the result.

mod budget;
mod congruence;
mod equations;
mod formats;
mod kernel;
mod mirror;
mod refute;
mod report;
mod schedule;
#[cfg(test)]
mod tests;
mod vacuity;

pub use congruence::{Congruence, Preserves};
pub use equations::{Equations, shrinks};
pub use formats::departures;

use crate::check::{Shorthand, short_law};
use crate::curry::Language;
use crate::diagnostics::Diagnostics;
use crate::language::{Format, Law, Scope};
use kernel::Prover;
use refute::Refuter;
use schedule::Verdict;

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
}

/// What is known of a language, for the generated code to rely on.
pub struct Verdicts {
    pub congruence: Congruence,
    pub theorems: Vec<Theorem>,
    /// The opaque types that a proof took to have a value.
    pub inhabited: Vec<usize>,
}

impl Verdicts {
    /// Proves nothing. For a language with mistakes, whose rules are incomplete.
    pub fn none(language: &Language) -> Verdicts {
        Verdicts { congruence: Congruence::new(language), theorems: Vec::new(), inhabited: Vec::new() }
    }
}

pub fn prove(language: &Language, errors: &mut Diagnostics) -> Verdicts {
    let congruence = Congruence::new(language);
    let mut theorems = check_formats(language, &congruence, errors);
    let mut laws: Vec<&Law> = language.laws.iter().collect();
    laws.retain(|law| errors.admits(vacuity::misleading_condition(&language.signature, law)) && !law.tested);
    if laws.is_empty() {
        return Verdicts { congruence, theorems, inhabited: Vec::new() };
    }
    let (mut prover, mut refuter) = (Prover::new(language, &congruence), Refuter::new(language));
    laws.retain(|law| errors.admits(vacuity::contradiction(&mut prover, law)));
    for theorem in &theorems {
        let goal = prover.goal(&theorem.law);
        prover.admit(goal);
    }
    theorems.retain(|theorem| laws.iter().all(|law| law.name != theorem.law.name));
    // The two halves of a short form such as `unit(F, C)` share a name and get one error.
    let mut reported = Vec::new();
    let mut verdicts: Vec<_> = laws.iter().zip(schedule::decide(&mut prover, &mut refuter, &laws)).collect();
    let refuted: Vec<_> =
        verdicts.iter().filter(|(_, it)| matches!(it, Verdict::False(_))).map(|(law, _)| &law.name).collect();
    verdicts.retain(|(law, verdict)| matches!(verdict, Verdict::False(_)) || !refuted.contains(&&law.name));
    for (&law, verdict) in verdicts {
        let message = match verdict {
            Verdict::Proved(method) => {
                theorems.push(Theorem { law: law.clone(), method });
                continue;
            }
            Verdict::False(found) => report::falsehood(&language.signature, refuter.values(), law, &found),
            Verdict::Undecided { stuck, cutoff } => {
                report::undecided(&prover, &congruence, law, stuck.as_deref(), cutoff)
            }
        };
        if !reported.contains(&&law.name) {
            reported.push(&law.name);
            errors.error(law.span, message);
        }
    }
    let mut inhabited = prover.assumed_inhabited;
    inhabited.sort_unstable();
    inhabited.dedup();
    Verdicts { congruence, theorems, inhabited }
}

/// Checks the format assertions, and returns the laws that they establish.
fn check_formats(language: &Language, congruence: &Congruence, errors: &mut Diagnostics) -> Vec<Theorem> {
    let signature = &language.signature;
    let mut theorems: Vec<Theorem> = Vec::new();
    for claim in &language.formats {
        let name = match &claim.format {
            Format::Gsos => "GSOS",
            Format::PositiveGsos => "positive GSOS",
            Format::Congruence => "process-tyft, the format of `assert congruence`",
            Format::CommForm(operators) => {
                if mirror::check(language, congruence, operators, errors) {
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
                    for law in operators.iter().flat_map(commutative) {
                        if theorems.iter().all(|known| known.law.name != law.name) {
                            theorems.push(Theorem { law, method: Method::CommForm });
                        }
                    }
                }
                continue;
            }
        };
        for rule in language.rules.iter().map(|closed| &closed.rule) {
            if let Some(departure) = departures(signature, rule).iter().find(|it| it.breaks(&claim.format)) {
                errors.error(
                    departure.span,
                    format!("rule `{}` is not in {name}: {}", rule.name, departure.reason),
                );
            }
        }
    }
    theorems
}
