//! What the macro costs a user's build, in a project of its own with Cargo's default profiles.

use crate::measure::{median, rounds};
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;
use tss_reference::{calculi, catalogue, data_calculi};

const PAPER_LAWS: &str = "assert commutative(Choice); assert commutative(Par); assert associative(Seq); assert associative(Choice);
    assert associative(Par); assert idempotent(Choice); assert unit(Seq, Eps); assert right_distributive(Seq, Choice);";

struct Project(tempfile::TempDir);

impl Project {
    fn new() -> Project {
        let (project, root) =
            (Project(tempfile::tempdir().unwrap()), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n[features]\ncli = [\"tss-lang/cli\"]\n[dependencies]\ntss-lang = {{ path = {:?} }}\n[workspace]\n",
            root.join("runtime")
        );
        std::fs::create_dir(project.0.path().join("src")).unwrap();
        std::fs::write(project.0.path().join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(root.join("Cargo.lock"), project.0.path().join("Cargo.lock")).unwrap();
        project
    }

    fn cargo(&self, args: &str) -> Output {
        let mut command = Command::new("cargo");
        command
            .args(args.split(' '))
            .current_dir(&self.0)
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("CARGO_TARGET_DIR")
            .output()
            .unwrap()
    }

    /// Runs a command on this language and this `main`, and returns the seconds that it took.
    fn run(&self, args: &str, body: &str, main: &str) -> (f64, Output) {
        std::fs::write(
            self.0.path().join("src/main.rs"),
            format!("use tss::prelude::*;\ntss! {{ {body}\n}}\nfn main() {{ {main} }}"),
        )
        .unwrap();
        let (start, output) = (Instant::now(), self.cargo(args));
        (start.elapsed().as_secs_f64(), output)
    }

    /// The same, for a language that compiles or else has a law that is refused.
    fn time(&self, args: &str, body: &str, main: &str, compiles: bool) -> f64 {
        let (seconds, output) = self.run(args, body, main);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(if compiles { output.status.success() } else { errors.contains("error: law `") }, "{errors}");
        seconds
    }

    /// What the claims add to `cargo check`.
    fn added(&self, rules: &str, claims: &str) -> f64 {
        let body = format!("{rules}\n{claims}");
        let compiles = self.run("check", &body, "").1.status.success();
        let difference = |_| self.time("check", &body, "", compiles) - self.time("check", rules, "", true);
        median((0..rounds()).map(difference).collect()).max(0.0)
    }
}

/// A language with so many constructors and three rules for each.
fn large_language(constructors: usize) -> String {
    let (mut variants, mut rules) = (String::new(), String::new());
    for index in 0..constructors {
        let (this, next) = (format!("Op{index}"), format!("Op{}", (index + 1) % constructors));
        variants += &format!("{this}(u32, Term, Term), ");
        rules += &format!(
            "rule step{index} {{ (x, d) -[l]-> (x1, e), u not in e --- ({this}(u, x, y), d) -[l]-> ({this}(u, x1, y), e) }}
             rule next{index} {{ done(x, d), if {{ u % 7 != {} }} --- ({this}(u, x, y), d + [u]) -[Take(u)]-> ({next}(u, y, Nil), d) }}
             rule done{index} {{ done(x, d), not (y, d) -[Tau]-> --- done({this}(u, x, y), d) }}\n",
            index % 7
        );
    }
    format!(
        "enum Act {{ Tau, Take(u32) }} type Label = Act; type Store = Multiset<u32>; predicate done; enum Term {{ Nil, {variants} }} {rules}"
    )
}

pub fn report() {
    let (project, entries) = (Project::new(), catalogue());
    let empty = "enum Term { Nil }";
    println!("| Measure | Result | Target |\n|---|---|---|");
    let clean = project.time("build", empty, "", true);
    let tree = String::from_utf8(project.cargo("tree --prefix none --edges normal,build").stdout).unwrap();
    let crates: std::collections::BTreeSet<_> =
        tree.lines().skip(1).map(|line| line.trim_end_matches(" (*)")).collect();
    println!("| Clean debug build with default features | {clean:.1} s, {} crates | |", crates.len());

    project.time("check", empty, "", true);
    let linda = entries.iter().find(|entry| entry.name == "linda").unwrap();
    println!(
        "| The paper's eight Linda laws add to `cargo check` | {:.2} s | at most 0.2 s |",
        project.added(linda.rules, PAPER_LAWS)
    );
    let laws = |entry: &tss_reference::Entry, holds| {
        entry
            .laws
            .iter()
            .filter(|law| law.holds == holds)
            .map(|law| format!("law {} {{ {} }}\n", law.name, law.body))
            .collect::<Vec<_>>()
    };
    let slowest = entries
        .iter()
        .map(|entry| project.added(entry.rules, &laws(entry, true).concat()))
        .fold(0.0, f64::max);
    println!("| All true laws of a catalogue language add, at worst | {slowest:.2} s | at most 1 s |");
    // Some of these are not proved, which is the most work of all.
    let with_laws =
        |entry: &tss_reference::Entry| (project.added(entry.rules, &laws(entry, true).concat()), entry.name);
    let (slowest, name) = calculi()
        .iter()
        .chain(&data_calculi())
        .map(with_laws)
        .fold((0.0, ""), |a, b| if b.0 > a.0 { b } else { a });
    println!("| All true laws of a calculus add, at worst | {slowest:.2} s (`{name}`) | at most 3 s |");
    let false_laws = entries
        .iter()
        .flat_map(|entry| laws(entry, false).into_iter().map(|law| format!("{}\n{law}", entry.rules)));
    let slowest = false_laws.map(|body| project.time("check", &body, "", false)).fold(0.0, f64::max);
    println!(
        "| A whole `cargo check` that rejects a false catalogue law, at worst | {slowest:.2} s | at most 2 s |"
    );

    let stepping = "let term: Term = std::env::args().next().unwrap().parse().unwrap(); println!(\"{:?}\", term.steps(&Multiset::new()));";
    let uses = [
        ("parsing and stepping", "", stepping),
        ("the whole command-line tool", " --features cli", "tss::cli::main::<Term>();"),
    ];
    for (title, features, main) in uses {
        for (profile, flag, target) in [("debug", "", 10), ("release", " --release", 30)] {
            let command = format!("build{flag}{features}");
            project.time(&command, empty, "", true);
            let [half, whole, double] =
                [50, 100, 200].map(|size| project.time(&command, &large_language(size), main, true));
            println!(
                "| 150, **300** and 600 rules with {title}, {profile} | {half:.1}, **{whole:.1}** and {double:.1} s | under {target} s for 300 |"
            );
        }
    }
}
