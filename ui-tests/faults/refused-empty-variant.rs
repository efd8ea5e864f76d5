// `Failed` has no values, so `Try` has no step.
//~ law `wrong` is false
use tss::prelude::*;
tss! {
    enum Never {}
    enum Outcome { Fine, Failed(Never) }
    enum Term { Nil, Tick, Try(Term) }
    rule tick { Tick --> Nil }
    rule fail { r != Fine --- Try(x) --> Nil }
    law wrong { Try(x) == Tick }
}
fn main() {}
