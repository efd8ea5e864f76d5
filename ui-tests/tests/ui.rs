//! Compares the compiler's output with snapshots. `TRYBUILD=overwrite` renews them.

#[test]
fn diagnostics() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
