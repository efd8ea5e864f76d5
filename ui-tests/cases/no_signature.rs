tss::tss! {
    type Store = u8;
}

fn main() {}
