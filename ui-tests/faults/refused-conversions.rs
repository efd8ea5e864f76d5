// Every place where Rust would convert a value without a word, or compare what is not `Eq`.
//~ law `field` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `compared` could not be proved: rule `s` uses one value both as `Located` and as `u8`
//~ law `stored` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `taken` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `member` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `aliased` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `denied` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `summed` could not be proved: rule `r` uses one value both as `Pool`
//~ law `own` could not be proved: it uses one value both as `Located` and as `u8`
//~ law `unequal` could not be proved: rule `r` compares values of `f32`
//~ law `boxed` could not be proved: rule `r` uses one value both as `Box<u8>` and as `u8`
//~ law `commutative(Both)` could not be proved: rule `r` uses one value both as `Located` and as `u8`
//~ law `commutative(Both)` could not be proved: rule `s` uses one value both as `Located` and as `u8`
use tss::Multiset;
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Located(u8, u32);
impl std::ops::Deref for Located { type Target = u8; fn deref(&self) -> &u8 { &self.0 } }
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pool(Multiset<u8>, u32);
impl std::ops::Deref for Pool { type Target = Multiset<u8>; fn deref(&self) -> &Multiset<u8> { &self.0 } }
type Byte = u8;
type Pair = (Located, u8);
macro_rules! language { ($name:ident, $($items:tt)*) => { mod $name { use super::*; tss::tss! {
    type Store = Multiset<u8>;
    enum Term { Nil, A(Located), B(u8), C(u8, Located), G(Byte), D(Pair), E(Pool), F(Box<u8>), Both(Term, Term) }
    $($items)*
} } } }
language!(field, rule r { (A(n), d) --> (B(n), d) } law field { A(n) == A(n) });
language!(compared, rule r { (B(k), d) --> (B(k), d) } rule s { (B(1), d) --> (B(n), d) --- (A(n), d) --> (Nil, d) } law compared { A(n) == A(n) });
language!(stored, rule r { (A(n), d) --> (Nil, d + [n]) } law stored { A(n) == A(n) });
language!(taken, rule r { (A(n), d + [n]) --> (Nil, d) } law taken { A(n) == A(n) });
language!(member, rule r { n in [m] --- (C(m, n), d) --> (Nil, d) } law member { C(m, n) == C(m, n) });
language!(aliased, rule r { (D((n, _)), d) --> (B(n), d) } law aliased { D(p) == D(p) });
language!(denied, rule r { n not in d --- (A(n), d) --> (Nil, d) } law denied { A(n) == A(n) });
language!(summed, rule r { (E(p), d) --> (Nil, d + p) } law summed { E(p) == E(p) });
language!(own, law own { A(n) == G(n) });
language!(unequal, rule r { let v = { f32::from(*n) / 0.0 }, v != v --- (B(n), d) --> (Nil, d) } law unequal { B(n) == Nil });
language!(boxed,
    rule r { (F(n), d) --> (B(n), { [size_of_val(n) as u8].into() }) }
    rule s { (B(n), d) --> (B(n), { [size_of_val(n) as u8].into() }) }
    law boxed { n == m --- Both(F(k), B(n)) == Both(F(k), B(m)) }
);
language!(format,
    rule r { (x, d) --> (x1, e), for n in { [Located(0, 0)] } --- (Both(x, y), d) --> (Both(A(n), G(n)), e) }
    rule s { (y, d) --> (y1, e), for n in { [Located(0, 0)] } --- (Both(x, y), d) --> (Both(A(n), G(n)), e) }
    assert comm_form(Both);
);
fn main() {}
