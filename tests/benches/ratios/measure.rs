//! Interleaved runs, each in a process of its own.

use std::collections::BTreeMap;
use std::process::Command;

/// How often each contender runs. `TSS_BENCH_ROUNDS` changes it.
pub fn rounds() -> usize {
    std::env::var("TSS_BENCH_ROUNDS").map_or(5, |rounds| rounds.parse().unwrap())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The `name=number` words that a run printed.
#[derive(Default)]
pub struct Figures(BTreeMap<String, Vec<f64>>);

impl Figures {
    /// The median over the rounds, or NaN if the contender could not run.
    pub fn get(&self, name: &str) -> f64 {
        self.0.get(name).map_or(f64::NAN, |values| median(values.clone()))
    }

    /// The least time. Other load on the machine can only add to it.
    pub fn best(&self) -> f64 {
        self.0.get("seconds").into_iter().flatten().copied().fold(f64::NAN, f64::min)
    }

    pub fn seconds(&self) -> f64 {
        self.get("seconds")
    }
}

/// Runs the contenders in turn, round after round, and checks that they count the same.
/// A name that starts with `tss-` is one of `subjects`; any other is a peer.
pub fn race<const N: usize>(contenders: [&str; N], workload: &str) -> [Figures; N] {
    let mut all = contenders.map(|_| Figures::default());
    for round in 0..rounds() {
        for (name, figures) in contenders.iter().zip(&mut all) {
            let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run"));
            if name.starts_with("tss-") {
                command = Command::new(std::env::current_exe().unwrap());
                command.arg("--subject");
            }
            let words = workload.split(' ').filter(|_| *name != "walk");
            let output = command.arg(name).args(words).output().unwrap();
            if !output.status.success() && round == 0 {
                eprintln!("{name} did not run: {}", String::from_utf8_lossy(&output.stderr).trim());
            }
            for (key, value) in String::from_utf8_lossy(&output.stdout)
                .split_whitespace()
                .filter_map(|word| word.split_once('='))
            {
                figures.0.entry(key.into()).or_default().push(value.parse().unwrap());
            }
        }
    }
    for count in ["states", "transitions"] {
        let counts: Vec<_> = all.iter().filter_map(|figures| figures.0.get(count)).flatten().collect();
        assert!(
            counts.windows(2).all(|pair| pair[0] == pair[1]),
            "{workload}: the {count} differ: {counts:?}"
        );
    }
    all
}
