//! Program text to a tree without types.

use super::lexer::{Lexer, error_at};
use super::{Infix, Node, Symbols};
use crate::base::error::Result;
use crate::base::stack::grow;
use std::ops::Range;

/// How deep brackets and operators may nest.
const MAX_DEPTH: usize = 500_000;

/// Flat, so that dropping it does not recurse.
pub struct Tree<'a> {
    pub(super) text: &'a str,
    pub(super) entries: Vec<Entry<'a>>,
    pub(super) children: Vec<u32>,
    pub(super) symbols: Symbols,
}

pub(super) struct Entry<'a> {
    pub form: Form<'a>,
    /// Where errors about it point.
    pub offset: u32,
    /// For an operator, the text from its first operand to its last.
    pub extent: Range<u32>,
    pub children: Range<u32>,
    height: u32,
}

pub(super) enum Form<'a> {
    /// With its arguments, if any.
    Name(&'a str),
    Operator(&'a str),
    Integer(&'a str),
    Char(char),
    String(Box<str>),
    Tuple,
    List,
    /// `{a, b}`, or `{}`.
    Set,
    /// Keys and values in turn.
    Map,
}

impl<'a> Tree<'a> {
    pub fn root(&'a self) -> Node<'a> {
        Node::new(self, self.entries.len() - 1)
    }
}

pub fn parse(text: &str, symbols: Symbols) -> Result<Tree<'_>> {
    parse_part(text, 0..text.len(), symbols)
}

/// Parses a part of the text, with errors that point into the whole.
pub(super) fn parse_part(text: &str, part: Range<usize>, symbols: Symbols) -> Result<Tree<'_>> {
    let tree = Tree { text, entries: Vec::new(), children: Vec::new(), symbols };
    let mut parser = Parser { lexer: Lexer::new(&text[..part.end], part.start)?, tree, depth: 0 };
    parser.expression(0)?;
    if parser.lexer.rest().is_empty() {
        Ok(parser.tree)
    } else {
        Err(parser.lexer.expected(&parser.operator_or("the end of the text")))
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    tree: Tree<'a>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn operator_or(&self, other: &str) -> String {
        let symbols: Vec<_> =
            self.tree.symbols.table.iter().map(|infix| format!("`{}`", infix.symbol)).collect();
        if symbols.is_empty() {
            other.into()
        } else {
            format!("an operator ({}) or {other}", symbols.join(", "))
        }
    }

    fn add(&mut self, form: Form<'a>, offset: usize, children: &[u32]) -> Result<u32> {
        let height =
            1 + children.iter().map(|&child| self.tree.entries[child as usize].height).max().unwrap_or(0);
        self.check_depth(height as usize, offset)?;
        let start = self.tree.children.len() as u32;
        self.tree.children.extend(children);
        self.tree.entries.push(Entry {
            form,
            offset: offset as u32,
            extent: 0..0,
            children: start..self.tree.children.len() as u32,
            height,
        });
        Ok(self.tree.entries.len() as u32 - 1)
    }

    fn check_depth(&self, depth: usize, offset: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return Err(error_at(
                self.lexer.text,
                offset,
                &format!("the text nests deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        Ok(())
    }

    /// Parses operators that bind at least as tightly as `minimum`.
    fn expression(&mut self, minimum: u32) -> Result<u32> {
        self.depth += 1;
        self.check_depth(self.depth, self.lexer.offset)?;
        let start = self.lexer.offset as u32;
        let mut left = grow(|| self.operand())?;
        while let Some(infix) = self.next_operator().filter(|infix| u32::from(infix.precedence) >= minimum) {
            let offset = self.lexer.offset;
            let symbol = self.lexer.take(infix.symbol.len());
            let right = grow(|| self.expression(u32::from(infix.precedence) + u32::from(!infix.right)))?;
            left = self.add(Form::Operator(symbol), offset, &[left, right])?;
            self.tree.entries[left as usize].extent = start..self.lexer.last_end as u32;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn next_operator(&self) -> Option<Infix> {
        let found =
            self.tree.symbols.table.iter().filter(|infix| self.lexer.rest().starts_with(infix.symbol));
        found.max_by_key(|infix| infix.symbol.len()).copied()
    }

    fn operand(&mut self) -> Result<u32> {
        let offset = self.lexer.offset;
        let (form, children) = if let Some(name) = self.lexer.name() {
            (Form::Name(name), if self.lexer.eat("(") { self.items(")", Vec::new())? } else { Vec::new() })
        } else if self.lexer.eat("(") {
            let mut items = Vec::new();
            if !self.lexer.rest().starts_with(')') {
                items.push(self.expression(0)?);
                if self.lexer.eat(")") {
                    return Ok(items[0]);
                }
            }
            (Form::Tuple, self.items(")", items)?)
        } else if self.lexer.eat("[") {
            (Form::List, self.items("]", Vec::new())?)
        } else if self.lexer.eat("{") {
            self.braces()?
        } else {
            (self.literal()?, Vec::new())
        };
        self.add(form, offset, &children)
    }

    fn literal(&mut self) -> Result<Form<'a>> {
        let offset = self.lexer.offset;
        if let Some(digits) = self.lexer.integer() {
            Ok(Form::Integer(digits))
        } else if self.lexer.rest().starts_with('"') {
            Ok(Form::String(self.lexer.quoted('"')?.into()))
        } else if self.lexer.rest().starts_with('\'') {
            let letter = self.lexer.quoted('\'')?.parse();
            letter.map(Form::Char).map_err(|_| {
                error_at(self.lexer.text, offset, "expected one character; a string goes in \"…\"")
            })
        } else {
            Err(self.lexer.expected("a term or a value"))
        }
    }

    /// Whether the list goes on. Takes the comma or the closing bracket.
    fn more(&mut self, close: &str, is_first: bool) -> Result<bool> {
        if !is_first && !self.lexer.eat(",") && !self.lexer.rest().starts_with(close) {
            return Err(self.lexer.expected(&format!("`,` or `{close}`")));
        }
        Ok(!self.lexer.eat(close))
    }

    fn items(&mut self, close: &str, mut items: Vec<u32>) -> Result<Vec<u32>> {
        while self.more(close, items.is_empty())? {
            items.push(self.expression(0)?);
        }
        Ok(items)
    }

    /// A set or a map, by what follows its first operand. An operator there needs parentheses.
    fn braces(&mut self) -> Result<(Form<'a>, Vec<u32>)> {
        const ALONE: u32 = u32::MAX;
        let (mut items, mut is_map) = (Vec::new(), false);
        while self.more("}", items.is_empty())? {
            items.push(self.expression(ALONE)?);
            is_map |= items.len() == 1 && self.lexer.rest().starts_with(':');
            if is_map && !self.lexer.eat(":") {
                return Err(self.lexer.expected("`:`"));
            } else if is_map {
                items.push(self.expression(0)?);
            }
        }
        Ok((if is_map { Form::Map } else { Form::Set }, items))
    }
}
