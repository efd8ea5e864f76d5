//! Rule matching: every derived rule of one side is answered by the other.

use super::relate::Reach;
use super::solve::Eliminate;
use super::unfold::Translator;
use super::world::{Leads, Split};
use super::{Fact, Prover, Query, World};
use crate::language::{Curried, Expr, Label, Law, PredicateId, Sort, Var};
use crate::prove::Method;
use crate::prove::budget::{Exhausted, Within};
use std::rc::Rc;

/// How many splits may lie on one branch.
const MAX_SPLITS: usize = 48;
/// How many goals may be open at once.
const MAX_NESTING: usize = 40;

/// For all values of its free variables that meet the conditions, the sides are bisimilar.
#[derive(Clone)]
pub struct Goal {
    pub left: Expr,
    pub right: Expr,
    pub conditions: Vec<Fact>,
    /// The variables whose values a failure should report.
    pub subject: Vec<Var>,
}

/// A goal up to the names of its variables, with the number of its conditions.
pub type Shape = (Expr, Expr, usize);

/// A derived rule that found no answer.
pub struct Stuck {
    pub on_left: bool,
    /// Its assumptions, with the cases that were split on. The notes are the parts of `conclusion`
    /// and then the values of `subject`.
    pub world: World,
    /// Read the parts from `world`.
    conclusion: Curried,
    /// Targets that would have answered it, had they been related.
    pub pair: Option<(Expr, Expr)>,
    pub subject: Vec<Var>,
    /// Where a goal about those targets got stuck in turn.
    pub inner: Option<Box<Stuck>>,
}

impl Stuck {
    pub fn conclusion(&self) -> Curried {
        let mut notes = self.world.notes.iter();
        self.conclusion.map(|part| notes.next().unwrap_or(part).clone())
    }

    /// The store that the step starts from, and the values of `subject`.
    pub fn instance(&self) -> (&Expr, &[Expr]) {
        (&self.world.notes[1], &self.world.notes[self.conclusion.parts().len()..])
    }
}

impl Goal {
    fn shape(&self) -> Shape {
        let mut values: Vec<(Var, Expr)> = Vec::new();
        for var in self.left.vars().into_iter().chain(self.right.vars()) {
            if !values.iter().any(|(known, _)| *known == var) {
                values.push((var, Expr::Var(Var(values.len()))));
            }
        }
        (self.left.substitute(&values), self.right.substitute(&values), self.conditions.len())
    }
}

impl Prover<'_> {
    pub fn goal(&mut self, law: &Law) -> Goal {
        let mut translator = Translator::new(self, &law.scope);
        let (left, right) = (translator.expr(&law.left), translator.expr(&law.right));
        law.conditions.iter().for_each(|premise| translator.condition(&premise.condition));
        Goal { left, right, conditions: translator.query.facts, subject: translator.vars }
    }

    /// Proves a goal, which later proofs may then use. `depth` bounds how often a new goal may be
    /// larger than the one that it serves.
    pub fn prove(&mut self, goal: &Goal, depth: usize) -> Within<Result<Method, Option<Stuck>>> {
        self.hypotheses.clear();
        self.failures.clear();
        self.witnessed.clear();
        self.asked_for_collection = false;
        self.stuck = None;
        let reach = Reach {
            depth,
            size: goal.left.size() + goal.right.size(),
            nesting: 0,
            visible: 0,
            new_goals: false,
        };
        let assumed = Query::new(Vec::new(), goal.conditions.clone());
        let method = if self.related(&assumed, &goal.left, &goal.right, reach)? {
            Method::OtherLaws
        } else if self.establish(goal.clone(), reach)? {
            Method::RuleMatching { lemmas: self.hypotheses.len() - 1 }
        } else {
            let stuck = self.stuck.take();
            if !self.related_inside(&assumed, &goal.left, &goal.right, Reach { new_goals: true, ..reach })? {
                return Ok(Err(stuck));
            }
            Method::RuleMatching { lemmas: self.hypotheses.len() }
        };
        self.admit(goal.clone());
        self.assumed_inhabited.append(&mut self.witnessed);
        Ok(Ok(method))
    }

    /// Whether no values meet the conditions of the goal.
    pub fn is_contradictory(&mut self, goal: &Goal) -> Within<bool> {
        let reach = Reach { depth: 0, size: 0, nesting: 0, visible: 0, new_goals: false };
        let mut start = Query::new(Vec::new(), goal.conditions.clone());
        start.notes = goal.conditions.iter().flat_map(Fact::free_vars).map(Expr::Var).collect();
        let mut worlds = self.solve(start, Eliminate::All)?;
        let mut multisets: Vec<Var> =
            worlds.iter().flat_map(|it| &it.facts).flat_map(Fact::free_vars).collect();
        multisets.retain(|&var| matches!(self.sort(var), Sort::Bag(_)));
        multisets.sort();
        multisets.dedup();
        for var in multisets.into_iter().take(4) {
            let cases = worlds.iter().map(|world| self.split(world, Split::Cases(var)));
            worlds = cases.collect::<Within<Vec<_>>>()?.concat();
        }
        while let Some(world) = worlds.pop() {
            let values: Vec<Var> = world.notes.iter().flat_map(Expr::vars).collect();
            if values.iter().any(|&var| self.is_empty(self.sort(var))) {
                continue;
            }
            let partly_empty = values
                .into_iter()
                .filter(|&var| self.has_few_cases(var) && self.has_empty_case(self.sort(var)));
            // Two calls have the same result once their arguments are seen to be the same.
            let calls = world.facts.iter().filter(|fact| matches!(fact, Fact::Call { .. }));
            match calls.flat_map(Fact::free_vars).chain(partly_empty).find(|&var| self.has_few_cases(var)) {
                Some(var) => worlds.extend(self.split(&world, Split::Cases(var))?),
                None if self.open_case(world, reach)?.is_some() => return Ok(false),
                None => {}
            }
        }
        Ok(true)
    }

    /// Records a goal that has been proved.
    pub fn admit(&mut self, theorem: Goal) {
        if theorem.conditions.is_empty() {
            let is_process = |var: Var| self.variables[var.0].sort == Sort::Process;
            self.equations.add(&self.language.signature, &theorem.left, &theorem.right, &is_process);
        }
        self.theorems.push(theorem);
    }

    /// Adds the goal to the candidate bisimulation and checks its steps.
    ///
    /// The goal may be assumed for targets only, that is after a step. If it fails, it is withdrawn
    /// with everything that was proved while it stood.
    pub(super) fn establish(&mut self, goal: Goal, reach: Reach) -> Within<bool> {
        let key = (goal.shape(), reach.depth);
        if reach.nesting > MAX_NESTING || self.failures.contains(&key) {
            return Ok(false);
        }
        let (before, earlier) = (self.hypotheses.len(), self.stuck.take());
        self.hypotheses.push(goal.clone());
        let predicates = (0..self.language.signature.predicates.len()).map(|index| Some(PredicateId(index)));
        // What no rule concludes holds of no term.
        let rules = &self.language.rules;
        for observation in predicates
            .chain([None])
            .filter(|&it| rules.iter().any(|closed| closed.rule.conclusion.predicate() == it))
        {
            if let Some(stuck) = self.unanswered(&goal, observation, reach)? {
                self.hypotheses.truncate(before);
                self.failures.insert(key);
                self.stuck = earlier.or(Some(stuck));
                return Ok(false);
            }
        }
        self.stuck = earlier;
        Ok(true)
    }

    /// Looks for a derived rule for a predicate, or for steps, that the other side does not answer.
    fn unanswered(
        &mut self,
        goal: &Goal,
        predicate: Option<PredicateId>,
        reach: Reach,
    ) -> Within<Option<Stuck>> {
        let signature = &self.language.signature;
        let [before, after] = ["d", "d"].map(|name| Expr::Var(self.fresh(name, signature.store_sort())));
        let action = Expr::Var(self.fresh("l", signature.label_sort()));
        let (target, reply) = (Expr::Var(self.fresh("t", Sort::Process)), self.fresh("t", Sort::Process));
        let formula = |source: &Expr, target: &Expr| match predicate {
            Some(predicate) => Curried::Holds { predicate, source: source.clone(), store: before.clone() },
            None => Curried::Step {
                source: source.clone(),
                label: Label { before: before.clone(), action: action.clone(), after: after.clone() },
                target: target.clone(),
            },
        };
        for (on_left, mover, other) in [(true, &goal.left, &goal.right), (false, &goal.right, &goal.left)] {
            let conclusion = formula(mover, &target);
            let mut start = Query::new(Vec::new(), goal.conditions.clone());
            start.facts.push(Fact::Formula(conclusion.clone()));
            start.notes = conclusion
                .parts()
                .into_iter()
                .cloned()
                .chain(goal.subject.iter().copied().map(Expr::Var))
                .collect();
            start.notes.push(other.clone());
            for mut world in self.unfold(start, Eliminate::All)? {
                // Suppose that the other side has no answer, and show that this cannot be.
                let Some(other) = world.notes.pop() else { continue };
                let mut parts = [other].into_iter().chain(world.notes[1..].iter().cloned());
                let mut wanted = conclusion.map(|part| parts.next().unwrap_or_else(|| part.clone()));
                let mut answer = Query::default();
                if let Curried::Step { target, .. } = &mut wanted {
                    answer.vars.push(reply);
                    answer
                        .facts
                        .push(Fact::Related(std::mem::replace(target, Expr::Var(reply)), Expr::Var(reply)));
                }
                answer.facts.push(Fact::Formula(wanted));
                world.facts.extend(
                    self.unfold(answer, Eliminate::Own)?.into_iter().map(|it| Fact::Not(Rc::new(it))),
                );
                if let Some((world, pair)) = self.open_case(world, reach)? {
                    let (subject, inner) = (goal.subject.clone(), self.stuck.take().map(Box::new));
                    return Ok(Some(Stuck { on_left, world, conclusion, pair, subject, inner }));
                }
            }
        }
        Ok(None)
    }

    /// Splits `world` until every case is impossible, or returns one that is not seen to be.
    fn open_case(&mut self, world: World, reach: Reach) -> Within<Option<(World, Option<Pair>)>> {
        let mut cases = vec![(world, 0)];
        'cases: while let Some((world, splits)) = cases.pop() {
            let mut leads = Leads::default();
            self.stuck = None;
            if self.is_impossible(&world, &mut leads)? {
                continue;
            }
            for new_goals in [false, true] {
                for (left, right) in &leads.pairs {
                    if self.related(&world, left, right, Reach { new_goals, ..reach })? {
                        continue 'cases;
                    }
                }
            }
            let split =
                leads.split.map(|(_, split)| split).or_else(|| self.last_resort(&world).map(Split::Cases));
            let Some(split) = split.filter(|_| splits < MAX_SPLITS) else {
                return Ok(Some((world, leads.pairs.into_iter().next())));
            };
            cases.extend(self.split(&world, split)?.into_iter().map(|case| (case, splits + 1)));
            if cases.len() > 1 << 16 {
                return Err(Exhausted);
            }
        }
        Ok(None)
    }

    fn has_few_cases(&self, var: Var) -> bool {
        let signature = &self.language.signature;
        !signature.is_infinite(self.sort(var)) && signature.cases(self.sort(var)).is_some()
    }

    /// Whether a constructor somewhere inside a finite sort has no values.
    fn has_empty_case(&self, sort: &Sort) -> bool {
        let cases = self.language.signature.cases(sort).unwrap_or_default();
        cases.iter().flat_map(|(_, fields)| fields).any(|it| self.is_empty(it) || self.has_empty_case(it))
    }

    /// The last resort for a split: a variable of a finite sort that something denied depends on, or a
    /// multiset that is denied to be exactly something.
    fn last_resort(&self, world: &World) -> Option<Var> {
        let denials = || world.facts.iter().filter(|fact| matches!(fact, Fact::Not(_)));
        let exact = |fact: &Fact| match fact {
            Fact::Not(denied) => match &denied.facts[..] {
                [Fact::Equal(Expr::Var(var), Expr::Bag { parts, .. })] if parts.is_empty() => Some(*var),
                _ => None,
            },
            _ => None,
        };
        denials()
            .flat_map(Fact::free_vars)
            .find(|&var| self.has_few_cases(var))
            .or_else(|| denials().filter_map(exact).find(|&var| matches!(self.sort(var), Sort::Bag(_))))
    }
}

type Pair = (Expr, Expr);
