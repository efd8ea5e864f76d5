// Merged, the law would be trivial, and the premise would be about `l` alone.
//~ this `x` and another come from different macros
//~ this `l` and another come from different macros
macro_rules! language { ($v:ident, $k:ident) => { tss::tss! {
    type Label = u8;
    enum Term { Nil, Seq(Term, Term), Top(Term) }
    rule top { x -[l]-> y, not x -[$k]-> where { $k > l } --- Top(x) -[l]-> y }
    law swapped { Seq($v, x) == Seq(x, $v) }
} } }
language!(x, l);
fn main() {}
