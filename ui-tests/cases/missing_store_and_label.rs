tss::tss! {
    type Store = u8;
    type Label = bool;
    predicate done;
    enum Term { Nil }

    rule no_store { Nil -[true]-> Nil }
    rule no_label { (Nil, d) --> (Nil, d) }
    rule predicate_without_store { done(Nil) }
}

fn main() {}
