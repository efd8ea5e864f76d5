//! What an extension has to do with its ancestors: the names around them, and `From` for each of their enums.

use super::{Context, data, local};
use crate::language::Sort;
use crate::names::plain;
use crate::parse::syntax::Ancestor;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, GenericArgument, PathArguments, Type};

/// Through so many aliases a type is followed, so that a cycle of them ends.
const MAX_ALIASES: usize = 8;

/// The module of each ancestor. The module of an extension has that of its base as `__tss_base`.
fn modules<'a>(context: Context<'a>) -> impl Iterator<Item = (TokenStream, &'a Ancestor)> {
    context.language.extension.iter().flat_map(|extension| {
        let paths = std::iter::successors(Some(extension.path.to_token_stream()), |path| {
            Some(quote!(#path::__tss_base))
        });
        paths.zip(&extension.ancestors)
    })
}

/// Brings in what the inherited code may name.
pub fn imports(context: Context) -> TokenStream {
    let Some(path) = context.language.extension.as_ref().map(|it| &it.path) else {
        return TokenStream::new();
    };
    let around = modules(context).map(|(module, _)| module);
    let link = context.language.name.is_some().then(|| {
        quote!(
            #[doc(hidden)]
            #[allow(unused_imports)]
            pub mod __tss_base {
                pub use super::__tss_parent::*;
            }
        )
    });
    quote! {
        #(#[allow(unused_imports)] use #around::__tss_around::*;)*
        #[allow(unused_imports)]
        use #path::{self as __tss_parent};
        #link
    }
}

pub fn impls(context: Context) -> TokenStream {
    modules(context)
        .map(|(module, ancestor)| Converter { context, module: &module, ancestor }.impls())
        .collect()
}

struct Converter<'a> {
    context: Context<'a>,
    module: &'a TokenStream,
    ancestor: &'a Ancestor,
}

fn function(name: &Ident) -> Ident {
    local(&format!("convert_{}", plain(name)))
}

impl Converter<'_> {
    /// There are none if a type from outside holds an enum, as nothing says how to take it apart.
    fn impls(&self) -> TokenStream {
        let Some(impls) = self.ancestor.enums.iter().map(|it| self.of_enum(it)).collect::<Option<Vec<_>>>()
        else {
            return TokenStream::new();
        };
        quote!(#[allow(non_snake_case, clippy::all)] const _: () = { #(#impls)* };)
    }

    fn of_enum(&self, DeriveInput { ident: name, data, .. }: &DeriveInput) -> Option<TokenStream> {
        let (Data::Enum(data), Converter { context: Context { term, .. }, module, .. }) = (data, self) else {
            return None;
        };
        let ([value, seen], function) = (["value", "seen"].map(local), function(name));
        let arms = data.variants.iter().map(|variant| {
            let binders: Vec<_> = (0..variant.fields.len()).map(|at| local(&format!("field{at}"))).collect();
            let is_call =
                self.context.signature.variants.iter().any(|it| it.is_call && it.name == variant.ident);
            let (own, old) = (&variant.ident, quote!(#module::#name));
            if is_call && name == *term {
                return Some(quote!(#old::#own(ref #value) => #name::#own(__tss::retyped(#value)),));
            }
            let fields =
                variant.fields.iter().zip(&binders).map(|(field, binder)| match self.is_process(&field.ty) {
                    true => {
                        let convert = self::function(term);
                        Some(quote!(#seen.argument(#binder, #convert)))
                    }
                    false => self.value(&field.ty, quote!(#binder), 0),
                });
            let new =
                data::construct(&quote!(#name::#own), &variant.fields, fields.collect::<Option<Vec<_>>>()?);
            let old = data::construct(
                &quote!(#old::#own),
                &variant.fields,
                binders.iter().map(|it| quote!(ref #it)),
            );
            Some(quote!(#old => #new,))
        });
        let arms = arms.collect::<Option<Vec<_>>>()?;
        Some(quote! {
            fn #function(#value: &#module::#name, #seen: &mut __tss::Converted<#term>) -> #name {
                let _ = &#seen;
                #[allow(unreachable_patterns)]
                __tss::grow(|| match *#value { #(#arms)* _ => __tss::never() })
            }

            impl ::core::convert::From<&#module::#name> for #name {
                fn from(#value: &#module::#name) -> Self {
                    #function(#value, &mut __tss::Converted::default())
                }
            }

            impl ::core::convert::From<#module::#name> for #name {
                fn from(#value: #module::#name) -> Self {
                    #function(&#value, &mut __tss::Converted::default())
                }
            }
        })
    }

    /// Whether a field of this type is a `Sub`.
    fn is_process(&self, ty: &Type) -> bool {
        let text = ty.to_token_stream().to_string();
        let mut fields = self.context.signature.variants.iter().flat_map(|variant| &variant.fields);
        fields.any(|it| it.sort == Sort::Process && it.ty.to_token_stream().to_string() == text)
    }

    /// Whether the type is another one here than in the ancestor.
    fn differs(&self, tokens: TokenStream, aliases: usize) -> bool {
        let mut is_qualified = false;
        tokens.into_iter().any(|token| {
            let is_foreign = std::mem::replace(
                &mut is_qualified,
                matches!(&token, TokenTree::Punct(it) if it.as_char() == ':'),
            );
            match token {
                TokenTree::Group(group) => self.differs(group.stream(), aliases),
                TokenTree::Ident(word) if !is_foreign => {
                    let aliased =
                        self.context.signature.aliased(&word.to_string()).filter(|_| aliases < MAX_ALIASES);
                    word == "Predicate"
                        || self.ancestor.enums.iter().any(|it| it.ident == word)
                        || aliased.is_some_and(|ty| self.differs(ty.to_token_stream(), aliases + 1))
                }
                _ => false,
            }
        })
    }

    /// The conversion of what `value` refers to.
    fn value(&self, ty: &Type, value: TokenStream, aliases: usize) -> Option<TokenStream> {
        if !self.differs(ty.to_token_stream(), 0) {
            return Some(quote!(::core::clone::Clone::clone(#value)));
        }
        let ([item, other, seen], inside) =
            (["item", "other", "seen"].map(local), |ty, value| self.value(ty, value, aliases));
        let last = match ty {
            Type::Group(inner) => return inside(&inner.elem, value),
            Type::Paren(inner) => return inside(&inner.elem, value),
            Type::Array(array) => {
                return inside(&array.elem, quote!(#item))
                    .map(|each| quote!((#value).each_ref().map(|#item| #each)));
            }
            Type::Tuple(tuple) => {
                let parts = tuple.elems.iter().zip((0..).map(syn::Index::from));
                let parts =
                    parts.map(|(ty, at)| inside(ty, quote!(&(#value).#at))).collect::<Option<Vec<_>>>()?;
                return Some(quote!((#(#parts,)*)));
            }
            Type::Path(path) => path.path.segments.last()?,
            _ => return None,
        };
        let PathArguments::AngleBracketed(generics) = &last.arguments else {
            if let Some(ty) = self.context.signature.aliased(&last.ident.to_string()) {
                return self.value(ty, value, Some(aliases + 1).filter(|&it| it < MAX_ALIASES)?);
            }
            let function = function(&self.ancestor.enums.iter().find(|it| it.ident == last.ident)?.ident);
            return Some(quote!(#function(#value, #seen)));
        };
        let parts =
            generics.args.iter().map(|it| if let GenericArgument::Type(ty) = it { Some(ty) } else { None });
        let collected = |each| quote!(::core::iter::Iterator::collect(::core::iter::Iterator::map((#value).iter(), #each)));
        Some(match (&*last.ident.to_string(), &parts.collect::<Option<Vec<_>>>()?[..]) {
            ("Box" | "Arc", [Type::Slice(slice)]) => {
                inside(&slice.elem, quote!(#item)).map(|it| collected(quote!(|#item| #it)))?
            }
            (pointer @ ("Box" | "Arc"), [inner]) => {
                let (pointer, inner) =
                    (Ident::new(pointer, Span::call_site()), inside(inner, quote!(&**#value))?);
                quote!(__tss::#pointer::new(#inner))
            }
            ("Option", [inner]) => {
                inside(inner, quote!(#item)).map(|each| quote!((#value).as_ref().map(|#item| #each)))?
            }
            ("Result", [ok, error]) => {
                let (ok, error) = (inside(ok, quote!(#item))?, inside(error, quote!(#item))?);
                quote!((#value).as_ref().map(|#item| #ok).map_err(|#item| #error))
            }
            ("Vec" | "VecDeque" | "LinkedList" | "BTreeSet" | "OrdSet" | "Multiset", [inner]) => {
                inside(inner, quote!(#item)).map(|each| collected(quote!(|#item| #each)))?
            }
            ("BTreeMap" | "OrdMap", [key, held]) => {
                let (key, held) = (inside(key, quote!(#item))?, inside(held, quote!(#other))?);
                collected(quote!(|(#item, #other)| (#key, #held)))
            }
            _ => return None,
        })
    }
}
