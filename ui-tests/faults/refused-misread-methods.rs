// Each law would be true if a method were the one that the prover knows, or a type the one that it guesses.
//~ this call finds another method
//~ this call finds another method
//~ multiple applicable items in scope
//~ this method takes 1 argument
//~ mismatched types
//~ the prover read `bool` here, but it is `Maybe`
//~ type annotations needed
//~ law `numbers` could not be proved
//~ law `discriminants` is false
mod through_a_reference {
    trait Odd { fn wrapping_add(&self, _: u8) -> u8 { 0 } }
    impl Odd for u8 {}
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A(u8), B(u8) }
        rule a { A(n) -[{ n.wrapping_add(0) }]-> Nil }
        rule b { B(n) -[n]-> Nil }
        law through_a_reference { A(n) == B(n) }
    }
}
mod through_a_box {
    trait Odd { fn value(&self) -> bool { false } }
    impl Odd for Box<Test> {}
    tss::tss! {
        type Label = bool;
        enum Test { Yes, Same(Box<Test>) }
        impl Test { fn value(&self) -> bool { match self { Test::Yes => true, Test::Same(inner) => inner.value() } } }
        enum Term { Nil, Say(Test) }
        rule say { Say(t) -[{ t.value() }]-> Nil }
        law through_a_box { Say(Same(t)) == Say(t) }
    }
}
mod by_value {
    trait Odd: Sized { fn is_some(self) -> bool { false } }
    impl Odd for Option<u8> {}
    tss::tss! {
        type Label = bool;
        enum Term { Nil, A, B }
        rule a { A -[{ Some(1u8).is_some() }]-> Nil }
        rule b { B -[true]-> Nil }
        law by_value { A == B }
    }
}
mod own_clone {
    impl Level { fn clone(&self) -> Level { Level::Low } }
    tss::tss! {
        enum Level { Low, High }
        type Label = Level;
        enum Term { Nil, A(Level), B(Level) }
        rule a { A(l) -[{ l.clone() }]-> Nil }
        rule b { B(l) -[l]-> Nil }
        law own_clone { A(l) == B(l) }
    }
}
mod guessed_type {
    struct Maybe;
    impl std::ops::Not for Maybe { type Output = bool; fn not(self) -> bool { false } }
    impl PartialEq<bool> for Maybe { fn eq(&self, _: &bool) -> bool { false } }
    fn ask(_: &u8) -> Maybe { Maybe }
    tss::tss! {
        enum Term { Nil, A(u8), Go }
        rule a { if { !ask(n) || ask(n) == true } --- A(n) --> Nil }
        rule go { Go --> Nil }
        law guessed_type { A(n) == Go }
    }
}
mod inferred {
    fn largest<T: Bound>(_: &u8) -> T { T::MAX }
    trait Bound: Copy + Into<u16> { const MAX: Self; }
    impl Bound for u8 { const MAX: u8 = u8::MAX; }
    impl Bound for u16 { const MAX: u16 = u16::MAX; }
    fn byte(_: &u8) {}
    fn word(_: &u16) {}
    tss::tss! {
        enum Term { Nil, A(u8), B(u8) }
        rule a { let v = { largest(n) }, v == 255, let w = { byte(v) } --- A(n) --> Nil }
        rule b { let v = { largest(n) }, v == 255, let w = { word(v) } --- B(n) --> Nil }
        law inferred { A(n) == B(n) }
    }
}
mod numbers {
    fn byte(_: &u8) {}
    fn word(_: &u16) {}
    tss::tss! {
        enum Term { Nil, A, B }
        rule a { let v = { !0 }, v == 255, let w = { byte(v) } --- A --> Nil }
        rule b { let v = { !0 }, v == 255, let w = { word(v) } --- B --> Nil }
        law numbers { A == B }
    }
}
mod discriminants {
    tss::tss! {
        enum Level { First = 2, Second = 1 }
        enum Term { Nil, A, Go }
        rule a { if { Level::First < Level::Second } --- A --> Nil }
        rule go { Go --> Nil }
        law discriminants { A == Go }
    }
}
fn main() {}
