//! Derives steps and predicates by trying every rule.

use super::matching::{match_all, match_one};
use super::{Env, Then, build};
use crate::rule::{Conclusion, Expr, Premise};
use crate::{Language, Value};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

/// A transition out of a state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    /// The label, or `()`.
    pub action: Value,
    /// The store afterwards, or `()`.
    pub after: Value,
    /// The term afterwards.
    pub target: Value,
}

impl Language {
    /// Every step of a state.
    ///
    /// # Panics
    /// If a step depends on itself.
    pub fn steps(&self, term: &Value, store: &Value) -> BTreeSet<Step> {
        let steps = Interpreter::unbounded(self).steps(term, store);
        steps.iter().cloned().map(|[action, after, target]| Step { action, after, target }).collect()
    }

    /// Every step of a state with the number of its derivations, in which the copies of an element are told apart. A
    /// predicate, an `in` and a pattern whose rest is known count once.
    ///
    /// # Panics
    /// If a step depends on itself.
    pub fn derivation_counts(&self, term: &Value, store: &Value) -> BTreeMap<Step, u64> {
        let (interpreter, mut counts) =
            (Interpreter { counts: true, ..Interpreter::unbounded(self) }, BTreeMap::new());
        for [action, after, target] in interpreter.steps(term, store).iter().cloned() {
            *counts.entry(Step { action, after, target }).or_default() += 1;
        }
        counts
    }

    /// Whether a state meets a predicate.
    ///
    /// # Panics
    /// If there is no such predicate, or if it depends on itself.
    pub fn holds(&self, predicate: &str, term: &Value, store: &Value) -> bool {
        let index = self.signature.predicates.iter().position(|name| name == predicate);
        Interpreter::unbounded(self).holds(index.expect("the predicate is declared"), term, store)
    }
}

/// A predicate, or `None` for steps, and a state.
type Question = (Option<usize>, [Value; 2]);

/// Distinct `[action, after, target]` triples, sorted. A predicate that holds is answered by one dummy.
pub(super) type Answers = Rc<[[Value; 3]]>;

/// Remembers its answers, and may give up.
pub(crate) struct Interpreter<'a> {
    language: &'a Language,
    /// `None` marks a question that is being answered.
    answers: RefCell<HashMap<Question, Option<Answers>>>,
    fuel: Cell<usize>,
    max_size: usize,
    /// Its answers have a step once for each derivation.
    counts: bool,
}

impl<'a> Interpreter<'a> {
    pub fn unbounded(language: &'a Language) -> Self {
        Interpreter::bounded(language, usize::MAX, usize::MAX)
    }

    /// Gives up after `fuel` units of work, or at a target of more than `max_size` nodes.
    pub fn bounded(language: &'a Language, fuel: usize, max_size: usize) -> Self {
        Interpreter { language, answers: RefCell::default(), fuel: Cell::new(fuel), max_size, counts: false }
    }

    /// If so, no answer can be trusted.
    pub fn gave_up(&self) -> bool {
        self.fuel.get() == 0
    }

    /// Counts a unit of work, and says whether to go on.
    pub fn work(&self) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        !self.gave_up()
    }

    pub(super) fn steps(&self, term: &Value, store: &Value) -> Answers {
        self.ask((None, [term.clone(), store.clone()]))
    }

    pub fn holds(&self, predicate: usize, term: &Value, store: &Value) -> bool {
        !self.ask((Some(predicate), [term.clone(), store.clone()])).is_empty()
    }

    fn ask(&self, question: Question) -> Answers {
        if let Some(known) = self.answers.borrow().get(&question) {
            let term = &question.1[0];
            return known
                .clone()
                .unwrap_or_else(|| panic!("`{}` depends on itself", self.language.show(term)));
        }
        self.answers.borrow_mut().insert(question.clone(), None);
        let answers = self.derive(&question);
        self.answers.borrow_mut().insert(question, Some(answers.clone()));
        answers
    }

    fn derive(&self, (predicate, state): &Question) -> Answers {
        let (mut found, mut env) = (Vec::new(), Vec::new());
        for rule in &self.language.rules {
            let concluded = if let Conclusion::Holds(index) = rule.conclusion { Some(index) } else { None };
            if concluded != *predicate
                || matches!(rule.source[0], Expr::Node(head, _) if head != state[0].head())
            {
                continue;
            }
            env.resize(rule.variables.len(), None);
            match_all(&rule.source, state, &mut env, &mut |env| {
                self.solve(&rule.premises, env, &mut |env| match &rule.conclusion {
                    Conclusion::Holds(_) => found.push([(); 3].map(|()| state[1].clone())),
                    Conclusion::Step(step) => {
                        let step = step.each_ref().map(|expr| build(expr, env));
                        if step[2].size() > self.max_size { self.fuel.set(0) } else { found.push(step) }
                    }
                });
            });
        }
        found.sort();
        found.dedup_by(|a, b| !self.counts && a == b);
        found.into()
    }

    /// Calls `then` for every way to meet the premises.
    pub fn solve(&self, premises: &[Premise], env: &mut Env, then: Then) {
        if !self.work() {
            return;
        }
        let Some((premise, rest)) = premises.split_first() else { return then(env) };
        let next: Then = &mut |env| self.solve(rest, env, then);
        match premise {
            Premise::Step([term, store], patterns) => {
                for step in self.steps(&build(term, env), &build(store, env)).iter() {
                    match_all(patterns, step, env, next);
                }
            }
            Premise::Holds([term, store], predicate) => {
                if self.holds(*predicate, &build(term, env), &build(store, env)) {
                    next(env);
                }
            }
            Premise::Equal(built, pattern) => match_one(pattern, &build(built, env), env, next),
            Premise::Contains(multiset, pattern) => {
                let elements: BTreeSet<_> = build(multiset, env).args().iter().cloned().collect();
                elements.iter().for_each(|element| match_one(pattern, element, env, next));
            }
            Premise::Each(values, var) => {
                values.iter().for_each(|value| match_one(&Expr::Var(*var), value, env, next))
            }
            Premise::Not(refused, _) => {
                let mut met = false;
                self.solve(refused, env, &mut |_| met = true);
                if !met {
                    next(env);
                }
            }
        }
    }
}
