//! What a Rust escape reads, and its code apart from the names of variables.
//!
//! Generated code shows an escape only the variables found here. So a read that is missed is a
//! compile error inside the escape, never a dependency that the prover overlooks. A read that is none would
//! keep a variable from belonging to one negative premise.
//!
//! Two escapes get the same `meaning` only if they are certainly the same function. A name is left out of
//! it only where the syntax tree shows what the name refers to.

use super::hygiene::Hygiene;
use crate::language::{Read, Scope, Var};
use crate::names::plain;
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Lit, Pat, Stmt, Token};

/// Fills in what an escape reads, and starts its `meaning` with its code. It cannot read the `hidden` variables.
pub fn resolve(scope: &mut Scope, index: usize, hidden: &[Var]) {
    let code = scope.escapes[index].code.clone();
    let mut scan = Scan { scope, hidden, binders: Vec::new(), found: Findings::default() };
    let blanked = match &code.tree {
        Some(statements) => {
            let mut statements = statements.to_vec();
            scan.statements(&mut statements);
            quote!(#(#statements)*)
        }
        None => {
            scan.found.names_matter = true;
            scan.tokens(code.block.stream());
            code.block.stream()
        }
    };
    let Findings { reads, names, names_matter, place_matters, calls_macro, renamed, printed } = scan.found;
    // Where one name comes from two macros, only the compiler knows which is which.
    let firsts: FxHashMap<_, _> = names.iter().map(|it| (&it.text, &it.hygiene)).collect();
    let mixed: FxHashSet<_> =
        names.iter().filter(|it| *firsts[&it.text] != it.hygiene).map(|it| &it.text).collect();
    // Code in which names matter may also have its own `vec!` or `matches!`.
    let mut meaning = format!("{} {:?}", spelling(blanked), names_matter.then_some(printed));
    for name in &names {
        let is_mixed = mixed.contains(&name.text);
        let is_anonymous = name.is_renamable && !names_matter && !is_mixed;
        let (text, hygiene) =
            (Some(&name.text).filter(|_| !is_anonymous), Some(&name.hygiene).filter(|_| is_mixed));
        let _ = write!(meaning, " {:?}", (name.role, text, hygiene));
    }
    if names_matter {
        meaning += &hygiene_of_all(code.block.stream());
    }
    if place_matters {
        meaning += &unique_place();
    }
    let escape = &mut scope.escapes[index];
    (escape.reads, escape.renamed, escape.calls_macro, escape.meaning) =
        (reads, renamed, calls_macro, meaning.into());
    escape.spelling = escape.meaning.clone();
}

/// Text that no other meaning has.
pub fn unique_place() -> String {
    static PLACES: AtomicUsize = AtomicUsize::new(0);
    format!(" at {}", PLACES.fetch_add(1, Ordering::Relaxed))
}

/// Where each word and literal comes from, unless all come from one place. A macro can make a name of any.
fn hygiene_of_all(code: TokenStream) -> String {
    let (mut pending, mut all) = (vec![code], Vec::new());
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Punct(_) => {}
                _ => all.push(Hygiene::of(token.span())),
            }
        }
    }
    if all.iter().all(|it| *it == all[0]) { String::new() } else { format!("{all:?}") }
}

/// Whether the tokens hold a `macro_rules!` fragment. A macro that is given one sees its kind, which we cannot.
fn has_fragment(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| {
        matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::None || has_fragment(it.stream()))
    })
}

/// The tokens as text that is equal only for equal tokens.
fn spelling(code: TokenStream) -> String {
    let mut text = String::new();
    let mut tokens = code.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let _ = match token {
            TokenTree::Group(group) => {
                write!(text, "{:?}( {}) ", group.delimiter(), spelling(group.stream()))
            }
            // These mean what the crate that wrote them says: its root, and what its edition does with an array.
            TokenTree::Ident(word) if word == "$crate" || word == "into_iter" => {
                write!(text, "`{word}` {:?} ", Hygiene::of(word.span()))
            }
            TokenTree::Ident(word) => write!(text, "`{word}` "),
            TokenTree::Punct(punct) => {
                let is_joint =
                    punct.spacing() == Spacing::Joint && matches!(tokens.peek(), Some(TokenTree::Punct(_)));
                write!(text, "{}{}", punct.as_char(), if is_joint { "" } else { " " })
            }
            TokenTree::Literal(literal) => write!(text, "{:?} ", literal.to_string()),
        };
    }
    text
}

/// What a name in the code refers to.
#[derive(Clone, Copy, Debug)]
enum Role {
    /// The rule's variable at this place in `reads`.
    Read(#[expect(dead_code, reason = "it is printed")] usize),
    /// A pattern's name, and so a new variable or a constant.
    Binder,
    /// The binder at this place in `names`.
    Local(#[expect(dead_code, reason = "it is printed")] usize),
    /// An item, a label, or a word that only a macro understands.
    Other,
}

/// One occurrence of a name that hygiene applies to.
struct Name {
    text: String,
    hygiene: Hygiene,
    role: Role,
    /// It is certainly a variable, so any other name would do as well.
    is_renamable: bool,
}

#[derive(Default)]
struct Findings {
    reads: Vec<Read>,
    /// In the order of the walk.
    names: Vec<Name>,
    /// The binders that are taken for variables, which generated code has the compiler confirm.
    renamed: Vec<Ident>,
    /// Renaming a variable could change the result, as in `stringify!(x)`.
    names_matter: bool,
    /// The same text elsewhere could give another result, as with `line!()`.
    place_matters: bool,
    calls_macro: bool,
    /// The arguments of macros as `stringify!` gives them, which shows how they are spaced.
    printed: Vec<String>,
}

/// A walk that notes each name and leaves `name` in its place.
struct Scan<'a> {
    scope: &'a Scope,
    hidden: &'a [Var],
    /// The binders in scope, innermost last, by their places in `names`.
    binders: Vec<usize>,
    found: Findings,
}

fn blank() -> Ident {
    Ident::new("name", Span::call_site())
}

impl Scan<'_> {
    fn variable(&self, text: &str) -> Option<Var> {
        self.scope.variables.iter().position(|it| it.name == text && text != "_").map(Var)
    }

    fn note(&mut self, word: &Ident, role: Role, is_renamable: bool) {
        self.found.names.push(Name {
            text: plain(word),
            hygiene: Hygiene::of(word.span()),
            role,
            is_renamable,
        });
    }

    /// Notes a use of a name. Inside a macro call it is not `certain` to be one.
    fn refer(&mut self, word: &Ident, certain: bool) {
        let (text, hygiene, names) = (plain(word), Hygiene::of(word.span()), &self.found.names);
        let binder =
            self.binders.iter().rev().find(|&&at| names[at].text == text && names[at].hygiene == hygiene);
        if let Some(&at) = binder {
            return self.note(word, Role::Local(at), names[at].is_renamable && certain);
        }
        let Some(var) = self.variable(&text).filter(|var| !self.hidden.contains(var)) else {
            return self.note(word, Role::Other, false);
        };
        let reads = &mut self.found.reads;
        let known =
            reads.iter().position(|read| read.var == var && Hygiene::of(read.ident.span()) == hygiene);
        let place = known.unwrap_or_else(|| {
            reads.push(Read { var, ident: word.clone() });
            reads.len() - 1
        });
        self.note(word, Role::Read(place), certain);
    }

    fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.binders.len();
        walk(self);
        self.binders.truncate(outer);
    }

    fn statements(&mut self, statements: &mut [Stmt]) {
        self.scoped(|scan| statements.iter_mut().for_each(|statement| scan.visit_stmt_mut(statement)));
    }

    /// Walks the arguments of `matches!` or `vec!` as the Rust that they are, and gives them back.
    fn arguments(&mut self, call: &syn::Macro) -> Option<TokenStream> {
        let (arguments, name) = (&call.tokens, call.path.get_ident()?);
        let test = |input: ParseStream| {
            let (value, _, arm): (Expr, Token![,], TokenStream) =
                (input.parse()?, input.parse()?, input.parse()?);
            let mut arm: Vec<_> = arm.into_iter().collect();
            arm.pop_if(|last| matches!(last, TokenTree::Punct(it) if it.as_char() == ','));
            syn::parse2(quote!(match (#value) { #(#arm)* => () }))
        };
        let mut expr: Expr = match &*name.to_string() {
            "matches" => test.parse2(arguments.clone()).ok()?,
            "vec" => syn::parse2(quote!([#arguments])).ok()?,
            _ => return None,
        };
        self.visit_expr_mut(&mut expr);
        Some(expr.into_token_stream())
    }

    /// Takes for a read every word that could be one.
    fn tokens(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let punct = |at: usize| match tokens.get(at) {
            Some(TokenTree::Punct(punct)) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        let mark = |at: usize| punct(at).map(|(mark, _)| mark);
        for (at, token) in tokens.iter().enumerate() {
            let (last, second_last) = (at.wrapping_sub(1), at.wrapping_sub(2));
            match token {
                TokenTree::Group(group) => {
                    if mark(last) == Some('!') {
                        self.found.printed.push(group.to_string());
                        self.found.place_matters |= has_fragment(group.stream());
                    }
                    self.tokens(group.stream());
                }
                TokenTree::Ident(word) => {
                    let is_macro =
                        mark(at + 1) == Some('!') && matches!(tokens.get(at + 2), Some(TokenTree::Group(_)));
                    let is_member =
                        mark(last) == Some('.') && punct(second_last) != Some(('.', Spacing::Joint));
                    let is_separator =
                        |at| punct(at) == Some((':', Spacing::Joint)) && mark(at + 1) == Some(':');
                    self.found.calls_macro |= is_macro;
                    self.found.place_matters |=
                        is_macro && tells_place(word) || word == "static" && mark(last) != Some('\'');
                    if is_macro
                        || is_member
                        || is_separator(second_last)
                        || is_separator(at + 1)
                        || mark(last) == Some('\'')
                    {
                        self.note(word, Role::Other, false);
                    } else {
                        self.refer(word, false);
                    }
                }
                TokenTree::Literal(literal) => self.captures(&literal.to_string(), literal.span(), &[]),
                TokenTree::Punct(_) => {}
            }
        }
    }

    /// The names that a format string could take from its surroundings: `{x}`, `{x:?}`, `{:width$}`.
    /// Those that are `named` among its arguments it does not.
    fn captures(&mut self, literal: &str, span: Span, named: &[String]) {
        let is_letter = |letter: char| letter == '_' || letter.is_alphanumeric();
        for field in literal.replace("{{", "").split('{').skip(1).filter_map(|rest| rest.split('}').next()) {
            let (value, format) = field.split_once(':').unwrap_or((field, ""));
            let sizes = format
                .split_inclusive('$')
                .filter_map(|it| it.strip_suffix('$')?.rsplit(|it| !is_letter(it)).next());
            for name in [value.trim_end()].into_iter().chain(sizes.map(|it| it.trim_start_matches('0'))) {
                if self.variable(name).is_some()
                    && !named.iter().any(|it| it == name)
                    && let Ok(mut word) = syn::parse_str::<Ident>(name)
                {
                    word.set_span(span);
                    self.refer(&word, false);
                }
            }
        }
    }

    /// Walks the arguments of a macro that may do anything with them. If they look like expressions, the
    /// names that those bind, and those that a format string is given, are no reads.
    fn unknown_arguments(&mut self, tokens: &TokenStream) {
        self.found.names_matter = true;
        let Ok(mut arguments) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) else {
            return self.tokens(tokens.clone());
        };
        let is_text =
            |argument: &Expr| matches!(ungrouped(argument), Expr::Lit(it) if matches!(it.lit, Lit::Str(_)));
        let mut named = Vec::new();
        for argument in arguments.iter_mut().skip_while(|argument| !is_text(argument)) {
            if let Expr::Assign(given) = argument
                && let Expr::Path(name) = &*given.left
            {
                named.extend(name.path.get_ident().map(plain));
                *argument = (*given.right).clone();
            }
        }
        for argument in &mut arguments {
            if let Expr::Lit(text) = ungrouped(argument) {
                self.captures(&text.to_token_stream().to_string(), text.lit.span(), &named);
            }
            self.scoped(|scan| scan.visit_expr_mut(argument));
        }
    }
}

fn ungrouped(expr: &Expr) -> &Expr {
    if let Expr::Group(group) = expr { ungrouped(&group.expr) } else { expr }
}

fn tells_place(name: &Ident) -> bool {
    ["line", "column", "file"].contains(&&*plain(name))
}

impl VisitMut for Scan<'_> {
    fn visit_expr_path_mut(&mut self, expr: &mut syn::ExprPath) {
        match expr.path.get_ident().filter(|_| expr.qself.is_none()) {
            Some(word) => {
                self.refer(word, true);
                expr.path = blank().into();
            }
            None => {
                // `a::<>` may be a variable too.
                if let (None, None, 1) = (&expr.qself, &expr.path.leading_colon, expr.path.segments.len()) {
                    let word = &expr.path.segments[0].ident;
                    self.refer(word, false);
                    self.found.names_matter |= self.variable(&plain(word)).is_some();
                }
                visit_mut::visit_expr_path_mut(self, expr);
            }
        }
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        // Any name may be a constant. One that the rule uses for a variable is taken not to be.
        let is_renamable = self.variable(&plain(&pattern.ident)).is_some();
        self.binders.push(self.found.names.len());
        self.note(&pattern.ident, Role::Binder, is_renamable);
        let word = std::mem::replace(&mut pattern.ident, blank());
        self.found.renamed.extend(is_renamable.then_some(word));
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    /// Every alternative binds the same names, in any order.
    fn visit_pat_or_mut(&mut self, pattern: &mut syn::PatOr) {
        let outer = self.binders.len();
        visit_mut::visit_pat_or_mut(self, pattern);
        let names = &mut self.found.names;
        for &at in &self.binders[outer..] {
            let last = self.binders.iter().rfind(|&&it| names[it].text == names[at].text);
            names[at].role = last.map_or(Role::Binder, |&last| Role::Local(last));
        }
    }

    /// `Point { x }` is `Point { x: x }`, whose first `x` is no variable.
    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        field.colon_token = Some(Default::default());
        visit_mut::visit_field_value_mut(self, field);
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        field.colon_token = Some(Default::default());
        visit_mut::visit_field_pat_mut(self, field);
    }

    fn visit_lifetime_mut(&mut self, label: &mut syn::Lifetime) {
        self.note(&label.ident, Role::Other, false);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        // An item of an inner block may hide a variable.
        self.found.names_matter |= block.stmts.iter().any(|statement| matches!(statement, Stmt::Item(_)));
        self.statements(&mut block.stmts);
    }

    fn visit_item_mut(&mut self, item: &mut Item) {
        self.found.place_matters |=
            !matches!(item, Item::Use(_) | Item::Const(_) | Item::Fn(_) | Item::Macro(_));
        if !matches!(item, Item::Use(_)) {
            self.found.names_matter = true;
            self.tokens(item.to_token_stream());
        }
    }

    /// `#[cfg]` can take a binding away.
    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {
        self.found.names_matter = true;
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local.init.iter_mut().for_each(|init| self.visit_local_init_mut(init));
        let outer = self.binders.len();
        self.visit_pat_mut(&mut local.pat);
        if !local.attrs.is_empty() {
            self.found.names_matter = true;
            self.binders.truncate(outer);
        }
    }

    /// Its names stay in scope for the rest of the condition and for the body that follows.
    fn visit_expr_let_mut(&mut self, test: &mut syn::ExprLet) {
        self.visit_expr_mut(&mut test.expr);
        self.visit_pat_mut(&mut test.pat);
    }

    fn visit_expr_if_mut(&mut self, choice: &mut syn::ExprIf) {
        self.found.names_matter |= !choice.attrs.is_empty();
        self.scoped(|scan| {
            scan.visit_expr_mut(&mut choice.cond);
            scan.visit_block_mut(&mut choice.then_branch);
        });
        choice.else_branch.iter_mut().for_each(|(_, other)| self.visit_expr_mut(other));
    }

    fn visit_expr_while_mut(&mut self, repetition: &mut syn::ExprWhile) {
        self.scoped(|scan| visit_mut::visit_expr_while_mut(scan, repetition));
    }

    fn visit_expr_for_loop_mut(&mut self, repetition: &mut syn::ExprForLoop) {
        self.found.names_matter |= !repetition.attrs.is_empty();
        repetition.label.iter_mut().for_each(|label| self.visit_label_mut(label));
        self.visit_expr_mut(&mut repetition.expr);
        self.scoped(|scan| {
            scan.visit_pat_mut(&mut repetition.pat);
            scan.visit_block_mut(&mut repetition.body);
        });
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(|scan| visit_mut::visit_arm_mut(scan, arm));
    }

    fn visit_expr_closure_mut(&mut self, closure: &mut syn::ExprClosure) {
        self.scoped(|scan| visit_mut::visit_expr_closure_mut(scan, closure));
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        self.found.calls_macro = true;
        self.found.printed.push(call.tokens.to_string());
        self.found.place_matters |= call.path.segments.last().is_some_and(|last| tells_place(&last.ident));
        match self.arguments(call) {
            Some(blanked) => call.tokens = blanked,
            None => {
                self.found.place_matters |=
                    !call.path.is_ident("format") && has_fragment(call.tokens.clone());
                self.unknown_arguments(&call.tokens);
            }
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Verbatim(tokens) = expr {
            self.found.names_matter = true;
            self.tokens(tokens.clone());
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        if let Pat::Verbatim(tokens) = pattern {
            self.found.names_matter = true;
            self.tokens(tokens.clone());
        }
        visit_mut::visit_pat_mut(self, pattern);
    }
}
