// `simplify` compiles the conditions of a law as its proof read them.
mod inferred {
    use tss::prelude::*;
    trait Bits { fn count_ones(self) -> u32; }
    impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
    tss! {
        enum Term { Nil, A(Term), B(Option<u8>) }
        rule a { A(x) --> Nil }
        rule b { if { o.unwrap().count_ones() == 0 } --- B(o) --> Nil }
        law same { o == Some(1), if { o.unwrap().count_ones() == 0 } --- A(x) == B(o) }
    }
    pub fn check() { assert_eq!(Term::a(Term::Nil).simplify(), Term::a(Term::Nil)); }
}
mod fragment {
    use tss::prelude::*;
    struct X;
    impl std::ops::Sub<X> for () { type Output = bool; fn sub(self, _: X) -> bool { false } }
    impl std::ops::Neg for X { type Output = bool; fn neg(self) -> bool { true } }
    fn f() {}
    macro_rules! language { ($e:stmt) => { tss! {
        enum Term { Nil, Go, A(Term) }
        rule go { Go --> Nil }
        rule a { if { { f() - X } }, x --> y --- A(x) --> y }
        law same { if { { $e - X } } --- A(x) == x }
    } } }
    language!(f());
    pub fn check() { assert_eq!(Term::a(Term::Go).simplify(), Term::a(Term::Go)); }
}
fn main() { inferred::check(); fragment::check(); }
