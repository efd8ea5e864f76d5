// The two escapes are spelt alike, but `k` and `$v` are different variables to Rust.
//~ law `same` could not be proved
use tss::prelude::*;
macro_rules! lang { ($v:ident) => { tss! {
    type Store = u8;
    enum Term { Nil, A, B }
    rule a { (A, $v) --> (Nil, { Some($v + 1).map_or(0, |k| k + 0) }) }
    rule b { (B, $v) --> (Nil, { Some($v + 1).map_or(0, |k| $v + 0) }) }
    law same { A == B }
} } }
lang!(k);
fn main() {}
