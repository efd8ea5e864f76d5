//! Recursion must be structural. A function that does not end could satisfy no clauses, as `f(x) = !f(x)` shows.

use crate::language::Expr;
use crate::prove::logic::{Definition, Fact, FunctionId, Functions, Origin, Symbol};

/// How many choices of arguments are tried for one group of functions.
const MAX_CHOICES: usize = 4096;

/// A call within a group of functions that call each other, by their places in it.
struct Edge {
    caller: usize,
    callee: usize,
    /// The parameters of the caller, as far as the path has matched them, and the arguments.
    given: Vec<Expr>,
    passed: Vec<Expr>,
}

/// Notes the argument that each recursive function takes apart, or makes it unknown.
pub fn check(functions: &mut Functions) {
    let reach: Vec<_> =
        functions.ids().map(|id| functions.reached(&functions[id].callees(), |_| true)).collect();
    for id in functions.ids() {
        let group: Vec<FunctionId> =
            functions.ids().filter(|it| reach[id.0].contains(it) && reach[it.0].contains(&id)).collect();
        if group.first() != Some(&id) {
            continue;
        }
        let choice = decreasing(functions, &group);
        for (at, &member) in group.iter().enumerate() {
            let function = &mut functions[member];
            match (&mut function.definition, &choice, &function.origin) {
                (Definition::Clauses { decreasing, .. }, Some(choice), _) => *decreasing = Some(choice[at]),
                (definition, _, origin) => {
                    let name = if let Origin::Named(name) = origin { name } else { "a function" };
                    let reason = format!(
                        "`{name}` does not recurse on a part of one argument, so its value is unknown"
                    );
                    *definition = Definition::Unknown(Some(reason));
                }
            }
        }
    }
}

/// An argument of each function such that no call makes it larger, and every cycle of calls makes it smaller.
fn decreasing(functions: &Functions, group: &[FunctionId]) -> Option<Vec<usize>> {
    let (mut edges, mut arities) = (Vec::new(), Vec::new());
    for (caller, &id) in group.iter().enumerate() {
        let Definition::Clauses { clauses, .. } = &functions[id].definition else { return None };
        arities.push(clauses.first()?.head.len() - 1);
        for clause in clauses {
            for call in clause.body.facts.iter().filter_map(Fact::as_atom) {
                let callee = group.iter().position(|&it| call.symbol == Symbol::Function(it));
                edges.extend(callee.map(|callee| Edge {
                    caller,
                    callee,
                    given: clause.head.clone(),
                    passed: call.inputs().to_vec(),
                }));
            }
        }
    }
    let count = arities.iter().try_fold(1_usize, |all, &arity| all.checked_mul(arity))?;
    let choice = |mut number: usize| {
        let digit = |&arity: &usize| {
            let digit = number % arity;
            number /= arity;
            digit
        };
        arities.iter().map(digit).collect::<Vec<_>>()
    };
    (0..count.min(MAX_CHOICES)).map(choice).find(|choice| descends(&edges, choice))
}

fn descends(edges: &[Edge], choice: &[usize]) -> bool {
    let mut level = Vec::new();
    for edge in edges {
        let (whole, part) = (&edge.given[choice[edge.caller]], &edge.passed[choice[edge.callee]]);
        if whole == part {
            level.push(edge);
        } else if !whole.any(&mut |it| it == part) || whole.any(&mut |it| matches!(it, Expr::Bag { .. })) {
            return false;
        }
    }
    // The calls that pass the argument on as it is must form no cycle.
    while let Some(last) = level.iter().position(|edge| level.iter().all(|next| next.caller != edge.callee)) {
        level.swap_remove(last);
    }
    level.is_empty()
}
