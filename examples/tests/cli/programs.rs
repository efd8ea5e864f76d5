//! Programs with definitions on the command line: the examples, traces for people, and search.

use crate::tool::{CCS, IMP, LINDA, RELEASED_CCS, report, run};
use serde_json::json;

fn size(tool: &str, args: &[&str]) -> [u64; 3] {
    let found = report(tool, &[&["explore"], args].concat());
    ["states", "transitions", "deadlocks"].map(|key| found[key].as_u64().unwrap_or_else(|| panic!("{found}")))
}

#[test]
fn the_classic_models_have_their_properties() {
    // 3n·2^(n-1) + 1 states, and 3n(n+1)·2^(n-2) + 1 transitions.
    assert_eq!(size(CCS, &["programs/scheduler.ccs"]), [97, 241, 0]);
    assert_eq!(size(CCS, &["programs/alternating_bit.ccs"]), [74, 92, 0]);
    assert_eq!(size(LINDA, &["programs/philosophers.linda"])[2], 1);
    let find = |tool, file, pattern| run(tool, &["explore", file, "--find", pattern]).code;
    assert_eq!(
        ["{inside: 2, ..}", "{inside: 1, flag0: 1, flag1: 1, turn: _}"].map(|it| find(
            IMP,
            "programs/peterson.imp",
            it
        )),
        [0, 1]
    );
    assert_eq!(
        ["[inside(_), inside(_), ..]", "[inside(grace)]"].map(|it| find(LINDA, "programs/mutex.linda", it)),
        [0, 1]
    );
}

#[test]
fn released_programs_still_run() {
    let cases = [
        (IMP, "factorial.imp", [19, 18, 0]),
        (IMP, "lost_update.imp", [13, 14, 0]),
        (LINDA, "mutex.linda", [17, 17, 0]),
        (LINDA, "philosophers.linda", [78, 126, 1]),
        (LINDA, "producer_consumer.linda", [23, 30, 0]),
        (LINDA, "race.linda", [2, 1, 1]),
    ];
    for (tool, name, expected) in cases {
        assert_eq!(size(tool, &[&format!("tests/released/{name}")]), expected, "{name}");
    }
    for args in [
        &["tests/released/buffers.ccs"][..],
        &["-e", "call(buffer(0, 2)) | call(vending) | restrict(coin, out(coin).nil | call(clock))"],
    ] {
        assert_eq!(size(CCS, args), size(RELEASED_CCS, args));
    }
    assert_eq!(
        report(LINDA, &["run", "-e", "tell(tuple(stock, [4, -2]))"])["final"]["store"],
        "[tuple(stock, [4, -2])]"
    );
}

#[test]
fn a_file_lends_its_definitions_and_its_store() {
    let compare = |args: &[&str]| run(CCS, &[&["compare", "programs/buffers.ccs"], args].concat()).code;
    assert_eq!(
        [&["-e", "Side", "-e", "Two(0)"][..], &["-e", "Two(0)"], &["-e", "Row"], &["-e", "Tow", "-e", "0"]]
            .map(compare),
        [0, 1, 0, 2]
    );
    let file = "programs/philosophers.linda";
    assert_eq!(
        report(LINDA, &["compare", file, "-e", "ask(fork(0))", "-e", "ask(fork(1))"])["verdict"],
        "equivalent"
    );
    assert_eq!(
        run(
            LINDA,
            &["compare", file, "-e", "ask(fork(0))", "-e", "ask(fork(1))", "--equivalence", "stateless"]
        )
        .code,
        1
    );
    assert!(run(LINDA, &["compare", file, "programs/mutex.linda"]).err.contains("different stores"));
    assert_eq!(
        report(LINDA, &["steps", file, "-e", "Phil(n - 1)", "--store", "[fork(n - 1)]"])["steps"][0]["after"],
        "[]"
    );
    assert_eq!(
        run(LINDA, &["simplify", file, "-e", "Phil(1) || eps || Phil(0)"]).out,
        "Phil(0) || Phil(1)\n"
    );
    assert_eq!(
        run(CCS, &["normalize", "-e", "def P(k) when k == 0 = 0\ndef P(k) = 'a.P(k - 1)\ninit P(2)"]).out,
        "'a.'a.0\n"
    );
}

#[test]
fn a_trace_of_changes_says_what_happened() {
    let changes = |tool, text| run(tool, &["run", "--trace", "changes", "-e", text]).out;
    assert_eq!(
        changes(LINDA, "def P = get(a) ; tell(b) ; P\nstore [a]\ninit P"),
        "(P, [a])\n   1  get(a) --> eps  [get in P]  - a\n   2  tell(b) --> eps  [tell]  + b\n(eps ; P, [b])\n\
         deadlock after 2 steps\n  get(a): needs a in [b]\nfinal store: [b]\n"
    );
    assert!(
        changes(CCS, "(a.0 | 'a.0) \\ {a}")
            .contains("   1  tau  a.0 --> 0  [prefix]  and  'a.0 --> 0  [prefix]\n")
    );
    assert!(
        changes(IMP, "x := 1 ; x := x + 1")
            .contains("[assign]  + x: 1\n   2  x := x + 1 --> skip  [assign]  x: 1 -> 2\n")
    );
    assert!(changes(LINDA, "; i in 0..400 : tell(job(i))").len() < 40_000);
    let step = &report(IMP, &["run", "--trace", "changes", "-e", "x := 1"])["trace"][0];
    assert_eq!(
        (&step["after"], &step["changes"], &step["moves"][0]["rule"]),
        (&json!("{x: 1}"), &json!(["+ x: 1"]), &json!("assign"))
    );
}

/// `script` gives the tool a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_changes_in_colour() {
    let on_terminal = |flags: &str, no_color: &str| {
        let mut script = std::process::Command::new("script");
        script
            .args(["-qec", &format!("'{LINDA}' run -e 'tell(a)' {flags}"), "/dev/null"])
            .env("NO_COLOR", no_color)
            .env("TERM", "xterm");
        String::from_utf8(script.output().expect("`script`, of util-linux, is needed").stdout).unwrap()
    };
    assert!(on_terminal("", "").contains("\x1b[32m+ a\x1b[0m"));
    assert!(on_terminal("", "1").contains("tell(a) --> eps  [tell]  + a"));
    assert!(on_terminal("--trace full", "").contains("--> (eps, [a])"));
}

#[test]
fn why_descends_to_what_is_stuck() {
    let args = ["-e", "eps || get(lock) ; eps", "--store", "[slot]", "--why"];
    for command in ["steps", "run", "explore"] {
        assert!(
            run(LINDA, &[&[command], &args[..]].concat())
                .out
                .contains("\n  get(lock): needs lock in [slot]\n"),
            "{command}"
        );
    }
    let beside_steps = run(LINDA, &["steps", "--why", "-e", "get(lock) || tell(a) || tell(b)"]).out;
    assert!(beside_steps.ends_with("also stuck:\n  get(lock): needs lock in []\n"), "{beside_steps}");
    let refusal = &report(LINDA, &[&["steps"], &args[..]].concat())["refusals"][1];
    assert_eq!(
        refusal["obstacles"],
        json!([{ "term": "get(lock)", "rule": "get", "needs": "lock in [slot]" }])
    );
}

#[test]
fn explore_shows_the_lost_update() {
    let file = "programs/lost_update.imp";
    assert!(run(IMP, &["explore", file]).out.contains("final stores: 3\n  {a: 0, b: 0, x: 1}\n"));
    assert_eq!(
        report(IMP, &["explore", file, "--finals"])["finals"][0],
        json!({ "term": "skip || skip", "store": "{a: 0, b: 0, x: 1}", "predicates": ["done"] })
    );
    let length = |more: &[&str]| {
        report(IMP, &[&["explore", file, "--find", "{x: 1, ..}"], more].concat())["found"]["trace"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!([length(&[]), length(&["--finals"])], [2, 4]);
    assert!(run(LINDA, &["explore", "programs/race.linda", "--finals"]).out.contains("final states: 2\n"));
}

#[test]
fn a_bounded_search_says_that_it_is_partial() {
    let bounded = |depth: &str, more: &[&str]| {
        run(IMP, &[&["explore", "-e", "x := 1 ; x := 2 ; await 0", "--max-depth", depth], more].concat())
    };
    let short = bounded("1", &[]);
    assert!(
        short.code == 3
            && short.out.starts_with("states: 2\ntransitions: 1\n")
            && short.out.contains("partial"),
        "{}",
        short.out
    );
    assert!(bounded("2", &[]).code == 1 && !bounded("2", &[]).out.contains("partial"));
    for more in [&["--find", "{x: 2}"][..], &["--find-deadlock"]] {
        assert!(bounded("1", more).out.contains("within 1 step; the result is partial"));
        assert_eq!(["0", "1", "2"].map(|depth| bounded(depth, more).code), [3, 3, 1]);
    }
    assert_eq!(
        report(IMP, &["explore", "-e", "while 1 do x := x + 1 end", "--max-depth", "9", "--threads", "2"])["partial"],
        true
    );
}
