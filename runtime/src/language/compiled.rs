//! The part of a language that depends on its rules.

use super::Kind;
use crate::base::error::Result;
use crate::data::{Multiset, Sub};
use crate::language::ProvedLaw;
use crate::process::Process;
use crate::rules::{Machine, Move, Proc, StoreRef};
use crate::text::program::Call;
use crate::verify::tested::{Sides, Trial};

pub trait Language<P: Process> {
    const INFO: &'static Info;
    const PREDICATES: &'static [P::Predicate];
    /// Present if the store is a multiset.
    const BAG: Option<BagStore<P>>;
    /// For each of `INFO.laws`, its instances.
    const INSTANCES: &'static [Sides<P>];
    /// One for each of `INFO.invariants`.
    const TRIALS: &'static [Trial];

    /// The place of the term's constructor in `enum Term`.
    fn operator(term: &P) -> usize;
    /// The `index`th of its process arguments.
    fn arg(term: &P, index: usize) -> Option<&Sub<P>>;
    /// Its field, if it is the variant that is marked `#[call]`.
    fn call(_term: &P) -> Option<&Call<P>> {
        None
    }
    fn with_args(head: &P, next: &mut dyn FnMut() -> Sub<P>) -> P;

    /// Applies the rules for a predicate, by its place in `PREDICATES`, or for transitions. `head` has
    /// the operator and the data of `term`; its process arguments must not be read.
    fn derive<M: Machine<P>>(
        machine: &M,
        predicate: Option<usize>,
        head: &P,
        term: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()>;

    /// Whether a `silent` pattern matches the label.
    fn is_silent(_label: &P::Label) -> bool {
        false
    }

    /// Applies a proved law that shrinks the term, at its root.
    fn rewrite(term: &P) -> Option<P>;

    fn term() -> Kind<P>;
    fn store() -> Kind<P::Store>;
    fn label() -> Kind<P::Label>;
    fn element() -> Kind<P::Element>;
}

/// Says that `Store` is `Multiset<Element>`. Both functions are the identity.
pub struct BagStore<P: Process> {
    pub view: fn(&P::Store) -> &Multiset<P::Element>,
    pub make: fn(Multiset<P::Element>) -> P::Store,
}

pub struct Info {
    /// That of the crate that defines the language.
    pub version: Option<&'static str>,
    /// The literals of the rules and laws.
    pub integers: &'static [i128],
    /// The rules cope with a partial answer to a premise.
    pub allows_cycles: bool,
    pub has_store: bool,
    pub has_label: bool,
    /// The symbols of the infix operators of all the enums.
    pub symbols: &'static [&'static str],
    pub operators: &'static [OperatorInfo],
    pub rules: &'static [RuleInfo],
    /// The rules of relations, in LaTeX.
    pub relation_rules: &'static [&'static str],
    pub laws: &'static [ProvedLaw],
    pub invariants: &'static [ProvedLaw],
}

pub struct OperatorInfo {
    pub name: &'static str,
    pub rules: &'static [usize],
    /// Why one of its rules is not GSOS.
    pub outside_gsos: Option<&'static str>,
    pub preserves_bisimilarity: bool,
    pub associative: bool,
    pub commutative: bool,
    pub nests_right: bool,
    /// A shrinking law about it relates several of its operands, as no unit, zero or idempotence law does.
    pub relates_operands: bool,
    /// For each process argument, whether it can step while the operator stays around it.
    pub in_place: &'static [bool],
    /// Its steps are exactly those of each argument, in place.
    pub interleaves: bool,
    /// Each of its steps comes from a step of one such argument, or from steps of two, whatever else the
    /// arguments can do. It always asks for the steps of all of them.
    pub synchronises: bool,
}

pub struct RuleInfo {
    pub name: &'static str,
    /// The predicate that it concludes, if not a step.
    pub predicate: Option<usize>,
    /// What fails if the rule passes exactly this many of its stages.
    pub stages: &'static [&'static str],
    /// The same for the stages that have a witness, with the name of each variable between two U+0001. With no
    /// name between them, those stand for the store.
    pub templates: &'static [&'static str],
    /// The rule's part of the axiom schema.
    pub summand: &'static str,
    pub latex: &'static str,
    pub curried_latex: &'static str,
}

pub(crate) fn operator_of<P: Process>(term: &P) -> &'static OperatorInfo {
    &P::Language::INFO.operators[P::Language::operator(term)]
}
