//! The order in which proofs and refutations are tried, cheapest first.

use super::Method;
use super::budget::Exhausted;
use super::kernel::{Goal, Prover, Stuck};
use super::refute::{Counterexample, Refuter, from_failure};
use crate::check::{Shorthand, short_law};
use crate::language::{Expr, Law, Scope, VariantId};

/// The work of the first attempt at a proof, and of all later ones for one law together.
const FIRST_PROOF: u64 = 12_000;
const LATER_PROOFS: u64 = 330_000;
const CONJECTURE: u64 = 18_000;
const ALL_CONJECTURES: u64 = 60_000;
const TEMPLATES: u64 = 30_000;
const SECOND_OPINION: u64 = 15_000;
const FIRST_SEARCH: u64 = 60_000;
const LAST_SEARCH: u64 = 500_000;

pub enum Verdict {
    Proved(Method),
    False(Counterexample),
    Undecided { stuck: Option<Box<Stuck>>, cutoff: Option<Cutoff> },
}

/// What ended the last attempt before it could succeed or fail.
#[derive(Clone, Copy, PartialEq)]
pub enum Cutoff {
    Budget,
    /// A term or a case analysis passed a fixed size.
    Size,
    /// A rule ranges over collections, and asks what is in them.
    Collection,
}

struct Case<'l> {
    law: &'l Law,
    goal: Goal,
    verdict: Verdict,
    /// The work left for proofs.
    credit: u64,
    /// The depth and the number of theorems at the last attempt.
    tried: Option<(usize, usize)>,
}

impl Case<'_> {
    fn is_open(&self) -> bool {
        matches!(self.verdict, Verdict::Undecided { .. })
    }

    /// Tries a proof with at most `work` times the law's multiple, and says whether it succeeded.
    fn attempt(&mut self, prover: &mut Prover, depth: usize, work: u64) -> bool {
        let conditions = Some((depth, prover.theorem_count()));
        if !self.is_open() || self.tried == conditions || self.credit == 0 {
            return false;
        }
        self.tried = conditions;
        let granted = self.credit.min(work * self.law.budget);
        prover.budget.left = granted;
        let result = prover.prove(&self.goal, depth);
        self.credit -= granted - prover.budget.left;
        match (result, &mut self.verdict) {
            (Ok(Ok(method)), verdict) => *verdict = Verdict::Proved(method),
            (Ok(Err(stuck)), verdict) => {
                *verdict = Verdict::Undecided { stuck: stuck.map(Box::new), cutoff: None }
            }
            (Err(Exhausted), Verdict::Undecided { cutoff, .. }) => {
                *cutoff = Some(match prover.budget.left {
                    0 => Cutoff::Budget,
                    _ if prover.asked_for_collection => Cutoff::Collection,
                    _ => Cutoff::Size,
                });
            }
            (Err(Exhausted), _) => {}
        }
        !self.is_open()
    }

    fn refute(&mut self, prover: &mut Prover, refuter: &mut Refuter, work: u64, from_proof: bool) {
        let Verdict::Undecided { stuck, .. } = &self.verdict else { return };
        prover.budget.left = TEMPLATES * self.law.budget;
        let templates =
            stuck.as_ref().filter(|_| from_proof).map_or_else(Vec::new, |stuck| from_failure(prover, stuck));
        if let Some(counterexample) = refuter.refute(self.law, &templates, work * self.law.budget) {
            self.verdict = Verdict::False(counterexample);
        }
    }
}

/// A verdict for each law. Only finished proofs are ever used, so a law that fails supports nothing.
pub fn decide(prover: &mut Prover, refuter: &mut Refuter, laws: &[&Law]) -> Vec<Verdict> {
    let case = |&law| Case {
        law,
        goal: prover.goal(law),
        verdict: Verdict::Undecided { stuck: None, cutoff: None },
        credit: (FIRST_PROOF + LATER_PROOFS) * law.budget,
        tried: None,
    };
    let mut cases: Vec<Case> = laws.iter().map(case).collect();
    // Small laws tend to help large ones, whatever order they were written in.
    let mut order: Vec<usize> = (0..cases.len()).collect();
    order.sort_by_key(|&at| laws[at].left.size() + laws[at].right.size());
    order.iter().for_each(|&at| _ = cases[at].attempt(prover, 0, FIRST_PROOF));
    cases.iter_mut().for_each(|case| case.refute(prover, refuter, FIRST_SEARCH, false));
    for (depth, is_eager) in [(1, false), (2, true), (4, false)] {
        prover.is_eager = is_eager;
        while order.iter().filter(|&&at| cases[at].attempt(prover, depth, LATER_PROOFS / 3)).count() > 0 {}
        if depth == 1 {
            let open: Vec<&Law> = cases.iter().filter(|case| case.is_open()).map(|case| case.law).collect();
            conjecture(prover, &open);
        }
    }
    prover.is_eager = true;
    cases.iter_mut().for_each(|case| case.refute(prover, refuter, LAST_SEARCH, true));
    // Laws about a term that has no behaviour can combine into a false one about terms that have.
    if prover.may_be_contradictory() {
        for case in cases.iter_mut().filter(|case| matches!(case.verdict, Verdict::Proved(_))) {
            if let Some(counterexample) = refuter.refute(case.law, &[], SECOND_OPINION) {
                case.verdict = Verdict::False(counterexample);
            }
        }
    }
    cases.into_iter().map(|case| case.verdict).collect()
}

/// Tries the usual lemmas about the binary operators that the open laws can reach.
fn conjecture(prover: &mut Prover, open: &[&Law]) {
    let (language, signature) = (prover.language, &prover.language.signature);
    let Some(first) = open.first() else { return };
    let mut terms: Vec<&Expr> = open.iter().flat_map(|law| [&law.left, &law.right]).collect();
    let mut reached: Vec<VariantId> = Vec::new();
    while let Some(term) = terms.pop() {
        term.visit(&mut |part| {
            if let Some((operator, _)) =
                part.as_variant().filter(|(it, _)| signature.is_operator(*it) && !reached.contains(it))
            {
                reached.push(operator);
                terms.extend(language.rules_of(operator).filter_map(|(_, it)| it.rule.conclusion.target()));
            }
        });
    }
    let constants = reached.iter().filter(|&&it| signature.variant(it).fields.is_empty());
    let units = constants.map(|&constant| Shorthand::Unit(Expr::apply(constant, [])));
    let mut left = ALL_CONJECTURES * open.iter().map(|law| law.budget).max().unwrap_or(1);
    for property in [Shorthand::Commutative, Shorthand::Associative].into_iter().chain(units) {
        for &operator in reached.iter().filter(|&&it| signature.variant(it).is_binary()) {
            for lemma in short_law(signature, "", operator, &property, Scope::default(), first.span) {
                let (goal, granted) = (prover.goal(&lemma), left.min(CONJECTURE));
                prover.budget.left = granted;
                // A proof is recorded by the prover, and a failure says nothing about the user's laws.
                let _ = prover.prove(&goal, 0);
                left -= granted - prover.budget.left;
            }
        }
    }
}
