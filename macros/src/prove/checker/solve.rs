//! Equations over free constructors and multisets.
//!
//! Each step replaces a query by a disjunction that is equivalent to it. Constructors are injective
//! and distinct, values are finite, and an element of one side of a multiset equation is an element
//! of the other.

use super::Halt;
use crate::language::{Expr, Sort, Var};
use crate::prove::budget::Budget;
use crate::prove::logic::{Fact, Inhabited, Query, Variables, is_tied};
use std::rc::Rc;

/// No term grows past this size, which keeps recursion over terms within the stack.
const MAX_TERM_SIZE: usize = 600;

/// Which variables an equation may eliminate.
#[derive(Clone, Copy, PartialEq)]
pub enum Eliminate {
    /// Those that the query binds.
    Own,
    /// Any: the query is a world, and nothing outside it mentions its variables.
    All,
}

/// A query on its way to solved form.
#[derive(Clone)]
struct Problem {
    /// Its equations are those that cannot be taken further.
    query: Query,
    open: Vec<(Expr, Expr)>,
}

enum Outcome {
    Open,
    Impossible,
    Cases(Vec<Problem>),
}

pub struct Solver<'a> {
    pub variables: &'a mut Variables,
    pub budget: &'a mut Budget,
    pub inhabited: &'a Inhabited,
    /// The opaque types that were taken to have a value.
    pub witnessed: &'a mut Vec<usize>,
}

impl Solver<'_> {
    /// The solved forms of `query`. Negated queries inside them are solved too.
    pub fn solve(&mut self, mut query: Query, eliminate: Eliminate) -> Result<Vec<Query>, Halt> {
        self.budget.spend(1 + query.facts.len())?;
        let open = take_equations(&mut query, |_| true);
        let mut problems = vec![Problem { query, open }];
        let mut solved = Vec::new();
        while let Some(mut problem) = problems.pop() {
            match self.reduce(&mut problem, eliminate)? {
                Outcome::Open => solved.extend(self.solve_negations(problem.query, eliminate)?),
                Outcome::Impossible => {}
                Outcome::Cases(cases) => problems.extend(cases.into_iter().rev()),
            }
        }
        Ok(solved)
    }

    fn reduce(&mut self, problem: &mut Problem, eliminate: Eliminate) -> Result<Outcome, Halt> {
        while let Some((a, b)) = problem.open.pop().or_else(|| merge_calls(&mut problem.query)) {
            self.budget.spend(1)?;
            match (&a, &b) {
                _ if a == b => {}
                (Expr::App(head, args), Expr::App(other, its_args)) => {
                    if head != other || args.len() != its_args.len() {
                        return Ok(Outcome::Impossible);
                    }
                    problem.open.extend(args.iter().cloned().zip(its_args.iter().cloned()));
                }
                (Expr::Var(var), Expr::App(..)) | (Expr::App(..), Expr::Var(var))
                    if a.mentions(*var) && b.mentions(*var) =>
                {
                    return Ok(Outcome::Impossible);
                }
                (Expr::Var(var), other) | (other, Expr::Var(var)) if !other.mentions(*var) => {
                    self.assign(problem, *var, other.clone(), eliminate)?;
                }
                _ => match self.multisets(problem, &a, &b) {
                    Outcome::Open => {}
                    other => return Ok(other),
                },
            }
        }
        Ok(Outcome::Open)
    }

    fn assign(
        &mut self,
        problem: &mut Problem,
        mut var: Var,
        mut value: Expr,
        eliminate: Eliminate,
    ) -> Result<(), Halt> {
        let own = |var| eliminate == Eliminate::All || problem.query.vars.contains(&var);
        // Of two variables the later one goes, unless only the earlier one may.
        if let Expr::Var(other) = value
            && (own(other), other) > (own(var), var)
        {
            (var, value) = (other, Expr::Var(var));
        }
        if !own(var) {
            problem.query.facts.push(Fact::Equal(Expr::Var(var), value));
            return Ok(());
        }
        self.budget.spend(problem.query.facts.len() + problem.open.len())?;
        let is_large = matches!(value, Expr::App(..) | Expr::Bag { .. }) && value.size() > 1;
        let values = [(var, value)];
        let Problem { query, open } = problem;
        open.extend(take_equations(query, |fact| fact.mentions(var)));
        for fact in query.facts.iter_mut().filter(|fact| fact.mentions(var)) {
            *fact = fact.substitute(&values);
            if is_large && fact.is_larger_than(MAX_TERM_SIZE) {
                return Err(Halt::Size);
            }
        }
        for expr in open.iter_mut().flat_map(|(a, b)| [a, b]).chain(&mut query.notes) {
            *expr = expr.substitute(&values);
            if is_large && expr.size() > MAX_TERM_SIZE {
                return Err(Halt::Size);
            }
        }
        query.vars.retain(|&other| other != var);
        Ok(())
    }

    fn multisets(&mut self, problem: &mut Problem, a: &Expr, b: &Expr) -> Outcome {
        let (mut left, mut right) = (Sum::of(a), Sum::of(b));
        cancel(&mut left.items, &mut right.items);
        cancel(&mut left.parts, &mut right.parts);
        if left.items.is_empty() {
            std::mem::swap(&mut left, &mut right);
        }
        let Some(item) = left.items.pop() else {
            let empty = Expr::bag(Vec::new(), Vec::new());
            match (&left.parts[..], &right.parts[..]) {
                ([], parts) | (parts, []) => {
                    problem.open.extend(parts.iter().map(|part| (part.clone(), empty.clone())))
                }
                ([Expr::Var(_)], _) | (_, [Expr::Var(_)]) => problem.open.push((left.expr(), right.expr())),
                _ => problem.query.facts.push(Fact::Equal(left.expr(), right.expr())),
            }
            return Outcome::Open;
        };
        let mut cases = Vec::new();
        for index in 0..right.items.len() {
            let (mut case, mut rest) = (problem.clone(), right.clone());
            let partner = rest.items.remove(index);
            case.open.extend([(left.expr(), rest.expr()), (item.clone(), partner)]);
            cases.push(case);
        }
        for (index, part) in right.parts.iter().enumerate() {
            let Expr::Var(whole) = part else { continue };
            let (mut case, mut rest) = (problem.clone(), right.clone());
            let remainder = Var(self.variables.extend(Rc::new([self.variables.binder(*whole).clone()])));
            rest.parts[index] = Expr::Var(remainder);
            case.query.vars.push(remainder);
            let with_item = Expr::bag(vec![item.clone()], vec![Expr::Var(remainder)]);
            case.open.push((left.expr(), rest.expr()));
            if item.mentions(*whole) {
                // A multiset cannot be inside one of its own elements.
                continue;
            }
            case.open.push((part.clone(), with_item));
            cases.push(case);
        }
        Outcome::Cases(cases)
    }

    /// "Not (A or B)" becomes "not A and not B". `None` if a negated query is plainly true.
    fn solve_negations(
        &mut self,
        Query { mut vars, facts: unsolved, notes, .. }: Query,
        eliminate: Eliminate,
    ) -> Result<Option<Query>, Halt> {
        let mut facts = Vec::with_capacity(unsolved.len());
        for fact in unsolved {
            match fact {
                Fact::Not(inner) if !inner.is_solved => {
                    for case in self.solve(Rc::unwrap_or_clone(inner), Eliminate::Own)? {
                        if case.is_true() {
                            return Ok(None);
                        }
                        facts.push(Fact::Not(Rc::new(case)));
                    }
                }
                other => facts.push(other),
            }
        }
        // Whether some array has two given elements hangs on its type, which is lost by now.
        if eliminate == Eliminate::Own
            && vars.iter().any(|&var| self.variables.binder(var).is_rest_of_list && !is_tied(var, &facts))
        {
            return Err(Halt::Collection);
        }
        // "There is a `v`", with nothing said of it, is true only if its sort has a value. A world may
        // always forget it.
        vars.retain(|&var| {
            facts.iter().any(|fact| fact.mentions(var))
                || notes.iter().any(|note| note.mentions(var))
                || eliminate == Eliminate::Own && !self.has_value(&self.variables.sort(var).clone())
        });
        Ok(Some(Query { vars, facts, notes, is_solved: true }))
    }

    pub fn has_value(&mut self, sort: &Sort) -> bool {
        self.inhabited.needs(sort).map(|types| self.witnessed.extend(types)).is_some()
    }
}

fn take_equations(query: &mut Query, wanted: impl Fn(&Fact) -> bool) -> Vec<(Expr, Expr)> {
    let taken = query.facts.extract_if(.., |fact| matches!(fact, Fact::Equal(..)) && wanted(fact));
    taken.filter_map(|fact| if let Fact::Equal(a, b) = fact { Some((a, b)) } else { None }).collect()
}

/// A function has one result: drops one of two calls with the same arguments, for that equation.
fn merge_calls(query: &mut Query) -> Option<(Expr, Expr)> {
    let calls: Vec<_> =
        (0..).zip(&query.facts).filter_map(|(at, fact)| Some((at, fact.as_call()?))).collect();
    let (kept, dropped) = calls.iter().enumerate().find_map(|(count, &(at, call))| {
        let earlier =
            calls[..count].iter().find(|(_, it)| it.symbol == call.symbol && it.inputs() == call.inputs());
        earlier.map(|&(other, _)| (other, at))
    })?;
    let (Fact::Atom(dropped), Fact::Atom(kept)) = (query.facts.remove(dropped), &mut query.facts[kept])
    else {
        return None;
    };
    kept.is_unfolded |= dropped.is_unfolded;
    Some((kept.last().clone(), dropped.last().clone()))
}

#[derive(Clone)]
struct Sum {
    items: Vec<Expr>,
    parts: Vec<Expr>,
}

impl Sum {
    fn of(expr: &Expr) -> Sum {
        match expr {
            Expr::Bag { items, parts } => Sum { items: items.to_vec(), parts: parts.to_vec() },
            whole => Sum { items: Vec::new(), parts: vec![whole.clone()] },
        }
    }

    fn expr(&self) -> Expr {
        Expr::bag(self.items.clone(), self.parts.clone())
    }
}

/// Removes what the two lists have in common, and returns it.
pub fn cancel(left: &mut Vec<Expr>, right: &mut Vec<Expr>) -> Vec<Expr> {
    left.extract_if(.., |expr| {
        right.iter().position(|other| other == expr).map(|at| right.remove(at)).is_some()
    })
    .collect()
}
