//! The macro's own functions, methods and constants.

use super::types::Typer;
use super::walk::{Expect, Unread, Walk};
use super::{Assumption, Reader, Receiver, Ty};
use crate::curry::Language;
use crate::language::EnumId;
use crate::names::plain;
use crate::parse::has_attribute;
use crate::prove::logic::{Definition, FunctionId, Origin};
use proc_macro2::Ident;
use quote::ToTokens;
use syn::{Attribute, FnArg, GenericParam, ImplItem, Item, ReturnType, Type};

/// The attributes that leave an item as it is.
const INERT: [&str; 9] =
    ["doc", "inline", "must_use", "cold", "allow", "expect", "warn", "deny", "deprecated"];

pub struct Own<'a> {
    /// The enum whose `impl` has it.
    pub owner: Option<EnumId>,
    pub name: &'a Ident,
    body: Body<'a>,
    /// Present once something calls it.
    header: Option<Header>,
    is_read: bool,
}

#[derive(Clone, Copy)]
enum Body<'a> {
    Function(&'a syn::Signature, &'a syn::Block),
    Constant(&'a Type, &'a syn::Expr),
}

#[derive(Clone)]
pub struct Header {
    pub id: FunctionId,
    pub is_constant: bool,
    pub receiver: Option<Receiver>,
    /// With the receiver first.
    pub parameters: Vec<Ty>,
    pub result: Ty,
    /// What finding these types assumed.
    pub assumed: Vec<Assumption>,
}

fn is_inert(attrs: &[Attribute]) -> bool {
    attrs.iter().all(|attr| INERT.iter().any(|name| attr.path().is_ident(name)))
}

/// Those that are certain to be compiled as they stand.
pub fn collect(language: &Language) -> Vec<Own<'_>> {
    let mut all = Vec::new();
    let mut add = |owner, attrs: &[Attribute], name, body| {
        all.extend(is_inert(attrs).then_some(Own { owner, name, body, header: None, is_read: false }));
    };
    for item in language.items.iter().filter_map(|it| it.tree.as_ref()) {
        match item {
            Item::Fn(it) => add(None, &it.attrs, &it.sig.ident, Body::Function(&it.sig, &it.block)),
            Item::Const(it) => add(None, &it.attrs, &it.ident, Body::Constant(&it.ty, &it.expr)),
            Item::Impl(block)
                if block.trait_.is_none() && block.generics.params.is_empty() && is_inert(&block.attrs) =>
            {
                let mut typer =
                    Typer { signature: &language.signature, owner: None, assumed: &mut Vec::new() };
                let Some(Ty::Enum(owner)) = typer.written(&block.self_ty) else { continue };
                for item in &block.items {
                    match item {
                        ImplItem::Fn(it) => {
                            add(Some(owner), &it.attrs, &it.sig.ident, Body::Function(&it.sig, &it.block))
                        }
                        ImplItem::Const(it) => {
                            add(Some(owner), &it.attrs, &it.ident, Body::Constant(&it.ty, &it.expr))
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
    all
}

impl Reader<'_> {
    pub(super) fn has_item(&self, owner: Option<EnumId>, name: &Ident) -> bool {
        self.items.iter().any(|it| it.owner == owner && plain(it.name) == plain(name))
    }

    /// What a caller needs to know of an item, if all its types are known. Its body is read later.
    pub(super) fn header(&mut self, owner: Option<EnumId>, name: &Ident) -> Option<Header> {
        let item = self.items.iter_mut().find(|it| it.owner == owner && plain(it.name) == plain(name))?;
        if item.header.is_none() {
            let mut assumed = Vec::new();
            let mut typer = Typer { signature: self.signature, owner, assumed: &mut assumed };
            let (receiver, parameters, result) = match item.body {
                Body::Constant(ty, _) => (None, Vec::new(), typer.written(ty)?),
                Body::Function(signature, _) => types(signature, &mut typer)?,
            };
            let sort = result.sort(self.signature);
            let id = self.reading.functions.add(Origin::Named(plain(name)), sort, Definition::Unknown(None));
            let is_constant = matches!(item.body, Body::Constant(..));
            item.header = Some(Header { id, is_constant, receiver, parameters, result, assumed });
        }
        item.header.clone()
    }

    pub(super) fn read_called_items(&mut self) {
        while let Some(item) = self.items.iter_mut().find(|it| it.header.is_some() && !it.is_read) {
            item.is_read = true;
            let (Some(header), owner, body) = (item.header.clone(), item.owner, item.body) else { continue };
            let place = format!("`{}`", plain(item.name));
            let mut walk = Walk::new(self, header.id, owner, place);
            (walk.assumed, walk.returns) = (header.assumed.clone(), Some(header.result.clone()));
            let expect = Expect::Exactly(header.result.clone());
            let read = match body {
                Body::Constant(_, value) if has_attribute(value.to_token_stream()) => Err(Unread::of(value)),
                Body::Function(_, block) if has_attribute(block.to_token_stream()) => {
                    Err(Unread::text("#[…]"))
                }
                Body::Constant(_, value) => walk.expr(value, &expect),
                Body::Function(signature, block) => {
                    walk.with_parameters(signature, &header.parameters, |walk| {
                        walk.block(&block.stmts, &expect)
                    })
                }
            };
            match read {
                Ok(body) => walk.define(header.id, &body.code),
                Err(unread) => {
                    let reason = unread.sentence(&walk.place);
                    self.reading.functions[header.id].definition = Definition::Unknown(Some(reason));
                }
            }
        }
    }
}

/// How a function takes `self`, the types of its parameters, and that of its result.
fn types(signature: &syn::Signature, typer: &mut Typer) -> Option<(Option<Receiver>, Vec<Ty>, Ty)> {
    let is_generic = signature.generics.params.iter().any(|it| !matches!(it, GenericParam::Lifetime(_)));
    if is_generic || signature.asyncness.is_some() || has_attribute(signature.inputs.to_token_stream()) {
        return None;
    }
    let (mut receiver, mut parameters) = (None, Vec::new());
    for input in &signature.inputs {
        parameters.push(match input {
            FnArg::Typed(parameter) => typer.written(&parameter.ty)?,
            FnArg::Receiver(it) => {
                let own = Ty::Enum(typer.owner?);
                let (how, ty) = match &it.kind {
                    syn::ReceiverKind::Value => (Receiver::Value, own),
                    syn::ReceiverKind::Reference(_, _, None) => (Receiver::Shared, own.referred()),
                    _ => return None,
                };
                receiver = Some(how);
                ty
            }
        });
    }
    let result = if let ReturnType::Type(_, ty) = &signature.output { typer.written(ty)? } else { Ty::UNIT };
    Some((receiver, parameters, result))
}
