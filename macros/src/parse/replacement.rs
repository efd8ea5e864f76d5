//! Which Rust items of a base an extension takes over.

use super::syntax::{Input, Item};
use crate::names::plain;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{ImplItem, ItemImpl};

/// An item of the base, less what the extension defines again. The names of those definitions are added to `replacing`.
pub fn inherited(item: Item, own: &Input, replacing: &mut Vec<Ident>) -> Option<Item> {
    let others = own.items.iter().filter_map(|it| it.tree.as_ref());
    let Some(syn::Item::Impl(mut block)) = item.tree.clone() else {
        let old = item.tree.as_ref().and_then(name);
        let new = others.filter_map(name).find(|new| is_same(old, new));
        replacing.extend(new.cloned());
        return new.is_none().then_some(item);
    };
    // One for a type from outside exists already.
    if !mentions_enum(header(&block), own) {
        return None;
    }
    let count = block.items.len();
    for other in others.filter_map(|it| if let syn::Item::Impl(it) = it { Some(it) } else { None }) {
        if header(other).to_string() != header(&block).to_string() {
            continue;
        }
        if let Some((implemented, ..)) = &other.trait_ {
            replacing.extend(implemented.segments.last().map(|it| it.ident.clone()));
            return None;
        }
        for new in other.items.iter().filter_map(member) {
            replacing
                .extend(block.items.extract_if(.., |old| is_same(member(old), new)).map(|_| new.clone()));
        }
    }
    let is_whole = block.items.len() == count;
    Some(if is_whole {
        item
    } else {
        Item { tokens: block.to_token_stream(), tree: Some(syn::Item::Impl(block)) }
    })
}

fn is_same(old: Option<&Ident>, new: &Ident) -> bool {
    new != "_" && old.is_some_and(|old| plain(old) == plain(new))
}

fn name(item: &syn::Item) -> Option<&Ident> {
    match item {
        syn::Item::Fn(it) => Some(&it.sig.ident),
        syn::Item::Const(it) => Some(&it.ident),
        _ => None,
    }
}

fn member(item: &ImplItem) -> Option<&Ident> {
    match item {
        ImplItem::Fn(it) => Some(&it.sig.ident),
        ImplItem::Const(it) => Some(&it.ident),
        _ => None,
    }
}

/// The trait, by whatever path, and the type.
fn header(block: &ItemImpl) -> TokenStream {
    let (implemented, ty) = (block.trait_.as_ref().and_then(|it| it.0.segments.last()), &block.self_ty);
    quote!(#implemented for #ty)
}

fn mentions_enum(tokens: TokenStream, own: &Input) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions_enum(group.stream(), own),
        TokenTree::Ident(word) => word == "Predicate" || own.enums.iter().any(|it| it.item.ident == word),
        _ => false,
    })
}
