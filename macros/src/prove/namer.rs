//! The statements of a proof in the user's notation.

use super::checker::{Inductive, Measure};
use super::logic::{Atom, Fact, Origin, Query, Symbol, Theory, Variables};
use crate::language::{Curried, Expr, Head, Judgement, Label, Notation, Scope, Sort, Var};
use crate::names::unused_name;
use proc_macro2::Span;

/// How many premises of one rule are shown.
const MAX_PREMISES: usize = 24;

/// Gives the prover's variables distinct names, close to those in the rules.
#[derive(Clone)]
pub struct Namer<'a> {
    theory: &'a Theory<'a>,
    pub variables: Variables,
    scope: Scope,
    names: Vec<(Var, Expr)>,
}

impl<'a> Namer<'a> {
    /// The `subject` keep their names, and no other variable gets one of those.
    pub fn new(theory: &'a Theory<'a>, variables: &Variables, subject: &[Var]) -> Self {
        let mut namer =
            Namer { theory, variables: variables.clone(), scope: Scope::default(), names: Vec::new() };
        for &var in subject.iter().filter(|&&var| variables.binder(var).name != "_") {
            namer.rename(&Expr::Var(var));
        }
        namer
    }

    fn notation(&self) -> Notation<'_> {
        Notation::new(&self.theory.language.signature, &self.scope)
    }

    fn rename(&mut self, expr: &Expr) -> Expr {
        for var in expr.vars() {
            if !self.names.iter().any(|(known, _)| *known == var) {
                let wanted =
                    Some(&*self.variables.binder(var).name).filter(|name| *name != "_").unwrap_or("v");
                let constructors = &self.theory.language.signature.variants;
                let name = unused_name(wanted, |name| {
                    self.scope.variables.iter().any(|it| it.name == name)
                        || constructors.iter().any(|it| it.name == name)
                });
                self.names.push((var, Expr::Var(self.scope.declare(name, Span::call_site(), Sort::Unknown))));
            }
        }
        expr.substitute(&self.names)
    }

    pub fn show(&mut self, expr: &Expr) -> String {
        let renamed = self.rename(expr);
        self.notation().expr(&renamed)
    }

    pub fn equation(&mut self, [left, right]: &[Expr; 2]) -> String {
        let [left, right] = [left, right].map(|side| self.rename(side));
        let notation = self.notation().with_grouping();
        format!("{} == {}", notation.expr(&left), notation.expr(&right))
    }

    /// `premises --- conclusion`, less the answer that was supposed not to exist, and calls that other facts stand for.
    pub fn inference(&mut self, facts: &[Fact], conclusion: impl FnOnce(&mut Self) -> String) -> String {
        let (conclusion, premises) = (conclusion(self), self.facts(facts));
        if premises.is_empty() { conclusion } else { format!("{premises} --- {conclusion}") }
    }

    /// What a case assumes. A denial of a denial is left out too: it only notes that an invariant has been used.
    pub fn facts(&mut self, facts: &[Fact]) -> String {
        let is_note = |fact: &Fact| {
            fact.as_denial().is_some_and(|it| it.vars.is_empty() && matches!(it.facts[..], [Fact::Not(_)]))
        };
        let mut premises: Vec<_> = facts
            .iter()
            .filter(|it| !it.relates() && !is_note(it) && !it.as_call().is_some_and(|call| call.is_unfolded))
            .map(|fact| self.fact(fact))
            .collect();
        premises.dedup();
        if premises.len() > MAX_PREMISES {
            premises.splice(MAX_PREMISES.., [format!("and {} more", premises.len() - MAX_PREMISES)]);
        }
        premises.join(", ")
    }

    /// What an induction is on, as in "the derivation of `x --> y`".
    pub fn measure(&mut self, Inductive { exclusion, measure }: &Inductive) -> Option<String> {
        match *measure {
            Measure::None => None,
            Measure::Derivation(at) => {
                Some(format!("the derivation of `{}`", self.fact(&exclusion.facts[at])))
            }
            Measure::Size(var) => Some(format!("`{}`", self.show(&Expr::Var(var)))),
        }
    }

    pub fn atom(&mut self, atom: &Atom) -> String {
        let args: Vec<_> = atom.args.iter().map(|arg| self.rename(arg)).collect();
        let part = |at: usize| args[at].clone();
        let formula = match atom.symbol {
            Symbol::Step => Curried::Step {
                source: part(0),
                label: Label { before: part(1), action: part(2), after: part(3) },
                target: part(4),
            },
            Symbol::Predicate(predicate) => Curried::Holds { predicate, source: part(0), store: part(1) },
            Symbol::Relation(relation) => {
                let (inputs, output) = (args[..args.len() - 1].to_vec(), part(args.len() - 1));
                return self.notation().judgement(&Judgement { relation, inputs, output });
            }
            Symbol::Function(_) => return self.call(atom),
            Symbol::Silent => return format!("silent({})", self.notation().expr(&args[0])),
        };
        self.notation().formula(&formula, true)
    }

    fn call(&mut self, call: &Atom) -> String {
        let Symbol::Function(id) = call.symbol else { return String::new() };
        let (function, args) =
            (&self.theory.functions[id], call.inputs().iter().map(|arg| self.show(arg)).collect::<Vec<_>>());
        let code = match (&function.origin, &args[..]) {
            (Origin::Named(symbol), [a, b]) if ["<", "+", "-", "*"].contains(&&**symbol) => {
                format!("{{ {a} {symbol} {b} }}")
            }
            (Origin::Named(name), []) => format!("{{ {name} }}"),
            (Origin::Named(name), _) => format!("{{ {name}({}) }}", args.join(", ")),
            (Origin::Template { text, arity }, _) => {
                let args: Vec<_> = args
                    .iter()
                    .map(|arg| if arg.contains(' ') { format!("({arg})") } else { arg.clone() })
                    .collect();
                let filled = |word: &str| {
                    let at = (0..*arity).find(|at| word == format!("a{at}"));
                    at.map_or(word, |at| &args[at]).to_owned()
                };
                let is_mark = |letter: char| !letter.is_alphanumeric() && letter != '_';
                let pieces = text
                    .split_inclusive(is_mark)
                    .map(|piece| piece.split_at(piece.trim_end_matches(is_mark).len()));
                format!("{{ {} }}", pieces.map(|(word, mark)| filled(word) + mark).collect::<String>())
            }
            (Origin::Code { text, parameters } | Origin::Items { text, parameters }, ..) => {
                let renamed = parameters.iter().zip(&args).filter(|(name, arg)| name != arg);
                renamed.fold(text.clone(), |code, (name, arg)| format!("{code}[{name} := {arg}]"))
            }
        };
        let statement = match (&function.origin, args.last()) {
            (Origin::Items { .. }, Some(item)) => format!("{item} in {code}"),
            _ => format!("if {code}"),
        };
        match call.last() {
            Expr::App(Head::Bool(true), _) => statement,
            Expr::App(Head::Bool(false), _) => format!("not {statement}"),
            result => format!("{} == {code}", self.show(result)),
        }
    }

    pub fn fact(&mut self, fact: &Fact) -> String {
        match fact {
            Fact::Atom(atom) => self.atom(atom),
            Fact::Equal(a, b) | Fact::Related(a, b) => format!("{} == {}", self.show(a), self.show(b)),
            Fact::Not(denied) => match &denied.facts[..] {
                [Fact::Equal(a, b)] if denied.vars.is_empty() => {
                    format!("{} != {}", self.show(a), self.show(b))
                }
                _ => format!("not ({})", self.query(denied)),
            },
        }
    }

    pub fn query(&mut self, query: &Query) -> String {
        query.facts.iter().map(|fact| self.fact(fact)).collect::<Vec<_>>().join(", ")
    }
}
