mod base {
    tss::tss! {
        #![name = choice]
        pub enum Term { Nil, Go(Term), #[infix("+", 1)] Choice(Term, Term) }

        rule go { Go(x) --> x }
        rule left { x --> x1 --- x + y --> x1 }
        rule right { y --> y1 --- x + y --> y1 }

        assert positive_gsos;
        assert commutative(Choice);
        assert idempotent(Choice);
        invariant nil_is_stuck { not Nil + Nil --> }
    }
}

mod broken {
    tss::tss! {
        extends super::base::choice;
        pub enum Term { Crash }

        rule crash { Crash --> Crash }
        rule give_up { not x --> --- x + y --> Crash }

        assert disjoint;
        drop idempotent(Choice);
    }
}

mod misspelt {
    tss::tss! {
        extends super::base::choice;
        drop comutative(Choice);
        rule go { Go(x) --> Nil }
    }
}

mod labelled {
    tss::tss! {
        extends super::base::choice;
        type Label = bool;
    }
}

mod mislabelled {
    tss::tss! {
        extends super::base::choice with -[Tau]->;
        enum Act { Step }
        type Label = Act;
    }
}

fn main() {}
