//! The philosophers and forks of `models::dining`, as definitions in a program.

use crate::models::dining::{Act, gamma};

tss::tss! {
    pub type Label = Act;
    pub enum Term {
        #[infix(".", 9, right)] Prefix(Act, Term),
        #[infix("||", 1)] Merge(Term, Term),
        #[infix("+", 2)] Choice(Term, Term),
        /// Blocks the halves of a communication.
        Encapsulate(Term),
        #[call] Named,
    }

    rule prefix { l.x -[l]-> x }
    rule choice_left { x -[l]-> x1 --- x + y -[l]-> x1 }
    rule choice_right { y -[l]-> y1 --- x + y -[l]-> y1 }
    rule left { x -[l]-> x1 --- x || y -[l]-> x1 || y }
    rule right { y -[l]-> y1 --- x || y -[l]-> x || y1 }
    rule communicate { x -[a]-> x1, y -[b]-> y1, let Some(c) = { gamma(a, b) } --- x || y -[c]-> x1 || y1 }
    rule encapsulate {
        x -[l]-> x1, if { matches!(l, Act::Lock(..) | Act::Free(..) | Act::Eat(_)) }
        ---
        Encapsulate(x) -[l]-> Encapsulate(x1)
    }
}

/// The table for `n`.
pub fn start(n: u8) -> (Term, ()) {
    let definitions = "
        def Phil(i) = get(i, i).get(i, (i + 1) % n).eat(i).put(i, i).put(i, (i + 1) % n).Phil(i)
        def Fork(f) = + i in 0..n : up(i, f).down(i, f).Fork(f)
        init encapsulate(|| i in 0..n : Fork(i) || Phil(i))
    ";
    (format!("def n = {n}{definitions}").parse().unwrap(), ())
}
