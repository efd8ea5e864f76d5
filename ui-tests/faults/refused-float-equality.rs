// 0 / 0 is not equal to itself.
//~ law `reflexive` could not be proved: rule `same` compares values of `f64`
use tss::prelude::*;
tss! {
    enum Term { Nil, Tick, SameRatio(u8, u8, u8, u8) }
    rule tick { Tick --> Nil }
    rule same { let r = { *a as f64 / *b as f64 }, let r = { *c as f64 / *e as f64 } --- SameRatio(a, b, c, e) --> Nil }
    law reflexive { SameRatio(a, b, a, b) == Tick }
}
fn main() {}
