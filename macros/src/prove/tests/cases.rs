//! Languages outside the catalogue, each aimed at one part of the prover or at one way to fool it.

use super::Answer::{self, Proved, Refuted, Undecided};
use super::{answers_with, language};
use crate::diagnostics::Diagnostics;
use crate::prove::Preserves::{Bisimilarity, UpToContext};

/// Checks each law alone, and then all together.
fn check(rules: &str, laws: &[(Answer, &str)]) {
    let answers = |laws: &[&str]| answers_with(rules, laws, |_, _, _| {});
    let wrong: Vec<_> = laws
        .iter()
        .map(|&(expected, law)| (answers(&[law])[0], expected, law))
        .filter(|(got, expected, _)| got != expected)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    let (expected, laws): (Vec<_>, Vec<_>) = laws.iter().copied().unzip();
    assert_eq!(answers(&laws), expected);
}

/// BCCSP with more constructors and rules.
fn bccsp(actions: &str, constructors: &str, rules: &str) -> String {
    format!(
        r#"enum Act {{ {actions} }} type Label = Act;
        enum Term {{ Nil, #[infix(".", 9, right)] Prefix(Act, Term), #[infix("+", 1)] Choice(Term, Term), {constructors} }}
        rule prefix {{ l.x -[l]-> x }}
        rule left {{ x -[l]-> x1 --- x + y -[l]-> x1 }}
        rule right {{ y -[l]-> y1 --- x + y -[l]-> y1 }}
        {rules}"#
    )
}

#[test]
fn csp() {
    let rules = "
        rule sync { x -[l]-> x1, y -[l]-> y1, l in s --- Sync(s, x, y) -[l]-> Sync(s, x1, y1) }
        rule first { x -[l]-> x1, l not in s --- Sync(s, x, y) -[l]-> Sync(s, x1, y) }
        rule second { y -[l]-> y1, l not in s --- Sync(s, x, y) -[l]-> Sync(s, x, y1) }
        rule hide { x -[l]-> x1 --- Hide(l, x) -[Tau]-> Hide(l, x1) }
        rule show { x -[k]-> x1, k != l --- Hide(l, x) -[k]-> Hide(l, x1) }
        rule go_on { x -[l]-> x1 --- Interrupt(x, y) -[l]-> Interrupt(x1, y) }
        rule cut_in { y -[l]-> y1 --- Interrupt(x, y) -[l]-> y1 }";
    let constructors = "Sync(Multiset<Act>, Term, Term), Hide(Act, Term), Interrupt(Term, Term)";
    check(
        &bccsp("Tau, Ev(u32)", constructors, rules),
        &[
            (Proved, "Sync(s, x, y) == Sync(s, y, x)"),
            (Proved, "Sync(s, x, Sync(s, y, z)) == Sync(s, Sync(s, x, y), z)"),
            (Refuted, "Sync(s, x, Sync(t, y, z)) == Sync(t, Sync(s, x, y), z)"),
            (Proved, "Sync([], x, Nil) == x"),
            (Proved, "Sync(s + [l, l], x, y) == Sync(s + [l], x, y)"),
            (Proved, "l in s --- Sync(s, l.x, l.y) == l.Sync(s, x, y)"),
            (Refuted, "Sync(s, l.x, l.y) == l.Sync(s, x, y)"),
            (Proved, "Hide(a, Hide(b, x)) == Hide(b, Hide(a, x))"),
            (Proved, "Hide(Tau, x) == x"),
            (
                Proved,
                "a not in s, Tau not in s --- Hide(a, Sync(s, x, y)) == Sync(s, Hide(a, x), Hide(a, y))",
            ),
            (Refuted, "a not in s --- Hide(a, Sync(s, x, y)) == Sync(s, Hide(a, x), Hide(a, y))"),
            (Refuted, "Hide(Ev(4711), x) == x"),
            (Proved, "Interrupt(x, Interrupt(y, z)) == Interrupt(Interrupt(x, y), z)"),
            (Proved, "Interrupt(x, y) + y == Interrupt(x, y)"),
        ],
    );
}

#[test]
fn iteration_and_replication() {
    let rules = "
        predicate done;
        rule eps { done(Eps) }
        rule done_left { done(x) --- done(x + y) }
        rule done_right { done(y) --- done(x + y) }
        rule first { x -[l]-> x1 --- x ; y -[l]-> x1 ; y }
        rule second { done(x), y -[l]-> y1 --- x ; y -[l]-> y1 }
        rule seq_done { done(x), done(y) --- done(x ; y) }
        rule star { x -[l]-> x1 --- Star(x) -[l]-> x1 ; Star(x) }
        rule star_done { done(Star(x)) }
        rule par_left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
        rule par_right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
        rule bang { x -[l]-> x1 --- Bang(x) -[l]-> x1 | Bang(x) }
        rule tick { A.B.Clock -[l]-> x --- Clock -[l]-> x }
        rule tock { Tick -[A]-> Tock }
        rule tuck { Tock -[B]-> Tick }";
    let constructors = r#"Eps, Clock, Tick, Tock, Star(Term), Bang(Term), #[infix("|", 2)] Par(Term, Term), #[infix(";", 3)] Seq(Term, Term)"#;
    check(
        &bccsp("A, B", constructors, rules),
        &[
            (Proved, "Star(x) == Eps + x ; Star(x)"),
            (Proved, "Star(x + Eps) == Star(x)"),
            (Proved, "Star(x + y) == Star(x) ; (y ; Star(x + y) + Eps)"),
            (Refuted, "Star(x + y) == Star(x) + Star(y)"),
            (Proved, "Bang(x) == x | Bang(x)"),
            (Proved, "Bang(x) | Bang(x) == Bang(x)"),
            (Proved, "Bang(x + y) == Bang(x) | Bang(y)"),
            (Proved, "Clock == Tick"),
            (Proved, "(w | x) | (y | z) == (z | x) | (y | w)"),
            (Refuted, "A.A.A.A.A.A.A.A.A.A.A.A.x == A.A.A.A.A.A.A.A.A.A.A.A.A.x"),
        ],
    );
}

#[test]
fn a_goal_is_not_assumed_beneath_lookahead() {
    // `Skip` drops a step, so assuming `A.x == A.y` beneath it would assume the conclusion.
    let rules = "
        rule skip { x -[k]-> y, y -[l]-> z --- Skip(x) -[l]-> z }
        rule twice { x -[A]-> y --- Twice(x) -[A]-> Skip(A.y) }";
    check(
        &bccsp("A, B", "Skip(Term), Twice(Term)", rules),
        &[
            (Refuted, "A.Skip(A.B.Nil) == A.Skip(A.Nil)"),
            (Proved, "Skip(x + y) == Skip(y + x)"),
            (Proved, "Skip(A.x) == x"),
            (Proved, "Twice(A.x) == A.x"),
        ],
    );
    let language = language(&bccsp("A, B", "Skip(Term), Twice(Term)", rules));
    let congruence = super::Congruence::new(&language);
    let levels: Vec<_> = language.signature.operators().iter().map(|&it| congruence.of(it)).collect();
    // `Twice` does not look ahead itself, but it uses `Skip`.
    assert_eq!(levels, [UpToContext, UpToContext, UpToContext, Bisimilarity, Bisimilarity]);
}

#[test]
fn data_stays_symbolic() {
    let rules = r#"
        type Store = u32; type Label = bool;
        enum Term { Nil, Set(u32), Test(u32), Rare, Pick, Either(Term, Term), Opaque(Foreign), Same(bool, bool, bool) }
        rule set { (Set(n), _) -[true]-> (Nil, n) }
        rule test { (Test(d), d) -[false]-> (Nil, d) }
        rule rare { d != 123456 --- (Rare, d) -[false]-> (Nil, d) }
        rule pick { (Pick, d) -[b]-> (Nil, d) }
        rule left { (x, d) -[l]-> (z, e) --- (Either(x, y), d) -[l]-> (z, e) }
        rule right { (y, d) -[l]-> (z, e) --- (Either(x, y), d) -[l]-> (z, e) }
        rule opaque { (Opaque(v), d) -[true]-> (Opaque(v), d) }
        rule same { a != b, b != c, a != c --- (Same(a, b, c), d) -[true]-> (Nil, d) }"#;
    check(
        rules,
        &[
            (Proved, "Either(Rare, Test(123456)) == Either(Either(Rare, Test(n)), Test(123456))"),
            (Refuted, "Either(Rare, Test(n)) == Rare"),
            (Proved, "n != 123456 --- Either(Rare, Test(n)) == Rare"),
            (Proved, "Either(Pick, Rare) == Pick"),
            (Proved, "Opaque(a) == Opaque(b)"),
            (Refuted, "Opaque(a) == Nil"),
            (Proved, "Same(a, b, c) == Nil"),
        ],
    );
}

#[test]
fn escapes_are_read_or_else_unknown() {
    let rules = r#"
        type Store = u8;
        enum Term { Nil, A(u8), B(u8), C(u8), D(u8), E(u8), F(u8), G(u8), H(u8), I, J, Size(Term), Both(Term, Term) }
        rule a { (A(n), d) --> (Nil, { d + n }) }
        rule b { (B(m), e) --> (Nil, { e + m }) }
        rule c { (C(n), d) --> (Nil, { n + d }) }
        rule d { (D(x), y) --> (Nil, { f(Point { x, y }) }) }
        rule e { (E(y), x) --> (Nil, { f(Point { y, x }) }) }
        rule f { (F(n), d) --> (Nil, { format!("{n}").len() as u8 }) }
        rule g { (G(d), n) --> (Nil, { format!("{n}").len() as u8 }) }
        rule h { for v in { 0..*n } --- (H(n), d) --> (Nil, v) }
        rule i { (I, d) --> (Nil, { line!() as u8 }) }
        rule j { (J, d) --> (Nil, { line!() as u8 }) }
        rule size { (Size(x), d) --> (Nil, { x.to_string().len() as u8 }) }
        rule left { (x, d) --> (z, e) --- (Both(x, y), d) --> (z, e) }
        rule right { (y, d) --> (z, e) --- (Both(x, y), d) --> (z, e) }"#;
    check(
        rules,
        &[
            (Proved, "A(n) == B(n)"),
            (Proved, "A(n) == C(n)"),
            (Refuted, "A(n) == B(m)"),
            (Undecided, "D(n) == E(n)"),
            (Undecided, "F(n) == G(n)"),
            (Undecided, "I == J"),
            (Proved, "Both(H(n), H(n)) == H(n)"),
            (Refuted, "H(n) == Nil"),
            (Refuted, "A(n) == Nil"),
            (Undecided, "Size(Both(x, y)) == Size(Both(y, x))"),
            (Proved, "Both(Size(x), y) == Both(y, Size(x))"),
        ],
    );
}

#[test]
fn a_counterexample_is_built_from_the_failed_proof() {
    let rules = "
        rule all { a -[Ev(3)]-> _, b -[Ev(14)]-> _, c -[Ev(15)]-> _, d -[Ev(92)]-> _, e -[Ev(65)]-> _ --- All(a, b, c, d, e) -[Tau]-> Nil }
        rule deep { x -[Ev(1)]-> _, x -[Ev(2)]-> _, x -[Ev(3)]-> _, x -[Ev(4)]-> _, not x -[Tau]-> --- Deep(x) -[Tau]-> Nil }";
    check(
        &bccsp("Tau, Ev(u32)", "All(Term, Term, Term, Term, Term), Deep(Term)", rules),
        &[
            (Refuted, "All(a, b, c, d, e) == Nil"),
            (Refuted, "All(a, b, c, d, e) == All(b, a, c, d, e)"),
            (Refuted, "Deep(x) == Nil"),
            (Refuted, "Tau.Tau.Deep(x) == Tau.Tau.Nil"),
        ],
    );
    let rules = "type Store = Multiset<u32>; enum Term { Nil, Many(u32, u32) } rule many { u != v --- (Many(u, v), d + [u, u, u, u, v, v, 7]) --> (Nil, d) }";
    check(rules, &[(Refuted, "Many(u, v) == Nil"), (Proved, "Many(u, u) == Nil")]);
}

#[test]
fn a_counterexample_may_need_a_number_next_to_a_literal() {
    let rules = "rule clamp { x -[Ev(n)]-> y --- Clamp(lo, hi, x) -[Ev({ (*n).max(*lo).min(*hi) })]-> y }";
    let language = bccsp("Tau, Ev(i32)", "Clamp(i32, i32, Term)", rules);
    check(&language, &[(Refuted, "Clamp(0, 5, Ev(n).Nil) == Ev(n).Nil")]);
}

fn errors(text: &str) -> Vec<String> {
    let mut errors = Diagnostics::default();
    crate::prove::prove(&language(text), &mut errors);
    errors.list.into_iter().map(|error| error.message).collect()
}

#[test]
fn comm_form_agrees_with_the_catalogue() {
    let entries = tss_reference::catalogue();
    let accepts = |name, operator| {
        errors(&format!(
            "{} assert comm_form({operator});",
            entries.iter().find(|it| it.name == name).unwrap().rules
        ))
        .is_empty()
    };
    let traps = ["LeftWrites", "Guarded", "Lopsided", "Pipeline", "Ends", "Then", "Decays", "Agree"];
    assert_eq!(
        traps.into_iter().filter(|operator| accepts("traps", *operator)).collect::<Vec<_>>(),
        ["Guarded", "Agree"]
    );
    assert!(
        accepts("ccs", "Choice, Par, Comm") && !accepts("ccs", "Comm") && !accepts("ccs", "LeftMerge, Par")
    );
    assert!(accepts("peek", "Choice") && !accepts("peek", "Choice, Wrap"));
    assert!(accepts("linda", "Choice, Par") && !accepts("linda", "Seq"));
}

#[test]
fn the_suggested_mirrors_repair_the_format() {
    for entry in tss_reference::catalogue() {
        let signature = language(entry.rules).signature;
        let binary =
            signature.operators().iter().map(|&id| signature.variant(id)).filter(|it| it.is_binary());
        for name in binary.map(|it| it.name.to_string()).filter(|name| name != "OrElse" && name != "Except") {
            let claim = format!("assert comm_form({name}); assert commutative({name});");
            let messages = errors(&format!("{} assert comm_form({name});", entry.rules));
            let mirrors: String =
                messages.iter().map(|message| message.split_once("\n\n").unwrap().1).collect();
            assert_eq!(errors(&format!("{} {mirrors} {claim}", entry.rules)), [""; 0], "{name}: {mirrors}");
        }
    }
}

#[test]
fn formats() {
    let verdicts = |rule: &str| {
        let rules = bccsp("A, B", "F(Term, Term)", &format!("rule f {{ {rule} }}"));
        ["positive_gsos", "gsos", "congruence"]
            .map(|format| errors(&format!("{rules} assert {format};")).is_empty())
    };
    assert_eq!(verdicts("x -[l]-> x1, l != A, if { true } --- F(x, y) -[l]-> F(x1, { g(l) })"), [true; 3]);
    assert_eq!(verdicts("not x -[A]-> --- F(x, y) -[B]-> y"), [false, true, true]);
    for tyft in
        ["x + y -[l]-> z --- F(x, y) -[l]-> z", "x -[l]-> z, z -[k]-> w --- F(x, y) -[l]-> w", "x -[A]-> x"]
    {
        assert_eq!(verdicts(tyft), [false, false, true], "{tyft}");
    }
    let others = [
        "F(x, x) -[A]-> x",
        "F(Nil, x) -[A]-> x",
        "x -[l]-> Nil --- F(x, y) -[l]-> y",
        "x -[l]-> z, y -[l]-> z --- F(x, y) -[l]-> z",
        "x != y --- F(x, y) -[A]-> y",
        "not x + y -[A]-> --- F(x, y) -[A]-> y",
        "F(x, y) -[A]-> { x.clone() }",
    ];
    assert!(others.iter().all(|rule| verdicts(rule) == [false; 3]));
}

#[test]
fn code_at_another_inferred_type_is_another_function() {
    let rules = "
        enum Term { Nil, A(Narrow), B(Wide), C(Narrow), D(u8), E(u16), F, G }
        rule a { if { v.checked_add(*w).is_some() } --- A((v, w)) --> Nil }
        rule b { if { v.checked_add(*w).is_some() } --- B((v, w)) --> Nil }
        rule c { if { m.checked_add(*n).is_some() } --- C((m, n)) --> Nil }
        rule d { let v = { 200 }, (v, 1) != (w, 2), if { f(v) } --- D(w) --> Nil }
        rule e { let v = { 200 }, (v, 1) != (w, 2), if { f(v) } --- E(w) --> Nil }
        rule f { let a = { !0 }, let b = { !0 }, if { byte(a) }, if { word(b) }, if { h(a) } --- F --> Nil }
        rule g { let a = { !0 }, let b = { !0 }, if { byte(a) }, if { word(b) }, if { h(b) } --- G --> Nil }";
    check(
        rules,
        &[
            (Undecided, "A((200, 100)) == B((200, 100))"),
            (Proved, "A((200, 100)) == C((200, 100))"),
            (Undecided, "D(0) == E(0)"),
            (Undecided, "F == G"),
        ],
    );
}

#[test]
fn a_law_about_an_empty_type_supports_nothing() {
    let rules = "enum Void {} enum K { W(Void, u32) } enum Term { Nil, F(u32) } rule f { F(u) --> Nil }";
    check(rules, &[(Undecided, "n != 1, W(v, n) != W(w, 1) --- F(n) == Nil"), (Refuted, "F(0) == Nil")]);
}

#[test]
fn a_denial_is_about_its_own_types() {
    let rules = "
        enum One { Only } enum Two { Yes, No } enum Act { Go, Small(One, One), Large(Two, Two), Flags(bool, bool) } type Label = Act;
        enum Term { Nil, A, B, C, Idle(Term) }
        rule a { m != n --- A -[Small(m, n)]-> Nil } rule b { m != n --- B -[Large(m, n)]-> Nil }
        rule c { m != n --- C -[Flags(m, n)]-> Nil } rule idle { not x -[_]-> --- Idle(x) -[Go]-> Nil }";
    check(
        rules,
        &[(Refuted, "Idle(A) == Idle(B)"), (Refuted, "Idle(C) == Idle(A)"), (Proved, "Idle(B) == Idle(C)")],
    );
}

#[test]
fn rules_that_recurse_on_data() {
    let rules = "
        type Store = bool; predicate ok; predicate unused;
        enum Test { T, Flag, Not(Box<Test>), And(Box<Test>, Box<Test>) } enum Proc { P, Q }
        enum Term { Skip, Is(Test), If(Test, Term, Term), Call(Proc), Again(Proc) }
        rule t { ok(Is(T), d) } rule flag { ok(Is(Flag), true) }
        rule not { not ok(Is(e), d) --- ok(Is(Not(e)), d) }
        rule and { ok(Is(a), d), ok(Is(b), d) --- ok(Is(And(a, b)), d) }
        rule then { ok(Is(e), d), (x, d) --> (z, f) --- (If(e, x, y), d) --> (z, f) }
        rule else { not ok(Is(e), d), (y, d) --> (z, f) --- (If(e, x, y), d) --> (z, f) }
        rule p { (Again(P), d) --> (z, f) --- (Call(P), d) --> (z, f) }
        rule q { (Again(Q), d) --> (z, f) --- (Call(Q), d) --> (z, f) }
        rule again { (Again(n), d) --> (Call(n), d) }";
    check(
        rules,
        &[
            (Proved, "Is(Not(Not(e))) == Is(e)"),
            (Proved, "If(Not(e), x, y) == If(e, y, x)"),
            (Proved, "If(And(a, b), x, y) == If(a, If(b, x, y), y)"),
            (Refuted, "If(And(a, b), x, y) == If(a, x, If(b, x, y))"),
            (Proved, "If(e, x, x) == If(T, x, y)"),
            (Proved, "Call(n) == Again(n)"),
        ],
    );
}

#[test]
fn a_multiset_without_elements_is_empty() {
    let rules = "
        type Store = Multiset<u32>; enum Term { Nil, Empty, Bare }
        rule empty { (Empty, []) --> (Nil, []) } rule bare { _ not in d --- (Bare, d) --> (Nil, d) }";
    check(rules, &[(Proved, "Empty == Bare")]);
}

#[test]
fn a_rule_about_any_term_is_unfolded_for_variables() {
    let rules = "predicate live; predicate dead; rule live { x -[_]-> _ --- live(x) } rule dead { not x -[_]-> --- dead(x) }";
    check(
        &bccsp("A, B", "", rules),
        &[
            (Proved, "x + x == x"),
            (Proved, "x + Nil == x"),
            (Proved, "x + y == y + x"),
            (Refuted, "x + y == x"),
        ],
    );
}

#[test]
fn recursion_is_read_only_if_it_ends() {
    let rules = "
        enum Nat { Z, S(Box<Nat>) } type Label = bool; enum Term { Nil, Say(bool), Even(Nat), Odd(Nat), Liar(Nat), Count(u8) }
        fn even(n: &Nat) -> bool { match n { Nat::Z => true, Nat::S(m) => odd(m) } }
        fn odd(n: &Nat) -> bool { !even(n) }
        fn liar(n: &Nat) -> bool { match n { Nat::Z => true, Nat::S(_) => !liar(n) } }
        fn count(n: u8) -> bool { n == 0 || count(n - 1) }
        rule say { Say(b) -[b]-> Nil } rule even { Even(n) -[{ even(n) }]-> Nil } rule odd { Odd(n) -[{ odd(n) }]-> Nil }
        rule liar { Liar(n) -[{ liar(n) }]-> Nil } rule count { Count(n) -[{ count(*n) }]-> Nil }";
    check(
        rules,
        &[
            (Proved, "Even(S(n)) == Odd(n)"),
            (Proved, "Even(S(S(n))) == Even(n)"),
            (Refuted, "Even(n) == Odd(n)"),
            (Undecided, "Liar(S(n)) == Say(true)"),
            (Undecided, "Count(0) == Say(true)"),
        ],
    );
    let message = &errors(&format!("{rules} law a {{ Liar(n) == Say(true) }}"))[0];
    assert!(message.contains("`liar` does not recurse on a part of one argument"), "{message}");
}

#[test]
fn a_law_must_hold_whether_overflow_panics_or_wraps() {
    let rules = "
        type Label = u8; enum Term { Nil, Say(u8), Round(u8), Next(u8), Wrap(u8), Size(usize), Grows(usize) }
        rule say { Say(n) -[n]-> Nil } rule round { Round(n) -[{ n + 1 - 1 }]-> Nil }
        rule next { Next(n) -[{ n + 1 }]-> Nil } rule wrap { Wrap(n) -[{ n.wrapping_add(1) }]-> Nil }
        rule size { Size(n) -[0]-> Nil } rule grows { if { n.wrapping_add(1) > *n } --- Grows(n) -[0]-> Nil }";
    check(
        rules,
        &[
            (Undecided, "Round(n) == Say(n)"),
            (Proved, "n != 255 --- Round(n) == Say(n)"),
            (Undecided, "Next(255) == Say(0)"),
            (Proved, "Wrap(255) == Say(0)"),
            (Proved, "if { *n < u8::MAX } --- Next(n) == Wrap(n)"),
            // That is the greatest `usize` of some targets.
            (Undecided, "Grows(4294967295) == Size(0)"),
            (Proved, "if { *n < 1000 } --- Grows(n) == Size(n)"),
        ],
    );
}

#[test]
fn code_from_outside_is_one_unknown_function() {
    let rules = "
        type Store = Memory;
        enum Term { Nil, Go, Yes(u8), No(u8), Zero(u8), Other(u8), Keep(u8), Partly(u8), Either(Term, Term) }
        fn partly(n: &u8) -> bool { if *n < 5 { true } else { n.count_ones() + 1 == 2 } }
        rule go { (Go, d) --> (Nil, d) }
        rule yes { if { d.has(n) } --- (Yes(n), d) --> (Nil, d) }
        rule no { if { !d.has(n) } --- (No(n), d) --> (Nil, d) }
        rule zero { let v = { size(d, n) }, v == 0 --- (Zero(n), d) --> (Nil, d) }
        rule other { let v = { size(d, n) }, v != 0, if { is_fine(v) } --- (Other(n), d) --> (Nil, d) }
        rule keep { let v = { size(d, n) }, v == 0, let w = { *v } --- (Keep(n), d) --> (Nil, d) }
        rule partly { if { partly(n) } --- (Partly(n), d) --> (Nil, d) }
        rule left { (x, d) --> (z, e) --- (Either(x, y), d) --> (z, e) }
        rule right { (y, d) --> (z, e) --- (Either(x, y), d) --> (z, e) }";
    check(
        rules,
        &[
            (Proved, "Either(Yes(n), No(n)) == Go"),
            (Undecided, "Either(Yes(n), No(m)) == Go"),
            (Proved, "Keep(n) == Zero(n)"),
            (Undecided, "Other(n) == Zero(n)"),
            (Proved, "Partly(4) == Go"),
            (Undecided, "Partly(8) == Go"),
        ],
    );
    let message = &errors(&format!("{rules} law a {{ Partly(8) == Go }}"))[0];
    assert!(message.contains("does not understand `n . count_ones ()"), "{message}");
}

#[test]
fn the_checker_proves_what_comm_form_accepts() {
    let mut accepted = 0;
    for seed in 0..std::env::var("TSS_PROVER_CASES").map_or(150, |cases| cases.parse::<u64>().unwrap() / 10) {
        let rules = tss_reference::random_language(&mut tss_reference::Rng::new(seed));
        let signature = language(&rules).signature;
        let binary =
            signature.operators().iter().map(|&id| signature.variant(id)).filter(|it| it.is_binary());
        let names: Vec<_> = binary.map(|it| it.name.to_string()).collect();
        for group in names.iter().cloned().chain([names.join(", ")]).filter(|it| !it.is_empty()) {
            let messages = errors(&format!("{rules} assert comm_form({group});"));
            assert!(
                messages.iter().all(|it| it.contains("is not in comm-form")),
                "seed {seed}: {messages:?}\n{rules}"
            );
            accepted += usize::from(messages.is_empty());
        }
    }
    assert!(accepted > 100, "{accepted}");
}
