mod circular {
    //~ invariant `never` is false
    //~ invariant `one` is false
    //~ invariant `other` is false
    //~ law `rests_on_them` is false
    tss::tss! {
        enum Term { Nil, Go(Term), Pass(Term) }
        rule go { Go(x) --> x }
        rule pass { x --> y --- Pass(x) --> y }
        invariant never { not x --> }
        invariant one { x --> y --- y == Nil }
        invariant other { x --> y --- Nil == y }
        law rests_on_them { Go(x) == Go(Nil) }
    }
}

mod unread {
    // Nothing rests on a claim that is only tested.
    //~ invariant `deterministic` could not be proved
    //~ invariant `trusting` could not be proved
    fn other(n: &u8) -> u8 { n ^ 1 }
    tss::tss! {
        enum Term { Nil, Count(u8), #[call] Named }
        rule same { Count(n) --> Count(n) }
        rule other { Count(n) --> Count({ other(n) }) }
        invariant deterministic { x --> y, x --> z --- y == z }
        #[tested] invariant stays { x --> y --- x == y }
        invariant trusting { x --> y --- y == x }
    }
}

mod floats {
    // NaN is not equal to itself.
    //~ invariant `steps` could not be proved: rule `go` compares values of `f32`
    fn nan() -> f32 { f32::NAN }
    tss::tss! {
        enum Term { Nil, Go }
        rule go { let a = { nan() }, a == a --- Go --> Nil }
        invariant steps { Go --> Nil }
    }
}

mod endless {
    // `Inf` has no value, yet `make` is taken to return one.
    //~ invariant `none` could not be proved
    //~ invariant `no_step` is false
    fn make(_: &u8) -> Inf { panic!() }
    fn test(_: &Inf) -> bool { true }
    tss::tss! {
        enum Inf { S(Box<Inf>) }
        type Label = u8;
        enum Term { Nil, Go(u8) }
        relation any(Inf);
        rule again { if { test(v) }, any(v) --- any(v) }
        rule yes { if { test(v) } --- any(v) }
        rule no { if { !test(v) } --- any(v) }
        rule go { Go(n) -[n]-> Nil }
        invariant none { any(v) --- Go(0) == Nil }
        invariant made { x -[n]-> _, let v = { make(n) } --- any(v) }
        invariant no_step { y -[_]-> _, x -[n]-> _ --- Go(0) == Nil }
    }
}

mod misuse {
    //~ `#[branching]` is for laws
    //~ there is already a law or invariant named `twice`
    //~ nothing binds `d`
    //~ only an inherited claim can be dropped
    tss::tss! {
        type Store = u64;
        enum Term { Nil }
        #[branching] invariant marked { not (Nil, d) --> }
        law twice { Nil == Nil }
        invariant twice { not (Nil, d) --> }
        invariant unbound { not (x, d) --> --- x == Nil }
        drop twice;
    }
}

fn main() {}
