//! `--html`. The tests that need Chromium are ignored unless asked for; `CHROMIUM` may name the program.

use crate::tool::{CCS, LINDA, run};
use serde_json::Value;
use std::process::Command;

const DINING: &str = "programs/philosophers.linda";

fn page(tool: &str, args: &[&str]) -> String {
    let written = run(tool, &[args, &["--html", "-"]].concat());
    assert!(written.out.starts_with("<!doctype html>"), "{}", written.err);
    written.out
}

fn data(page: &str) -> Value {
    let rest = page.split_once(r#"<script id="data" type="application/json">"#).unwrap().1;
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn sizes(data: &Value) -> [usize; 2] {
    ["states", "steps"].map(|key| data[key].as_array().unwrap().len())
}

/// Opens a page in Chromium, and runs one of the functions of `page.js` on it.
fn drive(page: &str, scenario: &str) {
    let folder = tempfile::tempdir().unwrap();
    let (path, script) = (folder.path().join("page.html"), include_str!("page.js"));
    let driver = format!("<script>{{ {script}\nreport({scenario}); }}</script></body>");
    std::fs::write(&path, page.replacen("</body>", &driver, 1)).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|it| it.stdout == b"0\n");
    let output = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--dump-dom",
        ])
        .args(["--disable-background-networking", "--disable-component-update", "--window-size=1400,900"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&path)
        .output()
        .expect("Chromium is installed");
    let dom = String::from_utf8_lossy(&output.stdout);
    assert!(dom.contains("<body>passed</body>"), "{scenario}: {dom:.600}");
}

#[test]
fn a_page_has_the_graph_that_explore_counts() {
    for (tool, args, size) in [
        (LINDA, &["explore", DINING][..], [1363, 4930]),
        (LINDA, &["explore", "-e", "tell(a) || tell(a) || tell(a)", "--modulo-laws"], [4, 3]),
        (CCS, &["explore", "programs/alternating_bit.ccs", "--minimize", "--semantics", "branching"], [3, 4]),
        (CCS, &["compare", "-e", "a.0 + a.0", "-e", "a.0"], [3, 2]),
    ] {
        let text = page(tool, args);
        assert_eq!(sizes(&data(&text)), size, "{args:?}");
        assert!(
            !["http:", "https:", " src=", " href=", "sourceMappingURL"].iter().any(|it| text.contains(it))
        );
    }
}

#[test]
fn a_page_says_what_it_leaves_out() {
    let endless = "def P(n) = tell(a) ; P(n + 1)\ninit P(0)";
    let cut = data(&page(LINDA, &["run", "-e", endless, "--max-steps", "300", "-q", "--html-states", "100"]));
    assert_eq!(cut["notes"][0], "The first 200 steps of “trace” are left out.");
    assert!(cut["notes"][1].as_str().unwrap().starts_with("Steps of "), "{}", cut["notes"]);

    // The run does not come to the call that fails, but the page does.
    let failing = "def P(n) when n < 2 = tell(a) ; P(n + 1)\ninit P(0)";
    let beyond = data(&page(LINDA, &["run", "-e", failing, "--max-steps", "1"]));
    let error = &beyond["texts"][beyond["states"][2]["error"].as_u64().unwrap() as usize];
    assert!(error.as_str().unwrap().contains("no clause of `P`"), "{error}");
    assert!(beyond["notes"][0].as_str().unwrap().ends_with("Each such state says why."));

    let growing = format!("def P = tell({}) ; P\ninit P", "a".repeat(500));
    let grown = data(&page(LINDA, &["run", "-e", &growing, "--max-steps", "1"]));
    assert!(sizes(&grown)[0] < 300 && grown["notes"][0].as_str().unwrap().ends_with("too large to show."));
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_one_can_walk_unfold_jump_and_search() {
    drive(&page(LINDA, &["explore", DINING]), "dining");
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_the_other_subcommands_show_their_runs() {
    drive(&page(CCS, &["check", "inevitably <b>true", "-e", "def L = c.d.L\ninit a.L"]), "cycle");
    drive(
        &page(LINDA, &["compare", "-e", "tell(a) ; ask(a)", "-e", "tell(a) ; (ask(a) + nask(a))"]),
        "difference",
    );
    drive(
        &page(CCS, &["run", "-e", "def L = c.L\ninit L", "--rate", "2", "--max-steps", "10000", "-q"]),
        "longRun",
    );
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_text_stays_text() {
    let name = r#""</script><!--<img src=x onerror=window.attacked=1>{{page.js}}&amp;""#;
    drive(&page(CCS, &["check", &format!("[true]false // {name}"), "-e", &format!("{name}.0")]), "hostile");
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_ten_thousand_states_are_usable() {
    let counters =
        "def C(i, n) when n == 9 = 0\ndef C(i, n) = tick(i).C(i, n + 1)\ninit | i in 0..4 : C(i, 0)";
    drive(&page(CCS, &["explore", "-e", counters]), "large");
    drive(&page(CCS, &["explore", "-e", counters, "--html-states", "60"]), "cut");
}
