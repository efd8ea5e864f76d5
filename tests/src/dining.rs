//! N philosophers and N forks as processes that synchronise, in the style of ACP: once as rules, and once as a program.

/// The language, with some more constructors and rules.
macro_rules! language {
    ({ $($variants:tt)* } $($rules:tt)*) => {
        tss::tss! {
            /// Most actions name a philosopher and a fork.
            pub enum Act { Get(u8, u8), Put(u8, u8), Up(u8, u8), Down(u8, u8), Lock(u8, u8), Free(u8, u8), Eat(u8) }
            pub type Label = Act;
            pub enum Term {
                #[infix(".", 9, right)] Prefix(Act, Term),
                #[infix("||", 1)] Merge(Term, Term),
                /// Blocks the halves of a communication.
                Encapsulate(Term),
                $($variants)*
            }

            rule prefix { l.x -[l]-> x }
            rule left { x -[l]-> x1 --- x || y -[l]-> x1 || y }
            rule right { y -[l]-> y1 --- x || y -[l]-> x || y1 }
            rule communicate { x -[a]-> x1, y -[b]-> y1, let Some(c) = { gamma(a, b) } --- x || y -[c]-> x1 || y1 }
            rule encapsulate {
                x -[l]-> x1, if { matches!(l, Act::Lock(..) | Act::Free(..) | Act::Eat(_)) }
                ---
                Encapsulate(x) -[l]-> Encapsulate(x1)
            }
            $($rules)*
        }

        fn gamma(a: &Act, b: &Act) -> Option<Act> {
            let one_way = |a: &Act, b: &Act| match (a, b) {
                (&Act::Get(i, f), &Act::Up(j, g)) if (i, f) == (j, g) => Some(Act::Lock(i, f)),
                (&Act::Put(i, f), &Act::Down(j, g)) if (i, f) == (j, g) => Some(Act::Free(i, f)),
                _ => None,
            };
            one_way(a, b).or_else(|| one_way(b, a))
        }
    };
}

/// Philosophers and forks are constructors.
pub mod rules {
    language! {
        { Philosopher(u8, u8), Fork(u8, u8) }
        rule philosopher {
            let j = { (i + 1) % n }
            ---
            Philosopher(i, n) -[Get(i, i)]-> Get(i, j).Eat(i).Put(i, i).Put(i, j).Philosopher(i, n)
        }
        rule fork { for i in { 0..*n } --- Fork(f, n) -[Up(i, f)]-> Down(i, f).Fork(f, n) }
    }

    /// The table for `n`.
    pub fn start(n: u8) -> Term {
        let seats = (0..n).map(|i| Term::merge(Term::fork(i, n), Term::philosopher(i, n)));
        Term::encapsulate(seats.reduce(Term::merge).unwrap())
    }
}

/// Philosophers and forks are definitions.
pub mod definitions {
    language! {
        { #[infix("+", 2)] Choice(Term, Term), #[call] Named }
        rule choice_left { x -[l]-> x1 --- x + y -[l]-> x1 }
        rule choice_right { y -[l]-> y1 --- x + y -[l]-> y1 }
    }

    /// The table for `n`.
    pub fn start(n: u8) -> Term {
        let definitions = "
            def Phil(i) = get(i, i).get(i, (i + 1) % n).eat(i).put(i, i).put(i, (i + 1) % n).Phil(i)
            def Fork(f) = + i in 0..n : up(i, f).down(i, f).Fork(f)
            init encapsulate(|| i in 0..n : Fork(i) || Phil(i))
        ";
        format!("def n = {n}{definitions}").parse().unwrap()
    }
}
