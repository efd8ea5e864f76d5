//! What the tests and the benchmarks share: languages, workloads and naive algorithms.

pub mod dining;
pub mod models;
pub mod naive;
pub mod workloads;

pub use paste::paste;

use tss::Process;
use tss_reference::{Language, Rng, Value};

include!(concat!(env!("OUT_DIR"), "/languages.rs"));

/// Every Rust block of the manual is a test. The rule language's are the runtime's own.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/programs.md")]
    struct Programs;
    #[doc = include_str!("../../docs/rust.md")]
    struct Rust;
    #[doc = include_str!("../../docs/simulating.md")]
    struct Simulating;
    #[doc = include_str!("../../docs/tutorial.md")]
    struct Tutorial;
}

/// A language whose rules the oracle can read too.
pub trait Subject: Process {
    /// The body of its `tss!`, less the claims.
    const RULES: &'static str;
}

/// The steps of a term as text.
pub fn steps<P: Process>(term: &str, store: &str) -> Vec<String> {
    let steps = term.parse::<P>().unwrap().steps(&P::parse_store(store).unwrap()).unwrap();
    steps.iter().map(ToString::to_string).collect()
}

/// Makes one test of a generic function for each named language.
#[macro_export]
macro_rules! test_each {
    ($check:ident: $($language:ident)*) => {
        $crate::paste! {$(
            #[test]
            fn [<$check _ $language>]() {
                $check::<$crate::$language::Term>();
            }
        )*}
    };
}

/// A compiled language beside the oracle's reading of the same rules. Values pass between them as text.
pub struct Pair<P: Process> {
    /// The naive interpreter.
    pub oracle: Language,
    /// All stores, or a sample, in both forms.
    pub stores: Vec<(P::Store, Value)>,
}

impl<P: Subject> Default for Pair<P> {
    fn default() -> Self {
        let oracle = Language::parse(P::RULES).unwrap();
        let stores = oracle
            .stores()
            .into_iter()
            .map(|store| (P::parse_store(&oracle.show(&store)).unwrap(), store))
            .collect();
        Pair { oracle, stores }
    }
}

impl<P: Subject> Pair<P> {
    /// The random term for a seed.
    pub fn term(&self, seed: u64, depth: usize) -> P {
        self.compiled(&self.oracle.random_term(&mut Rng::new(seed), depth))
    }

    /// One of the stores.
    pub fn store(&self, seed: u64) -> &P::Store {
        &self.stores[seed as usize % self.stores.len()].0
    }

    /// The oracle's term as a compiled one.
    pub fn compiled(&self, term: &Value) -> P {
        self.oracle.show(term).parse().unwrap()
    }

    /// A compiled term as the oracle's.
    pub fn value(&self, term: &P) -> Value {
        self.oracle.term(&term.to_string()).unwrap()
    }

    /// The oracle's verdict on stateless bisimilarity over its stores, unless it gives up.
    pub fn bisimilar(&self, left: &P, right: &P) -> Option<bool> {
        let stores: Vec<_> = self.stores.iter().map(|(_, store)| store.clone()).collect();
        self.oracle.bisimilar(&self.value(left), &self.value(right), &stores)
    }
}
