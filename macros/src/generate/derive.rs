//! `#[derive(Text)]` and `#[derive(Finite)]`.

use super::blamed_on;
use super::data::{Constructor, DataType};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::names::{plain, snake_case};
use crate::parse::{Cursor, runtime_path};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields};

#[derive(Clone, Copy)]
pub enum Derive {
    Text,
    Finite,
}

pub fn derive(input: TokenStream, which: Derive) -> TokenStream {
    let mut errors = Diagnostics::default();
    let code = syn::parse2(input).map_err(Diagnostic::from).and_then(|item| implement(&item, which));
    errors.keep(code).unwrap_or_else(|| errors.into_tokens())
}

pub fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}

fn constructor<'a>(owner: &Ident, name: &'a Ident, path: TokenStream, fields: &'a Fields) -> Constructor<'a> {
    let kinds = fields
        .iter()
        .map(|field| &field.ty)
        .map(|ty| quote_spanned!(blamed_on(ty.span())=> __tss::Kind::<#ty>::of_text()));
    let own_names = [owner, &Ident::new("Self", owner.span())];
    let is_recursive = |ty: &syn::Type| own_names.iter().any(|name| mentions(ty.to_token_stream(), name));
    let recursive_fields = fields.iter().filter(|field| is_recursive(&field.ty)).count();
    Constructor {
        name,
        path,
        fields,
        kinds: kinds.collect(),
        notations: &[],
        is_call: false,
        recursive_fields,
    }
}

fn runtime(item: &DeriveInput) -> Result<TokenStream, Diagnostic> {
    let Some(attr) = item.attrs.iter().find(|attr| attr.path().is_ident("tss")) else {
        return Ok(quote!(::tss));
    };
    let mut words = Cursor::new(attr.meta.require_list()?.tokens.clone());
    if words.eat_word("crate") { runtime_path(&mut words) } else { Err(words.expected("`crate = path`")) }
}

fn implement(item: &DeriveInput, which: Derive) -> Result<TokenStream, Diagnostic> {
    let (name, runtime) = (&item.ident, runtime(item)?);
    let constructors: Vec<_> = match &item.data {
        Data::Struct(data) => vec![constructor(name, name, quote!(Self), &data.fields)],
        Data::Enum(data) => data
            .variants
            .iter()
            .map(|it| (it, &it.ident))
            .map(|(it, variant)| constructor(name, variant, quote!(Self::#variant), &it.fields))
            .collect(),
        Data::Union(_) => {
            return Err(Diagnostic::new(
                name.span(),
                "this can be derived for a struct or an enum, not for a union",
            ));
        }
    };
    let texts: Vec<_> = constructors.iter().map(|it| snake_case(&plain(it.name))).collect();
    let clash = (0..texts.len()).find(|&at| texts[..at].contains(&texts[at]));
    let recursive = constructors.iter().find(|it| it.recursive_fields > 0).map(|it| it.name);
    let bounds = |bound: TokenStream| {
        item.generics
            .type_params()
            .map(|it| &it.ident)
            .map(|it| quote!(#it: #runtime::#bound))
            .collect::<Vec<_>>()
    };
    let clashing = clash.map(|at| (constructors[at].name, &texts[at]));
    let data = DataType { lineage: None, name, generics: &item.generics, constructors };
    let code = match (which, clashing, recursive) {
        (Derive::Text, Some((name, text)), _) => {
            return Err(Diagnostic::new(
                name.span(),
                format!("another variant is also written `{text}`; rename one of them"),
            ));
        }
        (Derive::Finite, _, Some(variant)) => {
            return Err(Diagnostic::new(
                variant.span(),
                format!("`{name}` contains itself, so it has infinitely many values"),
            ));
        }
        (Derive::Text, ..) => data.text(&runtime, &bounds(quote!(Text)), &quote!(__tss::NO_SYNTAX)),
        (Derive::Finite, ..) => data.finite(&runtime, &bounds(quote!(Finite + 'static))),
    };
    Ok(quote!(const _: () = { use #runtime::__private as __tss; #code };))
}
