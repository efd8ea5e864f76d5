//! Simulates an outbreak among a thousand people, and compares it with theory.

use std::io::Write;
use tss_examples::epidemic::Outbreak;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (outbreak, mut out) =
        (Outbreak { others: 999, infection: 0.0005, recovery: 0.25 }, std::io::stdout());
    let mut row = |what: &str, exact: f64, estimate| writeln!(out, "{what:35} {exact:9.4}   {estimate}");
    row(
        "the chance to fizzle within 2 days",
        outbreak.expected_fizzles(2.0),
        outbreak.fizzles(10_000, 2.0)?,
    )?;
    row("the number of those infected", outbreak.expected_size(), outbreak.size(1000)?)?;
    row("days to infect all, if none recover", outbreak.expected_saturation(), outbreak.saturation(1000)?)?;
    Ok(())
}
