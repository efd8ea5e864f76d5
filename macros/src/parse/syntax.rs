//! What the user wrote, with names unresolved and sorts unknown.

use crate::language::{Head, Infix, Inherited, Integer, Mixfix};
use proc_macro2::{Group, Ident, Span, TokenStream};
use std::rc::Rc;
use syn::{Attribute, DeriveInput, Stmt, Type, Visibility};

#[derive(Default)]
pub struct Input {
    /// `#![crate = path]`.
    pub runtime: Option<TokenStream>,
    /// `#![budget = n]`.
    pub budget: Option<u64>,
    /// `#![name = linda]`.
    pub name: Option<Ident>,
    pub extension: Option<Extension>,
    pub enums: Vec<Enum>,
    pub aliases: Vec<Alias>,
    pub predicates: Vec<Predicate>,
    pub relations: Vec<Relation>,
    /// The patterns after `silent`.
    pub silent: Vec<Expr>,
    pub items: Vec<Item>,
    pub rules: Vec<Rule>,
    pub claims: Vec<Claim>,
    /// A declaration could not be read, so a name that is missing may be no further mistake.
    pub damaged: bool,
}

impl Input {
    pub fn has_alias(&self, name: &str) -> bool {
        self.aliases.iter().any(|alias| alias.name == name)
    }
}

/// What a language has from the one that it extends. That comes first in every list.
pub struct Extension {
    pub path: syn::Path,
    /// Its base, the base of that, and so on.
    pub ancestors: Vec<Ancestor>,
    /// The names of the inherited rules.
    pub rules: Vec<Ident>,
    /// How many relations are inherited.
    pub relations: usize,
    /// The names of its Rust items that take the place of inherited ones.
    pub replacing: Vec<Ident>,
}

pub struct Ancestor {
    pub name: String,
    pub enums: Vec<DeriveInput>,
}

pub struct Enum {
    /// The declaration, less the attributes that `spellings` stand for.
    pub item: DeriveInput,
    /// One for each variant.
    pub spellings: Vec<Spelling>,
}

/// How a variant is written.
#[derive(Default)]
pub struct Spelling {
    /// In rules.
    pub infix: Option<Infix>,
    /// In programs.
    pub notations: Vec<Mixfix>,
    /// The place of `#[call]`.
    pub call: Option<Span>,
}

#[derive(Clone)]
pub struct Alias {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub ty: Type,
}

#[derive(Clone)]
pub struct Predicate {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
}

#[derive(Clone)]
pub struct Relation {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub inputs: Vec<Type>,
    pub output: Option<Type>,
}

/// A `fn`, an `impl` or a `const`.
pub struct Item {
    /// What is emitted.
    pub tokens: TokenStream,
    /// The same as a syntax tree, unless it is malformed or nests too deeply to be walked.
    pub tree: Option<syn::Item>,
}

pub struct Rule {
    pub docs: String,
    pub name: Ident,
    pub premises: Vec<Premise>,
    pub conclusion: Formula,
}

pub struct Premise {
    pub span: Span,
    pub kind: PremiseKind,
}

pub enum PremiseKind {
    Positive(Formula),
    Negative(Formula, Option<Code>),
    Equal(Expr, Expr),
    Unequal(Expr, Expr),
    In(Expr, Expr),
    NotIn(Expr, Expr),
    If(Code),
    Let(Expr, Code),
    For(Expr, Code),
}

pub enum Formula {
    /// A negative premise has no target.
    Step { from: Expr, arrow: Span, action: Option<Expr>, to: Option<Expr> },
    /// A predicate or a relation.
    Holds { name: Ident, args: Vec<Expr>, output: Option<Expr> },
}

#[derive(Clone)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone)]
pub enum ExprKind {
    Wildcard,
    /// A variable or a constant.
    Name(Ident),
    /// `Name(args)`, `Enum::Name` or `Enum::Name(args)`.
    Call {
        owner: Option<Ident>,
        name: Ident,
        args: Vec<Expr>,
    },
    /// With the type that an integer's suffix names.
    Literal(Head, Option<Integer>),
    Tuple(Vec<Expr>),
    Bag(Vec<Expr>),
    Infix {
        symbol: String,
        operands: Vec<Expr>,
    },
    Rust(Code),
}

/// Rust in braces.
#[derive(Clone)]
pub struct Code {
    pub block: Group,
    /// Its statements, unless they are malformed or nest too deeply to be walked.
    pub tree: Option<Rc<[Stmt]>>,
}

pub struct Claim {
    pub docs: String,
    pub name: Ident,
    pub tested: bool,
    pub branching: bool,
    pub budget: Option<u64>,
    pub inherited: Option<Inherited>,
    pub kind: ClaimKind,
}

pub enum ClaimKind {
    Law {
        conditions: Vec<Premise>,
        left: Expr,
        right: Expr,
    },
    /// The last of the conditions is the conclusion.
    Invariant {
        conditions: Vec<Premise>,
    },
    Assert {
        args: Vec<Expr>,
    },
}
