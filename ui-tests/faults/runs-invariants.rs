use std::sync::atomic::{AtomicBool, Ordering};
use tss::prelude::*;

static IS_BROKEN: AtomicBool = AtomicBool::new(false);

fn impure(n: &u8) -> u8 {
    static CALLS: AtomicBool = AtomicBool::new(false);
    n / 2 + u8::from(IS_BROKEN.load(Ordering::Relaxed) && CALLS.fetch_xor(true, Ordering::Relaxed))
}

tss! {
    enum Act { Tau, Tick, Put(u8) }
    type Label = Act;
    type Store = Multiset<u8>;
    predicate done;
    relation half(u8) -> u8;
    enum Term { Nil, Wait(u8), Out(u8), Hidden(Term), #[infix("|", 1)] Par(Term, Term) }

    rule half { half(n) -> { n / 2 } }
    rule done { done(Nil, d) }
    rule nil { (Nil, d) -[Tick]-> (Nil, d) }
    rule wait { (Wait(n), d) -[Tick]-> (Wait({ impure(n) }), d) }
    rule out { (Out(n), d) -[Put(n)]-> (Nil, d + [n]) }
    rule hide { (x, d) -[Put(_)]-> (y, e) --- (Hidden(x), d) -[Tau]-> (Hidden(y), e) }
    rule left { (x, d) -[l]-> (z, e), l != Tick --- (x | y, d) -[l]-> (z | y, e) }
    rule both {
        (x, d) -[Tick]-> (x1, d), (y, d) -[Tick]-> (y1, d), not (x | y, d) -[Tau]->
        ---
        (x | y, d) -[Tick]-> (x1 | y1, d)
    }

    invariant determinism { (x, d) -[Tick]-> (y, _), (x, d) -[Tick]-> (z, _) --- y == z }
    invariant progress { (x, d) -[Tau]-> (_, _) --- not (x, d) -[Tick]-> }
    invariant stays { done(x, d) --- (x, e) -[Tick]-> (x, _) }
    invariant is_put { (x, d) -[Put(n)]-> (_, e) --- n in e }
    invariant shape { (Hidden(x), d) -[_]-> (y, _) --- y == Hidden(_) }
    invariant few { done(x, d) --- not (x, d) -[l]-> where { *l != Act::Tick } }
    invariant halves { half(n) -> a, half(n) -> b --- a == b }
}

fn main() {
    let tested = Term::test_laws().unwrap();
    assert!(tested.len() == 7 && tested.iter().all(|it| it.law().is_invariant() && it.instance_count() > 0));
    let determinism = Term::invariants()[0];
    assert_eq!(determinism.method(), "induction on the derivation of (x, d) -[Tick]-> (y, v)");
    assert!(determinism.proof().contains("using the induction hypothesis") && Term::laws().is_empty());

    // The proof took the code to be pure.
    IS_BROKEN.store(true, Ordering::Relaxed);
    let error = Term::test_laws().unwrap_err().to_string();
    assert!(error.starts_with("invariant `determinism` is false\n    x = wait(0)\n"), "{error}");
}
