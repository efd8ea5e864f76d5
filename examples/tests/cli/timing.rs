//! `--rate`, `--until` and `estimate`.

use crate::tool::{CCS, LINDA, report, run};

const SERVER: &str = "def Up = fail.Down\ndef Down = mend.Up\ninit Up";

#[test]
fn runs_race_in_time() {
    let timed = report(CCS, &["run", "-e", SERVER, "--rate", "mend=100", "--until", "5"]);
    let times: Vec<_> =
        timed["trace"].as_array().unwrap().iter().map(|it| it["time"].as_f64().unwrap()).collect();
    assert!(times.len() > 2 && times.is_sorted() && times[times.len() - 1] < 5.0, "{timed}");
    assert!(timed["end"] == "deadline" && timed["clock"] == 5.0, "{timed}");
    let still = run(CCS, &["run", "-e", SERVER, "--rate", "mend=0", "--rate", "brek=2", "-q"]);
    assert!(
        still.code == 0
            && still.out.starts_with("no step with a positive rate after 1 step, with the clock at ")
    );
    assert!(
        still.err.contains("no step that was looked at has an action that matches `brek`"),
        "{}",
        still.err
    );
    let over = report(CCS, &["run", "-e", "a.0", "--rate", "2", "--until", "1000"]);
    assert!(over["end"] == "deadlock" && over["clock"] == over["trace"][0]["time"], "{over}");
}

#[test]
fn estimates_agree_with_the_closed_forms() {
    let estimate = |question: &[&str]| {
        let settings = [
            "estimate",
            "-e",
            SERVER,
            "--rate",
            "fail=0.5",
            "--rate",
            "true=2",
            "--until",
            "3",
            "--confidence",
            "0.999",
        ];
        let [one, two] =
            ["1", "2"].map(|threads| report(CCS, &[&settings, question, &["--threads", threads]].concat()));
        assert_eq!(one, two);
        one["low"].as_f64().unwrap()..one["high"].as_f64().unwrap()
    };
    let down = 0.2 * (3.0 - (1.0 - (-7.5_f64).exp()) / 2.5);
    for (question, exact) in [
        (["--chance", "<mend>true"], 1.0 - (-1.5_f64).exp()),
        (["--time-in", "[fail]false"], down),
        (["--count", "mend"], 2.0 * down),
    ] {
        let interval = estimate(&question);
        assert!(
            interval.contains(&exact) && interval.end - interval.start < exact / 3.0,
            "{question:?}: {interval:?}"
        );
    }
    let linda = run(
        LINDA,
        &["estimate", "-e", "tell(a) + tell(a) + tell(b)", "--chance", "done && store([a])", "--runs", "900"],
    );
    assert!(linda.out.starts_with("chance: 0.6") && linda.out.ends_with("from 900 runs)\n"), "{}", linda.out);
}

#[test]
fn a_pattern_that_matches_nothing_gets_a_warning() {
    for (tool, program, condition) in [(CCS, "a.0", "<typo>true"), (LINDA, "tell(a)", "store([typo])")] {
        let warned = run(tool, &["estimate", "-e", program, "--chance", condition]);
        assert!(warned.code == 0 && warned.err.contains("that was looked at") && warned.err.contains("typo"));
    }
    assert_eq!(run(CCS, &["estimate", "-e", "b.a.0", "--chance", "<a>true"]).err, "");
}

#[test]
fn bad_settings_are_errors() {
    for (args, part) in [
        (&["--chance", "true", "--rate", "fail=-1"][..], "--rate: `fail=-1` must end in a finite rate"),
        (&["--chance", "true", "--rate", "fail"], "--rate: `fail` must end in a finite rate"),
        (&["--chance", "true", "--rate", "(=1"], "--rate: line 1"),
        (&["--chance", "true", "--until", "NaN"], "--until"),
        (&["--chance", "possibly true"], "--chance: a condition is about one state"),
        (&["--chance", "true", "--confidence", "95"], "between 0 and 1"),
        (&["--time-in", "true", "--max-steps", "50"], "raise `--max-steps`"),
        (&[], "--chance"),
    ] {
        let refused = run(CCS, &[&["estimate", "-e", SERVER], args].concat());
        assert!(refused.code == 2 && refused.err.contains(part), "{args:?}: {}", refused.err);
    }
}
