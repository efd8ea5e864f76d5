//! The bodies of rules and laws: `premise, premise --- conclusion`.

use super::cursor::{Cursor, Parsed};
use super::expr::Grammar;
use super::syntax::{ClaimKind, Code, Expr, ExprKind, Formula, Premise, PremiseKind, Rule};
use crate::diagnostics::Diagnostic;
use crate::names::plain;
use proc_macro2::{Delimiter, Group, Ident, TokenTree};

impl Grammar {
    pub fn rule(&mut self, docs: String, name: Ident, body: &Group) -> Parsed<Rule> {
        let (premises, last) = self.inference(body)?;
        let PremiseKind::Positive(conclusion) = last.kind else {
            return Err(Diagnostic::new(last.span, "a rule concludes a transition or a predicate"));
        };
        Ok(Rule { docs, name, premises, conclusion })
    }

    pub fn law(&mut self, body: &Group) -> Parsed<ClaimKind> {
        let (conditions, last) = self.inference(body)?;
        let about_behaviour = |it: &&Premise| match &it.kind {
            PremiseKind::Positive(formula) | PremiseKind::Negative(formula, _) => {
                !matches!(formula, Formula::Holds { name, .. } if self.is_relation(name))
            }
            _ => false,
        };
        if let Some(premise) = conditions.iter().find(about_behaviour) {
            let message = "the conditions of a law are about data, not about transitions or predicates";
            return Err(Diagnostic::new(premise.span, message));
        }
        let PremiseKind::Equal(left, right) = last.kind else {
            return Err(Diagnostic::new(last.span, "a law is an equation, such as `x + y == y + x`"));
        };
        Ok(ClaimKind::Law { conditions, left, right })
    }

    pub fn invariant(&mut self, body: &Group) -> Parsed<ClaimKind> {
        let (mut conditions, conclusion) = self.inference(body)?;
        conditions.push(conclusion);
        Ok(ClaimKind::Invariant { conditions })
    }

    /// Makes `-->` stand for the arrow with these brackets, or else for itself.
    pub fn set_label(&mut self, brackets: Option<&Group>) -> Parsed<()> {
        self.label = brackets.map(|brackets| self.action(brackets)).transpose()?;
        Ok(())
    }

    fn action(&mut self, brackets: &Group) -> Parsed<Expr> {
        let mut cursor = Cursor::inside(brackets);
        let action = self.expr(&mut cursor)?;
        cursor.finish("`]`").map(|()| action)
    }

    fn inference(&mut self, body: &Group) -> Parsed<(Vec<Premise>, Premise)> {
        let mut cursor = Cursor::inside(body);
        let mut premises = Vec::new();
        while !eat_bar(&mut cursor) {
            let premise = self.premise(&mut cursor)?;
            if cursor.at_end() && premises.is_empty() {
                return Ok((premises, premise));
            }
            premises.push(premise);
            if cursor.at_end() {
                return Err(cursor.expected("a bar `---` and the conclusion"));
            }
            if !cursor.eat_symbol(",") && dashes(&cursor) < 3 {
                return Err(cursor.expected("`,` or a bar `---`"));
            }
        }
        let conclusion = self.premise(&mut cursor)?;
        cursor.finish("`}` after the conclusion")?;
        Ok((premises, conclusion))
    }

    fn premise(&mut self, cursor: &mut Cursor) -> Parsed<Premise> {
        let span = cursor.span();
        self.grow(span)?;
        let kind = if cursor.eat_word("if") {
            PremiseKind::If(Code::new(cursor.braces("Rust in braces: `if { … }`")?))
        } else if cursor.eat_word("let") {
            let pattern = self.operand(cursor)?;
            cursor.symbol("=")?;
            PremiseKind::Let(pattern, Code::new(cursor.braces("Rust in braces: `let v = { … }`")?))
        } else if cursor.eat_word("for") {
            let pattern = self.operand(cursor)?;
            if !cursor.eat_word("in") {
                return Err(cursor.expected("`in`"));
            }
            PremiseKind::For(pattern, Code::new(cursor.braces("Rust in braces: `for v in { … }`")?))
        } else if cursor.eat_word("not") {
            self.negative(cursor)?
        } else {
            self.positive(cursor)?
        };
        Ok(Premise { span, kind })
    }

    fn positive(&mut self, cursor: &mut Cursor) -> Parsed<PremiseKind> {
        let left = self.expr(cursor)?;
        Ok(if cursor.eat_symbol("==") {
            PremiseKind::Equal(left, self.expr(cursor)?)
        } else if cursor.eat_symbol("!=") {
            PremiseKind::Unequal(left, self.expr(cursor)?)
        } else if cursor.eat_word("in") {
            PremiseKind::In(left, self.expr(cursor)?)
        } else if cursor.is_word(0, "not") && cursor.is_word(1, "in") {
            cursor.advance(2);
            PremiseKind::NotIn(left, self.expr(cursor)?)
        } else {
            let mut formula = self.formula(left, cursor)?;
            if let Formula::Step { to, .. } = &mut formula {
                *to = Some(self.expr(cursor)?);
            }
            PremiseKind::Positive(formula)
        })
    }

    fn negative(&mut self, cursor: &mut Cursor) -> Parsed<PremiseKind> {
        let left = self.expr(cursor)?;
        let formula = self.formula(left, cursor)?;
        let filter = if cursor.eat_word("where") {
            Some(Code::new(cursor.braces("Rust in braces: `where { … }`")?))
        } else {
            None
        };
        if matches!(formula, Formula::Step { .. }) && !cursor.at_end() && cursor.punct(0).is_none() {
            return Err(Diagnostic::new(
                cursor.span(),
                "a negative premise has no target; it ends at its arrow",
            ));
        }
        Ok(PremiseKind::Negative(formula, filter))
    }

    /// A predicate, a judgement, or a transition up to its arrow.
    fn formula(&mut self, from: Expr, cursor: &mut Cursor) -> Parsed<Formula> {
        let arrow = cursor.span();
        if cursor.eat_symbol("-->") {
            return Ok(Formula::Step { from, arrow, action: self.label.clone(), to: None });
        }
        if cursor.at_symbol("-")
            && let Some(TokenTree::Group(group)) = cursor.peek(1).cloned()
            && group.delimiter() == Delimiter::Bracket
        {
            cursor.advance(2);
            let action = Some(self.action(&group)?);
            cursor.symbol("->")?;
            return Ok(Formula::Step { from, arrow, action, to: None });
        }
        match from.kind {
            ExprKind::Call { owner: None, name, args } if !cursor.at_symbol("->") => {
                Ok(Formula::Holds { name, args, output: None })
            }
            // After a constructor, `->` is a mistake for an arrow.
            ExprKind::Call { owner: None, name, args }
                if self.is_relation(&name) || !plain(&name).starts_with(char::is_uppercase) =>
            {
                cursor.symbol("->")?;
                Ok(Formula::Holds { name, args, output: Some(self.expr(cursor)?) })
            }
            _ => Err(cursor.expected("an arrow (`-->` or `-[l]->`), `==`, `!=`, `in` or `not in`")),
        }
    }
}

fn dashes(cursor: &Cursor) -> usize {
    (0..).take_while(|&i| cursor.punct(i) == Some('-')).count()
}

fn eat_bar(cursor: &mut Cursor) -> bool {
    let mut length = dashes(cursor);
    if length < 3 {
        return false;
    }
    // The last dash of `--- -1.x` is a sign.
    if length > 3
        && !cursor.is_joint(length - 2)
        && matches!(cursor.peek(length), Some(TokenTree::Literal(_)))
    {
        length -= 1;
    }
    cursor.advance(length);
    true
}
