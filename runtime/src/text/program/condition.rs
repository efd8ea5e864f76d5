//! What follows `when`.

use super::items::Definitions;
use crate::base::error::Result;
use crate::text::lexer::Lexer;
use crate::text::parse::{Scope, Tree};
use crate::text::source::{Offset, Span};
use std::cmp::Ordering;

/// How deep `!` and parentheses may nest.
const MAX_DEPTH: usize = 200;

pub enum Condition {
    Any(Vec<Condition>),
    All(Vec<Condition>),
    Not(Box<Condition>),
    /// Between two places in `Tree::arguments`.
    Compare(usize, Comparison, usize),
    /// Such a place, whose value is `true` or `false`.
    Flag(usize),
}

/// The orders in which a comparison holds.
#[derive(Clone, Copy, PartialEq)]
pub struct Comparison(&'static [Ordering]);

const COMPARISONS: [(&str, Comparison); 6] = {
    use Ordering::{Equal, Greater, Less};
    [
        ("==", Comparison(&[Equal])),
        ("!=", Comparison(&[Less, Greater])),
        ("<=", Comparison(&[Less, Equal])),
        (">=", Comparison(&[Equal, Greater])),
        ("<", Comparison(&[Less])),
        (">", Comparison(&[Greater])),
    ]
};

impl Comparison {
    pub fn holds(self, order: Ordering) -> bool {
        self.0.contains(&order)
    }

    pub fn needs_order(self) -> bool {
        self.holds(Ordering::Less) != self.holds(Ordering::Greater)
    }
}

pub struct ConditionParser<'a> {
    pub definitions: &'a Definitions,
    pub tree: &'a mut Tree,
    pub scope: Scope,
}

impl ConditionParser<'_> {
    pub fn parse(&mut self, span: Span, depth: usize) -> Result<Condition> {
        let lexer = self.definitions.lexer(span.end);
        let start = lexer.skip(span.start);
        if depth > MAX_DEPTH {
            return Err(self
                .definitions
                .document
                .error(start, &format!("the condition nests deeper than the limit of {MAX_DEPTH}")));
        }
        for (symbol, join) in [("||", Condition::Any as fn(_) -> _), ("&&", Condition::All)] {
            let parts = self.split(lexer, start, symbol);
            if parts.len() > 1 {
                return parts
                    .into_iter()
                    .map(|part| self.parse(part, depth + 1))
                    .collect::<Result<_>>()
                    .map(join);
            }
        }
        if let Some(start) = lexer.eat(start, "!") {
            return Ok(Condition::Not(self.parse(Span { start, ..span }, depth + 1)?.into()));
        }
        let close = lexer.eat(start, "(").and_then(|_| lexer.closing(start, &mut self.tree.pairs));
        if let Some(end) = close.filter(|&close| lexer.skip(close + 1) == span.end) {
            return self.parse(Span { start: start + 1, end }, depth + 1);
        }
        // Equality goes first, as the notation of its sides may have `<` or `>`.
        for (symbol, comparison) in COMPARISONS {
            match self.split(lexer, start, symbol)[..] {
                [_] => {}
                [left, right] => {
                    let sides = self.tree.add_arguments([left, right], self.scope);
                    return Ok(Condition::Compare(sides.start, comparison, sides.start + 1));
                }
                [_, second, ..] => {
                    return Err(self
                        .definitions
                        .document
                        .error(second.end, "comparisons cannot be chained; join them with `&&`"));
                }
                [] => {}
            }
        }
        if start == span.end {
            return Err(self.definitions.document.error(start, "expected a condition"));
        }
        Ok(Condition::Flag(self.tree.add_arguments([Span { start, ..span }], self.scope).start))
    }

    /// The text between the occurrences of a symbol outside brackets.
    fn split(&mut self, lexer: Lexer<'_>, mut start: Offset, symbol: &str) -> Vec<Span> {
        let mut parts = Vec::new();
        loop {
            let end = lexer.find(start, &mut self.tree.pairs, |at| lexer.rest(at).starts_with(symbol));
            parts.push(Span { start, end });
            let Some(next) = lexer.eat(end, symbol) else { return parts };
            start = next;
        }
    }
}
