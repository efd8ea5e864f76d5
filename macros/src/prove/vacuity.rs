//! Laws that would hold only because their conditions are never met, or do not mean what they seem to.

use super::checker::{Halt, Split, World};
use super::logic::{Fact, Goal, Inhabited};
use super::search::{Effort, Prover};
use crate::diagnostics::Diagnostic;
use crate::language::{Condition, Expr, Law, Notation, Signature, Sort, Var};

/// The work for showing that conditions contradict each other.
const CONTRADICTION: u64 = 100_000;

fn refusal(law: &Law, reason: &str) -> String {
    format!("law `{}` could not be proved, as it would say nothing\n{reason}", law.name)
}

/// A condition that reads as one thing and means another.
pub fn misleading_condition(signature: &Signature, law: &Law) -> Option<Diagnostic> {
    let notation = Notation::new(signature, &law.scope);
    law.conditions.iter().find_map(|premise| {
        let text = notation.condition(&premise.condition);
        let identity = || {
            format!(
                "above the bar, `{text}` says that two processes are the same term, not that they are bisimilar\n\
                 write one for the other in the equation; a law cannot assume another equation"
            )
        };
        let reason = match &premise.condition {
            Condition::Equal(a, b) if equates_processes(signature, law, a, b) => identity(),
            Condition::Member(item, Expr::Bag { items, .. }) if items.iter().any(|it| equates_processes(signature, law, item, it)) => {
                identity()
            }
            Condition::Not { denied, locals, .. } => {
                let Condition::Member(_, collection) = &**denied else { return None };
                let local = law.scope.needs(collection).into_iter().find(|var| locals.contains(var))?;
                let name = notation.expr(&Expr::Var(local));
                format!(
                    "`{name}` stands only in `{text}`, which therefore means that no `{name}` at all has that element\n\
                     `{name}` is not the store: a law is about every store, and cannot put a condition on it"
                )
            }
            _ => return None,
        };
        Some(Diagnostic::new(premise.span, refusal(law, &reason)))
    })
}

/// Whether the equation, taken apart, has a process on both sides.
fn equates_processes(signature: &Signature, law: &Law, a: &Expr, b: &Expr) -> bool {
    let is_process = |expr: &Expr| match expr {
        Expr::Var(var) => law.scope.is_process(*var),
        Expr::Rust(id) => law.scope.escape(*id).sort == Sort::Process,
        _ => expr.as_variant().is_some_and(|(id, _)| signature.is_operator(id)),
    };
    let inside = |a, b| equates_processes(signature, law, a, b);
    match (a, b) {
        _ if is_process(a) || is_process(b) => true,
        (Expr::App(head, args), Expr::App(other, its)) => {
            head == other && args.iter().zip(its.iter()).any(|(a, b)| inside(a, b))
        }
        (Expr::Bag { items, .. }, Expr::Bag { items: its, .. }) => {
            items.iter().any(|a| its.iter().any(|b| inside(a, b)))
        }
        _ => false,
    }
}

/// The conditions, if no values meet them all.
pub fn contradiction(prover: &mut Prover, law: &Law) -> Option<Diagnostic> {
    prover.effort = Effort { reads_code: true, ..Effort::default() };
    let mut contradicts = |law: &Law| {
        prover.calculus.budget.left = CONTRADICTION * law.budget;
        is_contradictory(prover, &prover.theory().goal(law)).unwrap_or(false)
    };
    if law.conditions.is_empty() || !contradicts(law) {
        return None;
    }
    let mut needed = law.clone();
    for at in (0..law.conditions.len()).rev() {
        let condition = needed.conditions.remove(at);
        if !contradicts(&needed) {
            needed.conditions.insert(at, condition);
        }
    }
    let notation = Notation::new(&prover.theory().language.signature, &law.scope);
    let texts: Vec<_> =
        needed.conditions.iter().map(|it| format!("`{}`", notation.condition(&it.condition))).collect();
    let reason = format!("no values meet {}, so it has no instance", texts.join(" and "));
    Some(Diagnostic::new(needed.conditions.first().map_or(law.span, |it| it.span), refusal(law, &reason)))
}

/// Whether no values meet the conditions of the goal.
fn is_contradictory(prover: &mut Prover, goal: &Goal) -> Result<bool, Halt> {
    let signature = &prover.theory().language.signature;
    let inhabited = Inhabited::at_best(signature);
    let is_empty = |sort: &Sort| sort.is_complete() && inhabited.needs(sort).is_none();
    let notes = goal.conditions.iter().flat_map(Fact::free_vars).map(Expr::Var).collect();
    let mut worlds = prover.calculus.with(World { notes, ..World::of(goal) }, Vec::new())?;
    let is_multiset = |world: &World, var: &Var| matches!(world.variables.sort(*var), Sort::Bag(_));
    let mut multisets: Vec<Var> = Vec::new();
    for world in &worlds {
        multisets.extend(world.facts.iter().flat_map(Fact::free_vars).filter(|var| is_multiset(world, var)));
    }
    multisets.sort();
    multisets.dedup();
    for var in multisets.into_iter().take(4) {
        for world in std::mem::take(&mut worlds) {
            let splits = world.has(var) && is_multiset(&world, &var);
            worlds.extend(if splits {
                prover.calculus.split(&world, &Split::Cases(var))?
            } else {
                vec![world]
            });
        }
    }
    while let Some(world) = worlds.pop() {
        let (values, sort) = (world.notes.iter().flat_map(Expr::vars), |var| world.variables.sort(var));
        if values.clone().any(|var| is_empty(sort(var))) {
            continue;
        }
        let partly_empty = values
            .filter(|&var| prover.has_few_cases(sort(var)) && has_case(signature, sort(var), &is_empty));
        // Two calls have the same result once their arguments are seen to be the same.
        let calls = world.facts.iter().filter(|fact| fact.as_call().is_some());
        let next =
            calls.flat_map(Fact::free_vars).chain(partly_empty).find(|&var| prover.has_few_cases(sort(var)));
        match next {
            Some(var) => worlds.extend(prover.calculus.split(&world, &Split::Cases(var))?),
            None if !prover.is_contradictory(world)? => return Ok(false),
            None => {}
        }
    }
    Ok(true)
}

/// Whether a field somewhere inside a finite sort passes the test.
fn has_case(signature: &Signature, sort: &Sort, test: &dyn Fn(&Sort) -> bool) -> bool {
    let cases = signature.cases(sort).unwrap_or_default();
    cases.iter().flat_map(|(_, fields)| fields).any(|it| test(it) || has_case(signature, it, test))
}
