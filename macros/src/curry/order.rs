//! The order in which Rust meets the escapes of a rule, where that is part of what they mean.
//!
//! Rust infers types from top to bottom. While a variable's type is still open, the first code to use it may
//! settle it, and a method call picks by what is known so far. Two rules with the same premises can be planned
//! in different orders, so this waits for the plan.

use super::{Action, Plan};
use crate::language::{Condition, Curried, Expr, Head, Premise, Scope};
use std::fmt::Write;

/// One piece of generated code.
struct Use {
    parts: Vec<Expr>,
    /// Its patterns stand against values of declared types.
    has_types: bool,
    /// It only compares a variable with an integer literal.
    tests_number: bool,
}

pub fn of_rule(scope: &mut Scope, plan: &Plan, outputs: &[&Expr]) {
    fn add(action: &Action, uses: &mut Vec<Use>) {
        match action {
            Action::Refuse(actions) => actions.iter().for_each(|action| add(action, uses)),
            _ => uses.push(Use {
                parts: action.parts(),
                has_types: matches!(action, Action::Ask(_) | Action::Relate(_)),
                tests_number: matches!(action, Action::Match { value, pattern } if tests_number(value, pattern)),
            }),
        }
    }
    let mut uses = vec![Use { parts: plan.inputs.clone(), has_types: true, tests_number: false }];
    plan.stages.iter().for_each(|stage| add(&stage.action, &mut uses));
    uses.push(Use {
        parts: outputs.iter().copied().cloned().collect(),
        has_types: false,
        tests_number: false,
    });
    record(scope, &uses, true);
}

/// A claim is compiled in several orders, so its escapes can equal others only where there is no choice.
pub fn of_claim(scope: &mut Scope, sides: &[&Expr], conditions: &[Premise<Curried>]) {
    let mut uses =
        vec![Use { parts: sides.iter().copied().cloned().collect(), has_types: true, tests_number: false }];
    uses.extend(conditions.iter().map(|premise| {
        let inner =
            if let Condition::Not { denied, .. } = &premise.condition { denied } else { &premise.condition };
        let tests_number = matches!(inner, Condition::Equal(a, b) if tests_number(a, b));
        Use { parts: inner.parts(), has_types: false, tests_number }
    }));
    record(scope, &uses, false);
}

fn tests_number(a: &Expr, b: &Expr) -> bool {
    matches!([a, b], [Expr::Var(_), Expr::App(Head::Int(_), _)] | [Expr::App(Head::Int(_), _), Expr::Var(_)])
}

/// Extends the meaning of each escape by the order of the `uses` of what it is entangled with.
fn record(scope: &mut Scope, uses: &[Use], is_planned: bool) {
    for index in 0..scope.escapes.len() {
        let entangled = &scope.escapes[index].entangled;
        let is_typed_at_once = |slot: &Expr| {
            let first = uses.iter().find(|it| it.parts.iter().any(|part| part.any(&mut |it| it == slot)));
            slot.as_var().is_some() && first.is_some_and(|it| it.has_types)
        };
        let is_open = |var| entangled.contains(&Expr::Var(var)) && !is_typed_at_once(&Expr::Var(var));
        let readers = entangled
            .iter()
            .filter_map(|it| if let Expr::Rust(id) = it { Some(scope.escape(*id)) } else { None });
        let readers: Vec<_> = readers.filter(|it| it.reads.iter().any(|read| is_open(read.var))).collect();
        if readers.is_empty() {
            continue;
        }
        // A literal makes a type some integer, which only a method call can notice.
        let numbers_matter = readers.iter().any(|it| it.code.may_call_method());
        let mut order: Vec<Vec<usize>> = Vec::new();
        for used in uses.iter().filter(|it| numbers_matter || !it.tests_number) {
            let mut places = Vec::new();
            for part in &used.parts {
                part.visit(&mut |expr| places.extend(entangled.iter().position(|it| it == expr)));
            }
            order.extend((!places.is_empty()).then_some(places));
        }
        let mut meaning = format!("{} {order:?}", scope.escapes[index].meaning);
        if !is_planned && order.len() > 2 {
            let _ = write!(meaning, " {}", crate::check::unique_place());
        }
        scope.escapes[index].meaning = meaning.into();
    }
}
