//! The search for proofs. It may guess as it likes, since the checker replays what it finds.
//!
//! | File | Looks for |
//! |---|---|
//! | this one | a proof of a goal, by matching each side's steps and predicates |
//! | `cases` | splits that make every case of a world impossible |
//! | `unfold` | the atoms that are worth unfolding, and an end to recursion |
//! | `witness` | values that make a query true, and else what it hangs on |
//! | `arithmetic` | inequalities that contradict each other |
//! | `induction`, `recall` | proofs of invariants, and instances of them that help a case |
//! | `patience` | proofs that operators let silent steps pass |
//! | `relate`, `rewrite` | links between targets |

mod arithmetic;
mod cases;
mod induction;
mod patience;
mod recall;
mod relate;
mod rewrite;
mod unfold;
mod witness;

pub use induction::{Case, OpenCase};

use super::Method;
use super::budget::Budget;
use super::checker::{Calculus, Checker, Halt, Lemma, Link, Matching, Proof, World};
use super::equations::Equations;
use super::logic::{Atom, Goal, Level, Symbol, Theory};
use crate::language::{Expr, Sort, Var};
use relate::Reach;
use rustc_hash::FxHashSet;

/// How many goals may be open at once.
const MAX_NESTING: usize = 40;

type Pair = [Expr; 2];

/// A goal up to the names of its variables, with the number of its conditions and its level.
type Shape = (Pair, usize, Level);

/// A derived rule that found no answer.
pub struct Stuck {
    /// 0 for the left side of the goal, 1 for the right.
    pub side: usize,
    symbol: Symbol,
    /// Its assumptions, with the cases that were split on.
    pub world: World,
    /// Targets that would have answered it, had they been related.
    pub pair: Option<Pair>,
    pub subject: Vec<Var>,
    /// Where a goal about those targets got stuck in turn.
    pub inner: Option<Box<Stuck>>,
}

impl Stuck {
    pub fn conclusion(&self) -> Atom {
        Atom::new(self.symbol, &self.world.notes[..self.world.notes.len() - self.subject.len()])
    }

    /// The store that the step starts from, and the values of `subject`.
    pub fn instance(&self) -> (&Expr, &[Expr]) {
        (&self.world.notes[1], &self.world.notes[self.world.notes.len() - self.subject.len()..])
    }
}

/// A proof that is not yet checked.
pub struct Found {
    pub proof: Proof,
    pub method: Method,
}

/// How hard an attempt tries.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effort {
    /// How often a new goal may be larger than the one that it serves.
    pub depth: usize,
    /// Unfold recursive rules even where that guesses the shape of a variable.
    pub is_eager: bool,
    /// Use what was read of Rust code.
    pub reads_code: bool,
    /// Use invariants and induction hypotheses, and proved laws in more ways.
    pub is_thorough: bool,
    /// Of those, use only the induction hypotheses.
    pub ignores_invariants: bool,
}

pub struct Prover<'a> {
    pub calculus: Calculus<'a>,
    pub checker: Checker<'a>,
    pub effort: Effort,
    recursion: unfold::Recursion,
    /// The strong theorems without conditions, as a means to rewrite.
    equations: Equations,
    /// The goals being proved, and those already proved with their help.
    hypotheses: Vec<Goal>,
    /// How many of those say that an operator is commutative, and may be used to rewrite.
    commuting: usize,
    /// Goals that failed in this attempt, each with the depth that it was allowed.
    failures: FxHashSet<(Shape, usize)>,
    /// Where the first goal that failed in the current case got stuck. It only serves the report.
    stuck: Option<Stuck>,
}

impl<'a> Prover<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        Prover {
            calculus: Calculus::new(theory, Budget::default()),
            checker: Checker::new(theory),
            effort: Effort::default(),
            recursion: unfold::Recursion::new(theory),
            equations: Equations::default(),
            hypotheses: Vec::new(),
            commuting: 0,
            failures: FxHashSet::default(),
            stuck: None,
        }
    }

    pub fn theory(&self) -> &'a Theory<'a> {
        self.calculus.theory
    }

    fn start(&mut self, size: usize) -> Reach {
        self.calculus.premises = Default::default();
        (self.hypotheses, self.commuting, self.failures, self.stuck) = Default::default();
        Reach {
            depth: self.effort.depth,
            size,
            nesting: 0,
            visible: 0,
            new_goals: false,
            level: Level::Strong,
        }
    }

    pub fn search(&mut self, goal: &Goal) -> Result<Result<Found, Option<Stuck>>, Halt> {
        // A strong proof has more means, and proves the weaker claim too.
        if goal.level != Level::Strong {
            let kept = self.calculus.budget.left / 2;
            self.calculus.budget.left -= kept;
            let strong = self.search(&Goal { level: Level::Strong, ..goal.clone() });
            self.calculus.budget.left += kept;
            if let Ok(Ok(_)) = strong {
                return strong;
            }
        }
        let (reach, world) = (Reach { level: goal.level, ..self.start(size(&goal.sides)) }, World::of(goal));
        let found = |link, method| Ok(Ok(Found { proof: Proof::Link(link), method }));
        if let Some(link) = self.related(&world, &goal.sides, reach)? {
            return found(link, Method::OtherLaws);
        }
        if let Some(matching) = self.establish(goal.clone(), reach)? {
            let conditions = (0..goal.conditions.len()).collect();
            let lemma = Lemma { conditions, level: goal.level, matching, ..Lemma::default() };
            return found(Link::Lemma(lemma), Method::RuleMatching { lemmas: self.hypotheses.len() - 1 });
        }
        let stuck = self.stuck.take();
        match self.related_inside(&world, &goal.sides, Reach { new_goals: true, ..reach })? {
            Some(link) => found(link, Method::RuleMatching { lemmas: self.hypotheses.len() }),
            None => Ok(Err(stuck)),
        }
    }

    /// Looks for one proof that each of several operators is commutative.
    pub fn search_commuting(&mut self, goals: &[Goal]) -> Result<Option<Proof>, Halt> {
        let reach = self.start(0);
        (self.hypotheses, self.commuting) = (goals.to_vec(), goals.len());
        let matchings = goals.iter().map(|goal| self.matching(goal, reach).map(Result::ok));
        Ok(matchings.collect::<Result<Option<_>, _>>()?.map(Proof::Together))
    }

    /// Has the checker replay a proof, within so much `work`. Later proofs may then use the goals.
    pub fn submit(&mut self, goals: &[Goal], proof: &Proof, work: u64) -> Result<(), Halt> {
        let known = self.checker.theorems().len();
        self.checker.check(goals, proof, work)?;
        let may_rewrite = |goal: &Goal| goal.level == Level::Strong && goal.conditions.is_empty();
        for (number, goal) in (known..).zip(goals).filter(|(_, goal)| may_rewrite(goal)) {
            let ([left, right], signature) = (&goal.sides, &self.theory().language.signature);
            self.equations
                .add(signature, number, left, right, &|var| *goal.variables.sort(var) == Sort::Process);
        }
        Ok(())
    }

    /// Adds the goal to the candidate bisimulation and matches its steps. If that fails, it is withdrawn with
    /// everything that was proved while it stood.
    fn establish(&mut self, goal: Goal, reach: Reach) -> Result<Option<Matching>, Halt> {
        let key = (shape(&goal), reach.depth);
        if reach.nesting > MAX_NESTING || self.failures.contains(&key) {
            return Ok(None);
        }
        let (before, earlier) = (self.hypotheses.len(), self.stuck.take());
        self.hypotheses.push(goal.clone());
        match self.matching(&goal, reach)? {
            Ok(matching) => {
                self.stuck = earlier;
                Ok(Some(matching))
            }
            Err(stuck) => {
                self.hypotheses.truncate(before);
                self.failures.insert(key);
                self.stuck = earlier.or(Some(stuck));
                Ok(None)
            }
        }
    }

    fn matching(&mut self, goal: &Goal, reach: Reach) -> Result<Result<Matching, Stuck>, Halt> {
        let (mut matching, reach) = (Vec::new(), Reach { level: goal.level.of_targets(), ..reach });
        for symbol in self.theory().observations() {
            for side in 0..2 {
                let worlds = self.calculus.unanswered(goal, symbol, side)?;
                match self.refute(worlds, Some(reach))? {
                    Ok(refutation) => matching.push(refutation),
                    Err(cases::Gap { world, pair }) => {
                        let (subject, inner) = (goal.subject.clone(), self.stuck.take().map(Box::new));
                        return Ok(Err(Stuck { side, symbol, world, pair, subject, inner }));
                    }
                }
            }
        }
        Ok(Ok(matching))
    }

    /// Whether every case of a world is seen to be impossible. No proof rests on it.
    pub fn is_contradictory(&mut self, world: World) -> Result<bool, Halt> {
        Ok(self.refute(vec![world], None)?.is_ok())
    }
}

fn size([left, right]: &Pair) -> usize {
    left.size() + right.size()
}

fn shape(goal: &Goal) -> Shape {
    let mut values: Vec<(Var, Expr)> = Vec::new();
    for var in goal.sides.iter().flat_map(Expr::vars) {
        if !values.iter().any(|(known, _)| *known == var) {
            values.push((var, Expr::Var(Var(values.len()))));
        }
    }
    (goal.sides.each_ref().map(|side| side.substitute(&values)), goal.conditions.len(), goal.level)
}
