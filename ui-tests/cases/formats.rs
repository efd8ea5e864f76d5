tss::tss! {
    type Label = bool;
    enum Term { Nil, Peek(Term), Else(Term, Term), #[infix("||", 1)] Par(Term, Term) }

    rule peek { Peek(Nil) -[true]-> Nil }
    rule otherwise { not x -[_]->, y -[l]-> y1 --- Else(x, y) -[l]-> y1 }
    rule par_left { x -[l]-> x1, l != false --- x || y -[l]-> x1 || y }

    assert positive_gsos;
    assert congruence;
    assert comm_form(Par);
}

fn main() {}
