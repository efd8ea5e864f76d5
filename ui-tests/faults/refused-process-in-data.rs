// A proved law does not apply inside data, whose syntax rules can read.
//~ law `quoted` could not be proved
mod quoted {
type Said = (Term, u8);
tss::tss! {
    type Label = Said;
    enum Term { Nil, Id(Term), Quote(Box<Term>), L(Box<Term>, Box<Term>), R(Box<Term>, Box<Term>) }
    rule id { x -[l]-> y --- Id(x) -[l]-> y }
    rule quote { Quote(p) -[(p, 0)]-> Nil }
    rule l { Quote(p) -[(Id(Nil), _)]-> _, Quote(q) -[(Nil, _)]-> _ --- L(p, q) -[(Nil, 1)]-> Quote(p) }
    rule r { Quote(p) -[(Id(Nil), _)]-> _, Quote(q) -[(Nil, _)]-> _ --- R(p, q) -[(Nil, 1)]-> Quote(q) }
    law id { Id(x) == x }
    law quoted { L(p, q) == R(p, q) }
}
}
fn main() {}
