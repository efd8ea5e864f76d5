// The compiler confirms that `matches!` is the standard one, that a macro does not tell where it stands,
// and that a name in a pattern is no constant.
//~ `matches` is ambiguous
//~ `line` is ambiguous
//~ let bindings cannot shadow constants
//~ let bindings cannot shadow constants
//~ law `turbofish` could not be proved
mod shadowed {
    macro_rules! matches { ($name:ident, $pattern:pat) => { stringify!($name).len() == 1 }; }
    tss::tss! {
        type Label = bool;
        enum Term { Nil, A(u8), B(u8) }
        rule a { A(n) -[{ matches!(n, 1) }]-> Nil }
        rule b { B(long) -[{ matches!(long, 1) }]-> Nil }
        law wrong { A(v) == B(v) }
    }
}
mod placed {
    macro_rules! here { () => { line!() }; }
    tss::tss! {
        type Label = u32;
        enum Term { Nil, A, B }
        rule a { A -[{ here!() }]-> Nil }
        rule b { B -[{ here!() }]-> Nil }
        law wrong { A == B }
    }
}
#[allow(non_upper_case_globals)]
mod constants {
    const k: u8 = 1;
    const m: u8 = 2;
    tss::tss! {
        type Label = bool;
        enum Term { Nil, A(u8, u8), B(u8, u8) }
        rule a { A(k, n) -[{ match *n { k => true, _ => false } }]-> Nil }
        rule b { B(m, n) -[{ match *n { m => true, _ => false } }]-> Nil }
        law wrong { A(v, w) == B(v, w) }
    }
}
mod turbofish {
tss::tss! {
    type Label = u8;
    enum Term { Nil, F(u8, u8), G(u8, u8) }
    rule f { F(a, b) -[{ let _ = (a, b); *a::<> }]-> Nil }
    rule g { G(b, a) -[{ let _ = (b, a); *a::<> }]-> Nil }
    law turbofish { F(u, v) == G(u, v) }
}
}
fn main() {}
