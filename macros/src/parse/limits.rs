//! Bounds on the input that keep every later stage within the compiler's stack.

use super::cursor::Parsed;
use crate::diagnostics::Diagnostic;
use proc_macro2::{TokenStream, TokenTree};

/// How deep brackets, generic arguments and chains of infix operators may nest.
pub const MAX_DEPTH: usize = 64;
/// How many terms, data and premises one rule or law may hold.
pub const MAX_SIZE: usize = 512;

pub fn too_deep() -> String {
    format!("this nests more than {MAX_DEPTH} deep; move part of it into a Rust function")
}

pub fn check_brackets(input: TokenStream) -> Parsed<()> {
    let mut open = vec![input.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if open.len() > MAX_DEPTH => {
                return Err(Diagnostic::new(group.span_open(), too_deep()));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// Types nest without brackets: `Vec<Vec<…>>`, `&&&…`. Counts such marks along each path.
pub fn check_types(tokens: TokenStream, outer: usize) -> Parsed<()> {
    let (mut depth, mut angles) = (outer, 0_usize);
    for token in tokens {
        match &token {
            TokenTree::Group(group) => check_types(group.stream(), depth + 1)?,
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' if angles == 0 => depth = outer,
                '<' => (depth, angles) = (depth + 1, angles + 1),
                '>' => angles = angles.saturating_sub(1),
                '&' | '*' | '-' => depth += 1,
                _ => {}
            },
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Diagnostic::new(token.span(), too_deep()));
        }
    }
    Ok(())
}

/// Whether Rust code is sure to give a syntax tree that recursion can walk.
///
/// Any token may add a level, until a `;`, a `=>` or a `,` ends the expression. A comma does not end
/// one between `<…>` or between the bars of a closure.
pub fn is_shallow(code: TokenStream) -> bool {
    const MAX_LEVELS: usize = 400;
    fn height(code: TokenStream) -> usize {
        let (mut highest, mut run, mut inner, mut in_list, mut last) = (0, 0, 0, false, ' ');
        for token in code {
            let mark = if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' };
            if let TokenTree::Group(group) = &token {
                inner = inner.max(height(group.stream()));
            }
            run += 1;
            highest = highest.max(run + inner);
            in_list |= mark == '<' || mark == '|';
            if mark == ';' || (last, mark) == ('=', '>') || mark == ',' && !in_list {
                (run, inner, in_list) = (0, 0, false);
            }
            last = mark;
        }
        highest
    }
    height(code) <= MAX_LEVELS
}
