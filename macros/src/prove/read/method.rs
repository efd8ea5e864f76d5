//! Method calls: the macro's own, and those of integers, `bool`, orders and `Option`.

use super::code::Code;
use super::library::Overflow;
use super::walk::{Expect, Read, Typed, Unread, Walk};
use super::{Assumption, Receiver, Ty};
use crate::language::Head;
use crate::names::plain;
use crate::prove::logic::Operation;
use proc_macro2::Ident;
use quote::ToTokens;

/// A method call, with its receiver read.
pub struct Call<'c> {
    pub name: &'c Ident,
    pub receiver: Typed,
    pub args: &'c [&'c syn::Expr],
    pub expect: &'c Expect,
}

/// How a method takes `self`, and the value of the call.
pub type Found = Option<(Receiver, Typed)>;

fn none() -> Code {
    Code::constant(Head::None)
}

impl Walk<'_, '_> {
    pub fn method(&mut self, call: &syn::ExprMethodCall, expect: &Expect) -> Read {
        if let Some(typed) = self.listed_membership(call)? {
            return Ok(typed);
        }
        let (receiver, name, args) =
            (self.expr(&call.receiver, &Expect::Any)?, &call.method, Vec::from_iter(&call.args));
        if !receiver.ty.is_exact() || call.turbofish.is_some() {
            return Err(Unread::of(call));
        }
        let (ty, copy) =
            (receiver.ty.clone(), || Typed { code: receiver.code.clone(), ty: receiver.ty.clone() });
        let known = Call { name, receiver: copy(), args: &args, expect };
        let found = match ty.core() {
            Ty::Enum(owner) if self.reader.has_item(Some(*owner), name) => self.own_method(known)?,
            _ if ["clone", "cmp", "min", "max", "clamp"].iter().any(|it| name == it) => {
                if let Some(typed) = self.trait_method(known, call)? {
                    return Ok(typed);
                }
                None
            }
            Ty::Int(_) | Ty::Bool | Ty::Ordering => self.number_method(known)?,
            Ty::Option(inner) => self.option_method(known, inner, call)?,
            Ty::Collection(kind, parts) => self.collection_method(known, *kind, parts)?,
            _ => None,
        };
        if let Some((how, typed)) = found {
            self.nothing_earlier(name, &ty, how);
            return Ok(typed);
        }
        // It may change a `mut` variable, and what it does with an array depends on the edition.
        if self.mentions_mutable(call.receiver.to_token_stream()) || name == "into_iter" {
            return Err(Unread::of(call));
        }
        self.foreign(
            call,
            Some(receiver),
            &args,
            expect,
            |receiver, args| syn::parse_quote!(#receiver.#name(#(#args),*)),
        )
    }

    pub fn mentions_mutable(&self, tokens: proc_macro2::TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            proc_macro2::TokenTree::Group(group) => self.mentions_mutable(group.stream()),
            proc_macro2::TokenTree::Ident(name) => {
                !self.local(&name).is_ok_and(|it| it.is_none_or(|at| !self.locals[at].is_mutable))
            }
            _ => false,
        })
    }

    /// Assumes that Rust finds no method before that of the core of `ty`, which as its own goes before any trait's.
    /// It tries each type on the way through the pointers: as it is, behind `&`, and behind `&mut`.
    pub fn nothing_earlier(&mut self, name: &Ident, ty: &Ty, how: Receiver) {
        let up_to = match (ty.pointee(), how) {
            (Some(inner), Receiver::Shared) if matches!(ty, Ty::Ref(_)) && inner.pointee().is_none() => {
                return;
            }
            (None, Receiver::Value) => return,
            (None, Receiver::Shared) => Receiver::Value,
            (None, Receiver::Mutable) => Receiver::Shared,
            (Some(inner), _) => {
                self.nothing_earlier(name, inner, how);
                Receiver::Mutable
            }
        };
        self.assumed.push(Assumption::NoMethod { name: name.clone(), ty: ty.clone(), up_to });
    }

    fn own_method(&mut self, Call { name, receiver, args, .. }: Call) -> Read<Found> {
        let Ty::Enum(owner) = receiver.ty.core() else { return Ok(None) };
        let Some((how, header)) =
            self.reader.header(Some(*owner), name).and_then(|it| Some((it.receiver?, it)))
        else {
            return Ok(None);
        };
        self.assumed.extend_from_slice(&header.assumed);
        let args = [vec![receiver.code], self.arguments(args, &header.parameters[1..])?].concat();
        Ok(Some((how, Typed { code: Code::Call(header.id, args), ty: header.result })))
    }

    /// Those of `Clone` and `Ord`, which apply to the receiver at once. Another trait's there would be ambiguous.
    fn trait_method(
        &mut self,
        Call { name, receiver, args, .. }: Call,
        whole: &syn::ExprMethodCall,
    ) -> Read<Option<Typed>> {
        let ty = receiver.ty.clone();
        // These take `&self`.
        let own = if let Ty::Ref(inner) = &ty { (**inner).clone() } else { ty.clone() };
        if own == ty && (name == "clone" || name == "cmp") {
            self.assumed.push(Assumption::NoMethod {
                name: name.clone(),
                ty: ty.clone(),
                up_to: Receiver::Value,
            });
        }
        let [a, b, c] = ["a", "b", "c"].map(|name| self.variable(name, &ty));
        let [x, y, z] = [a, b, c].map(Code::var);
        let typed = match (&*plain(name), args) {
            ("clone", []) => Some(Typed { code: receiver.code, ty: own }),
            ("min" | "max", [other]) => self.extreme(receiver, other, name == "max")?,
            ("cmp", [other]) => {
                let (other, [less, equal, greater]) = (
                    self.exactly(other, &own.referred())?,
                    [-1, 0, 1].map(|it| Code::constant(Head::Int(it))),
                );
                let order = self
                    .less(x.clone(), y.clone(), &ty)
                    .map(|test| x.equals(y).then_else(equal, test.then_else(less, greater)));
                order.map(|order| Typed {
                    code: receiver.code.named(a, other.named(b, order)),
                    ty: Ty::Ordering,
                })
            }
            ("clamp", [least, most]) => {
                let (least, most) = (self.exactly(least, &ty)?, self.exactly(most, &ty)?);
                let tests = [(&z, &y), (&x, &y), (&z, &x)].map(|(a, b)| self.less(a.clone(), b.clone(), &ty));
                let [Some(is_empty), Some(is_below), Some(is_above)] = tests else { return Ok(None) };
                let clamped =
                    is_empty.then_else(self.panics(whole), is_below.then_else(y, is_above.then_else(z, x)));
                Some(Typed {
                    code: receiver.code.named(a, least.named(b, most.named(c, clamped))),
                    ty: ty.clone(),
                })
            }
            _ => None,
        };
        self.assumed.extend(
            typed.is_some().then(|| Assumption::TraitMethod { name: name.clone(), ty: ty.core().clone() }),
        );
        Ok(typed)
    }

    fn number_method(&mut self, Call { name, receiver, args, .. }: Call) -> Read<Found> {
        let (name, ty) = (plain(name), receiver.ty.core().clone());
        let typed = match (name.split_once('_'), args, &ty) {
            (Some((kind, operation @ ("add" | "sub" | "mul"))), [other], Ty::Int(_)) => {
                let overflow = match kind {
                    "wrapping" => Overflow::Wrapping,
                    "saturating" => Overflow::Saturating,
                    "checked" => Overflow::Checked,
                    _ => return Ok(None),
                };
                let (left, right) =
                    (Typed { code: receiver.code, ty: ty.clone() }, self.expr(other, &Expect::Exactly(ty))?);
                let operation = match operation {
                    "add" => Operation::Add,
                    "sub" => Operation::Sub,
                    _ => Operation::Mul,
                };
                self.arithmetic(left, operation, right, overflow, &Expect::Any)
            }
            (Some(("wrapping", "neg")), [], Ty::Int(_)) => {
                let zero = Typed { code: Code::constant(Head::Int(0)), ty: ty.clone() };
                self.arithmetic(
                    zero,
                    Operation::Sub,
                    Typed { code: receiver.code, ty },
                    Overflow::Wrapping,
                    &Expect::Any,
                )
            }
            (Some(("is", test @ ("lt" | "le" | "eq" | "ne" | "ge" | "gt"))), [], Ty::Ordering) => {
                let order = match test {
                    "lt" | "ge" => -1,
                    "eq" | "ne" => 0,
                    _ => 1,
                };
                let is_so = receiver.code.equals(Code::constant(Head::Int(order)));
                Some(Typed {
                    code: if ["lt", "eq", "gt"].contains(&test) { is_so } else { is_so.negated() },
                    ty: Ty::Bool,
                })
            }
            (Some(("then", "some")), [value], Ty::Bool) => {
                let (value, test) = (self.expr(value, &Expect::Any)?, self.variable("v", &Ty::Bool));
                let var = self.variable("v", &value.ty);
                let choice = value.code.named(var, Code::var(test).then_else(Code::var(var).some(), none()));
                Some(Typed { code: receiver.code.named(test, choice), ty: Ty::Option(value.ty.into()) })
            }
            (None, [syn::Expr::Closure(closure)], Ty::Bool)
                if name == "then" && closure.inputs.is_empty() =>
            {
                let value = self.closure(closure, None, &Expect::Any)?;
                Some(Typed {
                    code: receiver.code.then_else(value.code.some(), none()),
                    ty: Ty::Option(value.ty.into()),
                })
            }
            _ => None,
        };
        Ok(typed.map(|typed| (Receiver::Value, typed)))
    }

    fn option_method(
        &mut self,
        Call { name, receiver, args, expect }: Call,
        inner: &Ty,
        whole: &syn::ExprMethodCall,
    ) -> Read<Found> {
        let (option, var, name) = (self.variable("v", &receiver.ty), self.variable("v", inner), plain(name));
        let (held, same) = (|| Code::var(var), Ty::Option(inner.clone().into()));
        let argument = || Some(Typed { code: held(), ty: inner.clone() });
        let (truth, mut eager) = (Expect::Exactly(Ty::Bool), None);
        // An argument that is no closure runs whether it is needed or not.
        let mut early = |walk: &mut Self, value: Typed| {
            let var = walk.variable("v", &value.ty);
            eager = Some((var, value.code));
            Code::var(var)
        };
        let (some, absent, ty) = match (&*name, args, inner) {
            ("is_some" | "is_none", [], _) => {
                (Code::truth(name == "is_some"), Code::truth(name == "is_none"), Ty::Bool)
            }
            ("as_ref", [], _) => (held().some(), none(), Ty::Option(inner.clone().referred().into())),
            ("copied" | "cloned", [], Ty::Ref(owned)) => (held().some(), none(), Ty::Option(owned.clone())),
            ("unwrap", [], _) | ("expect", [syn::Expr::Lit(_)], _) => {
                (held(), self.panics(whole), inner.clone())
            }
            ("unwrap_or_default", [], Ty::Int(_)) => (held(), Code::constant(Head::Int(0)), inner.clone()),
            ("unwrap_or_default", [], Ty::Bool) => (held(), Code::truth(false), Ty::Bool),
            ("unwrap_or", [other], _) => {
                let other = self.expr(other, &Expect::Exactly(inner.clone()))?;
                (held(), early(self, other), inner.clone())
            }
            ("or", [other], _) => {
                let other = self.expr(other, &Expect::Exactly(same.clone()))?;
                (held().some(), early(self, other), same)
            }
            ("unwrap_or_else", [syn::Expr::Closure(other)], _) => {
                (held(), self.closure(other, None, &Expect::Exactly(inner.clone()))?.code, inner.clone())
            }
            ("is_some_and" | "is_none_or", [syn::Expr::Closure(test)], _) => {
                (self.closure(test, argument(), &truth)?.code, Code::truth(name == "is_none_or"), Ty::Bool)
            }
            ("filter", [syn::Expr::Closure(test)], _) => {
                let test =
                    self.closure(test, Some(Typed { code: held(), ty: inner.clone().referred() }), &truth)?;
                (test.code.then_else(held().some(), none()), none(), same)
            }
            ("map", [syn::Expr::Closure(change)], _) => {
                let value = self.closure(change, argument(), &Expect::Any)?;
                (value.code.some(), none(), Ty::Option(value.ty.into()))
            }
            ("and_then", [syn::Expr::Closure(change)], _) => {
                let value = self.closure(change, argument(), &Expect::Any)?;
                let Some(ty) = value.ty.join(&Ty::Option(Ty::Hole.into())) else { return Ok(None) };
                (value.code, none(), ty)
            }
            ("map_or", [other, syn::Expr::Closure(change)], _) => {
                let hint = expect.ty().cloned().map_or(Expect::Any, Expect::Hint);
                let (other, value) = (self.expr(other, &hint)?, self.closure(change, argument(), &hint)?);
                let Some(ty) = Ty::common([&other.ty, &value.ty]) else { return Ok(None) };
                (value.code, early(self, other), ty)
            }
            _ => return Ok(None),
        };
        let choice =
            eager.into_iter().fold(Code::var(option).some_else(var, some, absent), |rest, (var, value)| {
                value.named(var, rest)
            });
        let how = if ["is_some", "is_none", "as_ref"].contains(&&*name) {
            Receiver::Shared
        } else {
            Receiver::Value
        };
        Ok(Some((how, Typed { code: receiver.code.named(option, choice), ty })))
    }

    pub fn panics(&mut self, code: &dyn ToTokens) -> Code {
        let text = Unread::of(code).text;
        self.give_up(Some(format!("`{text}` in {} may panic, and then its value is unknown", self.place)))
    }
}
