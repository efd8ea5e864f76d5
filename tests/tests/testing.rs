//! `test_laws` and `#[tested]`: laws against the compiled rules.

use tss::__private::{Kind, Sides, test_law};
use tss::prelude::*;
use tss::{ErrorKind, Text};
use tss_tests::{Subject, test_catalogue};

fn every_law_passes<P: Process>() {
    let tested = P::test_laws().unwrap();
    assert!(tested.iter().map(|it| it.law()).eq(P::laws().iter().copied()) && !tested.is_empty());
    for law in tested {
        assert!(law.instance_count() > 0, "{law}");
    }
}

fn proved_laws_pass<P: Subject>() {
    every_law_passes::<P>();
}

test_catalogue!(proved_laws_pass);

macro_rules! test_examples {
    ($($language:ident)*) => {
        tss_tests::paste! {$(
            #[test]
            fn [<proved_laws_pass_in_the_example_ $language>]() {
                every_law_passes::<tss_examples::$language::Term>();
            }
        )*}
    };
}

test_examples!(linda ccs imp lambda bccsp);

#[test]
fn a_broken_assumption_is_caught() {
    /// Not pure: it tells where it is called from.
    #[track_caller]
    fn is_second() -> bool {
        static FIRST: std::sync::OnceLock<u32> = std::sync::OnceLock::new();
        let line = std::panic::Location::caller().line();
        *FIRST.get_or_init(|| line) != line
    }
    tss! {
        type Label = bool;
        enum Term { Nil, Here(u8), There(u8) }
        rule here { Here(n) -[{ is_second() && *n > 1 }]-> Nil }
        rule there { There(n) -[{ is_second() && *n > 1 }]-> Nil }
        law anywhere { Here(n) == There(n) }
    }
    let error = Term::test_laws().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::FalseLaw);
    assert!(error.to_string().starts_with("law `anywhere` is false\n    left:  here(2)\n"), "{error}");
}

#[test]
fn a_law_without_drawable_data_says_so() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Secret(u8);
    type Pair = (u8, bool);
    tss! {
        enum Term { Nil, Hold(Secret), Keep(Pair) }
        law secret { Hold(v) == Nil }
        law inside_an_alias { if { n.is_power_of_two() } --- Keep((n, b)) == Nil }
    }
    let tested = Term::test_laws().unwrap();
    assert!(tested[0].to_string().contains("could not be tested: no values of `Secret`"), "{}", tested[0]);
    assert!(tested[0].instance_count() == 0 && tested[1].instance_count() > 0);
}

fn any<T: Text>(source: &mut tss::__private::Source) -> Option<T> {
    Kind::<T>::of_text().draw(source)
}

#[test]
fn deep_terms_and_rare_numbers_are_drawn() {
    tss! {
        enum Act { A, B, C }
        type Label = Act;
        enum Term {
            Nil, Stop,
            #[infix(".", 9, right)] Prefix(Act, Term),
            #[infix("+", 1)] Choice(Term, Term),
            Both(Term, Term), Block(Act, Term), Dead(Term), Once(Term),
            Fuel(u8, Term), Long(Term), Magic(u32),
        }
        rule prefix { l.x -[l]-> x }
        rule left { x -[l]-> x1 --- x + y -[l]-> x1 }
        rule right { y -[l]-> y1 --- x + y -[l]-> y1 }
        rule both { x -[l]-> x1, y -[l]-> y1 --- Both(x, y) -[l]-> Both(x1, y1) }
        rule block { x -[l]-> x1, l != k --- Block(k, x) -[l]-> Block(k, x1) }
        rule once { x -[l]-> _ --- Once(x) -[l]-> Nil }
        rule fuel { n != 0, x -[l]-> x1 --- Fuel(n, x) -[l]-> Fuel({ n - 1 }, x1) }
        rule long { Fuel(60, x) -[l]-> x1 --- Long(x) -[l]-> x1 }
        rule magic { if { *n == 48_611 } --- Magic(n) -[A]-> Nil }
    }
    fn fuel<const N: u8>(source: &mut tss::__private::Source) -> Option<(Term, Term)> {
        any(source).map(|x: Term| (Term::fuel(N, x.clone()), Term::fuel(N + 1, x)))
    }
    let message = test_law("fuel", fuel::<3>).unwrap_err();
    assert!(message.contains("left:  fuel(3, a.a.a.a.nil)\n"), "{message}");
    let others: [Sides<Term>; 3] =
        [fuel::<10>, fuel::<60>, |source| Some((Term::magic(any(source)?), Term::Nil))];
    for sides in others {
        assert!(test_law("deep", sides).unwrap_err().contains("is false"));
    }
}

#[test]
fn long_sequences_are_drawn_without_a_prefix() {
    tss! {
        type Store = Multiset<u8>;
        predicate done;
        enum Term { Eps, Tell(u8), Get(u8), Ask(u8), Seq(Term, Term), Choice(Term, Term), Fuel(u8, Term) }
        rule eps { done(Eps, d) }
        rule tell { (Tell(u), d) --> (Eps, d + [u]) }
        rule get { (Get(u), d + [u]) --> (Eps, d) }
        rule ask { u in d --- (Ask(u), d) --> (Eps, d) }
        rule first { (x, d) --> (x1, e) --- (Seq(x, y), d) --> (Seq(x1, y), e) }
        rule second { done(x, d), (y, d) --> (y1, e) --- (Seq(x, y), d) --> (y1, e) }
        rule left { (x, d) --> (x1, e) --- (Choice(x, y), d) --> (x1, e) }
        rule right { (y, d) --> (y1, e) --- (Choice(x, y), d) --> (y1, e) }
        rule fuel { n != 0, (x, d) --> (x1, e) --- (Fuel(n, x), d) --> (Fuel({ n - 1 }, x1), e) }
    }
    let sides = |source: &mut _| any(source).map(|x: Term| (Term::fuel(9, x.clone()), Term::fuel(10, x)));
    assert!(test_law("fuel", sides).unwrap_err().contains("is false"));
}

#[test]
fn data_stays_shallow_enough_for_naive_code() {
    fn run(program: &Program) -> Vec<bool> {
        match program {
            Program::Bit(bit) => vec![*bit],
            Program::Twice(inner) => run(inner).repeat(2),
            Program::Then(first, second) => [run(first), run(second)].concat(),
        }
    }
    tss! {
        type Label = Vec<bool>;
        enum Program { Bit(bool), Twice(Box<Program>), Then(Box<Program>, Box<Program>) }
        enum Term { Nil, Emit(Program) }
        rule emit { let bits = { run(p) }, if { bits.len() != 200 } --- Emit(p) -[bits]-> Nil }
    }
    let sides = |source: &mut _| {
        let program: Box<Program> = Box::new(any(source)?);
        Some((
            Term::Emit(Program::Twice(program.clone())),
            Term::Emit(Program::Then(program.clone(), program)),
        ))
    };
    assert_eq!(test_law("twice", sides), Ok(()));
}
