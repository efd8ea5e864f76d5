#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Unhashed;

tss::tss! {
    type Store = Unhashed;
    enum Term { Nil }
}

fn main() {}
