//! The only part that can say "proved". It replays a [`Proof`], and neither searches nor uses the search.
//!
//! Every variable stands for a closed term or a value, and every fact is a statement about the real transition
//! relation. Nothing is sampled.
//!
//! | File | Its claim |
//! |---|---|
//! | `solve` | a query is equivalent to the disjunction of its solved forms |
//! | `split` | the cases of a split cover their world |
//! | `witness` | a query is true if what is left of it after a move is |
//! | `arithmetic` | the facts of a world imply its inequalities |
//! | `link` | linked terms are in the congruence made of bisimilarity and the open goals |
//! | `duty` | a step or a predicate has an answer unless one of these worlds is real |
//! | `induction` | an exclusion holds if no least counterexample is real, and what follows from one that holds |
//! | `patience`, `tolerance` | where an operator preserves branching bisimilarity |
//! | this one | each step and predicate of one side of a goal is answered by the other |
//!
//! Together they show that the goals form a bisimulation up to that congruence. That is a bisimulation, because
//! a goal is assumed only of targets, and only beneath the operators that `Congruence` allows. A strong goal rests
//! on strong ones alone. The others may be combined by operators and with strong ones, but never by transitivity.

mod arithmetic;
mod duty;
mod induction;
mod link;
mod patience;
mod proof;
mod solve;
mod split;
mod tolerance;
mod witness;

pub use arithmetic::{Linear, inequalities, typed_numbers};
pub use induction::{Induction, Inductive, Measure, proper_parts};
pub use link::{instance, lemma_goal, operands, regrouping, rewritten, shows};
pub use patience::{Argument, Obligation};
pub use proof::*;
pub use solve::{Eliminate, Solver, cancel};
pub use split::{Calculus, World};
pub use tolerance::{Blame, Tolerance, Tolerances, arguments};
pub use witness::Attempt;

use super::budget::{Budget, Exhausted};
use super::logic::{Atom, Exclusion, Fact, FunctionId, Goal, Level, Symbol, Theory};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why an inference gave no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Budget,
    /// A term or a case analysis passed a fixed size.
    Size,
    /// A rule ranges over collections, and asks what is in them.
    Collection,
    /// The inference does not apply, for this reason.
    Invalid(&'static str),
}

impl From<Exhausted> for Halt {
    fn from(_: Exhausted) -> Halt {
        Halt::Budget
    }
}

fn require(condition: bool, complaint: &'static str) -> Result<(), Halt> {
    if condition { Ok(()) } else { Err(Halt::Invalid(complaint)) }
}

fn nth<T>(list: &[T], at: usize) -> Result<&T, Halt> {
    list.get(at).ok_or(Halt::Invalid("it names something that does not exist"))
}

/// What proofs take for granted, and generated code must have the compiler confirm.
#[derive(Clone, Default)]
pub struct Premises {
    /// The opaque types that were taken to have a value.
    pub inhabited: Vec<usize>,
    /// The rules that were used, by number.
    pub rules: Vec<usize>,
    /// The functions whose definitions were used.
    pub functions: Vec<FunctionId>,
}

impl Premises {
    fn tidied(mut self) -> Premises {
        self.rules.sort_unstable();
        self.rules.dedup();
        self
    }

    fn note(&mut self, unfolded: &Atom) {
        if let Symbol::Function(id) = unfolded.symbol
            && !self.functions.contains(&id)
        {
            self.functions.push(id);
        }
    }
}

/// A goal that holds. Only [`Checker::check`] makes one.
pub struct Theorem {
    goal: Goal,
    premises: Premises,
}

impl Theorem {
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// Those of its own proof, less the theorems that it cites.
    pub fn premises(&self) -> &Premises {
        &self.premises
    }
}

pub struct Checker<'a> {
    theory: &'a Theory<'a>,
    theorems: Vec<Theorem>,
    /// Those that hold, each with what its own proof rests on.
    exclusions: Vec<(Rc<Exclusion>, Premises)>,
    /// Nothing is tolerated until `check_patience`.
    tolerances: Tolerances,
    /// What those rest on.
    of_tolerances: Premises,
}

impl<'a> Checker<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        let (theorems, exclusions, tolerances, of_tolerances) = Default::default();
        Checker { theory, theorems, exclusions, tolerances, of_tolerances }
    }

    pub fn tolerances(&self) -> &Tolerances {
        &self.tolerances
    }

    pub fn premises_of_tolerances(&self) -> &Premises {
        &self.of_tolerances
    }

    /// One that knows what has been proved.
    pub fn calculus(&self, work: u64) -> Calculus<'a> {
        let exclusions = self.exclusions.iter().map(|(exclusion, _)| exclusion.clone()).collect();
        Calculus { exclusions, ..Calculus::new(self.theory, Budget { left: work }) }
    }

    pub fn premises_of_exclusion(&self, number: usize) -> &Premises {
        &self.exclusions[number].1
    }

    /// Adds the group to the exclusions that hold, given for each a refutation of its least counterexample.
    pub fn check_induction(
        &mut self,
        group: &Rc<[Inductive]>,
        proofs: &[Refutation],
        work: u64,
    ) -> Result<(), Halt> {
        require(group.len() == proofs.len(), "it is about another number of goals")?;
        let mut replay = self.replay(Premises::default(), work);
        for (member, refutation) in proofs.iter().enumerate() {
            require(!group[member].exclusion.facts.iter().any(Fact::relates), "no bisimulation is at hand")?;
            let worlds = replay.calculus.least(group, member, &[])?;
            replay.refutation(worlds, refutation)?;
        }
        let premises = replay.calculus.premises.tidied();
        self.exclusions.extend(group.iter().map(|member| (member.exclusion.clone(), premises.clone())));
        Ok(())
    }

    fn replay(&self, premises: Premises, work: u64) -> Replay<'_> {
        let calculus = Calculus { premises, ..self.calculus(work) };
        let (theorems, tolerances) = (&self.theorems, &self.tolerances);
        Replay {
            calculus,
            theorems,
            tolerances,
            hypotheses: Vec::new(),
            first_visible: 0,
            level: Level::Strong,
        }
    }

    /// Works out the tolerances, given for some arguments the proofs of their first so many obligations.
    pub fn check_patience(&mut self, proofs: &[(Argument, Vec<Refutation>)]) -> Result<(), Halt> {
        let (mut replay, mut unmet) =
            (self.replay(self.of_tolerances.clone(), u64::MAX), FxHashMap::default());
        for (argument, refutations) in proofs {
            let obligations = replay.calculus.obligations(*argument);
            for (&obligation, refutation) in obligations.iter().zip(refutations) {
                let worlds = replay.calculus.breaches(*argument, obligation)?;
                replay.refutation(worlds, refutation)?;
            }
            unmet.insert(*argument, obligations.get(refutations.len()).copied());
        }
        self.of_tolerances = replay.calculus.premises;
        self.tolerances = Tolerances::new(self.theory.language, &|it| {
            unmet.get(&it).copied().unwrap_or(Some(Obligation::Passes))
        });
        Ok(())
    }

    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }

    /// Adds the goals to the theorems if the proof shows them, within so much `work`.
    pub fn check(&mut self, goals: &[Goal], proof: &Proof, work: u64) -> Result<(), Halt> {
        let is_strong = goals.iter().all(|goal| goal.level == Level::Strong);
        let mut replay =
            self.replay(if is_strong { Premises::default() } else { self.of_tolerances.clone() }, work);
        match (proof, goals) {
            // No goal is open yet, so related terms are bisimilar.
            (Proof::Link(link), [goal]) => {
                replay.at(goal.level, |it| it.link(&World::of(goal), &goal.sides, link))?
            }
            (Proof::Together(matchings), _) if matchings.len() == goals.len() => {
                replay.hypotheses.extend_from_slice(goals);
                goals
                    .iter()
                    .zip(matchings)
                    .try_for_each(|(goal, matching)| replay.matching(goal, matching))?;
            }
            _ => return Err(Halt::Invalid("it is about another number of goals")),
        }
        let premises = replay.calculus.premises.tidied();
        self.theorems
            .extend(goals.iter().map(|goal| Theorem { goal: goal.clone(), premises: premises.clone() }));
        Ok(())
    }
}

/// The state of the check of one proof.
struct Replay<'c> {
    calculus: Calculus<'c>,
    theorems: &'c [Theorem],
    tolerances: &'c Tolerances,
    /// The goals of this proof so far. Each is checked before the proof is accepted.
    hypotheses: Vec<Goal>,
    /// The hypotheses before this one may not be used here.
    first_visible: usize,
    /// What a link must show here.
    level: Level,
}

impl Replay<'_> {
    fn at(&mut self, level: Level, check: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        let outer = std::mem::replace(&mut self.level, level);
        check(self).map(|()| self.level = outer)
    }

    /// Whatever one side does, the other answers: the world in which it does not is impossible.
    fn matching(&mut self, goal: &Goal, matching: &Matching) -> Result<(), Halt> {
        let duties: Vec<(Symbol, usize)> = self
            .calculus
            .theory
            .observations()
            .into_iter()
            .flat_map(|symbol| [(symbol, 0), (symbol, 1)])
            .collect();
        require(duties.len() == matching.len(), "it leaves out a side or a predicate")?;
        for ((symbol, side), refutation) in duties.into_iter().zip(matching) {
            let worlds = self.calculus.unanswered(goal, symbol, side)?;
            self.at(goal.level.of_targets(), |it| it.refutation(worlds, refutation))?;
        }
        Ok(())
    }

    fn refutation(&mut self, mut open: Vec<World>, refutation: &Refutation) -> Result<(), Halt> {
        for inference in refutation {
            let world = open.pop().ok_or(Halt::Invalid("it goes on after the last case"))?;
            match inference {
                Inference::Split(split) => open.extend(self.calculus.split(&world, split)?),
                Inference::Contradict { denial, witness } => {
                    self.witness(&world, world.denied(*denial)?, witness)?
                }
                Inference::Sum(summands) => arithmetic::check(self.calculus.theory, &world, summands)?,
            }
        }
        require(open.is_empty(), "it leaves a case open")
    }
}
