//! What is new in a language that extends another.

use super::{Language, RuleBody};
use crate::language::{Expr, Sort, Var, VariantId};
use crate::names::plain;
use syn::Data;

impl Language {
    /// Whether the rule with this number is the extension's own. The rules of `#[call]` are no one's.
    pub fn is_new(&self, rule: usize) -> bool {
        let is_inherited = |name| self.extension.as_ref().is_none_or(|it| it.rules.contains(name));
        !self.rules.get(rule).is_some_and(|closed| closed.rule.unfolds_call())
            && self.bodies().nth(rule).is_some_and(|body| !is_inherited(body.name))
    }

    /// The name of the language that this one comes from in the end, which may be its own.
    pub fn first_base(&self) -> Option<String> {
        let ancestor = self.extension.as_ref().and_then(|it| it.ancestors.last());
        ancestor.map(|it| it.name.clone()).or(self.name.as_ref().map(plain))
    }

    fn is_old(&self, id: VariantId) -> bool {
        let variant = self.signature.variant(id);
        let owner = &self.signature.enums[variant.owner.0].item.ident;
        let mut enums = self.extension.iter().flat_map(|it| &it.ancestors[0].enums);
        enums.any(|it| {
            it.ident == *owner && matches!(&it.data, Data::Enum(data) if variant.index < data.variants.len())
        })
    }

    /// A variable of an inherited rule that takes every value of a type which has grown.
    pub fn widened(&self) -> Option<(RuleBody<'_>, Var)> {
        let has_grown = |sort: &Sort| self.signature.variants_in(sort).into_iter().any(|id| !self.is_old(id));
        self.bodies().enumerate().filter(|&(rule, _)| !self.is_new(rule)).find_map(|(_, body)| {
            let mut ranged = body.plan.stages.iter().flat_map(|stage| stage.action.ranged());
            ranged.find(|&var| has_grown(&body.scope.variable(var).sort)).map(|var| (body, var))
        })
    }

    /// Whether the source of a rule may be an operator of the base. A rule of an old relation counts too, unless it asks
    /// for a new constructor in an input.
    pub fn is_about_old(&self, rule: usize) -> bool {
        let mut is_new = |term: &Expr| term.as_variant().is_some_and(|(id, _)| !self.is_old(id));
        let Some(at) = rule.checked_sub(self.rules.len()) else {
            return !is_new(self.rules[rule].rule.conclusion.source());
        };
        let judgement = &self.relation_rules[at].rule.conclusion;
        self.extension.as_ref().is_some_and(|it| judgement.relation.0 < it.relations)
            && !Expr::any_of(&judgement.inputs, &mut is_new)
    }
}
