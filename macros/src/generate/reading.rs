//! What the prover took the names in Rust code to be, as code that compiles only if it is so.
//!
//! It stands in the same scope as the code that was read, and never runs.

use super::{Context, assumptions, blamed_on, respan};
use crate::language::{Head, Sort, VariantId};
use crate::prove::{Assumption, Collection, Expected, Receiver, Ty};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use rustc_hash::FxHashSet;
use syn::Fields;
use syn::spanned::Spanned;

pub fn confirmations(context: Context) -> TokenStream {
    let mut seen = FxHashSet::default();
    let checks = context.verdicts.confirmations.assumptions.iter().map(|it| check(context, it));
    let checks: Vec<_> = checks.filter(|check| seen.insert(check.to_string())).collect();
    if checks.is_empty() { TokenStream::new() } else { quote!(const _: fn() = || { #({ #checks })* };) }
}

fn check(context: Context, assumption: &Assumption) -> TokenStream {
    let exact = |ty: &Ty| context.exact_type(ty);
    match assumption {
        Assumption::Binder(name) => quote!(let #name @ () = (); let () = #name;),
        Assumption::Type(path, ty) => {
            let (parts, usual) = (ty.parts().iter().map(exact), exact(ty));
            quote_spanned!(blamed_on(path.span())=> __tss::read::same::<#path<#(#parts),*>, #usual>();)
        }
        Assumption::Constructor(name, head) => constructor(context, name, head),
        Assumption::Matches(name) => quote!(use __tss::macros::*; let _ = #name!((), ());),
        // The call finds this trait's method, unless another comes as early.
        Assumption::NoMethod { name, ty, up_to } => {
            let (made, ty, span) = (unsettled(ty), exact(ty), blamed_on(name.span()));
            let made = made.unwrap_or_else(|| quote!(__tss::never::<#ty>()));
            let receiver = match up_to {
                Receiver::Value => quote!(self),
                Receiver::Shared => quote!(&self),
                Receiver::Mutable => quote!(&mut self),
            };
            let mutable = (*up_to == Receiver::Mutable).then(|| quote!(mut));
            let value = Ident::new("value", Span::mixed_site().located_at(name.span()));
            quote_spanned! {span=>
                trait TheMethodThatTheProverRead: ::core::marker::Sized {
                    fn #name(#receiver) -> __tss::read::NoOtherMethod { __tss::never() }
                }
                impl TheMethodThatTheProverRead for #ty {}
                let #mutable #value = #made;
                __tss::read::no_other_method(#value.#name());
            }
        }
        Assumption::TraitMethod { name, ty } => {
            let (ty, owner) = (
                exact(ty),
                if name == "clone" { quote!(::core::clone::Clone) } else { quote!(::core::cmp::Ord) },
            );
            quote_spanned!(blamed_on(name.span())=> __tss::read::same_item(&<#ty>::#name, &<#ty as #owner>::#name);)
        }
        Assumption::Item(path, expected) => {
            let (span, last) = (blamed_on(path.span()), path.segments.last().map(|it| &it.ident));
            let usual = match expected {
                Expected::Number(ty, value) => {
                    let (ty, value) = (exact(ty), Literal::i128_unsuffixed(*value));
                    return quote_spanned! {span=>
                        const _: () = ::core::assert!({ let number: #ty = #path; number == #value }, "the prover took this for the standard constant");
                    };
                }
                Expected::New(ty) => {
                    let ty = exact(ty);
                    quote!(<#ty>::new)
                }
                Expected::From { from, to } => {
                    let (from, to) = (exact(from), exact(to));
                    quote!(<#to as ::core::convert::From<#from>>::from)
                }
                Expected::Extreme(ty) => {
                    let ty = exact(ty);
                    quote!(::core::cmp::#last::<#ty>)
                }
            };
            let usual = respan(usual, span);
            quote_spanned!(span=> __tss::read::same_item(&#path, &#usual);)
        }
        Assumption::Returns { code, parameters, result } => {
            let names = (0..parameters.len()).map(|at| format_ident!("a{at}", span = Span::mixed_site()));
            let (types, result) = (parameters.iter().map(exact), exact(result));
            let value =
                if matches!(**code, syn::Expr::Field(_)) { quote!(&#code) } else { quote!(&{ #code }) };
            let check = has_own_type(value, Some(result), code.span());
            quote!(#(let #names: #types = __tss::never();)* #check)
        }
        Assumption::StandsAlone { escape, reads } => {
            let (names, types) =
                (escape.reads.iter().map(|it| &it.ident), reads.iter().map(|sort| context.rust_type(sort)));
            let (twin, code) = (assumptions::of_twin(escape), escape.code.as_parsed());
            // Even a part of a type reaches into the code where the rule runs it, and can make Rust convert an argument.
            let declared = (escape.sort != Sort::Unknown).then(|| context.rust_type(&escape.sort));
            let (value, span) = (quote!(&__tss::escape(move || { #twin #code })), escape.code.block.span());
            let mut check = has_own_type(value.clone(), declared, span);
            // Here nothing can settle the parameters of that type, unless a part that does not return leaves them open.
            let has_parameters = !matches!(escape.sort, Sort::Enum(_) | Sort::Process);
            check.extend(if has_parameters && escape.code.may_skip_a_part() {
                quote_spanned!(blamed_on(span)=> __tss::read::has_no_parameters(#value);)
            } else {
                quote!(let _ = #value;)
            });
            quote!(#(let #names: &#types = __tss::never(); let _ = #names;)* #check)
        }
    }
}

/// A range or an array of integers whose type is as yet open, if the type is one of those.
fn unsettled(ty: &Ty) -> Option<TokenStream> {
    match ty {
        Ty::Array(element, length) if !element.is_exact() => Some(quote!([0; #length])),
        Ty::Range(element, false) if !element.is_exact() => Some(quote!(0..0)),
        Ty::Range(element, true) if !element.is_exact() => Some(quote!(0..=0)),
        _ => None,
    }
}

/// That the value behind a reference has a type by itself, which is `wanted` if that is given.
fn has_own_type(value: TokenStream, wanted: Option<TokenStream>, span: Span) -> TokenStream {
    let (name, wanted) = (Ident::new("value", Span::mixed_site().located_at(span)), wanted.into_iter());
    // Only a type that is known can have a method called on it.
    quote_spanned! {blamed_on(span)=>
        use __tss::read::HasItsOwnType as _;
        let #name = #value;
        (*#name).the_prover_needs_its_type();
        #(__tss::read::has_type::<_, #wanted>(#name);)*
    }
}

/// A match that is exhaustive only if the name is that constructor.
fn constructor(context: Context, name: &Ident, head: &Head) -> TokenStream {
    let (signature, span) = (context.signature, blamed_on(name.span()));
    let (ty, others) = match head {
        Head::Variant(id) => {
            let declared = &signature.enums[signature.variant(*id).owner.0];
            let owner = &declared.item.ident;
            let other = |other: &VariantId| {
                let name = &signature.variant(*other).name;
                quote!(#owner::#name { .. })
            };
            (owner.to_token_stream(), declared.variants.iter().filter(|it| *it != id).map(other).collect())
        }
        Head::None => (quote!(::core::option::Option<()>), vec![quote!(::core::option::Option::Some(()))]),
        _ => (quote!(::core::option::Option<()>), vec![quote!(::core::option::Option::None)]),
    };
    let fields = if let Head::Variant(id) = head { Some(signature.declared_fields(*id)) } else { None };
    let (pattern, value) = match (head, fields) {
        (Head::None, _) | (_, Some(Fields::Unit)) => (quote!(#name), Some(quote!(let _: #ty = #name;))),
        (_, Some(Fields::Named(_))) => (quote!(#name { .. }), None),
        _ => (quote!(#name(..)), None),
    };
    quote_spanned!(span=> #value match &__tss::never::<#ty>() { #pattern => {} #(#others => {})* })
}

impl Context<'_> {
    pub fn exact_type(self, ty: &Ty) -> TokenStream {
        let parts = ty.parts().iter().map(|part| self.exact_type(part));
        match ty {
            Ty::Bool | Ty::Int(_) | Ty::Enum(_) | Ty::Other(_) => self.rust_type(&ty.sort(self.signature)),
            Ty::Tuple(_) => quote!((#(#parts,)*)),
            Ty::Option(_) => quote!(::core::option::Option<#(#parts)*>),
            Ty::Ref(_) => quote!(&#(#parts)*),
            Ty::Boxed(_) => quote!(__tss::Box<#(#parts)*>),
            Ty::Sub(_) => quote!(__tss::Sub<#(#parts)*>),
            Ty::Collection(kind, _) => {
                let name = format_ident!("{}", Collection::name(*kind));
                quote!(__tss::read::#name<#(#parts),*>)
            }
            Ty::Ordering => quote!(::core::cmp::Ordering),
            Ty::Array(element, length) => {
                let element = self.exact_type(element);
                quote!([#element; #length])
            }
            Ty::Range(element, is_closed) => {
                let (name, element) = (
                    if *is_closed { quote!(RangeInclusive) } else { quote!(Range) },
                    self.exact_type(element),
                );
                quote!(::core::ops::#name<#element>)
            }
            Ty::Literal(..) => quote!(::core::primitive::i64),
            Ty::Hole => self.rust_type(&Sort::Unknown),
        }
    }
}
