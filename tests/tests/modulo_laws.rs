//! `modulo_laws` against a plain search over simplified terms, with laws that are not confluent.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use tss::__private::{Kind, Source};
use tss::prelude::*;
use tss::{Text, explore};
use tss_reference::Rng;
use tss_tests::{Pair, Subject, naive, test_catalogue};

/// Each simplified state with its distance, unless there are too many.
fn distances<P: Process>(term: &P, store: &P::Store) -> Option<BTreeMap<(P, P::Store), usize>> {
    let (mut seen, mut queue) = (BTreeMap::new(), VecDeque::from([(term.simplify(), store.clone(), 0)]));
    while let Some((term, store, distance)) = queue.pop_front().filter(|_| seen.len() < 150) {
        assert_eq!(term.simplify(), term);
        if !seen.contains_key(&(term.clone(), store.clone())) {
            queue.extend(
                term.steps(&store)
                    .unwrap()
                    .into_iter()
                    .map(|it| (it.target.simplify(), it.label.after, distance + 1)),
            );
            seen.insert((term, store), distance);
        }
    }
    (seen.len() < 150).then_some(seen)
}

fn check<P: Process>(term: &P, store: &P::Store) -> bool {
    let Some(expected) = distances(term, store) else { return false };
    let explorer = |threads| explore(term, store).modulo_laws().threads(threads);
    let lts = explorer(2).run().unwrap();
    assert_eq!(
        [explorer(1).count(), explorer(3).count()].map(|it| it.unwrap().transition_count()),
        [lts.transition_count(); 2],
        "{term}"
    );
    let states: BTreeSet<_> = lts.states().map(|it| (it.term(), it.store().clone())).collect();
    assert!(states.len() == lts.state_count() && states.iter().eq(expected.keys()), "{term}");
    for state in lts.states() {
        let (trace, end) = (state.trace().unwrap(), (state.term(), state.store().clone()));
        assert_eq!((trace.len(), trace.replay()), (expected[&end], Ok(end)), "{term}");
    }
    if let Ok(full) = explore(term, store).max_states(60).run() {
        assert!(naive::bisimulation(&full, &lts).contains(&(0, 0)), "{term}");
    }
    true
}

fn states_are_the_simplified_terms<P: Subject>() {
    let pair = Pair::<P>::default();
    assert!((0..80).filter(|&seed| check(&pair.term(seed, 4), pair.store(seed))).count() > 40);
}

test_catalogue!(states_are_the_simplified_terms);

macro_rules! language {
    ($name:ident, $($laws:tt)*) => {
        mod $name {
            tss::tss! {
                pub enum Act { A, B, C }
                pub type Label = Act;
                pub enum Term {
                    Nil, Beep, Noisy(Term), Loud(Term, Term), Hide(Term),
                    #[infix(".", 9, right)] Prefix(Act, Term),
                    #[infix("|", 1)] Par(Term, Term),
                }
                rule prefix { l.x -[l]-> x }
                rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
                rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
                rule beep { Beep -[C]-> Nil }
                rule noisy_beep { Noisy(x) -[C]-> x }
                rule noisy_go { x -[l]-> x1 --- Noisy(x) -[l]-> Noisy(x1) }
                rule loud { x | y | Beep -[l]-> z --- Loud(x, y) -[l]-> z }
                rule hide { x -[l]-> x1, l != B --- Hide(x) -[l]-> Hide(x1) }
                assert commutative(Par);
                assert associative(Par);
                $($laws)*
            }
        }
    };
}

language!(sorted, assert unit(Par, Nil););
language!(absorbing, assert unit(Par, Nil); law noisy { x | Beep == Noisy(x) });
language!(gathering, law loud { x | y | Beep == Loud(x, y) } law quiet { Noisy(Nil) == Beep } law short { C.Nil == Beep });

#[test]
fn laws_that_are_not_confluent() {
    fn check_all<P: Process<Store = ()> + Text>() {
        let checked = (0..80).filter(|&seed| {
            let part = |at: u64| Kind::<P>::of_text().draw(&mut Source::random(seed * 4 + at % 3)).unwrap();
            let parts: Vec<_> =
                (0..2 + Rng::new(seed).below(3) as u64).map(|at| format!("({})", part(at))).collect();
            let text = if seed % 4 == 0 { format!("hide({})", parts.join(" | ")) } else { parts.join(" | ") };
            check(&text.parse::<P>().unwrap(), &())
        });
        assert!(checked.count() > 30);
    }
    check_all::<sorted::Term>();
    check_all::<absorbing::Term>();
    check_all::<gathering::Term>();
}
