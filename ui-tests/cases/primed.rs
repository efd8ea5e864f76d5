tss::tss! {
    type Store = u8;
    enum Term { Nil, Wrap(Term) }

    rule wrap { (x, d) --> (x', d') --- (Wrap(x), d) --> (x', d') }
}

fn main() {}
