tss::tss! {
    type Store = bool;
    enum Term { Done, Failed, Skip, Fail, Seq(Term, Term), If(Term, Term), While(Term), Twice(Term) }

    rule skip { (Skip, s) --> (Done, s) }
    rule fail { (Fail, s) --> (Failed, s) }
    rule seq { (x, s) --> (_, t), (y, t) --> (_, u) --- (Seq(x, y), s) --> (Done, u) }
    rule then { (x, true) --> (_, t) --- (If(x, y), true) --> (Done, t) }
    rule otherwise { (y, false) --> (_, t) --- (If(x, y), false) --> (Done, t) }
    rule again { (x, true) --> (_, t), (While(x), t) --> (_, u) --- (While(x), true) --> (Done, u) }
    rule exit { (While(x), false) --> (Done, false) }
    rule twice { (x, s) --> (my_target, t) --- (Twice(x), s) --> (my_target, t) }

    // No Rust code is to blame, and the law's `d` and `t` keep their names.
    law finished { Twice(d) == If(d, d) }
    law untouched { Seq(Twice(t), Skip) == Twice(t) }
    // The search for this one goes round the loops.
    law loops { While(If(Seq(x, x), y)) == While(Seq(x, x)) }
}

fn main() {}
