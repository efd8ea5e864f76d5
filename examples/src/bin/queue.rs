//! Simulates a counter with three, four and five clerks, and compares the waits with theory.

use std::io::Write;
use tss_examples::queue::{Counter, Statistics};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout();
    writeln!(out, "clerks    hours   busy   mean queue   longest   mean wait   Erlang C")?;
    for clerks in 3..=5 {
        let counter = Counter { clerks, arrival: 60.0, service: 150.0 };
        let Statistics { clock, mean_wait, mean_queue, longest_queue, utilisation } =
            counter.simulate(50_000, 1)?;
        let (hours, busy, expected) = (clock / 3600.0, 100.0 * utilisation, counter.expected_wait());
        writeln!(
            out,
            "{clerks:6} {hours:8.0} {busy:5.0}% {mean_queue:12.2} {longest_queue:9} {mean_wait:10.1}s {expected:9.1}s"
        )?;
    }
    Ok(())
}
