//! The grammar of rules, laws, values and Rust escapes.

use super::Result;
use super::scanner::Scanner;
use crate::signature::Signature;
use crate::value::Head;
use std::ops::Range;

/// An expression whose names are not yet resolved.
#[derive(Clone, Debug)]
pub(super) enum Syntax<'a> {
    Literal(Head),
    /// A variable, a wildcard, or a constructor with its arguments and perhaps the name of its enum.
    Name(Option<&'a str>, &'a str, Vec<Syntax<'a>>),
    Infix(&'a str, Vec<Syntax<'a>>),
    Tuple(Vec<Syntax<'a>>),
    Multiset(Vec<Syntax<'a>>),
    Escape(Box<Syntax<'a>>),
    /// An operator inside an escape.
    Rust(&'static str, Vec<Syntax<'a>>),
}

/// A premise or a conclusion.
#[derive(Clone, Debug)]
pub(super) enum Formula<'a> {
    /// Source state, label and target state.
    Step(Syntax<'a>, Syntax<'a>, Syntax<'a>),
    Holds(usize, Syntax<'a>),
    Equal(Syntax<'a>, Syntax<'a>),
    Contains(Syntax<'a>, Syntax<'a>),
    /// `not`, with its `where`.
    Refuse(Vec<Formula<'a>>),
    /// `!=` and `not in`.
    Unless(Box<Formula<'a>>),
}

type Spanned<'a> = (Formula<'a>, Range<usize>);

/// Rust's binary operators with their precedences, each before its own prefixes.
#[rustfmt::skip]
const RUST: [(&str, i64); 15] = [
    ("..=", 0), ("..", 0), ("||", 1), ("&&", 2),
    ("==", 3), ("!=", 3), ("<=", 3), (">=", 3), ("<", 3), (">", 3),
    ("+", 4), ("-", 4), ("*", 5), ("/", 5), ("%", 5),
];

pub(super) struct Parser<'a> {
    pub signature: &'a Signature,
    pub text: Scanner<'a>,
}

impl<'a> Parser<'a> {
    /// `premise, premise --- conclusion`, or a conclusion alone.
    pub fn inference(&mut self) -> Result<(Vec<Spanned<'a>>, Spanned<'a>)> {
        let mut premises = vec![self.spanned()?];
        while self.text.eat(",") && !self.text.at("---") {
            premises.push(self.spanned()?);
        }
        if premises.len() == 1 && !self.text.at("---") {
            return Ok((Vec::new(), premises.remove(0)));
        }
        self.text.expect("---")?;
        while self.text.eat("-") {}
        Ok((premises, self.spanned()?))
    }

    fn spanned(&mut self) -> Result<Spanned<'a>> {
        let start = self.text.start();
        Ok((self.formula()?, start..self.text.end()))
    }

    fn formula(&mut self) -> Result<Formula<'a>> {
        if self.text.eat("if") {
            return self.guard();
        }
        if self.text.eat("let") {
            let pattern = self.atom(false)?;
            self.text.expect("=")?;
            return Ok(Formula::Equal(self.atom(false)?, pattern));
        }
        if self.text.eat("for") {
            let pattern = self.atom(false)?;
            self.text.expect("in")?;
            return Ok(Formula::Contains(self.atom(false)?, pattern));
        }
        if self.text.eat("not") {
            let mut refused = vec![match self.predicate()? {
                Some(predicate) => predicate,
                None => Formula::Step(self.expr()?, self.arrow()?, Syntax::Name(None, "_", Vec::new())),
            }];
            if self.text.eat("where") {
                refused.push(self.guard()?);
            }
            return Ok(Formula::Refuse(refused));
        }
        if let Some(predicate) = self.predicate()? {
            return Ok(predicate);
        }
        let left = self.expr()?;
        Ok(if self.text.eat("==") {
            Formula::Equal(left, self.expr()?)
        } else if self.text.eat("!=") {
            Formula::Unless(Box::new(Formula::Equal(left, self.expr()?)))
        } else if self.text.eat("in") {
            Formula::Contains(self.expr()?, left)
        } else if self.text.eat("not") {
            self.text.expect("in")?;
            Formula::Unless(Box::new(Formula::Contains(self.expr()?, left)))
        } else {
            Formula::Step(left, self.arrow()?, self.expr()?)
        })
    }

    fn guard(&mut self) -> Result<Formula<'a>> {
        Ok(Formula::Equal(self.atom(false)?, Syntax::Literal(Head::Bool(true))))
    }

    fn predicate(&mut self) -> Result<Option<Formula<'a>>> {
        let mut ahead = self.text;
        let index = self.signature.predicates.iter().position(|name| ahead.eat(name));
        let Some(index) = index.filter(|_| ahead.at("(")) else { return Ok(None) };
        self.text = ahead;
        Ok(Some(Formula::Holds(index, self.atom(false)?)))
    }

    /// An arrow, as its label.
    fn arrow(&mut self) -> Result<Syntax<'a>> {
        if self.signature.label.is_none() {
            return self.text.expect("-->").map(|()| Syntax::Tuple(Vec::new()));
        }
        self.text.expect("-[")?;
        let label = self.expr()?;
        self.text.expect("]->").map(|()| label)
    }

    pub fn expr(&mut self) -> Result<Syntax<'a>> {
        self.infix(0)
    }

    fn infix(&mut self, weakest: i64) -> Result<Syntax<'a>> {
        let mut left = self.atom(false)?;
        loop {
            let declared = self.signature.constructors.iter().filter_map(|c| c.infix.as_ref());
            let declared = declared.map(|infix| (infix.symbol.as_str(), infix.precedence, infix.right));
            // The longest symbol wins, and then the last. A comparison ends the expression.
            let symbols = [("+", 0, false), ("==", -1, false), ("!=", -1, false)].into_iter().chain(declared);
            let next =
                symbols.filter(|(symbol, ..)| self.text.at(symbol)).max_by_key(|(symbol, ..)| symbol.len());
            let Some((symbol, precedence, right)) = next.filter(|next| next.1 >= weakest) else {
                return Ok(left);
            };
            self.text.expect(symbol)?;
            left = Syntax::Infix(symbol, vec![left, self.infix(precedence + i64::from(!right))?]);
        }
    }

    /// An operand, of the rule language or of Rust.
    fn atom(&mut self, rust: bool) -> Result<Syntax<'a>> {
        let signature = self.signature;
        let item = |text: &mut Scanner<'a>| {
            let mut parser = Parser { signature, text: *text };
            let item = if rust { parser.rust(0) } else { parser.expr() };
            *text = parser.text;
            item
        };
        if self.text.eat("(") {
            if self.text.eat(")") {
                return Ok(Syntax::Tuple(Vec::new()));
            }
            let first = item(&mut self.text)?;
            if self.text.eat(")") {
                return Ok(first);
            }
            self.text.expect(",")?;
            Ok(Syntax::Tuple([first].into_iter().chain(self.text.list(")", item)?).collect()))
        } else if self.text.eat("[") {
            Ok(Syntax::Multiset(self.text.list("]", item)?))
        } else if self.text.eat("{") {
            let code = self.rust(0)?;
            self.text.expect("}")?;
            Ok(if rust { code } else { Syntax::Escape(Box::new(code)) })
        } else if self.text.word().starts_with(|c: char| c.is_ascii_digit()) {
            Ok(Syntax::Literal(Head::Int(self.text.integer()?)))
        } else if let Ok(truth) = self.text.word().parse() {
            self.text.name().map(|_| Syntax::Literal(Head::Bool(truth)))
        } else {
            let (mut path, mut name) = (None, self.text.name()?);
            if (rust || self.signature.constructors.iter().flat_map(|c| &c.infix).all(|i| i.symbol != "::"))
                && self.text.eat("::")
            {
                (path, name) = (Some(name), self.text.name()?);
            }
            Ok(Syntax::Name(
                path,
                name,
                if self.text.eat("(") { self.text.list(")", item)? } else { Vec::new() },
            ))
        }
    }

    fn rust(&mut self, weakest: i64) -> Result<Syntax<'a>> {
        let mut left = self.rust_operand()?;
        while let Some((symbol, precedence)) =
            RUST.into_iter().find(|(symbol, _)| self.text.at(symbol)).filter(|next| next.1 >= weakest)
        {
            self.text.expect(symbol)?;
            left = Syntax::Rust(symbol, vec![left, self.rust(precedence + 1)?]);
        }
        Ok(left)
    }

    /// References and clones leave a value as it is.
    fn rust_operand(&mut self) -> Result<Syntax<'a>> {
        while self.text.eat("*") || self.text.eat("&") {}
        if self.text.eat("!") {
            return Ok(Syntax::Rust("!", vec![self.rust_operand()?]));
        }
        if self.text.eat("if") {
            let (condition, then) = (self.rust(0)?, self.atom(true)?);
            self.text.expect("else")?;
            return Ok(Syntax::Rust("if", vec![condition, then, self.rust_operand()?]));
        }
        let operand = self.atom(true)?;
        while self.text.eat(".clone()") {}
        Ok(operand)
    }
}
