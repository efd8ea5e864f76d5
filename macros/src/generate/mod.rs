//! Stage 5: code. Only what depends on the rules is emitted; the rest is generic code in the runtime.
//!
//! Everything but the user's types lies in an anonymous constant, uses absolute paths, and names its
//! locals hygienically, so that it can clash with nothing around it.

mod assumptions;
mod body;
mod conversions;
mod data;
mod derive;
mod docs;
mod export;
mod handles;
mod info;
mod instances;
mod reading;
mod relations;
mod rewrites;
mod rules;
mod silent;
mod strata;
mod types;
mod values;
mod warnings;
mod witness;

pub use derive::{Derive, derive};
pub use export::export;

use crate::curry::Language;
use crate::diagnostics::Diagnostics;
use crate::language::{Signature, Sort, VariantId};
use crate::prove::Verdicts;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

/// What every part of the generator needs.
#[derive(Clone, Copy)]
struct Context<'a> {
    language: &'a Language,
    signature: &'a Signature,
    verdicts: &'a Verdicts,
    reliance: &'a assumptions::Reliance<'a>,
    /// Present if a premise may be about another label of a term whose steps are still being found.
    strata: Option<&'a strata::Strata>,
    /// The path of the runtime crate.
    runtime: &'a TokenStream,
    term: &'a Ident,
}

pub fn generate(
    language: &Language,
    verdicts: &Verdicts,
    runtime: Option<TokenStream>,
    errors: &mut Diagnostics,
) -> TokenStream {
    let (signature, runtime) = (&language.signature, &runtime.unwrap_or_else(|| quote!(::tss)));
    let strata = strata::Strata::of(language);
    let context = Context {
        language,
        signature,
        verdicts,
        reliance: &assumptions::Reliance::new(language, verdicts),
        strata: strata.as_ref(),
        runtime,
        term: &signature.enums[signature.term.0].item.ident,
    };
    let declarations = types::declarations(context);
    let (impls, rules) = (types::impls(context), rules::functions(context));
    let assumed = [
        assumptions::usual_types(context),
        assumptions::have_values(context),
        reading::confirmations(context),
    ];
    let (relations, relation_items) = (relations::impls(context), relations::declarations(context));
    let items = language.items.iter().map(|item| &item.tokens);
    let (process, tests) = (process_impl(context, errors), instances::tests(context, errors));
    let (warnings, imports, conversions) =
        (warnings::all(context), conversions::imports(context), conversions::impls(context));
    // The rules come before any text that quotes them. To complete a name, rust-analyzer expands the macro with
    // and without a marker at the cursor, and takes the two results to be the same up to that marker.
    quote! {
        #(#items)*
        const _: () = {
            use #runtime::__private as __tss;
            #rules
            #relations
            #impls
            #(#assumed)*
            #process
            #conversions
        };
        #imports
        #warnings
        #declarations
        #relation_items
        #tests
    }
}

fn process_impl(context: Context, errors: &mut Diagnostics) -> TokenStream {
    let Context { signature, runtime, term, .. } = context;
    let element = if let Sort::Bag(element) = signature.store_sort() { Some(*element) } else { None };
    let bag = optional(
        element
            .as_ref()
            .map(|_| quote!(__tss::BagStore { view: |__store| __store, make: |__store| __store })),
    );
    let [store, label] =
        ["Store", "Label"].map(|name| signature.aliased(name).map_or_else(|| quote!(()), |ty| quote!(#ty)));
    let element = context.rust_type(&element.unwrap_or(Sort::UNIT));
    let [store_kind, label_kind, element_kind] = [&store, &label, &element].map(data::probe);
    let predicates = signature.predicates.iter().map(types::predicate_variant);
    let (rewrites, instances) = (rewrites::Rewrites::new(context), instances::of_theorems(context, errors));
    let trials = instances::of_invariants(context);
    let silent = silent::function(context, &label, errors);
    let (info, structure, derive, rewrite) = (
        info::table(context, &rewrites),
        types::structure(context),
        rules::dispatch(context),
        rewrites.function(context),
    );
    quote! {
        impl #runtime::Process for #term {
            type Store = #store;
            type Label = #label;
            type Predicate = Predicate;
            type Element = #element;
            type Language = Self;
        }

        impl __tss::Language<#term> for #term {
            const INSTANCES: &'static [__tss::Sides<Self>] = #instances;
            const TRIALS: &'static [__tss::Trial] = #trials;
            const INFO: &'static __tss::Info = &#info;
            const PREDICATES: &'static [Predicate] = &[#(Predicate::#predicates),*];
            const BAG: ::core::option::Option<__tss::BagStore<Self>> = #bag;

            #structure
            #derive
            #rewrite
            #silent

            fn term() -> __tss::Kind<Self> { __tss::Kind::of_text() }
            fn store() -> __tss::Kind<#store> { #store_kind }
            fn label() -> __tss::Kind<#label> { #label_kind }
            fn element() -> __tss::Kind<#element> { #element_kind }
        }
    }
}

impl Context<'_> {
    fn rust_type(self, sort: &Sort) -> TokenStream {
        let (runtime, parts) = (self.runtime, sort.parts().iter().map(|part| self.rust_type(part)));
        match sort {
            Sort::Process => self.term.to_token_stream(),
            Sort::Enum(id) => self.signature.enums[id.0].item.ident.to_token_stream(),
            Sort::Bool | Sort::Char | Sort::Int(_) => {
                let name = format_ident!("{}", self.signature.type_name(sort));
                quote!(::core::primitive::#name)
            }
            Sort::String => quote!(__tss::String),
            Sort::Str => quote!(&'static ::core::primitive::str),
            Sort::Tuple(_) => quote!((#(#parts,)*)),
            Sort::Option(_) => quote!(::core::option::Option<#(#parts)*>),
            Sort::Bag(_) => quote!(#runtime::Multiset<#(#parts)*>),
            Sort::Opaque(index) => self.signature.opaque[*index].to_token_stream(),
            Sort::Unknown => quote!(_),
        }
    }

    /// A variant over these fields, as an expression or a pattern.
    fn construct(self, id: VariantId, fields: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let variant = self.signature.variant(id);
        let (owner, name) = (&self.signature.enums[variant.owner.0].item, &variant.name);
        let syn::Data::Enum(data) = &owner.data else { return TokenStream::new() };
        let owner = &owner.ident;
        data::construct(&quote!(#owner::#name), &data.variants[variant.index].fields, fields)
    }
}

/// A name that the user's code can neither see nor hide.
fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// Generated code that errors should blame on the user's token.
fn blamed_on(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// Moves tokens to where an error about them should point, keeping their hygiene.
fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let moved = |mut token: proc_macro2::TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.into_iter().map(moved).collect()
}

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(
        || quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

/// Asserts that a type has what data needs, with any error at the type.
fn require_data(ty: &syn::Type) -> TokenStream {
    quote_spanned!(blamed_on(syn::spanned::Spanned::span(ty))=> __tss::is_data::<#ty>();)
}
