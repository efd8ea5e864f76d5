// Three levels, each in a module of its own.
use tss::{Process, Sub};

pub fn twice(n: u8) -> u8 {
    n.wrapping_mul(2)
}

mod base {
    use std::collections::BTreeMap;
    use tss::prelude::*;

    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)]
    pub struct Port(pub u8);

    pub fn is_open(port: &Port) -> bool {
        port.0 > 0
    }

    tss! {
        #![name = calculus]
        enum Act { Send(Port), Say(u8) }
        pub enum Expr { Num(u8), Twice(Box<Expr>) }
        pub type Label = Act;
        pub enum Term {
            Nil,
            #[infix(".", 9, right)] Prefix(Act, Term),
            #[infix("+", 1)] Choice(Term, Term),
            Print(Expr),
            Table { rows: BTreeMap<u8, (Act, Option<Term>)>, bag: Multiset<Act>, pair: [Expr; 2], rest: Vec<Term> },
            #[call] Named,
        }
        impl Expr {
            fn value(&self) -> u8 {
                use Expr::*;
                macro_rules! first { ($($e:expr),*) => { [$($e),*][0] }; }
                match self { Num(n) => first!(*n, 0), Twice(e) => crate::twice(e.value()) }
            }
            fn is_zero(&self) -> bool { self.value() == 0 }
        }
        impl Port { pub fn next(&self) -> Port { Port(self.0 + 1) } }
        fn allowed(act: &Act) -> bool { !matches!(act, Act::Send(port) if !is_open(port)) }

        rule prefix { if { allowed(l) } --- l.x -[l]-> x }
        rule left { x -[l]-> z --- x + y -[l]-> z }
        rule right { y -[l]-> z --- x + y -[l]-> z }
        rule print { if { !e.is_zero() } --- Print(e) -[Say({ e.value() })]-> Nil }

        assert commutative(Choice);
        assert unit(Choice, Nil);
        invariant ports_are_open { x -[l]-> _, l == Send(p) --- if { allowed(l) } }
    }
}

mod middle {
    use std::collections::BTreeMap;
    use tss::prelude::*;

    tss! {
        #![name = calculus]
        extends crate::base::calculus;
        pub enum Expr { Sum(Box<Expr>, Box<Expr>) }
        pub enum Term { #[infix("|", 2)] Par(Term, Term) }
        impl Expr {
            fn value(&self) -> u8 {
                use Expr::*;
                match self { Num(n) => *n, Twice(e) => crate::twice(e.value()), Sum(a, b) => a.value().wrapping_add(b.value()) }
            }
        }
        rule par_left { x -[l]-> z --- x | y -[l]-> z | y }
        rule par_right { y -[l]-> z --- x | y -[l]-> x | z }
        assert commutative(Par);
    }
}

mod top {
    use super::middle::calculus;
    use std::collections::BTreeMap;
    use tss::prelude::*;

    tss! {
        extends calculus;
        pub enum Act { Idle }
        predicate done;
        rule idle { Nil -[Idle]-> Nil }
        rule nil { done(Nil) }
        drop unit(Choice, Nil);
    }
}

mod unlabelled {
    tss::tss! {
        #![name = quiet]
        silent _;
        pub enum Term { Nil, Work(Term), #[infix("+", 1)] Choice(Term, Term) }
        rule work { Work(x) --> x }
        rule left { x --> z --- x + y --> z }
        rule right { y --> z --- x + y --> z }
        assert idempotent(Choice);
    }
}

// No rule has the new label yet, and only the old one is silent.
mod labelled {
    tss::tss! {
        extends super::unlabelled::quiet with -[Tau]->;
        enum Act { Tau, Print }
        type Label = Act;
        assert disjoint;
    }
}

fn main() {
    assert_eq!([labelled::Act::Tau, labelled::Act::Print].map(|it| labelled::Term::is_silent(&it)), [true, false]);

    let names = |laws: &[tss::ProvedLaw]| laws.iter().map(|law| law.name()).collect::<Vec<_>>();
    assert_eq!(names(top::Term::laws()), ["commutative(Choice)", "commutative(Par)"]);
    assert_eq!(names(top::Term::invariants()), ["ports_are_open"]);

    let steps = |term: &top::Term| term.steps(&()).unwrap().iter().map(ToString::to_string).collect::<Vec<_>>();
    let term = "send(port(0)).nil + print(sum(num(1), twice(num(2)))) | nil".parse().unwrap();
    assert_eq!(steps(&term), ["-[say(5)]-> nil | nil", "-[idle]-> print(sum(num(1), twice(num(2)))) | nil"]);

    for text in [
        "table({1: (say(1), some(say(2).nil))}, [send(port(1)), say(3)], [num(1), twice(num(2))], [nil + nil])",
        "def P(n, a) = a.say(n).P(n + 1, a)\ninit P(1, send(port(2))) + nil",
    ] {
        let old: base::Term = text.parse().unwrap();
        let (new, parsed) = (top::Term::from(&old), text.parse::<top::Term>().unwrap());
        assert!(new == parsed && new == middle::Term::from(old).into(), "{new} against {parsed}");
        assert_eq!(new.steps(&()), parsed.steps(&()));
    }

    // It is deep, and as a tree it would be huge.
    let shared = (0..100_000).fold(base::Term::Nil, |term, _| {
        let both = Sub::from(term);
        base::Term::Choice(both.clone(), both)
    });
    assert!(matches!(top::Term::from(shared), top::Term::Choice(..)));
}
