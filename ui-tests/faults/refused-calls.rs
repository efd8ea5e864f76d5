//! A law holds whatever the bodies of calls are, and nothing is known of those.
//~ law `stuck` could not be proved
//~ law `commutative(Seq)` is false

tss::tss! {
    predicate done;
    enum Term { Eps, Dead, A, Seq(Term, Term), #[call] Named }

    rule eps { done(Eps) }
    rule a { A --> Dead }
    rule first { x --> x1 --- Seq(x, y) --> Seq(x1, y) }
    rule second { done(x), y --> y1 --- Seq(x, y) --> y1 }

    assert positive_gsos;
    assert commutative(Seq);
    law stuck { Named(c) == Dead }
}

fn main() {}
