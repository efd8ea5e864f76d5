//! Turns the catalogue and some random languages into modules, since `tss!` takes its rules in place.

use std::fmt::Write;
use tss_reference::{Rng, catalogue, random_language};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=TSS_RANDOM_LANGUAGES");
    let seeds = std::env::var("TSS_RANDOM_LANGUAGES").unwrap_or_else(|_| "0..10".into());
    let (first, end) =
        seeds.split_once("..").ok_or("TSS_RANDOM_LANGUAGES is a range of seeds, such as 0..10")?;
    let mut languages = Vec::new();
    for entry in catalogue() {
        let laws = entry
            .laws
            .iter()
            .filter(|law| law.holds)
            .map(|law| format!("law {} {{ {} }}\n", law.name, law.body));
        languages.push((entry.name.to_owned(), entry.rules.to_owned(), laws.collect::<String>()));
    }
    let listed = languages.len();
    languages.extend(
        (first.parse()?..end.parse()?)
            .map(|seed| (format!("random{seed}"), random_language(&mut Rng::new(seed)), String::new())),
    );

    let mut code = String::new();
    for (index, (name, rules, laws)) in languages.iter().enumerate() {
        let public = rules.replace("pub ", "").replace("enum ", "pub enum ");
        // Random escapes are valid Rust, but not tasteful Rust.
        let lints = if index < listed { "" } else { "#[allow(unused, clippy::all)]" };
        writeln!(
            code,
            "/// A language under test.\n{lints} pub mod {name} {{ use tss::prelude::*; tss! {{ {public}\n{laws} }}"
        )?;
        writeln!(code, "impl crate::Subject for Term {{ const RULES: &'static str = {rules:?}; }} }}")?;
        if index < listed {
            writeln!(
                code,
                "#[cfg(test)] mod {name}_as_it_stands {{ use tss::prelude::*; tss! {{ {rules} }} }}"
            )?;
        }
    }
    let names = |range: std::ops::Range<usize>| {
        languages[range].iter().map(|(name, ..)| name.as_str()).collect::<Vec<_>>().join(" ")
    };
    for (title, names) in [("catalogue", names(0..listed)), ("all", names(0..languages.len()))] {
        writeln!(code, "/// Makes one test of a generic function for each of these languages.")?;
        writeln!(
            code,
            "#[macro_export] macro_rules! test_{title} {{ ($check:ident) => {{ $crate::test_each!($check: {names}); }} }}"
        )?;
    }
    Ok(std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("languages.rs"), code)?)
}
