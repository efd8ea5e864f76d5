#![deny(deprecated)]

tss::tss! {
    enum Act { Tau, Say(u8) }
    type Store = u8;
    type Label = Act;
    enum Term { Nil, Havoc, Keep, Quiet, Any, Read(u8), Seq(Term, Term), Wrap(Term), Hide(Term) }

    rule target { (x, d) -[l]-> (x1, d1) --- (Seq(x, y), d) -[l]-> (Seq(x1, y), d2) }
    rule source { (x, d2) -[l]-> (x1, d1) --- (Wrap(x), d) -[l]-> (x1, d1) }
    rule spelling { (Keep, store) -[Tau]-> (Nil, stor) }
    rule constant { (Quiet, d) -[tau]-> (Nil, d) }

    // These mean every value.
    rule havoc { (Havoc, d) -[Tau]-> (Nil, d1) }
    rule any { (Any, d) -[l]-> (Nil, d) }
    rule input { (Read(c), d) -[Say(v)]-> (Nil, v) }
    rule marked { (x, d) -[l]-> (x1, d1) --- (Hide(x), d) -[l]-> (x1, _d2) }
}

fn main() {}
