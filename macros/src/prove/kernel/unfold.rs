//! Derived rules: formulas about compound terms, reduced to assumptions about variables.
//!
//! A formula holds exactly when some instance of a rule concludes it and has true premises. That is so
//! for rules of any shape, so unfolding needs no format. A formula may also be left as it is.

use super::fact::Function;
use super::solve::Eliminate;
use super::{Binder, Fact, Prover, Query};
use crate::language::{Condition, Curried, EscapeId, Expr, Head, Notation, Rule, Scope, Sort, Var};
use crate::prove::budget::{Exhausted, Within, is_too_large};
use std::rc::Rc;

/// How often one derivation may use rules whose premises are not about their arguments.
const RECURSIVE_UNFOLDINGS: usize = 6;

pub struct Schema {
    conclusion: Curried,
    premises: Query,
    /// All its premises are about variables of its source, so that unfolding it makes progress.
    is_structural: bool,
    /// Some expression in it repeats a variable.
    copies: bool,
}

/// Turns the conditions of one rule or law into facts.
pub struct Translator<'p, 'a> {
    prover: &'p mut Prover<'a>,
    scope: &'p Scope,
    /// The prover's variable for each of the scope's.
    pub vars: Vec<Var>,
    pub query: Query,
}

impl<'p, 'a> Translator<'p, 'a> {
    pub fn new(prover: &'p mut Prover<'a>, scope: &'p Scope) -> Self {
        let vars: Vec<_> = scope.variables.iter().map(|it| prover.fresh(&it.name, it.sort.clone())).collect();
        Translator { prover, scope, query: Query::new(vars.clone(), Vec::new()), vars }
    }

    pub fn expr(&mut self, expr: &Expr) -> Expr {
        expr.replace(&mut |expr| match expr {
            Expr::Var(var) => Some(Expr::Var(self.vars[var.0])),
            Expr::Rust(id) => {
                let result = self.variable("v", self.scope.escape(*id).sort.clone());
                self.call(*id, None, result.clone());
                Some(result)
            }
            _ => None,
        })
    }

    fn variable(&mut self, name: &str, sort: Sort) -> Expr {
        let var = self.prover.fresh(name, sort);
        self.query.vars.push(var);
        Expr::Var(var)
    }

    fn call(&mut self, id: EscapeId, item: Option<Expr>, result: Expr) {
        let escape = self.scope.escape(id);
        let function = Rc::new(Function {
            meaning: escape.meaning.clone(),
            is_membership: item.is_some(),
            text: Notation::new(&self.prover.language.signature, self.scope).expr(&Expr::Rust(id)),
            parameters: escape.reads.iter().map(|read| self.scope.variable(read.var).name.clone()).collect(),
        });
        let args = escape.reads.iter().map(|read| Expr::Var(self.vars[read.var.0])).chain(item).collect();
        self.query.facts.push(Fact::Call { function, args, result });
    }

    pub fn condition(&mut self, condition: &Condition<Curried>) {
        let truth = Expr::constant(Head::Bool(true));
        let fact = match condition {
            Condition::Formula(formula) => Fact::Formula(formula.map(|part| self.expr(part))),
            Condition::Equal(a, b) => Fact::Equal(self.expr(a), self.expr(b)),
            Condition::Member(item, bag) => {
                // A set or a list is read as a multiset with the same elements. Not every multiset is one,
                // so there the rest is never given a value of the prover's choosing.
                let sort = match bag {
                    Expr::Var(var) => self.scope.variable(*var).sort.clone(),
                    Expr::Rust(code) => self.scope.escape(*code).sort.clone(),
                    _ => Sort::Bag(Sort::Unknown.into()),
                };
                let is_rest_of_list = !matches!(sort, Sort::Bag(_));
                let sort = if is_rest_of_list { Sort::Unknown } else { sort };
                let rest = self.prover.declare(Binder { name: "rest".into(), sort, is_rest_of_list });
                self.query.vars.push(rest);
                let rest = Expr::Var(rest);
                Fact::Equal(self.expr(bag), Expr::bag(vec![self.expr(item)], vec![rest]))
            }
            Condition::If(code) => return self.call(*code, None, truth),
            Condition::Let(pattern, code) => Fact::Equal(self.expr(pattern), self.expr(&Expr::Rust(*code))),
            Condition::For(pattern, code) => {
                let item = self.expr(pattern);
                return self.call(*code, Some(item), truth);
            }
            Condition::Not { denied, filter, locals } => {
                let locals: Vec<_> = locals.iter().map(|local| self.vars[local.0]).collect();
                self.query.vars.retain(|var| !locals.contains(var));
                let outer = std::mem::replace(&mut self.query, Query::new(locals, Vec::new()));
                self.condition(denied);
                filter.iter().for_each(|code| self.condition(&Condition::If(*code)));
                Fact::Not(Rc::new(std::mem::replace(&mut self.query, outer)))
            }
        };
        self.query.facts.push(fact);
    }
}

impl Prover<'_> {
    /// Whether a step might depend on its own absence. The rules then contradict each other.
    pub fn may_be_contradictory(&self) -> bool {
        let mut premises = self.language.rules.iter().flat_map(|closed| &closed.rule.premises);
        self.schemas.iter().any(|schema| !schema.is_structural)
            && premises.any(|it| it.condition.is_negative() && it.condition.formula().is_some())
    }

    pub(super) fn schema(&mut self, rule: &Rule<Curried>) -> Schema {
        let source = rule.conclusion.source();
        let on_argument =
            |formula: &Curried| formula.source().as_var().is_some_and(|var| source.mentions(var));
        let mut formulas = rule.premises.iter().filter_map(|premise| premise.condition.formula());
        let is_structural = formulas.all(|formula| on_argument(formula) && formula.source() != source);
        let mut translator = Translator::new(self, &rule.scope);
        let conclusion = rule.conclusion.map(|part| translator.expr(part));
        rule.premises.iter().for_each(|premise| translator.condition(&premise.condition));
        let mut premises = translator.query;
        // The plan has variables of its own, of which the rule asks nothing.
        let (parts, facts) = (conclusion.parts(), &premises.facts);
        premises.vars.retain(|&var| {
            parts.iter().any(|it| it.mentions(var)) || facts.iter().any(|it| it.mentions(var))
        });
        let copies = parts.into_iter().any(Expr::repeats_a_variable)
            || facts.iter().any(|fact| fact.any(&mut Expr::repeats_a_variable));
        Schema { conclusion, premises, is_structural, copies }
    }

    /// New names for every variable that `query` binds.
    pub(super) fn renaming(&mut self, query: &Query) -> Vec<(Var, Expr)> {
        query.binders().into_iter().map(|var| (var, Expr::Var(self.fresh_like(var)))).collect()
    }

    /// Solved queries whose disjunction is equivalent to `query`.
    pub fn unfold(&mut self, query: Query, eliminate: Eliminate) -> Within<Vec<Query>> {
        self.unfold_within(query, eliminate, RECURSIVE_UNFOLDINGS)
    }

    fn unfold_within(&mut self, query: Query, eliminate: Eliminate, fuel: usize) -> Within<Vec<Query>> {
        let mut pending: Vec<_> =
            self.solve(query, eliminate)?.into_iter().map(|query| (query, fuel)).collect();
        let mut finished = Vec::new();
        while let Some((mut query, fuel)) = pending.pop() {
            let Some(at) = query
                .facts
                .iter()
                .position(|fact| matches!(fact, Fact::Formula(_)) && self.unfolds(fact, fuel))
            else {
                finished.extend(self.unfold_negations(query, fuel)?);
                continue;
            };
            let Fact::Formula(formula) = query.facts.remove(at) else { continue };
            for index in self.candidates(&formula).into_iter().rev() {
                let fuel = fuel - usize::from(!self.schemas[index].is_structural);
                let applied = self.apply(index, &formula, &query);
                if self.schemas[index].copies && applied.facts.iter().any(|fact| fact.any(&mut is_too_large))
                {
                    return Err(Exhausted);
                }
                pending.extend(self.solve(applied, eliminate)?.into_iter().map(|query| (query, fuel)));
            }
        }
        Ok(finished)
    }

    /// The rules that could conclude a formula about a compound term.
    fn candidates(&self, formula: &Curried) -> Vec<usize> {
        let rules = formula
            .source()
            .as_variant()
            .into_iter()
            .flat_map(|(operator, _)| self.language.rules_of(operator));
        rules
            .filter(|(_, it)| it.rule.conclusion.predicate() == formula.predicate())
            .map(|(index, _)| index)
            .collect()
    }

    fn unfolds(&self, fact: &Fact, fuel: usize) -> bool {
        match fact {
            Fact::Formula(formula) => {
                let may_use = |&index: &usize| {
                    let schema = &self.schemas[index];
                    schema.is_structural
                        || fuel > 0
                            && (self.is_eager || !narrows(schema.conclusion.source(), formula.source()))
                };
                formula.source().as_variant().is_some() && self.candidates(formula).iter().all(may_use)
            }
            Fact::Not(inner) => inner.facts.iter().any(|fact| self.unfolds(fact, fuel)),
            _ => false,
        }
    }

    /// `rest`, with the premises under which a rule concludes `formula`.
    fn apply(&mut self, rule: usize, formula: &Curried, rest: &Query) -> Query {
        // A variable of the conclusion takes its value at once. That only saves solving for it.
        let (mut values, mut equations) = (Vec::new(), Vec::new());
        for (pattern, part) in self.schemas[rule].conclusion.parts().into_iter().zip(formula.parts()) {
            let known = values.len();
            if !pattern.any(&mut |expr| matches!(expr, Expr::Bag { .. }))
                && pattern.matches(part, &mut values)
            {
                continue;
            }
            values.truncate(known);
            equations.push((pattern.clone(), part.clone()));
        }
        let given = values.len();
        for var in self.schemas[rule].premises.binders() {
            if !values[..given].iter().any(|(known, _)| *known == var) {
                values.push((var, Expr::Var(self.fresh_like(var))));
            }
        }
        let premises = &self.schemas[rule].premises;
        let mut query = rest.clone();
        let renamed = values[given..].iter().filter(|(var, _)| premises.vars.contains(var));
        query.vars.extend(renamed.filter_map(|(_, new)| new.as_var()));
        query.facts.extend(premises.facts.iter().map(|fact| fact.substitute(&values)));
        query.facts.extend(
            equations.into_iter().map(|(pattern, part)| Fact::Equal(pattern.substitute(&values), part)),
        );
        query
    }

    fn unfold_negations(&mut self, mut query: Query, fuel: usize) -> Within<Option<Query>> {
        for fact in std::mem::take(&mut query.facts) {
            match fact {
                Fact::Not(inner) if inner.facts.iter().any(|fact| self.unfolds(fact, fuel)) => {
                    for case in self.unfold_within(Rc::unwrap_or_clone(inner), Eliminate::Own, fuel)? {
                        if case.is_true() {
                            return Ok(None);
                        }
                        query.facts.push(Fact::Not(Rc::new(case)));
                    }
                }
                other => query.facts.push(other),
            }
        }
        Ok(Some(query))
    }
}

/// Whether matching would have to guess the shape of a variable of `term`. A recursive rule could go on
/// guessing for ever, and the two sides of a law would stop at different depths.
fn narrows(pattern: &Expr, term: &Expr) -> bool {
    match (pattern, term) {
        (Expr::App(head, patterns), Expr::App(other, terms)) => {
            head == other && patterns.iter().zip(terms.iter()).any(|(pattern, term)| narrows(pattern, term))
        }
        (Expr::App(..), Expr::Var(_)) => true,
        _ => false,
    }
}
