tss::tss! {
    enum Term { Nil }

    rule store { (Nil, d) --> (Nil, d) }
    rule label { Nil -[l]-> Nil }
}

fn main() {}
