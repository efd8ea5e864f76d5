// A macro can see the names of variables, and where it stands.
//~ law `names` could not be proved
//~ law `captures` could not be proved
//~ law `places` could not be proved
//~ law `labels` could not be proved
//~ law `configured` could not be proved
//~ law `alternatives` could not be proved
//~ law `shorthand` could not be proved
//~ law `inner_items` could not be proved
//~ law `spaced` could not be proved
//~ law `own_vec` could not be proved
//~ law `own_matches` could not be proved
//~ law `format_hygiene` could not be proved
//~ law `assigned_hygiene` could not be proved
//~ law `fragment_kind` could not be proved
#[derive(Clone, Copy)]
struct Point { x: usize, y: usize }
fn one() -> usize { 1 }
fn two() -> usize { 2 }
macro_rules! length { ($name:ident) => { stringify!($name).len() }; }
macro_rules! language { ($label:lifetime) => { tss::tss! {
    type Label = usize;
    enum Term { Nil, A(usize), B(usize), C(usize), D(usize), E, F, G, H, I(usize), J(usize), K(usize), L(usize), M(usize), N(usize), O(usize), P(usize) }
    rule a { A(n) -[{ length!(n) }]-> Nil }
    rule b { B(long) -[{ length!(long) }]-> Nil }
    rule c { C(n) -[{ let m = 9; format!("{n:m$}").len() + n + m }]-> Nil }
    rule d { D(m) -[{ let n = 9; format!("{n:m$}").len() + m + n }]-> Nil }
    rule e { E -[{ std::line!() as usize }]-> Nil }
    rule f { F -[{ std::line!() as usize }]-> Nil }
    rule g { G -[{ 'a: { let _ = $label: { break 'a 1 }; 2 } }]-> Nil }
    rule h { H -[{ 'a: { let _ = $label: { break $label 1 }; 2 } }]-> Nil }
    rule i { I(n) -[{ #[cfg(any())] let n = &0; *n }]-> Nil }
    rule j { J(n) -[{ #[cfg(any())] let n = &0; *n }]-> Nil }
    rule k { K(a) -[{ match (1, 2, *a) { (a, b, 0) | (a, b, _) => a + 0 * b } }]-> Nil }
    rule l { L(a) -[{ match (1, 2, *a) { (a, b, 0) | (b, a, _) => a + 0 * b } }]-> Nil }
    rule m { M(x) -[{ let Point { x, .. } = (Point { x: 1, y: 2 }); x }]-> Nil }
    rule n { N(y) -[{ let Point { y, .. } = (Point { x: 1, y: 2 }); y }]-> Nil }
    rule o { O(one) -[{ one + { use self::*; one() } }]-> Nil }
    rule p { P(two) -[{ two + { use self::*; two() } }]-> Nil }
    law names { A(v) == B(v) }
    law captures { C(v) == D(v) }
    law places { E == F }
    law labels { G == H }
    law configured { I(v) == J(w) }
    law alternatives { K(v) == L(v) }
    law shorthand { M(v) == N(v) }
    law inner_items { O(v) == P(v) }
} } }
language!('a);
mod spaced {
macro_rules! name { ($e:expr) => { stringify!($e).to_string() } }
tss::tss! {
    type Label = String;
    enum Term { Nil, A, B }
    rule a { A -[{ name!(1+2) }]-> Nil }
    rule b { B -[{ name!(1 + 2) }]-> Nil }
    law spaced { A == B }
}
}
mod own_vec {

tss::tss! {
    type Label = String;
    enum Term { Nil, A(u8), B(u8) }
    rule a { A(a) -[{ { use std::stringify as vec; vec![a+1].to_string() } }]-> Nil }
    rule b { B(a) -[{ { use std::stringify as vec; vec![a + 1].to_string() } }]-> Nil }
    law own_vec { A(n) == B(n) }
}
}
mod own_matches {

tss::tss! {
    type Label = String;
    enum Term { Nil, A(u8), B(u8) }
    rule a { A(a) -[{ macro_rules! matches { ($e:expr, $p:pat) => {"x"}; ($e:expr, $p:pat,) => {"y"} } matches!(a, _).to_string() }]-> Nil }
    rule b { B(a) -[{ macro_rules! matches { ($e:expr, $p:pat) => {"x"}; ($e:expr, $p:pat,) => {"y"} } matches!(a, _,).to_string() }]-> Nil }
    law own_matches { A(n) == B(n) }
}
}
mod format_hygiene {
macro_rules! lang { ($k:ident, $text:tt) => { tss::tss! {
    type Label = String;
    enum Term { Nil, A, B }
    rule a { A -[{ let k = 1; let $k = 2; format!("{k}") }]-> Nil }
    rule b { B -[{ let k = 1; let $k = 2; format!($text) }]-> Nil }
    law format_hygiene { A == B }
} } }
lang!(k, "{k}");
}
mod assigned_hygiene {
macro_rules! logged { ($note:literal, $action:expr) => { $action } }
macro_rules! lang { ($k:ident) => { tss::tss! {
    type Label = u8;
    enum Term { Nil, A, B }
    rule a { A -[{ let (mut k, mut $k) = (1, 1); logged!("set", k = 2); k }]-> Nil }
    rule b { B -[{ let (mut k, mut $k) = (1, 1); logged!("set", $k = 2); k }]-> Nil }
    law assigned_hygiene { A == B }
} } }
lang!(k);
}
mod fragment_kind {
macro_rules! kind { ($t:ty) => { 1 }; ($e:expr) => { 2 }; }
macro_rules! lang { ($t:ty, $e:expr) => { tss::tss! {
    type Label = u8;
    enum Term { Nil, A, B }
    rule a { A -[{ kind!($t) }]-> Nil }
    rule b { B -[{ kind!($e) }]-> Nil }
    law fragment_kind { A == B }
} } }
lang!(Foo, Foo);
}
fn main() {}
