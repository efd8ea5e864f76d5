//! The user's types, and what follows from the signature alone.

use super::data::{self, Constructor, DataType};
use super::derive::mentions;
use super::{Context, blamed_on, docs, local, require_data};
use crate::language::{Enum, EnumId, Field, Sort, VariantId};
use crate::names::{camel_case, plain, snake_case};
use crate::parse::syntax::{Alias, Predicate};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Path, Token, parse_quote};

/// What the macro derives or implements for every enum, and so drops from the user's own `derive`.
const PROVIDED: [&str; 9] =
    ["Clone", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash", "Text", "Finite"];

fn derives() -> TokenStream {
    quote!(#[derive(
        ::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq,
        ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash
    )])
}

pub fn predicate_variant(predicate: &Predicate) -> Ident {
    Ident::new(&camel_case(&plain(&predicate.name)), blamed_on(predicate.name.span()))
}

pub fn declarations(context: Context) -> TokenStream {
    let signature = context.signature;
    let enums = (0..signature.enums.len()).map(|index| declaration(context, EnumId(index)));
    let aliases = signature.aliases.iter().map(|Alias { attrs, vis, name, ty }| {
        let doc = docs::unless_present(attrs, &format!("The `{name}` of the language."));
        quote!(#(#attrs)* #doc #vis type #name = #ty;)
    });
    let predicates = signature.predicates.iter().map(|predicate| {
        let (attrs, name) = (&predicate.attrs, predicate_variant(predicate));
        let doc = docs::unless_present(attrs, &format!("The predicate `{}`.", predicate.name));
        quote!(#(#attrs)* #doc #name)
    });
    let (vis, derives) = (&signature.enums[signature.term.0].item.vis, derives());
    quote! {
        #(#derives #enums)*
        #(#aliases)*
        /// The predicates of the language.
        #derives
        #[derive(::core::marker::Copy)]
        #vis enum Predicate { #(#predicates),* }
    }
}

/// The enum with its arguments shared, and with documentation added.
fn declaration(context: Context, id: EnumId) -> DeriveInput {
    let (Enum { item, variants }, runtime) = (&context.signature.enums[id.0], context.runtime);
    let mut item = item.clone();
    item.attrs = item.attrs.into_iter().filter_map(without_provided).collect();
    item.attrs.extend(docs::unless_present(
        &item.attrs,
        if id == context.signature.term { "A term of the language." } else { "Data of the language." },
    ));
    item.attrs.extend((id == context.signature.term).then(|| docs::manual(context)));
    let Data::Enum(data) = &mut item.data else { return item };
    for (declared, &variant) in data.variants.iter_mut().zip(variants) {
        let variant = context.signature.variant(variant);
        declared
            .attrs
            .extend(docs::unless_present(&declared.attrs, &docs::usage(context.signature, variant)));
        for (field, Field { ty, sort, name, .. }) in declared.fields.iter_mut().zip(&variant.fields) {
            field.attrs.extend(
                name.as_ref().and_then(|name| docs::unless_present(&field.attrs, &format!("Its `{name}`."))),
            );
            if *sort == Sort::Process {
                field.ty = parse_quote!(#runtime::Sub<#ty>);
            }
        }
    }
    item
}

fn without_provided(attr: Attribute) -> Option<Attribute> {
    let listed = attr
        .path()
        .is_ident("derive")
        .then(|| attr.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated));
    let Some(Ok(paths)) = listed else { return Some(attr) };
    let is_provided =
        |path: &Path| path.segments.last().is_some_and(|last| PROVIDED.iter().any(|name| last.ident == name));
    let kept: Vec<_> = paths.into_iter().filter(|path| !is_provided(path)).collect();
    (!kept.is_empty()).then(|| parse_quote!(#[derive(#(#kept),*)]))
}

pub fn impls(context: Context) -> TokenStream {
    let Context { signature, runtime, term, .. } = context;
    let mut kinds = Kinds::default();
    let enums: Vec<_> =
        (0..signature.enums.len()).map(|index| enum_impls(context, EnumId(index), &mut kinds)).collect();
    let kinds = kinds.0.iter().enumerate().map(|(index, (_, ty))| {
        let (name, probe) = (format_ident!("__tss_kind{index}"), data::probe(ty));
        quote!(fn #name() -> __tss::Kind<#ty> { #probe })
    });
    let (types, has_notation, grammar) =
        (signature.enums.iter().map(|it| &it.item.ident), signature.has_notation(), local("grammar"));
    let constructors = signature.operators().iter().map(|&operator| constructor(context, operator));
    let (variants, names) = (
        signature.predicates.iter().map(predicate_variant),
        signature.predicates.iter().map(|it| plain(&it.name)),
    );
    let (f, assertions) = (local("f"), assertions(context));
    let name = if signature.predicates.is_empty() {
        quote!(match *self {})
    } else {
        quote!(#f.pad(match *self { #(Self::#variants => #names,)* }))
    };
    quote! {
        static __TSS_SYNTAX: __tss::Syntax = __tss::Syntax::new(#has_notation, |#grammar| { #(<#types as #runtime::Text>::describe(#grammar);)* });
        #(#kinds)*
        #(#enums)*
        #assertions

        impl #term { #(#constructors)* }

        impl ::core::fmt::Display for Predicate {
            fn fmt(&self, #f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #name }
        }
    }
}

/// The distinct types of fields, as text and as tokens. Each gets one function for its `Kind`.
#[derive(Default)]
struct Kinds(Vec<(String, TokenStream)>);

impl Kinds {
    fn of(&mut self, field: &Field) -> TokenStream {
        if field.sort == Sort::Process {
            let ty = &field.ty;
            return quote!(__tss::Kind::<__tss::Sub<#ty>>::of_text());
        }
        let (text, count) = (field.ty.to_token_stream().to_string(), self.0.len());
        let index = self.0.iter().position(|(known, _)| *known == text).unwrap_or(count);
        self.0.extend((index == count).then(|| (text, field.ty.to_token_stream())));
        let name = format_ident!("__tss_kind{index}");
        quote!(#name())
    }
}

fn enum_impls(context: Context, id: EnumId, kinds: &mut Kinds) -> TokenStream {
    let (Context { signature, runtime, .. }, Enum { item, variants }) =
        (context, &context.signature.enums[id.0]);
    let Data::Enum(declared) = &item.data else { return TokenStream::new() };
    let constructors = declared.variants.iter().zip(variants).map(|(declared, &variant)| {
        let (variant, name) = (signature.variant(variant), &declared.ident);
        let recursive_fields =
            variant.fields.iter().filter(|field| field.sort == signature.sort_of(id)).count();
        let kinds = variant.fields.iter().map(|field| kinds.of(field)).collect();
        Constructor {
            name,
            path: quote!(Self::#name),
            fields: &declared.fields,
            kinds,
            notations: &variant.notations,
            is_call: variant.is_call,
            recursive_fields,
        }
    });
    let lineage = context.language.first_base().map(|base| format!("{base}::{}", item.ident));
    let data = DataType {
        lineage,
        name: &item.ident,
        generics: &item.generics,
        constructors: constructors.collect(),
    };
    let text = data.text(runtime, &[], &quote!(__TSS_SYNTAX));
    // A bound under `for<…>` may be false: the impl then simply does not apply.
    let types = declared.variants.iter().flat_map(|variant| &variant.fields).map(|field| &field.ty);
    let bounds: Vec<_> = types.map(|ty| quote!(for<'__tss> #ty: #runtime::Finite)).collect();
    let finite = (!signature.is_infinite(&signature.sort_of(id))).then(|| data.finite(runtime, &bounds));
    let (name, f, source) = (&item.ident, local("f"), local("text"));
    let parse =
        if id == signature.term { quote!(__tss::parse_term) } else { quote!(#runtime::Text::from_text) };
    // If the user derives either, perhaps under `cfg_attr`, the form is theirs.
    let is_derived = |name: &Ident| item.attrs.iter().any(|attr| mentions(attr.meta.to_token_stream(), name));
    let has_serde = ["Serialize", "Deserialize"].iter().any(|it| is_derived(&format_ident!("{it}")));
    let serde = (!has_serde).then(|| quote!(#runtime::__tss_with_serde! { #name }));
    quote! {
        #text
        #finite
        #serde

        impl ::core::fmt::Display for #name {
            fn fmt(&self, #f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&__tss::Kind::of_text().show(self), #f)
            }
        }

        impl ::core::str::FromStr for #name {
            type Err = #runtime::Error;

            fn from_str(#source: &::core::primitive::str) -> __tss::Result<Self> {
                #parse(#source)
            }
        }
    }
}

/// The bounds on data.
fn assertions(context: Context) -> TokenStream {
    let signature = context.signature;
    // The store and the label are checked as the associated types of `Process`.
    let is_argument = |index: &usize| {
        signature.variants.iter().flat_map(|it| &it.fields).any(|it| it.sort.contains(&Sort::Opaque(*index)))
    };
    let bounds =
        (0..signature.opaque.len()).filter(is_argument).map(|index| require_data(&signature.opaque[index]));
    // A language that is only there for its laws is not dead code.
    let used = signature.enums.iter().map(|it| &it.item.ident);
    let aliases = signature.aliases.iter().map(|it| &it.name);
    quote!(const _: () = { #(#bounds)* #(let _ = ::core::marker::PhantomData::<#aliases>;)* #(let _ = <#used as ::core::str::FromStr>::from_str;)* };)
}

/// The snake_case function for an operator. A keyword becomes a raw name, or if it cannot, ends in `_`.
fn constructor(context: Context, id: VariantId) -> TokenStream {
    let (variant, runtime) = (context.signature.variant(id), context.runtime);
    let snake = snake_case(&plain(&variant.name));
    let name = match &*snake {
        "self" | "super" | "crate" => format_ident!("{snake}_"),
        _ => Ident::new_raw(&snake, Span::call_site()),
    };
    let parameters: Vec<_> = (0..variant.fields.len())
        .map(|index| Ident::new(&format!("arg{index}"), Span::mixed_site()))
        .collect();
    let types = variant
        .fields
        .iter()
        .map(|field| if field.boxed { context.rust_type(&field.sort) } else { field.ty.to_token_stream() });
    let values = variant.fields.iter().zip(&parameters).map(|(field, parameter)| match field {
        Field { sort: Sort::Process, .. } => {
            quote!(<#runtime::Sub<Self> as ::core::convert::From<Self>>::from(#parameter))
        }
        Field { boxed: true, .. } => quote!(__tss::Box::new(#parameter)),
        _ => quote!(#parameter),
    });
    let (value, doc) = (context.construct(id, values), docs::usage(context.signature, variant));
    let lint = (snake == "term").then(|| quote!(#[allow(clippy::self_named_constructors)]));
    let long = (variant.fields.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote!(#[doc = #doc] #lint #long #[must_use] pub fn #name(#(#parameters: #types),*) -> Self { #value })
}

/// The functions through which the runtime takes terms apart and puts them together.
pub fn structure(context: Context) -> TokenStream {
    let Context { signature, runtime, .. } = context;
    let [term, index, next, arg] = ["term", "index", "next", "arg"].map(local);
    let (mut numbers, mut args, mut copies) = (Vec::new(), Vec::new(), Vec::new());
    for (number, &id) in signature.operators().iter().enumerate() {
        let (variant, name) = (signature.variant(id), &signature.variant(id).name);
        numbers.push(quote!(Self::#name { .. } => #number,));
        for (position, field) in variant.arguments().enumerate() {
            let pattern = context.construct(
                id,
                (0..variant.fields.len()).map(|at| if at == field { quote!(#arg) } else { quote!(_) }),
            );
            args.push(quote!((#pattern, #position) => ::core::option::Option::Some(#arg),));
        }
        let fields = || {
            variant
                .fields
                .iter()
                .enumerate()
                .map(|(at, field)| (local(&format!("field{at}")), field.sort == Sort::Process))
        };
        let pattern = context
            .construct(id, fields().map(|(name, is_arg)| if is_arg { quote!(_) } else { quote!(ref #name) }));
        let copy =
            context.construct(
                id,
                fields().map(|(name, is_arg)| {
                    if is_arg { quote!(#next()) } else { quote!(::core::clone::Clone::clone(#name)) }
                }),
            );
        copies.push(quote!(#pattern => #copy,));
    }
    let call = signature.variants.iter().find(|it| it.is_call).map(|it| &it.name).into_iter();
    quote! {
        #(fn call(#term: &Self) -> ::core::option::Option<&#runtime::Call<Self>> {
            #[allow(unreachable_patterns)]
            match #term { Self::#call(#arg) => ::core::option::Option::Some(#arg), _ => ::core::option::Option::None }
        })*

        #[inline]
        fn operator(#term: &Self) -> ::core::primitive::usize {
            match *#term { #(#numbers)* }
        }

        #[inline]
        fn arg(#term: &Self, #index: ::core::primitive::usize) -> ::core::option::Option<&#runtime::Sub<Self>> {
            match (#term, #index) { #(#args)* _ => ::core::option::Option::None }
        }

        fn with_args(#term: &Self, #next: &mut dyn ::core::ops::FnMut() -> #runtime::Sub<Self>) -> Self {
            match *#term { #(#copies)* }
        }
    }
}
