// Each law would be true if the prover misread the type of some code, the shape of a constructor or a literal.
//~ law `spaces` could not be proved
//~ law `closure_that_is_not_called` is false
//~ law `assigned_in_the_condition` is false
//~ law `called_like_a_variant` could not be proved
//~ law `called_like_an_imported_variant` could not be proved
//~ law `empty_braces` could not be proved
//~ law `braces_of_another` could not be proved
//~ law `unsized_box` could not be proved
//~ law `reference_to_unread_code` could not be proved
//~ law `assigned_by_unread_code` could not be proved
//~ law `added_pointer` could not be proved
//~ law `return_in_a_named_closure` could not be proved
//~ law `return_in_a_closure` could not be proved
//~ law `none_beside_max` could not be proved
//~ law `none_beside_map_or` could not be proved
//~ law `none_in_an_array` could not be proved
//~ law `max_at_an_expected_type` could not be proved
mod spaces {
    tss::tss! {
        enum Term { Nil, A(String), B(String) }
        rule a { if { s.contains(" ") } --- A(s) --> Nil }
        rule b { if { s.contains("  ") } --- B(s) --> Nil }
        law spaces { A(s) == B(s) }
    }
}
mod closure_that_is_not_called {
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        fn one(o: Option<u8>) -> u8 { o.and_then(|x| { let y = x; y.checked_mul(2) }); 1 }
        fn two(o: Option<u8>) -> u8 { o.and_then(|x| { let y = x; y.checked_mul(2) }); 2 }
        rule a { A -[{ one(None) }]-> Nil }
        rule b { B -[{ two(None) }]-> Nil }
        law closure_that_is_not_called { A == B }
    }
}
mod assigned_in_the_condition {
    tss::tss! {
        enum Term { Nil, A(u8) }
        fn f(n: u8) -> bool { let mut o = None; if { o = Some(n); false } { false } else { match o { Some(x) => { x; true } None => true } } }
        rule a { if { f(*n) } --- A(n) --> Nil }
        law assigned_in_the_condition { A(n) == Nil }
    }
}
mod called_like_a_variant {
    tss::tss! {
        type Label = E;
        enum E { Span { lo: u8, hi: u8 } }
        enum Term { Nil, A(u8, u8), B(u8, u8) }
        fn Span(a: u8, b: u8) -> E { E::Span { lo: a.min(b), hi: a.max(b) } }
        rule a { A(m, n) -[{ use E::*; Span(*m, *n) }]-> Nil }
        rule b { B(m, n) -[Span(m, n)]-> Nil }
        law called_like_a_variant { A(m, n) == B(m, n) }
    }
}
mod called_like_an_imported_variant {
    use E::*;
    fn Span(a: u8, b: u8) -> E { E::Span { lo: a.min(b), hi: a.max(b) } }
    tss::tss! {
        type Label = E;
        enum E { Span { lo: u8, hi: u8 } }
        enum Term { Nil, A(u8, u8), B(u8, u8) }
        rule a { A(m, n) -[{ Span(*m, *n) }]-> Nil }
        rule b { B(m, n) -[Span(m, n)]-> Nil }
        law called_like_an_imported_variant { A(m, n) == B(m, n) }
    }
}
mod empty_braces {
    tss::tss! {
        enum E { Open {}, Shut }
        enum Term { Nil, A(E) }
        fn is_open(e: &E) -> bool { use E::*; match e { Open => true, Shut => false } }
        rule a { if { is_open(e) } --- A(e) --> Nil }
        law empty_braces { A(Shut) == Nil }
    }
}
mod braces_of_another {
    use E::{Wide as Tag, *};
    tss::tss! {
        enum E { Tag, Num(u8), Other, Wide { n: u8 } }
        enum Term { Nil, A(E) }
        rule a { if { matches!(e, Tag { .. }) } --- A(e) --> Nil }
        law braces_of_another { A(Wide(n)) == Nil }
    }
}
mod unsized_box {
    trait Size { fn size(&self) -> u8; }
    impl Size for E { fn size(&self) -> u8 { 2 } }
    fn other() -> Box<dyn Size> { Box::new(E::X) }
    tss::tss! {
        type Label = u8;
        enum E { X }
        enum Term { Nil, A, B }
        impl E { fn size(&self) -> u8 { 1 } }
        fn f(c: bool) -> u8 { let b = if c { other() } else { Box::new(E::X) }; b.size() }
        rule a { A -[{ f(false) }]-> Nil }
        rule b { B -[1]-> Nil }
        law unsized_box { A == B }
    }
}
mod reference_to_unread_code {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { &F::Y } }
    fn other(_: u8) -> &'static F { &F::Y }
    tss::tss! {
        type Label = u8;
        enum E { X }
        enum F { Y }
        enum Term { Nil, A, B }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(c: bool, e: &E) -> u8 { let r = if c { &{ let n = 1u8; other(n).clone() } } else { e }; r.size() }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[1]-> Nil }
        law reference_to_unread_code { A == B }
    }
}
mod assigned_by_unread_code {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { &F::Y } }
    fn other() -> Option<&'static F> { None }
    tss::tss! {
        type Label = u8;
        enum E { X }
        enum F { Y }
        enum Term { Nil, A, B }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(c: bool, e: &E) -> u8 { let mut o = None; if c { o = other(); } o = Some(e); o.unwrap().size() }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[1]-> Nil }
        law assigned_by_unread_code { A == B }
    }
}
mod added_pointer {
    static Y: std::sync::LazyLock<Box<E>> = std::sync::LazyLock::new(|| Box::new(E::Y));
    impl std::ops::Deref for E { type Target = Box<E>; fn deref(&self) -> &Box<E> { &Y } }
    tss::tss! {
        enum E { X, Y }
        enum Term { Nil, A(E) }
        fn is_y(e: &Box<E>) -> bool { matches!(**e, E::Y) }
        rule a { if { is_y(e) } --- A(e) --> Nil }
        law added_pointer { A(X) == Nil }
    }
}
mod return_in_a_named_closure {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { &F::P } }
    fn other() -> &'static F { &F::Q }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(c: bool, e: &E) -> u8 { let g = || { if c { return other(); } e }; g().size() }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[{ 1 }]-> Nil }
        law return_in_a_named_closure { A == B }
    }
}
mod return_in_a_closure {
    trait Size { fn size(&self) -> u8; }
    impl Size for E { fn size(&self) -> u8 { 2 } }
    fn other() -> Box<dyn Size> { Box::new(E::X) }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(o: Option<bool>) -> u8 { o.map(|c| { if c { return other(); } Box::new(E::X) }).unwrap().size() }
        rule a { A -[{ f(Some(false)) }]-> Nil }
        rule b { B -[{ 1 }]-> Nil }
        law return_in_a_closure { A == B }
    }
}
mod none_beside_max {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { match self { E::X => &F::Q, E::Y => &F::P } } }
    fn look(_: Option<&F>) {}
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(c: bool, e: &E) -> u8 { let o = None; if c { look(o); } std::cmp::max(o, Some(e)).unwrap().size() }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[{ 1 }]-> Nil }
        law none_beside_max { A == B }
    }
}
mod none_beside_map_or {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { match self { E::X => &F::Q, E::Y => &F::P } } }
    fn look(_: Option<&F>) {}
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        impl E { fn size(&self) -> u8 { 1 } }
        impl F { fn size(&self) -> u8 { 2 } }
        fn f(c: bool, e: &E) -> u8 { let o = None; if c { look(o); } Some(1u8).map_or(o, |_| Some(e)).unwrap().size() }
        rule a { A -[{ f(false, &E::X) }]-> Nil }
        rule b { B -[{ 1 }]-> Nil }
        law none_beside_map_or { A == B }
    }
}
mod none_in_an_array {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { match self { E::X => &F::Q, E::Y => &F::P } } }
    fn eat(_: Option<&G>) {}
    impl std::ops::Deref for F { type Target = G; fn deref(&self) -> &G { &G::Z } }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        enum G { Z }
        fn f(c: bool, a: &F, b: &F) -> u8 { let o = None; if c { eat(o); } [o, Some(a)].contains(&Some(b)) as u8 }
        rule a { A -[{ f(false, &F::P, &F::Q) }]-> Nil }
        rule b { B -[{ 0 }]-> Nil }
        law none_in_an_array { A == B }
    }
}
mod max_at_an_expected_type {
    impl std::ops::Deref for E { type Target = F; fn deref(&self) -> &F { match self { E::X => &F::Q, E::Y => &F::P } } }
    fn show(f: &F) -> u8 { f.clone() as u8 }
    tss::tss! {
        type Label = u8;
        enum Term { Nil, A, B }
        enum E { X, Y }
        enum F { P, Q }
        fn f(a: &E, b: &E) -> u8 { show(std::cmp::max(a, b)) }
        fn g(a: &E, b: &E) -> u8 { let m = std::cmp::max(a, b); show(m) }
        rule a { A -[{ f(&E::X, &E::Y) }]-> Nil }
        rule b { B -[{ g(&E::X, &E::Y) }]-> Nil }
        law max_at_an_expected_type { A == B }
    }
}
fn main() {}
