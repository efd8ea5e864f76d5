// A variable spelt like a unit struct would not reach the code that reads it.
//~ let bindings cannot shadow unit structs
use tss::prelude::*;
#[derive(Clone, Debug, PartialEq, Eq)]
struct u;
fn make() -> u { u }
tss! {
    type Label = usize;
    enum Term { Nil, A, B }
    rule a { let u = { make() } --- A -[{ size_of_val(&u) }]-> Nil }
    rule b { let w = { make() } --- B -[{ size_of_val(&w) }]-> Nil }
    law bad { A == B }
}
fn main() {}
