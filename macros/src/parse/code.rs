//! Rust code in braces, as tokens to emit and as a syntax tree to reason about.

use super::limits::is_shallow;
use super::syntax::Code;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use std::rc::Rc;
use syn::parse::Parser;
use syn::{Block, Expr};

impl Code {
    pub fn new(braces: Group) -> Code {
        let block = regrouped(&braces).unwrap_or(braces);
        let tokens = flattened(block.stream());
        let tree = is_shallow(tokens.clone()).then(|| Block::parse_within.parse2(tokens).ok()).flatten();
        Code { block, tree: tree.map(Rc::from) }
    }

    /// The tokens that `tree` was read from. In `block` the compiler may still see the bounds of a fragment.
    pub fn as_parsed(&self) -> TokenStream {
        if self.tree.is_some() { flattened(self.block.stream()) } else { self.block.stream() }
    }

    pub fn has_attribute(&self) -> bool {
        has_attribute(self.block.stream())
    }

    /// Whether it may have a number whose type Rust infers. What follows a dot is a field.
    pub fn may_have_number(&self) -> bool {
        let is_number = |token: &TokenTree| matches!(token, TokenTree::Literal(it) if it.to_string().starts_with(|c: char| c == '-' || c.is_ascii_digit()));
        has_tokens(self.block.stream(), &|tokens| match tokens {
            [TokenTree::Group(group), ..]
                if group.stream().into_iter().next().as_ref().is_some_and(is_number) =>
            {
                true
            }
            [TokenTree::Punct(dot), next, ..] if dot.as_char() == '.' && dot.spacing() == Spacing::Joint => {
                mark(Some(next)) == Some('.')
            }
            [before, next, ..] if is_number(next) => mark(Some(before)) != Some('.'),
            _ => starts_with_macro(tokens),
        }) || self.block.stream().into_iter().next().as_ref().is_some_and(is_number)
    }

    /// Whether a part of it may never run. If that part cannot return either, Rust gives it any type that is wanted.
    pub fn may_skip_a_part(&self) -> bool {
        const WORDS: [&str; 10] =
            ["if", "else", "match", "loop", "while", "for", "return", "break", "async", "fn"];
        has_tokens(self.block.stream(), &|tokens| match tokens {
            [TokenTree::Ident(word), ..] => WORDS.iter().any(|it| word == it),
            [first, rest @ ..] => {
                matches!(
                    (mark(Some(first)), mark(rest.first())),
                    (Some('|' | '?'), _) | (Some('&'), Some('&'))
                )
            }
            [] => false,
        })
    }

    pub fn may_call_method(&self) -> bool {
        has_tokens(self.block.stream(), &|tokens| match tokens {
            [dot, _, next, ..] if mark(Some(dot)) == Some('.') => {
                matches!(next, TokenTree::Group(_)) || mark(Some(next)) == Some(':')
            }
            _ => starts_with_macro(tokens),
        })
    }
}

pub fn has_attribute(tokens: TokenStream) -> bool {
    has_tokens(tokens, &|tokens| mark(tokens.first()) == Some('#'))
}

/// Whether `test` holds of the tokens from some point to the end of their group.
fn has_tokens(tokens: TokenStream, test: &dyn Fn(&[TokenTree]) -> bool) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    (0..tokens.len()).any(|at| {
        test(&tokens[at..]) || matches!(&tokens[at], TokenTree::Group(it) if has_tokens(it.stream(), test))
    })
}

fn starts_with_macro(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Ident(_), bang, TokenTree::Group(_), ..] if mark(Some(bang)) == Some('!'))
}

/// The tokens of a declaration, with its fragments kept whole as in an escape.
pub fn with_fragments_whole(tokens: TokenStream) -> TokenStream {
    regrouped(&Group::new(Delimiter::None, tokens.clone())).map_or(tokens, |group| group.stream())
}

fn with_stream(group: &Group, stream: TokenStream) -> Group {
    let mut new = Group::new(group.delimiter(), stream);
    new.set_span(group.span());
    new
}

/// The tokens as the compiler reads them from a procedural macro: without invisible groups.
/// The arguments of a macro call keep theirs, since that macro may see them.
pub fn flattened(tokens: TokenStream) -> TokenStream {
    let mut flat = Vec::new();
    for token in tokens {
        let is_argument = matches!(&flat[..], [.., TokenTree::Ident(name), TokenTree::Punct(mark)]
            if mark.as_char() == '!' && syn::parse2::<syn::Ident>(name.to_token_stream()).is_ok());
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                flat.extend(flattened(group.stream()))
            }
            TokenTree::Group(group) if !is_argument => {
                flat.push(with_stream(&group, flattened(group.stream())).into())
            }
            other => flat.push(other),
        }
    }
    flat.into_iter().collect()
}

/// The group with real brackets around each `macro_rules!` fragment that needs them, if one does.
///
/// The compiler ignores the invisible group around an `$e:expr` that has passed through a procedural
/// macro, so `d * $e` would become `d * 1 + 1`.
fn regrouped(group: &Group) -> Option<Group> {
    let mut tokens: Vec<TokenTree> = group.stream().into_iter().collect();
    let mut changed = false;
    for at in 0..tokens.len() {
        let TokenTree::Group(inner) = &tokens[at] else { continue };
        let mut new = regrouped(inner);
        let content = new.as_ref().unwrap_or(inner).stream();
        if inner.delimiter() == Delimiter::None {
            // As generated code, the brackets draw no lint.
            let span = Span::call_site().located_at(inner.span());
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            if needs_angles(&content, after) {
                new = Some(Group::new(Delimiter::None, quote_spanned!(span=> <#content>)));
            } else if needs_parentheses(&content, before, after) {
                new = Some(Group::new(Delimiter::Parenthesis, content));
                new.iter_mut().for_each(|parentheses| parentheses.set_span(span));
            }
        }
        if let Some(new) = new {
            (tokens[at], changed) = (new.into(), true);
        }
    }
    changed.then(|| with_stream(group, tokens.into_iter().collect()))
}

fn mark(token: Option<&TokenTree>) -> Option<char> {
    if let TokenTree::Punct(punct) = token? { Some(punct.as_char()) } else { None }
}

/// Whether a fragment is a type such as `Vec<u8>` at the start of a path, where Rust wants `<Vec<u8>>::`.
fn needs_angles(fragment: &TokenStream, after: &[TokenTree]) -> bool {
    let starts_path = [0, 1].map(|at| mark(after.get(at))) == [Some(':'); 2];
    let is =
        |parse: fn(TokenStream) -> bool| is_shallow(fragment.clone()) && parse(flattened(fragment.clone()));
    starts_path
        && is(|tokens| {
            syn::parse2::<syn::Type>(tokens.clone()).is_ok() && syn::parse2::<syn::ExprPath>(tokens).is_err()
        })
}

/// Whether the tokens around a fragment could tear it apart.
fn needs_parentheses(fragment: &TokenStream, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_separator = |token| matches!(mark(token), Some(',' | ';'));
    let (previous, next, second) = (before.last(), after.first(), after.get(1));
    let stands_alone =
        (previous.is_none() || is_separator(previous)) && (next.is_none() || is_separator(next));
    let is_receiver = matches!((mark(next), mark(second)), (Some('.'), None) | (Some('?'), _));
    let is_called = matches!(next, Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
    let is_indexed = matches!(next, Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Bracket);
    let goes_on = mark(next).is_some() && !is_separator(next)
        || matches!(next, Some(TokenTree::Ident(it)) if it == "as");
    let tokens = flattened(fragment.clone());
    // In `n as $ty < 3` the `<` would open generic arguments.
    if matches!(previous, Some(TokenTree::Ident(it)) if it == "as") && mark(next) == Some('<') {
        return true;
    }
    let starts_statement = previous.is_none()
        || is_separator(previous)
        || mark(previous) == Some('>')
        || previous.is_some_and(is_block);
    let first = tokens.clone().into_iter().next();
    // At the start of a statement a block ends it, whatever follows.
    let starts_with_block = first.as_ref().is_some_and(is_block)
        || matches!(&tokens.clone().into_iter().skip_while(|it| mark(Some(it)) != Some('!')).nth(1), Some(it) if is_block(it))
        || matches!(&first, Some(TokenTree::Ident(word)) if ["if", "match", "loop", "unsafe", "const"].iter().any(|it| word == it));
    if !starts_with_block && (stands_alone || tokens.clone().into_iter().nth(1).is_none()) {
        return false;
    }
    if !is_shallow(tokens.clone()) {
        return true;
    }
    match syn::parse2(tokens.clone()) {
        // Without parentheses `-1` is a literal, as a range pattern needs.
        Ok(Expr::Unary(unary)) if matches!(*unary.expr, Expr::Lit(_)) => {
            is_receiver || is_called || is_indexed
        }
        Ok(Expr::Field(_)) => is_called,
        Ok(Expr::Index(_) | Expr::Call(_)) => starts_with_block && starts_statement,
        Ok(Expr::Struct(_)) => matches!(next, Some(TokenTree::Group(_))) || goes_on,
        // A `$b:block` may be a statement of its own, before one that starts with `*` or `&`.
        Ok(Expr::Block(_)) => starts_statement && goes_on && !matches!(mark(next), Some('*' | '&' | '!')),
        Ok(Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::Unsafe(_) | Expr::Const(_)) => {
            starts_statement && goes_on
        }
        Ok(Expr::Macro(call)) => matches!(call.mac.delimiter, syn::MacroDelimiter::Brace(_)) && goes_on,
        Ok(
            Expr::Assign(_)
            | Expr::Binary(_)
            | Expr::Break(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::Range(_)
            | Expr::RawAddr(_)
            | Expr::Reference(_)
            | Expr::Return(_)
            | Expr::Unary(_),
        ) => true,
        Ok(_) => false,
        Err(_) => matches!(syn::Pat::parse_multi.parse2(tokens), Ok(syn::Pat::Or(_))),
    }
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
}
