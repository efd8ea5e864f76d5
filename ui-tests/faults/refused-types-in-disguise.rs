// A type is not what its name, or a pattern for it, suggests.
//~ law `sum` could not be proved: rule `r` uses one value both as `[bool; 1]`
//~ law `elements` could not be proved: rule `r` uses one value both as `(bool, u8)` and as `bool`
//~ law `partly` could not be proved: rule `a` uses one value both as `Box<u8>` and as `u8`
//~ law `partly` could not be proved: rule `b` uses one value both as `Box<u8>` and as `u8`
//~ law `partly` could not be proved: rule `b` uses one value both as `(Box<u8>,
//~ law `itself` could not be proved: rule `r` uses one value both as `Node` and as `[Node]`
//~ literal out of range for `u8`
//~ literal out of range for `i8`
//~ law `suffixes` could not be proved
//~ law `grouped` could not be proved
//~ and nothing tells its type
//~ law `own_vec` could not be proved
mod sum { tss::tss! {
    type Label = [bool; 1];
    enum Term { Nil, Tick, Try }
    rule tick { Tick -[_]-> Nil }
    rule r { Tick -[s]-> _, true in s + [], false in s + [] --- Try -[_]-> Nil }
    law sum { Try == Tick }
} }
mod elements {
    type Vec<T> = std::vec::Vec<(T, u8)>;
    tss::tss! {
        enum Term { Nil, Three(Vec<bool>) }
        rule r { a in v, b in v, c in v, a != b, b != c, a != c --- Three(v) --> Nil }
        law elements { Three(v) == Nil }
    }
}
mod partly { tss::tss! {
    type Label = usize;
    enum Term { Nil, A(u8, Box<u8>), B(u8, Box<u8>) }
    rule a { m == n, w == (m, 0) --- A(m, n) -[{ size_of_val(w) }]-> Nil }
    rule b { m == n, w == (n, 0) --- B(m, n) -[{ size_of_val(w) }]-> Nil }
    law partly { A(m, n) == B(m, n) }
} }
mod itself {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Node(u8);
    impl std::ops::Deref for Node { type Target = [Node]; fn deref(&self) -> &[Node] { &[Node(0)] } }
    tss::tss! { enum Term { Nil, Loop(Node) } rule r { n in n --- Loop(n) --> Nil } law itself { Loop(n) == Nil } }
}
macro_rules! wrapping { ($name:ident, $word:ty) => { mod $name { type Word = $word; tss::tss! {
    type Label = Word;
    enum Term { Nil, Big, Test(Term) }
    rule big { Big -[0]-> Nil }
    rule test { x -[256]-> y --- Test(x) -[1]-> y }
    law wrapping { Test(Big) == Nil }
} } } }
wrapping!(unsigned, u8);
wrapping!(signed, i8);
wrapping!(wide, i16);
mod suffixes { tss::tss! {
    type Label = u64;
    enum Term { Nil, A, B }
    rule a { v == 200u8 --- A -[{ !*v as u64 }]-> Nil }
    rule b { v == 200u16 --- B -[{ !*v as u64 }]-> Nil }
    law suffixes { A == B }
} }
macro_rules! double { ($($t:tt)*) => { 2 * $($t)* } }
macro_rules! grouped { ($m:path, $e:expr) => { mod grouped { tss::tss! {
    type Label = u8;
    enum Term { Nil, A, B }
    rule a { A -[{ $m!($e) }]-> Nil }
    rule b { B -[{ $m!(1 + 1) }]-> Nil }
    law grouped { A == B }
} } } }
grouped!(double, 1 + 1);
mod untyped { tss::tss! { enum Term { Nil } law untyped { p != q --- Nil == Nil } } }
mod own_vec {
mod geometry { pub type Vec<T> = [T; 3]; }
tss::tss! {
    enum Term { Nil, Any(geometry::Vec<bool>), Go }
    rule any { c in v --- Any(v) --> Nil }
    rule go { Go --> Nil }
    law own_vec { Any(v) == Go }
}
}
fn main() {}
