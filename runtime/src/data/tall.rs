//! Dropping, comparing and printing a term without recursion, for WebAssembly, where those must not fail and the stack is short.

use super::sub::{Sub, args, with_args};
use crate::language::Language;
use crate::process::Process;
use crate::text::Filled;
use std::cmp::Ordering;
use std::fmt;

/// A `Sub` of any type has `Drop`, `Ord` and `Debug`, so it must carry what only a language can do.
pub struct Walks<T> {
    pub release: fn(T),
    pub compare: fn(&T, &T) -> Ordering,
    pub print: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
}

impl<P: Process> Walks<P> {
    pub fn new() -> Self {
        Walks { release, compare, print: |term, f| print(term, Sub::is_tall, f) }
    }
}

fn release<P: Process>(term: P) {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        let parts: Vec<_> = args(&term).cloned().collect();
        drop(term);
        pending.extend(parts.into_iter().filter_map(Sub::into_unshared));
    }
}

/// The derived order, in which the first field that differs decides, be it data or a process.
fn compare<P: Process>(left: &P, right: &P) -> Ordering {
    let (mut pending, mut unless_earlier) = (vec![(left, right)], Ordering::Equal);
    while let Some((left, right)) = pending.pop() {
        let heads = with_args(left, []).cmp(&with_args(right, []));
        // Any term is greater than a hole. That turns the order round only in a place before the data that differs.
        let is_earlier = |place: usize| {
            let marked = |term: &P| {
                with_args(
                    term,
                    args(term).enumerate().map(|(at, arg)| if at == place { arg.clone() } else { Sub::HOLE }),
                )
            };
            match heads {
                Ordering::Less => marked(left) > with_args(right, []),
                Ordering::Greater => with_args(left, []) < marked(right),
                Ordering::Equal => true,
            }
        };
        if heads.is_ne() {
            unless_earlier = heads;
            pending.clear();
        }
        let start = pending.len();
        let pairs =
            args(left).zip(args(right)).enumerate().filter(|(place, (a, b))| !a.is(b) && is_earlier(*place));
        pending.extend(pairs.map(|(_, (a, b))| (&**a, &**b)));
        pending[start..].reverse();
    }
    unless_earlier
}

/// Program text, in which the term and each part that `is_tall` stand in parentheses.
fn print<P: Process>(term: &P, is_tall: fn(&Sub<P>) -> bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    /// No text form has it.
    const HOLE: &str = "(\0)";

    enum Piece<'a, P> {
        Text(String),
        Term(&'a P),
    }

    let mut pending = vec![Piece::Text(")".into()), Piece::Term(term), Piece::Text("(".into())];
    while let Some(piece) = pending.pop() {
        let term = match piece {
            Piece::Text(text) => {
                f.write_str(&text)?;
                continue;
            }
            Piece::Term(term) => term,
        };
        let context =
            with_args(term, args(term).map(|arg| if is_tall(arg) { Sub::HOLE } else { arg.clone() }));
        let (mut tall, start) = (args(term).filter(|arg| is_tall(arg)), pending.len());
        let holes = vec![HOLE.to_owned(); args(term).count()];
        for text in Filled(&P::Language::term().show(&context), &holes).to_string().split('\0') {
            pending.push(Piece::Text(text.into()));
            pending.extend(tall.next().map(|arg| Piece::Term(&**arg)));
        }
        pending[start..].reverse();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;

    crate::tss! {
        enum Term {
            Nil, Before(u8, Term), After(Term, u8), Between(Term, u8, Term, u8),
            #[infix("+", 1)] Choice(Term, Term),
            #[notation("_ then _", 2, right)] Then(Term, Term),
        }
    }

    fn draw(rng: &mut Rng, depth: u32) -> Term {
        let (kind, [m, n]) =
            (if depth == 0 { 0 } else { rng.below(6) }, [(); 2].map(|()| rng.below(2) as u8));
        let mut part = || draw(rng, depth - 1);
        match kind {
            0 => Term::Nil,
            1 => Term::before(m, part()),
            2 => Term::after(part(), m),
            3 => Term::between(part(), m, part(), n),
            4 => Term::choice(part(), part()),
            _ => Term::then(part(), part()),
        }
    }

    #[test]
    fn the_walks_agree_with_recursion() {
        struct Printed(Term);

        impl fmt::Display for Printed {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                print(&self.0, |part| part.height() > 1, f)
            }
        }

        let mut rng = Rng(1);
        let mut terms: Vec<_> = (0..600).map(|round| draw(&mut rng, 1 + round % 4)).collect();
        terms.sort();
        for (at, a) in terms.iter().enumerate() {
            assert_eq!(Printed(a.clone()).to_string().parse().as_ref(), Ok(a));
            for b in terms[at..].iter().take(20) {
                assert_eq!([compare(a, b), compare(b, a)], [a.cmp(b), b.cmp(a)], "{a} and {b}");
            }
        }
        let shared = Sub::from(Term::Nil);
        release((0..1000).fold(Term::Nil, |all, _| Term::Choice(all.into(), shared.clone())));
        assert_eq!(shared.into_unshared(), Some(Term::Nil));
    }
}
