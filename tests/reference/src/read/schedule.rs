//! Orders premises so that each is built from variables that are already bound.

use super::Result;
use crate::rule::{Expr, Premise, Variable, Vars, vars_of};
use crate::signature::Signature;

/// Orders `pending`, given the variables that are `bound` at the start and `needed` at the end.
/// Variables that nothing binds are made to range over their sort.
pub(super) fn schedule(
    signature: &Signature,
    variables: &[Variable],
    mut pending: Vec<Premise>,
    mut bound: Vars,
    needed: Vars,
) -> Result<Vec<Premise>> {
    let (mut seen, mut shared) = (bound | needed, bound | needed);
    for premise in &pending {
        shared |= seen & premise.vars();
        seen |= premise.vars();
    }
    let mut plan = Vec::new();
    while !pending.is_empty() || needed & !bound != 0 {
        for premise in &mut pending {
            if let Premise::Equal(a, b) = premise
                && !matches!(a, Expr::Rust(..))
                && a.vars() & !bound != 0
                && b.vars() & !bound == 0
            {
                std::mem::swap(a, b);
            }
        }
        let ready = (0..pending.len()).filter(|&i| inputs(&pending[i], shared) & !bound == 0);
        let next = match ready.min_by_key(|&i| urgency(&pending[i], bound)) {
            Some(index) => pending.remove(index),
            None => {
                let wanted =
                    pending.iter().fold(needed, |vars, premise| vars | inputs(premise, shared)) & !bound;
                let promised = pending.iter().fold(0, |vars, premise| vars | outputs(premise));
                range_over(signature, variables, wanted & !promised)
                    .or_else(|_| range_over(signature, variables, wanted))?
            }
        };
        plan.push(match next {
            Premise::Not(inner, local) => {
                Premise::Not(schedule(signature, variables, inner, bound, 0)?, local)
            }
            positive => {
                bound |= positive.vars();
                positive
            }
        });
    }
    Ok(plan)
}

fn inputs(premise: &Premise, shared: Vars) -> Vars {
    match premise {
        Premise::Step(state, _) | Premise::Holds(state, _) => vars_of(state),
        Premise::Equal(built, _) | Premise::Contains(built, _) => built.vars(),
        Premise::Not(_, local) => premise.vars() & (shared | !local),
        Premise::Each(..) => 0,
    }
}

fn outputs(premise: &Premise) -> Vars {
    match premise {
        Premise::Step(_, step) => vars_of(step),
        Premise::Equal(_, matched) | Premise::Contains(_, matched) => matched.vars(),
        _ => 0,
    }
}

/// Tests on data go first and computations last, so that a guard protects what it can.
fn urgency(premise: &Premise, bound: Vars) -> u8 {
    match premise {
        Premise::Equal(..) | Premise::Contains(..) if premise.vars() & !bound == 0 => 0,
        Premise::Not(inner, _) if matches!(inner[0], Premise::Equal(..) | Premise::Contains(..)) => 0,
        Premise::Equal(..) | Premise::Contains(..) => 2,
        _ => 1,
    }
}

fn range_over(signature: &Signature, variables: &[Variable], candidates: Vars) -> Result<Premise> {
    let candidates = variables.iter().enumerate().filter(|(var, _)| candidates >> var & 1 == 1);
    let each = |(var, variable): (usize, &Variable)| {
        Some(Premise::Each(signature.all(variable.sort.as_ref()?)?, var))
    };
    candidates.clone().find_map(each).ok_or_else(|| {
        let names: Vec<_> = candidates.map(|(_, variable)| variable.name.as_str()).collect();
        format!("nothing binds `{}`, and no finite sort is known for it", names.join("`, `"))
    })
}
