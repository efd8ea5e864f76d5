//! The forms of premise that the catalogue does not use.

use tss_reference::Language;

const DECLARATIONS: &str = r#"
    /// Actions.
    #[allow(dead_code)]
    pub enum Act { A, B, Say(u8, bool) }
    pub(crate) type Store = Multiset<u8>;
    type Label = Act;
    enum Term { Nil, #[infix(".", 9, right)] Prefix(Act, Term), #[infix("+", 1)] Choice(Term, Term), F(Term) }
    rule prefix { (l.x, d) -[l]-> (x, d) }
    rule left { (x, d) -[l]-> (z, e) --- (x + y, d) -[l]-> (z, e) }
    rule right { (y, d) -[l]-> (z, e) --- (x + y, d) -[l]-> (z, e) }
    law skipped { x + y == y + x }
    assert commutative(Choice);
"#;

/// Checks the steps of `f(a.b.nil + b.nil)` from the store `[1, 2]`, with `F` defined by `rule`.
#[track_caller]
fn check(rule: &str, expected: &[&str]) {
    let language = Language::parse(&format!("{DECLARATIONS} rule f {{ {rule} }}")).unwrap();
    let steps =
        language.steps(&language.term("f(a.b.nil + b.nil)").unwrap(), &language.store("[1, 2]").unwrap());
    let shown =
        steps.iter().map(|s| [&s.action, &s.after, &s.target].map(|value| language.show(value)).join(" "));
    assert_eq!(shown.collect::<Vec<_>>(), expected);
}

#[test]
fn negative_premises() {
    check(
        "not (x, d) -[k]-> where { k > l }, (x, d) -[l]-> (z, _) --- (F(x), d) -[l]-> (z, d)",
        &["b [1, 2] nil"],
    );
    check("not (x, d) -[k]-> --- (F(x), d) -[A]-> (Nil, d)", &[]);
    check("not (x, d) -[Say(_, k)]-> --- (F(x), d) -[A]-> (Nil, [])", &["a [] nil"]);
}

#[test]
fn multisets_match_in_every_way() {
    check("(F(x), [u, v]) -[Say(u, true)]-> (Nil, [v])", &["say(1, true) [2] nil", "say(2, true) [1] nil"]);
    check("(F(x), d + [u, u]) -[A]-> (Nil, d)", &[]);
    check("1 in d --- (F(x), d + e) -[A]-> (Nil, e)", &["a [] nil", "a [2] nil"]);
}

#[test]
fn unbound_variables_range_over_their_type() {
    check("(F(x), d) -[Say(0, b)]-> (Nil, [])", &["say(0, false) [] nil", "say(0, true) [] nil"]);
    check("if { *n > 254 } --- (F(x), d) -[A]-> (Nil, [n])", &["a [255] nil"]);
    assert!(Language::parse(&format!("{DECLARATIONS} rule f {{ (F(x), d) -[A]-> (y, d) }}")).is_err());
}

#[test]
fn escapes() {
    let rule =
        "let w = { *v + 2 * 3 }, for v in { 0..*u }, u in d --- (F(x), d) -[A]-> (Nil, [{ w.clone() % 7 }])";
    check(rule, &["a [0] nil", "a [6] nil"]);
}

#[test]
fn rules_outside_gsos() {
    check("(y, e) -[l]-> (z, _), (x, d) -[A]-> (y, e) --- (F(x), d) -[l]-> (z, [])", &["b [] nil"]);
    check("(x, d) -[l]-> (B.z, _) --- (F(x), d) -[l]-> (z, [])", &["a [] nil"]);
    check("(y + A.y, d) -[l]-> (z, _) --- (F(x + y), d) -[l]-> (z, [])", &["a [] b.nil", "b [] nil"]);
}

#[test]
#[should_panic = "depends on itself"]
fn a_step_that_depends_on_itself() {
    check("(F(x), d) -[l]-> (z, e) --- (F(x), d) -[l]-> (z, e)", &[]);
}
