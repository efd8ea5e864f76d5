//! `#[call]`: the field and the rules that make a call behave as its body.
//!
//! They are written here as a user would write them, with code that no proof can see into. So a law is proved
//! whatever the bodies of calls are.

use super::syntax::Input;
use crate::diagnostics::Diagnostics;
use crate::names::{plain, snake_case, unused_name};
use proc_macro2::{Delimiter, Group, Ident, Span};
use quote::quote;
use syn::{Data, Fields, parse_quote};

/// Gives the variant that is marked its field, and returns its name. Any other mark is a mistake.
pub fn declare(input: &mut Input, errors: &mut Diagnostics) -> Option<Ident> {
    let (runtime, mut found) = (input.runtime.clone().unwrap_or_else(|| quote!(::tss)), None);
    for declared in &mut input.enums {
        let (owner, Data::Enum(data)) = (&declared.item.ident, &mut declared.item.data) else { continue };
        for (variant, spelling) in data.variants.iter_mut().zip(&mut declared.spellings) {
            let Some(span) = spelling.call.take() else { continue };
            if owner != "Term" {
                errors.error(
                    span,
                    "only a variant of `Term` can be `#[call]`; definitions of data recurse without it",
                );
            } else if let Some(other) = &found {
                errors.error(span, format!("`{other}` is already `#[call]`, and one is enough"));
            } else if !variant.fields.is_empty() || !spelling.notations.is_empty() {
                errors.error(
                    span,
                    format!("write just `#[call] {}`: the macro adds its field and its text", variant.ident),
                );
            } else {
                variant.fields = Fields::Unnamed(parse_quote!((#runtime::Call<#owner>)));
                (spelling.call, found) = (Some(span), Some(variant.ident.clone()));
            }
        }
    }
    found
}

/// The name and the body of each rule for the `variant`: one for steps, and one for each predicate.
pub fn rules(input: &Input, variant: &Ident, is_taken: impl Fn(&str) -> bool) -> Vec<(Ident, Group)> {
    let (body, call) = (quote!({ __tss::body(call) }), quote!(#variant(call)));
    let arrow = if input.has_alias("Label") { quote!(-[l]->) } else { quote!(-->) };
    let (steps, store) = match input.has_alias("Store") {
        true => (quote!((#body, d) #arrow (x, d1) --- (#call, d) #arrow (x, d1)), quote!(, d)),
        false => (quote!(#body #arrow x --- #call #arrow x), quote!()),
    };
    let stem = snake_case(&plain(variant));
    let predicates = input.predicates.iter().map(|it| &it.name);
    let holds = predicates
        .map(|name| (format!("{stem}_{}", plain(name)), quote!(#name(#body #store) --- #name(#call #store))));
    let named = [(stem.clone(), steps)].into_iter().chain(holds).map(|(name, rule)| {
        (
            Ident::new(&unused_name(&name, &is_taken), Span::call_site().located_at(variant.span())),
            Group::new(Delimiter::Brace, rule),
        )
    });
    named.collect()
}
