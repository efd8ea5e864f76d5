// A method of a number whose type is still open is that of a trait.
//~ law `swapped` could not be proved
//~ law `reordered` could not be proved
//~ law `generic` could not be proved
mod swapped {
trait Bits { fn count_ones(self) -> u32; }
impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
fn small(n: u8) -> bool { n < 9 }
tss::tss! {
    enum Term { Nil, A, B }
    rule a { let v = { 1 }, if { small(*v) }, if { v.count_ones() == 1 } --- A --> Nil }
    rule b { let v = { 1 }, if { v.count_ones() == 1 }, if { small(*v) } --- B --> Nil }
    law swapped { A == B }
}
}
// Whichever equation runs first would make `v` a `u8` or a `Box<u8>`.
mod reordered {
tss::tss! {
    type Label = usize;
    enum Term { Nil, A(u8), B(u8) }
    rule a { let (b, c) = { (*n, Box::new(*n)) }, Some(b) == Some(v), v == c --- A(n) -[{ size_of_val(v) }]-> Nil }
    rule b { let (b, c) = { (*n, Box::new(*n)) }, v == c, Some(b) == Some(v) --- B(n) -[{ size_of_val(v) }]-> Nil }
    law reordered { A(n) == B(n) }
}
}
mod generic {
fn allowed<T: Default>() -> Vec<T> { if size_of::<T>() == 1 { vec![T::default()] } else { Vec::new() } }
tss::tss! {
    enum Flag { Is(bool) }
    enum Term { Nil, Boxed(Box<bool>), Plain(Box<bool>) }
    rule boxed { Is(w) == Is(u), u in { allowed() } --- Boxed(u) --> Nil }
    rule plain { Is(w) == Is(u), w in { allowed() } --- Plain(u) --> Nil }
    law generic { Boxed(u) == Plain(u) }
}
}
fn main() {}
