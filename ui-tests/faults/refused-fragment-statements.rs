// A fragment is one expression even where it starts with a block, so it is not its tokens written out.
//~ law `after_a_macro` could not be proved
//~ law `indexed` could not be proved
mod after_a_macro {
struct X; impl std::ops::Sub<X> for () { type Output = i32; fn sub(self, _: X) -> i32 { 1 } } impl std::ops::Neg for X { type Output = i32; fn neg(self) -> i32 { 2 } } macro_rules! d { () => { () } }
macro_rules! lang { ($e:expr) => { tss::tss! { type Label = i32; enum Term { Nil, A, B }
rule a { A -[{ { $e } }]-> Nil }
rule b { B -[{ { d!{} - X } }]-> Nil }
law after_a_macro { A == B } } } }
lang!(d!{} - X);
}
mod indexed {
struct X; impl std::ops::Index<X> for () { type Output = u32; fn index(&self, _: X) -> &u32 { &1 } }
macro_rules! lang { ($e:expr) => { tss::tss! { type Label = i32; enum Term { Nil, A, B }
rule a { A -[{ (size_of_val(&{ $e }) as i32) }]-> Nil }
rule b { B -[{ (size_of_val(&{ { () }[X] }) as i32) }]-> Nil }
law indexed { A == B } } } }
lang!({ () }[X]);
}
fn main() {}
