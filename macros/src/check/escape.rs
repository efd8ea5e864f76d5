//! What a Rust escape reads, and its code apart from the names of variables.
//!
//! Generated code shows an escape only the variables found here. So a read that is missed is a
//! compile error inside the escape, never a dependency that the prover overlooks.

use crate::language::{Read, Scope, Var};
use crate::names::plain;
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Fills in the `reads` of every escape, and starts its `meaning` with its code.
pub fn resolve(scope: &mut Scope) {
    for index in 0..scope.escapes.len() {
        let Scan { code: mut meaning, reads, names_matter, place_matters } =
            Scan::of(scope.escapes[index].block.stream(), scope);
        if names_matter {
            meaning +=
                &format!(" named {:?}", reads.iter().map(|read| plain(&read.ident)).collect::<Vec<_>>());
        }
        if place_matters {
            static PLACES: AtomicUsize = AtomicUsize::new(0);
            meaning += &format!(" at {}", PLACES.fetch_add(1, Ordering::Relaxed));
        }
        scope.escapes[index].reads = reads;
        scope.escapes[index].meaning = meaning.into();
    }
}

/// Whether the code may bind a name of its own, as a closure or a `let` does.
pub fn binds_names(code: TokenStream) -> bool {
    code.into_iter().any(|token| match token {
        TokenTree::Group(group) => binds_names(group.stream()),
        TokenTree::Ident(word) => word == "let" || word == "for" || word == "match",
        TokenTree::Punct(punct) => punct.as_char() == '|',
        TokenTree::Literal(_) => false,
    })
}

#[derive(Default)]
struct Scan {
    /// The tokens, with each variable replaced by its place in `reads`.
    code: String,
    reads: Vec<Read>,
    /// Renaming a variable could change the result, as in `Point { x, y }` or `stringify!(x)`.
    names_matter: bool,
    /// It uses `line!()` or `column!()`.
    place_matters: bool,
}

impl Scan {
    fn of(code: TokenStream, scope: &Scope) -> Scan {
        let mut scan = Scan::default();
        scan.tokens(code, scope, false, false);
        scan
    }

    fn tokens(&mut self, stream: TokenStream, scope: &Scope, in_struct: bool, in_macro: bool) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let punct = |i: usize| match tokens.get(i) {
            Some(TokenTree::Punct(punct)) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        let mark = |i: usize| punct(i).map(|(mark, _)| mark);
        for (i, token) in tokens.iter().enumerate() {
            let (last, second_last) = (i.wrapping_sub(1), i.wrapping_sub(2));
            match token {
                TokenTree::Group(group) => {
                    let after_path = matches!(tokens.get(last), Some(TokenTree::Ident(word)) if word != "else")
                        || mark(last) == Some('>');
                    let is_macro = mark(last) == Some('!')
                        && matches!(tokens.get(second_last), Some(TokenTree::Ident(_)));
                    self.code += &format!("{:?}( ", group.delimiter());
                    let is_struct = after_path && group.delimiter() == Delimiter::Brace;
                    self.tokens(group.stream(), scope, is_struct, in_macro || is_macro);
                    self.code += ") ";
                }
                TokenTree::Ident(word) => {
                    let is_macro =
                        mark(i + 1) == Some('!') && matches!(tokens.get(i + 2), Some(TokenTree::Group(_)));
                    let is_member =
                        mark(last) == Some('.') && punct(second_last) != Some(('.', Spacing::Joint));
                    let in_path = [second_last, i + 1]
                        .iter()
                        .any(|&at| punct(at) == Some((':', Spacing::Joint)) && mark(at + 1) == Some(':'));
                    if is_macro {
                        self.place_matters |= word == "line" || word == "column";
                        self.names_matter |=
                            !["matches", "vec", "if", "match", "while", "return"].iter().any(|it| word == it);
                    }
                    let is_name = !(is_macro || is_member || in_path || mark(last) == Some('\''));
                    match is_name.then(|| self.read(word, scope)).flatten() {
                        Some(place) => {
                            let starts_field = i == 0
                                || mark(last) == Some(',')
                                || matches!(tokens[last], TokenTree::Ident(_) | TokenTree::Group(_));
                            let ends_field = i + 1 == tokens.len() || matches!(mark(i + 1), Some(',' | ':'));
                            self.names_matter |= in_struct && starts_field && ends_field;
                            self.code += &format!("#{place} ");
                        }
                        None => self.code += &format!("`{word}` "),
                    }
                }
                TokenTree::Punct(it) => {
                    self.code.push(it.as_char());
                    if it.spacing() == Spacing::Alone || mark(i + 1).is_none() {
                        self.code.push(' ');
                    }
                }
                TokenTree::Literal(literal) => {
                    let text = literal.to_string();
                    for captured in text.split('{').skip(1).filter(|_| in_macro) {
                        let name = captured.split([':', '}']).next().unwrap_or_default();
                        if let Ok(mut ident) =
                            syn::parse_str::<Ident>(if scope.variables.iter().any(|it| it.name == name) {
                                name
                            } else {
                                ""
                            })
                        {
                            ident.set_span(literal.span());
                            self.read(&ident, scope);
                        }
                    }
                    self.code += &format!("{text:?} ");
                }
            }
        }
    }

    /// Notes a read if the word names a variable, and returns its place.
    fn read(&mut self, word: &Ident, scope: &Scope) -> Option<usize> {
        let name = plain(word);
        let var = Var(scope.variables.iter().position(|it| it.name == name && name != "_")?);
        Some(self.reads.iter().position(|read| read.var == var).unwrap_or_else(|| {
            self.reads.push(Read { var, ident: word.clone() });
            self.reads.len() - 1
        }))
    }
}
