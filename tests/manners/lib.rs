//! The macro in awkward places. The dependency is called `sos` here, and every lint is on.
//!
//! ```
//! sos::tss! { enum Term { Nil, Tick } rule tick { Tick --> Nil } law same { Tick == Tick } }
//! assert_eq!(sos::Process::steps(&Term::tick(), &()).unwrap().len(), 1);
//! ```
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    rust_2018_idioms,
    unused_qualifications,
    unused_results
)]
#![deny(clippy::all, clippy::pedantic)]
#![forbid(unsafe_code)]

/// Stands for a crate that re-exports this one.
pub mod facade {
    pub use sos as inner;
}

/// Beside types and functions with the names that generated code might want.
pub mod crowded {
    macro_rules! shadow {
        ($($name:ident)*) => {$(
            /// A user's type.
            #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct $name;
        )*};
    }
    shadow!(Vec Option Result Box Step Error String Some None Ok Err Clone Ord Sub Process Text Finite Iterator From M P Machine);

    /// A user's function.
    #[must_use]
    pub fn machine(step: &Step) -> Step {
        step.clone()
    }

    sos::tss! {
        pub enum Act { Go(Step), Halt(bool) }
        pub type Label = Act;
        pub type Store = sos::Multiset<u8>;
        predicate done;
        pub enum Term { Nil, Hold(Vec, Option, Result, Box, Error), Do(Step), Both(Term, Term), Named { first: Term, count: u8 } }

        rule done { done(Nil, store) }
        rule go { head not in store, let out = { machine(term) }, head == 1 --- (Do(term), store) -[Go(out)]-> (Nil, store + [head]) }
        rule halt { (Hold(_, _, _, _, _), __store + [__v1]) -[Halt(__v2)]-> (Nil, __store) }
        rule left { (__term, d) -[why]-> (__head, __out) --- (Both(__term, __machine), d) -[why]-> (Both(__head, __machine), __out) }
        rule right { (y, d) -[l]-> (y1, e) --- (Both(x, y), d) -[l]-> (Both(x, y1), e) }

        assert commutative(Both);
        law inert { Named(x, n) == Both(Nil, Nil) }
        #[tested]
        assert associative(Both);
    }
}

/// With constructors whose functions are keywords or methods, and no prelude.
#[no_implicit_prelude]
pub mod keywords {
    ::sos::tss! {
        #![crate = crate::facade::inner]
        #[derive(Clone, Debug, Default)]
        pub enum Term {
            #[default] Default,
            If(bool, Term, Term), While(Term), Loop(Term), Match, Clone(Term), Steps, Crate, Super, Gen, New, FromStr, Eq, Term, Derive,
        }

        rule if { If(true, x, _) --> x }
        rule loop { x --> x1 --- Loop(x) --> Loop(x1) }
        rule clone { Clone(x) --> If(true, x, x) }
    }
}

macro_rules! language {
    ($(#[$doc:meta])* $name:ident, $store:ty, $step:expr, $symbol:literal, $($rules:tt)*) => {
        $(#[$doc])*
        pub mod $name {
            crate::facade::inner::tss! {
                pub type Store = $store;
                pub enum Term { Add, #[infix($symbol, 1)] Par(Term, Term) }
                rule add { if { *d < 3 } --- (Add, d) --> (Add, { d + $step }) }
                $($rules)*
                assert commutative(Par);
            }
        }
    };
}

language! {
    /// From inside `macro_rules!`.
    generated, u8, 1 + 1, "||",
    rule left { (x, d) --> (x1, d1) --- (x || y, d) --> (x1 || y, d1) }
    rule right { (y, d) --> (y1, d1) --- (x || y, d) --> (x || y1, d1) }
}

/// A language that is there for its laws alone is not dead code.
mod only_laws {
    sos::tss! {
        enum Act { A, B(bool) }
        type Label = Act;
        predicate done;
        enum Term { Nil, Prefix(Act, Term), Both(Term, Term), Wide(u8, u8, u8, u8, u8, u8, u8, u8) }
        rule prefix { Prefix(l, x) -[l]-> x }
        assert commutative(Both);
    }
}

/// Data that derives its traits through the re-export.
#[derive(Clone, Debug, PartialEq, sos::Text, sos::Finite)]
#[tss(crate = crate::facade::inner)]
pub struct Flags(pub bool, pub Option<bool>);

#[cfg(test)]
mod tests {
    use super::{crowded, generated, keywords};
    use sos::prelude::*;

    #[test]
    fn beside_shadowing_names() {
        let steps = crowded::Term::r#do(crowded::Step).steps(&Multiset::new()).unwrap();
        assert_eq!(steps[0].to_string(), "-[go(Step)]-> (nil, [1])");
    }

    #[test]
    fn with_keywords_and_methods_as_constructors() {
        use keywords::Term;
        let term = Term::r#loop(Term::clone(Term::r#if(false, Term::steps(), Term::crate_())));
        assert_eq!(
            term.clone().steps(&()).unwrap()[0].target.to_string(),
            "loop(if(true, if(false, steps, crate), if(false, steps, crate)))"
        );
        assert_eq!("while(match)".parse(), Ok(Term::r#while(Term::r#match())));
    }

    #[test]
    fn from_inside_macro_rules() {
        let term: generated::Term = "add || add".parse().unwrap();
        assert_eq!(sos::explore(&term, &0).count().unwrap().state_count(), 3);
    }

    #[test]
    fn in_a_function_with_local_types() {
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        struct Local(u8);
        const STEP: u8 = 2;
        tss! {
            type Store = Local;
            enum Term { Up }
            rule up { (Up, d) --> (Up, { Local(d.0 + STEP) }) }
        }
        assert_eq!(Term::up().steps(&Local(1)).unwrap()[0].label.after, Local(3));
    }

    #[test]
    fn derives_through_a_re_export() {
        let all: Vec<_> =
            <super::Flags as sos::Finite>::values().map(|flags| sos::Text::to_text(&flags)).collect();
        assert_eq!((all.len(), &*all[1]), (6, "flags(false, some(false))"));
    }
}

/// With relations, and with code that proofs read.
pub mod reading {
    use sos::im::OrdMap;

    fn outside(number: u8) -> bool {
        number.is_power_of_two()
    }

    sos::tss! {
        pub enum Test { Yes, Big(u8), Not(Box<Test>) }
        pub type Store = OrdMap<u8, u8>;
        pub enum Term { Nil, When(Test), Both(u8), Go, Twice(u8) }
        relation twice(u8) -> u8;
        /// The number is small.
        pub relation small(u8);

        const LIMIT: u8 = u8::MAX - 1;
        impl Test {
            fn holds(&self, store: &Store) -> bool {
                match self {
                    Test::Yes => true,
                    Test::Big(key) => matches!(store.get(key).copied(), Some(n) if n.min(LIMIT) > u8::from(store.is_empty())),
                    Test::Not(inner) => !inner.holds(store),
                }
            }
        }

        rule small { if { *n < 100 } --- small(n) }
        rule twice { small(n) --- twice(n) -> { n.wrapping_add(*n) } }
        rule when { if { t.holds(s) } --- (When(t), s) --> (Nil, s) }
        rule both { if { outside(*n) || !outside(*n) } --- (Both(n), s) --> (Nil, s) }
        rule go { (Go, s) --> (Nil, s) }
        rule double { twice(n) -> _ --- (Twice(n), s) --> (Nil, s) }

        law negation { When(Not(Not(t))) == When(t) }
        law middle { Both(n) == Go }
        law doubled { small(n) --- Twice(n) == Go }
    }
}

/// A language that another can extend.
pub mod named {
    sos::tss! {
        #![name = base]
        pub enum Act { Stay, Go(Option<Box<Act>>) }
        pub type Label = Act;
        pub enum Term { Nil, Prefix(Act, Term) }
        rule prefix { Prefix(l, x) -[l]-> x }
        invariant deterministic { x -[l]-> y, x -[l]-> z --- y == z }
        #[tested] invariant shrinks { x -[_]-> y --- x != y }
    }
}

/// An extension that has a name too.
pub mod extended {
    crate::facade::inner::tss! {
        #![name = middle]
        extends super::named::base;
        pub enum Term { Twice(Term) }
        rule twice { x -[l]-> y, y -[l]-> z --- Twice(x) -[l]-> z }
        assert disjoint;
    }
}

#[test]
fn an_extension_in_a_function() {
    sos::tss! { extends extended::middle; enum Term { Stop } drop shrinks; }
    assert_eq!(Term::from(named::Term::Nil), Term::Nil);
    assert_eq!(<Term as sos::Process>::invariants().len(), 1);
}
