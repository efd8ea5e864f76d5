// Each law would be true if code from outside the macro had one type wherever it stands.
//~ law `parsed_at_two_types` could not be proved
//~ the prover needs the rule to give this code its type
//~ law `default_integer` could not be proved
//~ law `borrowed_key` could not be proved
//~ law `converted_inside_an_argument` could not be proved
//~ type annotations needed
//~ the prover read `(Option<Arc<[u8]>>, _)` here
mod parsed_at_two_types {
    tss::tss! {
        enum Term { Nil, A(String), B(String), Byte(u8), Word(u16) }
        rule a { let Some(n) = { s.parse().ok() } --- A(s) --> Byte(n) }
        rule b { let Some(n) = { s.parse().ok() } --- B(s) --> Word(n) }
        law parsed_at_two_types { A(s) == B(s) }
    }
}
mod typed_by_a_part_that_never_runs {
    fn some<T>(_: impl Fn() -> T) -> Option<Option<T>> { (size_of::<T>() == 1).then_some(None) }
    fn byte(_: &Option<u8>) -> bool { true }
    fn word(_: &Option<u16>) -> bool { true }
    tss::tss! {
        enum Term { Nil, A, B }
        rule a { let Some(o) = { some(|| loop {}) }, let u = { byte(o) } --- A --> Nil }
        rule b { let Some(o) = { some(|| loop {}) }, let u = { word(o) } --- B --> Nil }
        law typed_by_a_part_that_never_runs { A == B }
    }
}
mod default_integer {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)] pub struct W<T>(T);
    impl PartialEq<W<i32>> for W<u8> { fn eq(&self, _: &W<i32>) -> bool { false } }
    fn w<T>(t: T) -> W<T> { W(t) }
    tss::tss! {
        enum Term { Nil, A(W<u8>), B(W<u8>) }
        rule a { if { *x == w(1) } --- A(x) --> Nil }
        rule b { if { let y: W<u8> = w(1); *x == y } --- B(x) --> Nil }
        law default_integer { A(x) == B(x) }
    }
}
mod borrowed_key {
    use std::collections::BTreeSet;
    // A lawful Borrow: E and F are ordered and compared alike. Deref is another view.
    impl std::borrow::Borrow<F> for E { fn borrow(&self) -> &F { match self { E::X => &F::P, E::Y => &F::Q } } }
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { &F::Q } }
    fn other() -> &'static F { &F::Q }
    tss::tss! {
        type Label = u8; enum Term { Nil, A, B } enum E { X, Y } enum F { P, Q }
        fn f(c: bool, e: &E) -> u8 { let mut s: BTreeSet<E> = BTreeSet::new(); s.insert(E::X); s.contains(if c { other() } else { e }) as u8 }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[1]-> Nil }
        law borrowed_key { A == B }
    }
}
mod converted_inside_an_argument {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { &F::P } }
    impl std::ops::Deref for F { type Target = &'static F; fn deref(&self) -> &&'static F { &&F::Q } }
    fn show(f: &&F) -> u8 { F::clone(*f) as u8 }
    tss::tss! {
        type Label = u8; enum Term { Nil, A, B } enum E { X } enum F { P, Q }
        fn f(e: &E) -> u8 { show(&{ e }) }
        fn g(e: &E) -> u8 { show(&e) }
        rule a { A -[{ f(&E::X) }]-> Nil }
        rule b { B -[{ g(&E::X) }]-> Nil }
        law converted_inside_an_argument { A == B }
    }
}
mod parsed_at_inferred_types {
    fn byte(_: &u8) {}
    fn word(_: &u16) {}
    tss::tss! {
        enum Term { Nil, A(String), B(String) }
        rule a { let Some(n) = { s.parse().ok() }, let u = { byte(n) } --- A(s) --> Nil }
        rule b { let Some(n) = { s.parse().ok() }, let u = { word(n) } --- B(s) --> Nil }
        law parsed_at_inferred_types { A(s) == B(s) }
    }
}
mod typed_in_part {
    use std::sync::Arc;
    fn wrap<T: ?Sized>(b: Box<T>) -> (Option<Arc<T>>, bool) { ((size_of::<&T>() > size_of::<usize>()).then(|| Arc::from(b)), true) }
    fn pair(n: &u8) -> Box<[u8; 2]> { Box::new([*n, *n]) }
    tss::tss! {
        enum Term { Nil, A(u8), B(u8), Keep(Arc<[u8]>) }
        rule a { let (Some(a), _) = { wrap(pair(x)) } --- A(x) --> Keep(a) }
        rule b { let (Some(_), _) = { wrap(pair(x)) } --- B(x) --> Nil }
        law typed_in_part { A(x) == B(x) }
    }
}
fn main() {}
