// Each law would be true if a name in its code meant what it usually does.
//~ expected a pattern, found a function call
//~ mismatched types
//~ mismatched types
//~ mismatched types
//~ mismatched types
//~ mismatched types
//~ mismatched types
//~ the prover read `u8` here, but it is `u16`
//~ the prover took this for the standard constant
//~ `matches` is ambiguous
//~ let bindings cannot shadow constants
//~ the prover read `std::collections::BTreeSet<u8>` here
//~ law `by_a_macro` could not be proved
//~ law `by_an_item` could not be proved
//~ law `by_an_attribute` could not be proved
macro_rules! language { ($law:ident, $label:ty, $left:block, $right:block $(, $($items:tt)*)?) => { tss::tss! {
    type Label = $label;
    enum Term { Nil, A, B }
    $($($items)*)?
    rule a { A -[$left]-> Nil }
    rule b { B -[$right]-> Nil }
    law $law { A == B }
} } }
mod some {
    #[allow(non_snake_case)] fn Some(_: u8) -> Option<u8> { None }
    language!(some, bool, { Some(1u8).is_some() }, { true });
}
mod none {
    #[allow(non_upper_case_globals)] const None: Option<u8> = Some(1);
    language!(none, bool, { let n: Option<u8> = None; n.is_some() }, { false });
}
mod integer {
    #[allow(non_camel_case_types)] type u8 = u16;
    language!(integer, bool, { full(255) }, { true }, fn full(n: u8) -> bool { n.checked_add(1).is_none() });
}
mod constant {
    mod u8 { pub const MAX: core::primitive::u8 = 3; }
    language!(constant, bool, { u8::MAX == 255 }, { true });
}
mod conversion {
    mod u8 { pub fn from(_: bool) -> core::primitive::u8 { 7 } }
    language!(conversion, bool, { u8::from(true) == 1 }, { true });
}
mod extreme {
    mod cmp { pub fn max(a: u8, _: u8) -> u8 { a } }
    language!(extreme, u8, { cmp::max(1u8, 2) }, { 2 });
}
mod own_macro {
    macro_rules! matches { ($($any:tt)*) => { false } }
    language!(own_macro, bool, { test(true) }, { true }, fn test(b: bool) -> bool { matches!(b, true) });
}
mod binder {
    #[allow(non_upper_case_globals)] const other: u8 = 9;
    language!(binder, u8, { pick(1) }, { 1 }, fn pick(n: u8) -> u8 { match n { other => 1, _ => 2 } });
}
mod variant {
    #[allow(non_upper_case_globals)] const Low: Level = Level::High;
    language!(variant, bool, { Low == Level::High }, { false }, enum Level { Low, High });
}
mod collection {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct BTreeSet<T>(Option<T>);
    impl<T> BTreeSet<T> { fn new() -> Self { Self(None) } fn contains(&self, _: &T) -> bool { true } }
    language!(collection, bool, { has(&1) }, { false }, fn has(n: &u8) -> bool { let set: BTreeSet<u8> = make(); set.contains(n) } fn make() -> BTreeSet<u8> { BTreeSet::new() });
}
mod by_a_macro {
    macro_rules! shadow { () => { fn one() -> u8 { 2 } return 0 } }
    language!(by_a_macro, u8, { get() }, { 1 }, fn one() -> u8 { 1 } fn get() -> u8 { if true { return one(); } shadow!(); });
}
mod by_an_item {
    language!(by_an_item, u8, { get() }, { 1 }, fn one() -> u8 { 1 } fn get() -> u8 { return one(); fn one() -> u8 { 2 } });
}
mod by_an_attribute {
    language!(by_an_attribute, u8, { get() }, { 1 }, fn get() -> u8 { match 0u8 { #[cfg(any())] 0 => 1, _ => 2 } });
}
fn main() {}
