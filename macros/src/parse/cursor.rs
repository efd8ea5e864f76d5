//! A position in a list of tokens.

use crate::diagnostics::Diagnostic;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor {
    tokens: Vec<TokenTree>,
    pub position: usize,
    /// Where to point when the tokens run out.
    end: Span,
}

impl Cursor {
    pub fn new(stream: TokenStream) -> Cursor {
        let tokens: Vec<_> = stream.into_iter().flat_map(unwrap_fragment).collect();
        let end = tokens.last().map_or_else(Span::call_site, TokenTree::span);
        Cursor { tokens, position: 0, end }
    }

    pub fn inside(group: &Group) -> Cursor {
        Cursor { end: group.span_close(), ..Cursor::new(group.stream()) }
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.position + ahead)
    }

    pub fn advance(&mut self, count: usize) {
        self.position = self.tokens.len().min(self.position + count);
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).is_none()
    }

    pub fn span(&self) -> Span {
        self.peek(0).map_or(self.end, TokenTree::span)
    }

    pub fn since(&self, start: usize) -> TokenStream {
        self.tokens[start..self.position].iter().cloned().collect()
    }

    pub fn punct(&self, ahead: usize) -> Option<char> {
        match self.peek(ahead) {
            Some(TokenTree::Punct(punct)) => Some(punct.as_char()),
            _ => None,
        }
    }

    pub fn is_joint(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
    }

    /// Spacing is ignored, since it does not always survive a `macro_rules!` expansion.
    pub fn at_symbol(&self, symbol: &str) -> bool {
        symbol.chars().enumerate().all(|(i, mark)| self.punct(i) == Some(mark))
    }

    pub fn eat_symbol(&mut self, symbol: &str) -> bool {
        let found = self.at_symbol(symbol);
        self.advance(if found { symbol.len() } else { 0 });
        found
    }

    pub fn symbol(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat_symbol(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub fn is_word(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.is_word(0, word);
        self.advance(usize::from(found));
        found
    }

    pub fn ident(&mut self, what: &str) -> Parsed<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek(0).cloned() else { return Err(self.expected(what)) };
        self.advance(1);
        Ok(ident)
    }

    pub fn is_group(&self, ahead: usize, delimiter: Delimiter) -> bool {
        matches!(self.peek(ahead), Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let Some(TokenTree::Group(group)) = self.peek(0).cloned() else { return None };
        (group.delimiter() == delimiter).then(|| {
            self.advance(1);
            group
        })
    }

    pub fn braces(&mut self, what: &str) -> Parsed<Group> {
        self.eat_group(Delimiter::Brace).ok_or_else(|| self.expected(what))
    }

    /// Puts `pieces` in place of the next token.
    pub fn split_next(&mut self, pieces: Vec<TokenTree>) {
        self.tokens.splice(self.position..=self.position, pieces);
    }

    pub fn finish(&self, what: &str) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            None => return Diagnostic::new(self.end, format!("the input stops short: expected {what}")),
            Some(TokenTree::Group(group)) => match group.delimiter() {
                Delimiter::Brace => "{ … }".to_owned(),
                Delimiter::Bracket => "[ … ]".to_owned(),
                _ => "( … )".to_owned(),
            },
            Some(token) => token.to_string(),
        };
        Diagnostic::new(self.span(), format!("expected {what}, found `{found}`"))
    }
}

/// Opens the invisible group around a `macro_rules!` fragment, unless it keeps an expression together.
fn unwrap_fragment(token: TokenTree) -> Vec<TokenTree> {
    let TokenTree::Group(group) = &token else { return vec![token] };
    if group.delimiter() != Delimiter::None {
        return vec![token];
    }
    let inner = Cursor::new(group.stream());
    let is_item = ["pub", "enum", "type", "fn", "impl"].iter().any(|word| inner.is_word(0, word))
        || inner.at_symbol("#");
    let is_item = is_item || inner.is_word(0, "const") && !inner.is_group(1, Delimiter::Brace);
    if inner.tokens.len() <= 1 || is_item { inner.tokens } else { vec![token] }
}
