//! Names that `macro_rules!` keeps apart although they are spelt alike.
//!
//! A rule knows its variables by their spelling, so that a macro's caller can supply a premise or an
//! escape about them. Where both the macro and its caller bring in a variable of one name, the rule is
//! refused: to merge them would turn two variables into a test for equality.

use super::expr::Context;
use crate::diagnostics::Diagnostics;
use crate::language::Scope;
use crate::names::plain;
use crate::parse::syntax::{Expr, ExprKind, Formula, Premise, PremiseKind};
use proc_macro2::{Ident, Span};

/// The macro expansion that a token comes from. Equal names of equal hygiene refer to the same thing.
#[derive(Debug, PartialEq)]
pub struct Hygiene(String);

impl Hygiene {
    /// Stable Rust shows hygiene only through `Debug`. Spans moved to one place differ in nothing else.
    pub fn of(span: Span) -> Hygiene {
        Hygiene(format!("{:?}", Span::call_site().resolved_at(span)))
    }

    /// Whether the token is certain to come from no macro.
    pub fn is_of_source(&self) -> bool {
        self.0.starts_with("#0 ")
    }
}

/// The names in one rule or law, outside its escapes.
#[derive(Default)]
pub struct Spellings<'a> {
    /// Those in a place that gives a variable its value.
    binding: Vec<&'a Ident>,
    others: Vec<&'a Ident>,
    searches: Vec<Search<'a>>,
}

/// A negative premise or an `in`, where a name that is new to the rule would be a variable of its own.
#[derive(Default)]
struct Search<'a> {
    /// The names of the state or the collection that is looked into.
    place: Vec<&'a Ident>,
    sought: Vec<&'a Ident>,
}

fn names<'a>(expr: &'a Expr, found: &mut Vec<&'a Ident>) {
    match &expr.kind {
        ExprKind::Name(name) => found.push(name),
        ExprKind::Call { args: parts, .. }
        | ExprKind::Tuple(parts)
        | ExprKind::Bag(parts)
        | ExprKind::Infix { operands: parts, .. } => parts.iter().for_each(|part| names(part, found)),
        ExprKind::Wildcard | ExprKind::Literal(..) | ExprKind::Rust(_) => {}
    }
}

/// Adds the names of a formula's source state to `source`, and the others to `rest`.
fn formula_names<'a>(formula: &'a Formula, source: &mut Vec<&'a Ident>, rest: &mut Vec<&'a Ident>) {
    match formula {
        Formula::Step { from, action, to, .. } => {
            names(from, source);
            action.iter().chain(to).for_each(|part| names(part, rest));
        }
        Formula::Holds { args, output, .. } => {
            args.iter().for_each(|arg| names(arg, source));
            output.iter().for_each(|part| names(part, rest));
        }
    }
}

impl<'a> Spellings<'a> {
    pub fn of_rule(conclusion: &'a Formula, premises: &'a [Premise]) -> Self {
        let mut all = Spellings::of_premises(premises);
        formula_names(conclusion, &mut all.binding, &mut all.others);
        all
    }

    pub fn of_claim(sides: &[&'a Expr], conditions: &'a [Premise]) -> Self {
        let mut all = Spellings::of_premises(conditions);
        sides.iter().for_each(|side| names(side, &mut all.binding));
        // A claim is about every value of each of its variables.
        all.binding.append(&mut all.others);
        all
    }

    fn of_premises(premises: &'a [Premise]) -> Self {
        let mut all = Spellings::default();
        for premise in premises {
            let mut search = Search::default();
            match &premise.kind {
                PremiseKind::Positive(formula) => formula_names(formula, &mut all.others, &mut all.binding),
                PremiseKind::Negative(formula, _) => {
                    formula_names(formula, &mut search.place, &mut search.sought)
                }
                PremiseKind::Let(pattern, _) | PremiseKind::For(pattern, _) => {
                    names(pattern, &mut all.binding)
                }
                PremiseKind::Equal(a, b) | PremiseKind::Unequal(a, b) => {
                    [a, b].into_iter().for_each(|side| names(side, &mut all.others))
                }
                PremiseKind::In(item, collection) | PremiseKind::NotIn(item, collection) => {
                    names(collection, &mut search.place);
                    names(item, &mut search.sought);
                }
                PremiseKind::If(_) => {}
            }
            all.others.extend(search.place.iter().chain(&search.sought));
            all.searches.push(search);
        }
        all
    }

    /// How often the name occurs.
    pub fn count(&self, name: &Ident) -> usize {
        self.binding.iter().chain(&self.others).filter(|other| plain(other) == plain(name)).count()
    }

    /// Reports a name that stands for two variables, and says whether there is none.
    pub fn are_consistent(&self, context: &Context, scope: &Scope, errors: &mut Diagnostics) -> bool {
        let spelt = |name: &&Ident| (plain(name), Hygiene::of(name.span()));
        let clash = |names: Vec<&'a Ident>| {
            let spellings: Vec<_> = names.iter().map(spelt).collect();
            let differs = |(text, hygiene): &(String, Hygiene), before: &[(String, Hygiene)]| {
                before.iter().any(|(other, its)| other == text && its != hygiene)
            };
            (0..names.len()).find(|&at| differs(&spellings[at], &spellings[..at])).map(|at| names[at])
        };
        // A premise whose place is named as the rule binds it is the rule's own. Otherwise a caller wrote it
        // about the rule's variables.
        let is_own = |name: &&Ident| {
            !context.is_variable(name) || self.binding.iter().any(|it| spelt(it) == spelt(name))
        };
        let sought = self.searches.iter().filter(|it| it.place.iter().all(is_own)).flat_map(|it| &it.sought);
        let unbound =
            self.others.iter().filter(|name| !self.binding.iter().any(|it| plain(it) == plain(name)));
        let binding = self
            .binding
            .iter()
            .chain(sought)
            .chain(unbound)
            .copied()
            .filter(|name| context.is_variable(name))
            .collect();
        // An escape that tells two spellings apart, each of which the rule has, takes them for two variables.
        let in_escapes = scope.escapes.iter().filter(|escape| escape.reads.len() > 1).map(|escape| {
            let is_read = |name: &&Ident| escape.reads.iter().any(|read| spelt(&&read.ident) == spelt(name));
            self.binding.iter().chain(&self.others).copied().filter(is_read).collect()
        });
        let Some(name) = [binding].into_iter().chain(in_escapes).find_map(clash) else { return true };
        let message = format!(
            "this `{name}` and another come from different macros, so to Rust they are two variables, but \
             here they would be one; rename one of them, or pass the name to the macro"
        );
        errors.error(name.span(), message);
        false
    }
}
