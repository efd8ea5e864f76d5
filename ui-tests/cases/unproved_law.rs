tss::tss! {
    type Store = u8;
    enum Term { Nil, Even, NotOdd, Size(Term), #[infix("+", 1)] Choice(Term, Term) }

    rule even { if { d % 2 == 0 } --- (Even, d) --> (Nil, d) }
    rule not_odd { if { d % 2 != 1 } --- (NotOdd, d) --> (Nil, d) }
    rule size { (Size(x), d) --> (Nil, { x.to_string().len() as u8 }) }

    law parity { Even == NotOdd }
    law size { Size(x + y) == Size(y + x) }
}

fn main() {}
