//! Exploration of models as users write them, against Spin on the same states.

use crate::measure::{Figures, race};
use crate::run_time::bytes_per;

/// A model, its size in the race, and two sizes at least ten times apart.
const MODELS: [(&str, u8, [u8; 2]); 8] = [
    ("filter", 5, [4, 5]),
    ("commit", 8, [7, 9]),
    ("workflow", 7, [6, 8]),
    ("dining", 12, [12, 14]),
    ("cyclers", 16, [16, 19]),
    ("relay", 4, [3, 4]),
    ("bakery", 200, [20, 200]),
    ("puzzle", 5, [4, 5]),
];

pub fn report() {
    println!("| Model | States | Time over Spin's | Best over best | Bytes a state |\n|---|---|---|---|---|");
    for (name, size, _) in MODELS {
        let [own, spin] = race(["tss-count", "spin"], &format!("{name} {size}"));
        println!(
            "| `{name} {size}` | {} | {:.2} ({:.2} s against {:.2} s) | {:.2} | {:.0} |",
            own.get("states"),
            own.seconds() / spin.seconds(),
            own.seconds(),
            spin.seconds(),
            own.best() / spin.best(),
            bytes_per(&own, "states"),
        );
    }
}

/// Two searches that share nothing tell what a second core is worth on this machine.
pub fn report_threads() {
    println!(
        "| Model | Gain from two threads | Best over best | Gain of two separate searches |\n|---|---|---|---|"
    );
    let models = MODELS.map(|(name, size, _)| format!("{name} {size}"));
    for workload in ["philosophers 10 1".to_owned()].into_iter().chain(models) {
        let [one, two, pair] = race(["tss-count", "tss-two-threads", "tss-two-searches"], &workload);
        println!(
            "| `{workload}` | {:.2} | {:.2} | {:.2} |",
            one.seconds() / two.seconds(),
            one.best() / two.best(),
            2.0 * one.seconds() / pair.seconds(),
        );
    }
}

pub fn report_growth() {
    println!("| Model | Transitions | Time a transition | Memory a transition |\n|---|---|---|---|");
    for (name, _, [from, to]) in MODELS {
        let [[small], [large]] = [from, to].map(|size| race(["tss-count"], &format!("{name} {size}")));
        let growth = |of: fn(&Figures) -> f64| of(&large) / of(&small);
        println!(
            "| `{name}` from {from} to {to} | {:.0} times | {:.2} | {:.2} |",
            growth(|it| it.get("transitions")),
            growth(|it| it.seconds() / it.get("transitions")),
            growth(|it| bytes_per(it, "transitions")),
        );
    }
}
