//! The text of a formula to a tree.

use super::paths::Path;
use super::{Actions, Atom, Property, Start};
use crate::base::error::{Error, Result};
use crate::base::stack::descend;
use crate::graph::game::Player;
use crate::language::Language;
use crate::process::Process;
use crate::text::lexer::{Lexer, Pairs};
use crate::text::program::{Program, Role};
use crate::text::source::{Document, Offset, Span};
use rustc_hash::FxHashMap;

/// How deep a formula may nest.
const MAX_DEPTH: usize = 1_000_000;

/// Parts are places in `Tree::formulas`. `Even` marks `||`, diamonds and `nu`; `Odd` marks `&&`, boxes and `mu`.
pub enum Formula {
    Junction(Player, Vec<usize>),
    Not(usize),
    Modal(Player, usize, usize),
    Fixed(Player, usize),
    /// The place of its fixed point, and its own text.
    Variable(usize, Span),
    Atom(Atom),
    /// One that was named after `where`. It has no free variable.
    Named(usize),
}

pub struct Tree<P: Process> {
    pub formulas: Vec<Formula>,
    pub paths: Vec<Path>,
    /// It has no nodes yet.
    pub property: Property<P>,
}

/// What follows a `where`. It is read when it is first used, which tells whether it is a formula or a path.
struct Definition {
    name: Offset,
    body: Span,
    /// As a formula and as a path.
    readings: [Option<usize>; 2],
    is_open: bool,
}

pub struct Parser<'a, P: Process> {
    pub program: &'a Program<P>,
    pub document: &'a Document,
    pub lexer: Lexer<'a>,
    pub pairs: Pairs,
    /// The part that is still to be read. It starts at a word.
    pub rest: Span,
    pub tree: Tree<P>,
    /// The places of the patterns in the property, by their texts.
    pub patterns: FxHashMap<(Role, &'a str), usize>,
    definitions: FxHashMap<&'a str, Definition>,
    /// The fixed points around this place, innermost last.
    bound: Vec<(&'a str, usize)>,
    depth: usize,
}

/// Gives the tree, and what `read` makes of the text before any `where`.
pub fn parse<'a, P: Process>(
    program: &'a Program<P>,
    document: &'a Document,
    read: impl FnOnce(&mut Parser<'a, P>) -> Result<usize>,
) -> Result<(Tree<P>, usize)> {
    let (nodes, sets, labels, stores, given) = Default::default();
    let property = Property { nodes, root: 0, sets, labels, stores, given, document: document.clone() };
    let tree = Tree { formulas: Vec::new(), paths: Vec::new(), property };
    let (lexer, rest) = (program.lexer(document), document.last_text());
    let (pairs, patterns, definitions, bound) = Default::default();
    let mut parser =
        Parser { program, document, lexer, pairs, rest, tree, patterns, definitions, bound, depth: 0 };
    let main = parser.split_definitions()?;
    let root = parser.within(main, "an operator or the end", read)?;
    match parser.definitions.iter().filter(|(_, it)| it.readings == [None; 2]).min_by_key(|(_, it)| it.name) {
        Some((name, unused)) => Err(document.error(unused.name, &format!("`{name}` is never used"))),
        None => Ok((parser.tree, root)),
    }
}

impl<'a, P: Process> Parser<'a, P> {
    /// Notes each `where NAME = …`, and gives the text before the first.
    fn split_definitions(&mut self) -> Result<Span> {
        let (lexer, whole) = (self.lexer, self.rest);
        let head = |at| {
            let start = lexer.eat_word(at, "where")?;
            let name = lexer.name(start)?;
            Some((start, name, lexer.eat(lexer.after(start, name), "=")?))
        };
        let mut next = |at| lexer.find(at, &mut self.pairs, |at| head(at).is_some());
        let main = Span { end: next(lexer.skip(whole.start)), ..whole };
        let mut end = main.end;
        while let Some((at, name, start)) = head(end) {
            end = next(start);
            let definition =
                Definition { name: at, body: Span { start, end }, readings: [None; 2], is_open: false };
            if self.definitions.insert(name, definition).is_some() {
                return Err(self.document.error(at, &format!("`{name}` is defined twice")));
            }
        }
        Ok(main)
    }

    /// Reads all of a span, and comes back to this place.
    pub fn within<T>(
        &mut self,
        span: Span,
        ending: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(
            &mut self.rest,
            Span { start: self.lexer.skip(span.start).min(span.end), ..span },
        );
        let result = read(self)?;
        if !self.is_at_end() {
            return Err(self.expected(ending));
        }
        self.rest = outer;
        Ok(result)
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.error(&format!("the formula nests deeper than the limit of {MAX_DEPTH}")));
        }
        self.depth += 1;
        let result = descend(|| read(self));
        self.depth -= 1;
        result
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.start >= self.rest.end
    }

    pub fn is_next(&self, symbol: &str) -> bool {
        !self.is_at_end() && self.lexer.rest(self.rest.start).starts_with(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let is_next = self.is_next(symbol);
        if is_next {
            self.rest.start = self.lexer.after(self.rest.start, symbol);
        }
        is_next
    }

    pub fn expect(&mut self, symbol: &str, alternatives: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("{alternatives}`{symbol}`"))) }
    }

    pub fn error(&self, message: &str) -> Error {
        self.document.error(self.rest.start, message)
    }

    pub fn expected(&self, what: &str) -> Error {
        let at = self.rest.start;
        let found = if at < self.lexer.end() { self.lexer.found(at) } else { "nothing".into() };
        self.error(&format!("expected {what}, found {found}"))
    }

    /// The reading of a name that `where` defines, as a formula or as a path.
    pub fn defined(&mut self, name: &str, at: Offset, is_path: bool) -> Result<Option<usize>> {
        let Some(definition) = self.definitions.get_mut(name) else { return Ok(None) };
        if let known @ Some(_) = definition.readings[usize::from(is_path)] {
            return Ok(known);
        } else if std::mem::replace(&mut definition.is_open, true) {
            return Err(self
                .document
                .error(at, &format!("`{name}` is defined by itself; use `mu` or `nu` for that")));
        }
        let (body, bound) = (definition.body, std::mem::take(&mut self.bound));
        let read = if is_path { Parser::path } else { Parser::formula };
        let reading = self.within(body, "an operator or the end of the definition", read)?;
        self.bound = bound;
        if let Some(definition) = self.definitions.get_mut(name) {
            (definition.readings[usize::from(is_path)], definition.is_open) = (Some(reading), false);
        }
        Ok(Some(reading))
    }

    fn add(&mut self, formula: Formula) -> usize {
        self.tree.formulas.push(formula);
        self.tree.formulas.len() - 1
    }

    /// One or more parts with a symbol between them.
    pub fn separated(&mut self, symbol: &str, part: fn(&mut Self) -> Result<usize>) -> Result<Vec<usize>> {
        let mut parts = vec![part(self)?];
        while self.eat(symbol) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn junction(&mut self, owner: Player, parts: Vec<usize>) -> usize {
        if let [only] = parts[..] { only } else { self.add(Formula::Junction(owner, parts)) }
    }

    pub fn formula(&mut self) -> Result<usize> {
        let conjunction =
            |this: &mut Self| this.separated("&&", Self::unary).map(|it| this.junction(Player::Odd, it));
        let parts = self.separated("||", conjunction)?;
        let left = self.junction(Player::Even, parts);
        if !self.eat("=>") {
            return Ok(left);
        }
        let parts = vec![self.add(Formula::Not(left)), self.nested(Self::formula)?];
        Ok(self.junction(Player::Even, parts))
    }

    fn unary(&mut self) -> Result<usize> {
        self.nested(|this| {
            if this.eat("!") {
                return this.unary().map(|part| this.add(Formula::Not(part)));
            }
            for (open, close, owner) in [("<", ">", Player::Even), ("[", "]", Player::Odd)] {
                let start = this.rest.start;
                if this.eat(open) {
                    let is_closed = |this: &Self| this.lexer.rest(start).contains(close);
                    let unclosed =
                        |this: &Self| this.document.error(start, &format!("this `{open}` is never closed"));
                    let path =
                        this.path().map_err(|error| if is_closed(this) { error } else { unclosed(this) })?;
                    this.expect(close, "an operator or ")?;
                    return this.unary().map(|then| this.add(Formula::Modal(owner, path, then)));
                }
            }
            if this.eat("(") {
                let inner = this.formula()?;
                return this.expect(")", "an operator or ").map(|()| inner);
            }
            this.word()
        })
    }

    fn word(&mut self) -> Result<usize> {
        let start = self.rest.start;
        let word =
            self.lexer.name(start).filter(|_| !self.is_at_end()).ok_or_else(|| self.expected("a formula"))?;
        self.eat(word);
        let span = Span { start, end: start + word.len() as Offset };
        if let Some(&(_, binder)) = self.bound.iter().rev().find(|(name, _)| *name == word) {
            return Ok(self.add(Formula::Variable(binder, span)));
        } else if let Some(named) = self.defined(word, start, false)? {
            return Ok(self.add(Formula::Named(named)));
        } else if let Some(index) = P::predicates().iter().position(|it| it.to_string() == word) {
            let start = if self.is_next("(") { self.argument(Self::start)? } else { Start::Here };
            return Ok(self.add(Formula::Atom(Atom { start, predicate: Some(index) })));
        }
        match word {
            "true" => Ok(self.junction(Player::Odd, Vec::new())),
            "false" => Ok(self.junction(Player::Even, Vec::new())),
            "mu" => self.fixed_point(Player::Odd),
            "nu" => self.fixed_point(Player::Even),
            "always" => self.reachable(Player::Odd),
            "possibly" => self.reachable(Player::Even),
            "inevitably" => self.inevitably(span),
            "store" if !P::Language::INFO.has_store => {
                Err(self.document.error(start, "the language has no store"))
            }
            "store" => {
                let pattern = self.argument(|this, span| this.pattern(span, Role::Store))?;
                Ok(self.add(Formula::Atom(Atom { start: Start::Matching(pattern), predicate: None })))
            }
            "forall" | "exists" | "val" => Err(self
                .document
                .error(start, "formulas have no data variables; `_` in a label stands for any value")),
            _ => {
                let names: Vec<_> = P::predicates().iter().map(|it| format!("`{it}`")).collect();
                let known = if names.is_empty() { "the language has none".into() } else { names.join(", ") };
                let message = format!(
                    "`{word}` is neither a variable of a `mu` or `nu` around it nor a predicate ({known}); \
                     an action stands in a modality, as in `<{word}>true`"
                );
                Err(self.document.error(start, &message))
            }
        }
    }

    /// Reads what stands in the parentheses that come next.
    fn argument<T>(&mut self, read: impl FnOnce(&mut Self, Span) -> Result<T>) -> Result<T> {
        let open = self.rest.start;
        self.expect("(", "")?;
        let close = self.closing(open)?;
        self.rest.start = self.lexer.after(close, ")");
        read(self, Span { start: open + 1, end: close })
    }

    pub fn closing(&mut self, open: Offset) -> Result<Offset> {
        let close =
            self.lexer.closing(open, &mut self.pairs).filter(|&it| self.lexer.rest(it).starts_with(')'));
        close.ok_or_else(|| self.document.error(open, "this `(` is never closed"))
    }

    fn fixed_point(&mut self, winner: Player) -> Result<usize> {
        let name = self
            .lexer
            .name(self.rest.start)
            .filter(|it| !self.is_at_end() && !["true", "false"].contains(it));
        let name = name.ok_or_else(|| self.expected("the name of a variable"))?;
        self.eat(name);
        self.expect(".", "")?;
        let binder = self.add(Formula::Fixed(winner, 0));
        self.bound.push((name, binder));
        self.tree.formulas[binder] = Formula::Fixed(winner, self.formula()?);
        self.bound.pop();
        Ok(binder)
    }

    fn any_step(&mut self) -> usize {
        self.add_set(Actions::All(Vec::new()))
    }

    /// `[true*]f` or `<true*>f`.
    fn reachable(&mut self, owner: Player) -> Result<usize> {
        let step = self.any_step();
        let (path, then) = (self.add_path(Path::Repeat { path: step, may_skip: true }), self.unary()?);
        Ok(self.add(Formula::Modal(owner, path, then)))
    }

    /// `mu X. f || [true]X && <true>true`.
    fn inevitably(&mut self, span: Span) -> Result<usize> {
        let (goal, step, binder) = (self.unary()?, self.any_step(), self.add(Formula::Fixed(Player::Odd, 0)));
        let (again, truth) =
            (self.add(Formula::Variable(binder, span)), self.junction(Player::Odd, Vec::new()));
        let goes_on = [(Player::Odd, again), (Player::Even, truth)]
            .map(|(owner, then)| self.add(Formula::Modal(owner, step, then)));
        let goes_on = self.junction(Player::Odd, goes_on.into());
        self.tree.formulas[binder] =
            Formula::Fixed(Player::Odd, self.junction(Player::Even, vec![goal, goes_on]));
        Ok(binder)
    }
}
