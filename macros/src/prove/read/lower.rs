//! Runs code on variables, and makes a clause of each path through it. Exactly one applies to any arguments.

use super::code::{Arm, Code};
use crate::language::{Expr, Head, Sort, Var};
use crate::prove::budget::Budget;
use crate::prove::checker::{Eliminate, Solver};
use crate::prove::logic::{
    Atom, Binder, Clause, Fact, FunctionId, Inhabited, Query, Symbol, Variables, clash,
};
use std::rc::Rc;

const MAX_CLAUSES: usize = 400;
/// The work for one function, in the steps of the prover.
const WORK: u64 = 400_000;
/// No value may have more parts, which repeated `let`s could double.
const MAX_SIZE: usize = 500;

/// What is true on one path, and the values of its variables.
#[derive(Clone, Default)]
struct Path {
    facts: Vec<Fact>,
    /// The latest first.
    values: Vec<(Var, Expr)>,
}

struct Lowering<'l> {
    inhabited: &'l Inhabited,
    /// Those of the code.
    binders: &'l [Rc<Binder>],
    /// Those of the clauses, which start with the parameters.
    variables: Variables,
    parameters: Vec<Expr>,
    budget: Budget,
    /// The paths that have returned, with their results.
    returned: Vec<(Path, Expr)>,
}

/// `None` if there are too many. The first variables of the code are its `parameters`.
pub fn clauses(
    inhabited: &Inhabited,
    binders: &[Rc<Binder>],
    parameters: usize,
    code: &Code,
) -> Option<Vec<Clause>> {
    let mut variables = Variables::default();
    variables.extend(binders[..parameters].into());
    let values: Vec<_> = (0..parameters).map(|at| (Var(at), Expr::Var(Var(at)))).collect();
    let parameters = values.iter().map(|(_, value)| value.clone()).collect();
    let mut lowering = Lowering {
        inhabited,
        binders,
        variables,
        parameters,
        budget: Budget { left: WORK },
        returned: Vec::new(),
    };
    let (finished, mut solved) = (lowering.run(code, Path { facts: Vec::new(), values })?, Vec::new());
    for (path, result) in std::mem::take(&mut lowering.returned).into_iter().chain(finished) {
        let notes = lowering.parameters.iter().cloned().chain([result]).collect();
        solved.extend(lowering.solve(Query { notes, ..Query::new(Vec::new(), path.facts) })?);
    }
    let binders: Rc<[_]> = lowering.variables.all().into();
    let clause = |Query { facts, notes, .. }| {
        let mut vars: Vec<Var> =
            notes.iter().flat_map(Expr::vars).chain(facts.iter().flat_map(Fact::free_vars)).collect();
        vars.sort();
        vars.dedup();
        Clause::new(None, binders.clone(), notes, Query::new(vars, facts))
    };
    (solved.len() <= MAX_CLAUSES).then(|| solved.into_iter().map(clause).collect())
}

impl Lowering<'_> {
    fn solve(&mut self, query: Query) -> Option<Vec<Query>> {
        let (variables, budget, inhabited) = (&mut self.variables, &mut self.budget, self.inhabited);
        Solver { variables, budget, inhabited, witnessed: &mut Vec::new() }.solve(query, Eliminate::All).ok()
    }

    /// The path with one more fact, unless that makes it impossible.
    fn assume(&mut self, path: &Path, fact: Fact) -> Option<Option<Path>> {
        let mut path = path.clone();
        path.facts.push(fact);
        Some((!self.solve(Query::new(Vec::new(), path.facts.clone()))?.is_empty()).then_some(path))
    }

    fn call(&mut self, id: FunctionId, args: &[Expr], mut path: Path) -> (Path, Expr) {
        let result = Expr::Var(self.variables.fresh("v", Sort::Unknown));
        path.facts.push(Fact::Atom(Atom::new(
            Symbol::Function(id),
            [args, std::slice::from_ref(&result)].concat(),
        )));
        (path, result)
    }

    /// The paths on which the code finishes, each with its value.
    fn run(&mut self, code: &Code, path: Path) -> Option<Vec<(Path, Expr)>> {
        self.budget.spend(1 + path.facts.len() / 4).ok()?;
        let mut out = Vec::new();
        match code {
            Code::Value(value) => out.push((path.clone(), value.substitute(&path.values))),
            Code::Make(head, parts) => {
                out.extend(
                    self.run_all(parts, path)?
                        .into_iter()
                        .map(|(path, parts)| (path, Expr::App(head.clone(), parts.into()))),
                );
            }
            Code::Call(id, args) => {
                for (path, args) in self.run_all(args, path)? {
                    out.push(self.call(*id, &args, path));
                }
            }
            Code::Equal(sides) => {
                for (path, sides) in self.run_all(&**sides, path)? {
                    let equal = Fact::Equal(sides[0].clone(), sides[1].clone());
                    for (fact, truth) in [
                        (equal.clone(), true),
                        (Fact::Not(Query::new(Vec::new(), vec![equal]).into()), false),
                    ] {
                        out.extend(
                            self.assume(&path, fact)?.map(|path| (path, Expr::constant(Head::Bool(truth)))),
                        );
                    }
                }
            }
            Code::Match(value, arms) => {
                for (path, value) in self.run(value, path)? {
                    let mut unmatched = vec![path];
                    for arm in arms {
                        for path in std::mem::take(&mut unmatched) {
                            self.try_arm(arm, &value, path, &mut out, &mut unmatched)?;
                        }
                    }
                }
            }
            Code::Assign(var, value) => {
                for (mut path, value) in self.run(value, path)? {
                    path.values.insert(0, (*var, value));
                    out.push((path, Expr::constant(Head::Tuple)));
                }
            }
            Code::Return(value) => {
                let results = self.run(value, path)?;
                self.returned.extend(results);
            }
            Code::GiveUp(id) => {
                let result = self.call(*id, &self.parameters.clone(), path);
                self.returned.push(result);
            }
        }
        out.iter().all(|(_, value)| !value.is_larger_than(MAX_SIZE)).then_some(out)
    }

    fn run_all(&mut self, codes: &[Code], path: Path) -> Option<Vec<(Path, Vec<Expr>)>> {
        let mut paths = vec![(path, Vec::new())];
        for code in codes {
            for (path, values) in std::mem::take(&mut paths) {
                paths.extend(
                    self.run(code, path)?
                        .into_iter()
                        .map(|(path, value)| (path, [&values[..], &[value]].concat())),
                );
            }
        }
        Some(paths)
    }

    /// Adds the paths that take the arm to `out`, and those that go on to the next to `unmatched`.
    fn try_arm(
        &mut self,
        arm: &Arm,
        value: &Expr,
        path: Path,
        out: &mut Vec<(Path, Expr)>,
        unmatched: &mut Vec<Path>,
    ) -> Option<()> {
        let mut parts = Vec::new();
        let matched = if arm.pattern.matches(value, &mut parts) {
            Some(path)
        } else if clash(std::slice::from_ref(&arm.pattern), std::slice::from_ref(value)) {
            unmatched.push(path);
            None
        } else {
            let denied = self.fresh(&arm.pattern);
            let (locals, equal) = (
                denied.iter().filter_map(|(_, new)| new.as_var()),
                Fact::Equal(value.clone(), arm.pattern.substitute(&denied)),
            );
            unmatched
                .extend(self.assume(&path, Fact::Not(Query::new(locals.collect(), vec![equal]).into()))?);
            parts = self.fresh(&arm.pattern);
            self.assume(&path, Fact::Equal(value.clone(), arm.pattern.substitute(&parts)))?
        };
        let Some(mut path) = matched else { return Some(()) };
        path.values.splice(..0, arm.bindings.iter().map(|(var, part)| (*var, part.substitute(&parts))));
        let Some(guard) = &arm.guard else { return self.run(&arm.body, path).map(|paths| out.extend(paths)) };
        for (path, truth) in self.run(guard, path)? {
            let is = |value| Fact::Equal(truth.clone(), Expr::constant(Head::Bool(value)));
            unmatched.extend(self.assume(&path, is(false))?);
            if let Some(path) = self.assume(&path, is(true))? {
                out.extend(self.run(&arm.body, path)?);
            }
        }
        Some(())
    }

    /// A variable of the clauses for each of a pattern.
    fn fresh(&mut self, pattern: &Expr) -> Vec<(Var, Expr)> {
        let vars = pattern.vars();
        let first = self.variables.extend(vars.iter().map(|var| self.binders[var.0].clone()).collect());
        (first..).zip(vars).map(|(new, var)| (var, Expr::Var(Var(new)))).collect()
    }
}
