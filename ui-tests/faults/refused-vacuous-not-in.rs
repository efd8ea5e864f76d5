// `d` looks like the store, but belongs to the condition alone.
//~ `d` stands only in `u not in d`
use tss::prelude::*;
tss! {
    type Store = Multiset<u32>;
    enum Term { Eps, Tell(u32), Nask(u32) }
    rule tell { (Tell(u), d) --> (Eps, d + [u]) }
    rule nask { u not in d --- (Nask(u), d) --> (Eps, d) }
    law absurd { u not in d --- Nask(u) == Tell(u) }
}
fn main() {}
