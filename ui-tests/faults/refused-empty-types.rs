// No value of an empty type is ever a witness, whether or not the macro can see that it is empty.
//~ law `outside` could not be proved: it needs `Never` to have a value
//~ law `manual` could not be proved: it needs `Nothing` to have a value
//~ law `matched` is false
//~ law `denied` is false
//~ law `whole` could not be proved
//~ law `aliased` could not be proved
//~ law `array` could not be proved
//~ law `postponed` could not be proved
//~ law `never_run`
//~ law `never_run_outside` could not be proved: it needs `Never` to have a value
//~ law `never_run_argument`
//~ law `never_run_alias` could not be proved
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Finite)]
pub enum Never {}
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Nothing {}
impl tss::Finite for Nothing { fn values() -> impl Iterator<Item = Nothing> { std::iter::empty() } }
type Maybe = Option<Never>;
macro_rules! language { ($name:ident, $($items:tt)*) => { mod $name { use super::*; tss::tss! {
    enum Void {}
    enum Term { Nil, Tick, Try, Any }
    rule tick { Tick -[_]-> Nil }
    $($items)*
} } } }
language!(outside, type Label = (); enum E { Fine, Failed(Never) } rule r { v != Fine --- Try -[()]-> Nil } law outside { Try == Tick });
language!(manual, type Label = (); enum E { Fine, Failed(Nothing) } rule r { v != Fine --- Try -[()]-> Nil } law manual { Try == Tick });
language!(matched, type Label = Option<Void>; rule any { Any -[l]-> Nil } rule r { Any -[Some(_)]-> _ --- Try -[_]-> Nil } law matched { Try == Tick });
language!(denied, type Label = Option<(bool, Void)>; rule any { Any -[l]-> Nil } rule r { not Any -[Some(_)]-> --- Try -[_]-> Nil } law denied { Try == Nil });
language!(whole, type Label = Void; rule r { Tick -[_]-> _ --- ok(Try) } rule s { ok(Any) } predicate ok; law whole { Try == Any });
language!(aliased, type Label = Maybe; rule r { Tick -[Some(_)]-> _ --- Try -[_]-> Nil } law aliased { Try == Tick });
language!(array, type Label = [bool; 1]; rule r { Tick -[s]-> _, true in s, false in s --- Try -[_]-> Nil } law array { Try == Tick });
mod postponed {
tss::tss! {
    enum Void {}
    enum Act { Go, Two(Void, Void) }
    type Label = Act;
    enum Term { Nil, Never, Always, Neg(Term) }
    rule never { Never -[Two(v, v)]-> Nil }
    rule always { not Nil -[Two(k, { k.clone() })]-> --- Always -[Go]-> Nil }
    rule neg { not x -[_]-> --- Neg(x) -[Go]-> Nil }
    law postponed { Neg(Never) == Neg(Always) }
}
}
mod never_run {
tss::tss! {
    enum Never {}
    enum Outcome { Fine, Failed(Never) }
    enum Term { Nil, Tick(Outcome), Try(Outcome), Handle(Never) }
    rule tick { Tick(o) --> Nil }
    rule handle { if { matches!(o, Outcome::Failed(_)) }, let e = { match o { Outcome::Failed(e) => e.clone(), _ => unreachable!() } }, Failed(e) == o --- Try(o) --> Nil }
    rule fail { r != Fine --- Try(o) --> Nil }
    law never_run { Try(o) == Tick(o) }
}
}
mod never_run_outside {
use super::Never;
tss::tss! {
    enum Outcome { Fine, Failed(Never) }
    enum Term { Nil, Tick(Outcome), Try(Outcome), Handle(Never) }
    rule tick { Tick(o) --> Nil }
    rule handle { if { matches!(o, Outcome::Failed(_)) }, let e = { match o { Outcome::Failed(e) => e.clone(), _ => unreachable!() } }, Failed(e) == o --- Try(o) --> Nil }
    rule fail { r != Fine --- Try(o) --> Nil }
    law never_run_outside { Try(o) == Tick(o) }
}
}
mod never_run_argument {
fn error(o: &Outcome) -> Never { match o { Outcome::Failed(e) => e.clone(), _ => unreachable!() } }
fn code(e: &Never) -> u8 { match *e {} }
tss::tss! {
    enum Never {}
    enum Outcome { Fine, Failed(Never) }
    type Label = Outcome;
    enum Term { Nil, Any, Tick(Outcome), Try(Outcome) }
    rule any { Any -[r]-> Nil }
    rule tick { Tick(o) -[Fine]-> Nil }
    rule handle { let e = { error(o) }, let c = { code(e) }, Failed(e) == o, if { matches!(o, Outcome::Failed(_)) } --- Try(o) -[Fine]-> Nil }
    rule fail { Any -[Failed(e)]-> _, let c = { code(e) } --- Try(o) -[Fine]-> Nil }
    law never_run_argument { Try(o) == Tick(o) }
}
}
mod never_run_alias {
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Finite, tss::Text)]
pub enum Never {}
type Failure = Option<Never>;
tss::tss! {
    type Label = Failure;
    enum Term { Nil, Any, Tick(Failure), Try(Failure), Handle(Never) }
    rule any { Any -[r]-> Nil }
    rule tick { Tick(o) -[None]-> Nil }
    rule h { Handle(e) -[None]-> Nil }
    rule handle { let e = { o.clone().unwrap() }, if { o.is_some() }, Some(e) == o, Handle(e) -[_]-> _ --- Try(o) -[None]-> Nil }
    rule fail { Any -[Some(e)]-> _, Handle(e) -[_]-> _ --- Try(o) -[None]-> Nil }
    law never_run_alias { Try(o) == Tick(o) }
}
}
fn main() {}
