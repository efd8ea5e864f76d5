// `()` is no wildcard, even where the macro cannot see the type.
//~ mismatched types
type Channel = u8;
tss::tss! {
    type Label = Channel;
    enum Term { Nil, P, F(Term) }
    rule p { P -[1]-> Nil }
    rule f { x -[()]-> y --- F(x) -[0]-> y }
    law wrong { F(P) == Nil }
}
fn main() {}
