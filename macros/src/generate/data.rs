//! `Text` and `Finite` for an enum or a struct, inside `tss!` or derived.

use super::{local, optional};
use crate::language::{Mixfix, Piece};
use crate::names::{plain, snake_case};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Fields, Generics};

pub struct DataType<'a> {
    pub name: &'a Ident,
    pub generics: &'a Generics,
    /// See the runtime's `Variant::lineage`.
    pub lineage: Option<String>,
    pub constructors: Vec<Constructor<'a>>,
}

pub struct Constructor<'a> {
    pub name: &'a Ident,
    /// `Self` or `Self::Name`.
    pub path: TokenStream,
    pub fields: &'a Fields,
    /// For each field, an expression for its `Kind`.
    pub kinds: Vec<TokenStream>,
    pub notations: &'a [Mixfix],
    pub is_call: bool,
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

/// A reference to the value behind `reference` that can be written, with `Debug` if it has no text form.
pub fn shown(reference: &Ident) -> TokenStream {
    quote!(&{ use __tss::probes::*; (&__tss::Probe::of(#reference)).tss_text() }.show(#reference))
}

fn notation(Mixfix { pieces, precedence, right, .. }: &Mixfix) -> TokenStream {
    let pieces = pieces.iter().map(|piece| match piece {
        Piece::Token(text) => quote!(Token(#text)),
        Piece::Space => quote!(Space),
        Piece::Field => quote!(Field),
        Piece::Spread => quote!(Spread),
    });
    let precedence = optional(*precedence);
    quote!(__tss::Notation { pieces: &[#(__tss::Piece::#pieces),*], precedence: #precedence, right: #right })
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

    fn description(&self, index: usize, syntax: &TokenStream, lineage: Option<&String>) -> TokenStream {
        let (declared, Constructor { recursive_fields, is_call, .. }) = (plain(self.name), self);
        let (name, notations) = (snake_case(&declared), self.notations.iter().map(notation));
        let lineage = optional(lineage);
        quote!(__tss::Variant {
            index: #index, declared: #declared, name: #name, notations: &[#(#notations),*], syntax: &#syntax,
            recursive_fields: #recursive_fields, is_call: #is_call, lineage: #lineage,
        })
    }
}

impl DataType<'_> {
    fn header(&self, implemented: &TokenStream, bounds: &[TokenStream]) -> TokenStream {
        let (name, (parameters, arguments, clause)) = (self.name, self.generics.split_for_impl());
        let own = clause.iter().flat_map(|clause| &clause.predicates);
        quote!(impl #parameters #implemented for #name #arguments where #(#own,)* #(#bounds,)*)
    }

    /// Each arm is a closure, so that a deep term does not pay at every level for the locals of all arms.
    pub fn text(&self, runtime: &TokenStream, bounds: &[TokenStream], syntax: &TokenStream) -> TokenStream {
        let [out, value, source, readers, grammar] =
            ["out", "value", "source", "readers", "grammar"].map(local);
        let fields =
            self.constructors.iter().map(|it| &it.kinds).map(|kinds| quote!(&[#(#kinds.describe),*]));
        let writes = self.constructors.iter().enumerate().map(|(index, constructor)| {
            let (binders, kinds) = (constructor.binders(), &constructor.kinds);
            let pattern = construct(&constructor.path, constructor.fields, binders.iter().map(|binder| quote!(ref #binder)));
            quote!(#pattern => __tss::escape(|| #out.variant(&__TSS_VARIANTS[#index], &[#(&#kinds.show(#binders)),*])),)
        });
        let reads = self
            .constructors
            .iter()
            .map(|it| it.over(|index, kind| quote!((#kind.read)(#value.part(#index)?)?)));
        let draws = self.constructors.iter().map(|it| it.over(|_, kind| quote!(#kind.draw(#source)?)));
        let (header, name) = (self.header(&quote!(#runtime::Text), bounds), plain(self.name));
        let descriptions = self
            .constructors
            .iter()
            .enumerate()
            .map(|(index, it)| it.description(index, syntax, self.lineage.as_ref()));
        quote! {
            const _: () = {
                static __TSS_VARIANTS: &[__tss::Variant] = &[#(#descriptions),*];

                #header {
                    fn describe(#grammar: &mut __tss::Grammar) -> __tss::Slot {
                        #grammar.enumeration::<Self>(#name, __TSS_VARIANTS, &[#(#fields),*])
                    }

                    fn write(&self, #out: &mut dyn __tss::Sink) -> ::core::fmt::Result {
                        match *self { #(#writes)* }
                    }

                    fn read(#value: &__tss::Value) -> ::core::option::Option<Self> {
                        let #readers: &[fn(&__tss::Value) -> ::core::option::Option<Self>] = &[#(|#value| ::core::option::Option::Some(#reads)),*];
                        #readers.get(#value.variant()?)?(#value)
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
