//! Traces and snapshots in files.

use tss::prelude::*;
use tss::{ErrorKind, Program, Simulator, Snapshot, Trace};
use tss_examples::{ccs, imp, linda};
use tss_tests::{Pair, Subject, test_all};

fn start<P: Process>(program: &str) -> Simulator<P> {
    let (term, store) = program.parse::<Program<P>>().unwrap().start().unwrap();
    let mut run = Simulator::new(term, store, 9);
    run.record();
    run
}

/// Saves the run so far, and checks that a copy from the file goes on as it does.
fn check_saving<P: Process>(run: &mut Simulator<P>) {
    let trace = run.trace().unwrap();
    let copy = Trace::<P>::from_json(&trace.to_json().unwrap()).unwrap();
    assert!(copy == trace && copy.replay() == Ok((run.term(), run.store().clone())), "{trace}");
    let mut other = Simulator::new(trace.start().0.clone(), trace.start().1.clone(), 0);
    other.restore(&Snapshot::from_json(&run.snapshot().to_json().unwrap()).unwrap());
    for run in [&mut *run, &mut other] {
        run.race(|_, _| 0.7).unwrap();
        run.step().unwrap();
    }
    assert_eq!(other.snapshot(), run.snapshot());
}

fn random_runs_come_back<P: Subject>() {
    let pair = Pair::<P>::default();
    for seed in 0..12 {
        let mut run = Simulator::new(pair.term(seed, 3), pair.store(seed).clone(), seed);
        run.race(|_, _| 1e-3).unwrap();
        run.record();
        run.race_until(run.clock() + 0.5, |_, _| 3.0).unwrap();
        run.set_store(pair.store(seed + 1).clone());
        run.step().unwrap();
        run.set_store(pair.store(seed / 2).clone());
        check_saving(&mut run);
    }
}

test_all!(random_runs_come_back);

#[test]
fn files_hold_the_definitions() {
    fn check<P: Process>(program: &str) {
        let mut run = start::<P>(program);
        (0..8).for_each(|_| check_saving(&mut run));
    }
    check::<linda::Term>(include_str!("../../../examples/programs/philosophers.linda"));
    check::<linda::Term>(include_str!("../../../examples/programs/producer_consumer.linda"));
    check::<ccs::Term>(include_str!("../../../examples/programs/alternating_bit.ccs"));
    check::<ccs::Term>(include_str!("../../../examples/programs/scheduler.ccs"));
    check::<imp::Term>(include_str!("../../../examples/programs/peterson.imp"));
    // Names that are spelt like definitions, or need quotes.
    check::<linda::Term>(
        "def n = 2\ndef P = tell(\"n\") ; tell(\"P\"(n)) ; tell(\"a\\n\\\"ü\") ; P\ninit P || tell(\"n\")",
    );
}

#[test]
fn a_definition_hides_no_constructor() {
    tss! {
        enum Mode { Idle, Busy }
        type Store = Mode;
        enum Term { Set(Mode, Term), #[call] Named }
        rule set { (Set(m, x), _) --> (x, m) }
    }
    let mut run = start::<Term>("def idle = set(Idle, set(busy, idle))\ndef Idle2 = idle\ninit idle");
    (0..3).for_each(|_| check_saving(&mut run));
}

#[test]
fn what_would_be_lost_is_not_saved() {
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Opaque(u8);
    tss! {
        type Store = Opaque;
        enum Term { Count }
        rule count { (Count, d) --> (Count, { Opaque(d.0 + 1) }) }
    }
    let folder = tempfile::tempdir().unwrap();
    let (path, mut run) = (folder.path().join("run.json"), start::<Term>("count"));
    run.run(3).unwrap();
    // The rules find the later stores again from the default.
    run.trace().unwrap().save(&path).unwrap();
    let error = run.snapshot().save(&path).unwrap_err().to_string();
    assert!(error.contains("run.json: it would not read back") && error.contains("`Opaque`"), "{error}");
    assert_eq!(Trace::load(&path), Ok(run.trace().unwrap()));

    let [p, q] = ["a", "b"].map(|it| format!("def P = tell({it}) ; P\ninit P").parse().unwrap());
    let mixed = Simulator::new(linda::Term::par(p, q), Multiset::new(), 0).snapshot();
    assert!(mixed.to_json().unwrap_err().to_string().contains("calls from two programs"));
}

#[test]
fn changed_rules_fail_at_the_first_step_that_they_lack() {
    mod strict {
        tss::tss! {
            pub type Store = u8;
            pub enum Term { Count }
            rule count { n != 2 --- (Count, n) --> (Count, { n + 1 }) }
        }
    }
    tss! {
        type Store = u8;
        enum Term { Count, Stop }
        rule count { (Count, n) --> (Count, { n + 1 }) }
        rule stop { (Count, 9) --> (Stop, 0) }
    }
    let mut run = start::<Term>("count");
    run.run(5).unwrap();
    let trace = Trace::<strict::Term>::from_json(&run.trace().unwrap().to_json().unwrap()).unwrap();
    let error = trace.replay().unwrap_err();
    assert_eq!((trace.len(), error.kind()), (5, ErrorKind::NotEnabled));
    assert_eq!(error.to_string(), "step 3 of the trace is not a step of `(count, 2)`");

    run.set_store(9);
    run.take(0).unwrap();
    let error = Trace::<strict::Term>::from_json(&run.trace().unwrap().to_json().unwrap()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("step 6 of the trace is not a step of `(count, 9)`, and does not read: its target")
    );
}

/// These files were written in format 1, and must never be changed.
const TRACE: &str = include_str!("format-1/trace.json");
const SNAPSHOT: &str = include_str!("format-1/snapshot.json");

#[test]
fn format_1_stays_readable() {
    let trace = Trace::<linda::Term>::from_json(TRACE).unwrap();
    let lines = [
        "(eps ; Make(1) || get(job(0)) ; get(key), [n, job(0)])",
        "--> (eps ; Make(1) || eps ; get(key), [n]) at 1.30101",
        "the store becomes [key, n]",
        "--> (eps ; Make(0) || eps ; get(key), [key, n, job(1)]) at 1.45329",
        "--> (eps ; Make(0) || eps, [n, job(1)]) at 1.45329",
        "the store becomes [late]",
    ];
    assert_eq!(trace.to_string(), lines.join("\n"));
    assert_eq!((trace.end_time(), trace.replay().unwrap().1.to_string()), (40.0, "[late]".into()));

    let mut run = Simulator::new(linda::Term::Eps, Multiset::new(), 0);
    run.restore(&Snapshot::from_json(SNAPSHOT).unwrap());
    run.race(|_, _| 1.0).unwrap();
    assert_eq!(
        (run.steps_taken(), run.clock(), run.store().to_string()),
        (5, 5.560_628_125_022_589, "[n, job(0), job(1)]".into())
    );
}

#[test]
fn damaged_and_newer_files_are_errors() {
    let error = |text: &str| Trace::<linda::Term>::from_json(text).unwrap_err();
    let changed = |old: &str, new: &str| error(&TRACE.replacen(old, new, 1)).to_string();
    let newer = error(r#"{"format": "tss-trace", "version": 2, "runs": "in another form"}"#);
    assert_eq!(newer.kind(), ErrorKind::Unsupported);
    for (message, part) in [
        (newer.to_string(), "version 2 of the format, and this tss reads up to version 1"),
        (error("").to_string(), "it is empty"),
        (error("init eps").to_string(), "not a JSON object"),
        (error("{}").to_string(), "no `format`"),
        (error(SNAPSHOT).to_string(), "it holds a snapshot, not a trace"),
        (error(&TRACE[..400]).to_string(), "damaged: it is cut off at line"),
        (error(&format!("{{\"a\":{}", "[".repeat(100_000))).to_string(), "damaged"),
        (error(r#"{"format": "tss-trace", "version": 1, "runs": []}"#).to_string(), "it has no run"),
        (changed("tss-trace", "other"), "its `format` is \"other\""),
        (changed("\"version\": 1", "\"version\": \"1\""), "damaged: invalid type"),
        (changed("\"target\"", "\"tagret\""), "unknown field `tagret`"),
        (changed("40.0", "0.1"), "the clock goes back"),
        (changed("def n", "deff n"), "its program is not one of this language: line 2"),
        (changed("\"end_time\"", "\"ending\": {\"cycle_after\": 7}, \"end_time\""), "no cycle"),
    ] {
        assert!(message.contains(part), "{message}");
    }
    assert!(Trace::<linda::Term>::from_json(&format!("\u{feff}{}", TRACE.replace('\n', "\r\n"))).is_ok());
    assert_eq!(Trace::<linda::Term>::load("no such file").unwrap_err().kind(), ErrorKind::Io);

    // Whatever one byte becomes, nothing panics. Most such files are refused.
    let (mut rng, mut refused) = (tss_reference::Rng::new(1), 0);
    for round in 0..1500 {
        let mut bytes = [TRACE, SNAPSHOT][round % 2].as_bytes().to_vec();
        let at = rng.below(bytes.len());
        bytes[at] = b"\"{}[],:-0e9x("[rng.below(13)];
        let text = String::from_utf8(bytes).unwrap();
        let replays = Trace::<linda::Term>::from_json(&text).and_then(|trace| trace.replay()).is_ok();
        refused += usize::from(!replays && Snapshot::<linda::Term>::from_json(&text).is_err());
    }
    assert!(refused > 1200, "{refused}");
}
