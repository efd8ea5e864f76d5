// The caller's `d` and the macro's own `d` are two variables.
//~ this `d` and another come from different macros
use tss::prelude::*;
macro_rules! language { ($v:ident) => { tss! {
    type Store = u8;
    enum Term { Nil, Set(u8) }
    rule set { (Set($v), d) --> (Nil, $v) }
} } }
language!(d);
fn main() {}
