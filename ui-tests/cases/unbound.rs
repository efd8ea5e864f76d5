tss::tss! {
    type Store = u32;
    enum Term { Nil, Then(Term, Term) }

    rule process { (x, d) --> (x1, d1) --- (Then(x, y), d) --> (Then(x2, x2), d1) }
    rule datum { (Nil, d) --> (Nil, d1) }
}

fn main() {}
