//! The command-line tool, run as users run it.

mod page;
mod programs;
mod saving;
mod timing;
mod tool;
mod verifying;

use serde_json::json;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use tool::{BCCSP, CCS, IMP, LINDA, RELEASED_CCS, report, run, run_with};

#[test]
fn run_prints_the_trace_and_how_it_ended() {
    let done = run_with(LINDA, &["run", "--store", "[lock]"], b"get(lock) ; tell(job(3))");
    let trace = "(get(lock) ; tell(job(3)), [lock])\n--> (eps ; tell(job(3)), [])\n--> (eps, [job(3)])\n";
    assert_eq!((done.code, done.out), (0, format!("{trace}done after 2 steps\nfinal store: [job(3)]\n")));
    let stuck = run(LINDA, &["run", "-q", "-e", "tell(slot) ; get(lock)"]);
    assert_eq!((stuck.code, &*stuck.out), (1, "deadlock after 1 step\nfinal store: [slot]\n"));
    assert_eq!(report(CCS, &["run", "-e", "call(clock)", "--max-steps", "3"])["end"], "limit");
    assert_eq!(report(IMP, &["run", "programs/factorial.imp"])["final"]["store"], "{f: 120, n: 0}");
    let seeded = |seed| run(LINDA, &["run", "programs/philosophers.linda", "--seed", seed]).out;
    assert!(seeded("1") == seeded("1") && seeded("1") != seeded("2"));
}

#[test]
fn errors_have_their_own_exit_code() {
    let bad = run(LINDA, &["run", "-e", "tell(lock) ;; eps"]);
    assert!(
        bad.code == 2 && bad.out.is_empty() && bad.err.starts_with("error: line 1, column 13"),
        "{}",
        bad.err
    );
    assert_eq!(report(LINDA, &["steps", "-e", "eps", "--store", "[1]"])["error"]["column"], 2);
    assert!(run(LINDA, &["run", "missing.linda"]).err.starts_with("error: cannot read missing.linda"));
    assert!(run(CCS, &["steps", "-e", "call(unguarded)"]).err.contains("unguarded recursion"));
    let partial = run(LINDA, &["explore", "programs/philosophers.linda", "--max-states", "5"]);
    assert!(partial.code == 2 && partial.out.is_empty() && partial.err.contains("`--max-states`"));
    assert_eq!(
        [run(LINDA, &["--help"]).code, run(LINDA, &["fly"]).code, run(LINDA, &["step"]).code],
        [0, 2, 2]
    );
}

#[test]
fn steps_explain_themselves() {
    let why = run(LINDA, &["steps", "--why", "-e", "tell(lock) + get(slot)"]).out;
    assert!(
        why.starts_with("0: --> (eps, [lock])\n     choice_left: ")
            && why.contains("\n       tell: (tell(lock), [])"),
        "{why}"
    );
    assert!(why.contains("not by choice_right: needs (y, d) --> (y1, d1)"), "{why}");
    assert_eq!(
        report(CCS, &["steps", "--why", "-e", "in(a).nil | out(a).nil"])["steps"][0]["proof"][0]["rule"],
        "par_receive"
    );
}

#[test]
fn step_follows_the_choices() {
    let played =
        run_with(LINDA, &["step", "-e", "tell(lock) + tell(slot) ; get(lock)"], b"7\n0\nu\nhuh\n1\n");
    assert!(
        played.out.contains("there is no step 7") && played.out.contains("no steps: done"),
        "{}",
        played.out
    );
    assert!(
        played.code == 1 && played.out.ends_with("(eps ; get(lock), [slot])\nno steps: deadlock\n"),
        "{}",
        played.out
    );
}

#[test]
fn explore_reports_and_exports() {
    let found = report(LINDA, &["explore", "tests/released/philosophers.linda", "--threads", "2"]);
    assert_eq!((&found["deadlocks"], found["deadlock"]["trace"].as_array().unwrap().len()), (&json!(1), 6));
    for (tool, program) in [
        (LINDA, "mutex.linda"),
        (LINDA, "producer_consumer.linda"),
        (CCS, "buffers.ccs"),
        (IMP, "lost_update.imp"),
    ] {
        assert_eq!(
            run(tool, &["explore", "--modulo-laws", &format!("programs/{program}")]).code,
            0,
            "{program}"
        );
    }
    let endless = report(
        RELEASED_CCS,
        &["explore", "--find-deadlock", "-e", "in(a).nil + rec(x, tau.(var(x) | var(x)))"],
    );
    assert_eq!(endless["deadlock"]["trace"][0]["action"], "in(a)");
    let folder = tempfile::tempdir().unwrap();
    let [aut, dot] = ["a.aut", "a.dot"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    assert_eq!(
        run(CCS, &["explore", "-e", "tau.nil | tau.nil", "--minimize", "--aut", &aut, "--dot", &dot]).code,
        1
    );
    assert_eq!(std::fs::read_to_string(aut).unwrap(), "des (0, 2, 3)\n(0,\"tau\",1)\n(1,\"tau\",2)\n");
    assert!(std::fs::read_to_string(dot).unwrap().contains("1 -> 2 [label=\"tau\"]"));
}

#[test]
fn reasoning_commands() {
    assert_eq!(run(LINDA, &["simplify", "-e", "eps ; get(lock) + get(lock)"]).out, "get(lock)\n");
    assert_eq!(run(BCCSP, &["normalize", "-e", "check(red, a.nil)"]).out, "update(red, check(red, a.0))\n");
    assert!(
        run(BCCSP, &["normalize", "--explain", "programs/traffic.bccsp"]).out.contains("(schema for Par)")
    );
    assert!(run(BCCSP, &["axioms"]).out.contains("check(d, check(d, x)) = check(d, x)"));
    assert_eq!(report(LINDA, &["laws"])["laws"].as_array().unwrap().len(), 11);
    assert_eq!(report(LINDA, &["laws"])["laws"][2]["equation"], "x ; (y ; z) == (x ; y) ; z");
    let latex = run(IMP, &["latex"]).out;
    assert!(
        latex.contains(r"\textrm{if\_true}") && latex.contains(r"\subsection*{Curried rules}"),
        "{latex}"
    );

    let compare = |tool, left, right, more: &[&str]| {
        run(tool, &[&["compare", "-e", left, "-e", right], more].concat()).code
    };
    assert_eq!(compare(LINDA, "ask(lock) + nask(lock)", "ask(slot) + nask(slot)", &[]), 0);
    assert_eq!(
        [&[][..], &["--store", "[lock, slot]"]].map(|more| compare(LINDA, "ask(lock)", "ask(slot)", more)),
        [1, 0]
    );
    assert_eq!(
        [&[][..], &["--sample", "{}"]].map(|more| compare(IMP, "x := var(y)", "x := num(0)", more)),
        [2, 3]
    );
}

#[test]
fn a_closed_pipe_is_a_quiet_end() {
    let args = ["run", "-e", "call(clock)", "--max-steps", "100000000"];
    let mut child =
        Command::new(CCS).args(args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "call(clock)");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_finding_outlives_the_reader() {
    let long = format!("{}get(lock)", "tell(slot) ; ".repeat(400));
    for command in [&["run"][..], &["explore"], &["explore", "--find-deadlock"], &["explore", "--dot", "-"]] {
        let mut child = Command::new(LINDA)
            .args(command)
            .args(["-e", &long])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        assert_eq!(child.wait().unwrap().code(), Some(1), "{command:?}");
    }
}

#[test]
fn an_incomplete_search_shows_its_deadlock() {
    let args = ["explore", "--max-states", "30", "-e", "in(a).nil + rec(x, tau.(var(x) | nil))"];
    for more in [&[][..], &["--minimize"]] {
        let partial = run(RELEASED_CCS, &[&args, more].concat());
        assert!(partial.code == 2 && partial.err.contains("is incomplete"), "{}", partial.err);
        assert!(
            partial.out.starts_with("a shortest trace to a deadlock:\n")
                && partial.out.ends_with("-[in(a)]-> nil\n")
        );
    }
    let found = report(RELEASED_CCS, &args);
    assert_eq!(
        (&found["error"]["kind"], &found["deadlock"]["trace"][0]["action"]),
        (&json!("Limit"), &json!("in(a)"))
    );
}

#[test]
fn usage_has_json_and_a_version() {
    for args in [&["run", "--sead", "1"][..], &["fly"], &["run", "--seed", "many"], &[]] {
        assert_eq!(report(LINDA, args)["error"]["kind"], "Usage", "{args:?}");
    }
    assert!(report(LINDA, &["run", "--sead"])["error"]["message"].as_str().unwrap().contains("--sead"));
    let (version, number) = (run(LINDA, &["--version"]), env!("CARGO_PKG_VERSION"));
    assert_eq!((version.code, version.out), (0, format!("linda {number} (tss {number})\n")));
}

#[test]
fn laws_are_tested_on_request() {
    let tested = report(BCCSP, &["laws", "--test"]);
    let laws = tested["laws"].as_array().unwrap();
    assert!(!laws.is_empty() && laws.iter().all(|law| law["test"]["result"] == "passed"), "{tested}");
}

#[test]
fn a_dash_is_standard_output() {
    let piped = run(CCS, &["explore", "-e", "tau.nil", "--aut", "-"]);
    assert_eq!((piped.code, &*piped.out), (1, "des (0, 1, 2)\n(0,\"tau\",1)\n"));
    assert!(piped.err.starts_with("states: 2\n"), "{}", piped.err);
    assert_eq!(run(CCS, &["explore", "-e", "nil", "--aut", "-", "--dot", "-"]).code, 2);
    let export = |program| run(LINDA, &["explore", "-e", program, "--aut", "-", "--labels", "stores"]).out;
    assert_ne!(export("tell(lock)"), export("tell(slot)"));
}

#[test]
fn a_failed_export_keeps_the_report() {
    let folder = tempfile::tempdir().unwrap();
    let failed = run(CCS, &["explore", "-e", "tau.nil", "--aut", folder.path().to_str().unwrap()]);
    assert!(failed.code == 2 && failed.out.starts_with("states: 2\n") && failed.err.contains("cannot write"));
}

#[cfg(target_os = "linux")]
#[test]
fn no_export_destroys_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let shell = |line: &str| {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", line, LINDA])
            .current_dir(&folder)
            .stderr(Stdio::null())
            .status()
            .unwrap()
            .code()
            .unwrap()
    };
    shell(
        "printf 'tell(lock)' > p; ln -s p soft; ln p hard; ln -s /proc/self/fd/1 out; ln -s /proc/self/fd/3 third",
    );
    for line in [
        "p --aut p",
        "p --dot ./soft",
        "soft --aut hard",
        "--aut p < p",
        "p --aut - >> p",
        "p --aut twice --dot ./twice",
        "p --aut third --dot log 3>> log",
    ] {
        assert_eq!((shell(&format!("$0 explore {line}")), &*read("p")), (2, "tell(lock)"), "{line}");
    }
    for line in
        ["--aut out >> log", "--aut log >> log", "--aut log 2>> log > report", "--aut third 3>> log > report"]
    {
        assert_eq!(
            shell(&format!("echo earlier > log; $0 explore p {line} && $0 explore p {line}")),
            0,
            "{line}"
        );
        assert!(
            read("log").starts_with("earlier\ndes ") && read("log").matches("des ").count() == 2,
            "{line}"
        );
    }
    assert_eq!(shell("$0 explore p --aut out > log"), 0);
    assert!(read("log").starts_with("des (0, 2, 2)\n") && read("log").ends_with("deadlocks: 0\n"));
    assert!(["out", "third", "soft"].iter().all(|link| folder.path().join(link).is_symlink()));
}

#[test]
fn laws_prints_a_proof() {
    let proof = run(IMP, &["laws", "--proof", "if_then"]);
    let case = "  left by seq_first, if_true: n == { e.value(s) }[s := d], n != 0 --- (If(e, x, y) ; z, d) --> (x ; z, d)";
    assert!(
        proof.code == 0 && proof.out.contains("goal 1: ") && proof.out.contains("right answers by if_true"),
        "{}",
        proof.out
    );
    assert!(proof.out.contains(case), "{}", proof.out);
    let both = report(LINDA, &["laws", "--proof", "unit(Seq,Eps)"]);
    assert!(both["laws"].as_array().unwrap().len() == 2 && both["laws"][1]["proof"].is_string());
    let unknown = run(IMP, &["laws", "--proof", "nothing"]);
    assert!(
        unknown.code == 2 && unknown.err.contains("no proved law `nothing`; it has `"),
        "{}",
        unknown.err
    );
    let session =
        report(env!("CARGO_BIN_EXE_lambda"), &["steps", "--why", "programs/negation.lambda"]).to_string();
    assert!(session.contains(r#""rule":"abstraction""#), "{session}");
}
