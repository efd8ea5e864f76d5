//! Changes to `mut` variables.

use super::code::Code;
use super::library::{Access, Overflow};
use super::walk::{Expect, Read, Typed, Unread, Walk, unit};
use super::{Collection, Receiver, Ty};
use crate::language::Head;
use crate::prove::logic::Operation;

impl Walk<'_, '_> {
    /// Gives a `mut` variable the value that `new` makes of its old value and its type.
    fn assignment(
        &mut self,
        place: &syn::Expr,
        new: impl FnOnce(&mut Self, Code, &Ty) -> Read<Option<Typed>>,
    ) -> Read<Option<Typed>> {
        let syn::Expr::Path(path) = place else { return Ok(None) };
        let local = path.path.get_ident().map(|name| self.local(name)).transpose()?.flatten();
        let Some(at) = local.filter(|&at| at >= self.fixed && self.locals[at].is_mutable) else {
            return Ok(None);
        };
        let (var, ty) = (self.locals[at].var, self.locals[at].ty.clone());
        let Some((value, ty)) =
            new(self, Code::var(var), &ty)?.and_then(|it| Some((it.code, it.ty.join(&ty)?)))
        else {
            return Ok(None);
        };
        // Code that was read earlier took the literals of its type to be all that it can hold, and code that was not
        // read may have settled on another pointer.
        if ty != self.locals[at].ty && (!ty.is_exact() || ty.may_be_converted()) {
            return Ok(None);
        }
        self.locals[at].ty = ty;
        Ok(Some(Typed { code: Code::Assign(var, value.into()), ..unit() }))
    }

    /// `place = value`, or with an operation `place += value` and the like.
    pub fn update(
        &mut self,
        place: &syn::Expr,
        value: &syn::Expr,
        operation: Option<Operation>,
    ) -> Read<Option<Typed>> {
        let expect = |ty: &Ty| match operation {
            None if ty.is_exact() => Expect::Exactly(ty.clone()),
            None => Expect::Any,
            Some(_) => Expect::Hint(ty.clone()),
        };
        // What the place becomes, given what it was and a variable for the value.
        let changed = |walk: &mut Self, old: Typed, value: Typed| match operation {
            None => Some(value),
            Some(operation) => walk.arithmetic(old, operation, value, Overflow::Unknown, &Expect::Any),
        };
        let Some((entry, fallback)) = entry_of(place) else {
            return self.assignment(place, |walk, old, ty| {
                let value = walk.expr(value, &expect(ty))?;
                let var = walk.variable("v", &value.ty);
                let new = changed(
                    walk,
                    Typed { code: old, ty: ty.clone() },
                    Typed { code: Code::var(var), ty: value.ty },
                );
                Ok(new.map(|new| Typed { code: value.code.named(var, new.code), ty: new.ty }))
            });
        };
        self.assignment(&entry.receiver, |walk, map, ty| {
            let Ty::Collection(kind @ (Collection::BTreeMap | Collection::OrdMap), parts) = ty else {
                return Ok(None);
            };
            let key = walk.arguments(&Vec::from_iter(&entry.args), &parts[..1])?.remove(0);
            let fallback = match (fallback, &parts[1]) {
                (Some(fallback), held) => walk.exactly(fallback, held)?,
                (None, Ty::Int(_)) => Code::constant(Head::Int(0)),
                (None, Ty::Bool) => Code::truth(false),
                (None, _) => return Ok(None),
            };
            let value = walk.expr(value, &expect(&parts[1]))?;
            // An operator that takes a reference is a method call, and its place runs first.
            let is_call = operation.is_some() && matches!(value.ty, Ty::Ref(_));
            let [given, at, absent, held] =
                [&value.ty, &parts[0], &parts[1], &parts[1]].map(|ty| walk.variable("v", ty));
            let [get, put] =
                [Access::Get, Access::Put].map(|access| walk.reader.access(access, *kind, parts));
            let old = Code::Call(get, vec![map.clone(), Code::var(at)]).some_else(
                held,
                Code::var(held),
                Code::var(absent),
            );
            let new = changed(
                walk,
                Typed { code: old, ty: parts[1].clone() },
                Typed { code: Code::var(given), ty: value.ty },
            );
            walk.nothing_earlier(&entry.method, ty, Receiver::Mutable);
            Ok(new.map(|new| {
                let put = Code::Call(put, vec![map, Code::var(at), new.code]);
                let place = |rest| key.named(at, fallback.named(absent, rest));
                let code = if is_call {
                    place(value.code.named(given, put))
                } else {
                    value.code.named(given, place(put))
                };
                Typed { code, ty: ty.clone() }
            }))
        })
    }

    /// A statement. It may be `insert` or `remove` on a `mut` map or set, as long as nothing uses the result.
    pub fn effect(&mut self, expr: &syn::Expr) -> Read {
        let call = match expr {
            syn::Expr::MethodCall(call)
                if call.turbofish.is_none() && (call.method == "insert" || call.method == "remove") =>
            {
                call
            }
            _ => return self.expr(expr, &Expect::Any),
        };
        let changed = self.assignment(&call.receiver, |walk, old, ty| {
            use Collection::{BTreeMap, BTreeSet, OrdMap, OrdSet};
            let Ty::Collection(kind @ (BTreeMap | OrdMap | BTreeSet | OrdSet), parts) = ty else {
                return Ok(None);
            };
            let access = if call.method == "insert" { Access::Put } else { Access::Remove };
            let args =
                [vec![old], walk.access_arguments(access, &Vec::from_iter(&call.args), parts)?].concat();
            walk.nothing_earlier(&call.method, ty, Receiver::Mutable);
            Ok(Some(Typed {
                code: Code::Call(walk.reader.access(access, *kind, parts), args),
                ty: ty.clone(),
            }))
        });
        changed?.ok_or_else(|| Unread::of(expr))
    }
}

/// In `*map.entry(key).or_insert(value)` the call of `entry` and that value, which `or_default` leaves out.
fn entry_of(place: &syn::Expr) -> Option<(&syn::ExprMethodCall, Option<&syn::Expr>)> {
    let syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) = place else { return None };
    let syn::Expr::MethodCall(last) = &**expr else { return None };
    let syn::Expr::MethodCall(entry) = &*last.receiver else { return None };
    let is_known = last.method == if last.args.is_empty() { "or_default" } else { "or_insert" };
    (entry.method == "entry" && is_known && last.args.len() < 2).then(|| (entry, last.args.first()))
}
