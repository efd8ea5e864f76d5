//! The steps of closed terms, by the rules and by what was read of their Rust code.
//!
//! What other code returns is unknown, so a step is either certain or merely possible. Every certain
//! step is real, and every real step is among the certain and possible ones.

use super::evaluate::Tables;
use super::value::{Shape, Truth, Value, Values};
use crate::curry::{Action, Language, Plan};
use crate::language::{Expr, Head, PredicateId, Scope, Silent, Sort};
use crate::prove::budget::{Budget, Exhausted, Within};
use crate::prove::logic::{Functions, Theory, clash};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How deep premises may nest. Past this, or in a cycle, the term is given up.
pub const MAX_DEPTH: usize = 100;
const MAX_VALUE_SIZE: usize = 400;
/// The largest type that a variable ranges over value by value.
const MAX_RANGE: usize = 1024;

/// A step, or for a predicate the mere fact that it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Outcome {
    /// The action, the store after and the target.
    pub parts: [Value; 3],
    pub certain: bool,
}

/// Values for the variables of one rule.
#[derive(Clone)]
pub struct Branch {
    pub values: Vec<Option<Value>>,
    pub certain: bool,
}

pub struct Interpreter<'a> {
    pub language: &'a Language,
    pub functions: &'a Functions,
    pub tables: Tables,
    pub values: Values,
    pub budget: Budget,
    known: FxHashMap<(Value, Value, Option<PredicateId>), Rc<[Outcome]>>,
    /// The states whose steps are being found.
    open: Vec<[Value; 2]>,
    pub depth: usize,
    /// If that is wanted, the numbers of the rules that have given something.
    pub fired: Option<Vec<usize>>,
}

impl<'a> Interpreter<'a> {
    pub fn new(theory: &Theory<'a>) -> Self {
        Interpreter {
            language: theory.language,
            functions: theory.functions,
            tables: Tables::default(),
            values: Values::new(),
            budget: Budget::default(),
            known: FxHashMap::default(),
            open: Vec::new(),
            depth: 0,
            fired: None,
        }
    }

    /// One that has the same values, remembers no answer, and notes the rules that it uses.
    pub fn watching(&self, work: u64) -> Self {
        let (tables, known, open) = Default::default();
        let (values, budget, fired) = (self.values.clone(), Budget { left: work }, Some(Vec::new()));
        Interpreter { tables, values, budget, known, open, depth: 0, fired, ..*self }
    }

    pub fn holds(&mut self, predicate: PredicateId, term: Value, store: Value) -> Within<Truth> {
        let outcomes = self.outcomes(Some(predicate), term, store)?;
        Ok(outcomes
            .iter()
            .map(|it| if it.certain { Truth::Yes } else { Truth::Maybe })
            .fold(Truth::No, Truth::max))
    }

    /// Whether a step from this store is silent.
    pub fn is_silent(&mut self, step: Outcome, store: Value) -> Within<Truth> {
        let mut matches = Vec::new();
        for Silent { scope, pattern } in &self.language.silent {
            let start = Branch { values: vec![None; scope.variables.len()], certain: true };
            let pattern = self.pattern(pattern, scope, &start)?;
            self.match_all(vec![(&pattern, step.parts[0])], start, &mut matches)?;
        }
        let label = matches
            .iter()
            .map(|it| if it.certain { Truth::Yes } else { Truth::Maybe })
            .fold(Truth::No, Truth::max);
        Ok(label.min(self.values.equal(store, step.parts[1])))
    }

    /// The ways in which a predicate holds, or with `None` the steps.
    pub fn outcomes(
        &mut self,
        predicate: Option<PredicateId>,
        term: Value,
        store: Value,
    ) -> Within<Rc<[Outcome]>> {
        self.sought(predicate, term, store, None)
    }

    /// The same. If the steps of the state are still being found, only rules that could give the `action` are run.
    fn sought(
        &mut self,
        predicate: Option<PredicateId>,
        term: Value,
        store: Value,
        action: Option<&Expr>,
    ) -> Within<Rc<[Outcome]>> {
        self.budget.spend(1)?;
        if let Some(known) = self.known.get(&(term, store, predicate)) {
            return Ok(known.clone());
        }
        let &Shape::App(Head::Variant(operator), _) = self.values.shape(term) else {
            return Ok(Rc::new([Outcome { parts: [Value::UNKNOWN; 3], certain: false }]));
        };
        if self.depth > MAX_DEPTH {
            return Err(Exhausted);
        }
        self.depth += 1;
        let fence = self.tables.raise_fence();
        let mut outcomes = Vec::new();
        let (action, open) = (action.filter(|_| self.open.contains(&[term, store])), self.open.len());
        self.open.extend(predicate.is_none().then_some([term, store]));
        let mut rules = self.language.rules_of(operator).filter(|(_, it)| {
            let (conclusion, one) = (&it.rule.conclusion, std::slice::from_ref);
            conclusion.predicate() == predicate
                && !conclusion.action().zip(action).is_some_and(|(own, sought)| clash(one(own), one(sought)))
        });
        let evaluated = rules.try_for_each(|(number, closed)| {
            for branch in self.instances(&closed.plan, &closed.rule.scope, &[term, store])? {
                let mut parts = [Value::UNKNOWN; 3];
                for (part, expr) in parts.iter_mut().zip(&closed.rule.conclusion.parts()[2..]) {
                    *part = self.build(expr, &closed.rule.scope, &branch)?;
                }
                outcomes.push(Outcome { parts, certain: branch.certain });
                self.fired.iter_mut().for_each(|fired| fired.push(number));
            }
            Ok(())
        });
        self.depth -= 1;
        self.open.truncate(open);
        self.tables.fence = fence;
        evaluated?;
        outcomes.sort();
        outcomes.dedup();
        let outcomes: Rc<[Outcome]> = outcomes.into();
        if action.is_none() {
            self.known.insert((term, store, predicate), outcomes.clone());
        }
        Ok(outcomes)
    }

    /// Every way to carry out a plan on these inputs.
    pub fn instances(&mut self, plan: &Plan, scope: &Scope, inputs: &[Value]) -> Within<Vec<Branch>> {
        let mut branches = Vec::new();
        let start = Branch { values: vec![None; scope.variables.len()], certain: true };
        self.match_all(plan.inputs.iter().zip(inputs.iter().copied()).collect(), start, &mut branches)?;
        plan.stages.iter().try_fold(branches, |branches, stage| self.act(&stage.action, scope, branches))
    }

    fn act(&mut self, action: &Action, scope: &Scope, branches: Vec<Branch>) -> Within<Vec<Branch>> {
        let mut out = Vec::new();
        for branch in branches {
            let doubted = || Branch { certain: false, ..branch.clone() };
            match action {
                Action::Range(var) => match self
                    .all_values(&scope.variable(*var).sort)
                    .filter(|all| !all.is_empty())
                {
                    Some(all) => all.into_iter().try_for_each(|value| {
                        self.match_all(vec![(&Expr::Var(*var), value)], branch.clone(), &mut out)
                    })?,
                    None => self.match_all(vec![(&Expr::Var(*var), Value::UNKNOWN)], doubted(), &mut out)?,
                },
                Action::Match { value, pattern } => {
                    let (value, pattern) =
                        (self.build(value, scope, &branch)?, self.pattern(pattern, scope, &branch)?);
                    self.match_all(vec![(&pattern, value)], branch, &mut out)?;
                }
                Action::Member { pattern, bag } => {
                    let (bag, pattern) =
                        (self.build(bag, scope, &branch)?, &self.pattern(pattern, scope, &branch)?);
                    match self.values.shape(bag).clone() {
                        Shape::Bag(items) => items.iter().try_for_each(|&item| {
                            self.match_all(vec![(pattern, item)], branch.clone(), &mut out)
                        })?,
                        _ => self.match_all(vec![(pattern, Value::UNKNOWN)], doubted(), &mut out)?,
                    }
                }
                Action::Guard(code) => {
                    let value = self.build(&Expr::Rust(*code), scope, &branch)?;
                    self.match_all(vec![(&Expr::constant(Head::Bool(true)), value)], branch, &mut out)?;
                }
                Action::Each { items, pattern } => match self.items(scope.escape(*items), &branch)? {
                    Some(all) => all.into_iter().try_for_each(|item| {
                        self.match_all(vec![(pattern, item)], branch.clone(), &mut out)
                    })?,
                    None => self.match_all(vec![(pattern, Value::UNKNOWN)], doubted(), &mut out)?,
                },
                Action::Relate(judgement) => {
                    let inputs = judgement
                        .inputs
                        .iter()
                        .map(|it| self.build(it, scope, &branch))
                        .collect::<Within<_>>()?;
                    let pattern = self.pattern(&judgement.output, scope, &branch)?;
                    for (output, certain) in self.outputs(judgement.relation, inputs)? {
                        let next =
                            Branch { values: branch.values.clone(), certain: branch.certain && certain };
                        self.match_all(vec![(&pattern, output)], next, &mut out)?;
                    }
                }
                Action::Ask(formula) => {
                    let (term, store) = (
                        self.build(formula.source(), scope, &branch)?,
                        self.build(formula.store(), scope, &branch)?,
                    );
                    let patterns =
                        formula.parts().into_iter().skip(2).map(|it| self.pattern(it, scope, &branch));
                    let patterns = patterns.collect::<Within<Vec<_>>>()?;
                    for outcome in self.sought(formula.predicate(), term, store, patterns.first())?.iter() {
                        let next = Branch {
                            values: branch.values.clone(),
                            certain: branch.certain && outcome.certain,
                        };
                        self.match_all(patterns.iter().zip(outcome.parts).collect(), next, &mut out)?;
                    }
                }
                Action::Refuse(actions) => {
                    let start = vec![Branch { certain: true, ..branch.clone() }];
                    let found = actions
                        .iter()
                        .try_fold(start, |branches, action| self.act(action, scope, branches))?;
                    if !found.iter().any(|it| it.certain) {
                        out.push(Branch { certain: branch.certain && found.is_empty(), ..branch });
                    }
                }
            }
        }
        Ok(out)
    }

    pub fn build(&mut self, expr: &Expr, scope: &Scope, branch: &Branch) -> Within<Value> {
        self.evaluate(expr, Some(scope), &|var| branch.values[var].unwrap_or(Value::UNKNOWN))
    }

    /// The pattern with the value of each escape in its place, where that is known.
    fn pattern(&mut self, pattern: &Expr, scope: &Scope, branch: &Branch) -> Within<Expr> {
        let mut result = Ok(());
        let mut computed = |part: &Expr| {
            let Expr::Rust(_) = part else { return None };
            let value = self.build(part, scope, branch).map_err(|error| result = Err(error)).ok()?;
            self.values.exact(value)
        };
        let pattern = pattern.replace(&mut computed);
        result.map(|()| pattern)
    }

    /// The value of an expression, given those of its variables by index.
    pub fn evaluate(
        &mut self,
        expr: &Expr,
        scope: Option<&Scope>,
        variable: &dyn Fn(usize) -> Value,
    ) -> Within<Value> {
        let mut all = |exprs: &[Expr]| {
            exprs.iter().map(|it| self.evaluate(it, scope, variable)).collect::<Within<Vec<_>>>()
        };
        let value = match expr {
            Expr::Var(var) => return Ok(variable(var.0)),
            Expr::Rust(id) => {
                let Some(escape) = scope.map(|it| it.escape(*id)) else { return Ok(Value::UNKNOWN) };
                let Some(&function) = self.functions.of_escapes.get(&(escape.meaning.clone(), false)) else {
                    return Ok(Value::UNKNOWN);
                };
                return self.call(function, escape.reads.iter().map(|read| variable(read.var.0)).collect());
            }
            Expr::App(head, args) => {
                let args = all(args)?;
                self.values.make(Shape::App(head.clone(), args.into()))
            }
            Expr::Bag { items, parts } => {
                let mut items = all(items)?;
                for part in all(parts)? {
                    let Shape::Bag(more) = self.values.shape(part) else { return Ok(Value::UNKNOWN) };
                    items.extend_from_slice(more);
                }
                self.values.bag(items)
            }
        };
        self.budget.spend(2)?;
        if self.values.size(value) > MAX_VALUE_SIZE { Err(Exhausted) } else { Ok(value) }
    }

    /// Adds to `out` each extension of `branch` under which every pattern may match its value.
    pub fn match_all(
        &mut self,
        mut pending: Vec<(&Expr, Value)>,
        mut branch: Branch,
        out: &mut Vec<Branch>,
    ) -> Within<()> {
        self.budget.spend(2)?;
        while let Some((pattern, value)) = pending.pop() {
            let truth = match (pattern, self.values.shape(value)) {
                (Expr::Var(var), _) => match branch.values[var.0] {
                    Some(earlier) => self.values.equal(earlier, value),
                    None => {
                        branch.values[var.0] = Some(value);
                        Truth::Yes
                    }
                },
                (Expr::App(head, patterns), Shape::App(other, args)) => {
                    pending.extend(patterns.iter().zip(args.iter().copied()));
                    if head == other { Truth::Yes } else { Truth::No }
                }
                (Expr::Bag { items, parts }, Shape::Bag(elements)) => {
                    let mut divided = Vec::new();
                    self.divide(items, parts, &elements.clone(), branch, &mut divided)?;
                    return divided
                        .into_iter()
                        .try_for_each(|branch| self.match_all(pending.clone(), branch, out));
                }
                _ => {
                    pattern
                        .vars()
                        .iter()
                        .for_each(|var| _ = branch.values[var.0].get_or_insert(Value::UNKNOWN));
                    Truth::Maybe
                }
            };
            if truth == Truth::No {
                return Ok(());
            }
            branch.certain &= truth == Truth::Yes;
        }
        out.push(branch);
        Ok(())
    }

    /// Deals the elements of a multiset to the items and parts of a pattern, in every way.
    fn divide(
        &mut self,
        items: &[Expr],
        parts: &[Expr],
        elements: &[Value],
        branch: Branch,
        out: &mut Vec<Branch>,
    ) -> Within<()> {
        let mut deals: Vec<(&Expr, Value, Vec<Value>)> = Vec::new();
        match (items, parts) {
            ([], []) => out.extend(elements.is_empty().then_some(branch.clone())),
            ([item, ..], _) => {
                deals.extend(
                    (0..elements.len())
                        .map(|at| (item, elements[at], [&elements[..at], &elements[at + 1..]].concat())),
                );
            }
            ([], [last]) => deals.push((last, self.values.bag(elements.to_vec()), Vec::new())),
            ([], [part, ..]) => {
                self.budget.spend(1 << elements.len().min(30))?;
                for chosen in 0..1_usize << elements.len() {
                    let side = |wanted| {
                        (0..elements.len())
                            .filter(|at| chosen >> at & 1 == wanted)
                            .map(|at| elements[at])
                            .collect()
                    };
                    deals.push((part, self.values.bag(side(1)), side(0)));
                }
            }
        }
        let (items, parts) =
            if items.is_empty() { (items, parts.get(1..).unwrap_or_default()) } else { (&items[1..], parts) };
        for (pattern, value, rest) in deals {
            let mut matched = Vec::new();
            self.match_all(vec![(pattern, value)], branch.clone(), &mut matched)?;
            matched.into_iter().try_for_each(|branch| self.divide(items, parts, &rest, branch, out))?;
        }
        Ok(())
    }

    /// Every value of a sort, if the macro knows them and they are few.
    fn all_values(&mut self, sort: &Sort) -> Option<Vec<Value>> {
        let signature = &self.language.signature;
        if signature.is_infinite(sort) {
            return None;
        }
        if let Sort::Int(integer) = sort {
            let numbers =
                Some(integer.range()).filter(|range| range.end() - range.start() < MAX_RANGE as i128)?;
            return Some(numbers.map(|n| self.values.make(Shape::App(Head::Int(n), Rc::new([])))).collect());
        }
        let mut all = Vec::new();
        if matches!(sort, Sort::Enum(id) if signature.enums[id.0].variants.is_empty()) {
            return Some(all);
        }
        for (head, sorts) in signature.cases(sort)? {
            let mut lists = vec![Vec::new()];
            for sort in &sorts {
                let values = self
                    .all_values(sort)
                    .filter(|values| all.len() + lists.len() * values.len() <= MAX_RANGE)?;
                lists = lists
                    .iter()
                    .flat_map(|list| values.iter().map(move |&it| [&list[..], &[it]].concat()))
                    .collect();
            }
            all.extend(lists.into_iter().map(|args| self.values.make(Shape::App(head.clone(), args.into()))));
        }
        Some(all)
    }
}
