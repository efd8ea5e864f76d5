//! BCCSP with `check` and `update` over a store of three colours, extended with interleaving.
//! The paper's axioms are proved here as laws.

use tss::prelude::*;

tss! {
    /// The store.
    pub enum Colour { Red, Green, Blue }
    /// An action.
    pub enum Act { A, B, C }

    pub type Store = Colour;
    pub type Label = Act;

    /// A process.
    pub enum Term {
        Nil,
        #[infix(".", 9, right)] Prefix(Act, Term),
        /// Takes its first step only from this store.
        Check(Colour, Term),
        /// Leaves this store after its first step.
        Update(Colour, Term),
        #[infix("+", 1)] Choice(Term, Term),
        #[infix("||", 2)] Par(Term, Term),
    }

    rule prefix { (l.x, d) -[l]-> (x, d) }
    rule check { (x, d) -[l]-> (x1, d1) --- (Check(d, x), d) -[l]-> (x1, d1) }
    rule update { (x, d) -[l]-> (x1, _) --- (Update(e, x), d) -[l]-> (x1, e) }
    rule choice_left { (x, d) -[l]-> (x1, d1) --- (x + y, d) -[l]-> (x1, d1) }
    rule choice_right { (y, d) -[l]-> (y1, d1) --- (x + y, d) -[l]-> (y1, d1) }
    rule par_left { (x, d) -[l]-> (x1, d1) --- (x || y, d) -[l]-> (x1 || y, d1) }
    rule par_right { (y, d) -[l]-> (y1, d1) --- (x || y, d) -[l]-> (x || y1, d1) }

    assert positive_gsos;
    assert commutative(Choice);
    assert associative(Choice);
    assert idempotent(Choice);
    assert unit(Choice, Nil);
    law nc { Check(d, x + y) == Check(d, x) + Check(d, y) }
    law nu { Update(d, x + y) == Update(d, x) + Update(d, y) }
    law cu { Check(d, Update(e, x)) == Update(e, Check(d, x)) }
    law uu { Update(d, Update(e, x)) == Update(d, x) }
    /// The paper misprints the right side as `x`.
    law cc { Check(d, Check(d, x)) == Check(d, x) }
    law cc_distinct { d != e --- Check(d, Check(e, x)) == Nil }
    law check_nil { Check(d, Nil) == Nil }
    law update_nil { Update(d, Nil) == Nil }
    law lc {
        l.x == Update(Red, Check(Red, l.x)) + Update(Green, Check(Green, l.x)) + Update(Blue, Check(Blue, l.x))
    }
}
