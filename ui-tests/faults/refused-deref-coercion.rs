// `say` turns a `Located` into a `u8`, so equal labels do not mean equal arguments.
//~ law `wrong` could not be proved: rule `say` uses one value both as `Located` and as `u8`
use tss::prelude::*;
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Located { value: u8, line: u32 }
impl std::ops::Deref for Located { type Target = u8; fn deref(&self) -> &u8 { &self.value } }
tss! {
    type Label = u8;
    enum Term { Nil, Say(Located), Log(Located), Left(Located, Located), Right(Located, Located) }
    rule say { Say(n) -[n]-> Nil }
    rule log { Log(a) -[{ a.line as u8 }]-> Nil }
    rule left { Say(a) -[l]-> x, Say(b) -[l]-> y --- Left(a, b) -[l]-> Log(a) }
    rule right { Say(a) -[l]-> x, Say(b) -[l]-> y --- Right(a, b) -[l]-> Log(b) }
    law wrong { Left(a, b) == Right(a, b) }
}
fn main() {}
