//! Warnings about what is valid but seldom meant. A macro can only warn by using something deprecated.

use super::Context;
use crate::curry::{Action, RuleBody};
use crate::language::{Condition, Expr, Sort, Var};
use crate::names::{plain, snake_case};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub fn all(context: Context) -> TokenStream {
    let slips = context.language.bodies().map(|body| mistyped_variables(context, &body));
    [lower_case_constants(context)].into_iter().chain(slips).collect()
}

fn warn(title: &str, span: Span, note: &str) -> TokenStream {
    let (declared, used) = (Ident::new(title, Span::call_site()), Ident::new(title, span));
    quote!(const _: () = { #[deprecated(note = #note)] struct #declared; let _ = #used; };)
}

/// Programs write `nil`, but in a rule that is a variable and matches every process.
fn lower_case_constants(context: Context) -> TokenStream {
    let Context { language, .. } = context;
    let scopes = language.bodies().map(|body| body.scope).chain(language.claims().map(|claim| claim.scope));
    let variables = scopes.flat_map(|scope| &scope.variables).filter(|it| it.sort == Sort::Process);
    let warnings = variables.filter_map(|variable| {
        let (name, constant) = (&variable.name, constant_like(context, &variable.name, &variable.sort)?);
        let note = format!("`{name}` is a variable, which stands for any process; write `{constant}` for the constructor, or rename it");
        Some(warn("LowerCase", variable.span, &note))
    });
    warnings.collect()
}

/// The constant of a sort that programs write as `name`. A single letter is taken to be meant as a variable.
fn constant_like(context: Context, name: &str, sort: &Sort) -> Option<String> {
    let signature = context.signature;
    let constants =
        signature.variants.iter().filter(|it| it.fields.is_empty() && signature.sort_of(it.owner) == *sort);
    constants.map(|it| plain(&it.name)).find(|it| name.chars().count() > 1 && snake_case(it) == name)
}

/// A variable that nothing binds takes every value of its type, so `d2` for `d1` multiplies the steps.
fn mistyped_variables(context: Context, rule: &RuleBody) -> TokenStream {
    let (scope, plan) = (rule.scope, rule.plan);
    let ranged: Vec<Var> = plan.stages.iter().map(|stage| &stage.action).flat_map(Action::ranged).collect();
    if ranged.is_empty() {
        return TokenStream::new();
    }
    let conclusion: Vec<Expr> = rule.concluded.iter().copied().cloned().collect();
    let premises: Vec<Expr> = rule.premises.iter().flat_map(|it| it.condition.parts()).collect();
    let occurrences: Vec<Var> =
        conclusion.iter().chain(&premises).flat_map(|part| scope.needs(part)).collect();
    let is_alone = |var: Var| occurrences.iter().filter(|&&it| it == var).count() == 1;
    let is_asked_about = |var: Var| {
        let formulas = rule.premises.iter().filter_map(|it| Condition::formula(&it.condition));
        formulas.flat_map(|it| [it.source(), it.store()]).any(|part| part.mentions(var))
    };
    let is_meant_for = |typed: Var, meant: Var| {
        let [a, b] = [typed, meant].map(|var| &*scope.variable(var).name);
        let [stem_a, stem_b] =
            [a, b].map(|name| name.trim_end_matches(|letter: char| letter.is_ascii_digit()));
        let is_misspelt = stem_a != stem_b
            && stem_b.chars().count() > 2
            && strsim::damerau_levenshtein(stem_a, stem_b) == 1;
        let is_near = stem_a == stem_b || strsim::damerau_levenshtein(a, b) == 1;
        if conclusion[..plan.inputs.len()].iter().any(|part| part.mentions(meant)) {
            // `(Havoc, d) --> (Nil, d1)` is how a rule says "any store".
            is_misspelt || is_near && is_asked_about(typed) && is_alone(typed)
        } else {
            is_misspelt || is_near && is_alone(meant) || stem_a == stem_b && is_alone(typed)
        }
    };
    let warnings = ranged.iter().filter_map(|&typed| {
        let variable = Some(scope.variable(typed)).filter(|it| !it.name.starts_with('_'))?;
        let others = (0..scope.variables.len()).map(Var).filter(|var| !ranged.contains(var));
        let others = others.filter(|&var| {
            scope.variable(var).sort == variable.sort && !scope.variable(var).name.starts_with('_')
        });
        let nearest = others.filter(|&meant| is_meant_for(typed, meant)).max_by_key(|&meant| is_alone(meant));
        let (name, sort) = (&variable.name, context.signature.type_name(&variable.sort));
        let meant = constant_like(context, name, &variable.sort)
            .or(nearest.map(|var| scope.variable(var).name.clone()))?;
        let note = format!(
            "nothing binds `{name}`, so it takes every value of `{sort}`; did you mean `{meant}`? \
             If every value is meant, call it `_{name}`"
        );
        Some(warn("Unbound", variable.span, &note))
    });
    warnings.collect()
}
