//! Compares the compiler's output with snapshots. `TRYBUILD=overwrite` renews them.

#[test]
fn diagnostics() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}

#[test]
fn the_readme_shows_a_real_error() {
    let shown =
        include_str!("../../README.md").split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(include_str!("../cases/false_law.stderr").starts_with(shown));
}
