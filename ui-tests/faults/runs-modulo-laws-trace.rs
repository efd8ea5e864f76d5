// With a law that is not confluent, traces are found and counts do not depend on the threads.
use tss::prelude::*;
tss! {
    type Label = char;
    enum Term { Nil, Beep, Noisy(Term), #[infix(".", 9, right)] Prefix(char, Term), #[infix("|", 1)] Par(Term, Term) }
    rule prefix { l.x -[l]-> x }
    rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
    rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
    rule beep { Beep -['!']-> Nil }
    rule noisy_beep { Noisy(x) -['!']-> x }
    rule noisy_go { x -[l]-> x1 --- Noisy(x) -[l]-> Noisy(x1) }
    assert commutative(Par); assert associative(Par); assert unit(Par, Nil);
    law noisy { x | Beep == Noisy(x) }
}
fn main() -> Result<(), tss::Error> {
    let p: Term = "'z'.'a'.nil | 'a'.beep | 'b'.nil".parse()?;
    assert_eq!(tss::explore(&p, &()).modulo_laws().find_deadlock()?.unwrap().len(), 5);
    let q: Term = "'b'.nil | 'e'.'f'.beep | 'z'.'y'.'x'.beep | 'q'.'p'.nil".parse()?;
    let count = |threads| tss::explore(&q, &()).modulo_laws().threads(threads).count();
    for _ in 0..20 {
        assert_eq!(count(1)?, count(2)?);
    }
    Ok(())
}
