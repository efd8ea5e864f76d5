//! An expression at the type that is expected of it, and the expressions that branch.

use super::Ty;
use super::code::{Arm, Code};
use super::walk::{Expect, Read, Typed, Unread, Walk, unit};
use crate::language::{Expr, Head};

/// How many parts a type may have, which repeated `let`s could double.
const MAX_TYPE_SIZE: usize = 128;

impl Walk<'_, '_> {
    pub fn expr(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        let mut typed = self.nested(expr, |walk| walk.bare_expr(expr, expect))?;
        // No path may go on with a value that has no type.
        if typed.ty == Ty::Hole {
            typed.code = typed.code.named(self.variable("v", &Ty::Hole), self.give_up(None));
        }
        match expect {
            _ if typed.ty.size() > MAX_TYPE_SIZE => Err(Unread::of(expr)),
            Expect::Exactly(ty) if typed.ty.coerces_to(ty) => Ok(Typed { code: typed.code, ty: ty.clone() }),
            Expect::Exactly(_) => Err(Unread::of(expr)),
            _ => Ok(typed),
        }
    }

    pub fn exactly(&mut self, expr: &syn::Expr, ty: &Ty) -> Read<Code> {
        Ok(self.expr(expr, &Expect::Exactly(ty.clone()))?.code)
    }

    fn bare_expr(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        use syn::Expr as E;
        let unread = || Unread::of(expr);
        match expr {
            E::Paren(inner) => self.expr(&inner.expr, expect),
            E::Group(inner) => self.expr(&inner.expr, expect),
            E::Block(block) if block.label.is_none() => self.block(&block.block.stmts, expect),
            E::Lit(_) | E::Unary(_) | E::Binary(_) | E::Cast(_) | E::Assign(_) => {
                self.operation(expr, expect)
            }
            E::Path(_) | E::Call(_) | E::Struct(_) => self.application(expr, expect),
            E::MethodCall(call) => self.method(call, expect),
            E::Index(index) => self.index(index),
            E::Field(field) => self.field(field, expect),
            E::Macro(call) => self.matches(&call.mac),
            E::Reference(it) if it.mutability.is_none() => {
                let hint = expect.ty().and_then(Ty::pointee).cloned().map_or(Expect::Any, Expect::Hint);
                self.expr(&it.expr, &hint).map(|Typed { code, ty }| Typed { code, ty: ty.referred() })
            }
            E::Tuple(tuple) => {
                let part =
                    |at| expect.part(|ty| if let Ty::Tuple(parts) = ty { parts.get(at) } else { None });
                let parts = tuple.elems.iter().enumerate().map(|(at, it)| self.expr(it, &part(at)));
                let (codes, types) =
                    parts.collect::<Read<Vec<_>>>()?.into_iter().map(|it| (it.code, it.ty)).unzip();
                Ok(Typed { code: Code::Make(Head::Tuple, codes), ty: Ty::Tuple(types) })
            }
            E::If(choice) => self.choice(choice, expect),
            E::Match(choice) if !choice.arms.is_empty() => {
                let (value, mut arms, mut types) =
                    (self.expr(&choice.expr, &Expect::Any)?, Vec::new(), Vec::new());
                for arm in &choice.arms {
                    arms.extend(self.arms(&arm.pat, &value.ty, |walk| {
                        let body = walk.branch(|walk| walk.expr(&arm.body, expect));
                        types.push(body.ty);
                        Ok(body.code)
                    })?);
                }
                Ok(Typed {
                    code: self.exhaustive(value, arms),
                    ty: common(&types, expect).ok_or_else(unread)?,
                })
            }
            E::Return(it) => {
                let (Some(value), Some(ty)) = (&it.expr, self.returns.clone()) else { return Err(unread()) };
                Ok(Typed { code: Code::Return(self.exactly(value, &ty)?.into()), ty: Ty::Hole })
            }
            E::Try(it) if matches!(self.returns, Some(Ty::Option(_))) => {
                let Typed { code, ty: Ty::Option(ty) } = self.expr(&it.expr, &Expect::Any)? else {
                    return Err(unread());
                };
                let var = self.variable("v", &ty);
                Ok(Typed {
                    code: code.some_else(
                        var,
                        Code::var(var),
                        Code::Return(Code::constant(Head::None).into()),
                    ),
                    ty: *ty,
                })
            }
            _ => Err(unread()),
        }
    }

    /// Its parts are read in the order in which Rust finds their types, since an assignment may settle one.
    fn choice(&mut self, choice: &syn::ExprIf, expect: &Expect) -> Read {
        let mut types = Vec::new();
        let taken = self.condition(&[&choice.cond], &mut |walk| {
            let yes = walk.branch(|walk| walk.block(&choice.then_branch.stmts, expect));
            types.push(yes.ty);
            yes.code
        })?;
        let no = self.branch(|walk| match &choice.else_branch {
            Some((_, other)) => walk.expr(other, expect),
            None => Ok(unit()),
        });
        types.push(no.ty);
        let ty = common(&types, expect).ok_or_else(|| Unread::of(choice))?;
        let var = self.variable("v", &ty);
        Ok(Typed { code: taken.some_else(var, Code::var(var), no.code), ty })
    }

    /// `Some(yes)` if each of the `tests` holds, and else `None`. A test may be a `let`, whose names those after it see.
    fn condition(&mut self, tests: &[&syn::Expr], yes: &mut dyn FnMut(&mut Self) -> Code) -> Read<Code> {
        let [test, rest @ ..] = tests else { return Ok(yes(self).some()) };
        let no = || Code::constant(Head::None);
        self.nested(test, |walk| match test {
            syn::Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) && has_let(test) => {
                walk.condition(&[&[&*both.left, &*both.right], rest].concat(), yes)
            }
            syn::Expr::Let(test) => {
                let value = walk.expr(&test.expr, &Expect::Any)?;
                let mut arms = walk.arms(&test.pat, &value.ty, |walk| walk.condition(rest, yes))?;
                arms.push(walk.otherwise(&value.ty, no()));
                Ok(Code::Match(value.code.into(), arms))
            }
            _ => Ok(walk.exactly(test, &Ty::Bool)?.then_else(walk.condition(rest, yes)?, no())),
        })
    }

    pub fn otherwise(&mut self, ty: &Ty, body: Code) -> Arm {
        Arm::new(Expr::Var(self.variable("v", ty)), body)
    }
}

fn has_let(test: &syn::Expr) -> bool {
    matches!(test, syn::Expr::Let(_))
        || matches!(test, syn::Expr::Binary(both) if has_let(&both.left) || has_let(&both.right))
}

/// The type of an expression with these branches.
fn common(types: &[Ty], expect: &Expect) -> Option<Ty> {
    match expect {
        Expect::Exactly(ty) => types.iter().all(|it| it.coerces_to(ty)).then(|| ty.clone()),
        _ => Ty::common(types),
    }
}
