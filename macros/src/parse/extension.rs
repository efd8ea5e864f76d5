//! `#![name]`, `extends` and `drop`: one language out of several.
//!
//! A macro cannot read another call. So a language with a name also becomes a `macro_rules!` that holds its tokens. An
//! extension first only calls that, which calls `tss!` again with `#![base] { … }` before the extension's own tokens.

use super::cursor::{Cursor, Parsed};
use super::syntax::{Ancestor, Enum, Extension, Input};
use super::{Body, BodyKind, Reader, replacement};
use crate::diagnostics::{Diagnostic, did_you_mean};
use crate::language::{Inherited, code_text};
use crate::names::plain;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Data;

/// `extends path;` or `extends path with -[label]->;`.
pub struct Extends {
    pub path: syn::Path,
    /// The brackets of that arrow.
    arrow: Option<Group>,
}

/// A claim as `drop` names it: a law, an invariant, or what follows `assert`.
pub struct Mention {
    text: String,
    pub span: Span,
}

impl Mention {
    fn new(name: &Ident, args: Option<&Group>) -> Mention {
        let args = args.map(|args| format!("({})", code_text(args.stream()).replace(" ,", ",")));
        Mention { text: format!("{name}{}", args.unwrap_or_default()), span: name.span() }
    }

    fn is(&self, other: &Mention) -> bool {
        let bare = |mention: &Mention| mention.text.replace("r#", "").replace(' ', "");
        bare(self) == bare(other)
    }
}

/// What follows the word `extends`.
pub fn extends(cursor: &mut Cursor) -> Parsed<Extends> {
    let (start, mistake) =
        (cursor.position, cursor.expected("the path of a language, as in `extends base::linda;`"));
    let is_inside = |cursor: &Cursor| {
        cursor.position == start || cursor.punct(1) == Some(':') || cursor.punct(1) == Some(';')
    };
    while !(cursor.at_end() || cursor.at_symbol(";") || cursor.is_word(0, "with") && !is_inside(cursor)) {
        cursor.advance(1);
    }
    let path =
        syn::parse::Parser::parse2(syn::Path::parse_mod_style, super::code::flattened(cursor.since(start)));
    let (path, mut arrow) = (path.map_err(|_| mistake)?, None);
    if cursor.eat_word("with") {
        let mistake = cursor.expected("an arrow, as in `with -[Step]->`");
        let brackets = cursor.eat_symbol("-").then(|| cursor.eat_group(Delimiter::Bracket));
        arrow = Some(brackets.flatten().ok_or(mistake)?);
        cursor.symbol("->")?;
    }
    cursor.symbol(";").map(|()| Extends { path, arrow })
}

/// What follows the word `drop`.
pub fn dropped(cursor: &mut Cursor) -> Parsed<Vec<Mention>> {
    let mut mentions = Vec::new();
    while mentions.is_empty() || cursor.eat_symbol(",") {
        let name = cursor.ident("an inherited claim, such as `commutative(Par)` or the name of a law")?;
        mentions.push(Mention::new(&name, cursor.eat_group(Delimiter::Parenthesis).as_ref()));
    }
    cursor.symbol(";").map(|()| mentions)
}

/// The call that fetches the base. The `$` lets its macro write the ones that its own code has.
pub fn fetch(extends: &Extends, runtime: &TokenStream, tokens: &TokenStream) -> TokenStream {
    let (path, dollar) = (&extends.path, proc_macro2::Punct::new('$', proc_macro2::Spacing::Alone));
    quote!(#path! { #dollar [#runtime] #tokens })
}

impl Body {
    fn mention(&self) -> Option<Mention> {
        match &self.kind {
            BodyKind::Law(_) | BodyKind::Invariant(_) => Some(Mention::new(&self.name, None)),
            BodyKind::Assert(args) => Some(Mention::new(&self.name, args.as_ref())),
            BodyKind::Rule(_) | BodyKind::Silent(_) => None,
        }
    }
}

impl Reader<'_> {
    /// Puts all that a base has before what has been read.
    pub(super) fn inherit(&mut self, extends: Extends, mut base: Input, mut bodies: Vec<Body>) {
        let span = extends.path.segments.last().map_or_else(Span::call_site, |last| last.ident.span());
        let name = base.name.as_ref().map(plain).unwrap_or_default();
        self.check_states(&extends, &base, span);
        // That was about the base's own base.
        bodies.retain(|body| !(matches!(body.kind, BodyKind::Assert(_)) && body.name == "disjoint"));
        self.drop_claims(&mut bodies, &name);
        self.refuse_repeats(&base, &bodies, &name);
        for body in &mut bodies {
            body.arrow = body.arrow.take().or(extends.arrow.clone());
            let Some(Mention { text, .. }) = body.mention() else { continue };
            body.inherited.get_or_insert(Inherited { base: name.clone(), spelling: text });
            body.marks.budget = body.marks.budget.or(base.budget).max(self.input.budget);
            body.name.set_span(body.name.span().located_at(span));
        }
        let parent = Ancestor { enums: base.enums.iter().map(|it| it.item.clone()).collect(), name };
        let ancestors =
            [parent].into_iter().chain(base.extension.take().into_iter().flat_map(|it| it.ancestors));
        let rules = bodies.iter().filter(|it| matches!(it.kind, BodyKind::Rule(_))).map(|it| it.name.clone());
        let (rules, relations) = (rules.collect(), base.relations.len());
        let (items, mut replacing) = (std::mem::take(&mut base.items), Vec::new());
        let ancestors = ancestors.collect();
        self.bodies.splice(..0, bodies);
        self.inherit_declarations(base);
        let items =
            items.into_iter().filter_map(|item| replacement::inherited(item, &self.input, &mut replacing));
        let items: Vec<_> = items.collect();
        self.input.items.splice(..0, items);
        self.input.extension = Some(Extension { path: extends.path, ancestors, rules, relations, replacing });
    }

    /// The rules of the base must still be well formed.
    fn check_states(&mut self, extends: &Extends, base: &Input, span: Span) {
        let adds = |name: &str| {
            self.input.aliases.iter().find(|it| it.name == name).filter(|_| !base.has_alias(name))
        };
        let mistake = match (adds("Store"), adds("Label"), &extends.arrow) {
            (Some(store), ..) => {
                Diagnostic::new(store.name.span(), "the base has no store, and an extension cannot add one")
            }
            (_, Some(label), None) => Diagnostic::new(
                label.name.span(),
                format!(
                    "the base has no labels; say which one its steps have here, as in `extends {} with -[Step]->;`",
                    code_text(extends.path.to_token_stream()).replace(' ', "")
                ),
            ),
            (_, None, Some(_)) => Diagnostic::new(
                span,
                "`with` is for an extension that adds `type Label` to a base that has none",
            ),
            _ => return,
        };
        self.errors.list.push(mistake);
        self.is_misfit = true;
    }

    fn drop_claims(&mut self, bodies: &mut Vec<Body>, base: &str) {
        let known: Vec<_> = bodies.iter().filter_map(Body::mention).collect();
        for dropped in self.dropped.drain(..) {
            bodies.retain(|body| !body.mention().is_some_and(|it| it.is(&dropped)));
            if !known.iter().any(|it| it.is(&dropped)) {
                let hint = did_you_mean(&dropped.text, known.iter().map(|it| it.text.clone()));
                self.errors
                    .error(dropped.span, format!("`{base}` has no claim `{}` to drop{hint}", dropped.text));
            }
        }
    }

    /// Reports and leaves out what the base has already.
    fn refuse_repeats(&mut self, base: &Input, bodies: &[Body], name: &str) {
        let Reader { input, bodies: own, errors, .. } = self;
        own.retain(|body| {
            let is_rule = |body: &Body| matches!(body.kind, BodyKind::Rule(_));
            let message = match body.mention() {
                Some(claim) if bodies.iter().filter_map(Body::mention).any(|it| it.is(&claim)) => {
                    format!(
                        "`{0}` is inherited from `{name}`; leave it out, or add `drop {0};` to state it anew",
                        claim.text
                    )
                }
                None if is_rule(body) && bodies.iter().any(|it| is_rule(it) && it.name == body.name) => {
                    format!(
                        "a rule `{}` is inherited from `{name}` and cannot be replaced; rename this one",
                        body.name
                    )
                }
                _ => return true,
            };
            errors.error(body.name.span(), message);
            false
        });
        let mut is_new = |declared: &Ident| {
            let mut old =
                base.predicates.iter().map(|it| &it.name).chain(base.relations.iter().map(|it| &it.name));
            let message =
                || format!("`{declared}` is inherited from `{name}`, and can get new rules without this");
            errors.admits(old.any(|it| it == declared).then(|| Diagnostic::new(declared.span(), message())))
        };
        input.predicates.retain(|it| is_new(&it.name));
        input.relations.retain(|it| is_new(&it.name));
    }

    fn inherit_declarations(&mut self, base: Input) {
        let own = &mut self.input;
        let (mut merged, mut is_merged) = (base.enums, Vec::new());
        for declared in std::mem::take(&mut own.enums) {
            let name = plain(&declared.item.ident);
            match merged.iter_mut().find(|it| plain(&it.item.ident) == name && !is_merged.contains(&name)) {
                Some(old) => old.gain(declared),
                None => merged.push(declared),
            }
            is_merged.push(name);
        }
        own.enums = merged;
        for old in base.aliases.into_iter().rev() {
            let text = |ty: &syn::Type| code_text(ty.to_token_stream());
            match own.aliases.iter().position(|it| it.name == old.name).map(|at| own.aliases.remove(at)) {
                Some(new) if text(&new.ty) != text(&old.ty) => {
                    let message = format!(
                        "the base already has `type {}`, and an extension cannot change it",
                        new.name
                    );
                    self.errors.error(new.name.span(), message);
                    self.is_misfit = true;
                    own.aliases.insert(0, old);
                }
                new => own.aliases.insert(0, new.unwrap_or(old)),
            }
        }
        own.predicates.splice(..0, base.predicates);
        own.relations.splice(..0, base.relations);
        own.damaged |= base.damaged;
    }
}

impl Enum {
    fn gain(&mut self, Enum { item, spellings }: Enum) {
        let is_doc = |attr: &syn::Attribute| attr.path().is_ident("doc");
        let text = |attr: &syn::Attribute| attr.to_token_stream().to_string();
        let has_doc = item.attrs.iter().any(is_doc);
        self.item.attrs.retain(|old| {
            if is_doc(old) { !has_doc } else { item.attrs.iter().all(|new| text(new) != text(old)) }
        });
        self.item.attrs.extend(item.attrs);
        if let (Data::Enum(old), Data::Enum(new)) = (&mut self.item.data, item.data) {
            old.variants.extend(new.variants);
        }
        self.item.ident = item.ident;
        if !matches!(item.vis, syn::Visibility::Inherited) {
            self.item.vis = item.vis;
        }
        self.spellings.extend(spellings);
    }
}
