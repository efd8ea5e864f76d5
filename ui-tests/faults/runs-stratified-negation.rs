// Maximal progress: the negative premise is about another label of the same term.
use tss::prelude::*;
tss! {
    enum Act { Tau, Sigma }
    type Label = Act;
    enum Term { Nil, Work, #[infix("|", 1)] Par(Term, Term) }
    rule wait { Nil -[Sigma]-> Nil }
    rule work { Work -[Tau]-> Nil }
    rule idle { Work -[Sigma]-> Work }
    rule left { x -[Tau]-> x1 --- x | y -[Tau]-> x1 | y }
    rule right { y -[Tau]-> y1 --- x | y -[Tau]-> x | y1 }
    rule time { x -[Sigma]-> x1, y -[Sigma]-> y1, not x | y -[Tau]-> --- x | y -[Sigma]-> x1 | y1 }
}
fn main() {
    let labels = |term: Term| term.steps(&()).unwrap().into_iter().map(|step| step.label.action).collect::<Vec<_>>();
    assert_eq!(labels(Term::par(Term::Nil, Term::Nil)), [Act::Sigma]);
    assert_eq!(labels(Term::par(Term::Work, Term::Nil)), [Act::Tau]);
}
