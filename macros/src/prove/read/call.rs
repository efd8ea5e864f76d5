//! Paths and calls: constructors, the macro's own items, and a few of Rust's.

use super::closure::Closure;
use super::code::Code;
use super::items::Header;
use super::walk::{Expect, Read, Typed, Unread, Walk};
use super::{Assumption, Collection, Expected, Ty};
use crate::language::{Expr, Head, VariantId};
use crate::names::{plain, snake_case};
use proc_macro2::Ident;
use quote::ToTokens;
use std::rc::Rc;
use syn::Path;

/// What a path is.
pub enum Named {
    Constructor(Head),
    /// A variable or a constant.
    Value(Typed),
    Function(Header),
    Closure(Rc<Closure>),
    /// The generated function for a constructor of `Term`.
    Operator(VariantId),
    /// Something else, of this type if the path goes through one.
    Other(Option<Ty>),
}

/// What follows a path.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Bare,
    Parentheses,
    Braces,
}

impl Walk<'_, '_> {
    /// A constructor is read only in the shape of its declaration. In another, Rust may take its name for a function,
    /// a variable or a type.
    pub fn resolve(&mut self, path: &Path, shape: Shape) -> Read<Named> {
        let named = self.look_up(path)?;
        let declared = match &named {
            Named::Constructor(Head::Variant(id)) => match self.reader.signature.declared_fields(*id) {
                syn::Fields::Unit => Shape::Bare,
                syn::Fields::Unnamed(_) => Shape::Parentheses,
                syn::Fields::Named(_) => Shape::Braces,
            },
            Named::Constructor(Head::Some) => Shape::Parentheses,
            Named::Constructor(_) => Shape::Bare,
            _ => shape,
        };
        // The path through an enum is its variant in every shape.
        let is_certain = shape == declared || shape == Shape::Braces && path.get_ident().is_none();
        if is_certain { Ok(named) } else { Err(Unread::of(path)) }
    }

    fn look_up(&mut self, path: &Path) -> Read<Named> {
        let (signature, segments) = (self.reader.signature, &path.segments);
        let Some(name) =
            segments.last().map(|it| &it.ident).filter(|_| segments.iter().all(|it| it.arguments.is_none()))
        else {
            return Err(Unread::of(path));
        };
        let variant = |owner: &crate::language::EnumId| {
            signature.enums[owner.0]
                .variants
                .iter()
                .copied()
                .find(|&id| plain(&signature.variant(id).name) == plain(name))
        };
        if path.get_ident().is_some() {
            if let Some(at) = self.local(name)? {
                if let Some(closure) = &self.locals[at].closure {
                    return Ok(Named::Closure(closure.clone()));
                }
                // Code that is not read may have settled the rest of its type.
                if self.locals[at].ty.has_hole() {
                    return Err(Unread::of(name));
                }
                return Ok(Named::Value(Typed {
                    code: Code::var(self.locals[at].var),
                    ty: self.locals[at].ty.clone(),
                }));
            }
            if let Some(id) = self.globs.iter().rev().find_map(variant) {
                return Ok(Named::Constructor(Head::Variant(id)));
            }
            return Ok(if self.reader.has_item(None, name) {
                self.item(None, name)
            } else {
                self.bare(name)
            });
        }
        let prefix = Path {
            leading_colon: path.leading_colon,
            segments: segments.iter().take(segments.len() - 1).cloned().collect(),
        };
        if prefix.is_ident("Option") && (name == "Some" || name == "None") {
            self.assumed.push(Assumption::Type(prefix, Ty::Option(Ty::UNIT.into())));
            return Ok(Named::Constructor(if name == "Some" { Head::Some } else { Head::None }));
        }
        let ty = syn::parse2(prefix.to_token_stream()).ok().and_then(|ty| self.typer().written(&ty));
        Ok(match (&ty, &*plain(name)) {
            (Some(Ty::Enum(owner)), text) => {
                let operator = signature
                    .operators()
                    .iter()
                    .find(|&&id| snake_case(&plain(&signature.variant(id).name)) == text);
                match (variant(owner), operator.filter(|_| *owner == signature.term)) {
                    (Some(id), _) => Named::Constructor(Head::Variant(id)),
                    (_, Some(&id)) => Named::Operator(id),
                    _ => self.item(Some(*owner), name),
                }
            }
            (Some(ty @ Ty::Int(integer)), end @ ("MIN" | "MAX"))
                if !integer.is_pointer_sized() && integer.0 != "u128" =>
            {
                let value = if end == "MIN" { *integer.range().start() } else { *integer.range().end() };
                self.assumed.push(Assumption::Item(path.clone(), Expected::Number(ty.clone(), value)));
                Named::Value(Typed { code: Code::constant(Head::Int(value)), ty: ty.clone() })
            }
            (Some(Ty::Ordering), order @ ("Less" | "Equal" | "Greater")) => {
                let value = match order {
                    "Less" => -1,
                    "Equal" => 0,
                    _ => 1,
                };
                Named::Value(Typed { code: Code::constant(Head::Int(value)), ty: Ty::Ordering })
            }
            _ => Named::Other(ty),
        })
    }

    fn item(&mut self, owner: Option<crate::language::EnumId>, name: &Ident) -> Named {
        let Some(header) = self.reader.header(owner, name) else { return Named::Other(None) };
        self.assumed.extend_from_slice(&header.assumed);
        if header.is_constant {
            Named::Value(Typed { code: Code::Call(header.id, Vec::new()), ty: header.result })
        } else {
            Named::Function(header)
        }
    }

    /// A name that a `use` outside the macro may have brought in.
    fn bare(&mut self, name: &Ident) -> Named {
        let variants = self
            .reader
            .signature
            .variants
            .iter()
            .enumerate()
            .filter(|(_, it)| plain(&it.name) == plain(name));
        let head = match (&*plain(name), &variants.collect::<Vec<_>>()[..]) {
            ("Some", _) => Head::Some,
            ("None", _) => Head::None,
            (_, [(index, _)]) => Head::Variant(VariantId(*index)),
            _ => return Named::Other(None),
        };
        self.assumed.push(Assumption::Constructor(name.clone(), head.clone()));
        Named::Constructor(head)
    }

    pub fn field_types(&mut self, id: VariantId) -> Option<Vec<Ty>> {
        self.reader.signature.variant(id).fields.iter().map(|field| self.typer().of_field(field)).collect()
    }

    /// The place of a field among those of a constructor.
    pub fn place_of(&self, head: &Head, member: &syn::Member) -> Option<usize> {
        match (head, member) {
            (_, syn::Member::Unnamed(index)) => Some(index.index as usize),
            (Head::Variant(id), syn::Member::Named(name)) => self
                .reader
                .signature
                .variant(*id)
                .fields
                .iter()
                .position(|it| it.name.as_ref().is_some_and(|it| plain(it) == plain(name))),
            _ => None,
        }
    }

    pub fn arguments(&mut self, args: &[&syn::Expr], types: &[Ty]) -> Read<Vec<Code>> {
        if args.len() != types.len() {
            return Err(Unread::of(quote::quote!(#(#args),*)));
        }
        args.iter().zip(types).map(|(arg, ty)| self.exactly(arg, ty)).collect()
    }

    /// A path, a call of one, or a variant with named fields.
    pub fn application(&mut self, expr: &syn::Expr, expect: &Expect) -> Read {
        let unread = || Unread::of(expr);
        let (callee, args) = match expr {
            syn::Expr::Struct(it) if it.qself.is_none() && it.rest.is_none() => return self.record(it),
            syn::Expr::Call(call) => (&*call.func, Some(Vec::from_iter(&call.args))),
            other => (other, None),
        };
        let syn::Expr::Path(syn::ExprPath { qself: None, path, .. }) = callee else { return Err(unread()) };
        let signature = self.reader.signature;
        let shape = if args.is_some() { Shape::Parentheses } else { Shape::Bare };
        match (self.resolve(path, shape)?, args.as_deref()) {
            (Named::Value(value), None) => Ok(value),
            (Named::Closure(closure), Some(args)) => self.call_closure(&closure, args),
            (Named::Function(header), Some(args)) => Ok(Typed {
                code: Code::Call(header.id, self.arguments(args, &header.parameters)?),
                ty: header.result,
            }),
            (Named::Constructor(Head::None), None) => {
                Ok(Typed { code: Code::constant(Head::None), ty: Ty::Option(Ty::Hole.into()) })
            }
            (Named::Constructor(Head::Some), Some([arg])) => {
                let inner = self.expr(
                    arg,
                    &expect.part(|ty| if let Ty::Option(inner) = ty { Some(inner) } else { None }),
                )?;
                Ok(Typed { code: inner.code.some(), ty: Ty::Option(inner.ty.into()) })
            }
            (Named::Constructor(Head::Variant(id)), args) => {
                let types = self.field_types(id).ok_or_else(unread)?;
                let parts = self
                    .arguments(args.unwrap_or_default(), &types)
                    .map_err(|it| if args.is_some() { it } else { unread() })?;
                Ok(Typed {
                    code: Code::Make(Head::Variant(id), parts),
                    ty: Ty::Enum(signature.variant(id).owner),
                })
            }
            (Named::Operator(id), Some(args)) => {
                let types =
                    self.field_types(id).ok_or_else(unread)?.into_iter().zip(&signature.variant(id).fields);
                let types: Vec<_> = types
                    .map(
                        |(ty, field)| {
                            if field.boxed || matches!(ty, Ty::Sub(_)) { ty.core().clone() } else { ty }
                        },
                    )
                    .collect();
                Ok(Typed {
                    code: Code::Make(Head::Variant(id), self.arguments(args, &types)?),
                    ty: Ty::Enum(signature.term),
                })
            }
            (Named::Other(ty), args) => match self.standard(path, ty, args, expect)? {
                Some(typed) => Ok(typed),
                // What these mean depends on where they stand.
                None if path.segments.iter().any(|it| it.ident == "Self" || it.ident == "$crate")
                    || self.is_glob_path(path) =>
                {
                    Err(unread())
                }
                None if args.is_none() => {
                    self.foreign(expr, None, &[], expect, |_, _| syn::parse_quote!(#path))
                }
                None => self.foreign(
                    expr,
                    None,
                    args.unwrap_or_default(),
                    expect,
                    |_, args| syn::parse_quote!(#path(#(#args),*)),
                ),
            },
            _ => Err(unread()),
        }
    }

    fn is_glob_path(&self, path: &Path) -> bool {
        let signature = self.reader.signature;
        let mut variants = self.globs.iter().flat_map(|id| &signature.enums[id.0].variants);
        variants.any(|&id| signature.variant(id).name == path.segments[0].ident)
    }

    fn record(&mut self, it: &syn::ExprStruct) -> Read {
        let unread = || Unread::of(it);
        let Named::Constructor(head @ Head::Variant(id)) = self.resolve(&it.path, Shape::Braces)? else {
            return Err(unread());
        };
        let types = self.field_types(id).ok_or_else(unread)?;
        let vars: Vec<_> = types.iter().map(|ty| self.variable("v", ty)).collect();
        let mut fields = Vec::new();
        for field in &it.fields {
            let at = self.place_of(&head, &field.member).filter(|&at| at < types.len()).ok_or_else(unread)?;
            fields.push((vars[at], self.exactly(&field.expr, &types[at])?));
        }
        if !vars.iter().all(|var| fields.iter().any(|(given, _)| given == var)) {
            return Err(unread());
        }
        // The fields run in the order written.
        let made = Code::Value(Expr::App(head, vars.into_iter().map(Expr::Var).collect()));
        let code = fields.into_iter().rev().fold(made, |rest, (var, value)| value.named(var, rest));
        Ok(Typed { code, ty: Ty::Enum(self.reader.signature.variant(id).owner) })
    }

    /// `Box::new`, `u8::from`, `min`, `max` and an empty collection. `owner` is the type that the path goes through.
    fn standard(
        &mut self,
        path: &Path,
        owner: Option<Ty>,
        args: Option<&[&syn::Expr]>,
        expect: &Expect,
    ) -> Read<Option<Typed>> {
        let words: Vec<_> = path.segments.iter().map(|it| it.ident.to_string()).collect();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let (typed, expected) = match (&words[..], owner, args) {
            (["Box", "new"], _, Some([arg])) => {
                let inner = self.expr(
                    arg,
                    &expect.part(|ty| if let Ty::Boxed(inner) = ty { Some(inner) } else { None }),
                )?;
                let ty = Ty::Boxed(inner.ty.into());
                (ty.is_exact().then(|| Typed { code: inner.code, ty: ty.clone() }), Expected::New(ty))
            }
            ([.., "from"], Some(to @ Ty::Int(_)), Some([arg])) => {
                let value = self.expr(arg, &Expect::Any)?;
                let expected = Expected::From { from: value.ty.clone(), to: to.clone() };
                (
                    Some(value)
                        .filter(|it| matches!(it.ty, Ty::Bool | Ty::Int(_)))
                        .and_then(|it| self.converted(it, &to)),
                    expected,
                )
            }
            ([.., "cmp", word @ ("min" | "max")], _, Some([a, b])) => {
                let first = self.expr(a, &Expect::Any)?;
                // The type that is expected of the call could make Rust convert the arguments, and use another order.
                let typed = self.extreme(first, b, *word == "max")?.filter(|it| !it.ty.may_be_converted());
                let ty = typed.as_ref().map_or(Ty::Hole, |it| it.ty.clone());
                (typed, Expected::Extreme(ty))
            }
            ([.., kind, "new"], owner, Some([])) => {
                let named = |ty: &Ty| matches!(ty, Ty::Collection(it, _) if it.name() == *kind);
                let ty = owner.or(expect.ty().filter(|ty| named(ty)).cloned());
                let Some(ty) = ty.filter(|ty| matches!(ty, Ty::Collection(it, _) if !matches!(it, Collection::Vec | Collection::VecDeque))) else {
                    return Ok(None);
                };
                (
                    Some(Typed { code: Code::Value(Expr::bag(Vec::new(), Vec::new())), ty: ty.clone() }),
                    Expected::New(ty),
                )
            }
            _ => return Ok(None),
        };
        self.assumed.extend(typed.is_some().then(|| Assumption::Item(path.clone(), expected)));
        Ok(typed)
    }

    /// The greater or the lesser of two values.
    pub fn extreme(&mut self, first: Typed, second: &syn::Expr, is_max: bool) -> Read<Option<Typed>> {
        let second = self.expr(
            second,
            &Some(first.ty.clone()).filter(Ty::is_exact).map_or(Expect::Any, Expect::Exactly),
        )?;
        let Some(ty) = Ty::common([&first.ty, &second.ty]).filter(Ty::is_exact) else { return Ok(None) };
        let [a, b] = [self.variable("a", &ty), self.variable("b", &ty)];
        let [yes, no] = if is_max { [b, a] } else { [a, b] }.map(Code::var);
        let choice = self.less(Code::var(a), Code::var(b), &ty).map(|less| less.then_else(yes, no));
        Ok(choice.map(|choice| Typed { code: first.code.named(a, second.code.named(b, choice)), ty }))
    }
}
