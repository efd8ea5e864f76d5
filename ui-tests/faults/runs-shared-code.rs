// Equal code whose type the compiler finds without the rule is one function.
use tss::prelude::*;
fn words(text: &str) -> Vec<String> { text.split(' ').map(String::from).collect() }
tss! {
    enum Term { Nil, A(String), B(String), C(String), D(String) }
    rule a { let n = { s.chars().filter(|c| c.is_uppercase()).count() }, n != 0 --- A(s) --> Nil }
    rule b { let k = { t.chars().filter(|c| c.is_uppercase()).count() }, k != 0 --- B(t) --> Nil }
    rule c { let Some(w) = { words(s).pop() } --- C(s) --> Nil }
    rule d { let Some(last) = { words(s).pop() } --- D(s) --> Nil }
    law counted { A(s) == B(s) }
    law popped { C(s) == D(s) }
}
fn main() { Term::test_laws().unwrap(); }
