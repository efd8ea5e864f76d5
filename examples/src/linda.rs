//! The coordination language Linda: rules 1 to 15 of Gebler, Goriac and Mousavi, with their laws.

use tss::Name;
use tss::prelude::*;

tss! {
    #![name = linda]

    /// What processes put into the shared space: any name, with any arguments.
    pub enum Tuple {
        #[notation("_")] BareTuple(Name),
        #[notation("_(_)")] FullTuple(Name, #[spread] Vec<Field>),
    }

    /// An argument of a tuple.
    pub enum Field {
        #[notation("_")] IntegerField(i64),
        #[notation("_")] TupleField(Tuple),
        #[notation("_")] ListField(Vec<Field>),
    }

    /// The shared space.
    pub type Store = Multiset<Tuple>;

    /// The process may stop here.
    predicate done;

    /// A Linda process.
    pub enum Term {
        /// Has terminated.
        Eps,
        /// Waits until the tuple is present.
        Ask(Tuple),
        /// Waits until the tuple is absent.
        Nask(Tuple),
        /// Adds the tuple.
        Tell(Tuple),
        /// Waits for the tuple and takes it.
        Get(Tuple),
        /// `x + y` behaves as one of the two.
        #[infix("+", 1)] Choice(Term, Term),
        /// `x || y` interleaves the two.
        #[infix("||", 2)] Par(Term, Term),
        /// `x ; y` runs one after the other.
        #[infix(";", 3, right)] Seq(Term, Term),
        #[call] Named,
    }

    rule eps { done(Eps, d) }
    rule ask { (Ask(u), d + [u]) --> (Eps, d + [u]) }
    rule tell { (Tell(u), d) --> (Eps, d + [u]) }
    rule get { (Get(u), d + [u]) --> (Eps, d) }
    rule nask {
        u not in d
        -------------------------
        (Nask(u), d) --> (Eps, d)
    }

    rule choice_done_left { done(x, d) --- done(x + y, d) }
    rule choice_done_right { done(y, d) --- done(x + y, d) }
    rule choice_left { (x, d) --> (x1, d1) --- (x + y, d) --> (x1, d1) }
    rule choice_right { (y, d) --> (y1, d1) --- (x + y, d) --> (y1, d1) }

    rule seq_first { (x, d) --> (x1, d1) --- (x ; y, d) --> (x1 ; y, d1) }
    rule seq_second {
        done(x, d), (y, d) --> (y1, d1)
        -------------------------------
        (x ; y, d) --> (y1, d1)
    }
    rule seq_done { done(x, d), done(y, d) --- done(x ; y, d) }

    rule par_left { (x, d) --> (x1, d1) --- (x || y, d) --> (x1 || y, d1) }
    rule par_right { (y, d) --> (y1, d1) --- (x || y, d) --> (x || y1, d1) }
    rule par_done { done(x, d), done(y, d) --- done(x || y, d) }

    assert positive_gsos;
    assert congruence;
    assert comm_form(Choice, Par);

    assert commutative(Choice);
    assert commutative(Par);
    assert associative(Seq);
    assert associative(Choice);
    assert associative(Par);
    assert idempotent(Choice);
    assert unit(Seq, Eps);
    assert unit(Par, Eps);
    /// The paper misprints the right side as `(x ; y) + (x ; z)`.
    law distributivity { (x + y) ; z == (x ; z) + (y ; z) }
}
