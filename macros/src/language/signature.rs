//! The signature: process constructors, data types, predicates and relations.

use super::{Head, Mixfix, Sort};
use crate::parse::syntax::{self, Alias, Predicate};
use proc_macro2::{Ident, Span};
use quote::ToTokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnumId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariantId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PredicateId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(pub usize);

pub struct Signature {
    pub enums: Vec<Enum>,
    pub variants: Vec<Variant>,
    /// `enum Term`.
    pub term: EnumId,
    pub store: Option<Sort>,
    pub label: Option<Sort>,
    pub aliases: Vec<Alias>,
    pub predicates: Vec<Predicate>,
    pub relations: Vec<Relation>,
    pub opaque: Vec<syn::Type>,
    pub collections: Vec<CollectionType>,
}

/// An opaque type that is a set, a list or a map by its name.
pub struct CollectionType {
    /// Its place in `Signature::opaque`.
    pub opaque: usize,
    /// For a map, a key and its value.
    pub element: Sort,
    pub is_map: bool,
    /// Program text has it in braces.
    pub has_braces: bool,
}

pub struct Relation {
    pub declaration: syntax::Relation,
    pub inputs: Vec<Sort>,
    /// `()` if it is declared with none.
    pub output: Sort,
}

pub struct Enum {
    pub item: syn::DeriveInput,
    pub variants: Vec<VariantId>,
}

pub struct Variant {
    pub name: Ident,
    pub owner: EnumId,
    /// Its place in its enum.
    pub index: usize,
    pub fields: Vec<Field>,
    /// How rules write it.
    pub infix: Option<Infix>,
    /// How programs write it. The first is printed.
    pub notations: Vec<Mixfix>,
    /// It is marked `#[call]`.
    pub is_call: bool,
}

pub struct Field {
    pub name: Option<Ident>,
    pub ty: syn::Type,
    pub sort: Sort,
    /// Written `Box<E>` for a declared enum `E`. Rules see through the box.
    pub boxed: bool,
}

#[derive(Clone)]
pub struct Infix {
    pub symbol: String,
    pub precedence: u16,
    pub right: bool,
    pub span: Span,
}

impl Variant {
    /// The positions of its process arguments.
    pub fn arguments(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.fields.len()).filter(|&i| self.fields[i].sort == Sort::Process)
    }

    /// Whether it takes two processes and no data.
    pub fn is_binary(&self) -> bool {
        self.fields.len() == 2 && self.arguments().count() == 2
    }
}

impl Signature {
    /// A variant's fields as they are declared, in braces, in parentheses or not at all.
    pub fn declared_fields(&self, id: VariantId) -> &syn::Fields {
        let variant = self.variant(id);
        match &self.enums[variant.owner.0].item.data {
            syn::Data::Enum(data) => &data.variants[variant.index].fields,
            _ => &syn::Fields::Unit,
        }
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.variants[id.0]
    }

    /// Whether any variant has a `#[notation]`.
    pub fn has_notation(&self) -> bool {
        self.variants.iter().flat_map(|it| &it.notations).any(|it| !it.is_infix)
    }

    pub fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0]
    }

    /// The constructors of `Term`.
    pub fn operators(&self) -> &[VariantId] {
        &self.enums[self.term.0].variants
    }

    pub fn is_operator(&self, id: VariantId) -> bool {
        self.variant(id).owner == self.term
    }

    pub fn sort_of(&self, owner: EnumId) -> Sort {
        if owner == self.term { Sort::Process } else { Sort::Enum(owner) }
    }

    pub fn store_sort(&self) -> Sort {
        self.store.clone().unwrap_or(Sort::UNIT)
    }

    pub fn label_sort(&self) -> Sort {
        self.label.clone().unwrap_or(Sort::UNIT)
    }

    /// The type that `type name = …;` gives.
    pub fn aliased(&self, name: &str) -> Option<&syn::Type> {
        self.aliases.iter().find(|alias| alias.name == name).map(|alias| &alias.ty)
    }

    /// The sort of the elements of a set or a list.
    pub fn element_of(&self, sort: &Sort) -> Option<&Sort> {
        self.collection(sort).filter(|it| !it.is_map).map(|it| &it.element)
    }

    pub fn collection(&self, sort: &Sort) -> Option<&CollectionType> {
        self.collections.iter().find(|it| *sort == Sort::Opaque(it.opaque))
    }

    /// The sort, and those of all the parts that a value of it can have. What a collection holds counts if `is_deep`.
    fn sorts_in<'s>(&'s self, sort: &'s Sort, is_deep: bool) -> Vec<&'s Sort> {
        let (mut pending, mut found) = (vec![sort], Vec::new());
        while let Some(sort) = pending.pop() {
            match sort {
                _ if found.contains(&sort) => continue,
                Sort::Enum(id) => {
                    let fields = self.enums[id.0].variants.iter().flat_map(|&it| &self.variant(it).fields);
                    pending.extend(fields.map(|field| &field.sort));
                }
                Sort::Opaque(_) => {
                    pending.extend(self.collection(sort).filter(|_| is_deep).map(|it| &it.element))
                }
                _ => pending.extend(sort.parts()),
            }
            found.push(sort);
        }
        found
    }

    /// The opaque types that a value of the sort can hold.
    pub fn opaque_in(&self, sort: &Sort) -> Vec<usize> {
        let opaque = |sort: &Sort| if let Sort::Opaque(index) = sort { Some(*index) } else { None };
        self.sorts_in(sort, false).into_iter().filter_map(opaque).collect()
    }

    /// The constructors of data that it is seen to be able to hold.
    pub fn variants_in(&self, sort: &Sort) -> Vec<VariantId> {
        let variants =
            |sort: &Sort| if let Sort::Enum(id) = sort { &self.enums[id.0].variants[..] } else { &[] };
        self.sorts_in(sort, true).into_iter().flat_map(variants).copied().collect()
    }

    /// Every constructor of a data sort with the sorts of its arguments, if the macro knows them all.
    pub fn cases(&self, sort: &Sort) -> Option<Vec<(Head, Vec<Sort>)>> {
        let case = |&id: &VariantId| {
            (Head::Variant(id), self.variant(id).fields.iter().map(|field| field.sort.clone()).collect())
        };
        match sort {
            // Or a law about a type without values would be proved, vacuously.
            Sort::Enum(id) if self.enums[id.0].variants.is_empty() => None,
            Sort::Enum(id) => Some(self.enums[id.0].variants.iter().map(case).collect()),
            Sort::Bool => Some(vec![(Head::Bool(false), vec![]), (Head::Bool(true), vec![])]),
            Sort::Tuple(parts) => Some(vec![(Head::Tuple, parts.clone())]),
            Sort::Option(part) => Some(vec![(Head::None, vec![]), (Head::Some, vec![(**part).clone()])]),
            _ => None,
        }
    }

    /// Whether the sort is certainly not `Finite`. An opaque type may be.
    pub fn is_infinite(&self, sort: &Sort) -> bool {
        self.is_infinite_under(sort, &mut Vec::new(), &mut Vec::new())
    }

    fn is_infinite_under(&self, sort: &Sort, open: &mut Vec<EnumId>, finite: &mut Vec<EnumId>) -> bool {
        match sort {
            Sort::Process | Sort::Char | Sort::String | Sort::Str | Sort::Bag(_) => true,
            Sort::Int(integer) => !integer.is_finite(),
            Sort::Enum(id) if finite.contains(id) => false,
            Sort::Enum(id) if open.contains(id) => true,
            Sort::Enum(id) => {
                open.push(*id);
                let mut fields = self.enums[id.0].variants.iter().flat_map(|&it| &self.variant(it).fields);
                let infinite = fields.any(|field| self.is_infinite_under(&field.sort, open, finite));
                finite.extend(open.pop());
                infinite
            }
            Sort::Opaque(index) => {
                let holds = |id: &EnumId| {
                    self.collection(sort).is_some_and(|it| it.element.contains(&Sort::Enum(*id)))
                };
                // A box that is not a whole field, as in `Option<Box<E>>`, is opaque.
                let text = self.opaque[*index].to_token_stream().to_string();
                let words: Vec<_> =
                    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
                let is_boxed = |&id: &usize| {
                    words.contains(&"Box") && words.iter().any(|word| self.enums[id].item.ident == word)
                };
                open.iter().any(holds)
                    || (0..self.enums.len())
                        .filter(is_boxed)
                        .any(|id| self.is_infinite_under(&self.sort_of(EnumId(id)), open, finite))
            }
            _ => sort.parts().iter().any(|part| self.is_infinite_under(part, open, finite)),
        }
    }

    /// The sort as a Rust type, for messages.
    pub fn type_name(&self, sort: &Sort) -> String {
        let parts = || sort.parts().iter().map(|part| self.type_name(part)).collect::<Vec<_>>().join(", ");
        match sort {
            Sort::Process => "Term".into(),
            Sort::Enum(id) => self.enums[id.0].item.ident.to_string(),
            Sort::Bool => "bool".into(),
            Sort::Int(integer) => integer.0.into(),
            Sort::Char => "char".into(),
            Sort::String => "String".into(),
            Sort::Str => "&str".into(),
            Sort::Tuple(_) => format!("({})", parts()),
            Sort::Option(_) => format!("Option<{}>", parts()),
            Sort::Bag(_) => format!("Multiset<{}>", parts()),
            Sort::Opaque(index) => {
                let spaced = self.opaque[*index].to_token_stream().to_string();
                spaced
                    .replace(" <", "<")
                    .replace("< ", "<")
                    .replace(" >", ">")
                    .replace(" ,", ",")
                    .replace(" :: ", "::")
            }
            Sort::Unknown => "_".into(),
        }
    }
}
