//! What the reader takes names and types to be.

use super::Ty;
use crate::language::{Escape, Head, Sort};
use proc_macro2::Ident;
use syn::Path;

/// Something that holds unless the user has shadowed a name or has a method of the same name.
#[derive(Clone)]
pub enum Assumption {
    /// In a pattern this name is a new variable, and no constant.
    Binder(Ident),
    /// This path, with the arguments of the type, is that type.
    Type(Path, Ty),
    /// This bare name is that constructor.
    Constructor(Ident, Head),
    /// `matches!` is the standard macro.
    Matches(Ident),
    /// No method of this name applies to a value of the type, if it is passed in this way or an earlier one.
    NoMethod {
        name: Ident,
        ty: Ty,
        up_to: Receiver,
    },
    /// `<ty>::name` is the method of `Clone` or `Ord`.
    TraitMethod {
        name: Ident,
        ty: Ty,
    },
    Item(Path, Expected),
    /// Given variables `a0`, `a1`, … of these types, the expression has that type without being told.
    Returns {
        code: Box<syn::Expr>,
        parameters: Vec<Ty>,
        result: Ty,
    },
    /// The escape has a type without being told, which agrees with all that is known of its sort.
    StandsAlone {
        escape: Escape,
        reads: Vec<Sort>,
    },
}

/// How a method takes `self`, in the order in which Rust tries them.
#[derive(Clone, Copy, PartialEq)]
pub enum Receiver {
    Value,
    Shared,
    Mutable,
}

/// What a path in an expression is taken to be.
#[derive(Clone)]
pub enum Expected {
    Number(Ty, i128),
    /// `<Ty>::new`.
    New(Ty),
    /// `<to as From<from>>::from`.
    From {
        from: Ty,
        to: Ty,
    },
    /// `std::cmp::min` or `max`, by the last word of the path.
    Extreme(Ty),
}
