//! That an operator lets the silent steps of an argument pass, and does nothing else with them.

use super::{Calculus, Halt, World};
use crate::language::{Expr, Sort, Var, VariantId};
use crate::prove::logic::{Atom, Fact, Query, Symbol, Variables};
use std::rc::Rc;

/// A process argument of an operator, by its place among the fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Argument {
    pub operator: VariantId,
    pub field: usize,
}

/// One part of the patience of an argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Obligation {
    /// Whenever the argument has a silent step, the whole term has one that changes only the argument.
    Passes,
    /// If this rule uses a silent step of the argument, it concludes such a step.
    OnlyPasses(usize),
}

/// The term with another value in one field.
fn with_field(term: &Expr, field: usize, value: &Expr) -> Option<Expr> {
    let (operator, args) = term.as_variant()?;
    Some(Expr::apply(operator, [&args[..field], std::slice::from_ref(value), &args[field + 1..]].concat()))
}

impl Calculus<'_> {
    pub fn obligations(&self, argument: Argument) -> Vec<Obligation> {
        let rules =
            self.theory.language.rules_of(argument.operator).map(|(rule, _)| Obligation::OnlyPasses(rule));
        [Obligation::Passes].into_iter().chain(rules).collect()
    }

    /// The worlds in which the obligation is not met.
    pub fn breaches(&mut self, argument: Argument, obligation: Obligation) -> Result<Vec<World>, Halt> {
        let mut world = World::default();
        let cases = match obligation {
            Obligation::Passes => self.blocking(argument, &mut world.variables).map(|facts| vec![facts]),
            Obligation::OnlyPasses(rule) => self.seeing(argument, rule, &mut world.variables),
        };
        let cases = cases.ok_or(Halt::Invalid("the operator has no such argument"))?;
        Ok(cases
            .into_iter()
            .map(|facts| self.with(world.clone(), facts))
            .collect::<Result<Vec<_>, _>>()?
            .concat())
    }

    fn blocking(
        &self,
        Argument { operator, field }: Argument,
        variables: &mut Variables,
    ) -> Option<Vec<Fact>> {
        let signature = &self.theory.language.signature;
        let mut fresh = |name, sort| Expr::Var(variables.fresh(name, sort));
        let fields: Vec<_> =
            signature.variant(operator).fields.iter().map(|it| fresh("x", it.sort.clone())).collect();
        let (store, target) = (fresh("d", signature.store_sort()), fresh("t", Sort::Process));
        let [inner, outer] = [(); 2].map(|()| fresh("l", signature.label_sort()));
        let silent_step = |source: &Expr, action: &Expr, target: Expr| {
            let step = Atom::new(
                Symbol::Step,
                [source.clone(), store.clone(), action.clone(), store.clone(), target],
            );
            vec![Fact::Atom(step), Fact::Atom(Atom::silent(action.clone()))]
        };
        let (mut facts, whole) =
            (silent_step(fields.get(field)?, &inner, target.clone()), Expr::apply(operator, fields));
        let passed = silent_step(&whole, &outer, with_field(&whole, field, &target)?);
        facts.push(Fact::Not(Rc::new(Query::new(outer.vars(), passed))));
        Some(facts)
    }

    /// For each premise that is a step of the argument, the facts that it is silent and the conclusion is not its image.
    fn seeing(
        &mut self,
        argument: Argument,
        rule: usize,
        variables: &mut Variables,
    ) -> Option<Vec<Vec<Fact>>> {
        let clause = self.theory.clause_of(rule)?;
        // The variables of the clause keep their numbers.
        variables.extend(clause.binders.clone());
        self.premises.rules.push(rule);
        let tested: Var = clause.head[0].as_variant()?.1.get(argument.field)?.as_var()?;
        let is_step = |atom: &&Atom| atom.symbol == Symbol::Step && atom.args[0] == Expr::Var(tested);
        let case = |premise: &Atom| {
            let silence = |args: &[Expr]| {
                vec![Fact::Atom(Atom::silent(args[2].clone())), Fact::Equal(args[3].clone(), args[1].clone())]
            };
            let mut facts = [clause.body.facts.clone(), silence(&premise.args)].concat();
            if let [source, _, _, _, target] = &clause.head[..] {
                let passed = Fact::Equal(target.clone(), with_field(source, argument.field, premise.last())?);
                let image = Query::new(Vec::new(), [silence(&clause.head), vec![passed]].concat());
                facts.push(Fact::Not(Rc::new(image)));
            }
            Some(facts)
        };
        clause.body.facts.iter().filter_map(Fact::as_atom).filter(is_step).map(case).collect()
    }
}
