// A term that holds another language's term reads its own text.
mod base { tss::tss! { pub enum Term { Nil, A, #[infix("+", 1)] Alt(Term, Term) } } }
tss::tss! { enum Term { Old(base::Term), #[infix("|", 1)] Par(Term, Term) } }
fn main() {
    let term = Term::old("a + nil".parse::<base::Term>().unwrap());
    assert_eq!(term.to_string().parse::<Term>().unwrap(), term);
}
