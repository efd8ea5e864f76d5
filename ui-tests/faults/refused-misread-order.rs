// Each law would be true if the prover ran code, or found its types, in another order than Rust does.
//~ law `assigned_in_a_guard` could not be proved
//~ law `place_first` is false
//~ law `typed_by_the_other_branch` could not be proved
//~ law `typed_by_the_call` could not be proved
//~ law `unknown_method_typed_by_the_call` could not be proved
//~ multiple applicable items in scope
//~ this method takes 1 argument
//~ this call finds another method
//~ law `typed_after_let_else` could not be proved
mod assigned_in_a_guard {
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(mut x: u8) -> u8 { match x { _ if { x = 2; false } => 0, y => y } }
        rule a { A -[{ f(1) }]-> Nil }
        rule b { B -[1]-> Nil }
        law assigned_in_a_guard { A == B }
    }
}
mod place_first {
    use std::collections::BTreeMap;
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(a: Option<u8>, b: Option<u8>) -> u8 { let mut m: BTreeMap<u8,u8> = BTreeMap::new(); *m.entry(match a { Some(k) => k, None => return 1 }).or_default() += &{ let Some(v) = b else { return 2 }; v }; 0 }
        rule a { A -[{ f(None, None) }]-> Nil }
        rule b { B -[2]-> Nil }
        law place_first { A == B }
    }
}
mod typed_by_the_other_branch {
    trait W { fn wrapping_add(self, o: u8) -> u8; }
    impl W for u8 { fn wrapping_add(self, _: u8) -> u8 { 77 } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(x: u8) -> u8 { let mut n = 0; if x > 0 { n.wrapping_add(1) } else { n = x; n } }
        rule a { A -[{ f(1) }]-> Nil }
        rule b { B -[1]-> Nil }
        law typed_by_the_other_branch { A == B }
    }
}
mod typed_by_the_call {
    trait W { fn wrapping_add(self, o: u8) -> u8; }
    impl W for u8 { fn wrapping_add(self, _: u8) -> u8 { 77 } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(x: u8) -> u8 { let g = |a| { let k = if x > 0 { a } else { 0 }; k.wrapping_add(1) }; g(x) }
        rule a { A -[{ f(1) }]-> Nil }
        rule b { B -[2]-> Nil }
        law typed_by_the_call { A == B }
    }
}
mod unknown_method_typed_by_the_call {
    trait Bits { fn count_ones(self) -> u32; }
    impl Bits for u8 { fn count_ones(self) -> u32 { 0 } }
    tss::tss! {
        type Label = u32; enum Term { Nil, A(u8), B(u8) }
        fn f(x: u8) -> u32 { let g = |a| -> u32 { let k = if x > 0 { a } else { 0 }; k.count_ones() }; g(x) }
        fn h(x: u8) -> u32 { let k = if x > 0 { x } else { 0 }; k.count_ones() }
        rule a { A(n) -[{ f(*n) }]-> Nil }
        rule b { B(n) -[{ h(*n) }]-> Nil }
        law unknown_method_typed_by_the_call { A(n) == B(n) }
    }
}
mod range_of_literals {
    trait Has { fn contains(self, _: &u8) -> bool; }
    impl Has for std::ops::Range<i32> { fn contains(self, _: &u8) -> bool { false } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(x: u8) -> u8 { (0..5).contains(&x) as u8 }
        rule a { A -[{ f(1) }]-> Nil }
        rule b { B -[1]-> Nil }
        law range_of_literals { A == B }
    }
}
mod array_of_literals {
    trait Has { fn contains(&self, _: &u8) -> bool; }
    impl Has for [i32; 2] { fn contains(&self, _: &u8) -> bool { false } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(x: u8) -> u8 { [1, 2].contains(&x) as u8 }
        rule a { A -[{ f(1) }]-> Nil }
        rule b { B -[1]-> Nil }
        law array_of_literals { A == B }
    }
}
mod typed_after_let_else {
    trait W { fn wrapping_add(self, o: u8) -> u8; }
    impl W for u8 { fn wrapping_add(self, _: u8) -> u8 { 77 } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn f(o: Option<u8>) -> u8 { let mut n = 0; let Some(v) = o else { return n.wrapping_add(1) }; n = v; n }
        rule a { A -[{ f(None) }]-> Nil }
        rule b { B -[{ 1 }]-> Nil }
        law typed_after_let_else { A == B }
    }
}
fn main() {}
