tss::tss! {
    type Store = u8;
    enum Term { Nil, Go, Sparse(u8), Round }

    fn is_sparse(n: &u8) -> bool { *n == 0 || n.count_ones() + n.count_zeros() == 8 }

    rule go { (Go, d) --> (Nil, d) }
    rule sparse { if { is_sparse(n) } --- (Sparse(n), d) --> (Nil, d) }
    rule round { (Round, d) --> (Nil, { d + 1 - 1 }) }

    law zero { Sparse(0) == Go }
    law sparse { Sparse(n) == Go }
    law round { Round == Go }
}

fn main() {}
