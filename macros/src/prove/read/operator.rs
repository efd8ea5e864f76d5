//! Literals, operators, casts and ranges.

use super::Ty;
use super::code::{Arm, Code};
use super::library::Overflow;
use super::walk::{Expect, Read, Typed, Unread, Walk};
use crate::language::{Expr, Head, Integer, Sort};
use crate::prove::logic::{Definition, Operation, Origin};
use std::rc::Rc;
use syn::{BinOp, Lit, Stmt, UnOp};

fn truth(code: Code) -> Typed {
    Typed { code, ty: Ty::Bool }
}

/// The operators on integers and on `bool` also take one reference to an operand.
fn operand(ty: &Ty) -> &Ty {
    if let Ty::Ref(inner) = ty { inner } else { ty }
}

fn literal(literal: &Lit, sign: i128) -> Option<Typed> {
    let (head, ty) = match literal {
        Lit::Int(number) => {
            let value = number.base10_parse::<i128>().ok()? * sign;
            let ty = Ty::Literal(value, value);
            (
                Head::Int(value),
                if number.suffix().is_empty() {
                    ty
                } else {
                    ty.join(&Ty::Int(Integer::named(number.suffix())?))?
                },
            )
        }
        Lit::Bool(it) if sign > 0 => (Head::Bool(it.value), Ty::Bool),
        Lit::Char(it) if sign > 0 => (Head::Char(it.value()), Ty::Other(Sort::Char)),
        _ => return None,
    };
    Some(Typed { code: Code::constant(head), ty })
}

impl Walk<'_, '_> {
    pub fn operation(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        let typed = match expr {
            syn::Expr::Lit(it) => literal(&it.lit, 1),
            syn::Expr::Unary(it) => self.unary(it, expect)?,
            syn::Expr::Binary(it) => self.binary(it, expect)?,
            syn::Expr::Assign(it) => self.update(&it.left, &it.right, None)?,
            syn::Expr::Cast(it) => {
                let (value, to) = (self.expr(&it.expr, &Expect::Any)?, self.typer().written(&it.ty));
                to.and_then(|to| self.converted(value, &to))
            }
            _ => None,
        };
        typed.ok_or_else(|| Unread::of(expr))
    }

    fn unary(&mut self, it: &syn::ExprUnary, expect: &Expect) -> Read<Option<Typed>> {
        let hint = expect.ty().cloned().map_or(Expect::Any, Expect::Hint);
        Ok(match (&it.op, &*it.expr) {
            (UnOp::Neg(_), syn::Expr::Lit(number)) => literal(&number.lit, -1),
            (UnOp::Neg(_), inner) => {
                let (zero, value) = (
                    Typed { code: Code::constant(Head::Int(0)), ty: Ty::Literal(0, 0) },
                    self.expr(inner, &hint)?,
                );
                self.arithmetic(zero, Operation::Sub, value, Overflow::Unknown, expect)
            }
            (UnOp::Not(_), inner) => {
                let value =
                    self.expr(inner, &expect.ty().cloned().map_or(Expect::Hint(Ty::Bool), Expect::Hint))?;
                (*operand(&value.ty) == Ty::Bool).then(|| truth(value.code.negated()))
            }
            (UnOp::Deref(_), inner) => {
                let Typed { code, ty } = self.expr(inner, &Expect::Any)?;
                ty.pointee().map(|ty| Typed { code, ty: ty.clone() })
            }
            _ => None,
        })
    }

    /// Both operands. One that has no type of its own is guessed to have that of the other.
    fn operands(&mut self, it: &syn::ExprBinary, hint: &Expect) -> Read<[Typed; 2]> {
        let like = |other: &Typed| {
            Some(operand(&other.ty)).filter(|ty| ty.is_exact()).cloned().map_or(hint.clone(), Expect::Hint)
        };
        let (assumed, locals) = (self.assumed.len(), self.locals.clone());
        match self.expr(&it.left, &Expect::Any) {
            Ok(left) => self.expr(&it.right, &like(&left)).map(|right| [left, right]),
            Err(unread) => {
                self.assumed.truncate(assumed);
                let right = self.expr(&it.right, &Expect::Any).map_err(|_| unread)?;
                // Rust has not yet seen the assignments that may have settled a type since.
                self.locals = locals;
                self.expr(&it.left, &like(&right)).map(|left| [left, right])
            }
        }
    }

    fn binary(&mut self, it: &syn::ExprBinary, expect: &Expect) -> Read<Option<Typed>> {
        if let BinOp::And(_) | BinOp::Or(_) = it.op {
            let left = self.exactly(&it.left, &Ty::Bool)?;
            let right = self.branch(|walk| walk.expr(&it.right, &Expect::Exactly(Ty::Bool))).code;
            let is_and = matches!(it.op, BinOp::And(_));
            return Ok(Some(truth(if is_and {
                left.then_else(right, Code::truth(false))
            } else {
                left.then_else(Code::truth(true), right)
            })));
        }
        let operation = operation_of(&it.op);
        if let (Some(operation), BinOp::AddAssign(_) | BinOp::SubAssign(_) | BinOp::MulAssign(_)) =
            (operation, it.op)
        {
            return self.update(&it.left, &it.right, Some(operation));
        }
        let hint = expect.ty().filter(|_| operation.is_some()).cloned().map_or(Expect::Any, Expect::Hint);
        let [left, right] = self.operands(it, &hint)?;
        if let Some(operation) = operation {
            return Ok(self.arithmetic(left, operation, right, Overflow::Unknown, expect));
        }
        let Some(ty) = left.ty.join(&right.ty).filter(Ty::has_small_literals) else { return Ok(None) };
        // Both sides run, from left to right, whatever is then made of them.
        let [a, b] = [self.variable("a", &ty), self.variable("b", &ty)];
        let (x, y) = (Code::var(a), Code::var(b));
        let value = match it.op {
            BinOp::Eq(_) => Some(x.equals(y)),
            BinOp::Ne(_) => Some(x.equals(y).negated()),
            BinOp::Lt(_) => self.less(x, y, &ty),
            BinOp::Gt(_) => self.less(y, x, &ty),
            BinOp::Le(_) => self.less(y, x, &ty).map(Code::negated),
            BinOp::Ge(_) => self.less(x, y, &ty).map(Code::negated),
            BinOp::BitAnd(_) if ty == Ty::Bool => Some(x.then_else(y, Code::truth(false))),
            BinOp::BitOr(_) if ty == Ty::Bool => Some(x.then_else(Code::truth(true), y)),
            BinOp::BitXor(_) if ty == Ty::Bool => Some(x.equals(y).negated()),
            _ => None,
        };
        Ok(value.map(|value| truth(left.code.named(a, right.code.named(b, value)))))
    }

    /// Two literals have the type that is expected of the result.
    pub fn arithmetic(
        &mut self,
        left: Typed,
        operation: Operation,
        right: Typed,
        overflow: Overflow,
        expect: &Expect,
    ) -> Option<Typed> {
        let ty = match operand(&left.ty).join(operand(&right.ty))? {
            literals @ Ty::Literal(..) if matches!(expect, Expect::Exactly(_)) => {
                literals.join(expect.ty()?)?
            }
            ty => ty,
        };
        let Ty::Int(integer) = ty else { return None };
        let function = self.reader.arithmetic(integer, operation, overflow)?;
        let ty = if overflow == Overflow::Checked { Ty::Option(ty.into()) } else { ty };
        Some(Typed { code: Code::Call(function, vec![left.code, right.code]), ty })
    }

    pub fn less(&mut self, a: Code, b: Code, ty: &Ty) -> Option<Code> {
        Some(Code::Call(self.reader.less(ty.core(), &mut self.assumed)?, vec![a, b]))
    }

    /// The tests that a value lies between two ends, either of which may be missing.
    pub fn within(
        &mut self,
        value: Code,
        ty: &Ty,
        [start, end]: [Option<Code>; 2],
        is_closed: bool,
    ) -> Option<Vec<Code>> {
        let lower = start.map(|start| self.less(value.clone(), start, ty).map(Code::negated));
        let upper = end.map(|end| {
            if is_closed { self.less(end, value, ty).map(Code::negated) } else { self.less(value, end, ty) }
        });
        lower.into_iter().chain(upper).collect()
    }

    /// `value as to`, if no value is changed.
    pub fn converted(&mut self, value: Typed, to: &Ty) -> Option<Typed> {
        let Ty::Int(integer) = to else { return None };
        let number = |value| Code::constant(Head::Int(value));
        let code = match value.ty {
            Ty::Bool => value.code.then_else(number(1), number(0)),
            Ty::Int(from) if from == *integer => value.code,
            Ty::Int(from) => Code::Call(self.reader.widen(from, *integer)?, vec![value.code]),
            Ty::Enum(id) => Code::Call(self.reader.rank(id, *integer)?, vec![value.code]),
            _ => return None,
        };
        Some(Typed { code, ty: to.clone() })
    }

    pub fn field(&mut self, it: &syn::ExprField, expect: &Expect) -> Read {
        let whole = self.expr(&it.base, &Expect::Any)?;
        match (whole.ty.core(), &it.member) {
            (Ty::Tuple(types), syn::Member::Unnamed(index)) if (index.index as usize) < types.len() => {
                let (vars, at): (Vec<_>, _) =
                    (types.iter().map(|ty| self.variable("v", ty)).collect(), index.index as usize);
                let arm = Arm::new(
                    Expr::App(Head::Tuple, vars.iter().copied().map(Expr::Var).collect()),
                    Code::var(vars[at]),
                );
                Ok(Typed { ty: types[at].clone(), code: Code::Match(whole.code.into(), vec![arm]) })
            }
            (_, member) => {
                self.foreign(it, Some(whole), &[], expect, |base, _| syn::parse_quote!(#base.#member))
            }
        }
    }

    /// The escape of a `for`, if it is a range of integers: whether one more parameter is in it.
    pub fn range(&mut self, statements: &[Stmt], item: Option<Ty>, meaning: &Rc<str>) -> Read {
        let unread = || Unread::of(quote::quote!(#(#statements)*));
        let [
            Stmt::Expr(
                syn::Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), limits, .. }),
                None,
            ),
        ] = statements
        else {
            return Err(unread());
        };
        let is_closed = matches!(limits, syn::RangeLimits::Closed(_));
        self.returns = None;
        let mut ends = self.another();
        let [first, last] = [ends.expr(start, &Expect::Any)?, ends.expr(end, &Expect::Any)?];
        let ty = first
            .ty
            .join(&last.ty)
            .and_then(|ty| ty.join(&item.unwrap_or(Ty::Hole)))
            .filter(|ty| matches!(ty, Ty::Int(_)))
            .ok_or_else(unread)?;
        let id = ends.reader.reading.functions.add(
            Origin::Named("ends".into()),
            Sort::Unknown,
            Definition::Unknown(None),
        );
        ends.define(id, &Code::Make(Head::Tuple, vec![first.code, last.code, Code::truth(is_closed)]));
        self.assumed = ends.assumed;
        self.reader.reading.functions.ends.insert(meaning.clone(), id);

        let reads = self.locals.iter().map(|it| Code::var(it.var)).collect();
        let item = self.unnamed_parameter("v", &ty);
        let vars = [self.variable("a", &ty), self.variable("b", &ty), self.variable("v", &Ty::Bool)];
        let tests = self
            .within(Code::var(item), &ty, [0, 1].map(|at| Some(Code::var(vars[at]))), is_closed)
            .ok_or_else(unread)?;
        let test = Code::all(tests);
        let arm = Arm::new(Expr::App(Head::Tuple, vars.map(Expr::Var).into()), test);
        Ok(Typed { code: Code::Match(Code::Call(id, reads).into(), vec![arm]), ty })
    }
}

fn operation_of(operator: &BinOp) -> Option<Operation> {
    match operator {
        BinOp::Add(_) | BinOp::AddAssign(_) => Some(Operation::Add),
        BinOp::Sub(_) | BinOp::SubAssign(_) => Some(Operation::Sub),
        BinOp::Mul(_) | BinOp::MulAssign(_) => Some(Operation::Mul),
        _ => None,
    }
}
