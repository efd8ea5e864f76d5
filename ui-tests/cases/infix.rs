tss::tss! {
    enum Term {
        #[infix("+", 1)] Choice(Term, Term),
        #[infix("+", 2)] Sum(Term, Term),
        #[infix("->", 3)] Arrow(Term, Term),
        #[infix("!", 4)] Bang(Term),
        #[infix("*", 5, middle)] Star(Term, Term),
    }

    rule star { x * y --> x }
}

fn main() {}
