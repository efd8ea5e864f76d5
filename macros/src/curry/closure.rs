//! Label closure: orders the premises by data flow, so that every variable gets its values.

use crate::diagnostics::{Diagnostic, Diagnostics, did_you_mean};
use crate::language::{
    Condition, Curried, EscapeId, Expr, Judgement, Notation, Premise, Scope, Signature, Sort, Var,
};
use proc_macro2::Span;

/// How to find every instance of a rule.
///
/// Within a pattern a variable is bound at its first occurrence and compared at later ones, and an
/// escape reads only variables that were bound before the pattern.
pub struct Plan {
    /// The patterns that the given values must match.
    pub inputs: Vec<Expr>,
    pub stages: Vec<Stage>,
}

pub struct Stage {
    /// The premise that it carries out.
    pub premise: Option<usize>,
    pub action: Action,
}

pub enum Action {
    /// Takes every value of the variable's type.
    Range(Var),
    Match {
        value: Expr,
        pattern: Expr,
    },
    /// Takes every element of the multiset that matches.
    Member {
        pattern: Expr,
        bag: Expr,
    },
    Guard(EscapeId),
    Each {
        items: EscapeId,
        pattern: Expr,
    },
    /// The source and its store are known; the rest are patterns.
    Ask(Curried),
    /// The inputs are known, and the output is a pattern.
    Relate(Judgement),
    /// Goes on only if these actions find nothing. What they bind is not used afterwards.
    Refuse(Vec<Action>),
}

impl Action {
    /// Every expression in it, escapes included.
    pub fn parts(&self) -> Vec<Expr> {
        match self {
            Action::Range(var) => vec![Expr::Var(*var)],
            Action::Match { value: other, pattern } | Action::Member { pattern, bag: other } => {
                vec![pattern.clone(), other.clone()]
            }
            Action::Guard(code) => vec![Expr::Rust(*code)],
            Action::Each { items, pattern } => vec![pattern.clone(), Expr::Rust(*items)],
            Action::Ask(formula) => formula.parts().into_iter().cloned().collect(),
            Action::Relate(judgement) => judgement.parts().into_iter().cloned().collect(),
            Action::Refuse(actions) => actions.iter().flat_map(Action::parts).collect(),
        }
    }

    /// Whether it asks for steps or a predicate.
    pub fn asks(&self) -> bool {
        matches!(self, Action::Ask(_))
            || matches!(self, Action::Refuse(actions) if actions.iter().any(Action::asks))
    }

    /// Whether it runs Rust code, or a relation, whose rules may.
    pub fn runs_code(&self) -> bool {
        match self {
            Action::Relate(_) => true,
            Action::Refuse(actions) => actions.iter().any(Action::runs_code),
            _ => self.parts().iter().any(Expr::has_code),
        }
    }

    /// The variables that take every value of their type.
    pub fn ranged(&self) -> Vec<Var> {
        match self {
            Action::Range(var) => vec![*var],
            Action::Refuse(actions) => actions.iter().flat_map(Action::ranged).collect(),
            _ => Vec::new(),
        }
    }
}

/// Plans `premises` between the `inputs`, which are matched, and the `outputs`, which are built.
pub fn close(
    signature: &Signature,
    scope: &mut Scope,
    inputs: &[&Expr],
    premises: &[Premise<Curried>],
    outputs: &[&Expr],
    errors: &mut Diagnostics,
) -> Option<Plan> {
    let arguments = inputs.first().map_or_else(Vec::new, |source| source.vars());
    let mut planner = Planner { signature, scope, arguments, bound: Vec::new(), mistakes: Vec::new() };
    let pending = premises.iter().enumerate();
    let mut pending: Vec<_> = pending
        .map(|(index, it)| Task { premise: Some(index), span: it.span, condition: it.condition.clone() })
        .collect();
    let inputs = planner.patterns(inputs, None, &mut pending);
    let mut stages = planner.schedule(pending);
    for var in outputs.iter().flat_map(|output| planner.scope.needs(output)).collect::<Vec<_>>() {
        if !planner.bound.contains(&var) {
            stages.push(Stage { premise: None, action: planner.range(var) });
        }
    }
    let sound = planner.mistakes.is_empty();
    errors.list.append(&mut planner.mistakes);
    sound.then_some(Plan { inputs, stages })
}

struct Task {
    premise: Option<usize>,
    span: Span,
    condition: Condition<Curried>,
}

/// What runs first among the premises that are ready. Tests come before anything that they might
/// guard, and questions about arguments before Rust code and recursion.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Comparison,
    Guard,
    Argument(Question),
    Computation,
    /// In the order written, as one may be needed to end the recursion of the next.
    Relation,
    Recursion(Question),
}

/// Orders questions by content, since the order in which they are written must not matter.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Question {
    is_step: bool,
    is_positive: bool,
    argument: Option<usize>,
    text: String,
}

struct Planner<'a> {
    signature: &'a Signature,
    scope: &'a mut Scope,
    /// The variables of the conclusion's source.
    arguments: Vec<Var>,
    bound: Vec<Var>,
    mistakes: Vec<Diagnostic>,
}

impl Planner<'_> {
    fn schedule(&mut self, mut pending: Vec<Task>) -> Vec<Stage> {
        let mut stages = Vec::new();
        while !pending.is_empty() {
            let ready = (0..pending.len()).filter(|&i| self.missing(&pending[i].condition).is_empty());
            if let Some(next) = ready.min_by_key(|&i| self.urgency(&pending[i].condition)) {
                let task = pending.remove(next);
                stages.push(Stage { premise: task.premise, action: self.action(task, &mut pending) });
            } else if let Some(var) = self.free_variable(&pending) {
                stages.push(Stage { premise: None, action: self.range(var) });
            } else {
                self.report_cycle(&pending);
                break;
            }
        }
        stages
    }

    fn unbound(&self, exprs: &[&Expr]) -> Vec<Var> {
        exprs.iter().flat_map(|expr| self.scope.needs(expr)).filter(|var| !self.bound.contains(var)).collect()
    }

    /// The variables that the condition waits for.
    fn missing(&self, condition: &Condition<Curried>) -> Vec<Var> {
        match condition {
            Condition::Formula(formula) => self.unbound(&[formula.source(), formula.store()]),
            Condition::Judgement(judgement) => self.unbound(&Vec::from_iter(&judgement.inputs)),
            // Code cannot be matched against, so it has to be the side that is computed.
            Condition::Equal(a @ Expr::Rust(_), b @ Expr::Rust(_)) => self.unbound(&[a, b]),
            Condition::Equal(code @ Expr::Rust(_), _) | Condition::Equal(_, code @ Expr::Rust(_)) => {
                self.unbound(&[code])
            }
            Condition::Equal(a, b) => {
                let cost = |vars: &Vec<Var>| {
                    (
                        vars.iter().any(|&var| self.signature.is_infinite(&self.scope.variable(var).sort)),
                        vars.len(),
                    )
                };
                std::cmp::min_by_key(self.unbound(&[a]), self.unbound(&[b]), cost)
            }
            Condition::Member(_, bag) => self.unbound(&[bag]),
            Condition::If(code) | Condition::Let(_, code) | Condition::For(_, code) => {
                self.unbound(&[&Expr::Rust(*code)])
            }
            Condition::Not { locals, .. } => {
                let mut vars = self.unbound(&condition.parts().iter().collect::<Vec<_>>());
                vars.retain(|var| !locals.contains(var));
                vars
            }
        }
    }

    /// Whether running the condition would give the variable its value.
    fn binds(&self, condition: &Condition<Curried>, var: Var) -> bool {
        let matched = match condition {
            Condition::Let(pattern, _) | Condition::For(pattern, _) => return pattern.mentions(var),
            Condition::Formula(formula) => formula.parts()[2..].iter().any(|part| part.mentions(var)),
            Condition::Judgement(judgement) => judgement.output.mentions(var),
            Condition::Equal(a, b) => a.mentions(var) || b.mentions(var),
            Condition::Member(pattern, _) => pattern.mentions(var),
            Condition::If(_) | Condition::Not { .. } => false,
        };
        matched && !self.missing(condition).contains(&var)
    }

    /// A variable that some premise waits for and none binds, or failing that none but an equation.
    fn free_variable(&self, pending: &[Task]) -> Option<Var> {
        let awaited = || pending.iter().flat_map(|task| self.missing(&task.condition));
        let binders = |var| pending.iter().filter(move |task| self.binds(&task.condition, var));
        let only_equated =
            |&var: &Var| binders(var).all(|task| matches!(task.condition, Condition::Equal(..)));
        awaited().find(|&var| binders(var).next().is_none()).or_else(|| {
            awaited()
                .filter(only_equated)
                .find(|&var| !self.signature.is_infinite(&self.scope.variable(var).sort))
        })
    }

    fn urgency(&self, condition: &Condition<Curried>) -> Urgency {
        let has_code = condition.parts().iter().any(Expr::has_code);
        let Some(formula) = condition.formula() else {
            return match condition {
                Condition::If(_) => Urgency::Guard,
                _ if condition.judgement().is_some() => Urgency::Relation,
                _ if has_code => Urgency::Computation,
                _ => Urgency::Comparison,
            };
        };
        let question = Question {
            is_step: formula.target().is_some(),
            is_positive: !condition.is_negative(),
            argument: self.arguments.iter().position(|&var| formula.source().as_var() == Some(var)),
            text: Notation::new(self.signature, self.scope).condition(condition),
        };
        if question.argument.is_some() { Urgency::Argument(question) } else { Urgency::Recursion(question) }
    }

    fn action(&mut self, Task { premise, span, condition }: Task, pending: &mut Vec<Task>) -> Action {
        let mut pattern =
            |planner: &mut Self, expr: &Expr| planner.patterns(&[expr], premise, pending).remove(0);
        match condition {
            Condition::Formula(formula) => {
                let mut parts = self.patterns(&formula.parts(), premise, pending).into_iter();
                Action::Ask(formula.map(|part| parts.next().unwrap_or_else(|| part.clone())))
            }
            Condition::Judgement(judgement) => {
                Action::Relate(Judgement { output: pattern(self, &judgement.output), ..judgement })
            }
            Condition::Equal(a, b) => {
                let (value, other) = if self.unbound(&[&a]).is_empty() { (a, b) } else { (b, a) };
                Action::Match { value, pattern: pattern(self, &other) }
            }
            Condition::Member(item, bag) => Action::Member { pattern: pattern(self, &item), bag },
            Condition::If(code) => Action::Guard(code),
            Condition::Let(bound, code) => {
                Action::Match { value: Expr::Rust(code), pattern: pattern(self, &bound) }
            }
            Condition::For(bound, items) => Action::Each { items, pattern: pattern(self, &bound) },
            Condition::Not { denied, filter, .. } => {
                let conditions = [*denied].into_iter().chain(filter.map(Condition::If));
                let stages =
                    self.schedule(conditions.map(|condition| Task { premise, span, condition }).collect());
                Action::Refuse(stages.into_iter().map(|stage| stage.action).collect())
            }
        }
    }

    /// Binds the variables of patterns. An escape that cannot run yet becomes a variable to compare later.
    fn patterns(&mut self, patterns: &[&Expr], premise: Option<usize>, pending: &mut Vec<Task>) -> Vec<Expr> {
        let mut postpone = |expr: &Expr| {
            let Expr::Rust(id) = expr else { return None };
            if self.unbound(&[expr]).is_empty() {
                return None;
            }
            let (span, sort) =
                (self.scope.escape(*id).code.block.span(), self.scope.escape(*id).sort.clone());
            let var = Expr::Var(self.scope.declare("_", span, sort));
            pending.push(Task { premise, span, condition: Condition::Equal(expr.clone(), var.clone()) });
            Some(var)
        };
        let patterns: Vec<_> = patterns.iter().map(|pattern| pattern.replace(&mut postpone)).collect();
        self.bound.extend(patterns.iter().flat_map(Expr::vars));
        patterns
    }

    fn range(&mut self, var: Var) -> Action {
        let variable = self.scope.variable(var);
        let (name, sort) = (&variable.name, &variable.sort);
        let peers = self.bound.iter().rev().map(|&other| self.scope.variable(other));
        let peers =
            peers.filter(|other| other.sort == *sort && other.name != "_").map(|other| other.name.clone());
        let constants =
            self.signature.variants.iter().filter(|it| it.fields.is_empty()).map(|it| it.name.to_string());
        let hint = did_you_mean(name, peers.chain(constants.filter(|it| it.eq_ignore_ascii_case(name))));
        let complaint = match sort {
            Sort::Process => Some(format!(
                "nothing binds the process variable `{name}`: it must stand in the source of the conclusion \
                 or in the target of a premise"
            )),
            Sort::Unknown => Some(format!("nothing binds `{name}`, and nothing tells its type")),
            _ if self.signature.is_infinite(sort) => Some(format!(
                "nothing binds `{name}`, so it would range over all of `{}`, which is not `Finite`; \
                 bind it, or choose with `for {name} in {{ … }}`",
                self.signature.type_name(sort)
            )),
            _ => None,
        };
        self.mistakes.extend(complaint.map(|complaint| Diagnostic::new(variable.span, complaint + &hint)));
        self.bound.push(var);
        Action::Range(var)
    }

    fn report_cycle(&mut self, pending: &[Task]) {
        let notation = Notation::new(self.signature, self.scope);
        let in_cycle = |task: &&Task| {
            pending
                .iter()
                .flat_map(|other| self.missing(&other.condition))
                .any(|var| self.binds(&task.condition, var))
        };
        let waits = pending.iter().filter(in_cycle).map(|task| {
            let awaited = self.missing(&task.condition).first().map(|&var| notation.expr(&Expr::Var(var)));
            format!(
                "\n  `{}` needs `{}` first",
                notation.condition(&task.condition),
                awaited.unwrap_or_default()
            )
        });
        let message =
            format!("these premises wait for each other, so none can go first:{}", waits.collect::<String>());
        self.mistakes
            .push(Diagnostic::new(pending.iter().find(in_cycle).unwrap_or(&pending[0]).span, message));
        self.bound.extend((0..self.scope.variables.len()).map(Var));
    }
}
