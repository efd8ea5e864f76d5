//! Declarations to a signature.

use super::report_duplicates;
use crate::diagnostics::Diagnostics;
use crate::language::{
    CollectionType, Enum, EnumId, Field, Integer, Mixfix, Piece, Relation, Signature, Sort, Variant,
    VariantId,
};
use crate::names::{camel_case, plain, snake_case};
use crate::parse::syntax::{self, Input, Spelling};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use std::mem::take;
use syn::spanned::Spanned;
use syn::{Data, GenericArgument, PathArguments, Type, Visibility};

pub fn check(input: &mut Input, errors: &mut Diagnostics) -> Signature {
    drop_duplicate_declarations(input, errors);
    let term = input.enums.iter().position(|it| it.item.ident == "Term").unwrap_or_else(|| {
        if !input.damaged {
            errors.error(Span::call_site(), "a language needs its process signature: add `enum Term { … }`");
        }
        // Every rule would fail for the same reason.
        (input.rules, input.claims) = Default::default();
        input.enums.push(syntax::Enum {
            item: syn::parse_quote!(
                pub enum Term {}
            ),
            spellings: Vec::new(),
        });
        input.enums.len() - 1
    });
    if input.name.is_some() || input.extension.is_some() {
        share_enums(input, term);
    }
    check_name(input, errors);
    let mut signature = Signature {
        enums: input.enums.iter().map(|it| Enum { item: it.item.clone(), variants: Vec::new() }).collect(),
        variants: Vec::new(),
        term: EnumId(term),
        store: None,
        label: None,
        aliases: take(&mut input.aliases),
        predicates: take(&mut input.predicates),
        relations: Vec::new(),
        opaque: Vec::new(),
        collections: Vec::new(),
    };
    for (owner, declared) in take(&mut input.enums).into_iter().enumerate() {
        add_variants(&mut signature, EnumId(owner), declared, errors);
    }
    let mut aliased = |name| {
        let ty = signature.aliased(name)?.clone();
        Some(sort_of(&mut signature, &ty, 0))
    };
    let (store, label) = (aliased("Store"), aliased("Label"));
    for declaration in take(&mut input.relations) {
        let inputs = declaration.inputs.iter().map(|ty| sort_of(&mut signature, ty, 0)).collect();
        let output = declaration.output.as_ref().map_or(Sort::UNIT, |ty| sort_of(&mut signature, ty, 0));
        signature.relations.push(Relation { declaration, inputs, output });
    }
    Signature { store, label, ..signature }
}

/// An extension converts the values of every enum, so each is made as visible as the language, and that to its crate at least.
fn share_enums(input: &mut Input, term: usize) {
    let is_public = |vis: &Visibility| matches!(vis, Visibility::Public(_));
    let vis =
        Some(input.enums[term].item.vis.clone()).filter(is_public).unwrap_or(syn::parse_quote!(pub(crate)));
    input.enums.iter_mut().filter(|it| !is_public(&it.item.vis)).for_each(|it| it.item.vis = vis.clone());
}

/// The name of a language is that of a module too.
fn check_name(input: &mut Input, errors: &mut Diagnostics) {
    let types = input.enums.iter().map(|it| &it.item.ident).chain(input.aliases.iter().map(|it| &it.name));
    let mut taken = types.chain(input.relations.iter().map(|it| &it.name));
    if let Some(name) = input.name.take_if(|name| name == "Predicate" || taken.any(|it| it == name)) {
        errors.error(
            name.span(),
            format!("`{name}` already names a type or a relation; give the language another name"),
        );
    }
}

fn drop_duplicate_declarations(input: &mut Input, errors: &mut Diagnostics) {
    let named = |ident: &Ident| (plain(ident), ident.span());
    let generated = [("Predicate".to_owned(), Span::call_site())];
    let enums = input.enums.iter().map(|it| named(&it.item.ident));
    let types = generated.into_iter().chain(enums).chain(input.aliases.iter().map(|it| named(&it.name)));
    let mut first = report_duplicates("type", types, errors).into_iter().skip(1);
    let count = input.enums.len();
    input.enums.retain(|_| first.next() == Some(true));
    input.aliases.retain(|alias| first.next() == Some(true) && alias.name != "Term");
    input.damaged |= input.enums.len() < count;

    input.predicates.retain(|it| {
        let valid = syn::parse_str::<Ident>(&camel_case(&plain(&it.name))).is_ok();
        if !valid {
            errors.error(
                it.name.span(),
                format!("`{}` cannot name a variant of `Predicate`; rename it", it.name),
            );
        }
        valid
    });
    let names = input.predicates.iter().map(|it| (snake_case(&camel_case(&plain(&it.name))), it.name.span()));
    let mut first = report_duplicates("predicate", names, errors).into_iter();
    input.predicates.retain(|_| first.next() == Some(true));

    let names = input.predicates.iter().map(|it| &it.name).chain(input.relations.iter().map(|it| &it.name));
    let first = report_duplicates("predicate or relation", names.map(named), errors);
    let mut first = first.into_iter().skip(input.predicates.len());
    input.relations.retain(|_| first.next() == Some(true));
}

fn add_variants(signature: &mut Signature, owner: EnumId, declared: syntax::Enum, errors: &mut Diagnostics) {
    let syntax::Enum { mut item, spellings } = declared;
    let Data::Enum(data) = &mut item.data else { return };
    let mut printed: Vec<(String, String)> = Vec::new();
    for (variant, Spelling { mut infix, mut notations, call }) in
        take(&mut data.variants).into_iter().zip(spellings)
    {
        let (name, snake) = (plain(&variant.ident), snake_case(&plain(&variant.ident)));
        if let Some((other, _)) = printed.iter().find(|(_, text)| *text == snake) {
            let message = if *other == name {
                format!("there is already a constructor named `{name}`; rename one of them")
            } else {
                format!(
                    "`{other}` and `{name}` would both be written `{snake}` in programs; rename one of them"
                )
            };
            errors.error(variant.ident.span(), message);
            continue;
        }
        if let Some(notation) = &infix {
            let same_symbol =
                |it: &&Variant| it.infix.as_ref().is_some_and(|other| other.symbol == notation.symbol);
            if let Some(other) = signature.variants.iter().find(same_symbol) {
                let message = format!(
                    "`{}` already stands for `{}`; give `{name}` another symbol",
                    notation.symbol, other.name
                );
                errors.error(notation.span, message);
                infix = None;
                notations.retain(|it| !it.is_infix);
            } else if variant.fields.len() != 2 {
                let message =
                    format!("infix notation needs two arguments, but `{name}` has {}", variant.fields.len());
                errors.error(notation.span, message);
            }
        }
        let fields: Vec<_> = variant.fields.iter().map(|it| field(signature, it)).collect();
        let notations = usable(signature, notations, &fields, errors);
        signature.enums[owner.0].variants.push(VariantId(signature.variants.len()));
        signature.variants.push(Variant {
            name: variant.ident.clone(),
            owner,
            index: printed.len(),
            fields,
            infix,
            notations,
            is_call: call.is_some(),
        });
        printed.push((name, snake));
        data.variants.push(variant);
    }
    signature.enums[owner.0].item = item;
}

/// The notations less those that repeat an earlier one, or spread a field that is not a collection.
fn usable(
    signature: &Signature,
    notations: Vec<Mixfix>,
    fields: &[Field],
    errors: &mut Diagnostics,
) -> Vec<Mixfix> {
    let mut kept: Vec<Mixfix> = Vec::new();
    for notation in notations {
        let mut pieces =
            notation.pieces.iter().filter(|it| matches!(it, Piece::Field | Piece::Spread)).zip(fields);
        let is_collection =
            |sort: &Sort| matches!(sort, Sort::Bag(_)) || signature.collection(sort).is_some();
        if let Some((_, field)) =
            pieces.find(|(piece, field)| **piece == Piece::Spread && !is_collection(&field.sort))
        {
            errors.error(
                field.ty.span(),
                "only a `Vec`, a `VecDeque`, a `Multiset`, or an ordered set or map can be `#[spread]`",
            );
        } else if !kept.iter().any(|earlier| earlier.parts().eq(notation.parts())) {
            kept.push(notation);
        }
    }
    kept
}

fn field(signature: &mut Signature, field: &syn::Field) -> Field {
    let inside = applied(&field.ty, "Box").map(|inner| sort_of(signature, inner, 0));
    let inside = inside.filter(|sort| matches!(sort, Sort::Enum(_)));
    let boxed = inside.is_some();
    let sort = inside.unwrap_or_else(|| sort_of(signature, &field.ty, 0));
    Field { name: field.ident.clone(), ty: field.ty.clone(), sort, boxed }
}

/// The path of `name<…>` or `path::name<…>`, and its arguments.
fn generic<'a>(ty: &'a Type, name: &str) -> Option<(&'a syn::Path, Vec<&'a Type>)> {
    let path = match ty {
        Type::Group(group) => return generic(&group.elem, name),
        Type::Path(path) if path.qself.is_none() => &path.path,
        _ => return None,
    };
    let last = path.segments.last().filter(|last| last.ident == name)?;
    let PathArguments::AngleBracketed(generics) = &last.arguments else { return None };
    let types =
        generics.args.iter().map(|it| if let GenericArgument::Type(inner) = it { Some(inner) } else { None });
    Some((path, types.collect::<Option<_>>()?))
}

/// The `T` of `name<T>` or `path::name<T>`.
fn applied<'a>(ty: &'a Type, name: &str) -> Option<&'a Type> {
    if let [inner] = generic(ty, name)?.1[..] { Some(inner) } else { None }
}

/// Whether a collection is named bare or by a path into the standard library or this crate.
pub fn is_usual_path(path: &syn::Path) -> bool {
    let modules = ["collections", "vec", "btree_map", "btree_set", "vec_deque", "im", "imbl"];
    path.segments.iter().rev().nth(1).is_none_or(|module| modules.iter().any(|it| module.ident == it))
}

/// Notes what the next opaque type holds, if it is a collection.
fn note_collection(signature: &mut Signature, ty: &Type, aliases: usize) {
    for name in ["BTreeSet", "OrdSet", "Vec", "VecDeque", "BTreeMap", "OrdMap"] {
        let is_map = name.ends_with("Map");
        let usual = generic(ty, name)
            .filter(|(path, parts)| is_usual_path(path) && parts.len() == 1 + usize::from(is_map));
        if let Some((_, parts)) = usual {
            let mut sorts: Vec<_> = parts.into_iter().map(|part| sort_of(signature, part, aliases)).collect();
            let element = if is_map { Sort::Tuple(sorts) } else { sorts.remove(0) };
            let (opaque, has_braces) = (signature.opaque.len(), !name.starts_with("Vec"));
            signature.collections.push(CollectionType { opaque, element, is_map, has_braces });
        }
    }
}

/// `aliases` counts the aliases already followed, so that a cycle of them ends.
fn sort_of(signature: &mut Signature, ty: &Type, aliases: usize) -> Sort {
    let seen = match ty {
        Type::Group(inner) => Some(sort_of(signature, &inner.elem, aliases)),
        Type::Paren(inner) => Some(sort_of(signature, &inner.elem, aliases)),
        Type::Tuple(tuple) => {
            Some(Sort::Tuple(tuple.elems.iter().map(|it| sort_of(signature, it, aliases)).collect()))
        }
        Type::Reference(reference) if reference.elem.to_token_stream().to_string() == "str" => {
            Some(Sort::Str)
        }
        Type::Path(path) if path.qself.is_none() => {
            if let Some(inner) = applied(ty, "Multiset") {
                Some(Sort::Bag(sort_of(signature, inner, aliases).into()))
            } else if let Some(inner) = applied(ty, "Option") {
                Some(Sort::Option(sort_of(signature, inner, aliases).into()))
            } else {
                path.path.get_ident().and_then(|name| named_sort(signature, name, aliases))
            }
        }
        _ => None,
    };
    seen.unwrap_or_else(|| {
        let text = ty.to_token_stream().to_string();
        let known = signature.opaque.iter().position(|other| other.to_token_stream().to_string() == text);
        Sort::Opaque(known.unwrap_or_else(|| {
            note_collection(signature, ty, aliases);
            signature.opaque.push(ty.clone());
            signature.opaque.len() - 1
        }))
    })
}

fn named_sort(signature: &mut Signature, name: &Ident, aliases: usize) -> Option<Sort> {
    const MAX_ALIASES: usize = 4;
    if let Some(index) = signature.enums.iter().position(|it| it.item.ident == *name) {
        return Some(signature.sort_of(EnumId(index)));
    }
    if let Some(ty) = signature.aliases.iter().find(|alias| alias.name == *name).map(|alias| alias.ty.clone())
    {
        return (aliases < MAX_ALIASES).then(|| sort_of(signature, &ty, aliases + 1));
    }
    match &*name.to_string() {
        "bool" => Some(Sort::Bool),
        "char" => Some(Sort::Char),
        "String" => Some(Sort::String),
        other => Integer::named(other).map(Sort::Int),
    }
}
