tss::tss! {
    type Store = u8;
    enum Term { Nil, Both(Term, Term) }

    rule stores { (x, e) --> (x1, f), (y, f) --> (y1, e) --- (Both(x, y), d) --> (x1, d) }
    rule bindings { let a = { b + 1 }, let b = { a + 1 } --- (Nil, d) --> (Nil, a) }
}

fn main() {}
