//! The simply typed lambda calculus, by relations: typing, and big-step evaluation with closures.
//!
//! ```
//! use tss_examples::lambda::{Context, Expr, typed};
//!
//! let identity: Expr = "fun(x, bool, var(x))".parse()?;
//! assert_eq!(typed(&Context::Empty, &identity)?[0].to_string(), "bool => bool");
//!
//! let nonsense: Expr = "yes @ no".parse()?;
//! assert!(typed(&Context::Empty, &nonsense)?.is_empty());
//! let reasons = typed::why_not(&Context::Empty, &nonsense)?;
//! assert!(reasons.iter().any(|it| it.to_string() == "application: needs typed(g, f) -> t => u"));
//! # Ok::<(), tss::Error>(())
//! ```

use tss::Name;
use tss::prelude::*;

tss! {
    /// A simple type.
    pub enum Type { Bool, #[infix("=>", 3, right)] Arrow(Box<Type>, Box<Type>) }

    /// A lambda term.
    pub enum Expr {
        Yes,
        No,
        If(Box<Expr>, Box<Expr>, Box<Expr>),
        Var(Name),
        Fun(Name, Type, Box<Expr>),
        #[infix("@", 4)] Apply(Box<Expr>, Box<Expr>),
    }

    /// The types of the variables in scope, the innermost first.
    pub enum Context { Empty, Has(Name, Type, Box<Context>) }

    /// The values of the variables in scope, the innermost first.
    pub enum Scope { Top, Let(Name, Box<Value>, Box<Scope>) }

    /// What a lambda term evaluates to.
    pub enum Value { Truth(bool), Closure(Name, Expr, Scope) }

    /// In this context the term has that type.
    pub relation typed(Context, Expr) -> Type;

    rule true_type { typed(g, Yes) -> Bool }
    rule false_type { typed(g, No) -> Bool }
    rule if_type { typed(g, c) -> Bool, typed(g, a) -> t, typed(g, b) -> t --- typed(g, If(c, a, b)) -> t }
    rule nearest_type { typed(Has(v, t, g), Var(v)) -> t }
    rule outer_type { v != w, typed(g, Var(v)) -> t --- typed(Has(w, _, g), Var(v)) -> t }
    rule abstraction { typed(Has(v, t, g), e) -> u --- typed(g, Fun(v, t, e)) -> t => u }
    rule application { typed(g, f) -> t => u, typed(g, e) -> t --- typed(g, f @ e) -> u }

    /// In this scope the term has that value.
    pub relation evaluates(Scope, Expr) -> Value;

    rule yes { evaluates(s, Yes) -> Truth(true) }
    rule no { evaluates(s, No) -> Truth(false) }
    rule if_true { evaluates(s, c) -> Truth(true), evaluates(s, a) -> r --- evaluates(s, If(c, a, _)) -> r }
    rule if_false { evaluates(s, c) -> Truth(false), evaluates(s, b) -> r --- evaluates(s, If(c, _, b)) -> r }
    rule nearest { evaluates(Let(v, r, s), Var(v)) -> r }
    rule outer { v != w, evaluates(s, Var(v)) -> r --- evaluates(Let(w, _, s), Var(v)) -> r }
    rule close { evaluates(s, Fun(v, _, e)) -> Closure(v, e, s) }
    rule call {
        evaluates(s, f) -> Closure(v, body, inner), evaluates(s, e) -> a, evaluates(Let(v, a, inner), body) -> r
        ---------------------------------------------------------------------------------------------------------
        evaluates(s, f @ e) -> r
    }

    /// What a session says of a term.
    pub enum Reply { Gives(Value, Type), Rejects }
    pub type Label = Reply;

    /// The session is over.
    predicate done;

    /// A session: closed terms, each of which is run if it has a type.
    pub enum Term { Quit, #[infix(";", 1, right)] Ask(Expr, Term) }

    rule quit { done(Quit) }
    rule run { typed(Empty, e) -> t, evaluates(Top, e) -> r --- e ; x -[Gives(r, t)]-> x }
    rule reject { not typed(Empty, e) -> _ --- e ; x -[Rejects]-> x }

    assert gsos;
    law same_branches { If(Yes, e, e) ; x == e ; x }
    law negated { If(If(c, No, Yes), a, b) ; x == If(c, b, a) ; x }
    law identity { Fun(v, Bool, Var(v)) @ Yes ; x == Yes ; x }
    law not_a_function { Yes @ e ; x == Var(v) ; x }
}
