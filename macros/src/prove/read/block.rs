//! Blocks and their statements.

use super::Ty;
use super::walk::{Expect, Read, Typed, Unread, Walk, unit};
use crate::language::EnumId;
use crate::names::plain;
use proc_macro2::Ident;
use syn::{Stmt, UseTree};

impl Walk<'_, '_> {
    pub fn block(&mut self, statements: &[Stmt], expect: &Expect) -> Read {
        let globs = self.globs.len();
        // An item is in scope in its whole block, and a macro there may be one.
        for statement in statements {
            match statement {
                Stmt::Item(item) => {
                    let id = self.glob(item).ok_or_else(|| Unread::of(item))?;
                    self.globs.push(id);
                }
                Stmt::Macro(call) => return Err(Unread::of(&call.mac)),
                Stmt::Expr(syn::Expr::Macro(call), _) if !call.mac.path.is_ident("matches") => {
                    return Err(Unread::of(call));
                }
                _ => {}
            }
        }
        let typed = self.statements(statements, expect);
        self.globs.truncate(globs);
        typed
    }

    /// The enum of `use Enum::*;`, if none of its variants can hide a variable.
    fn glob(&self, item: &syn::Item) -> Option<EnumId> {
        let (syn::Item::Use(it), signature) = (item, self.reader.signature) else { return None };
        let UseTree::Path(path) = &it.tree else { return None };
        let index = signature.enums.iter().position(|it| it.item.ident == path.ident)?;
        let mut names = signature.enums[index].variants.iter().map(|&id| &signature.variant(id).name);
        // A variant is also in the namespace of types.
        let is_harmless = |name: &Ident| {
            plain(name).starts_with(char::is_uppercase)
                && !["Option", "Box", "Ordering", "BTreeMap", "OrdMap", "BTreeSet", "OrdSet", "Multiset"]
                    .iter()
                    .any(|it| name == it)
                && signature
                    .enums
                    .iter()
                    .map(|it| &it.item.ident)
                    .chain(signature.aliases.iter().map(|it| &it.name))
                    .all(|it| it != name)
        };
        (it.leading_colon.is_none() && matches!(*path.tree, UseTree::Glob(_)) && names.all(is_harmless))
            .then_some(EnumId(index))
    }

    fn statements(&mut self, statements: &[Stmt], expect: &Expect) -> Read {
        let [first, rest @ ..] = statements else { return Ok(unit()) };
        self.nested(first, |walk| match first {
            Stmt::Expr(value, None) if rest.iter().all(|it| matches!(it, Stmt::Item(_))) => {
                walk.expr(value, expect)
            }
            Stmt::Expr(effect, _) => {
                let effect = walk.effect(effect)?;
                let ends = effect.ty == Ty::Hole;
                let after = if ends {
                    Typed { ty: Ty::Hole, ..unit() }
                } else {
                    walk.branch(|walk| walk.statements(rest, expect))
                };
                Ok(Typed {
                    code: effect.code.named(walk.variable("v", &effect.ty), after.code),
                    ty: after.ty,
                })
            }
            Stmt::Local(local) if walk.names_closure(local) => walk.statements(rest, expect),
            Stmt::Local(local) => walk.binding(local, rest, expect),
            _ => walk.statements(rest, expect),
        })
    }

    fn binding(&mut self, local: &syn::Local, rest: &[Stmt], expect: &Expect) -> Read {
        let init = local.init.as_ref().ok_or_else(|| Unread::of(local))?;
        let (pattern, declared) = match &local.pat {
            syn::Pat::Type(typed) => (
                &*typed.pat,
                Expect::Exactly(self.typer().written(&typed.ty).ok_or_else(|| Unread::of(&typed.ty))?),
            ),
            other => (other, Expect::Any),
        };
        let (value, mut ty) = (self.expr(&init.expr, &declared)?, Ty::Hole);
        // Rust finds its types before those of the rest.
        let other =
            init.diverge.as_ref().map(|(_, other)| self.branch(|walk| walk.expr(other, &Expect::Any)));
        let mut arms = self.arms(pattern, &value.ty, |walk| {
            let after = walk.branch(|walk| walk.statements(rest, expect));
            ty = after.ty;
            Ok(after.code)
        })?;
        arms.extend(other.map(|other| self.otherwise(&value.ty, other.code)));
        Ok(Typed { code: self.exhaustive(value, arms), ty })
    }
}
