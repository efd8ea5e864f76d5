//! Laws, their short forms, invariants, and format assertions.

use super::expr::Context;
use super::hygiene::Spellings;
use super::report_duplicates;
use super::rule::settle_scopes;
use crate::curry::curry_formula;
use crate::diagnostics::{Diagnostic, Diagnostics, counted, did_you_mean};
use crate::language::{
    Expr, Format, FormatClaim, Invariant, Law, Notation, Scope, Signature, Sort, VariantId,
};
use crate::names::unused_name;
use crate::parse::syntax::{self, Claim, ClaimKind, ExprKind, Input};
use proc_macro2::Span;

const FORMATS: [&str; 6] =
    ["gsos", "positive_gsos", "congruence", "branching_congruence", "comm_form", "disjoint"];
const PROPERTIES: [&str; 12] = [
    "commutative",
    "associative",
    "idempotent",
    "unit",
    "left_unit",
    "right_unit",
    "zero",
    "left_zero",
    "right_zero",
    "distributive",
    "left_distributive",
    "right_distributive",
];

#[derive(Default)]
pub struct Claims {
    pub laws: Vec<Law>,
    pub invariants: Vec<Invariant>,
    pub formats: Vec<FormatClaim>,
}

pub fn check(context: &Context, input: &Input, errors: &mut Diagnostics) -> Claims {
    let (mut claims, mut names) = (Claims::default(), Vec::new());
    for claim in &input.claims {
        let (word, span) = (claim.name.to_string(), claim.name.span());
        let (budget, inherited) = (claim.budget.or(input.budget).unwrap_or(1), claim.inherited.clone());
        let is_invariant = matches!(claim.kind, ClaimKind::Invariant { .. });
        let is_format = matches!(claim.kind, ClaimKind::Assert { .. }) && FORMATS.contains(&&*word);
        let needs_silent =
            if is_format { word == "branching_congruence" } else { claim.branching && !is_invariant };
        if needs_silent && input.silent.is_empty() && !context.damaged {
            let message =
                "branching bisimilarity needs silent steps; say which labels are silent, as in `silent Tau;`";
            errors.error(span, message);
        }
        let stated = match &claim.kind {
            ClaimKind::Law { conditions, left, right } => {
                Vec::from_iter(law(context, claim, conditions, [left, right], errors))
            }
            ClaimKind::Assert { args } if is_format => {
                let format = format(context, claim, args, errors);
                claims.formats.extend(format.map(|format| FormatClaim { span, format, inherited }));
                continue;
            }
            ClaimKind::Invariant { conditions } => {
                claims.invariants.extend(invariant(context, claim, conditions, budget, errors));
                continue;
            }
            ClaimKind::Assert { args } => property(context, claim, args, errors).unwrap_or_default(),
        };
        names.extend(stated.first().map(|law| (law.name.clone(), span)));
        claims.laws.extend(stated.into_iter().map(|law| Law {
            docs: claim.docs.clone(),
            tested: claim.tested,
            branching: claim.branching,
            budget,
            inherited: inherited.clone(),
            ..law
        }));
    }
    let is_first = report_duplicates("law", names.iter().cloned(), errors);
    let laws = names.into_iter().zip(is_first).filter_map(|(name, is_first)| is_first.then_some(name));
    let invariants = claims.invariants.iter().map(|it| (it.name.clone(), it.span));
    report_duplicates("law or invariant", laws.chain(invariants), errors);
    claims
}

fn invariant(
    context: &Context,
    claim: &Claim,
    conditions: &[syntax::Premise],
    budget: u64,
    errors: &mut Diagnostics,
) -> Option<Invariant> {
    let Claim { docs, name, tested, inherited, .. } = claim;
    if claim.branching {
        errors.error(name.span(), "`#[branching]` is for laws; an invariant is about the steps as they are");
    }
    let spellings = Spellings::of_claim(&[], conditions);
    let (mut conditions, mut scope) =
        context.infer(errors, |sorter| sorter.premises(conditions, &spellings))?;
    settle_scopes(context.signature, &mut scope, &mut conditions, None, &[]);
    let mut premises: Vec<_> = conditions.into_iter().map(|condition| condition.map(curry_formula)).collect();
    let conclusion = premises.pop().filter(|_| spellings.are_consistent(context, &scope, errors))?;
    Some(Invariant {
        docs: docs.clone(),
        name: name.to_string(),
        span: name.span(),
        scope,
        premises,
        conclusion,
        tested: *tested,
        budget,
        inherited: inherited.clone(),
    })
}

fn law(
    context: &Context,
    claim: &Claim,
    conditions: &[syntax::Premise],
    sides: [&syntax::Expr; 2],
    errors: &mut Diagnostics,
) -> Option<Law> {
    let spellings = Spellings::of_claim(&sides, conditions);
    let ((sides, mut conditions), mut scope) = context.infer(errors, |sorter| {
        let sides = sides.map(|side| sorter.lower(side, &Sort::Process));
        (sides, sorter.premises(conditions, &spellings))
    })?;
    settle_scopes(context.signature, &mut scope, &mut conditions, None, &sides);
    if !spellings.are_consistent(context, &scope, errors) {
        return None;
    }
    let conditions = conditions.into_iter().map(|condition| condition.map(curry_formula)).collect();
    Some(Law { conditions, ..Law::unconditional(claim.name.to_string(), claim.name.span(), scope, sides) })
}

fn format(
    context: &Context,
    claim: &Claim,
    args: &[syntax::Expr],
    errors: &mut Diagnostics,
) -> Option<Format> {
    let (word, span) = (claim.name.to_string(), claim.name.span());
    let mistake = match (&*word, args) {
        _ if claim.tested => "a rule format is checked, never tested; remove `#[tested]`".into(),
        _ if claim.branching => {
            "`#[branching]` is for laws; the format for them is `assert branching_congruence;`".into()
        }
        ("branching_congruence", []) => return Some(Format::BranchingCongruence),
        ("disjoint", []) => return Some(Format::Disjoint),
        ("gsos", []) => return Some(Format::Gsos),
        ("positive_gsos", []) => return Some(Format::PositiveGsos),
        ("congruence", []) => return Some(Format::Congruence),
        ("comm_form", []) => "`comm_form` needs its operators, as in `comm_form(Choice, Par)`".into(),
        ("comm_form", _) => {
            let operators: Vec<_> = args.iter().map(|arg| binary_operator(context, arg, errors)).collect();
            return operators.into_iter().collect::<Option<_>>().map(Format::CommForm);
        }
        _ => format!("`{word}` is about all the rules and takes no arguments"),
    };
    errors.error(span, mistake);
    None
}

fn binary_operator(context: &Context, arg: &syntax::Expr, errors: &mut Diagnostics) -> Option<VariantId> {
    let signature = context.signature;
    let name = match &arg.kind {
        ExprKind::Name(name) => name,
        ExprKind::Call { name, args, .. } if args.is_empty() => name,
        _ => {
            return errors
                .keep(Err(Diagnostic::new(arg.span, "expected the name of a constructor of `Term`")));
        }
    };
    let message = match signature.operators().iter().find(|&&id| signature.variant(id).name == *name) {
        Some(&id) if signature.variant(id).is_binary() => return Some(id),
        Some(_) => {
            format!("`{name}` does not take exactly two processes; state this with `law name {{ … == … }}`")
        }
        None if context.damaged => return None,
        None => {
            let names = signature.operators().iter().map(|&id| signature.variant(id).name.to_string());
            format!("unknown constructor `{name}`{}", did_you_mean(&name.to_string(), names))
        }
    };
    errors.keep(Err(Diagnostic::new(arg.span, message)))
}

fn property(
    context: &Context,
    claim: &Claim,
    args: &[syntax::Expr],
    errors: &mut Diagnostics,
) -> Option<Vec<Law>> {
    let (word, span) = (claim.name.to_string(), claim.name.span());
    let Some(position) = PROPERTIES.iter().position(|known| *known == word) else {
        let hint = did_you_mean(&word, PROPERTIES.into_iter().chain(FORMATS).map(String::from));
        return errors.keep(Err(Diagnostic::new(span, format!("unknown property `{word}`{hint}"))));
    };
    let arity = if position < 3 { 1 } else { 2 };
    if args.len() != arity {
        let message = format!("`{word}` takes {}, but has {} here", counted(arity, "argument"), args.len());
        return errors.keep(Err(Diagnostic::new(span, message)));
    }
    let operator = binary_operator(context, &args[0], errors);
    let (side, base) = word.split_once('_').unwrap_or(("both", &word));
    let mut scope = Scope::default();
    let shorthand = match base {
        "commutative" => Shorthand::Commutative,
        "associative" => Shorthand::Associative,
        "idempotent" => Shorthand::Idempotent,
        "distributive" => Shorthand::Distributive(binary_operator(context, &args[1], errors)?),
        _ => {
            let element;
            (element, scope) = context.infer(errors, |sorter| sorter.lower(&args[1], &Sort::Process))?;
            settle_scopes(context.signature, &mut scope, &mut [], None, std::slice::from_ref(&element));
            if base == "unit" { Shorthand::Unit(element) } else { Shorthand::Zero(element) }
        }
    };
    let mut laws = short_law(context.signature, &word, operator?, &shorthand, scope, span);
    if side != "both" {
        laws.remove(usize::from(side == "left"));
    }
    Some(laws)
}

/// A property of a binary operator.
pub enum Shorthand {
    Commutative,
    Associative,
    Idempotent,
    Unit(Expr),
    Zero(Expr),
    /// Over this operator.
    Distributive(VariantId),
}

/// The equations that a property stands for: one, or its left form and then its right form.
pub fn short_law(
    signature: &Signature,
    word: &str,
    operator: VariantId,
    property: &Shorthand,
    mut scope: Scope,
    span: Span,
) -> Vec<Law> {
    let second = match property {
        Shorthand::Unit(element) | Shorthand::Zero(element) => {
            format!(", {}", Notation::new(signature, &scope).expr(element))
        }
        Shorthand::Distributive(other) => format!(", {}", signature.variant(*other).name),
        _ => String::new(),
    };
    let name = format!("{word}({}{second})", signature.variant(operator).name);
    let [x, y, z] = &["x", "y", "z"].map(|stem| {
        let name = unused_name(stem, |name| scope.variables.iter().any(|it| it.name == name));
        Expr::Var(scope.declare(name, span, Sort::Process))
    });
    let f = |a: &Expr, b: &Expr| Expr::apply(operator, [a.clone(), b.clone()]);
    let equations = match property {
        Shorthand::Commutative => vec![[f(x, y), f(y, x)]],
        Shorthand::Associative => vec![[f(x, &f(y, z)), f(&f(x, y), z)]],
        Shorthand::Idempotent => vec![[f(x, x), x.clone()]],
        Shorthand::Unit(c) => vec![[f(c, x), x.clone()], [f(x, c), x.clone()]],
        Shorthand::Zero(c) => vec![[f(c, x), c.clone()], [f(x, c), c.clone()]],
        Shorthand::Distributive(other) => {
            let g = |a: &Expr, b: &Expr| Expr::apply(*other, [a.clone(), b.clone()]);
            vec![[f(x, &g(y, z)), g(&f(x, y), &f(x, z))], [f(&g(x, y), z), g(&f(x, z), &f(y, z))]]
        }
    };
    equations.into_iter().map(|sides| Law::unconditional(name.clone(), span, scope.clone(), sides)).collect()
}
