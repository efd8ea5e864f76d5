//! `#[notation]`: what is printed, what is read, and which reading counts.

use std::collections::{BTreeMap, BTreeSet};
use tss::__private::Source;
use tss::prelude::*;
use tss::{Name, Text};

mod shared {
    use super::*;

    // Processes and expressions both have `+`.
    tss! {
        pub enum Expr {
            #[notation("_")] Num(i64),
            #[notation("_")] Var(Name),
            #[notation("_ or _", 0)] Or(Box<Expr>, Box<Expr>),
            #[notation("_ + _", 5)] Add(Box<Expr>, Box<Expr>),
            #[notation("_ - _", 5)] Minus(Box<Expr>, Box<Expr>),
            #[notation("_ ^ _", 8, right)] Power(Box<Expr>, Box<Expr>),
            #[notation("-_", 7)] Negative(Box<Expr>),
            #[notation("_!", 9)] Factorial(Box<Expr>),
            #[notation("|_|")] Size(Box<Expr>),
        }
        pub enum Term {
            #[notation("δ")] #[notation("stop")] Stop,
            Skip,
            #[notation("_ := _", 4)] Assign(Name, Expr),
            #[notation("if _ then _ else _", 2)] If(Expr, Term, Term),
            #[infix("+", 1)] #[notation("_ [] _", 1)] Choice(Term, Term),
            #[notation("_·_", 3, right)] #[infix(";", 3, right)] Seq(Term, Term),
            #[notation("_ [> _", 0)] Disable(Term, Term),
            #[notation("_ |[_]| _", 0)] Sync(Term, #[spread] BTreeSet<Name>, Term),
            #[notation("_ \\ _", 6)] Hide(Term, BTreeSet<Name>),
            #[notation("let _ in _", 2)] Let(#[spread] BTreeMap<Name, Expr>, Term),
            #[notation("atomic _", 9)] Atomic(Term),
            #[notation("_ >> _", 9, right)] After(u8, Term),
            #[notation("wait _", 9)] #[notation("wait(_)")] Wait(u8),
        }
    }
}

mod lambda {
    use super::*;

    tss! {
        pub enum Term {
            #[notation("_")] Var(Name),
            #[notation("λ_._", 1, right)] Fun(Name, Term),
            #[notation("_ _", 2)] Apply(Term, Term),
            #[notation("<_, _>")] Pair(Term, Term),
            #[notation("_ << _", 0)] Shift(Term, Term),
            #[notation("r_")] Register(u8),
        }
    }
}

/// The reading of a text, by the names of its constructors.
fn reading<P: Process>(text: &str) -> String {
    format!("{:?}", text.parse::<P>().unwrap_or_else(|error| panic!("{error}"))).replace('"', "")
}

fn reprinted<P: Process>(text: &str) -> String {
    text.parse::<P>().unwrap_or_else(|error| panic!("{error}")).to_string()
}

#[test]
fn types_tell_a_shared_symbol_apart() {
    let read = reading::<shared::Term>;
    assert_eq!(
        read("x := a + 1 + y := b + skip"),
        "Choice(Choice(Assign(x, Add(Var(a), Num(1))), Assign(y, Var(b))), Skip)"
    );
    assert_eq!(read("x := a + \"skip\""), "Assign(x, Add(Var(a), Var(skip)))");
    assert_eq!(read("x := a or b ; skip"), "Seq(Assign(x, Or(Var(a), Var(b))), Skip)");
    assert_eq!(read("atomic x := 1"), "Atomic(Assign(x, Num(1)))");
    assert_eq!(reprinted::<shared::Term>("x := a or b ; skip"), "x := (a or b)·skip");
}

#[test]
fn precedence_counts_where_a_text_starts_or_ends_with_a_field() {
    let read = reading::<shared::Term>;
    assert_eq!(
        read("skip ; if c then skip + stop else skip ; δ [] skip"),
        "Choice(Seq(Skip, If(Var(c), Choice(Skip, Stop), Seq(Skip, Stop))), Skip)"
    );
    assert_eq!(
        read("x := -a ^ b ^ c! - |d|"),
        "Assign(x, Minus(Negative(Power(Var(a), Power(Var(b), Factorial(Var(c))))), Size(Var(d))))"
    );
    for text in [
        "(if c then skip else skip)·δ",
        "skip·(if c then δ else δ)·δ",
        "(skip + δ) \\ {a} |[a, b]| skip [> δ",
        "let x: 1, y: x in wait 3",
    ] {
        assert_eq!(reprinted::<shared::Term>(text), text);
    }
}

#[test]
fn signs_and_words_stay_apart() {
    let read = reading::<shared::Term>;
    assert_eq!(
        read("x:=n-1 - -1 - - 1"),
        "Assign(x, Minus(Minus(Minus(Var(n), Num(1)), Num(-1)), Negative(Num(1))))"
    );
    assert_eq!(reprinted::<shared::Term>("x := negative(1)"), "x := - 1");
    assert_eq!(reprinted::<shared::Term>("assign(then, var(iffy))"), "\"then\" := iffy");
    assert_eq!(["wait(1 + 2)", "wait 1 + 2", "Wait(3)"].map(read), ["Wait(3)"; 3]);
    assert_eq!(
        reading::<lambda::Term>("λf.λ x . f (x r1) r"),
        "Fun(f, Fun(x, Apply(Apply(Var(f), Apply(Var(x), Register(1))), Var(r))))"
    );
    assert_eq!(
        reprinted::<lambda::Term>("pair(pair(a, var(r1)), var(λx) << b)"),
        "< <a, \"r1\">, \"λx\" << b>"
    );
}

#[test]
fn arithmetic_at_the_edge_of_an_operator_needs_one_reading() {
    assert_eq!(reading::<shared::Term>("skip + 2 * 3 >> skip"), "Choice(Skip, After(6, Skip))");
    assert!(
        "wait 1 + 2 + 3 >> skip".parse::<shared::Term>().unwrap_err().to_string().contains("in two ways")
    );
}

#[test]
fn printing_then_parsing_gives_the_same_term() {
    fn round_trips<P: Process + Text>() {
        for term in (0..1500).filter_map(|seed| P::draw(&mut Source::random(seed))) {
            assert_eq!(term.to_string().parse(), Ok(term.clone()), "{term}");
        }
    }
    round_trips::<shared::Term>();
    round_trips::<lambda::Term>();
}

#[test]
fn the_keywords_of_programs_are_contextual() {
    tss! { enum Term { Init, Store(u8), Def(Name), #[infix(";", 1, right)] Seq(Term, Term) } }
    assert_eq!(reprinted::<Term>("init ;\nstore(1) ;\ndef(x)"), "init ; store(1) ; def(x)");
    assert_eq!(reprinted::<Term>("def P =\n  store(1) ; init\ninit P"), "store(1) ; init");
    assert_eq!(reading::<lambda::Term>("init f x"), "Apply(Var(f), Var(x))");
    assert_eq!(reprinted::<lambda::Term>("var(init) x"), "\"init\" x");
}

/// The parser gives up after a fixed amount of work for each byte, so each of these shows that it is linear.
#[test]
fn long_programs_are_read() {
    let chains = [
        "skip ; ",
        "x := a + y := b + ",
        "x := x + 1 ; ",
        "if c then skip else ",
        "skip \\ {a} [] ",
        "let x: 1 in ",
    ];
    for chain in chains {
        assert!(format!("{}skip", chain.repeat(4_000)).parse::<shared::Term>().is_ok(), "{chain}");
    }
    // The last command needs the second, lenient reading of it all.
    assert!(format!("{}atomic x := 1", "x := x + 1 ; ".repeat(2_000)).parse::<shared::Term>().is_ok());
    for chain in ["f x ", "λx.", "f (g x) << "] {
        assert!(format!("{}x", chain.repeat(4_000)).parse::<lambda::Term>().is_ok(), "{chain}");
    }
}

#[test]
fn latex_has_the_notation_and_fits_the_page() {
    tss! {
        type Store = u8;
        enum Term { #[notation("0")] Nil, #[notation("_ ⊕ _", 1)] Either(Term, Term), #[notation("μ_", 2)] Fix(Term) }
        rule greek { (α, σ) --> (λ1, σ) --- (Either(α, Fix(Either(Nil, Nil))), σ) --> (λ1, σ) }
        rule long {
            (x, d) --> (x1, d1), (x1, d1) --> (x2, d2), (x2, d2) --> (x3, d3), (x3, d3) --> (x4, d4), (x4, d4) --> (x5, d5)
            --- (Fix(x), d) --> (x5, { d1.wrapping_add(*d2).wrapping_add(*d3).wrapping_add(*d4).wrapping_add(*d5).wrapping_mul(3) })
        }
    }
    let latex = Term::latex();
    assert!(latex.is_ascii() && latex.contains(r"\textit{\ensuremath{\lambda}}_{1}"), "{latex}");
    assert!(latex.contains(r"\; {\oplus}\; {\mu}(\textbf{0}\; {\oplus}\; \textbf{0})"), "{latex}");
    let wrapped: Vec<_> = latex.lines().filter(|line| line.contains(r"\begin{array}")).collect();
    assert!(
        wrapped.len() == 2
            && wrapped.iter().all(|line| line.contains("long"))
            && wrapped[1].contains(r"\substack"),
        "{latex}"
    );
}
