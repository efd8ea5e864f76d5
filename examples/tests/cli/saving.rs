//! `--save` and `replay`.

use crate::tool::{BCCSP, CCS, IMP, LINDA, report, run, run_with};
use serde_json::json;
use std::fs;

/// Runs a command with `--save`, and gives the file and what `replay` says of it.
fn saved(tool: &str, args: &[&str], input: &[u8], code: i32) -> (String, serde_json::Value) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.json").display().to_string();
    let (plain, saving) =
        (run_with(tool, args, input), run_with(tool, &[args, &["--save", &path]].concat(), input));
    assert_eq!((saving.code, &saving.out), (code, &plain.out), "{}", saving.err);
    let replayed = report(tool, &["replay", &path]);
    assert!(replayed["replays"] == true && run(tool, &["replay", &path]).code == 0, "{replayed}");
    (fs::read_to_string(path).unwrap(), replayed)
}

fn steps(replayed: &serde_json::Value) -> Vec<u64> {
    replayed["runs"].as_array().unwrap().iter().map(|run| run["steps"].as_u64().unwrap()).collect()
}

#[test]
fn a_file_from_each_subcommand_replays() {
    let (dining, protocol) = ("programs/philosophers.linda", "programs/alternating_bit.ccs");
    let cases: [(&str, &[&str], i32, &[u64]); 13] = [
        (CCS, &["run", protocol, "--max-steps", "40"], 0, &[40]),
        (CCS, &["run", protocol, "--rate", "tau=5", "--until", "2", "-q"], 0, &[10]),
        (IMP, &["run", "programs/factorial.imp", "--max-steps", "0"], 0, &[0]),
        (LINDA, &["explore", dining], 1, &[5]),
        (LINDA, &["explore", dining, "--find-deadlock", "--modulo-laws"], 1, &[5]),
        (LINDA, &["explore", "programs/race.linda", "--find", "[slot]"], 1, &[2]),
        (
            LINDA,
            &[
                "explore",
                "-e",
                "def P = tell(a) ; P\ninit get(b) + tell(c) ; get(b) + P",
                "--max-states",
                "50",
            ],
            2,
            &[1],
        ),
        (LINDA, &["check", "always <true>true", dining], 1, &[5]),
        (CCS, &["check", "inevitably <'deliver(_)>true", protocol], 1, &[7]),
        (CCS, &["check", "possibly <'deliver(2)>true", protocol], 0, &[5]),
        (CCS, &["compare", "-e", "a.(b.0 + c.0)", "-e", "a.b.0 + a.c.0"], 1, &[2, 1]),
        (CCS, &["compare", "-e", "a.tau.b.c.0", "-e", "tau.a.b.0", "--semantics", "traces"], 1, &[4, 3]),
        (LINDA, &["compare", "-e", "tell(a) ; ask(a)", "-e", "tell(a) ; (ask(a) + nask(a))"], 1, &[1, 2]),
    ];
    for (tool, args, code, expected) in cases {
        assert_eq!(steps(&saved(tool, args, b"", code).1), expected, "{args:?}");
    }
    let (file, replayed) = saved(LINDA, &["step", dining], b"0\nr\nu\n1\nq\n", 0);
    assert!(steps(&replayed) == [2] && file.contains("def Phil(i) ="), "{file}");
}

/// The side that satisfies a part of the formula takes its steps, under every semantics.
#[test]
fn every_kind_of_difference_is_saved() {
    let terms = ["a.(b.0 + tau.c.0)", "a.b.0 + a.c.0", "tau.a.c.0", "def L = tau.L + c.0\ninit a.L"];
    let all =
        ["strong", "branching", "divergence-branching", "weak", "traces", "failures", "failures-divergences"];
    for (semantics, at) in all.into_iter().flat_map(|it| (0..terms.len()).map(move |at| (it, at))) {
        let args =
            ["compare", "-e", terms[at], "-e", terms[(at + 1) % terms.len()], "--semantics", semantics];
        if run(CCS, &args).code == 1 {
            assert_eq!(steps(&saved(CCS, &args, b"", 1).1).len(), 2);
        }
    }
}

#[test]
fn a_divergence_and_a_last_store_are_shown() {
    let shown =
        |tool, args: &[&str]| run_with(tool, &["replay", "-"], saved(tool, args, b"", 1).0.as_bytes()).out;
    let looping = "def L = tau.tau.L\ninit a.L";
    let text = shown(CCS, &["compare", "-e", looping, "-e", "a.0", "--semantics", "failures-divergences"]);
    assert!(text.contains("-[tau]-> L\nand then for ever again from step 2\nfirst: "), "{text}");
    let text = shown(LINDA, &["compare", "-e", "tell(a) ; ask(a)", "-e", "tell(a) ; (ask(a) + get(z))"]);
    assert!(text.contains("the store becomes [z]\nfirst: "), "{text}");
}

#[test]
fn format_1_replays() {
    let replayed = run(LINDA, &["replay", "tests/cli/format-1/deadlock.json", "-q"]);
    assert_eq!((replayed.code, &*replayed.out), (0, "the rules allow 5 steps\n"));
    for (file, expected) in [("cycle", &[7][..]), ("difference", &[1, 1])] {
        let replayed = report(CCS, &["replay", &format!("tests/cli/format-1/{file}.json")]);
        assert!(replayed["replays"] == true && steps(&replayed) == expected, "{replayed}");
    }
    let snapshot = run(LINDA, &["replay", "../tests/tests/simulating/format-1/snapshot.json"]);
    assert!(
        snapshot.code == 0 && snapshot.out.starts_with("a snapshot after 4 steps\n("),
        "{}",
        snapshot.out
    );
}

#[test]
fn replay_names_the_first_step_that_fails() {
    let (file, _) = saved(LINDA, &["run", "-e", "tell(a) ; tell(b) ; tell(c) ; get(z)"], b"", 1);
    let replay = |text: &str, flag: &str| run_with(LINDA, &["replay", "-", flag], text.as_bytes());
    // The third step does not even read, but the second comes first.
    let broken = file.replacen("\"[a, b]\"", "\"[b]\"", 1).replacen("\"eps ; get(z)\"", "\"gone\"", 1);
    let failed = replay(&broken, "-q");
    let message = "step 2 of the trace is not a step of `(eps ; tell(b) ; tell(c) ; get(z), [a])`\n\
                   the file has   --> (eps ; tell(c) ; get(z), [b])\n\
                   the rules have --> (eps ; tell(c) ; get(z), [a, b])";
    assert_eq!((failed.code, failed.out.trim_end()), (1, message));
    let report: serde_json::Value = serde_json::from_str(&replay(&broken, "--json").out).unwrap();
    assert_eq!(
        (&report["runs"][0]["failure"], steps(&report)),
        (&json!({ "step": 2, "message": message }), vec![1])
    );

    let alive = replay(&file.replace("get(z)", "get(c)"), "-q");
    assert!(alive.code == 1 && alive.out.contains("is no deadlock: it has the step"), "{}", alive.out);
    for (text, part) in
        [(&file[..100], "cut off"), (&file.replace("\"version\": 1", "\"version\": 7"), "use a newer tss")]
    {
        let refused = replay(text, "-q");
        assert!(refused.code == 2 && refused.err.contains(part), "{}", refused.err);
    }
    assert!(
        run_with(BCCSP, &["replay", "-"], file.as_bytes()).err.contains("standard input: its term: line 1")
    );
}

#[test]
fn no_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let [program, old] = ["p.linda", "old.json"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&program, "tell(a)").and_then(|()| fs::write(&old, "true")).unwrap();
    let formula = format!("@{old}");
    for (args, part) in [
        (&["run", &program, "--save", &program][..], "it is the program"),
        (&["compare", "-e", "eps", &program, "--html", &program], "it is the program"),
        (&["check", &formula, &program, "--save", &old], "it is the formula"),
        (&["replay", &old, "--html", &old], "it is the saved file"),
        (
            &["explore", &program, "--save", &old, "--html", &old],
            "`--save` and `--html` lead to the same place",
        ),
    ] {
        let refused = run(LINDA, args);
        assert!(refused.code == 2 && refused.err.contains(part), "{args:?}: {}", refused.err);
    }
    for args in [&["explore", &program][..], &["compare", &program, &program], &["check", "true", &program]] {
        let clean = run(LINDA, &[args, &["--save", &old]].concat());
        assert!(clean.code == 0 && clean.err.contains("there is no run to save"), "{}", clean.err);
    }
    assert_eq!([&program, &old].map(|it| fs::read_to_string(it).unwrap()), ["tell(a)", "true"]);

    // A run is saved up to an error in it, here through a pipe.
    let failing =
        run(LINDA, &["run", "-e", "def P(n) when n < 2 = tell(a) ; P(n + 1)\ninit P(0)", "--save", "-"]);
    assert!(failing.code == 2 && failing.err.contains("no clause of `P`"), "{}", failing.err);
    assert_eq!(
        run_with(LINDA, &["replay", "-", "-q"], failing.out.as_bytes()).out,
        "the rules allow 2 steps\n"
    );
}
