tss::tss! {
    enum Act { A, B }
    type Label = Act;
    enum Term { Nil, Wait(u8), Prefix(Act, Term), Boxed(Box<Term>) }

    rule arity { Prefix(l) -[l]-> Nil }
    rule datum_as_process { Prefix(l, x) -[l]-> l }
    rule process_as_label { Prefix(l, x) -[Nil]-> x }
    rule range { Wait(256) -[A]-> Nil }
    rule arithmetic { Wait(n) -[A]-> Wait(n + 1) }
    rule boxed { Boxed(Nil) -[A]-> Nil }
    assert commutative(Prefix);
}

fn main() {}
