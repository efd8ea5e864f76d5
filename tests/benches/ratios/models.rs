//! Exploration of models as users write them, against Spin on the same states.

use crate::measure::{Figures, race};
use crate::run_time::{bytes_per, gain_from_cores};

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
    println!(
        "| Model | States | Time over Spin's | Bytes a state | Gain from two threads | Gain from two cores |\n|---|---|---|---|---|---|"
    );
    for (name, size, _) in MODELS {
        let contenders = ["tss-count", "tss-two-threads", "tss-two-searches", "spin"];
        let [one, two, pair, spin] = race(contenders, &format!("{name} {size}"));
        println!(
            "| `{name} {size}` | {} | {:.2} ({:.2} s against {:.2} s) | {:.0} | {:.2} | {:.2} |",
            one.get("states"),
            one.seconds() / spin.seconds(),
            one.seconds(),
            spin.seconds(),
            bytes_per(&one, "states"),
            one.seconds() / two.seconds(),
            gain_from_cores(&one, &pair),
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
