//! Verdicts against the catalogue, against further languages, and against brute force.

mod calculi;
mod cases;
mod damage;
mod invariants;
mod random;
mod silent;

use super::narrate::{Proved, proof};
use super::refute::{Challenge, Difference, Value, Values};
use super::schedule::{Scheduler, Verdict};
use super::{Congruence, Theory};
use crate::curry::Language;
use crate::diagnostics::Diagnostics;
use crate::language::{Notation, Scope, Sort};
use std::collections::BTreeSet;
use tss_reference::{self as oracle, Rng, catalogue};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    Proved,
    Refuted,
    Undecided,
}

fn language(text: &str) -> Language {
    let mut errors = Diagnostics::default();
    let syntax = crate::parse::parse(text.parse().unwrap(), &mut errors).unwrap();
    let language = crate::curry::curry(crate::check::check(syntax, &mut errors), &mut errors);
    assert!(errors.is_empty(), "{:?}\n{text}", errors.list);
    language
}

/// If the rules have silent labels, the laws are `#[branching]`.
fn with_laws(rules: &str, laws: &[&str]) -> Language {
    let mark = if rules.contains("\nsilent ") { "#[branching]" } else { "" };
    language(
        &laws.iter().enumerate().fold(rules.to_owned(), |text, (index, law)| {
            format!("{text}\n{mark} law law{index} {{ {law} }}")
        }),
    )
}

/// The answer for each law, when they are stated together. `inspect` sees each verdict.
fn answers_with(
    rules: &str,
    laws: &[&str],
    mut inspect: impl FnMut(usize, &Verdict, &Replay),
) -> Vec<Answer> {
    let language = with_laws(rules, laws);
    let congruence = Congruence::new(&language);
    let reading = super::read::read(&language);
    let theory = Theory::new(&language, &congruence, &reading.functions);
    let mut scheduler = Scheduler::new(&theory);
    scheduler.decide_invariants(&Vec::from_iter(&language.invariants));
    let verdicts = scheduler.decide(&Vec::from_iter(&language.laws));
    let answer = |(index, verdict): (usize, &Verdict)| {
        let (law, values) = (&language.laws[index], scheduler.refuter.values());
        inspect(index, verdict, &Replay { language: &language, values });
        match verdict {
            Verdict::Proved(_, number) => {
                assert!(proof(&scheduler, Proved::Theorem(*number)).ends_with('\n'));
                Answer::Proved
            }
            Verdict::False(found) => {
                assert!(
                    super::story::falsehood(&language.signature, values, law, found)
                        .contains("the sides are")
                );
                Answer::Refuted
            }
            Verdict::Undecided { stuck, cutoff } => {
                let message = super::report::undecided(&scheduler.prover, law, stuck.as_deref(), *cutoff);
                assert!(
                    message.contains("#[tested]") && !message.contains("internal error"),
                    "{message}\n{rules}\n{laws:?}"
                );
                Answer::Undecided
            }
            Verdict::Rejected(halt) => panic!("{halt:?}: {}\n{rules}", laws[index]),
        }
    };
    verdicts.iter().enumerate().map(answer).collect()
}

/// The same, with every proof checked on random instances and every counterexample replayed, by the oracle.
fn checked_answers(rules: &str, laws: &[&str], seed: u64) -> Vec<Answer> {
    let oracle = oracle::Language::parse(rules).unwrap();
    answers_with(rules, laws, |index, verdict, replay| {
        let (law, case) = (
            oracle.law(laws[index]).unwrap(),
            format!("seed {seed}, law {}, of {laws:?} in\n{rules}", laws[index]),
        );
        match verdict {
            Verdict::Proved(..) => {
                let differ = if oracle.has_silent() {
                    oracle::Language::differ_rooted
                } else {
                    oracle::Language::differ
                };
                let (mut rng, stores) = (Rng::new(seed), oracle.stores());
                for (left, right) in (0..40).filter_map(|_| oracle.instance(&law, &mut rng)) {
                    assert_ne!(
                        differ(&oracle, &left, &right, &stores, 4),
                        Some(true),
                        "{} and {}: {case}",
                        oracle.show(&left),
                        oracle.show(&right)
                    );
                }
            }
            Verdict::False(found) => {
                let terms = found.difference.terms.map(|term| oracle.term(&replay.show(term)).unwrap());
                assert!(oracle.is_instance(&law, &terms[0], &terms[1]), "{case}");
                if oracle.has_silent() {
                    let (stores, depth) = replay.extent(&oracle, &found.difference);
                    assert_ne!(
                        oracle.differ_rooted(&terms[0], &terms[1], &stores, depth),
                        Some(false),
                        "{case}"
                    );
                } else {
                    assert!(replay.wins(&oracle, &found.difference, &terms), "{case}");
                }
            }
            Verdict::Undecided { .. } | Verdict::Rejected(_) => {}
        }
    })
}

struct Replay<'a> {
    language: &'a Language,
    values: &'a Values,
}

impl Replay<'_> {
    fn show(&self, value: Value) -> String {
        let mut scope = Scope::default();
        let expr = self.values.to_expr(value, &Sort::Unknown, &self.language.signature, &mut scope);
        Notation::new(&self.language.signature, &scope).expr(&expr)
    }

    /// Whether the real value is the reported one, or one that the report leaves to Rust code.
    fn fits(
        &self,
        reported: Value,
        real: &oracle::Value,
        read: impl Fn(&str) -> Result<oracle::Value, String>,
    ) -> bool {
        !self.values.is_known(reported) || read(&self.show(reported)).unwrap() == *real
    }

    /// The stores and the rounds of the reported play.
    fn extent(&self, oracle: &oracle::Language, difference: &Difference) -> (Vec<oracle::Value>, usize) {
        let (mut round, mut stores, mut rounds) = (vec![difference], BTreeSet::new(), 0);
        while !round.is_empty() {
            stores.extend(round.iter().map(|it| it.store));
            round = round.iter().flat_map(|it| &it.replies).map(|(_, why)| &**why).collect();
            round.sort_by_key(|&it| std::ptr::from_ref(it));
            round.dedup_by_key(|it| std::ptr::from_ref(*it));
            rounds += 1;
        }
        (stores.into_iter().map(|store| oracle.store(&self.show(store)).unwrap()).collect(), rounds)
    }

    /// Whether the reported play wins against every real answer.
    fn wins(&self, oracle: &oracle::Language, difference: &Difference, terms: &[oracle::Value; 2]) -> bool {
        let (side, store) = (difference.side, oracle.store(&self.show(difference.store)).unwrap());
        let replies = || difference.replies.iter().map(|(_, why)| why);
        let step = match difference.challenge {
            Challenge::Step(step) => step,
            Challenge::Predicate(id) => {
                let name = self.language.signature.predicates[id.0].name.to_string();
                return oracle.holds(&name, &terms[side], &store)
                    && !oracle.holds(&name, &terms[1 - side], &store);
            }
        };
        let answers = oracle.steps(&terms[1 - side], &store);
        oracle.steps(&terms[side], &store).into_iter().any(|real| {
            let is_reported = self.fits(step.parts[0], &real.action, |text| oracle.label(text))
                && self.fits(step.parts[1], &real.after, |text| oracle.store(text))
                && self.fits(step.parts[2], &real.target, |text| oracle.term(text));
            is_reported
                && answers.iter().filter(|it| (&it.action, &it.after) == (&real.action, &real.after)).all(
                    |answer| {
                        let mut targets = [real.target.clone(), answer.target.clone()];
                        targets.rotate_left(side);
                        let covers = |reply: &&std::rc::Rc<Difference>| {
                            self.fits(reply.terms[1 - side], &answer.target, |text| oracle.term(text))
                        };
                        replies().filter(covers).any(|reply| self.wins(oracle, reply, &targets))
                    },
                )
        })
    }
}

#[test]
fn the_catalogue_alone_together_and_backwards() {
    let mut tally = [0; 3];
    for entry in catalogue() {
        let expected = |law: &oracle::CatalogueLaw| if law.holds { Answer::Proved } else { Answer::Refuted };
        let (mut laws, mut expected): (Vec<_>, Vec<_>) =
            entry.laws.iter().map(|law| (law.body, expected(law))).unzip();
        for (law, expected) in laws.iter().zip(&expected) {
            assert_eq!(checked_answers(entry.rules, &[law], 0), [*expected], "{law}");
            tally[*expected as usize] += 1;
        }
        for _ in 0..2 {
            assert_eq!(checked_answers(entry.rules, &laws, 1), expected, "{}", entry.name);
            laws.reverse();
            expected.reverse();
        }
    }
    assert_eq!(tally, [61, 38, 0]);
}
