type Byte = u8;

tss::tss! {
    enum Term { Nil, Hold(Byte) }

    rule zero { Hold(0) --> Nil }
    law wraps { Hold(256) == Nil }
}

fn main() {}
