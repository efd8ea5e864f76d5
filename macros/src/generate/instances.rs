//! Random instances of claims, for `#[tested]` and `test_laws`. They also have the compiler check a claim's types.

use super::body::{Body, Holding};
use super::{Context, data, local};
use crate::curry::{ClosedInvariant, close};
use crate::diagnostics::Diagnostics;
use crate::language::{Condition, Expr, Law, Scope, Sort, Var};
use crate::names::snake_case;
use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};

/// The variables that a condition computes from the others.
fn computed(law: &Law) -> Vec<Var> {
    let (mut computed, mut used): (Vec<Var>, Vec<Var>) = (Vec::new(), Vec::new());
    for premise in &law.conditions {
        match &premise.condition {
            Condition::Let(pattern, _) | Condition::For(pattern, _) => computed.extend(pattern.vars()),
            Condition::Judgement(judgement) => {
                used.extend(judgement.inputs.iter().flat_map(|input| law.scope.needs(input)));
                computed.extend(judgement.output.vars().into_iter().filter(|var| !used.contains(var)));
            }
            Condition::Equal(Expr::Var(var), value) | Condition::Equal(value, Expr::Var(var)) => {
                let needs = law.scope.needs(value);
                if !needs.contains(var) && !used.contains(var) && !computed.contains(var) {
                    computed.push(*var);
                    used.extend(needs);
                }
            }
            Condition::Member(item, collection)
                if !law.scope.needs(collection).iter().any(|&var| item.mentions(var)) =>
            {
                computed.extend(item.vars().into_iter().filter(|var| !used.contains(var)));
                used.extend(law.scope.needs(collection));
            }
            _ => {}
        }
    }
    computed
}

/// A closure that draws a closed instance of the law and gives its two sides.
fn instance(context: Context, law: &Law, errors: &mut Diagnostics) -> Option<TokenStream> {
    let has_type = |&var: &Var| {
        law.scope.variable(var).sort.is_complete() || law.left.mentions(var) || law.right.mentions(var)
    };
    let typed: Vec<Var> = law.quantified().into_iter().filter(has_type).collect();
    let computed = computed(law);
    let free: Vec<Var> = typed.iter().copied().filter(|var| !computed.contains(var)).collect();
    drawing(context, law, &free, &mut Diagnostics::default())
        .or_else(|| drawing(context, law, &typed, errors))
}

/// The same, if the conditions give the other variables their values once these are `drawn`.
fn drawing(context: Context, law: &Law, drawn: &[Var], errors: &mut Diagnostics) -> Option<TokenStream> {
    let (mut scope, inputs) = (law.scope.clone(), drawn.iter().copied().map(Expr::Var).collect::<Vec<_>>());
    let sides = [&law.left, &law.right];
    let plan =
        close(context.signature, &mut scope, &Vec::from_iter(&inputs), &law.conditions, &sides, errors)?;
    let ([source, found], ty) = (["source", "found"].map(local), context.term);
    let mut body = Body::new(context, &scope);
    if !law.tested {
        body.serve(&law.title(), "it");
    }
    for &var in drawn {
        let kind = data::kind_of(&probe(var));
        let value = body.name(quote!(&(#kind).draw(#source)?));
        body.remember(&Expr::Var(var), Holding::Value, &value);
    }
    plan.stages.iter().for_each(|stage| body.act(&stage.action, &[]));
    let [left, right] = sides.map(|side| body.build(side));
    body.emit(
        quote!(#found.push((#left, #right)); if #found.len() == 256 { return #source.choose(#found); }),
    );
    let (probes, body) = (probes(context, law, drawn), body.finish());
    Some(quote!(|#source: &mut __tss::Source| -> ::core::option::Option<(#ty, #ty)> {
        #probes
        let mut #found = __tss::Vec::new();
        #body
        #source.choose(#found)
    }))
}

/// A closure that draws values for an invariant. If they meet its premises, it says whether the conclusion fails.
fn trial(context: Context, ClosedInvariant { invariant, probe }: &ClosedInvariant) -> TokenStream {
    let [source, result] = ["source", "result"].map(local);
    let mut body = Body::new(Context { strata: None, ..context }, &probe.scope);
    if !invariant.tested {
        body.serve(&invariant.title(), "it");
    }
    for &var in &probe.drawn {
        let kind = data::probe(&context.rust_type(&probe.scope.variable(var).sort));
        let value = body.name(quote!(&(#kind).draw(#source)?));
        body.remember(&Expr::Var(var), Holding::Value, &value);
    }
    probe.premises.stages.iter().for_each(|stage| body.act(&stage.action, &[]));
    body.emit(quote!(#result = ::core::option::Option::Some(::core::result::Result::Ok(()));));
    probe.failure.stages.iter().for_each(|stage| body.act(&stage.action, &[]));
    let is_shown =
        |var: &Var| probe.scope.variable(*var).name != "_" && probe.scope.variable(*var).sort.is_complete();
    let values = invariant.quantified().into_iter().filter(is_shown).map(|var| {
        let (name, value) = (&probe.scope.variable(var).name, body.reference(&Expr::Var(var)));
        let shown = data::shown(&value);
        quote!((#name, #shown))
    });
    let values: Vec<_> = values.collect();
    body.emit(quote!(if true { return ::core::option::Option::Some(::core::result::Result::Err(__tss::values(&[#(#values),*]))); }));
    let body = body.finish();
    quote!(|#source: &mut __tss::Source| {
        let mut #result = ::core::option::Option::None;
        #body
        #result
    })
}

/// `Language::TRIALS`: one for each proved invariant.
pub fn of_invariants(context: Context) -> TokenStream {
    let closures =
        context.verdicts.invariants.iter().map(|it| trial(context, &context.language.invariants[it.number]));
    quote!(&[#(#closures),*])
}

fn probe(var: Var) -> TokenStream {
    let name = local(&format!("type{}", var.0));
    quote!(#name)
}

/// A `Probe` for each variable. Where the macro does not know its type, the sides of the law settle it.
fn probes(context: Context, law: &Law, drawn: &[Var]) -> TokenStream {
    let declared = drawn.iter().map(|&var| {
        let (name, ty) = (probe(var), context.rust_type(&law.scope.variable(var).sort));
        quote!(let #name = __tss::Probe::<#ty>(::core::marker::PhantomData);)
    });
    let mut code: TokenStream = declared.collect();
    if drawn.iter().any(|&var| !law.scope.variable(var).sort.is_complete()) {
        let mut scope = law.scope.clone();
        let sides = [&law.left, &law.right].map(|side| without_code(side, &mut scope));
        let mut body = Body::new(context, &scope);
        for var in sides.iter().flat_map(Expr::vars) {
            let known = drawn.contains(&var).then(|| probe(var));
            let value =
                body.name(known.map_or_else(|| quote!(&__tss::never()), |probe| quote!(&#probe.never())));
            body.remember(&Expr::Var(var), Holding::Value, &value);
        }
        let [left, right] = sides.map(|side| body.build(&side));
        body.emit(quote!(let _ = (#left, #right);));
        let body = body.finish();
        code.extend(quote!(if false { #body }));
    }
    code
}

fn without_code(side: &Expr, scope: &mut Scope) -> Expr {
    side.replace(&mut |part| {
        let Expr::Rust(id) = part else { return None };
        Some(Expr::Var(scope.declare("_", scope.escape(*id).code.block.span(), Sort::Unknown)))
    })
}

/// `Language::INSTANCES`: for each proved law, its instances.
pub fn of_theorems(context: Context, errors: &mut Diagnostics) -> TokenStream {
    let closures =
        context.verdicts.theorems.iter().filter_map(|theorem| instance(context, &theorem.law, errors));
    quote!(&[#(#closures),*])
}

/// The integers that the rules and laws mention, near which a law is the most likely to fail.
pub fn integers(context: Context) -> Vec<i128> {
    fn in_code(code: TokenStream, found: &mut Vec<i128>) {
        for token in code {
            match token {
                TokenTree::Group(group) => in_code(group.stream(), found),
                TokenTree::Literal(literal) => {
                    if let syn::Lit::Int(number) = syn::Lit::new(literal) {
                        found.extend(number.base10_parse::<i128>());
                    }
                }
                _ => {}
            }
        }
    }
    let language = context.language;
    let mut found = Vec::new();
    for scope in language.bodies().map(|it| it.scope).chain(language.claims().map(|it| it.scope)) {
        found.extend(scope.integers.iter().map(|(value, _)| value));
        scope.escapes.iter().for_each(|escape| in_code(escape.code.block.stream(), &mut found));
    }
    language.items.iter().for_each(|item| in_code(item.tokens.clone(), &mut found));
    found.sort_unstable();
    found.dedup();
    found
}

/// A test function for each `#[tested]` claim.
pub fn tests(context: Context, errors: &mut Diagnostics) -> TokenStream {
    let (Context { language, runtime, term, .. }, message) = (context, local("message"));
    let (mut code, mut names) = (TokenStream::new(), Vec::new());
    let laws = language.laws.iter().filter(|law| law.tested).filter_map(|law| {
        let test = if law.branching { quote!(test_branching_law) } else { quote!(test_law) };
        Some((law.title(), test, instance(context, law, errors)?))
    });
    let invariants = language.invariants.iter().filter(|it| it.invariant.tested);
    let invariants =
        invariants.map(|it| (it.invariant.title(), quote!(test_invariant::<#term>), trial(context, it)));
    for (title, test, closure) in laws.chain(invariants) {
        let (kind, name) = (title.kind(), title.name());
        let words = snake_case(name.trim_start_matches("r#"));
        let words: Vec<_> = words
            .split(|letter: char| !(letter.is_ascii_alphanumeric() || letter.is_alphabetic()))
            .filter(|word| !word.is_empty())
            .collect();
        let stem = Some(format!("{kind}_{}", words.join("_")))
            .filter(|stem| syn::parse_str::<syn::Ident>(stem).is_ok())
            .unwrap_or_else(|| kind.into());
        let mut choices = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}_{number}")));
        names.extend(choices.find(|name| !names.contains(name)));
        let function = names.last().map(|name| format_ident!("{name}"));
        code.extend(quote! {
            #[::core::prelude::v1::test]
            fn #function() {
                use #runtime::__private as __tss;
                if let ::core::result::Result::Err(#message) = __tss::#test(#name, #closure) {
                    ::core::panic!("{}", #message);
                }
            }
        });
    }
    code
}
