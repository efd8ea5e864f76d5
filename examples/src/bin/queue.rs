//! Simulates a counter with three, four and five clerks, and compares the waits with theory.

use std::io::Write;
use tss_examples::queue::Counter;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout();
    writeln!(out, "clerks   Erlang C   mean wait in seconds")?;
    for clerks in 3..=5 {
        let counter = Counter { clerks, arrival: 60.0, service: 150.0 };
        let wait = counter.mean_wait(200, 24.0 * 3600.0)?;
        writeln!(out, "{clerks:6} {:10.3}   {wait}", counter.expected_wait())?;
    }
    Ok(())
}
