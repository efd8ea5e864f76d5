//! Terms and data, in the notation that the language declares.

use super::cursor::{Cursor, Parsed};
use super::limits::{MAX_DEPTH, MAX_SIZE, too_deep};
use super::syntax::{Code, Expr, ExprKind};
use crate::diagnostics::Diagnostic;
use crate::language::{Head, Infix, Integer};
use crate::names::plain;
use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenTree};
use syn::Lit;

pub struct Grammar {
    /// Longest symbol first.
    operators: Vec<Infix>,
    pub relations: Vec<Ident>,
    /// The action that `-->` has, in what comes from a base without labels.
    pub label: Option<Expr>,
    size: usize,
    depth: usize,
    pub met_unknown_symbol: bool,
}

impl Grammar {
    pub fn new(mut operators: Vec<Infix>) -> Grammar {
        // `+` joins multisets even where no constructor uses it. A declared `+` sorts first and wins.
        operators.push(Infix {
            symbol: "+".into(),
            precedence: u16::MAX,
            right: false,
            span: Span::call_site(),
        });
        operators.sort_by_key(|infix| std::cmp::Reverse(infix.symbol.len()));
        Grammar {
            operators,
            relations: Vec::new(),
            label: None,
            size: 0,
            depth: 0,
            met_unknown_symbol: false,
        }
    }

    pub fn is_relation(&self, name: &Ident) -> bool {
        self.relations.iter().any(|it| plain(it) == plain(name))
    }

    pub fn start_item(&mut self) {
        (self.size, self.depth, self.met_unknown_symbol) = (0, 0, false);
    }

    /// Counts one more part of the current item.
    pub fn grow(&mut self, span: Span) -> Parsed<()> {
        self.size += 1;
        if self.size > MAX_SIZE {
            return Err(Diagnostic::new(span, format!("one rule or law can have at most {MAX_SIZE} parts")));
        }
        Ok(())
    }

    pub fn expr(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        self.climb(cursor, 0)
    }

    /// The comma-separated contents of a group.
    pub fn list(&mut self, group: &Group) -> Parsed<Vec<Expr>> {
        let mut cursor = Cursor::inside(group);
        let mut items = Vec::new();
        while !cursor.at_end() {
            items.push(self.expr(&mut cursor)?);
            if !cursor.eat_symbol(",") {
                cursor.finish("`,` or a closing bracket")?;
            }
        }
        Ok(items)
    }

    fn climb(&mut self, cursor: &mut Cursor, minimum: u32) -> Parsed<Expr> {
        let outer = self.depth;
        self.descend(cursor.span())?;
        let mut left = self.operand(cursor)?;
        while let Some(infix) = self.operator(cursor)?.filter(|infix| u32::from(infix.precedence) >= minimum)
        {
            let span = cursor.span();
            self.descend(span)?;
            cursor.advance(infix.symbol.len());
            self.depth -= 1;
            let right = self.climb(cursor, u32::from(infix.precedence) + u32::from(!infix.right))?;
            self.depth += 1;
            left = Expr { span, kind: ExprKind::Infix { symbol: infix.symbol, operands: vec![left, right] } };
        }
        self.depth = outer;
        Ok(left)
    }

    fn descend(&mut self, span: Span) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(Diagnostic::new(span, too_deep())) } else { self.grow(span) }
    }

    /// The infix operator that comes next, if one does.
    fn operator(&mut self, cursor: &Cursor) -> Parsed<Option<Infix>> {
        let comparison = cursor.at_symbol("==") || cursor.at_symbol("!=");
        let declared = self.operators.iter().find(|infix| cursor.at_symbol(&infix.symbol));
        match (declared, cursor.punct(0)) {
            (Some(infix), _) if !comparison || infix.symbol.len() > 2 => Ok(Some(infix.clone())),
            (_, None | Some(',' | '-')) => Ok(None),
            _ if comparison => Ok(None),
            (_, Some(';')) if cursor.peek(1).is_none() => {
                Err(Diagnostic::new(cursor.span(), "remove this `;`"))
            }
            _ => {
                self.met_unknown_symbol = true;
                let length = (0..).take_while(|&i| cursor.is_joint(i)).count() + 1;
                let symbol: String = (0..length).map_while(|i| cursor.punct(i)).collect();
                let hint =
                    if symbol == "=" { "write `==` to compare, or" } else { "put Rust in `{ … }`, or" };
                let message = format!(
                    "`{symbol}` is not an operator of this language; {hint} declare it on a constructor \
                     with `#[infix(\"{symbol}\", 1)]`"
                );
                Err(Diagnostic::new(cursor.span(), message))
            }
        }
    }

    pub fn operand(&mut self, cursor: &mut Cursor) -> Parsed<Expr> {
        let span = cursor.span();
        let kind = match cursor.peek(0).cloned() {
            Some(TokenTree::Ident(name)) => {
                cursor.advance(1);
                self.named(name, cursor)?
            }
            Some(TokenTree::Literal(literal)) => {
                let suffix = suffix(&literal);
                ExprKind::Literal(literal_value(literal, cursor)?, suffix)
            }
            Some(TokenTree::Punct(_)) if cursor.at_symbol("-") => match cursor.peek(1).cloned() {
                Some(TokenTree::Literal(literal)) => {
                    cursor.advance(1);
                    let suffix = suffix(&literal);
                    let Head::Int(value) = literal_value(literal, cursor)? else {
                        return Err(Diagnostic::new(span, "only an integer can be negated"));
                    };
                    ExprKind::Literal(Head::Int(-value), suffix)
                }
                _ => return Err(cursor.expected("a term or a datum")),
            },
            Some(TokenTree::Group(group)) => {
                cursor.advance(1);
                match group.delimiter() {
                    Delimiter::Brace => ExprKind::Rust(Code::new(group)),
                    Delimiter::Bracket => ExprKind::Bag(self.list(&group)?),
                    Delimiter::Parenthesis | Delimiter::None => {
                        let mut items = self.list(&group)?;
                        let comma = matches!(group.stream().into_iter().last(), Some(TokenTree::Punct(_)));
                        if items.len() == 1 && !comma {
                            return Ok(items.remove(0));
                        }
                        ExprKind::Tuple(items)
                    }
                }
            }
            _ => return Err(cursor.expected("a term or a datum")),
        };
        Ok(Expr { span, kind })
    }

    fn named(&mut self, mut name: Ident, cursor: &mut Cursor) -> Parsed<ExprKind> {
        let primed = match cursor.peek(0) {
            Some(TokenTree::Literal(literal)) => {
                !literal.to_string().starts_with(|c: char| c.is_ascii_digit() || c == '"')
            }
            _ => cursor.at_symbol("'"),
        };
        if primed {
            let message = format!("Rust has no primed names: write `{name}1` in place of `{name}'`");
            return Err(Diagnostic::new(name.span(), message));
        }
        let mut owner = None;
        if cursor.at_symbol("::") && !self.operators.iter().any(|infix| infix.symbol.starts_with("::")) {
            cursor.advance(2);
            owner = Some(std::mem::replace(&mut name, cursor.ident("a constructor")?));
        }
        Ok(match cursor.eat_group(Delimiter::Parenthesis) {
            Some(group) => ExprKind::Call { owner, name, args: self.list(&group)? },
            None if owner.is_some() => ExprKind::Call { owner, name, args: Vec::new() },
            None if name == "_" => ExprKind::Wildcard,
            None if name == "true" || name == "false" => ExprKind::Literal(Head::Bool(name == "true"), None),
            None => ExprKind::Name(name),
        })
    }
}

fn suffix(literal: &Literal) -> Option<Integer> {
    if let Lit::Int(int) = Lit::new(literal.clone()) { Integer::named(int.suffix()) } else { None }
}

fn literal_value(literal: Literal, cursor: &mut Cursor) -> Parsed<Head> {
    let span = literal.span();
    let unsupported = || {
        Diagnostic::new(
            span,
            "write an integer, `bool`, `char` or string here, or any other Rust value in `{ … }`",
        )
    };
    // Rust reads the prefixes in `1.2.x` and `1.(x)` as floats.
    if let Some((whole, rest)) = literal.to_string().split_once('.')
        && let Ok(whole) = whole.parse()
    {
        let mut pieces = vec![TokenTree::from(Punct::new('.', Spacing::Alone))];
        if !rest.is_empty() {
            pieces.push(Literal::i128_unsuffixed(rest.parse().map_err(|_| unsupported())?).into());
        }
        pieces.iter_mut().for_each(|piece| piece.set_span(span));
        cursor.split_next(pieces);
        return Ok(Head::Int(whole));
    }
    cursor.advance(1);
    match Lit::new(literal) {
        Lit::Int(int) => int.base10_parse().map(Head::Int).map_err(|_| unsupported()),
        Lit::Char(letter) => Ok(Head::Char(letter.value())),
        Lit::Str(text) => Ok(Head::Str(text.value().into())),
        _ => Err(unsupported()),
    }
}
