//! One function for each rule, generic over the machine that runs it.

use super::body::Body;
use super::{Context, local, optional};
use crate::curry::ClosedRule;
use crate::language::{Curried, Expr, PredicateId, Sort};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn function_name(index: usize) -> Ident {
    format_ident!("__tss_rule{index}")
}

pub fn functions(context: Context) -> TokenStream {
    let [machine, head, term, store, out] = ["machine", "head", "term", "store", "out"].map(local);
    let ty = context.term;
    let functions = context.language.rules.iter().enumerate().map(|(index, closed)| {
        let (name, body) = (function_name(index), body(context, index, closed));
        quote! {
            fn #name<__Machine: __tss::Machine<#ty>>(
                #machine: &__Machine, #head: &#ty, #term: __tss::Proc, #store: __tss::StoreRef, #out: &mut __tss::Vec<__tss::Move>,
            ) -> __tss::Result<()> {
                #body
                ::core::result::Result::Ok(())
            }
        }
    });
    functions.collect()
}

fn body(context: Context, index: usize, ClosedRule { rule, plan }: &ClosedRule) -> TokenStream {
    let [machine, term, store, out] = ["machine", "term", "store", "out"].map(local);
    let mut body = Body::new(context, &rule.scope);
    if let Some(title) = context.reliance.claim_on(index) {
        body.serve(title, &format!("rule `{}`", rule.name));
    }
    body.why = Some(body.name(quote!(__tss::Why::GIVEN)));
    (body.rule, body.source) = (Some(rule), Some(&plan.inputs[0]));
    let reach = |body: &mut Body, stages: usize| {
        let doubt = body.doubt.as_ref().map(|doubt| quote!(if !#doubt));
        body.emit(quote!(#doubt { #machine.reach(#index, #term, #stages); }));
    };
    body.require_sought();
    match_source(&mut body, &plan.inputs[0]);
    reach(&mut body, 1);
    body.witness_store(plan);
    body.match_store(&plan.inputs[1], &store);
    if let Some(arg) = rule.forwarded() {
        reach(&mut body, 2);
        let arg = body.process(arg);
        body.emit(quote!(#machine.forward(#index, #term, #arg, #store, #out)?;));
        return body.finish();
    }
    let actions: Vec<_> = plan.stages.iter().map(|stage| &stage.action).collect();
    for (number, action) in actions.iter().enumerate() {
        reach(&mut body, number + 2);
        body.witness_stage(rule, plan, &plan.stages[number]);
        body.act(action, &actions[number + 1..]);
    }
    body.unless_in_doubt();
    let why = body.why.clone();
    if let Curried::Step { label, target, .. } = &rule.conclusion {
        let (action, after, target) =
            (body.label(&label.action), body.store(&label.after), body.process(target));
        let found = quote!(__tss::Move { action: #action, after: #after, target: #target, why: #why });
        body.emit(quote!(#out.push(#machine.conclude(#index, #term, #store, #found)?);));
    } else {
        body.emit(quote! {
            #out.push(#machine.conclude(#index, #term, #store, __tss::Move::fact(#why))?);
            if #machine.is_settled(#term, #out) { return ::core::result::Result::Ok(()); }
        });
    }
    body.finish()
}

/// The data of the source comes from the head, and its arguments from the machine.
fn match_source(body: &mut Body, source: &Expr) {
    let [machine, head, term] = ["machine", "head", "term"].map(local);
    let Some((id, args)) = source.as_variant() else { return body.match_process(source, &term) };
    let fields = body.destructure(id, &head, |field| field.sort != Sort::Process);
    args.iter()
        .zip(fields)
        .for_each(|(arg, field)| field.into_iter().for_each(|field| body.match_value(arg, &field)));
    for (position, at) in body.context.signature.variant(id).arguments().enumerate() {
        let arg = body.name(quote!(#machine.arg(#term, #position)));
        body.arguments.extend(args[at].as_var().filter(|_| body.is_unbound(&args[at])));
        body.match_process(&args[at], &arg);
    }
    body.remember(source, super::body::Holding::Process, &term);
}

/// `Language::derive`, which runs the rules of an operator.
pub fn dispatch(context: Context) -> TokenStream {
    let [machine, predicate, head, term, store, out, rules] =
        ["machine", "predicate", "head", "term", "store", "out", "rules"].map(local);
    let mut arms = TokenStream::new();
    for (number, &operator) in context.signature.operators().iter().enumerate() {
        for concluded in (0..context.signature.predicates.len()).map(Some).chain([None]) {
            let defining = context
                .language
                .rules_of(operator)
                .filter(|(_, it)| it.rule.conclusion.predicate() == concluded.map(PredicateId));
            let (names, concluded) =
                (defining.map(|(index, _)| function_name(index)).collect::<Vec<_>>(), optional(concluded));
            arms.extend((!names.is_empty()).then(|| quote!((#number, #concluded) => &[#(#names),*],)));
        }
    }
    quote! {
        #[inline]
        fn derive<__Machine: __tss::Machine<Self>>(
            #machine: &__Machine, #predicate: ::core::option::Option<::core::primitive::usize>, #head: &Self,
            #term: __tss::Proc, #store: __tss::StoreRef, #out: &mut __tss::Vec<__tss::Move>,
        ) -> __tss::Result<()> {
            let #rules: &[__tss::Rule<Self, __Machine>] = match (<Self as __tss::Language<Self>>::operator(#head), #predicate) {
                #arms
                _ => &[],
            };
            __tss::apply(#rules, #machine, #predicate.is_some(), #head, #term, #store, #out)
        }
    }
}
