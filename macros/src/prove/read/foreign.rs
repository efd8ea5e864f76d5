//! Calls, methods, fields and constants from outside the macro.

use super::call::{Named, Shape};
use super::code::Code;
use super::walk::{Expect, Read, Typed, Unread, Walk};
use super::{Assumption, Ty};
use crate::prove::logic::{Definition, Origin};
use proc_macro2::{Ident, Span};
use quote::{ToTokens, format_ident};

impl Walk<'_, '_> {
    /// Code from outside the macro, as an unknown function of a receiver and arguments that are read. It is the same
    /// function wherever it has the same text and types. `spell` writes it over other names for them.
    pub fn foreign(
        &mut self,
        whole: &dyn ToTokens,
        receiver: Option<Typed>,
        args: &[&syn::Expr],
        expect: &Expect,
        spell: impl FnOnce(&Ident, &[syn::Expr]) -> syn::Expr,
    ) -> Read {
        let unread = || Unread::of(whole);
        let result =
            expect.ty().filter(|ty| ty.is_exact() && !ty.has_reference()).ok_or_else(unread)?.clone();
        let name = |at: usize| format_ident!("a{at}", span = Span::mixed_site());
        let (mut values, mut spelt) = (Vec::from_iter(receiver), Vec::new());
        for &arg in args {
            if let syn::Expr::Lit(literal) = arg {
                // The type that was guessed could settle that of a number otherwise than Rust's default does.
                let is_number = matches!(literal.lit, syn::Lit::Int(_) | syn::Lit::Float(_));
                if is_number && matches!(expect, Expect::Hint(_)) && result.may_be_converted() {
                    return Err(unread());
                }
                spelt.push(arg.clone());
            } else {
                let name = name(values.len());
                spelt.push(syn::parse_quote!(#name));
                let value = self.expr(arg, &Expect::Any).map_err(|_| unread())?;
                if value.ty.parts().iter().any(Ty::may_be_converted) && !self.has_fixed_type(arg) {
                    return Err(unread());
                }
                values.push(value);
            }
        }
        let (codes, parameters): (Vec<_>, Vec<_>) = values.into_iter().map(|it| (it.code, it.ty)).unzip();
        let code = spell(&name(0), &spelt);
        let text = crate::language::code_text(code.to_token_stream());
        // A path that is spelt like one of the new names would pass for it.
        let is_confusing =
            (0..parameters.len()).any(|at| whole.to_token_stream().to_string().contains(&format!("a{at} (")));
        if !parameters.iter().all(Ty::is_exact) || is_confusing {
            return Err(unread());
        }
        let key = format!("{} {parameters:?} {result:?}", code.to_token_stream());
        let reason = unread().sentence(&self.place);
        let (functions, sort) = (&mut self.reader.reading.functions, result.sort(self.reader.signature));
        let id = *self.reader.library.entry(key).or_insert_with(|| {
            let origin = Origin::Template { text, arity: parameters.len() };
            functions.add(origin, sort, Definition::Unknown(Some(reason)))
        });
        if matches!(expect, Expect::Hint(_)) {
            self.assumed.push(Assumption::Returns { code: code.into(), parameters, result: result.clone() });
        }
        Ok(Typed { code: Code::Call(id, codes), ty: result })
    }

    /// Whether the type of a parameter cannot reach into the argument, and make Rust convert a part of it.
    fn has_fixed_type(&mut self, arg: &syn::Expr) -> bool {
        use syn::Expr as E;
        match arg {
            E::Reference(syn::ExprReference { expr, .. })
            | E::Paren(syn::ExprParen { expr, .. })
            | E::Group(syn::ExprGroup { expr, .. }) => self.has_fixed_type(expr),
            E::Path(_) | E::Field(_) | E::Index(_) | E::Unary(_) => true,
            E::MethodCall(call) => call.method == "clone",
            E::Call(call) => matches!(&*call.func, E::Path(callee)
                if matches!(self.resolve(&callee.path, Shape::Parentheses), Ok(Named::Function(_)))),
            _ => false,
        }
    }
}
