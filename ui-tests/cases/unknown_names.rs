tss::tss! {
    predicate done;
    enum Term { Nil, Prefix(Term), Par(Term, Term) }

    rule prefix { Prefx(x) --> x }
    rule snake { par(x, y) --> x }
    rule finished { dome(Nil) }
    rule symbol { x | y --> x }
    assert comutative(Par);
    assert commutative(Parr);
}

fn main() { let _ = Term::par(Term::Nil, Term::Nil); }
