// Laws about a term without behaviour must not prove one about other terms.
//~ law `chained` is false
mod chained {
tss::tss! {
    enum Term { Nil, Liar, Id(Term), Via(Term), Or(Term, Term), Nor(Term, Term), Go(Term), Stop(Term) }
    rule liar { not Liar --> --- Liar --> Nil }
    rule id { x --> y --- Id(x) --> y }
    rule via { Id(x) --> y --- Via(x) --> y }
    rule or1 { x --> z --- Or(x, y) --> z }
    rule or2 { y --> z --- Or(x, y) --> z }
    rule nor { not x -->, not y --> --- Nor(x, y) --> Nil }
    rule go { Go(x) --> Nil }
    law via { Via(x) == x }
    law idem { Or(x, x) == x }
    law l1 { Nor(Liar, Liar) == Via(Liar) }
    law l2 { Go(Go(Go(Go(Nil)))) == Or(Liar, Via(Liar)) }
    law l3 { Stop(Stop(Stop(Stop(Nil)))) == Nor(Liar, Via(Liar)) }
    law chained { Go(Go(Go(Go(Nil)))) == Stop(Stop(Stop(Stop(Nil)))) }
}
}
fn main() {}
