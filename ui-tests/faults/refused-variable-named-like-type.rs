// The escapes differ in a type that is spelt like a variable.
//~ law `wrong` could not be proved
tss::tss! {
    type Label = u32;
    enum Term { Nil, E(u32), F(u32) }
    rule e { E(u8) -[{ *u8 as u8 as u32 }]-> Nil }
    rule f { F(u16) -[{ *u16 as u16 as u32 }]-> Nil }
    law wrong { E(n) == F(n) }
}
fn main() {}
