//! Whole programs through the real compiler: those in `faults`, and random ones.

mod compiler;
mod random;
mod reading;

use compiler::compile;

/// The name and the text of each program in `faults` that starts with `prefix`.
fn faults(prefix: &str) -> Vec<(String, String)> {
    let names =
        std::fs::read_dir("faults").unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| (std::fs::read_to_string(format!("faults/{name}")).unwrap(), name);
    let programs: Vec<_> =
        names.filter(|name| name.starts_with(prefix)).map(read).map(|(text, name)| (name, text)).collect();
    assert!(!programs.is_empty());
    programs
}

/// Each `//~` line is part of an error of its own, and each error has such a line.
#[test]
fn false_laws_are_refused() {
    let mut wrong = Vec::new();
    for (name, source) in faults("refused-") {
        let expected: Vec<_> =
            source.lines().filter_map(|line| line.trim_start().strip_prefix("//~ ")).collect();
        let errors = compile(&source).err().unwrap_or_else(|| panic!("{name} compiles"));
        for part in &expected {
            let wanted = expected.iter().filter(|other| *other == part).count();
            let found = errors.iter().filter(|it| it.message.contains(part)).count();
            wrong.extend((found < wanted).then(|| format!("{name} lacks: {part}")));
        }
        let extra = errors.iter().filter(|it| !expected.iter().any(|part| it.message.contains(part)));
        wrong.extend(extra.map(|error| format!("{name} also has: {}", error.message)));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn sound_programs_run() {
    for (name, source) in faults("runs-") {
        // Only Linux tells a program its peak memory.
        if cfg!(target_os = "linux") || !source.contains("/proc/") {
            compile(&source).unwrap_or_else(|errors| panic!("{name}: {errors:#?}")).run();
        }
    }
}

/// The macro's own tests give these verdicts without the compiler, which must confirm what they assume.
#[test]
fn calculi_with_data_compile() {
    let mut entries = tss_reference::data_calculi();
    entries.extend(tss_reference::calculi().into_iter().filter(|it| it.rules.contains("\nfn ")));
    let (mut modules, mut calls) = (String::new(), String::new());
    for entry in &entries {
        let laws = entry.laws.iter().filter(|law| law.holds && law.name != "io_seq_or");
        let laws: String = laws.map(|law| format!("law {} {{ {} }}\n", law.name, law.body)).collect();
        let rules = entry.rules.replace("\nenum ", "\npub enum ");
        modules += &format!("mod {} {{ use tss::prelude::*; tss! {{ {rules}\n{laws} }} }}\n", entry.name);
        calls += &format!("check::<{}::Term>();", entry.name);
    }
    let check = "fn check<P: tss::Process>() {
        assert!(P::laws().len() > 10 && P::laws().iter().all(|law| law.proof().contains(\" == \")));
        if std::env::var_os(\"TSS_TEST_CALCULI\").is_some() { P::test_laws().unwrap(); }
    }";
    compile(&format!("{modules} {check} fn main() {{ {calls} }}"))
        .unwrap_or_else(|errors| panic!("{errors:#?}"))
        .run();
}
