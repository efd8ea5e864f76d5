// A method of a number whose type is still open is that of a trait.
//~ law `swapped` could not be proved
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
fn main() {}
