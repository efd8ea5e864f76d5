//! The rule formats GSOS, positive GSOS and process-tyft, on curried rules.
//!
//! After label closure data is ground, so data patterns, conditions and escapes over data only select
//! instances of a rule. The formats constrain process terms and process variables alone.

use super::congruence::Preserves;
use crate::language::{Condition, Curried, Expr, Format, Judgement, Notation, Rule, Signature, Sort, Var};
use proc_macro2::Span;

/// One way in which a rule is not positive GSOS.
pub struct Departure {
    kind: Kind,
    pub span: Span,
    /// Continues "rule `r` is not …: ".
    pub reason: String,
}

/// From the mildest to the gravest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kind {
    /// A negative premise about an argument. GSOS allows it.
    Negative,
    /// A variable as the source, or a premise about a compound term. Process-tyft allows it.
    Compound,
    /// A premise about the target of another. Process-tyft allows it.
    Lookahead,
    /// The rule can tell bisimilar arguments apart, or is not known not to.
    Syntactic,
}

impl Departure {
    pub fn breaks(&self, format: &Format) -> bool {
        match format {
            Format::PositiveGsos | Format::CommForm(_) => true,
            Format::Gsos => self.kind > Kind::Negative,
            Format::Congruence => self.kind == Kind::Syntactic,
            Format::BranchingCongruence => self.kind > Kind::Compound,
            Format::Disjoint => false,
        }
    }

    pub fn allows(&self) -> Preserves {
        match self.kind {
            Kind::Negative | Kind::Compound => Preserves::UpToContext,
            Kind::Lookahead => Preserves::Bisimilarity,
            Kind::Syntactic => Preserves::Nothing,
        }
    }
}

/// A process variable that stands inside a data argument of `term`.
pub fn process_in_data(signature: &Signature, term: &Expr, is_process: &dyn Fn(Var) -> bool) -> Option<Var> {
    let (operator, args) = term.as_variant()?;
    args.iter().zip(&signature.variant(operator).fields).find_map(|(arg, field)| match field.sort {
        Sort::Process => process_in_data(signature, arg, is_process),
        _ => arg.vars().into_iter().find(|&var| is_process(var)),
    })
}

pub fn departures(signature: &Signature, rule: &Rule<Curried>) -> Vec<Departure> {
    if rule.unfolds_call()
        && rule.conclusion.source().as_variant().is_some_and(|(id, _)| signature.variant(id).is_call)
    {
        return Vec::new();
    }
    let mut survey = Survey { signature, rule, found: Vec::new(), arguments: Vec::new(), bound: Vec::new() };
    survey.source();
    let derivatives = survey.binders();
    survey.premises(&derivatives);
    survey.data(&rule.conclusion, rule.name.span());
    for escape in &rule.scope.escapes {
        if let Some(read) = escape.reads.iter().find(|read| rule.scope.is_process(read.var)) {
            let reason =
                format!("its Rust code reads the process `{}`, and so can see its syntax", read.ident);
            survey.note(Kind::Syntactic, read.ident.span(), reason);
        }
    }
    survey.found
}

struct Survey<'a> {
    signature: &'a Signature,
    rule: &'a Rule<Curried>,
    found: Vec<Departure>,
    arguments: Vec<Var>,
    bound: Vec<Var>,
}

impl Survey<'_> {
    fn note(&mut self, kind: Kind, span: Span, reason: String) {
        self.found.push(Departure { kind, span, reason });
    }

    fn show(&self, expr: &Expr) -> String {
        Notation::new(self.signature, &self.rule.scope).expr(expr)
    }

    /// Requires a variable that has not been bound before.
    fn bind(&mut self, term: &Expr, place: &str, span: Span) {
        let shown = self.show(term);
        match term.as_var() {
            Some(var) if !self.bound.contains(&var) => self.bound.push(var),
            Some(_) => self.note(
                Kind::Syntactic,
                span,
                format!("it binds `{shown}` twice, which compares processes by their syntax"),
            ),
            None => self.note(
                Kind::Syntactic,
                span,
                format!("{place} is `{shown}`, where the format needs a variable"),
            ),
        }
    }

    fn source(&mut self) {
        let (source, span) = (self.rule.conclusion.source(), self.rule.name.span());
        if let Some((operator, args)) = source.as_variant() {
            for at in self.signature.variant(operator).arguments() {
                self.bind(&args[at], "an argument of its source", span);
            }
            self.arguments = self.bound.clone();
        } else {
            self.bind(source, "its source", span);
            self.note(Kind::Compound, span, "its source has no operator".into());
        }
    }

    /// Checks the places where premises bind processes, and returns the targets among them.
    fn binders(&mut self) -> Vec<Var> {
        let mut derivatives = Vec::new();
        for premise in &self.rule.premises {
            match &premise.condition {
                Condition::Formula(Curried::Step { target, .. }) => {
                    self.bind(target, "the target of a premise", premise.span);
                    derivatives.extend(target.vars());
                }
                Condition::Let(bound @ Expr::Var(var), _) | Condition::For(bound @ Expr::Var(var), _)
                    if self.rule.scope.is_process(*var) =>
                {
                    self.bind(bound, "a binding", premise.span);
                }
                Condition::Judgement(Judgement { inputs, output: bound @ Expr::Var(var), .. })
                    if self.rule.scope.is_process(*var) =>
                {
                    self.bind(bound, "the output of a relation", premise.span);
                    self.plain_data(inputs, premise.span);
                }
                other if other.formula().is_none() => self.plain_data(&other.parts(), premise.span),
                _ => {}
            }
        }
        derivatives
    }

    fn premises(&mut self, derivatives: &[Var]) {
        for premise in &self.rule.premises {
            let Some(formula) = premise.condition.formula() else { continue };
            self.data(formula, premise.span);
            let (source, shown) = (formula.source(), self.show(formula.source()));
            let on_argument = source.as_var().is_some_and(|var| self.arguments.contains(&var));
            let (kind, reason) = match (premise.condition.is_negative(), on_argument) {
                (false, true) => continue,
                (true, true) => (Kind::Negative, "it has a negative premise".into()),
                (true, false) => (
                    Kind::Syntactic,
                    format!("it has a negative premise about `{shown}`, which is not an argument"),
                ),
                _ if derivatives.iter().any(|&var| source.mentions(var)) => (
                    Kind::Lookahead,
                    format!("it looks ahead: `{shown}` comes from the target of another premise"),
                ),
                _ => (Kind::Compound, format!("it has a premise about `{shown}`, which is not an argument")),
            };
            self.note(kind, premise.span, reason);
        }
    }

    /// Requires that a formula has no process variable in its data.
    fn data(&mut self, formula: &Curried, span: Span) {
        let is_process = |var| self.rule.scope.is_process(var);
        let terms = [formula.source()].into_iter().chain(formula.target());
        let mut data: Vec<_> = terms
            .filter_map(|term| process_in_data(self.signature, term, &is_process))
            .map(Expr::Var)
            .collect();
        data.extend(formula.parts().into_iter().skip(1).take(3).cloned());
        self.plain_data(&data, span);
    }

    fn plain_data(&mut self, data: &[Expr], span: Span) {
        if let Some(var) = data.iter().flat_map(Expr::vars).find(|&var| self.rule.scope.is_process(var)) {
            let reason = format!(
                "it treats the process `{}` as data, and so can see its syntax",
                self.show(&Expr::Var(var))
            );
            self.note(Kind::Syntactic, span, reason);
        }
    }
}
