//! The order in which proofs and refutations are tried, cheapest first.

mod invariants;
mod usual;

pub use invariants::{Finding, Origin};

use super::Method;
use super::checker::{Halt, Proof};
use super::logic::{Definition, Goal, Theory};
use super::refute::{Counterexample, Refuter, from_failure};
use super::search::{Effort, Prover, Stuck};
use crate::check::{Shorthand, short_law};
use crate::language::{Expr, Law, Scope, VariantId};
use std::rc::Rc;

/// The work of the first attempt at a proof, and of all later ones for one law together.
const FIRST_PROOF: u64 = 12_000;
const LATER_PROOFS: u64 = 330_000;
const COMM_FORM: u64 = 5_000_000;
const CONJECTURE: u64 = 18_000;
const ALL_CONJECTURES: u64 = 60_000;
const TEMPLATES: u64 = 30_000;
const SECOND_OPINION: u64 = 15_000;
const FIRST_SEARCH: u64 = 60_000;
const LAST_SEARCH: u64 = 500_000;

/// The depth of each later attempt, and whether it is eager.
const ROUNDS: [(usize, bool); 3] = [(1, false), (2, true), (4, false)];

pub enum Verdict {
    /// With its number among the checker's theorems.
    Proved(Method, usize),
    False(Counterexample),
    /// With what ended the last attempt before it could succeed or fail.
    Undecided {
        stuck: Option<Box<Stuck>>,
        cutoff: Option<Halt>,
    },
    /// The checker did not accept the proof that was found.
    Rejected(Halt),
}

/// Where a theorem of the checker comes from.
pub struct Record {
    pub name: String,
    /// The law that it is, or for a lemma that nobody stated the law that it was meant for.
    pub law: Rc<Law>,
    pub is_stated: bool,
    /// The goals that were proved together with it, and their proof.
    pub goals: Rc<[Goal]>,
    pub proof: Rc<Proof>,
}

pub struct Scheduler<'a> {
    pub prover: Prover<'a>,
    pub refuter: Refuter<'a>,
    /// One for each theorem.
    pub records: Vec<Record>,
    /// One for each exclusion.
    pub origins: Vec<Origin>,
    /// The usual invariants have been tried.
    has_guessed: bool,
    /// Some claim was proved after that.
    pub have_guesses_helped: bool,
    /// The multiple of the usual work that has gone into the tolerances.
    patience: u64,
}

struct Case<'l> {
    law: &'l Law,
    goal: Goal,
    verdict: Verdict,
    /// The work left for proofs.
    credit: u64,
    /// The effort and the number of theorems at the last attempt.
    tried: Option<(Effort, usize)>,
}

impl Case<'_> {
    fn is_open(&self) -> bool {
        matches!(self.verdict, Verdict::Undecided { .. })
    }
}

impl<'a> Scheduler<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        Scheduler {
            prover: Prover::new(theory),
            refuter: Refuter::new(theory),
            records: Vec::new(),
            origins: Vec::new(),
            has_guessed: false,
            have_guesses_helped: false,
            patience: 0,
        }
    }

    /// Finds out where operators preserve branching bisimilarity, unless as much work has gone into that.
    pub fn settle_tolerances(&mut self, budget: u64) -> Result<(), Halt> {
        if self.patience >= budget {
            return Ok(());
        }
        self.patience = budget;
        self.prover.settle_tolerances(budget)
    }

    /// Has the checker replay a proof of the goals, one for each of the `laws`. `served` is the law that they are lemmas for.
    fn submit(
        &mut self,
        laws: &[&Law],
        served: Option<&Law>,
        goals: &[Goal],
        proof: Proof,
    ) -> Result<(), Halt> {
        // The search has been through every step of the proof, so the replay ends.
        self.prover.submit(goals, &proof, u64::MAX)?;
        self.have_guesses_helped |= self.has_guessed;
        let (goals, proof) = (Rc::<[Goal]>::from(goals), Rc::new(proof));
        self.records.extend(laws.iter().map(|&law| Record {
            name: law.name.clone(),
            law: Rc::new(served.unwrap_or(law).clone()),
            is_stated: served.is_none(),
            goals: goals.clone(),
            proof: proof.clone(),
        }));
        Ok(())
    }

    /// Proves the commutativity of operators that are in comm-form together. Returns the number of the first theorem.
    pub fn commuting(&mut self, laws: &[&Law]) -> Result<usize, Halt> {
        let goals: Vec<_> = laws.iter().map(|law| self.prover.theory().goal(law)).collect();
        self.prover.effort = Effort { depth: 1, ..Effort::default() };
        self.prover.calculus.budget.left = COMM_FORM;
        let proof =
            self.prover.search_commuting(&goals)?.ok_or(Halt::Invalid("no proof follows the mirrors"))?;
        self.submit(laws, None, &goals, proof).map(|()| self.records.len() - laws.len())
    }

    /// Tries a proof with at most `work` times the law's multiple, and says whether that settled the case.
    fn attempt(&mut self, case: &mut Case, work: u64) -> bool {
        let conditions = Some((self.prover.effort, self.records.len()));
        if !case.is_open() || case.tried == conditions || case.credit == 0 {
            return false;
        }
        // Where it was stuck for want of reading the code says nothing any more.
        if case.tried.is_some_and(|(effort, _)| effort.reads_code != self.prover.effort.reads_code) {
            case.verdict = Verdict::Undecided { stuck: None, cutoff: None };
        }
        case.tried = conditions;
        let granted = case.credit.min(work * case.law.budget);
        self.prover.calculus.budget.left = granted;
        let result = self.prover.search(&case.goal);
        case.credit -= granted - self.prover.calculus.budget.left;
        match (result, &mut case.verdict) {
            (Ok(Ok(found)), verdict) => {
                let checked = self.submit(&[case.law], None, std::slice::from_ref(&case.goal), found.proof);
                *verdict = checked.map_or_else(Verdict::Rejected, |()| {
                    Verdict::Proved(found.method, self.records.len() - 1)
                });
            }
            (Ok(Err(stuck)), verdict) => {
                *verdict = Verdict::Undecided { stuck: stuck.map(Box::new), cutoff: None }
            }
            (Err(halt), Verdict::Undecided { cutoff, .. }) => *cutoff = Some(halt),
            (Err(_), _) => {}
        }
        !case.is_open()
    }

    fn refute(&mut self, case: &mut Case, work: u64, from_proof: bool) {
        let Verdict::Undecided { stuck, .. } = &case.verdict else { return };
        self.prover.calculus.budget.left = TEMPLATES * case.law.budget;
        let stuck = stuck.as_ref().filter(|_| from_proof);
        let templates = stuck.map_or_else(Vec::new, |stuck| from_failure(&mut self.prover, stuck));
        if let Some(counterexample) = self.refuter.refute(case.law, &templates, work * case.law.budget) {
            case.verdict = Verdict::False(counterexample);
        }
    }

    /// The attempts after the first, for as long as each proof may help another.
    fn rounds(&mut self, cases: &mut [&mut Case], means: Effort) {
        for (depth, is_eager) in ROUNDS {
            self.prover.effort = Effort { depth, is_eager, ..means };
            while cases.iter_mut().map(|case| self.attempt(case, LATER_PROOFS / 3)).filter(|&it| it).count()
                > 0
            {}
            if depth == 1 {
                self.conjecture(
                    &cases.iter().filter(|case| case.is_open()).map(|case| case.law).collect::<Vec<_>>(),
                );
            }
        }
    }

    /// Whether any code was read.
    fn reads_code(&self) -> bool {
        let functions = self.prover.theory().functions;
        functions.of_escapes.values().any(|&id| !matches!(functions[id].definition, Definition::Unknown(_)))
    }

    fn case<'l>(&self, law: &'l Law) -> Case<'l> {
        let (goal, verdict) =
            (self.prover.theory().goal(law), Verdict::Undecided { stuck: None, cutoff: None });
        Case { law, goal, verdict, credit: (FIRST_PROOF + LATER_PROOFS) * law.budget, tried: None }
    }

    /// Starts again on the open laws with other means. Only a success changes a verdict.
    fn afresh(&mut self, cases: &mut Vec<&mut Case>, means: Effort) {
        cases.retain(|case| case.is_open());
        let mut fresh: Vec<Case> = cases.iter().map(|it| self.case(it.law)).collect();
        self.prover.effort = means;
        fresh.iter_mut().filter(|_| means.is_thorough).for_each(|case| _ = self.attempt(case, FIRST_PROOF));
        self.rounds(&mut Vec::from_iter(&mut fresh), means);
        for (case, fresh) in cases.iter_mut().zip(fresh).filter(|(_, fresh)| !fresh.is_open()) {
            case.verdict = fresh.verdict;
        }
    }

    /// A verdict for each law. Only finished proofs are ever used, so a law that fails supports nothing.
    pub fn decide(&mut self, laws: &[&Law]) -> Vec<Verdict> {
        let (reads_code, is_thorough) = (self.reads_code(), !self.origins.is_empty());
        let mut cases: Vec<Case> = laws.iter().map(|law| self.case(law)).collect();
        let budget = laws.iter().filter(|law| law.branching).map(|law| law.budget).max();
        if let Err(halt) = self.settle_tolerances(budget.unwrap_or(0)) {
            cases
                .iter_mut()
                .filter(|case| case.law.branching)
                .for_each(|it| it.verdict = Verdict::Rejected(halt));
        }
        // Small laws tend to help large ones, whatever order they were written in.
        let mut order: Vec<&mut Case> = cases.iter_mut().collect();
        order.sort_by_key(|case| case.law.left.size() + case.law.right.size());
        // A proof that reads no code assumes less of it.
        for reads_code in [false].into_iter().chain(reads_code.then_some(true)) {
            self.prover.effort = Effort { reads_code, ..Effort::default() };
            order.iter_mut().for_each(|case| _ = self.attempt(case, FIRST_PROOF));
        }
        order.iter_mut().for_each(|case| self.refute(case, FIRST_SEARCH, false));
        let means = Effort { reads_code, is_thorough, ..Effort::default() };
        self.prover.effort = means;
        order.iter_mut().filter(|_| is_thorough).for_each(|case| _ = self.attempt(case, FIRST_PROOF));
        self.rounds(&mut order, means);
        (self.prover.effort.is_eager, self.prover.effort.is_thorough) = (true, false);
        // Each law that comes this far is an error anyway, and many of them should not make a long wait.
        let are_many = order.iter().filter(|case| case.is_open()).count() > 3;
        let work = if are_many { LAST_SEARCH / 2 } else { LAST_SEARCH };
        order.iter_mut().for_each(|case| self.refute(case, work, true));
        // Invariants can lead the search astray, and so can reading code that need only be the same on both sides.
        if is_thorough {
            self.afresh(&mut order, Effort { is_thorough: false, ..means });
        }
        if reads_code {
            self.afresh(&mut order, Effort::default());
        }
        self.with_usual_invariants(&mut order);
        // Laws about a term that has no behaviour can combine into a false one about terms that have.
        if self.prover.may_be_contradictory() {
            for case in cases.iter_mut().filter(|case| matches!(case.verdict, Verdict::Proved(..))) {
                if let Some(counterexample) = self.refuter.refute(case.law, &[], SECOND_OPINION) {
                    case.verdict = Verdict::False(counterexample);
                }
            }
        }
        cases.into_iter().map(|case| case.verdict).collect()
    }

    /// It comes last, since it makes a proof rest on every rule.
    fn with_usual_invariants(&mut self, cases: &mut Vec<&mut Case>) {
        let open = cases.iter().filter(|case| case.is_open()).map(|case| case.law);
        let (Some(served), known) = (open.rev().max_by_key(|law| law.budget), self.origins.len()) else {
            return;
        };
        self.guess_invariants(served.title(), served.budget);
        if known == 0 || self.origins.len() > known {
            self.afresh(
                cases,
                Effort { reads_code: self.reads_code(), is_thorough: true, ..Effort::default() },
            );
        }
    }

    /// Tries the usual lemmas about the binary operators that the open laws can reach.
    fn conjecture(&mut self, open: &[&Law]) {
        let theory = self.prover.theory();
        let (language, signature) = (theory.language, &theory.language.signature);
        self.prover.effort.depth = 0;
        let Some(first) = open.first() else { return };
        let mut terms: Vec<&Expr> = open.iter().flat_map(|law| [&law.left, &law.right]).collect();
        let mut reached: Vec<VariantId> = Vec::new();
        while let Some(term) = terms.pop() {
            term.visit(&mut |part| {
                if let Some((operator, _)) =
                    part.as_variant().filter(|(it, _)| signature.is_operator(*it) && !reached.contains(it))
                {
                    reached.push(operator);
                    terms.extend(
                        language.rules_of(operator).filter_map(|(_, it)| it.rule.conclusion.target()),
                    );
                }
            });
        }
        let constants = reached.iter().filter(|&&it| signature.variant(it).fields.is_empty());
        let units = constants.map(|&constant| ("unit", Shorthand::Unit(Expr::apply(constant, []))));
        let mut left = ALL_CONJECTURES * open.iter().map(|law| law.budget).max().unwrap_or(1);
        let usual = [("commutative", Shorthand::Commutative), ("associative", Shorthand::Associative)];
        for (word, property) in usual.into_iter().chain(units) {
            for &operator in reached.iter().filter(|&&it| signature.variant(it).is_binary()) {
                for lemma in short_law(signature, word, operator, &property, Scope::default(), first.span) {
                    let (goal, granted) = (theory.goal(&lemma), left.min(CONJECTURE));
                    self.prover.calculus.budget.left = granted;
                    // A failure says nothing about the user's laws.
                    if let Ok(Ok(found)) = self.prover.search(&goal) {
                        let _ = self.submit(&[&lemma], Some(first), &[goal], found.proof);
                    }
                    left -= granted - self.prover.calculus.budget.left;
                }
            }
        }
    }
}
