// A law or a rule that doubles a term does not hang the proof. `by_a_law` is proved without it.
//~ law `by_a_rule` could not be proved
mod by_a_law {
tss::tss! {
    enum Tree { Leaf, Fork(Box<Tree>, Box<Tree>) }
    enum Term { Nil, S(Term), W(Tree, Term) }
    law dup { W(t, S(x)) == W(Fork(t, t), x) }
    law by_a_law { W(Leaf, S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(Nil))))))))))))))))))))))))))))))))))))) == Nil }
}
}
mod by_a_rule {
tss::tss! {
    enum Tree { Leaf, Fork(Box<Tree>, Box<Tree>) }
    type Store = Tree;
    enum Term { Nil, S(Term), Id(Term) }
    rule s { (x, Fork(d, d)) --> (y, e) --- (S(x), d) --> (y, e) }
    law by_a_rule { S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(S(x)))))))))))))))))))))))))))))))))))) == Nil }
}
}
fn main() {}
