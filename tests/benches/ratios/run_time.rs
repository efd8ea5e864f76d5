//! Exploration and simulation against the peers.

use crate::measure::{Figures, race};

fn row(what: &str, figure: String, target: &str) {
    println!("| {what} | {figure} | {target} |");
}

pub fn time_ratio(what: &str, own: &Figures, peer: &Figures, target: &str) {
    row(
        what,
        format!(
            "{:.2} ({:.3} s against {:.3} s)",
            own.seconds() / peer.seconds(),
            own.seconds(),
            peer.seconds()
        ),
        target,
    );
}

pub fn bytes_per(figures: &Figures, count: &str) -> f64 {
    figures.get("peak_mb") * f64::from(1 << 20) / figures.get(count)
}

pub fn report() {
    println!("| Measure | Result | Target |\n|---|---|---|");
    let [one, tuned, balanced, spin] = race(["tss-count", "tuned", "balanced", "spin"], "philosophers 10 1");
    time_ratio("`philosophers 10 1`: time over Spin's", &one, &spin, "below 1");
    time_ratio("`philosophers 10 1`: time over `tuned`'s", &one, &tuned, "at most 2");
    time_ratio("`philosophers 10 1`: time over `balanced`'s", &one, &balanced, "aim: below 1");
    row("`philosophers 10 1`: bytes a state", format!("{:.0}", bytes_per(&one, "states")), "at most 100");

    let [own, tuned, balanced] = race(["tss-count", "tuned", "balanced"], "workers 10");
    time_ratio("`workers 10`: time over `tuned`'s", &own, &tuned, "at most 2");
    time_ratio("`workers 10`: time over `balanced`'s", &own, &balanced, "aim: below 1");
    row("`workers 10`: bytes a state", format!("{:.0}", bytes_per(&own, "states")), "at most 100");

    let [large] = race(["tss-count"], "philosophers 7 3");
    let size = format!(
        "`philosophers 7 3`, {:.1} times the headline's transitions",
        large.get("transitions") / one.get("transitions")
    );
    let [larger] = race(["tss-count"], "philosophers 12 1");
    let larger_size =
        format!("`philosophers 12 1`, {:.1} times", larger.get("transitions") / one.get("transitions"));
    for (size, large) in [(size, large), (larger_size, larger)] {
        let time = large.seconds() / large.get("transitions") / (one.seconds() / one.get("transitions"));
        let memory = bytes_per(&large, "transitions") / bytes_per(&one, "transitions");
        row(
            &format!("{size}: time and memory a transition, over the headline's"),
            format!("{time:.2} and {memory:.2}"),
            "at most 2",
        );
    }

    for workload in ["scheduler 12", "counters 6"] {
        let [own, plain] = race(["tss-count", "tss-plain"], workload);
        time_ratio(
            &format!("`{workload}`, {} states: a plain search's time over `count`'s", own.get("states")),
            &plain,
            &own,
            "at least 3",
        );
    }

    for workload in ["dining 8", "dining 12"] {
        let [definitions, rules] = race(["tss-definitions", "tss-count"], workload);
        let what = format!("`{workload}`: time as definitions over that as rules");
        time_ratio(&what, &definitions, &rules, "at most 1.2");
    }

    let [own, maude] = race(["tss-modulo-laws", "maude-ac"], "workers 50");
    time_ratio("`workers 50` modulo laws: time over `maude-ac`'s", &own, &maude, "below 1");

    let [own, peer] =
        race(["tss-walk", "walk"], "philosophers 8 50").map(|figures| figures.get("steps_per_second") / 1e6);
    row(
        "`Simulator`: steps a second over `walk`'s",
        format!("{:.2} ({own:.1} against {peer:.1} million)", own / peer),
        "at least 1",
    );
    for workload in ["dining 12", "bakery 200"] {
        let [own] = race(["tss-walk"], workload);
        row(
            &format!("`Simulator` on `{workload}`: steps a second"),
            format!("{:.0}", own.get("steps_per_second")),
            "",
        );
    }
}
