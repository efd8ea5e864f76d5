tss::tss! {
    enum Term { Nil, Tick, Then(Term, Term) }

    rule then { x --> x1 --- Then(x, y) --> Then(x1, y) }
    rule tick { Tick --> Nil }
    law nothing { Then(nil, x) == Nil }
}

fn main() {}
