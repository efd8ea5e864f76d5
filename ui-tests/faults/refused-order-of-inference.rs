// A method of a number whose type is still open is that of a trait.
//~ law `swapped` could not be proved
//~ law `reordered` could not be proved
//~ law `generic` could not be proved
//~ law `order_by_plan` could not be proved
//~ law `order_number_in_guard` could not be proved
//~ law `order_equal_literal` could not be proved
//~ law `order_two_defaults` could not be proved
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
mod order_by_plan {
trait Bits { fn count_ones(self) -> u32; }
impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
fn below(n: u8, k: u8) -> bool { n < k }
tss::tss! {
    type Label = u8;
    enum Term { Nil, Say(u8), A(u8), B(u8) }
    rule say { Say(k) -[k]-> Nil }
    rule a { let v = { 1 }, if { below(*v, *k) }, if { v.count_ones() == 1 } --- A(k) -[k]-> Nil }
    rule b { let v = { 1 }, if { below(*v, *k) }, if { v.count_ones() == 1 }, Say(n) -[k]-> _ --- B(n) -[k]-> Nil }
    law order_by_plan { A(n) == B(n) }
}
}
mod order_number_in_guard {
trait Bits { fn count_ones(self) -> u32; }
impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
fn small(n: u8) -> bool { n < 9 }
tss::tss! {
    enum Term { Nil, A, B }
    rule a { let v = { "1".parse().unwrap() }, if { [1, 2].contains(v) }, if { small(*v) }, if { v.count_ones() == 1 } --- A --> Nil }
    rule b { let v = { "1".parse().unwrap() }, if { [1, 2].contains(v) }, if { v.count_ones() == 1 }, if { small(*v) } --- B --> Nil }
    law order_number_in_guard { A == B }
}
}
mod order_equal_literal {
trait Bits { fn count_ones(self) -> u32; }
impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
fn small(n: u8) -> bool { n < 9 }
tss::tss! {
    enum Term { Nil, A, B }
    rule a { let v = { "1".parse().unwrap() }, v == 1, if { small(*v) }, if { v.count_ones() == 1 } --- A --> Nil }
    rule b { let v = { "1".parse().unwrap() }, v == 1, if { v.count_ones() == 1 }, if { small(*v) } --- B --> Nil }
    law order_equal_literal { A == B }
}
}
mod order_two_defaults {
trait IfByte { fn byte(self) -> bool; } impl IfByte for &Option<u8> { fn byte(self) -> bool { true } }
trait NoByte { fn byte(self) -> bool; } impl<T> NoByte for &&Option<T> { fn byte(self) -> bool { true } }
trait IfChar { fn letter(self) -> bool; } impl IfChar for &Option<char> { fn letter(self) -> bool { true } }
trait NoChar { fn letter(self) -> bool; } impl<T> NoChar for &&Option<T> { fn letter(self) -> bool { true } }
tss::tss! {
    type Label = usize;
    enum Term { Nil, A, B }
    rule a { let v = { None }, if { v.byte() }, if { v.letter() } --- A -[{ size_of_val(v) }]-> Nil }
    rule b { let v = { None }, if { v.letter() }, if { v.byte() } --- B -[{ size_of_val(v) }]-> Nil }
    law order_two_defaults { A == B }
}
}
fn main() {}
