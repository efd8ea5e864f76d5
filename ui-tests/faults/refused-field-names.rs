// After a `$path` fragment, `x` and `y` are also names of fields.
//~ law `wrong` could not be proved
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point { x: u8, y: u8 }
macro_rules! language { ($point:path) => { tss::tss! {
    type Label = $point;
    pub enum Term { Nil, Xy(u8, u8), Yx(u8, u8) }
    rule xy { Xy(x, y) -[{ $point { x: *x, y: *y } }]-> Nil }
    rule yx { Yx(y, x) -[{ $point { y: *y, x: *x } }]-> Nil }
    law wrong { Xy(m, n) == Yx(m, n) }
} } }
language!(crate::Point);
fn main() {}
