//! `--rate` and `--until`.

use super::args::Timing;
use super::input::misuse;
use super::output::warn;
use crate::base::error::Result;
use crate::process::Process;
use crate::text::program::Program;
use crate::text::property::ActionSet;
use rustc_hash::FxHashMap;

/// How many actions a run remembers something of.
const REMEMBERED: usize = 4096;

pub struct Rates<P: Process> {
    by_actions: Vec<(ActionSet<P>, f64)>,
    /// Infinite if none is given.
    pub deadline: f64,
}

impl Timing {
    pub fn is_given(&self) -> bool {
        self.until.is_some() || !self.rates.is_empty()
    }
}

impl<P: Process> Rates<P> {
    pub fn read(program: &Program<P>, timing: &Timing) -> Result<Self> {
        let read = |text: &String| {
            let (actions, number) = text.rsplit_once('=').unwrap_or(("true", text));
            let rate = number.trim().parse::<f64>().ok().filter(|it| (0.0..f64::INFINITY).contains(it));
            let complaint = || {
                misuse(&format!(
                    "`{text}` must end in a finite rate that is not negative, as in `send(_)=2.5`"
                ))
            };
            let rate = rate.ok_or_else(complaint)?;
            Ok((program.actions(actions)?, rate))
        };
        let by_actions = timing.rates.iter().map(read).collect::<Result<_>>();
        let deadline = timing.until.unwrap_or(f64::INFINITY);
        if deadline.is_nan() || deadline < 0.0 {
            return Err(misuse(&format!("--until: the time must not be negative or NaN, and is {deadline}")));
        }
        Ok(Rates { by_actions: by_actions.map_err(|error| error.within("--rate: ", ""))?, deadline })
    }

    /// The rates, for one run.
    pub fn function(&self) -> impl FnMut(&P::Label, &P::Store) -> f64 {
        // Every set is asked, so that each learns whether its patterns match.
        let first =
            |rate, (set, its): &(ActionSet<P>, f64), label: &_| if set.has(label) { *its } else { rate };
        let mut rate = remembering::<P, _>(move |label| {
            self.by_actions.iter().rfold(1.0, |rate, it| first(rate, it, label))
        });
        move |label, _| rate(label)
    }

    /// Warns of the patterns that have matched nothing.
    pub fn review(&self) {
        let warnings = self.by_actions.iter().flat_map(|(set, _)| set.warnings());
        warnings.for_each(|warning| warn(format_args!("--rate: {warning}")));
    }
}

/// The same function of actions, for a run that would else match patterns against the same ones at every step.
pub fn remembering<P: Process, T: Copy>(compute: impl Fn(&P::Label) -> T) -> impl FnMut(&P::Label) -> T {
    let mut known = FxHashMap::default();
    move |label| {
        known.get(label).copied().unwrap_or_else(|| {
            if known.len() == REMEMBERED {
                known.clear();
            }
            *known.entry(label.clone()).or_insert(compute(label))
        })
    }
}
