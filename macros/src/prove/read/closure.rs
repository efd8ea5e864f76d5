//! Closures, whose bodies are read where they are called.

use super::code::Code;
use super::walk::{Expect, Local, Read, Typed, Unread, Walk};
use super::{Assumption, Ty};
use crate::language::{EnumId, Head};
use crate::names::plain;
use quote::ToTokens;
use std::rc::Rc;
use syn::Pat;
use syn::parse::Parser;

/// A closure that a `let` has named.
pub struct Closure {
    syntax: syn::ExprClosure,
    /// What was in scope there. None of the variables that it uses can change.
    locals: Vec<Local>,
    globs: Vec<EnumId>,
}

impl Walk<'_, '_> {
    /// The body of a closure that is called at once, perhaps on an argument.
    pub fn closure(&mut self, closure: &syn::ExprClosure, argument: Option<Typed>, expect: &Expect) -> Read {
        let is_plain = matches!(closure.output, syn::ReturnType::Default) && closure.asyncness.is_none();
        let outside = (self.returns.take(), std::mem::replace(&mut self.fixed, self.locals.len()));
        let typed = match (&Vec::from_iter(&closure.inputs)[..], argument) {
            ([], None) if is_plain => self.closure_body(closure, expect),
            ([pattern], Some(argument)) if is_plain => {
                self.destructured(pattern, argument, |walk| walk.closure_body(closure, expect))
            }
            _ => Err(Unread::of(closure)),
        };
        (self.returns, self.fixed) = outside;
        typed
    }

    /// A path that is given up may have a `return`, to whose type Rust converts the value of the others.
    fn closure_body(&mut self, closure: &syn::ExprClosure, expect: &Expect) -> Read {
        let body = self.expr(&closure.body, expect)?;
        let is_open = !matches!(expect, Expect::Exactly(_)) && body.ty.may_be_converted();
        if is_open && body.code.may_give_up() { Err(Unread::of(closure)) } else { Ok(body) }
    }

    /// Brings `let name = |…| …;` into scope, if the statement has that form.
    pub fn names_closure(&mut self, local: &syn::Local) -> bool {
        let (Pat::Ident(name), Some(syn::Expr::Closure(syntax))) =
            (&local.pat, local.init.as_ref().map(|it| &*it.expr))
        else {
            return false;
        };
        let is_plain = name.mutability.is_none()
            && name.by_ref.is_none()
            && name.subpat.is_none()
            && syntax.asyncness.is_none();
        if !is_plain
            || plain(&name.ident).starts_with(char::is_uppercase)
            || self.mentions_mutable(syntax.body.to_token_stream())
        {
            return false;
        }
        let closure =
            Closure { syntax: syntax.clone(), locals: self.locals.clone(), globs: self.globs.clone() };
        let mut named = Local::new(&name.ident, self.variable("f", &Ty::Hole), Ty::Hole, false);
        named.closure = Some(Rc::new(closure));
        self.assumed.push(Assumption::Binder(name.ident.clone()));
        self.locals.push(named);
        true
    }

    pub fn call_closure(&mut self, Closure { syntax, locals, globs }: &Closure, args: &[&syn::Expr]) -> Read {
        let unread = || Unread::of(syntax);
        let (mut patterns, mut codes, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (input, arg) in syntax.inputs.iter().zip(args) {
            let (pattern, value) = match input {
                Pat::Type(typed) => {
                    let ty = self.typer().written(&typed.ty).ok_or_else(unread)?;
                    (&*typed.pat, self.expr(arg, &Expect::Exactly(ty))?)
                }
                other => {
                    let value = self.expr(arg, &Expect::Any)?;
                    // Another call may have settled the type, and Rust would convert a pointer to it. It also picks the
                    // methods in the body before it knows which integer this is.
                    let may_call_method = syntax.body.to_token_stream().to_string().contains('.');
                    if value.ty.may_be_converted() || may_call_method && value.ty.has_integer() {
                        return Err(unread());
                    }
                    (other, value)
                }
            };
            patterns.push(pattern);
            codes.push(value.code);
            types.push(value.ty);
        }
        let whole = Pat::parse_single
            .parse2(quote::quote!((#(#patterns,)*)))
            .ok()
            .filter(|_| args.len() == syntax.inputs.len());
        let expect = match &syntax.output {
            syn::ReturnType::Default => Expect::Any,
            syn::ReturnType::Type(_, ty) => Expect::Exactly(self.typer().written(ty).ok_or_else(unread)?),
        };
        let (whole, value) =
            (whole.ok_or_else(unread)?, Typed { code: Code::Make(Head::Tuple, codes), ty: Ty::Tuple(types) });
        let outside = (
            std::mem::replace(&mut self.locals, locals.clone()),
            std::mem::replace(&mut self.globs, globs.clone()),
            std::mem::replace(&mut self.fixed, locals.len()),
            self.returns.take(),
        );
        let typed = self.destructured(&whole, value, |walk| walk.closure_body(syntax, &expect));
        (self.locals, self.globs, self.fixed, self.returns) = outside;
        typed
    }
}
