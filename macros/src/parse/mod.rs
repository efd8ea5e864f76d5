//! Stage 1: tokens to syntax.
//!
//! Declarations are read first, because their infix notation decides how rules and laws parse.

mod attribute;
mod call;
mod code;
mod cursor;
mod expr;
mod extension;
mod item;
mod limits;
mod notation;
mod replacement;
mod rule;
pub mod syntax;

pub use attribute::runtime_path;
pub use code::has_attribute;
pub use cursor::Cursor;

use crate::diagnostics::{Diagnostic, Diagnostics, did_you_mean};
use crate::language::Inherited;
use attribute::Marks;
use cursor::Parsed;
use expr::Grammar;
use extension::{Extends, Mention};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::{Attribute, Data, DeriveInput, Visibility};
use syntax::{Alias, Claim, ClaimKind, Enum, Input, Predicate};

const ITEMS: [&str; 11] = [
    "enum",
    "type",
    "predicate",
    "relation",
    "silent",
    "rule",
    "law",
    "invariant",
    "assert",
    "extends",
    "drop",
];

/// If the base of an extension has yet to be fetched, the call that does so is the `Err`.
pub fn parse(tokens: TokenStream, errors: &mut Diagnostics) -> Result<Input, TokenStream> {
    let known = errors.list.len();
    let mut reader = Reader::new(errors);
    reader.read(tokens.clone());
    if let Some(extends) = reader.extends.take() {
        // Its mistakes are found again then.
        reader.errors.list.truncate(known);
        return Err(extension::fetch(
            &extends,
            &reader.input.runtime.unwrap_or_else(|| quote::quote!(::tss)),
            &tokens,
        ));
    }
    Ok(reader.parse_bodies())
}

fn skip_to_item(cursor: &mut Cursor) {
    let mut keywords = ITEMS.to_vec();
    keywords.extend(["pub", "fn", "impl", "const"]);
    while !cursor.at_end() && !keywords.iter().any(|word| cursor.is_word(0, word)) {
        cursor.advance(1);
    }
}

/// An item whose inside waits for the notation.
struct Body {
    marks: Marks,
    name: Ident,
    kind: BodyKind,
    inherited: Option<Inherited>,
    /// The brackets of the arrow that `-->` stands for, if it is from a base without labels.
    arrow: Option<Group>,
}

impl Body {
    fn new(marks: Marks, name: Ident, kind: BodyKind) -> Body {
        Body { marks, name, kind, inherited: None, arrow: None }
    }
}

enum BodyKind {
    Rule(Group),
    Law(Group),
    Invariant(Group),
    Assert(Option<Group>),
    Silent(Group),
}

struct Reader<'a> {
    input: Input,
    bodies: Vec<Body>,
    extends: Option<Extends>,
    /// The tokens of the base, once they have been fetched.
    base: Option<TokenStream>,
    dropped: Vec<Mention>,
    /// The rules of the base do not fit this language, which has been reported.
    is_misfit: bool,
    errors: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn new(errors: &'a mut Diagnostics) -> Self {
        let (input, bodies, extends, base, dropped) = Default::default();
        Reader { input, bodies, extends, base, dropped, is_misfit: false, errors }
    }

    fn read(&mut self, tokens: TokenStream) {
        if self.errors.keep(limits::check_brackets(tokens.clone())).is_none() {
            self.input.damaged = true;
            return;
        }
        let mut cursor = Cursor::new(tokens);
        while !cursor.at_end() {
            let start = cursor.position;
            let item = self.item(&mut cursor);
            if self.errors.keep(item).is_none() {
                cursor.position = cursor.position.max(start + 1);
                skip_to_item(&mut cursor);
            }
        }
        if let Some(tokens) = self.base.take()
            && let Some(extends) = self.extends.take()
        {
            let mut base = Reader::new(self.errors);
            base.read(tokens);
            let Reader { input, bodies, .. } = base;
            self.inherit(extends, input, bodies);
        } else if let (None, false, Some(dropped)) = (&self.extends, self.input.damaged, self.dropped.first())
        {
            self.errors.error(
                dropped.span,
                "only an inherited claim can be dropped, and this language `extends` none",
            );
        }
    }

    fn item(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        if cursor.eat_symbol(";") {
            return Ok(());
        }
        if cursor.eat_symbol("#!") {
            return self.option(cursor);
        }
        let start = cursor.position;
        while cursor.at_symbol("#") && cursor.is_group(1, Delimiter::Bracket) {
            cursor.advance(2);
        }
        let mut attrs = Attribute::parse_outer.parse2(cursor.since(start))?;
        let before_visibility = cursor.position;
        if cursor.eat_word("pub") {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let vis = syn::parse2(cursor.since(before_visibility))?;
        if ["rule", "law", "invariant", "assert"].iter().any(|word| cursor.is_word(0, word)) {
            return self.body(cursor, &attrs);
        }
        if cursor.eat_word("drop") {
            return extension::dropped(cursor).map(|claims| self.dropped.extend(claims));
        }
        if cursor.eat_word("extends") {
            let span = cursor.span();
            let extends = extension::extends(cursor)
                .inspect_err(|_| (self.input.damaged, self.is_misfit) = (true, true))?;
            if self.extends.is_some() {
                return Err(Diagnostic::new(
                    span,
                    "a language can extend only one other; let the one extend the next",
                ));
            }
            self.extends = Some(extends);
            return Ok(());
        }
        if cursor.is_word(0, "silent") {
            if let Some(attr) = attrs.iter().find(|attr| !attr.path().is_ident("doc")) {
                self.errors.error(attribute::name_span(attr), "`silent` takes only doc comments");
            }
            return self.silent(cursor).inspect_err(|_| self.input.damaged = true);
        }
        if ["fn", "impl", "const"].iter().any(|word| cursor.is_word(0, word)) {
            return item::rust(cursor, start).map(|item| self.input.items.push(item));
        }
        attribute::forbid_cfg(&mut attrs, self.errors);
        let declared = self.declaration(cursor, attrs, vis);
        self.input.damaged |= declared.is_err();
        declared
    }

    fn option(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let group = cursor.eat_group(Delimiter::Bracket).ok_or_else(|| cursor.expected("`[`"))?;
        let mut words = Cursor::inside(&group);
        if words.eat_word("crate") {
            self.input.runtime = Some(runtime_path(&mut words)?);
        } else if words.eat_word("budget") {
            self.input.budget = Some(attribute::budget(&mut words)?);
        } else if words.eat_word("name") {
            words.symbol("=")?;
            let (mistake, name) = (words.expected("a name, as in `#![name = linda]`"), words.ident("a name"));
            let name = name.ok().and_then(|name| syn::parse2(TokenTree::from(name).into()).ok());
            self.input.name = Some(name.ok_or(mistake)?);
            words.finish("`]`")?;
        } else if words.eat_word("base") && words.at_end() {
            self.base = Some(cursor.braces("the tokens of the base")?.stream());
        } else {
            return Err(words.expected("`crate = path`, `name = n` or `budget = n`"));
        }
        Ok(())
    }

    fn declaration(&mut self, cursor: &mut Cursor, attrs: Vec<Attribute>, vis: Visibility) -> Parsed<()> {
        let start = cursor.position;
        if cursor.eat_word("enum") {
            cursor.ident("the name of the enum")?;
            if cursor.at_symbol("<") {
                return Err(Diagnostic::new(cursor.span(), "an enum inside `tss!` cannot be generic"));
            }
            limits::check_types(cursor.braces("`{` and the variants")?.stream(), 0)?;
            self.enumeration(DeriveInput {
                attrs,
                vis,
                ..syn::parse2(code::with_fragments_whole(cursor.since(start)))?
            });
        } else if cursor.eat_word("type") {
            let name = cursor.ident("`Store` or `Label`")?;
            cursor.symbol("=")?;
            self.input.aliases.push(Alias { attrs, vis, name, ty: type_before_semicolon(cursor)? });
            cursor.symbol(";")?;
        } else if cursor.eat_word("predicate") {
            self.input.predicates.push(Predicate { attrs, name: cursor.ident("the name of the predicate")? });
            cursor.symbol(";")?;
        } else if cursor.eat_word("relation") {
            self.input.relations.push(item::relation(cursor, attrs, vis)?);
        } else {
            let belongs_outside = ["struct", "use", "trait", "static", "mod", "async", "unsafe", "extern"];
            if belongs_outside.iter().any(|word| cursor.is_word(0, word)) {
                let mut mistake = cursor.expected("`enum`, `type`, `predicate`, `rule`, `law` or `assert`");
                mistake.message += "; put it outside `tss!`, where rules can still use it";
                return Err(mistake);
            }
            let mut mistake = cursor.expected(
                "`enum`, `type`, `predicate`, `relation`, `silent`, `rule`, `law`, `invariant`, `assert`, `extends`, `drop`, `fn`, `impl` or `const`",
            );
            if let Some(TokenTree::Ident(word)) = cursor.peek(0) {
                mistake.message += &did_you_mean(&word.to_string(), ITEMS.map(String::from));
            }
            return Err(mistake);
        }
        Ok(())
    }

    fn enumeration(&mut self, mut item: DeriveInput) {
        let Data::Enum(data) = &mut item.data else { return };
        let mut spellings = Vec::new();
        for variant in &mut data.variants {
            attribute::forbid_cfg(&mut variant.attrs, self.errors);
            variant.fields.iter_mut().for_each(|field| attribute::forbid_cfg(&mut field.attrs, self.errors));
            let (spelling, is_sound) = notation::spelling(variant, self.errors);
            self.input.damaged |= !is_sound;
            spellings.push(spelling);
        }
        self.input.enums.push(Enum { item, spellings });
    }

    fn body(&mut self, cursor: &mut Cursor, attrs: &[Attribute]) -> Parsed<()> {
        let keyword = cursor.ident("an item")?;
        let marks = attribute::marks(attrs, keyword != "rule", self.errors);
        if keyword == "assert" {
            let name = cursor.ident("a property, such as `commutative(Par)` or `gsos`")?;
            let args = cursor.eat_group(Delimiter::Parenthesis);
            self.bodies.push(Body::new(marks, name, BodyKind::Assert(args)));
            return cursor.symbol(";");
        }
        let name = cursor.ident(&format!("the name of the {keyword}"))?;
        let group = cursor.braces(&format!("`{{` and the body of {keyword} `{name}`"))?;
        let kind = match &*keyword.to_string() {
            "rule" => BodyKind::Rule(group),
            "law" => BodyKind::Law(group),
            _ => BodyKind::Invariant(group),
        };
        self.bodies.push(Body::new(marks, name, kind));
        Ok(())
    }

    fn silent(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.ident("an item")?;
        let tokens = before_semicolon(cursor, "a pattern of labels, as in `silent Tau;`")?;
        let mut group = Group::new(Delimiter::Parenthesis, tokens);
        group.set_span(cursor.span());
        self.bodies.push(Body::new(Marks::default(), name, BodyKind::Silent(group)));
        cursor.symbol(";")
    }

    fn parse_bodies(mut self) -> Input {
        if let Some(variant) = call::declare(&mut self.input, self.errors) {
            let rules =
                call::rules(&self.input, &variant, |name| self.bodies.iter().any(|it| it.name == name));
            let marks = || Marks { docs: "A call behaves as its body.\n".into(), ..Marks::default() };
            self.bodies.extend(
                rules.into_iter().map(|(name, group)| Body::new(marks(), name, BodyKind::Rule(group))),
            );
        }
        let notation = self.input.enums.iter().flat_map(|it| &it.spellings).filter_map(|it| it.infix.clone());
        let mut grammar = Grammar::new(notation.collect());
        grammar.relations = self.input.relations.iter().map(|it| it.name.clone()).collect();
        self.bodies.retain(|_| !self.is_misfit);
        for Body { marks: Marks { docs, tested, branching, budget }, name, kind, inherited, arrow } in
            self.bodies
        {
            grammar.start_item();
            let Some(()) = self.errors.keep(grammar.set_label(arrow.as_ref())) else { break };
            let claim = |kind| Claim {
                docs: docs.clone(),
                name: name.clone(),
                tested,
                branching,
                budget,
                inherited,
                kind,
            };
            let parsed = match kind {
                BodyKind::Rule(group) => {
                    grammar.rule(docs.clone(), name.clone(), &group).map(|rule| self.input.rules.push(rule))
                }
                BodyKind::Law(group) => grammar.law(&group).map(|law| self.input.claims.push(claim(law))),
                BodyKind::Invariant(group) => {
                    grammar.invariant(&group).map(|it| self.input.claims.push(claim(it)))
                }
                // Where the base's only label was silent, that is the one which its steps have now.
                BodyKind::Silent(_) if arrow.is_some() => {
                    self.input.silent.extend(grammar.label.clone());
                    Ok(())
                }
                BodyKind::Silent(group) => grammar.list(&group).map(|all| self.input.silent.extend(all)),
                BodyKind::Assert(group) => group
                    .map_or(Ok(Vec::new()), |group| grammar.list(&group))
                    .map(|args| self.input.claims.push(claim(ClaimKind::Assert { args }))),
            };
            if !(self.input.damaged && grammar.met_unknown_symbol) {
                self.errors.keep(parsed);
            }
        }
        self.input
    }
}

fn before_semicolon(cursor: &mut Cursor, wanted: &str) -> Parsed<TokenStream> {
    let start = cursor.position;
    while !cursor.at_end() && !cursor.at_symbol(";") && !starts_item(cursor) {
        cursor.advance(1);
    }
    Some(cursor.since(start)).filter(|tokens| !tokens.is_empty()).ok_or_else(|| cursor.expected(wanted))
}

fn type_before_semicolon(cursor: &mut Cursor) -> Parsed<syn::Type> {
    let tokens = before_semicolon(cursor, "a type")?;
    limits::check_types(tokens.clone(), 0)?;
    Ok(syn::parse2(code::with_fragments_whole(tokens))?)
}

/// Whether a keyword and a name come next, which no type looks like.
fn starts_item(cursor: &Cursor) -> bool {
    let keyword = ITEMS.iter().chain(&["pub"]).any(|word| cursor.is_word(0, word));
    keyword && matches!(cursor.peek(1), Some(TokenTree::Ident(word)) if word != "as")
}
