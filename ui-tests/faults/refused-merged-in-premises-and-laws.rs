// Merged, the law would be trivial, and the premise would be about `l` alone.
//~ this `x` and another come from different macros
//~ this `l` and another come from different macros
//~ this `l` and another come from different macros
//~ this `l` and another come from different macros
//~ this `l` and another come from different macros
macro_rules! language { ($v:ident, $k:ident, $j:ident, $i:ident) => { tss::tss! {
    type Label = u8;
    enum Term { Nil, Seq(Term, Term), Top(Term), Has(u8, tss::Multiset<u8>) }
    rule top { x -[l]-> y, not x -[$k]-> where { $k > l } --- Top(x) -[l]-> y }
    rule idle { not x -[l]->, not y -[$j]-> --- Seq(x, y) -[0]-> x }
    rule has { $i in s --- Has(l, s) -[0]-> Nil }
    law member { l in s --- Has($k, s) == Has($k, s) }
    law swapped { Seq($v, x) == Seq(x, $v) }
} } }
language!(x, l, l, l);
fn main() {}
