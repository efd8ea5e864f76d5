tss::tss! {
    type Store = u8;
    enum Term { Add(u8) }

    rule guard { if { n } --- (Add(n), d) --> (Add(n), d) }
    rule value { (Add(n), d) --> (Add(n), { format!("{}", d + n) }) }
    rule method { for v in { d.digits() } --- (Add(n), d) --> (Add(v), d) }
}

fn main() {}
