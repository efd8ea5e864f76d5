//! Where rules meet Rust: what must keep running, and which laws must stay provable.
//! What must be refused is in `ui-tests`.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use tss::im::OrdSet;
use tss::prelude::*;
use tss_tests::steps;

fn laws_hold<P: Process>(count: usize) {
    assert_eq!(P::test_laws().unwrap().iter().filter(|law| law.instance_count() > 0).count(), count);
}

#[test]
fn fragments_keep_their_grouping() {
    macro_rules! language {
        ($sum:expr, $minus:expr, $choice:expr, $cast:expr, $function:expr, $either:pat, $low:literal, $ty:ty, $int:ty, $step:stmt, $own:expr) => {
            tss! {
                type Label = i32;
                enum Term { Nil, Times(i32), Method, Leading(i32), Cast, Called, Listed, Formatted, Bound(i32), Ranged(i32), Typed, Stated, Shared(i32) }
                rule times { Times(n) -[{ n * $sum - $sum }]-> Nil }
                rule method { Method -[{ $minus.pow(2) + $low.abs() }]-> Nil }
                rule leading { Leading(n) -[{ $choice - n }]-> Nil }
                rule cast { Cast -[{ $cast.count_ones() as i32 + $sum as i32 }]-> Nil }
                rule called { Called -[{ $function(4) }]-> Nil }
                rule listed { for v in { vec![2 * $sum, $sum] } --- Listed -[v]-> Nil }
                rule formatted { Formatted -[{ format!("{}", 10 * $sum).parse().unwrap() }]-> Nil }
                rule bound { Bound(n) -[{ match n { &$either => 1, _ => 0 } }]-> Nil }
                rule ranged { Ranged(n) -[{ i32::from(matches!(n, $low..=0)) }]-> Nil }
                rule typed { Typed -[{ (2 * $sum, $ty::from([1, 2]), 1 as $int < 2).1.len() as i32 }]-> Nil }
                rule stated { Stated -[{ $step; 1 }]-> Nil }
                rule shared { Shared(n) -[{ n * $own }]-> Nil }
            }
        };
    }
    language!(1 + 2, -3_i32, if true { 5 } else { 6 }, 259_i32 as u8, |v: i32| v + 1, 1 | 2, -2_i32, Vec<u8>, u8, let _ = 1 + 1, n + 1);
    let label = |term| steps::<Term>(term, "()").concat().replace("]-> nil", " ").replace("-[", "");
    let terms = [
        "times(2)",
        "method",
        "leading(1)",
        "cast",
        "called",
        "listed",
        "formatted",
        "bound(2)",
        "ranged(-2)",
        "typed",
        "stated",
        "shared(3)",
    ];
    assert_eq!(terms.map(label).concat(), "3 11 4 5 5 3 6 30 1 1 2 1 12 ");
}

#[test]
fn a_caller_supplies_parts_of_a_rule() {
    macro_rules! language {
        ($update:expr; $($condition:tt)*) => {
            tss! {
                type Store = u8;
                enum Term { Nil, A(u8), B(u8) }
                rule a { $($condition)* --- (A(n), d) --> (Nil, { $update }) }
                rule b { n != 0 --- (B(n), d) --> (Nil, { d.wrapping_add(*n) }) }
                law same { A(n) == B(n) }
            }
        };
    }
    language!(d.wrapping_add(*n); n != 0);
    assert_eq!([steps::<Term>("a(2)", "3"), steps::<Term>("a(0)", "3")].concat(), ["--> (nil, 5)"]);
    laws_hold::<Term>(1);
}

#[test]
fn code_that_differs_only_in_variables_is_one_function() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)]
    struct Point {
        x: u8,
        y: u8,
    }
    macro_rules! twice {
        ($e:expr) => {
            $e.wrapping_mul(2)
        };
    }
    tss! {
        enum Act { Byte(u8), At(Point), Flag(bool), Word(String) }
        type Label = Act;
        enum Term { Nil, A1(u8, u8), B1(u8, u8), A2(Vec<u8>, u8), B2(Vec<u8>, u8), A3(Act), B3(Act), A4(u8), B4(u8), A5(u8), B5(u8), A6(Point), B6(Point), A7(u8), B7(u8) }
        rule a1 { A1(x, y) -[At({ Point { x: *x, y: *y } })]-> Nil }
        rule b1 { B1(y, x) -[At({ Point { x: *y, y: *x } })]-> Nil }
        rule a2 { A2(all, k) -[Flag({ all.iter().any(|all| all > k) })]-> Nil }
        rule b2 { B2(k, all) -[Flag({ k.iter().any(|k| k > all) })]-> Nil }
        rule a3 { A3(l) -[Flag({ use Act::*; matches!(l, Byte(n) if *n > 1) })]-> Nil }
        rule b3 { B3(k) -[Flag({ use Act::*; matches!(k, Byte(n) if *n > 1) })]-> Nil }
        rule a4 { A4(n) -[Byte({ twice!(n) })]-> Nil }
        rule b4 { B4(n) -[Byte({ twice!(n) })]-> Nil }
        rule a5 { A5(n) -[Word({ let width = 3; format!("{n:width$}") })]-> Nil }
        rule b5 { B5(n) -[Word({ let width = 3; format!("{n:width$}") })]-> Nil }
        rule a6 { A6(p) -[Byte({ let Point { x, .. } = p; if let Some(y) = x.checked_sub(1) { y } else { p.y } })]-> Nil }
        rule b6 { B6(q) -[Byte({ let Point { x, .. } = q; if let Some(y) = x.checked_sub(1) { y } else { q.y } })]-> Nil }
        rule a7 { let r = { f64::from(*n) / 3.0 }, if { *r > 0.5 }, for v in { vec![*n, 1] } --- A7(n) -[Byte(v)]-> Nil }
        rule b7 { let s = { f64::from(*m) / 3.0 }, if { *s > 0.5 }, for w in { vec![*m, 1] } --- B7(m) -[Byte(w)]-> Nil }
        law fields { A1(m, n) == B1(m, n) }
        law closures { A2(v, n) == B2(v, n) }
        law patterns { A3(l) == B3(l) }
        law macros { A4(n) == B4(n) }
        law formats { A5(n) == B5(n) }
        law bindings { A6(p) == B6(p) }
        law floats { A7(n) == B7(n) }
    }
    laws_hold::<Term>(7);
}

#[test]
fn a_name_that_an_escape_binds_is_no_use_of_the_variable() {
    tss! {
        type Label = u8;
        enum Term { Nil, Say(u8), Quiet(Vec<u8>, Term) }
        rule say { Say(n) -[n]-> Nil }
        rule quiet { not x -[k]->, if { all.iter().any(|k| *k > 0) } --- Quiet(all, x) -[{ all.iter().map(|x| x / 2).sum() }]-> x }
        assert gsos;
    }
    assert_eq!(
        [steps::<Term>("quiet([4], say(1))", "()"), steps::<Term>("quiet([4], nil)", "()")].concat(),
        ["-[2]-> nil"]
    );
}

#[test]
fn rules_may_convert_where_no_law_rests_on_them() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)]
    struct Located(u8, u32);
    impl std::ops::Deref for Located {
        type Target = u8;
        fn deref(&self) -> &u8 {
            &self.0
        }
    }
    tss! {
        type Label = u8;
        enum Term { Nil, Say(Located), Ratio(u8, u8), Boxed(Box<u8>), Shared(Arc<u8>), Or(Term, Term) }
        rule say { Say(n) -[n]-> Nil }
        rule ratio { let r = { f64::from(*a) / 2.0 }, let r = { f64::from(*b) } --- Ratio(a, b) -[a]-> Nil }
        rule boxed { Boxed(n) -[n]-> Nil }
        rule shared { Shared(n) -[n]-> Nil }
        rule left { x -[l]-> z --- Or(x, y) -[l]-> z }
        rule right { y -[l]-> z --- Or(x, y) -[l]-> z }
        assert commutative(Or);
        law pointers { Or(Boxed(n), Boxed(n)) == Boxed(n) }
    }
    assert_eq!(
        steps::<Term>("or(say(located(1, 9)), or(ratio(4, 2), shared(5)))", "()"),
        ["-[1]-> nil", "-[4]-> nil", "-[5]-> nil"]
    );
    laws_hold::<Term>(2);
}

#[test]
fn a_witness_may_come_from_a_type_that_has_values() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Finite)]
    struct Cause(bool);
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Digit(u8);
    impl tss::Finite for Digit {
        fn values() -> impl Iterator<Item = Digit> {
            (0..10).map(Digit)
        }
    }
    tss! {
        enum Never {}
        enum Outcome { Fine, Absurd(Never), Failed(Cause) }
        enum Key { Blank, Number(Digit) }
        enum Term { Nil, Tick, Try, Press }
        rule tick { Tick --> Nil }
        rule fail { r != Fine --- Try --> Nil }
        rule press { k != Blank --- Press --> Nil }
        law fails { Try == Tick }
        law listed_by_hand { Press == Tick }
    }
    laws_hold::<Term>(2);
}

#[test]
fn in_looks_into_sets_and_lists() {
    type Names = BTreeSet<u8>;
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)]
    struct Pool(Multiset<u8>);
    impl std::ops::Deref for Pool {
        type Target = Multiset<u8>;
        fn deref(&self) -> &Multiset<u8> {
            &self.0
        }
    }
    tss! {
        type Label = u8;
        type Store = OrdSet<u8>;
        enum Term {
            Nil, Set(BTreeSet<u8>), List(Vec<Option<u8>>), Queue(VecDeque<u8>), Array([u8; 2]), Alias(Names), Wrapped(Pool),
            Stored, Computed(u8), Collected(u8), Block(BTreeSet<u8>, Term), Say(u8),
        }
        rule set { u in s --- (Set(s), d) -[u]-> (Nil, d) }
        rule list { Some(u) in s, None not in s --- (List(s), d) -[u]-> (Nil, d) }
        rule queue { u in s, u not in d --- (Queue(s), d) -[u]-> (Nil, d) }
        rule array { u in s --- (Array(s), d) -[u]-> (Nil, d) }
        rule alias { u in s, 7 not in s --- (Alias(s), d) -[u]-> (Nil, d) }
        rule wrapped { u in s --- (Wrapped(s), d) -[u]-> (Nil, d) }
        rule stored { u in d --- (Stored, d) -[u]-> (Nil, d) }
        rule computed { let s = { BTreeSet::from([*n, 9]) }, u in s, u in { vec![1, *n] } --- (Computed(n), d) -[u]-> (Nil, d) }
        rule collected { let s = { (1..*n).collect() }, u in s, u not in { (2..3).collect() } --- (Collected(n), d) -[u]-> (Nil, d) }
        rule block { (x, d) -[l]-> (x1, e), l not in h --- (Block(h, x), d) -[l]-> (Block(h, x1), e) }
        rule say { (Say(n), d) -[n]-> (Nil, d) }
        law blocks_commute { Block(g, Block(h, x)) == Block(h, Block(g, x)) }
        law blocked { n in h --- Block(h, Say(n)) == Nil }
        law passes { n not in h --- Block(h, Say(n)) == Say(n) }
    }
    let labels = |term: &str| {
        let steps = term.parse::<Term>().unwrap().steps(&OrdSet::unit(2)).unwrap();
        steps.iter().map(|step| step.label.action).collect::<Vec<_>>()
    };
    for term in [
        "set({1, 3})",
        "list([some(3), some(1), some(3)])",
        "queue([3, 2, 1])",
        "array([3, 1])",
        "alias({1, 3})",
        "wrapped(pool([1, 1, 3]))",
        "collected(4)",
    ] {
        assert_eq!(labels(term), [1, 3], "{term}");
    }
    assert_eq!(["stored", "computed(2)", "block({1}, set({1, 2}))"].map(labels), [[2]; 3]);
    assert!(["list([some(1), none])", "alias({7})", "set({})"].iter().all(|term| labels(term).is_empty()));
    laws_hold::<Term>(3);
}

#[test]
fn a_name_that_a_macro_call_binds_is_no_use_of_the_variable() {
    tss! {
        type Label = bool;
        type Store = String;
        enum Term { Nil, Yes, Closure(Term), Named(Term), Escaped(Term), Captured(Term) }
        rule yes { (Yes, d) -[true]-> (Nil, d) }
        rule closure { not (x, d) -[l]-> --- (Closure(x), d) -[true]-> (Nil, { format!("{}", d.lines().filter(|l| l.is_empty()).count()) }) }
        rule named { not (x, d) -[l]-> --- (Named(x), d) -[true]-> (Nil, { format!("{l}{d}", l = d.len()) }) }
        rule escaped { not (x, d) -[l]-> --- (Escaped(x), d) -[true]-> (Nil, { format!("{{l}}{{1em}}{d}") }) }
        rule captured { not (x, d) -[l]-> --- (Captured(x), d) -[true]-> (Nil, { format!("{l}") }) }
    }
    let found =
        ["closure(yes)", "named(yes)", "escaped(yes)", "captured(yes)"].map(|term| steps::<Term>(term, "a"));
    assert_eq!(found.concat(), [r#"-[true]-> (nil, "false")"#]);
}

#[test]
fn literals_and_fragments_keep_their_types() {
    macro_rules! language {
        ($length:expr, $choice:expr, $block:block) => {
            tss! {
                type Label = [u64; 2 * $length];
                enum Term { Nil, Flip, Both(BTreeSet<u8>, BTreeSet<u16>), Leading, Guarded(u64) }
                rule flip { v == 200u8 --- Flip -[{ [u64::from(!v); 4] }]-> Nil }
                rule both { 0 in s, 0 in t --- Both(s, t) -[{ [0; 4] }]-> Nil }
                rule leading { let n = { $choice } --- Leading -[{ [*n; 4] }]-> Nil }
                rule guarded { let m = { if *n > 3 $block *n } --- Guarded(n) -[{ [*m; 4] }]-> Nil }
            }
        };
    }
    language!(1 + 1, if true { 1 } else { 2 } + 1, {
        return 3;
    });
    let label = |term: &str| term.parse::<Term>().unwrap().steps(&()).unwrap()[0].label.action[3];
    assert_eq!(["flip", "both({0}, {0})", "leading", "guarded(9)"].map(label), [55, 0, 2, 3]);
}

#[test]
fn a_collection_of_no_stated_type_is_a_multiset() {
    fn upto<C: FromIterator<u8>>(n: u8) -> C {
        (0..n).collect()
    }
    fn evens(d: &Multiset<u8>) -> Multiset<u8> {
        d.iter().copied().filter(|n| n % 2 == 0).collect()
    }
    tss! {
        type Label = u8;
        type Store = Multiset<u8>;
        enum Term { Nil, Generic(u8), Branching(u8), Named(u8), Any, Direct, Bound, Within(Term) }
        rule generic { u in { upto(*n) } --- (Generic(n), d) -[u]-> (Nil, d) }
        rule branching { u in { if *n > 0 { (0..*n).collect() } else { Default::default() } } --- (Branching(n), d) -[u]-> (Nil, d) }
        rule named { let s = { upto(*n) }, u in s, if { s.len() > 1 } --- (Named(n), d) -[u]-> (Nil, d) }
        rule any { u in d --- (Any, d) -[u]-> (Nil, d) }
        rule direct { u in { evens(d) } --- (Direct, d) -[u]-> (Nil, d) }
        rule bound { let e = { evens(d) }, u in e --- (Bound, d) -[u]-> (Nil, d) }
        rule within { (x, { evens(d) }) -[l]-> (x1, _) --- (Within(x), d) -[l]-> (x1, d) }
        law bound { Direct == Bound }
        law as_a_store { Direct == Within(Any) }
    }
    for term in [Term::generic(2), Term::branching(2), Term::named(2)] {
        let found = term.steps(&Multiset::new()).unwrap();
        assert!(found.iter().map(|step| step.label.action).eq([0, 1]), "{term}");
    }
    laws_hold::<Term>(2);
}

#[test]
fn a_suffix_gives_its_type_wherever_it_stands() {
    tss! {
        type Label = u64;
        enum Term { Nil, Member, Inside, Sought, Later }
        rule member { v in [200u8] --- Member -[{ !*v as u64 }]-> Nil }
        rule inside { v == Some(200u8) --- Inside -[{ !v.unwrap() as u64 }]-> Nil }
        rule later { (v, _) in [(200, 0u8), (200u8, 0)] --- Later -[{ !*v as u64 }]-> Nil }
        rule sought { 255u8 in { [!0] } --- Sought -[55]-> Nil }
    }
    for term in [Term::Member, Term::Inside, Term::Sought, Term::Later] {
        assert!(term.steps(&()).unwrap().iter().map(|step| step.label.action).eq([55]), "{term}");
    }
}

#[test]
fn code_that_counts_as_one_function_has_one_type() {
    #[allow(dead_code, reason = "a number of unknown type would use it")]
    trait Bits {
        fn count_ones(self) -> u32;
    }
    impl Bits for u8 {
        fn count_ones(self) -> u32 {
            99
        }
    }
    tss! {
        type Label = u32;
        enum Term { Nil, Three, Count(Option<u8>), Done(Option<u8>) }
        rule three { o == Some(3) --- Three -[{ o.unwrap().count_ones() }]-> Done(o) }
        rule count { Count(o) -[{ o.unwrap().count_ones() }]-> Done(o) }
        law same { Three == Count(Some(3)) }
    }
    laws_hold::<Term>(1);
}
