tss::tss! {
    struct Memory { size: u8 }
    enum Term { Nil }

    rule stay { Nil --> Nil; }
}

fn main() {}
