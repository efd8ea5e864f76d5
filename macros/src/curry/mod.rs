//! Stage 3: currying and label closure, the paper's definition of that name.
//!
//! Currying moves the stores of a formula into its label. Closure then replaces a rule by all its
//! instances with closed data. Those are infinitely many, so they are kept as a [`Plan`], which says
//! how each data variable gets each of its values. The prover and the generated code share the plan.

mod closure;
mod movement;
mod order;

pub use closure::{Action, Plan, close};
pub use movement::Movement;

use crate::diagnostics::Diagnostics;
use crate::language::{
    Checked, Curried, Expr, FormatClaim, Head, Label, Law, Rule, Signature, VariantId, Written,
};

/// The curried, closed-label version of a transition system specification.
pub struct Language {
    pub signature: Signature,
    pub rules: Vec<ClosedRule>,
    pub laws: Vec<Law>,
    pub formats: Vec<FormatClaim>,
    /// For each variant, the rules whose source can have it on top.
    defining: Vec<Vec<usize>>,
}

pub struct ClosedRule {
    pub rule: Rule<Curried>,
    pub plan: Plan,
}

impl Language {
    /// The rules that define an operator, each with its index.
    pub fn rules_of(&self, operator: VariantId) -> impl Iterator<Item = (usize, &ClosedRule)> {
        self.defining[operator.0].iter().map(|&index| (index, &self.rules[index]))
    }

    /// The rules that a proof of the law can unfold: those of its operators, and of the operators in those.
    pub fn rules_reached(&self, law: &Law) -> Vec<usize> {
        let conditions = law.conditions.iter().flat_map(|it| it.condition.parts());
        let mut terms: Vec<Expr> = conditions.chain([law.left.clone(), law.right.clone()]).collect();
        let mut is_reached = vec![false; self.rules.len()];
        while let Some(term) = terms.pop() {
            term.visit(&mut |part| {
                for (index, ClosedRule { rule, .. }) in
                    part.as_variant().into_iter().flat_map(|(it, _)| self.rules_of(it))
                {
                    if !std::mem::replace(&mut is_reached[index], true) {
                        terms.extend(rule.premises.iter().flat_map(|it| it.condition.parts()));
                        terms.extend(rule.conclusion.parts().into_iter().cloned());
                    }
                }
            });
        }
        (0..self.rules.len()).filter(|&index| is_reached[index]).collect()
    }
}

pub fn curry(checked: Checked, errors: &mut Diagnostics) -> Language {
    let Checked { signature, rules, mut laws, formats } = checked;
    laws.iter_mut().for_each(order::of_law);
    let close_rule = |Rule { docs, name, mut scope, premises, conclusion }: Rule<Written>| {
        let premises: Vec<_> = premises.into_iter().map(|premise| premise.map(curry_formula)).collect();
        let conclusion = curry_formula(conclusion);
        let parts = conclusion.parts();
        let plan = close(&signature, &mut scope, &parts[..2], &premises, &parts[2..], errors)?;
        order::of_rule(&mut scope, &plan, &parts[2..]);
        Some(ClosedRule { rule: Rule { docs, name, scope, premises, conclusion }, plan })
    };
    let rules: Vec<_> = rules.into_iter().filter_map(close_rule).collect();
    let mut defining = vec![Vec::new(); signature.variants.len()];
    for (index, closed) in rules.iter().enumerate() {
        match closed.rule.conclusion.source().as_variant() {
            Some((operator, _)) => defining[operator.0].push(index),
            None => signature.operators().iter().for_each(|operator| defining[operator.0].push(index)),
        }
    }
    Language { signature, rules, laws, formats, defining }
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
