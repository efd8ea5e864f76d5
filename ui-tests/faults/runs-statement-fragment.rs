// Code that a proof takes for one function is compiled as the proof read it.
use tss::prelude::*;
struct X; impl std::ops::Sub<X> for () { type Output = i32; fn sub(self, _: X) -> i32 { 1 } } impl std::ops::Neg for X { type Output = i32; fn neg(self) -> i32 { 2 } } fn f() {}
macro_rules! lang { ($e:stmt) => { tss! { type Label = i32; enum Term { Nil, A, B }
rule a { A -[{ { $e - X } }]-> Nil }
rule b { B -[{ { f() - X } }]-> Nil }
law wrong { A == B } } } }
lang!(f());
fn main() { assert_eq!(Term::A.steps(&()).unwrap(), Term::B.steps(&()).unwrap()); }
