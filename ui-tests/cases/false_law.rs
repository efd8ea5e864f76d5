tss::tss! {
    type Store = tss::Multiset<u32>;
    predicate done;
    enum Term { Eps, Tell(u32), Get(u32), #[infix(";", 1, right)] Seq(Term, Term) }

    rule eps { done(Eps, d) }
    rule tell { (Tell(u), d) --> (Eps, d + [u]) }
    rule get { (Get(u), d + [u]) --> (Eps, d) }
    rule first { (x, d) --> (x1, d1) --- (x ; y, d) --> (x1 ; y, d1) }
    rule second { done(x, d), (y, d) --> (y1, d1) --- (x ; y, d) --> (y1, d1) }
    rule both { done(x, d), done(y, d) --- done(x ; y, d) }

    assert commutative(Seq);
    law late { Tell(u) ; Tell(u) ; Get(u) == Tell(u) ; Tell(u) }
    assert zero(Seq, Eps);
}

fn main() {}
