mod base {
    tss::tss! {
        #![name = counter]
        pub enum Act { Up, Down }
        pub type Label = Act;
        pub enum Term { Any, Count(u8) }
        predicate done;
        relation small(u8);
        const LIMIT: u8 = 3;

        rule any { Any -[l]-> Any }
        rule small { if { *n < LIMIT } --- small(n) }
        rule count { small(n) --- Count(n) -[Up]-> Count({ n + 1 }) }
        law stops { Count(7) == Count(8) }
    }
}

mod replacing {
    //~ `LIMIT` replaces code that the rules of `counter` can run
    tss::tss! { extends crate::base::counter; const LIMIT: u8 = 2; assert disjoint; }
}

mod widening {
    //~ `l` in rule `any` of `counter` takes new values too
    tss::tss! { extends crate::base::counter; enum Act { Left } assert disjoint; }
}

mod relating {
    //~ rule `seven` is about the relation `small`
    //~ the new rule `seven` has a part in this
    tss::tss! { extends crate::base::counter; rule seven { small(7) } assert disjoint; }
}

mod repeating {
    //~ `stops` is inherited from `counter`; leave it out, or add `drop stops;`
    //~ `done` is inherited from `counter`
    tss::tss! { extends crate::base::counter; predicate done; law stops { Any == Any } }
}

mod storing {
    //~ the base has no store
    tss::tss! { extends crate::base::counter; type Store = u8; }
}

mod relabelling {
    //~ an extension cannot change it
    tss::tss! { extends crate::base::counter; type Label = u8; }
}

mod without_arrow {
    //~ expected an arrow, as in `with -[Step]->`
    tss::tss! { extends crate::base::counter with Step; }
}

mod alone {
    //~ `small` already names a type or a relation
    tss::tss! { #![name = small] enum Term { Nil } relation small(u8); }
}

fn main() {}
