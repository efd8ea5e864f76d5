tss::tss! {
    enum Act { Tau, Sigma }
    type Label = Act;
    enum Term { Nil, #[infix(".", 9, right)] Prefix(Act, Term), #[infix("+", 1)] Choice(Term, Term), Hide(Term) }

    rule prefix { l.x -[l]-> x }
    rule left { x -[l]-> x1 --- x + y -[l]-> x1 }
    rule right { y -[l]-> y1 --- x + y -[l]-> y1 }
    rule hide { x -[_]-> x1 --- Hide(x) -[Tau]-> Hide(x1) }

    invariant time_determinism { x -[Sigma]-> x1, x -[Sigma]-> x2 --- x1 == x2 }
    invariant maximal_progress { x -[Tau]-> x1 --- not x -[Sigma]-> }
    invariant hiding { x -[l]-> x1 --- Hide(x) -[Tau]-> y }
    invariant no_loop { x -[l]-> x1 --- x1 != x }
}

fn main() {}
