//! Judgements, and the rule that no relation depends on its own absence.

use super::expr::Sorter;
use crate::diagnostics::{Diagnostics, counted};
use crate::language::{Condition, Expr, Head, Judgement, RelationId, Rule, Signature, Written};
use crate::parse::syntax;
use proc_macro2::Ident;
use std::collections::VecDeque;

impl Sorter<'_> {
    pub fn judgement(
        &mut self,
        relation: RelationId,
        name: &Ident,
        args: &[syntax::Expr],
        output: Option<&syntax::Expr>,
    ) -> Judgement {
        let declared = self.context.signature.relation(relation);
        if args.len() != declared.inputs.len() {
            let takes = counted(declared.inputs.len(), "input");
            self.fail(name.span(), format!("`{name}` takes {takes}, but has {} here", args.len()));
            self.ignore(args);
        }
        let sorts = declared.inputs.iter().filter(|_| args.len() == declared.inputs.len());
        let inputs = args.iter().zip(sorts).map(|(arg, sort)| self.lower(arg, sort)).collect();
        let output = match (output, &declared.declaration.output) {
            (Some(output), Some(_)) => self.lower(output, &declared.output),
            (None, None) => Expr::constant(Head::Tuple),
            (Some(output), None) => self.fail(
                output.span,
                format!(
                    "`{name}` has no output; remove this, or declare it with `relation {name}(…) -> Type;`"
                ),
            ),
            (None, Some(_)) => {
                self.fail(name.span(), format!("`{name}` has an output; add `-> v`, or `-> _` for any"))
            }
        };
        Judgement { relation, inputs, output }
    }
}

/// Reports each negative premise that lies on a cycle of relations.
pub fn check_strata(signature: &Signature, rules: &[Rule<Written, Judgement>], errors: &mut Diagnostics) {
    let asked = |condition: &Condition<Written>| match condition {
        Condition::Judgement(it) => Some(it.relation),
        Condition::Not { denied, .. } => {
            if let Condition::Judgement(it) = &**denied {
                Some(it.relation)
            } else {
                None
            }
        }
        _ => None,
    };
    let mut uses = vec![Vec::new(); signature.relations.len()];
    for rule in rules {
        uses[rule.conclusion.relation.0].extend(rule.premises.iter().filter_map(|it| asked(&it.condition)));
    }
    let name = |id: RelationId| format!("`{}`", signature.relation(id).declaration.name);
    for rule in rules {
        let own = rule.conclusion.relation;
        for premise in rule.premises.iter().filter(|it| matches!(it.condition, Condition::Not { .. })) {
            let Some(cycle) = asked(&premise.condition).and_then(|denied| path(&uses, denied, own)) else {
                continue;
            };
            let cycle: Vec<_> = cycle.into_iter().map(name).collect();
            let message = format!(
                "negation through a cycle: rule `{}` makes {} depend on the absence of {}\n\
                 a relation is the least one that its rules allow, and these may allow none; \
                 give it an output, such as a `bool`, and ask for that",
                rule.name,
                name(own),
                cycle.join(", which depends on ")
            );
            errors.error(premise.span, message);
        }
    }
}

/// A shortest chain of uses, with both its ends.
fn path(uses: &[Vec<RelationId>], from: RelationId, to: RelationId) -> Option<Vec<RelationId>> {
    let (mut chains, mut seen) = (VecDeque::from([vec![from]]), vec![from]);
    while let Some(chain) = chains.pop_front() {
        let last = *chain.last()?;
        if last == to {
            return Some(chain);
        }
        for &next in &uses[last.0] {
            if !seen.contains(&next) {
                seen.push(next);
                chains.push_back([&chain[..], &[next]].concat());
            }
        }
    }
    None
}
