//! `estimate`.

use super::args::{Estimate, Question};
use super::output::{Outcome, Output, warn};
use super::timing::{Rates, remembering};
use crate::base::error::{Error, Result};
use crate::process::Process;
use crate::simulate::{self, Estimator};
use crate::text::property::{ActionSet, Condition};
use serde_json::json;

#[derive(Clone, Copy, PartialEq)]
enum Asked {
    Chance,
    Count,
    Time,
}

impl Asked {
    /// With the text of its flag. Exactly one is given.
    fn of(Question { chance, count, time_in }: &Question) -> (Asked, &str) {
        match (chance, count) {
            (Some(text), _) => (Asked::Chance, text),
            (_, Some(text)) => (Asked::Count, text),
            _ => (Asked::Time, time_in.as_deref().unwrap_or_default()),
        }
    }

    /// The flag, and what the result is called.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Asked::Chance => ("--chance", "chance"),
            Asked::Count => ("--count", "mean count"),
            Asked::Time => ("--time-in", "mean time"),
        }
    }
}

pub fn estimate<P: Process>(options: &Estimate, out: &mut Output) -> Result<Outcome> {
    let (subject, store) = options.state.read::<P>()?;
    let rates = Rates::read(&subject.program, &options.timing)?;
    let settings = simulate::estimate(&subject.term, &store)
        .runs(options.runs)
        .confidence(options.confidence)
        .seed(options.seed)
        .max_steps(options.max_steps)
        .threads(options.threads)
        .progress_bar();
    let (asked, text) = Asked::of(&options.question);
    let (flag, noun) = asked.names();
    let in_flag = |error: Error| error.within(&format!("{flag}: "), "");
    let (found, warnings) = if asked == Asked::Count {
        let actions = subject.program.actions(text).map_err(in_flag)?;
        (mean_count(settings, &rates, &actions)?, actions.warnings())
    } else {
        let condition = subject.program.condition(text).map_err(in_flag)?;
        let measure = if asked == Asked::Chance { chance_of } else { mean_time };
        (measure(settings, &rates, &condition)?, condition.warnings().collect())
    };
    rates.review();
    warnings.iter().for_each(|warning| warn(format_args!("{flag}: {warning}")));
    out.line(format_args!("{noun}: {found}"))?;
    let simulate::Estimate { value, low, high, confidence, runs } = found;
    out.json(|| json!({ "value": value, "low": low, "high": high, "confidence": confidence, "runs": runs }))?;
    Ok(Outcome::Success)
}

fn chance_of<P: Process>(
    settings: Estimator<P>,
    rates: &Rates<P>,
    condition: &Condition<P>,
) -> Result<simulate::Estimate> {
    settings.chance_of(|run, plan| {
        let mut rate = rates.function();
        plan.reaches(run, rates.deadline, &mut rate, |run| condition.holds(&run.term(), run.store()))
    })
}

fn mean_count<P: Process>(
    settings: Estimator<P>,
    rates: &Rates<P>,
    actions: &ActionSet<P>,
) -> Result<simulate::Estimate> {
    settings.mean_of(|run, plan| {
        let (mut rate, mut is_counted, mut count) =
            (rates.function(), remembering::<P, _>(|it| actions.has(it)), 0.0);
        while let Some(action) = plan.race(run, rates.deadline, &mut rate)? {
            count += f64::from(is_counted(action));
        }
        Ok(count)
    })
}

fn mean_time<P: Process>(
    settings: Estimator<P>,
    rates: &Rates<P>,
    condition: &Condition<P>,
) -> Result<simulate::Estimate> {
    settings.mean_of(|run, plan| {
        let (mut rate, mut time, mut goes_on) = (rates.function(), 0.0, true);
        while goes_on {
            let (holds, since) = (condition.holds(&run.term(), run.store())?, run.clock());
            goes_on = plan.race(run, rates.deadline, &mut rate)?.is_some();
            time += if holds { run.clock() - since } else { 0.0 };
        }
        Ok(time)
    })
}
