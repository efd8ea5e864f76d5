//! The Rust types of the code that is read. They are exact, since the method that a call means depends on them.

use super::Assumption;
use crate::language::{EnumId, Field, Integer, Signature, Sort};
use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type};

/// How many aliases one type may pass through.
const MAX_ALIASES: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Bool,
    Int(Integer),
    /// That of integer literals between these two, which Rust infers from their use.
    Literal(i128, i128),
    Enum(EnumId),
    Tuple(Vec<Ty>),
    Option(Box<Ty>),
    Ref(Box<Ty>),
    Boxed(Box<Ty>),
    /// A process argument, which points to a `Term`.
    Sub(Box<Ty>),
    /// With its elements, or its keys and values.
    Collection(Collection, Vec<Ty>),
    /// `std::cmp::Ordering`, as -1, 0 and 1.
    Ordering,
    /// An array of so many elements, and a range that may include its end. Code can only ask what they contain.
    Array(Box<Ty>, usize),
    Range(Box<Ty>, bool),
    /// Data that code can only clone, compare and pass on.
    Other(Sort),
    /// That of a value that no path comes to: what `None` holds, and the value of code that returns or is given up.
    Hole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Collection {
    BTreeMap,
    OrdMap,
    BTreeSet,
    OrdSet,
    Multiset,
    /// Only its elements are known.
    Vec,
    VecDeque,
}

impl Collection {
    pub fn name(self) -> String {
        format!("{self:?}")
    }
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());

    pub fn parts(&self) -> &[Ty] {
        match self {
            Ty::Tuple(parts) | Ty::Collection(_, parts) => parts,
            Ty::Option(part) | Ty::Ref(part) | Ty::Boxed(part) | Ty::Sub(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    fn any(&self, test: fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Ty::size).sum::<usize>()
    }

    pub fn is_exact(&self) -> bool {
        !self.any(|ty| matches!(ty, Ty::Literal(..) | Ty::Hole))
    }

    pub fn has_reference(&self) -> bool {
        self.any(|ty| matches!(ty, Ty::Ref(_)))
    }

    pub fn has_integer(&self) -> bool {
        self.any(|ty| matches!(ty, Ty::Int(_) | Ty::Literal(..)))
    }

    pub fn has_hole(&self) -> bool {
        self.any(|ty| *ty == Ty::Hole)
    }

    /// Whether it may hold a pointer, which Rust converts unasked if other code has settled on another type.
    pub fn may_be_converted(&self) -> bool {
        self.any(|ty| matches!(ty, Ty::Ref(_) | Ty::Boxed(_) | Ty::Other(Sort::Opaque(_))))
    }

    /// Whether every literal in it has the same value at every integer type.
    pub fn has_small_literals(&self) -> bool {
        !self.any(|ty| matches!(ty, Ty::Literal(least, most) if *least < 0 || *most > 127))
    }

    pub fn pointee(&self) -> Option<&Ty> {
        if let Ty::Ref(inner) | Ty::Boxed(inner) | Ty::Sub(inner) = self { Some(inner) } else { None }
    }

    /// What is behind all its pointers.
    pub fn core(&self) -> &Ty {
        self.pointee().map_or(self, Ty::core)
    }

    pub fn referred(self) -> Ty {
        Ty::Ref(self.into())
    }

    /// The type that both can be, with no conversion.
    pub fn join(&self, other: &Ty) -> Option<Ty> {
        let all = |these: &[Ty], those: &[Ty]| {
            let joined: Option<Vec<_>> = these.iter().zip(those).map(|(a, b)| a.join(b)).collect();
            joined.filter(|_| these.len() == those.len())
        };
        Some(match (self, other) {
            (Ty::Hole, ty) | (ty, Ty::Hole) => ty.clone(),
            (Ty::Literal(a, b), Ty::Literal(c, d)) => Ty::Literal(*a.min(c), *b.max(d)),
            (Ty::Literal(least, most), Ty::Int(ty)) | (Ty::Int(ty), Ty::Literal(least, most)) => {
                [least, most]
                    .into_iter()
                    .all(|it| ty.portable_range().contains(it))
                    .then_some(Ty::Int(*ty))?
            }
            (Ty::Tuple(these), Ty::Tuple(those)) => Ty::Tuple(all(these, those)?),
            (Ty::Option(a), Ty::Option(b)) => Ty::Option(a.join(b)?.into()),
            (Ty::Ref(a), Ty::Ref(b)) => Ty::Ref(a.join(b)?.into()),
            (Ty::Boxed(a), Ty::Boxed(b)) => Ty::Boxed(a.join(b)?.into()),
            _ => (self == other).then(|| self.clone())?,
        })
    }

    /// The one type of several values. One that is not read in full could make Rust convert the pointers of the others.
    pub fn common<'t>(types: impl IntoIterator<Item = &'t Ty> + Clone) -> Option<Ty> {
        let joined = types.clone().into_iter().try_fold(Ty::Hole, |all, it| all.join(it))?;
        (!joined.may_be_converted() || !types.into_iter().any(Ty::has_hole)).then_some(joined)
    }

    /// Whether Rust's conversion to the other type, if it has one, leaves the value as it is.
    pub fn coerces_to(&self, wanted: &Ty) -> bool {
        match (self, wanted) {
            (Ty::Ref(inner), Ty::Ref(wanted)) => {
                std::iter::successors(Some(&**inner), |ty| ty.pointee()).any(|ty| ty.join(wanted).is_some())
            }
            _ => self.join(wanted).is_some(),
        }
    }

    pub fn sort(&self, signature: &Signature) -> Sort {
        match self {
            Ty::Bool => Sort::Bool,
            Ty::Int(integer) => Sort::Int(*integer),
            Ty::Enum(id) => signature.sort_of(*id),
            Ty::Tuple(parts) => Sort::Tuple(parts.iter().map(|part| part.sort(signature)).collect()),
            Ty::Option(part) => Sort::Option(part.sort(signature).into()),
            Ty::Ref(inner) | Ty::Boxed(inner) | Ty::Sub(inner) => inner.sort(signature),
            Ty::Collection(Collection::Multiset, parts) => Sort::Bag(parts[0].sort(signature).into()),
            Ty::Other(sort) => sort.clone(),
            _ => Sort::Unknown,
        }
    }
}

/// Finds types, and notes what that assumes of their names.
pub struct Typer<'t> {
    pub signature: &'t Signature,
    /// What `Self` is.
    pub owner: Option<EnumId>,
    pub assumed: &'t mut Vec<Assumption>,
}

impl Typer<'_> {
    pub fn of_sort(&mut self, sort: &Sort) -> Option<Ty> {
        let mut parts = sort.parts().iter().map(|part| self.of_sort(part)).collect::<Option<Vec<_>>>()?;
        Some(match sort {
            Sort::Process => Ty::Enum(self.signature.term),
            Sort::Enum(id) => Ty::Enum(*id),
            Sort::Bool => Ty::Bool,
            Sort::Int(integer) => Ty::Int(*integer),
            Sort::Char | Sort::String | Sort::Str => Ty::Other(sort.clone()),
            Sort::Tuple(_) => Ty::Tuple(parts),
            Sort::Option(_) => Ty::Option(parts.pop()?.into()),
            Sort::Bag(_) => Ty::Collection(Collection::Multiset, parts),
            Sort::Opaque(index) => {
                let outside = self.owner.take();
                let ty = self.written(&self.signature.opaque[*index]);
                self.owner = outside;
                ty.unwrap_or(Ty::Other(sort.clone()))
            }
            Sort::Unknown => return None,
        })
    }

    pub fn of_field(&mut self, field: &Field) -> Option<Ty> {
        // Its sort was read from names too.
        let outside = self.owner.take();
        self.written(&field.ty);
        self.owner = outside;
        let ty = self.of_sort(&field.sort)?;
        Some(match field {
            Field { sort: Sort::Process, .. } => Ty::Sub(ty.into()),
            Field { boxed: true, .. } => Ty::Boxed(ty.into()),
            _ => ty,
        })
    }

    pub fn written(&mut self, ty: &Type) -> Option<Ty> {
        self.within(ty, MAX_ALIASES)
    }

    fn within(&mut self, ty: &Type, aliases: usize) -> Option<Ty> {
        let seen = match ty {
            Type::Group(inner) => return self.within(&inner.elem, aliases),
            Type::Paren(inner) => return self.within(&inner.elem, aliases),
            Type::Tuple(tuple) => {
                tuple.elems.iter().map(|it| self.within(it, aliases)).collect::<Option<_>>().map(Ty::Tuple)
            }
            Type::Reference(it) if it.mutability.is_none() => {
                self.within(&it.elem, aliases).map(Ty::referred)
            }
            Type::Path(it) if it.qself.is_none() => self.named(&it.path, aliases),
            _ => None,
        };
        // Any other type must be data of the language, which has no interior mutability and is `Eq`.
        seen.or_else(|| {
            let text = ty.to_token_stream().to_string();
            let index =
                self.signature.opaque.iter().position(|other| other.to_token_stream().to_string() == text)?;
            (!text.contains("Self") && !text.contains('$')).then_some(Ty::Other(Sort::Opaque(index)))
        })
    }

    fn named(&mut self, path: &syn::Path, aliases: usize) -> Option<Ty> {
        let signature = self.signature;
        if let Some(name) = path.get_ident() {
            if name == "Self" {
                return self.owner.map(Ty::Enum);
            }
            if let Some(index) = signature.enums.iter().position(|it| it.item.ident == *name) {
                return Some(Ty::Enum(EnumId(index)));
            }
            if let Some(alias) = signature.aliases.iter().find(|alias| alias.name == *name) {
                return self.within(&alias.ty, aliases.checked_sub(1)?);
            }
        }
        let last = path.segments.last()?;
        let mut parts = Vec::new();
        if let PathArguments::AngleBracketed(generics) = &last.arguments {
            for argument in &generics.args {
                let GenericArgument::Type(part) = argument else { return None };
                parts.push(self.within(part, aliases)?);
            }
        }
        let collection =
            |kind| Some(Ty::Collection(kind, parts.clone())).filter(|_| crate::check::is_usual_path(path));
        let ty = match (&*last.ident.to_string(), &parts[..]) {
            ("bool", []) => Ty::Bool,
            // As data it would have to be a number to the rules too.
            ("Ordering", [])
                if !signature
                    .opaque
                    .iter()
                    .any(|it| it.to_token_stream().to_string().contains("Ordering")) =>
            {
                Ty::Ordering
            }
            ("char", []) => Ty::Other(Sort::Char),
            ("String", []) => Ty::Other(Sort::String),
            (name, []) => Ty::Int(Integer::named(name)?),
            ("Option", [part]) => Ty::Option(part.clone().into()),
            ("Box", [part]) => Ty::Boxed(part.clone().into()),
            ("Multiset", [_]) => Ty::Collection(Collection::Multiset, parts.clone()),
            ("BTreeMap", [_, _]) => collection(Collection::BTreeMap)?,
            ("OrdMap", [_, _]) => collection(Collection::OrdMap)?,
            ("BTreeSet", [_]) => collection(Collection::BTreeSet)?,
            ("OrdSet", [_]) => collection(Collection::OrdSet)?,
            ("Vec", [_]) => collection(Collection::Vec)?,
            ("VecDeque", [_]) => collection(Collection::VecDeque)?,
            _ => return None,
        };
        let mut bare = path.clone();
        bare.segments.last_mut()?.arguments = PathArguments::None;
        self.assumed.push(Assumption::Type(bare, ty.clone()));
        Some(ty)
    }
}

/// That the types whose values a counterexample lists are the usual collections.
pub fn of_collections(signature: &Signature, assumed: &mut Vec<Assumption>) {
    let mut typer = Typer { signature, owner: None, assumed };
    signature.collections.iter().for_each(|it| _ = typer.of_sort(&Sort::Opaque(it.opaque)));
}
