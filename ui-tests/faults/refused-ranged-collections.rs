// Not every multiset is an array.
//~ law `too_short` could not be proved
mod too_short {
tss::tss! {
    type Label = [bool; 1];
    enum Term { Nil, Has(bool, bool), Neg(Term) }
    rule has { a in v, b in v --- Has(a, b) -[v]-> Nil }
    rule neg { not x -[_]-> --- Neg(x) -[{ [true] }]-> Nil }
    law too_short { Neg(Has(true, false)) == Neg(Has(true, true)) }
}
}
fn main() {}
