//! `estimate`.

use super::args::{Estimate, Question};
use super::output::{Outcome, Output, warn};
use super::timing::{Rates, remembering};
use crate::base::error::Result;
use crate::process::Process;
use crate::simulate::{self, Estimator};
use crate::text::property::{ActionSet, Condition};
use serde_json::json;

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
    let Question { chance, count, time_in } = &options.question;
    let (flag, noun) = match (chance, count) {
        (Some(_), _) => ("--chance", "chance"),
        (_, Some(_)) => ("--count", "mean count"),
        _ => ("--time-in", "mean time"),
    };
    let in_flag = |error: crate::Error| error.within(&format!("{flag}: "), "");
    let text = [chance, count, time_in].into_iter().flatten().next().map_or("", String::as_str);
    let (found, warnings) = if count.is_some() {
        let actions = subject.program.actions(text).map_err(in_flag)?;
        (mean_count(settings, &rates, &actions)?, actions.warnings())
    } else {
        let condition = subject.program.condition(text).map_err(in_flag)?;
        let measure = if chance.is_some() { chance_of } else { mean_time };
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
