//! Declarations of relations, and the Rust items that may stand among the rules.

use super::code::{flattened, with_fragments_whole};
use super::cursor::{Cursor, Parsed};
use super::limits::{check_types, is_shallow};
use super::syntax::{Item, Relation};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Token, Type, Visibility};

/// What follows the word `relation`.
pub fn relation(cursor: &mut Cursor, attrs: Vec<Attribute>, vis: Visibility) -> Parsed<Relation> {
    let name = cursor.ident("the name of the relation")?;
    let inputs = cursor
        .eat_group(Delimiter::Parenthesis)
        .ok_or_else(|| cursor.expected("`(` and the types of its inputs"))?
        .stream();
    check_types(inputs.clone(), 0)?;
    let inputs = Punctuated::<Type, Token![,]>::parse_terminated.parse2(with_fragments_whole(inputs))?;
    let output = if cursor.eat_symbol("->") { Some(super::type_before_semicolon(cursor)?) } else { None };
    cursor.symbol(";")?;
    Ok(Relation { attrs, vis, name, inputs: inputs.into_iter().collect(), output })
}

/// The item whose keyword is next and whose attributes begin at `start`. Mistakes in it are the compiler's to report.
pub fn rust(cursor: &mut Cursor, start: usize) -> Parsed<Item> {
    let is_constant = cursor.is_word(0, "const") && cursor.punct(2) == Some(':');
    // Between `<` and `>` braces hold a constant, not the body.
    let mut angles = 0_usize;
    loop {
        let is_last =
            if is_constant { cursor.at_symbol(";") } else { angles == 0 && is_body(cursor.peek(0)) };
        if cursor.at_end() || !is_constant && cursor.at_symbol(";") {
            return Err(cursor.expected(if is_constant { "`;`" } else { "`{` and a body" }));
        }
        if !cursor.eat_symbol("->") {
            angles = (angles + usize::from(cursor.at_symbol("<")))
                .saturating_sub(usize::from(cursor.at_symbol(">")));
            cursor.advance(1);
        }
        if is_last {
            break;
        }
    }
    let tokens = with_fragments_whole(cursor.since(start));
    let flat = flattened(tokens.clone());
    let tree = is_shallow(with_items_ended(flat.clone())).then(|| syn::parse2(flat.clone()).ok()).flatten();
    // The compiler must be given what was read, and it may still see the bounds of a fragment.
    Ok(Item { tokens: if tree.is_some() { flat } else { tokens }, tree })
}

fn is_body(token: Option<&TokenTree>) -> bool {
    let Some(TokenTree::Group(group)) = token else { return false };
    group.delimiter() == Delimiter::Brace
        || group.delimiter() == Delimiter::None && is_body(group.stream().into_iter().next().as_ref())
}

/// The tokens with a `;` before each `fn` of an `impl`, so that a long list does not pass for a deep expression.
fn with_items_ended(item: TokenStream) -> TokenStream {
    let ended = |token: TokenTree| match &token {
        TokenTree::Ident(word) if word == "fn" => quote::quote!(; #word),
        _ => token.into(),
    };
    let in_body = |token| match token {
        TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => {
            Group::new(Delimiter::Brace, body.stream().into_iter().flat_map(ended).collect()).into()
        }
        other => other,
    };
    let is_impl =
        item.clone().into_iter().any(|token| matches!(token, TokenTree::Ident(word) if word == "impl"));
    if is_impl { item.into_iter().map(in_body).collect() } else { item }
}
