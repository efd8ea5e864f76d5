tss::tss! {
    enum Term { Nil, Wrap(Term) }

    rule no_target { Wrap(x) --> }
    rule no_conclusion { x --> x1 --- }
    rule no_bar { x --> x1, Wrap(x) --> x1 }
    law no_right { x == }
    rule no_body
}

fn main() { let _ = Term::wrap(Term::Nil); }
