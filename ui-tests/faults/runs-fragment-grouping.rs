// An `$e:expr` stays one expression inside an escape.
use tss::prelude::*;
macro_rules! language { ($e:expr, $c:expr) => { tss! {
    type Store = u8;
    enum Term { Nil, Go, Guarded }
    rule go { (Go, d) --> (Nil, { d * $e }) }
    rule guarded { if { *d > 0 && $c } --- (Guarded, d) --> (Nil, d) }
} } }
language!(1 + 1, false || true);
fn main() {
    assert_eq!(Term::Go.steps(&3).unwrap()[0].label.after, 6);
    assert!(Term::Guarded.steps(&0).unwrap().is_empty());
}
