mod dangling {
    tss::tss! {
        enum Term {
            Skip,
            #[notation("if _ then _", 2)] When(bool, Term),
            #[notation("if _ then _ else _", 2)] If(bool, Term, Term),
        }
    }
}

mod unranked {
    tss::tss! { enum Term { #[notation("0")] Nil, #[notation("_ + _")] Choice(Term, Term) } }
}

mod invisible {
    tss::tss! { enum Term { #[notation("0")] Nil, #[notation("_")] Wait(u8) } }
}

mod malformed {
    tss::tss! {
        enum Act { #[call] Later }
        enum Term {
            #[notation("_ + _", 1)] Twice(Term),
            #[notation("_ // _", 1)] Left(Term, Term),
            #[notation("all _")] All(#[spread] Vec<u8>),
            #[notation("[_]")] One(#[spread] u8),
            #[notation(1)] Unit,
            #[call] Named(u8),
        }
    }
}

fn main() {}
