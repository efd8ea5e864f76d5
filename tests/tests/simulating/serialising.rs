//! The feature `serde`.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt::Debug;
use tss::im::OrdMap;
use tss::prelude::*;
use tss::{Name, Program};
use tss_examples::linda;

fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> String {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), *value);
    text
}

#[test]
fn terms_multisets_and_names() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct World {
        term: linda::Term,
        store: linda::Store,
        counts: OrdMap<Name, Multiset<u8>>,
    }
    let world = World {
        term: "tell(a) ; get(b(1))".parse().unwrap(),
        store: linda::Term::parse_store("[a, a]").unwrap(),
        counts: OrdMap::unit("two words".into(), [2, 1, 2].into()),
    };
    assert_eq!(
        round_trip(&world),
        r#"{"term":"tell(a) ; get(b(1))","store":["a","a"],"counts":{"two words":[1,2,2]}}"#
    );
    let error = serde_json::from_str::<linda::Term>("\"tell(a) ;\"").unwrap_err().to_string();
    assert!(error.contains("expected a term"), "{error}");
    round_trip(&(0..20_000).fold(linda::Term::Eps, |all, _| linda::Term::seq(linda::Term::Eps, all)));
}

#[test]
fn calls_bring_their_definitions() {
    let program: Program<linda::Term> =
        "def n = 2 // a comment\ndef P(i) = tell(\"n\") ; P((i + 1) % n)\nstore [a]\ninit eps"
            .parse()
            .unwrap();
    assert_eq!(
        round_trip(&program.term("tell(\"P\") ; P(1)").unwrap()),
        r#""def n = 2 // a comment\ndef P(i) = tell(\"n\") ; P((i + 1) % n)\ninit tell(\"P\") ; P(1)""#
    );
}

#[test]
fn a_derive_of_ones_own_is_kept() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
    struct Opaque(u8);
    tss! {
        #[derive(Serialize, Deserialize)]
        enum Term { Nil, Keep(Opaque), Say(Name, Term), #[call] Named }
        enum Lossy { Hold(Opaque) }
    }
    assert_eq!(round_trip(&Term::say("a".into(), Term::keep(Opaque(1)))), r#"{"Say":["a",{"Keep":1}]}"#);
    let call: Term = "def P = say(a, P)\ninit P".parse().unwrap();
    assert_eq!(round_trip(&call), r#"{"Named":"def P = say(a, P)\ninit P"}"#);
    let error = serde_json::to_string(&Lossy::Hold(Opaque(1))).unwrap_err().to_string();
    assert!(error.starts_with("a value cannot be serialised: it would not read back"), "{error}");
}
