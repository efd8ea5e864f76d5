//! What `#![name = n]` adds: a macro `n` with the tokens of the language, and a module `n` with its surroundings.

use crate::curry::Language;
use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use syn::Visibility;

pub fn export(language: &Language, tokens: TokenStream) -> TokenStream {
    let (Some(name), signature) = (&language.name, &language.signature) else { return TokenStream::new() };
    // Exported macros share the root of their crate.
    let place = format!("{:?}{:?}{tokens}", name.span(), Span::call_site());
    let unique = format_ident!("__tss_language_{:016x}", FxBuildHasher.hash_one(place));
    let (exported, vis) = match signature.enums[signature.term.0].item.vis {
        Visibility::Public(_) => (Some(quote!(#[macro_export])), quote!(pub)),
        _ => (None, quote!(pub(crate))),
    };
    let (tokens, d) = (quoted(without_runtime(tokens)), Punct::new('$', Spacing::Alone));
    let own = (signature.enums.iter().map(|it| &it.item.ident))
        .chain(signature.aliases.iter().map(|it| &it.name))
        .chain(signature.relations.iter().map(|it| &it.declaration.name));
    let about = format!("What `extends` needs of the language `{name}`.");
    quote! {
        #[doc(hidden)]
        #[allow(unused_macros, non_local_definitions)]
        #exported
        macro_rules! #unique {
            (#d __tss_dollar:tt [#d(#d __tss_runtime:tt)*] #d(#d __tss_own:tt)*) => {
                #d(#d __tss_runtime)*::__private::tss! { #![base] { #tokens } #d(#d __tss_own)* }
            };
            (#d(#d __tss_other:tt)*) => { ::core::compile_error!("a language is only for `extends`, inside `tss!`"); };
        }

        #[doc = #about]
        #[allow(unused_imports)]
        #vis use #unique as #name;

        #[doc(hidden)]
        #[allow(unused_imports, dead_code, hidden_glob_reexports, non_camel_case_types, non_snake_case, clippy::module_inception)]
        #vis mod #name {
            pub use super::*;

            /// What stands beside the language. Private types hide the names that an extension has of its own.
            pub mod __tss_around {
                pub use super::super::*;
                enum Predicate {}
                enum __tss_base {}
                #(enum #own {})*
            }
        }
    }
}

/// The extension says where the runtime is.
fn without_runtime(tokens: TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let is_option = |window: &[TokenTree]| match window {
        [TokenTree::Punct(hash), TokenTree::Punct(bang), TokenTree::Group(group)] => {
            (hash.as_char(), bang.as_char(), group.delimiter()) == ('#', '!', Delimiter::Bracket)
                && group.stream().into_iter().next().is_some_and(|word| word.to_string() == "crate")
        }
        _ => false,
    };
    while let Some(at) = tokens.windows(3).position(is_option) {
        tokens.drain(at..at + 3);
    }
    tokens.into_iter().collect()
}

/// What a `macro_rules!` must hold in order to write the tokens, with `crate::` still meaning this crate.
fn quoted(tokens: TokenStream) -> TokenStream {
    let (mut tokens, mut out) = (tokens.into_iter().peekable(), TokenStream::new());
    let dollar = Punct::new('$', Spacing::Alone);
    while let Some(token) = tokens.next() {
        let starts_path = matches!(tokens.peek(), Some(TokenTree::Punct(colon)) if colon.as_char() == ':');
        out.extend(match token {
            TokenTree::Punct(punct) if punct.as_char() == '$' => quote!(#dollar __tss_dollar),
            TokenTree::Ident(word) if word == "crate" && starts_path => quote!(#dollar #word),
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), quoted(group.stream()));
                inner.set_span(group.span());
                TokenTree::from(inner).into()
            }
            other => other.into(),
        });
    }
    out
}
