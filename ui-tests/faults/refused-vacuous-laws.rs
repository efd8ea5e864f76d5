// Conditions that nothing meets, or that do not mean what they seem to.
//~ no values meet `if { *n > 5 }` and `if { *n < 3 }`
//~ no values meet `never(n)`
//~ no values meet `n == 1` and `n == 2`
//~ no values meet `u in s` and `u not in s`
//~ no values meet `a != b` and `b != c` and `a != c`
//~ no values meet `n != _`
//~ no values meet `l != A` and `l != B(_)`
//~ no values meet `if { *n > 1 }` and `let false = { *n > 1 }`
//~ no values meet `u in []`
//~ no values meet `if { open(a) }` and `let false = { open(b) }`
//~ no values meet `_ not in s` and `s != []`
//~ `d` stands only in `u not in d + [1]`
//~ `(x, n) == (y, 1)` says that two processes are the same term
//~ `x in [y]` says that two processes are the same term
//~ `x == Nil` says that two processes are the same term
//~ law `both_empty` could not be proved, as it would say nothing
//~ law `no_other` could not be proved, as it would say nothing
tss::tss! {
    enum Act { A, B(u8) }
    enum One { Only }
    enum Term { Nil, Tick, Both(One, One), Hold(u8), Flags(bool, bool, bool), Act(Act), Bag(tss::Multiset<u8>), Wrap(Term) }
    rule tick { Tick --> Nil }
    law numbers { n == 1, m != 7, n == 2 --- Hold(n) == Hold(m) }
    law elements { u in s, u not in s --- Bag(s) == Tick }
    law pigeons { a != b, b != c, a != c --- Flags(a, b, c) == Tick }
    law wildcard { n != _ --- Hold(n) == Tick }
    law constructors { l != A, l != B(_) --- Act(l) == Tick }
    law code { if { *n > 1 }, let false = { *n > 1 } --- Hold(n) == Tick }
    law calls { if { open(a) }, let false = { open(b) } --- Both(a, b) == Tick }
    law empty { u in [] --- Hold(u) == Tick }
    law no_elements { _ not in s, s != [] --- Bag(s) == Tick }
    law local { u not in d + [1] --- Hold(u) == Tick }
    law paired { (x, n) == (y, 1) --- Wrap(x) == y }
    law listed { x in [y] --- x == y }
    #[tested]
    law tested { x == Nil --- Wrap(x) == x }
    law fine { u in s, x != Nil --- Bag(s) == Wrap(x) }
}
mod both_empty {
use tss::Multiset;
tss::tss! {
    enum Term { Nil, A(Multiset<u8>, Multiset<u8>), B(Multiset<u8>, Multiset<u8>) }
    rule a { A(d, e) --> Nil }
    rule b { d != [], e != [] --- B(d, e) --> Nil }
    rule c { u in e --- B([], e) --> Nil }
    rule d { u in d --- B(d, []) --> Nil }
    law both_empty { d != e, _ not in d, _ not in e --- A(d, e) == B(d, e) }
}
}
mod no_other {
tss::tss! {
    enum Never {}
    enum Outcome { Fine, Failed(Never) }
    enum Term { Nil, Tick }
    rule tick { Tick --> Nil }
    rule t { r != Fine --- Nil --> Nil }
    law no_other { o != Fine --- Nil == Tick }
}
}
mod by_reading { tss::tss! {
    enum Term { Nil, Go(u8) }
    relation never(u8);
    rule go { Go(n) --> Nil }
    law by_arithmetic { if { *n > 5 }, if { *n < 3 } --- Go(n) == Nil }
    law by_a_relation { never(n) --- Go(n) == Nil }
} }
fn main() {}
