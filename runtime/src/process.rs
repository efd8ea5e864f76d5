//! What every language can do.

use crate::algebra::{Equation, NormalForm, simplify};
use crate::base::error::{Error, Result};
use crate::base::memory::Tab;
use crate::finite::{self, Finite};
use crate::language::{Language, ProvedLaw, manual};
use crate::rules::step::Step;
use crate::rules::{self, Derivation, Obstacle, Refusal};
use crate::verify::tested;
use crate::verify::tested::TestedLaw;
use crate::{algebra, text};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

/// What a store, an action and every data argument must be. It is implemented for every such type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be data: it needs `Clone + Ord + Hash + Debug + Send + Sync`"
)]
pub trait Data: Clone + Ord + Hash + Debug + Send + Sync + 'static {}

impl<T: Clone + Ord + Hash + Debug + Send + Sync + 'static> Data for T {}

/// The terms of a language. [`tss!`](crate::tss) implements it for `Term`; nothing else can.
///
/// Every call that applies rules fails with [`UnguardedRecursion`](crate::ErrorKind) if a step depends
/// on itself.
pub trait Process: Data + Display + FromStr<Err = Error> {
    /// The data half of a state, or `()`.
    type Store: Data;
    /// The actions, or `()`.
    type Label: Data;
    /// The generated `enum Predicate`.
    type Predicate: Data + Copy + Display;
    /// The elements of a multiset store, or `()`.
    #[doc(hidden)]
    type Element: Data;
    #[doc(hidden)]
    type Language: Language<Self>;

    /// The transitions from this term in `store`, without duplicates and sorted by action, store
    /// after and target.
    fn steps(&self, store: &Self::Store) -> Result<Vec<Step<Self>>, Error> {
        rules::steps(self, store)
    }

    /// Whether the predicate holds of this term in `store`.
    fn holds(&self, predicate: Self::Predicate, store: &Self::Store) -> Result<bool, Error> {
        let index = Self::predicates().iter().position(|&other| other == predicate);
        rules::holds(&self.clone().into(), index, store, Tab::default())
    }

    /// Whether the language declares the label `silent`.
    fn is_silent(label: &Self::Label) -> bool {
        Self::Language::is_silent(label)
    }

    /// The transitions of the curried system: those from every store.
    fn curried_steps(&self) -> Result<Vec<Step<Self>>, Error>
    where
        Self::Store: Finite,
    {
        let by_store = finite::list()?.into_iter().map(|store| self.steps(&store));
        Ok(by_store.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Each of the [`steps`](Self::steps), in the same order, with a proof tree.
    fn derivations(&self, store: &Self::Store) -> Result<Vec<Derivation<Self>>, Error> {
        rules::derivations(self, store)
    }

    /// For each rule of the head operator that gives nothing in `store`, the premise that fails.
    fn why_not(&self, store: &Self::Store) -> Result<Vec<Refusal>, Error> {
        rules::refusals(self, store)
    }

    /// What keeps the rules of the head operator, and every subterm that they find stuck, from giving steps in `store`,
    /// with the values at hand: `get(lock): needs lock in [slot]`.
    ///
    /// It looks into the first 1,000 subterms that rules ask about.
    fn obstacles(&self, store: &Self::Store) -> Result<Vec<Obstacle<Self>>, Error> {
        rules::obstacles(self, store)
    }

    /// A stateless bisimilar term, rewritten by the proved laws.
    ///
    /// Operands of associative and commutative operators are flattened and sorted, and every law that
    /// always shrinks a term is applied, though only beneath operators that preserve bisimilarity.
    #[must_use]
    fn simplify(&self) -> Self {
        simplify::simplify(self)
    }

    /// A normal form that equals another exactly when the terms are stateless bisimilar.
    ///
    /// It fails unless the rules that the term reaches are GSOS, its behaviour is finite, and the store
    /// is absent, [`Finite`] or a [`Multiset`](crate::Multiset).
    fn normalize(&self) -> Result<NormalForm<Self>, Error> {
        algebra::normalize(self)
    }

    /// The derivation of the [normal form](Self::normalize), one named axiom to an equation.
    fn explain_normalize(&self) -> Result<Vec<Equation<Self>>, Error> {
        algebra::explain(self)
    }

    /// Reads a term from the bytes of a file: UTF-8 or UTF-16, with or without a byte-order mark.
    fn parse_bytes(bytes: &[u8]) -> Result<Self, Error> {
        text::decode(bytes)?.parse()
    }

    /// Reads a store from its text form.
    fn parse_store(text: &str) -> Result<Self::Store, Error> {
        Self::Language::store().parse(text)
    }

    /// Reads an action from its text form.
    fn parse_label(text: &str) -> Result<Self::Label, Error> {
        Self::Language::label().parse(text)
    }

    /// Prints a store in its text form, or with `Debug` if it has none.
    fn display_store(store: &Self::Store) -> impl Display {
        Self::Language::store().show(store)
    }

    /// Prints an action in its text form, or with `Debug` if it has none.
    fn display_label(label: &Self::Label) -> impl Display {
        Self::Language::label().show(label)
    }

    /// Every predicate of the language, as declared.
    fn predicates() -> &'static [Self::Predicate] {
        Self::Language::PREDICATES
    }

    /// The laws that were proved when the language was compiled.
    fn laws() -> &'static [ProvedLaw] {
        Self::Language::INFO.laws
    }

    /// The invariants that were proved when the language was compiled.
    fn invariants() -> &'static [ProvedLaw] {
        Self::Language::INFO.invariants
    }

    /// Tests every proved law, and then every invariant, against the compiled rules, with their real Rust code, on seeded random
    /// instances. That catches what a proof has to assume: that the code is pure, for one.
    ///
    /// It fails with a small counterexample if a law does. A law of which no instance can be drawn is no
    /// failure; its [`instance_count`](TestedLaw::instance_count) is 0.
    ///
    /// ```
    /// # use tss::prelude::*;
    /// tss! {
    ///     enum Term { Nil, Tick, Both(Term, Term) }
    ///     rule tick { Tick --> Nil }
    ///     rule both { x --> x1, y --> y1 --- Both(x, y) --> Both(x1, y1) }
    ///     assert commutative(Both);
    /// }
    /// assert!(Term::test_laws()?[0].instance_count() > 0);
    /// # Ok::<(), tss::Error>(())
    /// ```
    fn test_laws() -> Result<Vec<TestedLaw>, Error> {
        tested::test_laws::<Self>()
    }

    /// The axiom system that [`normalize`](Self::normalize) works by, as text.
    fn axioms() -> Result<String, Error> {
        algebra::axioms::<Self>()
    }

    /// The rules, as written and curried, and the proved claims, as LaTeX that needs `amsmath`.
    fn latex() -> String {
        manual::latex(Self::Language::INFO)
    }
}

/// Whether any predicate holds. A state with no step is a deadlock unless one does.
pub(crate) fn has_predicate<P: Process>(term: &P, store: &P::Store) -> Result<bool> {
    Ok(!predicates_of(term, store)?.is_empty())
}

/// The predicates that hold.
pub(crate) fn predicates_of<P: Process>(term: &P, store: &P::Store) -> Result<Vec<P::Predicate>> {
    let holding = |&predicate: &P::Predicate| {
        Process::holds(term, predicate, store).map(|holds| holds.then_some(predicate)).transpose()
    };
    P::predicates().iter().filter_map(holding).collect()
}
