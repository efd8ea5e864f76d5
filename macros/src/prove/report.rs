//! The messages for laws that are false or could not be proved.

use super::congruence::Congruence;
use super::formats::departures;
use super::kernel::{Fact, Prover, Query, Stuck};
use super::refute::{Counterexample, Difference, Evidence, Value, Values};
use super::schedule::Cutoff;
use crate::language::{
    Curried, Expr, Format, Head, Label, Law, MAX_BUDGET, Notation, Rule, Scope, Signature, Sort, Var,
};
use crate::names::unused_name;
use proc_macro2::Span;

const SIDES: [&str; 2] = ["left", "right"];
/// How many lines a difference may take before further answers are left out.
const MAX_LINES: usize = 40;

pub fn falsehood(
    signature: &Signature,
    values: &Values,
    law: &Law,
    counterexample: &Counterexample,
) -> String {
    let mut story = Story { signature, values, lines: Vec::new() };
    let difference = &counterexample.difference;
    let named = counterexample.instance.iter().map(|&(var, value)| (&law.scope.variable(var).name, value));
    let named: Vec<_> = named
        .filter(|(name, _)| *name != "_")
        .map(|(name, value)| format!("{name} = {}", story.show(value)))
        .collect();
    let with = if named.is_empty() { String::new() } else { format!("with {} ", named.join(", ")) };
    let [left, right] = difference.terms.map(|term| story.show(term));
    story.tell(difference, "");
    format!(
        "law `{}` is false\n{with}the sides are\n    left:  {left}\n    right: {right}\n{}",
        law.name,
        story.lines.join("\n")
    )
}

struct Story<'a> {
    signature: &'a Signature,
    values: &'a Values,
    lines: Vec<String>,
}

impl Story<'_> {
    fn with<const N: usize>(
        &self,
        values: [Value; N],
        print: impl Fn(Notation, [Expr; N]) -> String,
    ) -> String {
        let mut scope = Scope::default();
        let exprs = values.map(|value| self.values.to_expr(value, self.signature, &mut scope));
        print(Notation::new(self.signature, &scope), exprs)
    }

    fn show(&self, value: Value) -> String {
        self.with([value], |notation, [expr]| notation.expr(&expr))
    }

    fn step(&self, parts: [Value; 5]) -> String {
        self.with(parts, |notation, [source, before, action, after, target]| {
            notation.formula(&Curried::Step { source, label: Label { before, action, after }, target }, true)
        })
    }

    fn tell(&mut self, difference: &Difference, indent: &str) {
        let Difference { terms, side, store, evidence } = difference;
        let (has, lacks) = (SIDES[*side], SIDES[1 - side]);
        let has_store = self.signature.store.is_some();
        let place = if has_store { format!("in the store {} ", self.show(*store)) } else { String::new() };
        let (step, replies) = match evidence {
            Evidence::Step(step, replies) => (step, replies),
            Evidence::Predicate(predicate) => {
                let name = &self.signature.predicates[predicate.0].name;
                let (yes, no) = (self.show(terms[*side]), self.show(terms[1 - side]));
                return self.lines.push(format!(
                    "{indent}{place}`{name}` holds on the {has}, of {yes}, but not on the {lacks}, of {no}"
                ));
            }
        };
        let [action, after, target] = step.parts;
        self.lines.push(format!("{indent}{place}the {has} side can take the step"));
        self.lines.push(format!("{indent}    {}", self.step([terms[*side], *store, action, after, target])));
        let label = self
            .signature
            .label
            .as_ref()
            .map(|_| format!(" with the action {}", self.show(action)))
            .unwrap_or_default();
        let label = if has_store { format!("{label} to the store {}", self.show(after)) } else { label };
        if replies.is_empty() {
            self.lines.push(format!("{indent}but the {lacks} side has no step{label}"));
        }
        for (index, reply) in replies.iter().enumerate() {
            if index > 0 && self.lines.len() > MAX_LINES {
                return self
                    .lines
                    .push(format!("{indent}(further answers, which fail too: {})", replies.len() - index));
            }
            let (opening, deeper) = match (index, replies.len()) {
                (_, 1) => (format!("the {lacks} side can only answer with"), indent.to_owned()),
                (0, _) => (format!("the {lacks} side can answer with"), format!("{indent}    ")),
                _ => ("or with".to_owned(), format!("{indent}    ")),
            };
            self.lines.push(format!("{indent}{opening}"));
            self.lines.push(format!(
                "{indent}    {}",
                self.step([terms[1 - side], *store, action, after, reply.terms[1 - side]])
            ));
            let first = self.lines.len();
            self.tell(reply, &deeper);
            self.lines[first].insert_str(deeper.len(), "then ");
        }
    }
}

pub fn undecided(
    prover: &Prover,
    congruence: &Congruence,
    law: &Law,
    stuck: Option<&Stuck>,
    cutoff: Option<Cutoff>,
) -> String {
    let mut lines = vec![format!("law `{}` could not be proved", law.name)];
    let mut involved = vec![law.left.clone(), law.right.clone()];
    if let Some(stuck) = stuck {
        let mut namer = Namer::new(prover, law, stuck);
        let conclusion = stuck.conclusion().map(|part| namer.rename(part));
        let mut premises = namer.assumptions(&stuck.world);
        premises.dedup();
        let conclusion = namer.notation().formula(&conclusion, true);
        let side = usize::from(!stuck.on_left);
        lines.push(format!(
            "the {} side has this derived rule, and no rule of the {} side was found to match it:",
            SIDES[side],
            SIDES[1 - side]
        ));
        lines.push(if premises.is_empty() {
            format!("    {conclusion}")
        } else {
            format!("    {} --- {conclusion}", premises.join(", "))
        });
        if let Some((own, other)) = &stuck.pair {
            lines.push(format!(
                "a step with that label leads to `{}`, which was not shown equal to `{}`",
                namer.show(other),
                namer.show(own)
            ));
            involved.extend([own.clone(), other.clone()]);
        }
    }
    lines.extend(obstacle(prover, congruence, &involved));
    let rules: Vec<_> =
        prover.language.rules_reached(law).into_iter().map(|it| &prover.language.rules[it].rule).collect();
    lines.extend(cutoff.map(|cutoff| unfinished(cutoff, law, &rules, stuck.is_some())));
    let has_code =
        rules.iter().map(|rule| &rule.scope).chain([&law.scope]).any(|scope| !scope.escapes.is_empty());
    let blame = if has_code { ", and the values of Rust code are never guessed" } else { "" };
    lines.push(format!("no counterexample was found either{blame}"));
    lines.push("if the law is true, state a lemma as another law, or mark it `#[tested]` to check it by a generated test".into());
    lines.join("\n")
}

/// Why the search did not end. More work is advised only where nothing else stands in the way.
fn unfinished(cutoff: Cutoff, law: &Law, rules: &[&Rule<Curried>], has_gap: bool) -> String {
    let raised = (law.budget * 10).min(MAX_BUDGET);
    match (cutoff, rules.iter().find(|rule| recurses(rule))) {
        _ if has_gap => "the search for lemmas that would close this gap did not end".into(),
        (_, Some(rule)) => format!(
            "rule `{}` has a premise about its own operator, so unfolding it does not end; a proof may need induction",
            rule.name
        ),
        (Cutoff::Collection, _) => {
            "a variable ranges over a type of collections, and the prover cannot tell which of them meet an `in`".into()
        }
        (Cutoff::Size, _) => "the derived rules grew larger than the prover can hold".into(),
        (Cutoff::Budget, _) if raised == law.budget => {
            "the most work that a law can be given was not enough".into()
        }
        (Cutoff::Budget, _) => format!(
            "the work budget ran out; raise it with `#[budget = {raised}]` on the law, or `#![budget = {raised}]` for all"
        ),
    }
}

/// Whether a positive premise is about the rule's own operator, over arguments that are no smaller.
fn recurses(rule: &Rule<Curried>) -> bool {
    let (own, operator) =
        (rule.conclusion.source(), |term: &Expr| term.as_variant().map(|(operator, _)| operator));
    let mut asked =
        rule.premises.iter().filter(|it| !it.condition.is_negative()).filter_map(|it| it.condition.formula());
    asked.any(|it| it.source().size() >= own.size() && operator(it.source()) == operator(own))
}

/// Names a rule that keeps an operator in these terms from preserving bisimilarity.
fn obstacle(prover: &Prover, congruence: &Congruence, terms: &[Expr]) -> Option<String> {
    let language = prover.language;
    let mut operators = Vec::new();
    terms.iter().for_each(|term| {
        term.visit(&mut |part| operators.extend(part.as_variant().map(|(operator, _)| operator)))
    });
    let (operator, rule) =
        operators.into_iter().find_map(|it| Some((it, &language.rules[congruence.culprit(it)?].rule)))?;
    let departure =
        departures(&language.signature, rule).into_iter().find(|it| it.breaks(&Format::Congruence))?;
    let name = &language.signature.variant(operator).name;
    Some(format!(
        "`{name}` may not preserve bisimilarity, because of rule `{}`: {}",
        rule.name, departure.reason
    ))
}

/// Gives the prover's variables distinct names, close to those in the rules.
struct Namer<'p, 'a> {
    prover: &'p Prover<'a>,
    scope: Scope,
    names: Vec<(Var, Expr)>,
}

impl<'p, 'a> Namer<'p, 'a> {
    /// The law's variables keep their names, and no other variable gets one of those.
    fn new(prover: &'p Prover<'a>, law: &Law, stuck: &Stuck) -> Self {
        let named =
            stuck.subject.iter().zip(&law.scope.variables).enumerate().filter(|(_, (_, it))| it.name != "_");
        let names = named.map(|(index, (&var, _))| (var, Expr::Var(Var(index)))).collect();
        Namer { prover, scope: law.scope.clone(), names }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::new(&self.prover.language.signature, &self.scope)
    }

    fn rename(&mut self, expr: &Expr) -> Expr {
        for var in expr.vars() {
            if !self.names.iter().any(|(known, _)| *known == var) {
                let wanted = Some(self.prover.name(var)).filter(|name| *name != "_").unwrap_or("v");
                let constructors = &self.prover.language.signature.variants;
                let name = unused_name(wanted, |name| {
                    self.scope.variables.iter().any(|it| it.name == name)
                        || constructors.iter().any(|it| it.name == name)
                });
                self.names.push((var, Expr::Var(self.scope.declare(name, Span::call_site(), Sort::Unknown))));
            }
        }
        expr.substitute(&self.names)
    }

    fn show(&mut self, expr: &Expr) -> String {
        let renamed = self.rename(expr);
        self.notation().expr(&renamed)
    }

    /// Its facts, less the answers that were supposed not to exist.
    fn assumptions(&mut self, query: &Query) -> Vec<String> {
        query.facts.iter().filter_map(|fact| self.fact(fact)).collect()
    }

    fn fact(&mut self, fact: &Fact) -> Option<String> {
        Some(match fact {
            Fact::Formula(formula) => {
                let renamed = formula.map(|part| self.rename(part));
                self.notation().formula(&renamed, true)
            }
            Fact::Equal(a, b) => format!("{} == {}", self.show(a), self.show(b)),
            Fact::Call { function, args, result } => {
                let args: Vec<_> = args.iter().map(|arg| self.show(arg)).collect();
                let renamed = function.parameters.iter().zip(&args).filter(|(name, arg)| name != arg);
                let code = renamed
                    .fold(function.text.clone(), |code, (name, arg)| format!("{code}[{name} := {arg}]"));
                let statement = match args.last().filter(|_| function.is_membership) {
                    Some(item) => format!("{item} in {code}"),
                    None => format!("if {code}"),
                };
                match result {
                    Expr::App(Head::Bool(true), _) => statement,
                    Expr::App(Head::Bool(false), _) => format!("not {statement}"),
                    _ => format!("{} == {code}", self.show(result)),
                }
            }
            Fact::Not(denied) if denied.facts.iter().any(|it| matches!(it, Fact::Related(..))) => {
                return None;
            }
            Fact::Not(denied) => match &denied.facts[..] {
                [Fact::Equal(a, b)] if denied.vars.is_empty() => {
                    format!("{} != {}", self.show(a), self.show(b))
                }
                _ => format!("not ({})", self.assumptions(denied).join(", ")),
            },
            Fact::Related(..) => return None,
        })
    }
}
