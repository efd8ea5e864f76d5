// Read as bisimilarity, the condition is met by x = z = A.Nil and y = Nil.
//~ says that two processes are the same term
tss::tss! {
    enum Act { A }
    type Label = Act;
    enum Term { Nil, #[infix(".", 9, right)] Pre(Act, Term), #[infix("+", 1)] Alt(Term, Term) }
    rule pre { a.x -[a]-> x }
    rule left { x -[l]-> x1 --- x + y -[l]-> x1 }
    rule right { y -[l]-> y1 --- x + y -[l]-> y1 }
    law cancel { x + z == y + z --- x == y }
}
fn main() {}
