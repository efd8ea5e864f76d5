tss::tss! {
    type Store = std::collections::BTreeMap<u8, u8>;
    enum Term { Nil, Has(u8), Block(std::collections::BTreeSet<u8>, u8) }

    rule has { k in d --- (Has(k), d) --> (Nil, d) }
    rule block { k not in h --- (Block(h, k), d) --> (Nil, d) }

    law shut { Block(h, k) == Nil }
}

fn main() {}
