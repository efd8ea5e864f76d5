//! `Text` and `Finite` for an enum or a struct, inside `tss!` or derived.

use super::{local, optional};
use crate::language::Infix;
use crate::names::{plain, snake_case};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Fields, Generics};

pub struct DataType<'a> {
    pub name: &'a Ident,
    pub generics: &'a Generics,
    pub constructors: Vec<Constructor<'a>>,
}

pub struct Constructor<'a> {
    pub name: &'a Ident,
    /// `Self` or `Self::Name`.
    pub path: TokenStream,
    pub fields: &'a Fields,
    /// For each field, an expression for its `Kind`.
    pub kinds: Vec<TokenStream>,
    pub infix: Option<&'a Infix>,
    /// How many of its fields could lead back to its own type.
    pub recursive_fields: usize,
}

/// A constructor over values for its fields, as an expression or a pattern.
pub fn construct(
    path: &TokenStream,
    fields: &Fields,
    values: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let (values, names) = (values.into_iter(), fields.iter().map(|field| &field.ident));
    match fields {
        Fields::Named(_) => quote!(#path { #(#names: #values),* }),
        Fields::Unnamed(_) => quote!(#path(#(#values),*)),
        Fields::Unit => path.clone(),
    }
}

/// An expression for the `Kind` of a type, with whichever of the optional traits it has.
pub fn probe(ty: &TokenStream) -> TokenStream {
    kind_of(&quote!(__tss::Probe::<#ty>(::core::marker::PhantomData)))
}

/// The same for the type of a `Probe`.
pub fn kind_of(probe: &TokenStream) -> TokenStream {
    let name = local("probe");
    quote!({
        use __tss::probes::*;
        let #name = &#probe;
        #name.tss_text().with(#name.tss_values(), #name.tss_default())
    })
}

pub fn infix(Infix { symbol, precedence, right, .. }: &Infix) -> TokenStream {
    quote!(__tss::Infix { symbol: #symbol, precedence: #precedence, right: #right })
}

impl Constructor<'_> {
    fn over(&self, value: impl Fn(usize, &TokenStream) -> TokenStream) -> TokenStream {
        construct(
            &self.path,
            self.fields,
            self.kinds.iter().enumerate().map(|(index, kind)| value(index, kind)),
        )
    }

    fn binders(&self) -> Vec<Ident> {
        (0..self.fields.len()).map(|index| local(&format!("field{index}"))).collect()
    }

    fn description(&self) -> TokenStream {
        let (declared, arity, recursive) = (plain(self.name), self.fields.len(), self.recursive_fields);
        let (name, infix) = (snake_case(&declared), optional(self.infix.filter(|_| arity == 2).map(infix)));
        quote!(__tss::Variant { declared: #declared, name: #name, arity: #arity, infix: #infix, symbols: __TSS_OWN_SYMBOLS, recursive_fields: #recursive })
    }
}

impl DataType<'_> {
    fn header(&self, implemented: &TokenStream, bounds: &[TokenStream]) -> TokenStream {
        let (name, (parameters, arguments, clause)) = (self.name, self.generics.split_for_impl());
        let own = clause.iter().flat_map(|clause| &clause.predicates);
        quote!(impl #parameters #implemented for #name #arguments where #(#own,)* #(#bounds,)*)
    }

    /// Each arm is a closure, so that a deep term does not pay at every level for the locals of all arms.
    pub fn text(&self, runtime: &TokenStream, bounds: &[TokenStream], symbols: &TokenStream) -> TokenStream {
        let [out, node, source, readers, found] = ["out", "node", "source", "readers", "found"].map(local);
        let mut kinds: Vec<_> =
            self.constructors.iter().flat_map(|it| it.kinds.iter().zip(it.fields)).collect();
        kinds.sort_by_cached_key(|(_, field)| field.ty.to_token_stream().to_string());
        kinds.dedup_by_key(|(_, field)| field.ty.to_token_stream().to_string());
        let kinds = kinds.into_iter().map(|(kind, _)| kind);
        let writes = self.constructors.iter().enumerate().map(|(index, constructor)| {
            let (binders, kinds) = (constructor.binders(), &constructor.kinds);
            let pattern = construct(&constructor.path, constructor.fields, binders.iter().map(|binder| quote!(ref #binder)));
            quote!(#pattern => __tss::escape(|| #out.variant(&__TSS_VARIANTS[#index], &[#(&#kinds.show(#binders)),*])),)
        });
        let reads = self
            .constructors
            .iter()
            .map(|it| it.over(|index, kind| quote!(#kind.read(#node.child(#index))?)));
        let draws = self.constructors.iter().map(|it| it.over(|_, kind| quote!(#kind.draw(#source)?)));
        let (header, name) = (self.header(&quote!(#runtime::Text), bounds), plain(self.name));
        let descriptions = self.constructors.iter().map(Constructor::description);
        quote! {
            const _: () = {
                const __TSS_OWN_SYMBOLS: &[__tss::Infix] = #symbols;
                const __TSS_VARIANTS: &[__tss::Variant] = &[#(#descriptions),*];

                #header {
                    fn symbols(#found: &mut __tss::Symbols) {
                        static __TSS_MARK: ::core::primitive::u8 = 0;
                        if #found.enter::<Self>(&__TSS_MARK) {
                            #found.add(__TSS_OWN_SYMBOLS);
                            #((#kinds.symbols)(#found);)*
                        }
                    }

                    fn write(&self, #out: &mut __tss::Printer<'_, '_>) -> ::core::fmt::Result {
                        match *self { #(#writes)* }
                    }

                    fn read(#node: __tss::Node<'_>) -> __tss::Result<Self> {
                        #node.grouped_by(__TSS_OWN_SYMBOLS, |#node| {
                            let #readers: &[fn(__tss::Node<'_>) -> __tss::Result<Self>] = &[#(|#node| ::core::result::Result::Ok(#reads)),*];
                            #readers[#node.variant(#name, __TSS_VARIANTS)?](#node)
                        })
                    }

                    fn draw(#source: &mut __tss::Source) -> ::core::option::Option<Self> {
                        #source.variant(__TSS_VARIANTS, &[#(|#source| ::core::option::Option::Some(#draws)),*])
                    }
                }
            };
        }
    }

    pub fn finite(&self, runtime: &TokenStream, bounds: &[TokenStream]) -> TokenStream {
        let nested = |it: &Constructor| {
            it.fields.iter().map(|field| &field.ty).rev().fold(quote!(()), |rest, ty| quote!((#ty, #rest)))
        };
        let all_types = self.constructors.iter().map(nested);
        let by_constructor = self.constructors.iter().map(|constructor| {
            let (binders, types) = (constructor.binders(), nested(constructor));
            let pattern = binders.iter().rev().fold(quote!(()), |rest, binder| quote!((#binder, #rest)));
            let value = construct(&constructor.path, constructor.fields, binders.iter().map(|binder| quote!(#binder)));
            quote!(__tss::Box::new(::core::iter::Iterator::map(<#types as #runtime::Finite>::values(), |#pattern| #value)))
        });
        let (header, count, lists) =
            (self.header(&quote!(#runtime::Finite), bounds), self.constructors.len(), local("lists"));
        quote! {
            #header {
                const HAS_VALUES: ::core::primitive::bool = #(<#all_types as #runtime::Finite>::HAS_VALUES ||)* false;

                fn values() -> impl ::core::iter::Iterator<Item = Self> {
                    let #lists: [__tss::Box<dyn ::core::iter::Iterator<Item = Self> + '_>; #count] = [#(#by_constructor),*];
                    ::core::iter::Iterator::flatten(::core::iter::IntoIterator::into_iter(#lists))
                }
            }
        }
    }
}
