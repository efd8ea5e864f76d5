//! How the steps of an operator's arguments become its own: facts that the runtime uses for speed.

use super::Language;
use crate::language::{Condition, Curried, Expr, Head, Rule, VariantId};

pub struct Movement {
    /// For each process argument, whether some rule lets it step while the operator stays around it.
    pub in_place: Vec<bool>,
    /// Its steps are exactly those of each argument, in place and with the same curried label.
    pub interleaves: bool,
}

impl Movement {
    pub fn of(language: &Language, operator: VariantId) -> Movement {
        let rules = language.rules_of(operator).map(|(_, closed)| &closed.rule);
        let rules: Vec<_> = rules.filter(|rule| rule.conclusion.target().is_some()).collect();
        let positions: Vec<_> = language.signature.variant(operator).arguments().collect();
        let in_place = positions.iter().map(|&at| rules.iter().any(|rule| rule.steps_in_place(at))).collect();
        let interleaves = !positions.is_empty()
            && rules.len() == positions.len()
            && positions.iter().all(|&at| rules.iter().any(|rule| rule.interleaves(at)));
        Movement { in_place, interleaves }
    }
}

impl Rule<Curried> {
    fn steps_in_place(&self, at: usize) -> bool {
        let (source, target) =
            (self.conclusion.source().as_variant(), self.conclusion.target().and_then(Expr::as_variant));
        let (Some((operator, old)), Some((kept, new))) = (source, target) else { return false };
        let mut steps = self.premises.iter().filter_map(|premise| premise.condition.formula());
        operator == kept && steps.any(|step| *step.source() == old[at] && step.target() == Some(&new[at]))
    }

    fn interleaves(&self, at: usize) -> bool {
        let (Some((moving, moved)), Some((operator, args))) =
            (self.relayed(), self.conclusion.source().as_variant())
        else {
            return false;
        };
        let mut expected = args.to_vec();
        expected[at] = moved.clone();
        args[at] == *moving && self.conclusion.target() == Some(&Expr::apply(operator, expected))
    }

    /// The argument whose every step is a step of the operator, with the same label and target.
    pub fn forwarded(&self) -> Option<&Expr> {
        self.relayed().filter(|(_, moved)| self.conclusion.target() == Some(moved)).map(|(moving, _)| moving)
    }

    /// The source and target of the only premise, if the rule repeats any step of that argument
    /// under the same label and asks nothing else.
    fn relayed(&self) -> Option<(&Expr, &Expr)> {
        let [premise] = &self.premises[..] else { return None };
        let Condition::Formula(Curried::Step { source: moving, label, target: moved }) = &premise.condition
        else {
            return None;
        };
        let Curried::Step { source, label: own, .. } = &self.conclusion else { return None };
        let (_, args) = source.as_variant()?;
        let is_unit = |expr: &&Expr| **expr == Expr::constant(Head::Tuple);
        let data = [&label.before, &label.action, &label.after].into_iter().filter(|expr| !is_unit(expr));
        let mut vars =
            args.iter().chain(data).chain([moved]).map(Expr::as_var).collect::<Option<Vec<_>>>()?;
        let count = vars.len();
        vars.sort();
        vars.dedup();
        (vars.len() == count && label == own && args.contains(moving)).then_some((moving, moved))
    }
}
