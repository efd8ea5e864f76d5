//! Stage 3: currying and label closure, the paper's definition of that name.
//!
//! Currying moves the stores of a formula into its label. Closure then replaces a rule by all its
//! instances with closed data. Those are infinitely many, so they are kept as a [`Plan`], which says
//! how each data variable gets each of its values. The prover and the generated code share the plan.

mod closure;
mod extension;
mod movement;
mod order;
mod probe;

pub use closure::{Action, Plan, Stage, close};
pub use movement::Movement;
pub use probe::Probe;

use crate::diagnostics::Diagnostics;
use crate::language::{
    Checked, Curried, Expr, FormatClaim, Head, Invariant, Judgement, Label, Law, Premise, RelationId, Rule,
    Scope, Signature, Silent, VariantId, Written,
};
use crate::parse::syntax::{Extension, Item};

/// The curried, closed-label version of a transition system specification.
pub struct Language {
    pub signature: Signature,
    pub rules: Vec<ClosedRule>,
    pub relation_rules: Vec<ClosedRule<Judgement>>,
    pub silent: Vec<Silent>,
    pub items: Vec<Item>,
    pub laws: Vec<Law>,
    pub invariants: Vec<ClosedInvariant>,
    pub formats: Vec<FormatClaim>,
    /// That under which others can extend it.
    pub name: Option<proc_macro2::Ident>,
    pub extension: Option<Extension>,
    /// For each variant, the rules whose source can have it on top.
    defining: Vec<Vec<usize>>,
}

pub struct ClosedRule<Conclusion = Curried> {
    pub rule: Rule<Curried, Conclusion>,
    pub plan: Plan,
}

pub struct ClosedInvariant {
    pub invariant: Invariant,
    pub probe: Probe,
}

/// What the rules of terms and those of relations have in common.
pub struct RuleBody<'a> {
    pub name: &'a proc_macro2::Ident,
    pub scope: &'a Scope,
    pub premises: &'a [Premise<Curried>],
    pub plan: &'a Plan,
    /// The parts of the conclusion: the inputs of the plan, and then the outputs.
    pub concluded: Vec<&'a Expr>,
}

/// What laws and invariants have in common.
pub struct ClaimBody<'a> {
    pub scope: &'a Scope,
    pub conditions: Vec<Premise<Curried>>,
    pub sides: Vec<&'a Expr>,
    pub tested: bool,
}

impl Language {
    /// The rules that define an operator, each with its index.
    pub fn rules_of(&self, operator: VariantId) -> impl Iterator<Item = (usize, &ClosedRule)> {
        self.defining[operator.0].iter().map(|&index| (index, &self.rules[index]))
    }

    /// Each with its number.
    pub fn rules_of_relation(&self, id: RelationId) -> impl Iterator<Item = (usize, &ClosedRule<Judgement>)> {
        let numbered = (self.rules.len()..).zip(&self.relation_rules);
        numbered.filter(move |(_, closed)| closed.rule.conclusion.relation == id)
    }

    /// Every rule, less its conclusion. Those of relations come last, and a rule's place here is its number.
    pub fn bodies(&self) -> impl Iterator<Item = RuleBody<'_>> {
        fn body<'a, C>(
            ClosedRule { rule, plan }: &'a ClosedRule<C>,
            concluded: Vec<&'a Expr>,
        ) -> RuleBody<'a> {
            RuleBody { name: &rule.name, scope: &rule.scope, premises: &rule.premises, plan, concluded }
        }
        let of_terms = self.rules.iter().map(|it| body(it, it.rule.conclusion.parts()));
        of_terms.chain(self.relation_rules.iter().map(|it| body(it, it.rule.conclusion.parts())))
    }

    /// The numbers of the rules that a law can reach: those of its operators and relations, and of the ones in those.
    pub fn rules_reached(&self, law: &Law) -> Vec<usize> {
        self.reached_from(&law.conditions, vec![&law.left, &law.right])
    }

    /// The same for an invariant. One about steps or predicates is about every operator.
    pub fn rules_behind(&self, invariant: &Invariant) -> Vec<usize> {
        let conditions = invariant.conditions();
        if conditions.iter().any(|it| it.condition.formula().is_some()) {
            return (0..self.bodies().count()).collect();
        }
        self.reached_from(&conditions, Vec::new())
    }

    pub fn claims(&self) -> impl Iterator<Item = ClaimBody<'_>> {
        let laws = self.laws.iter().map(|law| ClaimBody {
            scope: &law.scope,
            conditions: law.conditions.clone(),
            sides: vec![&law.left, &law.right],
            tested: law.tested,
        });
        laws.chain(self.invariants.iter().map(|ClosedInvariant { invariant, .. }| ClaimBody {
            scope: &invariant.scope,
            conditions: invariant.conditions(),
            sides: Vec::new(),
            tested: invariant.tested,
        }))
    }

    fn reached_from(&self, conditions: &[Premise<Curried>], terms: Vec<&Expr>) -> Vec<usize> {
        let bodies: Vec<_> = self.bodies().collect();
        let mut pending = vec![(conditions, terms)];
        let mut is_reached = vec![false; bodies.len()];
        while let Some((premises, terms)) = pending.pop() {
            let mut found = Vec::new();
            for term in premises.iter().flat_map(|it| it.condition.parts()).chain(terms.into_iter().cloned())
            {
                term.visit(&mut |part| {
                    found.extend(part.as_variant().into_iter().flat_map(|(it, _)| &self.defining[it.0]))
                });
            }
            for judgement in premises.iter().filter_map(|it| it.condition.judgement()) {
                let own =
                    |&at: &usize| self.relation_rules[at].rule.conclusion.relation == judgement.relation;
                found.extend((0..self.relation_rules.len()).filter(own).map(|at| self.rules.len() + at));
            }
            for index in found.into_iter().filter(|&index| !std::mem::replace(&mut is_reached[index], true)) {
                pending.push((bodies[index].premises, bodies[index].concluded.clone()));
            }
        }
        (0..bodies.len()).filter(|&index| is_reached[index]).collect()
    }
}

pub fn curry(checked: Checked, errors: &mut Diagnostics) -> Language {
    let Checked {
        signature,
        rules,
        relation_rules,
        silent,
        items,
        mut laws,
        invariants,
        formats,
        name,
        extension,
    } = checked;
    laws.iter_mut()
        .for_each(|law| order::of_claim(&mut law.scope, &[&law.left, &law.right], &law.conditions));
    let close_invariant = |mut invariant: Invariant| {
        let conditions = invariant.conditions();
        order::of_claim(&mut invariant.scope, &[], &conditions);
        Some(ClosedInvariant { probe: Probe::new(&signature, &invariant, errors)?, invariant })
    };
    let invariants = invariants.into_iter().filter_map(close_invariant).collect();
    let close_rule = |rule: Rule<Written>| {
        let conclusion = curry_formula(rule.conclusion.clone());
        let parts = conclusion.parts();
        closed(&signature, rule, parts.split_at(2), conclusion.clone(), errors)
    };
    let rules: Vec<_> = rules.into_iter().filter_map(close_rule).collect();
    let close_rule = |rule: Rule<Written, Judgement>| {
        let conclusion = rule.conclusion.clone();
        let parts = conclusion.parts();
        closed(&signature, rule, parts.split_at(conclusion.inputs.len()), conclusion.clone(), errors)
    };
    let relation_rules = relation_rules.into_iter().filter_map(close_rule).collect();
    let mut defining = vec![Vec::new(); signature.variants.len()];
    for (index, closed) in rules.iter().enumerate() {
        match closed.rule.conclusion.source().as_variant() {
            Some((operator, _)) => defining[operator.0].push(index),
            None => signature.operators().iter().for_each(|operator| defining[operator.0].push(index)),
        }
    }
    Language {
        signature,
        rules,
        relation_rules,
        silent,
        items,
        laws,
        invariants,
        formats,
        name,
        extension,
        defining,
    }
}

/// The rule with its premises curried and planned between the inputs and the outputs of its `conclusion`.
fn closed<Old, New>(
    signature: &Signature,
    Rule { docs, name, mut scope, premises, .. }: Rule<Written, Old>,
    (inputs, outputs): (&[&Expr], &[&Expr]),
    conclusion: New,
    errors: &mut Diagnostics,
) -> Option<ClosedRule<New>> {
    let premises: Vec<_> = premises.into_iter().map(|premise| premise.map(curry_formula)).collect();
    let plan = close(signature, &mut scope, inputs, &premises, outputs, errors)?;
    order::of_rule(&mut scope, &plan, outputs);
    Some(ClosedRule { rule: Rule { docs, name, scope, premises, conclusion }, plan })
}

/// `(p, d) -[l]-> (q, e)` as `p -[(d, l, e)]-> q`. An absent store or action is `()`.
pub fn curry_formula(formula: Written) -> Curried {
    let or_unit = |datum: Option<Expr>| datum.unwrap_or_else(|| Expr::constant(Head::Tuple));
    match formula {
        Written::Step { from, action, to } => Curried::Step {
            source: from.term,
            label: Label { before: or_unit(from.store), action: or_unit(action), after: or_unit(to.store) },
            target: to.term,
        },
        Written::Holds { predicate, state } => {
            Curried::Holds { predicate, source: state.term, store: or_unit(state.store) }
        }
    }
}
