//! Lookup and update in maps, sets and multisets, and membership in ranges and arrays.

use super::code::Code;
use super::library::Access;
use super::method::{Call, Found};
use super::walk::{Expect, Read, Typed, Unread, Walk};
use super::{Assumption, Collection, Receiver, Ty};
use crate::language::Expr;
use crate::names::plain;

impl Walk<'_, '_> {
    /// `(a..b).contains(&n)` and `[a, b].contains(&n)`, if the call has one of those forms.
    pub fn listed_membership(&mut self, call: &syn::ExprMethodCall) -> Read<Option<Typed>> {
        let (parts, is_closed) = match &*call.receiver {
            syn::Expr::Array(array) if !array.elems.is_empty() => (Vec::from_iter(&array.elems), None),
            syn::Expr::Paren(inner) => match &*inner.expr {
                syn::Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), limits, .. }) => {
                    (vec![&**start, end], Some(matches!(limits, syn::RangeLimits::Closed(_))))
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let ([item], true) =
            (&Vec::from_iter(&call.args)[..], call.method == "contains" && call.turbofish.is_none())
        else {
            return Ok(None);
        };
        let values = parts
            .iter()
            .copied()
            .chain([*item])
            .map(|part| self.expr(part, &Expect::Any))
            .collect::<Read<Vec<_>>>()?;
        let Some(Ty::Ref(sought)) = values.last().map(|it| &it.ty) else { return Ok(None) };
        // Rust picks the method by this type, before it looks at the argument.
        let own = Ty::common(values[..parts.len()].iter().map(|it| &it.ty));
        let Some(own) = own.filter(|it| it.is_exact() || matches!(it, Ty::Literal(..))) else {
            return Ok(None);
        };
        let Some(ty) = own.join(sought).filter(Ty::is_exact) else { return Ok(None) };
        let vars: Vec<_> = values.iter().map(|_| self.variable("v", &ty)).collect();
        let (listed, item) =
            (vars[..parts.len()].iter().copied().map(Code::var), Code::var(vars[parts.len()]));
        let test = match is_closed {
            None => listed.rev().fold(Code::truth(false), |rest, it| {
                it.equals(item.clone()).then_else(Code::truth(true), rest)
            }),
            Some(is_closed) => {
                let tests = self.within(item, &ty, [0, 1].map(|at| Some(Code::var(vars[at]))), is_closed);
                Code::all(tests.ok_or_else(|| Unread::of(call))?)
            }
        };
        let (whole, up_to) = match is_closed {
            None => (Ty::Array(own.into(), parts.len()), Receiver::Mutable),
            Some(is_closed) => (Ty::Range(own.into(), is_closed), Receiver::Value),
        };
        // The method of an array is that of a slice, which Rust comes to last.
        self.assumed.push(Assumption::NoMethod { name: call.method.clone(), ty: whole, up_to });
        let code =
            values.into_iter().zip(vars).rev().fold(test, |rest, (value, var)| value.code.named(var, rest));
        Ok(Some(Typed { code, ty: Ty::Bool }))
    }

    pub fn collection_method(
        &mut self,
        Call { name, receiver, args, .. }: Call,
        kind: Collection,
        parts: &[Ty],
    ) -> Read<Found> {
        use Collection::{BTreeMap, BTreeSet, Multiset, OrdMap, OrdSet};
        let own = receiver.ty.core().clone();
        let (access, ty) = match (&*plain(name), kind) {
            ("is_empty", BTreeMap | OrdMap | BTreeSet | OrdSet | Multiset) if args.is_empty() => {
                let code = receiver.code.equals(Code::Value(Expr::bag(Vec::new(), Vec::new())));
                return Ok(Some((Receiver::Shared, Typed { code, ty: Ty::Bool })));
            }
            ("get", BTreeMap | OrdMap) => (Access::Get, Ty::Option(parts[1].clone().referred().into())),
            ("contains_key", BTreeMap | OrdMap) | ("contains", BTreeSet | OrdSet | Multiset) => {
                (Access::Has, Ty::Bool)
            }
            ("update", OrdMap | OrdSet) | ("with", Multiset) => (Access::Put, own),
            ("without", OrdMap | OrdSet) => (Access::Remove, own),
            _ => return Ok(None),
        };
        let args = [vec![receiver.code], self.access_arguments(access, args, parts)?].concat();
        Ok(Some((
            Receiver::Shared,
            Typed { code: Code::Call(self.reader.access(access, kind, parts), args), ty },
        )))
    }

    /// What is put into a collection with these `parts`, or else the key to look for.
    pub fn access_arguments(&mut self, access: Access, args: &[&syn::Expr], parts: &[Ty]) -> Read<Vec<Code>> {
        let key = match (access, args) {
            (Access::Put, _) => return self.arguments(args, parts),
            (_, [key]) => key,
            _ => return Err(Unread::of(quote::quote!(#(#args),*))),
        };
        // The parameter is generic, so a branch that is not read could choose another type for it.
        let wanted = parts[0].clone().referred();
        let value = self.expr(key, &Expect::Hint(wanted.clone()))?;
        if value.ty.coerces_to(&wanted) { Ok(vec![value.code]) } else { Err(Unread::of(key)) }
    }

    /// `map[key]`.
    pub fn index(&mut self, it: &syn::ExprIndex) -> Read {
        let map = self.expr(&it.expr, &Expect::Any)?;
        // The user's crate can give `Box<Map>` an `Index` of its own.
        let bare = if let Ty::Ref(inner) = &map.ty { inner } else { &map.ty };
        let Ty::Collection(kind @ (Collection::BTreeMap | Collection::OrdMap), parts) = bare else {
            return Err(Unread::of(it));
        };
        let key = self.expr(&it.index, &Expect::Any)?;
        if key.ty.join(&parts[0].clone().referred()).is_none() {
            return Err(Unread::of(it));
        }
        let (function, var, ty) =
            (self.reader.access(Access::Get, *kind, parts), self.variable("v", &parts[1]), parts[1].clone());
        Ok(Typed {
            code: Code::Call(function, vec![map.code, key.code]).some_else(
                var,
                Code::var(var),
                self.panics(it),
            ),
            ty,
        })
    }
}
