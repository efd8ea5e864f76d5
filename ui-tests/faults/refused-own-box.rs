// Rules see through `Box`, so it must be the standard one.
//~ mismatched types
mod my {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Box<T>(pub std::boxed::Box<T>, pub u8);
}
tss::tss! {
    enum One { Only }
    enum Wrapped { Wrap(my::Box<One>) }
    enum Term { Nil, Tick, Same(Wrapped, Wrapped) }
    rule tick { Tick --> Nil }
    rule same { Same(w, w) --> Nil }
    law wrong { Same(a, b) == Tick }
}
fn main() {}
