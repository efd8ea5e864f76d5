//! How to try an invariant on given values.

use super::{Action, Plan, close};
use crate::diagnostics::Diagnostics;
use crate::language::{Condition, Expr, Invariant, Scope, Signature, Var, quantified};

/// The refuter and the generated tests both follow it.
pub struct Probe {
    pub scope: Scope,
    /// The variables that must be given. The plans find the values of the others.
    pub drawn: Vec<Var>,
    /// From those, every way to meet the premises.
    pub premises: Plan,
    /// The variables that have values by then.
    pub known: Vec<Var>,
    /// From those, every way in which the conclusion fails.
    pub failure: Plan,
}

impl Probe {
    /// With as little to draw as can be.
    pub fn new(signature: &Signature, invariant: &Invariant, errors: &mut Diagnostics) -> Option<Probe> {
        let mut drawn = invariant.quantified();
        drawn.retain(|&var| invariant.scope.variable(var).sort.is_complete());
        let mut best = Probe::drawing(signature, invariant, drawn, errors)?;
        // What a step can give is not left to an equation, which would seldom lead to an instance.
        let breach = invariant.breach();
        let mut found: Vec<(bool, &Expr)> = Vec::new();
        for premise in &breach {
            match &premise.condition {
                Condition::Formula(formula) => {
                    found.extend(formula.parts().into_iter().skip(2).map(|it| (false, it)))
                }
                Condition::Judgement(judgement) => found.push((false, &judgement.output)),
                Condition::Let(pattern, _) | Condition::For(pattern, _) => found.push((false, pattern)),
                Condition::Member(item, _) => found.push((true, item)),
                Condition::Equal(a, b) => found.extend([(true, a), (true, b)]),
                Condition::If(_) | Condition::Not { .. } => {}
            }
        }
        found.sort_by_key(|(is_late, _)| *is_late);
        for var in found.into_iter().flat_map(|(_, pattern)| pattern.vars()) {
            let fewer = best.drawn.iter().copied().filter(|&it| it != var).collect();
            let probe = Probe::drawing(signature, invariant, fewer, &mut Diagnostics::default());
            best = probe.filter(|probe| probe.ranges() <= best.ranges()).unwrap_or(best);
        }
        Some(best)
    }

    fn drawing(
        signature: &Signature,
        invariant: &Invariant,
        drawn: Vec<Var>,
        errors: &mut Diagnostics,
    ) -> Option<Probe> {
        let (mut scope, mut known) = (invariant.scope.clone(), drawn.clone());
        known.extend(
            quantified(&scope, &invariant.premises, &[]).into_iter().filter(|var| !drawn.contains(var)),
        );
        let mut plan = |given: &[Var], conditions: &[_]| {
            let inputs: Vec<_> = given.iter().copied().map(Expr::Var).collect();
            close(signature, &mut scope, &Vec::from_iter(&inputs), conditions, &[], errors)
        };
        let (premises, failure) = (plan(&drawn, &invariant.premises)?, plan(&known, &invariant.failure())?);
        Some(Probe { scope, drawn, premises, known, failure })
    }

    /// How many variables take every value of their types.
    fn ranges(&self) -> usize {
        let stages = self.premises.stages.iter().chain(&self.failure.stages);
        stages.flat_map(|stage| Action::ranged(&stage.action)).count()
    }
}
