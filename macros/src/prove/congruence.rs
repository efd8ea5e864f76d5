//! Which operators preserve bisimilarity.
//!
//! An operator does if its rules are in process-tyft and every operator that they put around a
//! process variable does too. If none of those rules looks ahead, one step of the operator depends on
//! one step of its arguments, and an unfinished proof may be used beneath it. With lookahead that is
//! unsound, as it would assume more steps than have been checked.

use super::formats::{Departure, departures};
use crate::curry::Language;
use crate::language::{Expr, VariantId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Preserves {
    Nothing,
    Bisimilarity,
    UpToContext,
}

pub struct Congruence {
    /// By variant. A data constructor preserves nothing: data is compared as it is.
    levels: Vec<Preserves>,
    /// By variant, the rule to blame for the level.
    culprits: Vec<Option<usize>>,
}

impl Congruence {
    pub fn new(language: &Language) -> Congruence {
        let signature = &language.signature;
        let mut levels = vec![Preserves::Nothing; signature.variants.len()];
        let mut culprits = vec![None; signature.variants.len()];
        let mut users: Vec<Vec<VariantId>> = vec![Vec::new(); signature.variants.len()];
        for &operator in signature.operators() {
            levels[operator.0] = Preserves::UpToContext;
            if signature.variant(operator).arguments().next().is_none() {
                continue;
            }
            for (index, closed) in language.rules_of(operator) {
                let rule = &closed.rule;
                let level = departures(signature, rule).iter().map(Departure::allows).min();
                if let Some(level) = level.filter(|&level| level < levels[operator.0]) {
                    (levels[operator.0], culprits[operator.0]) = (level, Some(index));
                }
                let sources = rule.premises.iter().filter_map(|it| Some(it.condition.formula()?.source()));
                for term in sources.chain(rule.conclusion.target()) {
                    term.visit(&mut |part: &Expr| {
                        if let Some((used, _)) = part.as_variant()
                            && part.vars().iter().any(|&var| rule.scope.is_process(var))
                        {
                            users[used.0].push(operator);
                        }
                    });
                }
            }
        }
        let mut changed: Vec<usize> = (0..levels.len()).collect();
        while let Some(used) = changed.pop() {
            for user in &users[used] {
                if levels[used] < levels[user.0] {
                    (levels[user.0], culprits[user.0]) = (levels[used], culprits[used]);
                    changed.push(user.0);
                }
            }
        }
        Congruence { levels, culprits }
    }

    /// As if every operator allowed everything, for a test to find proofs that must be rejected.
    #[cfg(test)]
    pub fn careless(language: &Language) -> Congruence {
        let mut congruence = Congruence::new(language);
        language.signature.operators().iter().for_each(|it| congruence.levels[it.0] = Preserves::UpToContext);
        congruence
    }

    pub fn of(&self, operator: VariantId) -> Preserves {
        self.levels[operator.0]
    }

    /// The rule that keeps an operator from preserving bisimilarity.
    pub fn culprit(&self, operator: VariantId) -> Option<usize> {
        self.culprits[operator.0].filter(|_| self.of(operator) == Preserves::Nothing)
    }
}
