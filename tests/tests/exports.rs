//! What the readers of the exports demand, and what becomes of the files that are there.

use std::collections::{BTreeMap, BTreeSet};
use tss::prelude::*;
use tss::{Labels, Lts, explore};
use tss_reference::Rng;
use tss_tests::{Pair, Subject, linda, test_catalogue};

/// The transitions of an Aldebaran text, whose header must count them.
fn read_aut<P: Process>(lts: &Lts<P>, labels: Labels) -> Vec<(usize, String, usize)> {
    let mut bytes = Vec::new();
    lts.write_aut(&mut bytes, labels).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let read = |line: &str| {
        let [source, label, target] = line.split('"').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let number = |text: &str| text.trim_matches(['(', ',', ')']).parse().unwrap();
        (number(source), label.to_owned(), number(target))
    };
    let lines: Vec<_> = text.lines().skip(1).map(read).collect();
    assert!(text.starts_with(&format!("des (0, {}, {})\n", lines.len(), lts.state_count())));
    lines
}

/// The number of classes of strong bisimilarity, as a tool that sees only the file finds it.
fn classes(states: usize, lines: &[(usize, String, usize)]) -> usize {
    let mut class = vec![0; states];
    for _ in 0..states {
        let mut signatures = vec![BTreeSet::new(); states];
        lines
            .iter()
            .for_each(|(source, label, target)| _ = signatures[*source].insert((label, class[*target])));
        let numbers: BTreeMap<_, _> = signatures.iter().zip(0..).collect();
        class = signatures.iter().map(|signature| numbers[signature]).collect();
    }
    class.iter().collect::<BTreeSet<_>>().len()
}

fn an_outside_quotient_is_ours<P: Subject>() {
    let pair = Pair::<P>::default();
    let graphs =
        (0..150).filter_map(|seed| explore(&pair.term(seed, 4), pair.store(seed)).max_states(50).run().ok());
    let agrees = |lts: Lts<P>| {
        assert_eq!(
            classes(lts.state_count(), &read_aut(&lts, Labels::Stores)),
            lts.minimize().unwrap().state_count()
        )
    };
    assert!(graphs.map(agrees).count() > 50);
}

test_catalogue!(an_outside_quotient_is_ours);

#[test]
fn stores_are_loops() {
    let lts = explore(&linda::Term::tell(1), &Multiset::new()).run().unwrap();
    let lines = [(0, "step", 1), (1, "holds_done", 1), (0, "store([])", 0), (1, "store([1])", 1)];
    assert_eq!(
        read_aut(&lts, Labels::Stores),
        lines.map(|(source, label, target)| (source, label.to_owned(), target))
    );
}

/// A label that prints as any text at all.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Raw(String);

impl std::fmt::Debug for Raw {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

tss! {
    type Label = Raw;
    predicate größe;
    enum Term { Say(Vec<Raw>) }
    rule say { word in words --- Say(words) -[word]-> Say(words) }
    rule holds { größe(Say(_)) }
}

fn saying(words: impl IntoIterator<Item = String>) -> Lts<Term> {
    explore(&Term::say(words.into_iter().map(Raw).collect()), &()).run().unwrap()
}

#[test]
fn labels_are_changed_only_where_a_reader_needs_it() {
    let spelt = |word: &str| read_aut(&saying([word.to_owned()]), Labels::Actions).remove(0).1;
    let words = ["i", "in", "tau", "a | b", "f(a | b)", ")(", "f(g(a)", "é", "", "holds_größe"];
    let expected = [
        "%69",
        "in",
        "tau",
        "a %7C b",
        "f(a | b)",
        "%29%28",
        "f%28g(a)",
        "%C3%A9",
        "%",
        "holds_gr%C3%B6%C3%9Fe #2",
    ];
    assert_eq!(words.map(spelt), expected);
}

#[test]
fn every_reader_takes_every_label() {
    let mut rng = Rng::new(1);
    let pieces = ["i", "(", ")", "|", " ", "\"", "'", "%", "\\", "é", "送", "\n", "&", "a", "%69", "\u{7f}"];
    let mut word = |count: usize| (0..count).map(|_| pieces[rng.below(pieces.len())]).collect::<String>();
    let long = word(9000);
    let words: BTreeSet<_> = (0..3000)
        .map(|at| word(at % 7))
        .chain((0..20).map(|at| format!("{long}{at}")))
        .chain(["(".repeat(9000) + &")".repeat(9000)])
        .collect();
    let lts = saying(words.iter().cloned());
    let labels: BTreeSet<_> =
        read_aut(&lts, Labels::Actions).into_iter().map(|(_, label, _)| label).collect();
    assert_eq!(labels.len(), words.len() + 1);
    for label in labels {
        assert!(
            (1..=5000).contains(&label.len()) && label.bytes().all(|byte| (b' '..=b'~').contains(&byte)),
            "{label}"
        );
        let depth = label.chars().try_fold(0_usize, |depth, letter| match letter {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth).filter(|_| letter != '|' || depth > 0),
        });
        assert!(depth == Some(0) && label.trim() != "i", "{label}");
    }
    let mut dot = Vec::new();
    lts.write_dot(&mut dot, Labels::Actions).unwrap();
    let longest = String::from_utf8(dot).unwrap().lines().map(str::len).max().unwrap();
    assert!((15_000..16_384).contains(&longest), "{longest}");
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_kept() {
    use std::os::unix::fs::symlink;
    let (folder, lts) = (tempfile::tempdir().unwrap(), saying([]));
    let path = |name: &str| folder.path().join(name);
    std::fs::create_dir(path("inner")).unwrap();
    for (target, link) in [
        ("inner/second", "first"),
        ("../new.aut", "inner/second"),
        ("round", "round"),
        ("absent/a", "astray"),
    ] {
        symlink(target, path(link)).unwrap();
    }
    for _ in 0..2 {
        lts.save_aut(path("first"), Labels::Actions).unwrap();
        assert!(std::fs::read_to_string(path("new.aut")).unwrap().starts_with("des (0, 1, 1)"));
    }
    for name in ["round", "astray", "inner", "new.aut/", "fresh/"] {
        assert!(
            lts.save_aut(path(name), Labels::Actions).unwrap_err().to_string().starts_with("cannot write"),
            "{name}"
        );
    }
    assert!(["first", "inner/second", "round", "astray"].iter().all(|link| path(link).is_symlink()));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 5);
}
