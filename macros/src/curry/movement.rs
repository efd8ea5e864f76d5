//! How the steps of an operator's arguments become its own: facts that the runtime uses for speed.

use super::{Action, ClosedRule, Language};
use crate::language::{Condition, Curried, Expr, Head, Rule, Var, VariantId};

pub struct Movement {
    /// For each process argument, whether some rule lets it step while the operator stays around it.
    pub in_place: Vec<bool>,
    /// Its steps are exactly those of each argument, in place and with the same curried label.
    pub interleaves: bool,
    /// Each of its steps comes from a step of one such argument, or from steps of two, whatever else the
    /// arguments can do. It always asks for the steps of all of them.
    pub synchronises: bool,
}

impl Movement {
    pub fn of(language: &Language, operator: VariantId) -> Movement {
        let closed = language.rules_of(operator).map(|(_, closed)| closed);
        let closed: Vec<_> = closed.filter(|it| it.rule.conclusion.target().is_some()).collect();
        let rules: Vec<_> = closed.iter().map(|it| &it.rule).collect();
        let positions: Vec<_> = language.signature.variant(operator).arguments().collect();
        let steps_in_place = |at: &usize| rules.iter().any(|rule| rule.steps_in_place(*at));
        let moving: Vec<_> = positions.iter().copied().filter(steps_in_place).collect();
        let interleaves = !positions.is_empty()
            && rules.len() == positions.len()
            && positions.iter().all(|&at| rules.iter().any(|rule| rule.interleaves(at)));
        let synchronises = closed.iter().all(|it| it.joins_steps_of(&moving))
            && moving.iter().all(|&at| closed.iter().any(|it| it.always_asks(at)));
        Movement { in_place: positions.iter().map(steps_in_place).collect(), interleaves, synchronises }
    }
}

impl ClosedRule {
    /// The position of the argument whose steps the action asks for.
    fn asked(&self, action: &Action) -> Option<usize> {
        let Action::Ask(Curried::Step { source, .. }) = action else { return None };
        self.plan.inputs[0].as_variant()?.1.iter().position(|arg| arg == source)
    }

    /// Whether it asks only for a step of one or two of these arguments, and makes no other choice before it has them.
    fn joins_steps_of(&self, positions: &[usize]) -> bool {
        let actions: Vec<_> = self.plan.stages.iter().map(|stage| &stage.action).collect();
        let asked = actions.iter().filter(|action| action.asks());
        let asked = asked.map(|action| self.asked(action).filter(|at| positions.contains(at)));
        let is_distinct = match asked.collect::<Vec<_>>()[..] {
            [Some(_)] => true,
            [Some(first), Some(second)] => first != second,
            _ => false,
        };
        let mut known: Vec<_> = self.plan.inputs.iter().flat_map(Expr::vars).collect();
        let mut earlier = actions.iter().take(actions.iter().rposition(|it| it.asks()).unwrap_or(0));
        is_distinct
            && !self.plan.inputs.iter().any(has_bag)
            && earlier.all(|action| {
                let is_choice = is_choice(action, &known);
                known.extend(action.parts().iter().flat_map(Expr::vars));
                !is_choice
            })
    }

    /// Whether the first thing that it does, for any data and store, is to ask for the steps of this argument.
    fn always_asks(&self, at: usize) -> bool {
        let (Some((_, args)), Some(first)) = (self.plan.inputs[0].as_variant(), self.plan.stages.first())
        else {
            return false;
        };
        let store = &self.plan.inputs[1];
        are_distinct_vars(args.iter().chain([store]))
            && self.asked(&first.action) == Some(at)
            && matches!(&first.action, Action::Ask(formula) if formula.store() == store)
    }
}

fn has_bag(pattern: &Expr) -> bool {
    pattern.any(&mut |part| matches!(part, Expr::Bag { .. }))
}

/// Whether the action may go on in several ways, other than once for each step that it asks for.
fn is_choice(action: &Action, known: &[Var]) -> bool {
    match action {
        Action::Range(_) | Action::Each { .. } | Action::Relate(_) => true,
        Action::Guard(_) | Action::Refuse(_) => false,
        Action::Member { pattern, .. } => !pattern.vars().iter().all(|var| known.contains(var)),
        Action::Match { .. } | Action::Ask(_) => action.parts().iter().any(has_bag),
    }
}

/// `()` is passed over, as it stands for an absent store or action.
fn are_distinct_vars<'a>(exprs: impl Iterator<Item = &'a Expr>) -> bool {
    let vars = exprs.filter(|expr| **expr != Expr::constant(Head::Tuple)).map(Expr::as_var);
    vars.collect::<Option<Vec<_>>>().is_some_and(|mut vars| {
        vars.sort();
        vars.windows(2).all(|pair| pair[0] != pair[1])
    })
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
        let is_general =
            are_distinct_vars(args.iter().chain([&label.before, &label.action, &label.after, moved]));
        (is_general && label == own && args.contains(moving)).then_some((moving, moved))
    }
}
