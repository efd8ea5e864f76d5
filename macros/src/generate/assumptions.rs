//! What proofs assume of types and macros, as code that the compiler checks.
//!
//! The prover takes a variable to be one value of one type wherever it stands, and `==` to be identity.
//! Rust is more lenient: it converts through `Deref`, and compares floats. A rule may rely on that, but
//! then no law may rely on the rule.

use super::{Context, blamed_on};
use crate::check::Hygiene;
use crate::language::{Escape, Scope, Sort, Title};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use rustc_hash::FxHashMap;
use syn::spanned::Spanned;

/// Which claims rest on which rules.
pub struct Reliance<'a> {
    /// By rule, the first proved claim that can reach it.
    claims: Vec<Option<&'a Title>>,
    /// How many escapes of those rules and of the claims have each meaning.
    meanings: FxHashMap<&'a str, usize>,
}

impl<'a> Reliance<'a> {
    pub fn new(language: &'a crate::curry::Language, verdicts: &'a crate::prove::Verdicts) -> Self {
        let bodies: Vec<_> = language.bodies().collect();
        let mut reliance = Reliance { claims: vec![None; bodies.len()], meanings: FxHashMap::default() };
        let mut scopes: Vec<_> = verdicts.theorems.iter().map(|theorem| &theorem.law.scope).collect();
        scopes.extend(verdicts.invariants.iter().map(|it| &language.invariants[it.number].invariant.scope));
        scopes.extend(language.silent.iter().map(|silent| &silent.scope));
        for proof in &verdicts.reliances {
            for &index in &proof.rules {
                if reliance.claims[index].is_none() {
                    reliance.claims[index] = Some(&proof.title);
                    scopes.push(bodies[index].scope);
                }
            }
        }
        for escape in scopes.into_iter().flat_map(|scope| &scope.escapes) {
            *reliance.meanings.entry(&escape.meaning).or_default() += 1;
        }
        reliance
    }

    pub fn claim_on(&self, rule: usize) -> Option<&'a Title> {
        self.claims[rule]
    }

    /// Whether a proof may have taken this escape and another for one function.
    pub fn has_twin(&self, escape: &Escape) -> bool {
        self.meanings.get(&*escape.meaning).is_some_and(|&count| count > 1)
    }
}

fn refusal(title: &Title) -> String {
    format!("{title} could not be proved").replace('{', "{{").replace('}', "}}")
}

/// The items that the functions below call, with errors that name the claim and the `place` that it rests on.
/// There are none if the macro sees all the types in `scope`, and has checked them itself.
pub fn checkers(context: Context, scope: &Scope, title: &Title, place: &str) -> Option<TokenStream> {
    let mut sorts = scope.variables.iter().map(|it| &it.sort).chain(scope.escapes.iter().map(|it| &it.sort));
    if context.signature.opaque.is_empty() && sorts.all(Sort::is_complete) {
        return None;
    }
    let refusal = refusal(title);
    let converted = format!("{refusal}: {place} uses one value both as `{{Self}}` and as `{{T}}`");
    let compared = format!("{refusal}: {place} compares values of `{{Self}}`, which is not `Eq`");
    let [convert, compare] = ["convert it in `{{ … }}`", "compare them in `if {{ … }}`"]
        .map(|advice| format!("{advice}, or mark the {} `#[tested]`", title.kind()));
    let identity = |name: TokenStream| {
        quote! {
            #[diagnostic::on_unimplemented(
                message = #converted,
                label = "a proof takes a variable to have one type",
                note = #convert,
            )]
            trait #name<T: ?::core::marker::Sized> {}
            #[diagnostic::do_not_recommend]
            impl<T: ?::core::marker::Sized> #name<T> for T {}
        }
    };
    let (is, holds) = (identity(quote!(__TssIs)), identity(quote!(__TssHolds)));
    // With pointers, the type of a variable that has no sort would be that of whichever premise runs first.
    let has_open_twin = scope.escapes.iter().any(|escape| {
        context.reliance.has_twin(escape)
            && escape
                .reads
                .iter()
                .map(|read| &scope.variable(read.var).sort)
                .chain([&escape.sort])
                .any(|sort| !sort.is_complete())
    });
    let pointers =
        [quote!(__tss::Box<T>), quote!(__tss::Arc<T>), quote!(&T)].into_iter().filter(|_| !has_open_twin);
    Some(quote! {
        #is
        #holds
        // With one impl the compiler would infer `T` from it, and report something else.
        #[diagnostic::do_not_recommend]
        impl<T: ?::core::marker::Sized> __TssHolds<__tss::Decoy<T>> for T {}
        // These pointers are equal exactly when what they hold is.
        #(#[diagnostic::do_not_recommend] impl<T: ?::core::marker::Sized> __TssHolds<T> for #pointers {})*

        #[diagnostic::on_unimplemented(
            message = #compared,
            label = "a proof takes every value to be equal to itself",
            note = #compare,
        )]
        trait __TssEq {}
        #[diagnostic::do_not_recommend]
        impl<T: ::core::cmp::Eq> __TssEq for T {}

        fn __tss_is<A: __TssIs<B>, B>(_: &A) {}
        fn __tss_holds<A: __TssHolds<B>, B: ?::core::marker::Sized>(_: &A, _: ::core::marker::PhantomData<B>) {}
        fn __tss_eq<A: __TssEq>(_: &A) {}
        fn __tss_owned<A: __TssHolds<B>, B>(_: &A) -> B { __tss::never() }
        fn __tss_borrowed<A: __TssHolds<B>, B: ?::core::marker::Sized>(_: &A) -> &B { __tss::never() }
    })
}

fn at(span: Span, tokens: impl ToTokens) -> TokenStream {
    super::respan(tokens.into_token_stream(), blamed_on(span))
}

/// `copy`, where the type that is wanted of it must be that of `value`. The branch that is never taken
/// learns the wanted type.
pub fn owned(value: impl ToTokens, copy: &TokenStream, span: Span) -> TokenStream {
    let value = at(span, value);
    quote_spanned!(blamed_on(span)=> if false { __tss_owned(#value) } else { #copy })
}

/// The reference `value`, which must not be converted on its way to what is wanted.
pub fn borrowed(value: impl ToTokens, span: Span) -> TokenStream {
    let value = at(span, value);
    quote_spanned!(blamed_on(span)=> if false { __tss_borrowed(#value) } else { #value })
}

pub fn is_eq(value: impl ToTokens, span: Span) -> TokenStream {
    let value = at(span, value);
    quote_spanned!(blamed_on(span)=> __tss_eq(#value);)
}

pub fn has_type(value: impl ToTokens, ty: &TokenStream, span: Span) -> TokenStream {
    let value = at(span, value);
    quote_spanned!(blamed_on(span)=> __tss_is::<_, #ty>(#value);)
}

/// That `value` has the type of the `PhantomData`, perhaps behind a pointer.
pub fn holds(value: impl ToTokens, phantom: &TokenStream, span: Span) -> TokenStream {
    let value = at(span, value);
    quote_spanned!(blamed_on(span)=> if false { __tss_holds(#value, #phantom); })
}

/// `value`, whose type must be able to hold an integer literal, where the compiler would not say if it cannot.
///
/// The lint `overflowing_literals` sees to the literals that stand in the user's own source. It is silent
/// about those that a macro of another crate brings.
pub fn fitting(value: TokenStream, literal: i128, span: Span) -> Option<TokenStream> {
    let needed = 128 - (if literal < 0 { !literal } else { literal }).leading_zeros() as i32;
    let classes: &[i32] = if literal < 0 { &[7, 15, 31, 63, 127] } else { &[8, 15, 16, 31, 32, 63, 64, 127] };
    let bits = classes.iter().find(|&&bits| bits >= needed)? * if literal < 0 { -1 } else { 1 };
    let is_safe = (0..=127).contains(&literal) || Hygiene::of(span).is_of_source();
    (!is_safe).then(|| quote_spanned!(blamed_on(span)=> __tss::fits::<{ #bits }, _>(#value)))
}

/// What makes an escape fail to compile if its `meaning` left out something that matters.
pub fn of_twin(escape: &Escape) -> TokenStream {
    let names = escape.renamed.iter().chain(escape.reads.iter().map(|read| &read.ident));
    let renamed = names.map(|name| quote!({ let #name @ () = (); let () = #name; }));
    let macros = escape.calls_macro.then(|| {
        quote!(
            use __tss::macros::*;
        )
    });
    quote!(#macros #(#renamed)*)
}

/// That each type has a value, of which a proof needed one.
pub fn have_values(context: Context) -> TokenStream {
    let Context { signature, runtime, .. } = context;
    let mut seen = Vec::new();
    let needs = context
        .verdicts
        .reliances
        .iter()
        .flat_map(|it| it.inhabited.iter().map(move |&opaque| (&it.title, opaque)));
    let assertions = needs.filter_map(|(title, opaque)| {
        if seen.contains(&opaque) {
            return None;
        }
        seen.push(opaque);
        let ty = &signature.opaque[opaque];
        let message = format!(
            "{}: it needs `{}` to have a value",
            refusal(title),
            signature.type_name(&Sort::Opaque(opaque)).replace('{', "{{").replace('}', "}}")
        );
        Some(quote_spanned! {blamed_on(ty.span())=>
            const _: () = ::core::assert!(<#ty as #runtime::Finite>::HAS_VALUES, #message);
        })
    });
    assertions.collect()
}

/// That `u8`, `Option` and the like are the usual types, if any law was proved.
pub fn usual_types(context: Context) -> TokenStream {
    let signature = context.signature;
    let fields = signature.variants.iter().flat_map(|variant| &variant.fields);
    let aliased = [("Store", signature.store_sort()), ("Label", signature.label_sort())]
        .into_iter()
        .filter_map(|(name, sort)| Some((signature.aliased(name)?, sort, false)));
    let mut seen = Vec::new();
    let mut checks = TokenStream::new();
    for (ty, sort, is_boxed) in fields.map(|it| (&it.ty, it.sort.clone(), it.boxed)).chain(aliased) {
        let text = ty.to_token_stream().to_string();
        if (is_boxed || !matches!(sort, Sort::Process | Sort::Enum(_) | Sort::Opaque(_)))
            && !seen.contains(&text)
        {
            seen.push(text);
            let usual = context.rust_type(&sort);
            let usual = if is_boxed { quote!(__tss::Box<#usual>) } else { usual };
            checks.extend(quote_spanned! {blamed_on(ty.span())=>
                let _: ::core::marker::PhantomData<#usual> = ::core::marker::PhantomData::<#ty>;
            });
        }
    }
    if context.verdicts.reliances.is_empty() {
        TokenStream::new()
    } else {
        quote!(const _: () = { #checks };)
    }
}
