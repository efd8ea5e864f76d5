//! Code for laws: the rewrites of `simplify`, the tests of `#[tested]`, and a type check of the others.

use super::body::{Body, Holding};
use super::{Context, data, local};
use crate::curry::{Action, Plan, close};
use crate::diagnostics::Diagnostics;
use crate::language::{Condition, Expr, Law, Scope, Var, VariantId};
use crate::names::snake_case;
use crate::prove::{Equations, shrinks};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// A proved law from its larger side to its smaller.
struct Rewrite {
    operator: VariantId,
    scope: Scope,
    plan: Plan,
    result: Expr,
    /// It is about one operand, as a unit, zero or idempotence law is.
    is_local: bool,
}

pub struct Rewrites {
    pub equations: Equations,
    list: Vec<Rewrite>,
}

impl Rewrites {
    pub fn new(context: Context) -> Rewrites {
        let Context { signature, verdicts, .. } = context;
        let laws = || verdicts.theorems.iter().map(|theorem| &theorem.law);
        let mut equations = Equations::default();
        for law in laws().filter(|law| law.conditions.is_empty()) {
            equations.add(signature, &law.left, &law.right, &|var| law.scope.is_process(var));
        }
        let mut list = Vec::new();
        for (law, from, to) in
            laws().flat_map(|law| [(law, &law.left, &law.right), (law, &law.right, &law.left)])
        {
            if shrinks(signature, from, to, &|var| law.scope.is_process(var)) {
                list.extend(
                    equations
                        .variants(from, &verdicts.congruence)
                        .iter()
                        .filter_map(|from| Rewrite::new(context, law, from, to)),
                );
            }
        }
        Rewrites { equations, list }
    }

    pub fn relates_operands(&self, operator: VariantId) -> bool {
        self.list.iter().any(|rewrite| rewrite.operator == operator && !rewrite.is_local)
    }

    /// `Language::rewrite`.
    pub fn function(&self, context: Context) -> TokenStream {
        let term = local("term");
        let arms = context.signature.operators().iter().enumerate().filter_map(|(number, &operator)| {
            let attempts: Vec<_> = self
                .list
                .iter()
                .filter(|it| it.operator == operator)
                .map(|rewrite| rewrite.attempt(context))
                .collect();
            (!attempts.is_empty()).then(|| quote!(#number => { #(#attempts)* }))
        });
        quote! {
            fn rewrite(#term: &Self) -> ::core::option::Option<Self> {
                match <Self as __tss::Language<Self>>::operator(#term) { #(#arms)* _ => {} }
                ::core::option::Option::None
            }
        }
    }
}

fn ranges(action: &Action) -> bool {
    matches!(action, Action::Range(_))
        || matches!(action, Action::Refuse(actions) if actions.iter().any(ranges))
}

impl Rewrite {
    /// `None` if the larger side does not determine the law's other variables.
    fn new(context: Context, law: &Law, from: &Expr, to: &Expr) -> Option<Rewrite> {
        let ((operator, args), mut scope) = (from.as_variant()?, law.scope.clone());
        let plan = close(
            context.signature,
            &mut scope,
            &[from],
            &law.conditions,
            &[to],
            &mut Diagnostics::default(),
        )?;
        let is_constant = |arg: &Expr| {
            arg.as_variant().is_some_and(|(id, _)| id != operator)
                && !arg.vars().iter().any(|&var| scope.is_process(var))
        };
        let is_local = plan.stages.is_empty()
            && args.iter().any(|arg| arg.as_var().is_some())
            && args.iter().all(|arg| arg.as_var().is_some() || is_constant(arg));
        (!plan.stages.iter().any(|stage| ranges(&stage.action))).then(|| Rewrite {
            operator,
            scope,
            plan,
            result: to.clone(),
            is_local,
        })
    }

    fn attempt(&self, context: Context) -> TokenStream {
        let mut body = Body::new(context, &self.scope);
        body.match_value(&self.plan.inputs[0], &local("term"));
        self.plan.stages.iter().for_each(|stage| body.act(&stage.action));
        let result = body.build(&self.result);
        body.emit(quote!(return ::core::option::Option::Some(#result);));
        body.finish()
    }
}

/// The variables to draw at random: in a test, those that no condition computes from the others.
fn drawn(law: &Law) -> Vec<Var> {
    let (mut computed, mut used): (Vec<Var>, Vec<Var>) = (Vec::new(), Vec::new());
    for premise in law.conditions.iter().filter(|_| law.tested) {
        match &premise.condition {
            Condition::Let(pattern, _) | Condition::For(pattern, _) => computed.extend(pattern.vars()),
            Condition::Equal(Expr::Var(var), value) | Condition::Equal(value, Expr::Var(var)) => {
                let needs = law.scope.needs(value);
                if !needs.contains(var) && !used.contains(var) && !computed.contains(var) {
                    computed.push(*var);
                    used.extend(needs);
                }
            }
            _ => {}
        }
    }
    law.quantified()
        .into_iter()
        .filter(|var| !computed.contains(var) && law.scope.variable(*var).sort.is_complete())
        .collect()
}

/// A closure that draws a closed instance of the law and gives its two sides.
fn instance(context: Context, law: &Law, errors: &mut Diagnostics) -> Option<TokenStream> {
    let (mut scope, inputs) = (law.scope.clone(), drawn(law).into_iter().map(Expr::Var).collect::<Vec<_>>());
    let plan = close(
        context.signature,
        &mut scope,
        &Vec::from_iter(&inputs),
        &law.conditions,
        &[&law.left, &law.right],
        errors,
    )?;
    if !law.tested && plan.stages.iter().any(|stage| ranges(&stage.action)) {
        return None;
    }
    let ([source, found], ty) = (["source", "found"].map(local), context.term);
    let mut body = Body::new(context, &scope);
    for input in &inputs {
        let kind = data::probe(&context.rust_type(&scope.variable(input.as_var()?).sort));
        let value = body.name(quote!(&(#kind).draw(#source)?));
        body.remember(input, Holding::Value, &value);
    }
    plan.stages.iter().for_each(|stage| body.act(&stage.action));
    let (left, right) = (body.build(&law.left), body.build(&law.right));
    body.emit(
        quote!(#found.push((#left, #right)); if #found.len() == 256 { return #source.choose(#found); }),
    );
    let body = body.finish();
    Some(quote!(|#source: &mut __tss::Source| -> ::core::option::Option<(#ty, #ty)> {
        let mut #found = __tss::Vec::new();
        #body
        #source.choose(#found)
    }))
}

/// Has the compiler check the laws whose types the macro could not check itself.
pub fn type_checks(context: Context) -> TokenStream {
    let is_doubtful =
        |law: &&Law| !law.tested && law.scope.escapes.len() + context.signature.opaque.len() > 0;
    let checks = context
        .language
        .laws
        .iter()
        .filter(is_doubtful)
        .filter_map(|law| instance(context, law, &mut Diagnostics::default()));
    quote!(#(const _: () = { let _ = #checks; };)*)
}

pub fn tests(context: Context, errors: &mut Diagnostics) -> TokenStream {
    let (runtime, message) = (context.runtime, local("message"));
    let (mut code, mut names) = (TokenStream::new(), Vec::new());
    for law in context.language.laws.iter().filter(|law| law.tested) {
        let Some(sides) = instance(context, law, errors) else { continue };
        let words = snake_case(law.name.trim_start_matches("r#"));
        let words: Vec<_> = words
            .split(|letter: char| !(letter.is_ascii_alphanumeric() || letter.is_alphabetic()))
            .filter(|word| !word.is_empty())
            .collect();
        let stem = Some(format!("law_{}", words.join("_")))
            .filter(|stem| syn::parse_str::<syn::Ident>(stem).is_ok())
            .unwrap_or_else(|| "law".into());
        let mut choices = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        names.extend(choices.find(|name| !names.contains(name)));
        let (function, name) = (names.last().map(|name| format_ident!("{name}")), &law.name);
        code.extend(quote! {
            #[::core::prelude::v1::test]
            fn #function() {
                use #runtime::__private as __tss;
                if let ::core::result::Result::Err(#message) = __tss::test_law(#name, #sides) {
                    ::core::panic!("{}", #message);
                }
            }
        });
    }
    code
}
