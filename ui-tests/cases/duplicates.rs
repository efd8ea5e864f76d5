tss::tss! {
    type Store = u8;
    type Store = u16;
    predicate done;
    predicate done;
    enum Term { Nil, Nil, LeftMerge, Left_Merge }

    rule same { (Nil, d) --> (Nil, d) }
    rule same { done(Nil, d) }
    law trivial { x == x }
    law trivial { Nil == Nil }
}

fn main() {}
