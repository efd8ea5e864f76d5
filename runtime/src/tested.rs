//! The test that a `#[tested]` law generates.

use crate::error::{ErrorKind, Result};
use crate::private::{Language, Source};
use crate::{Formula, Process, Verdict, compare};
use std::panic::{AssertUnwindSafe, catch_unwind};

const INSTANCES: u64 = 300;
/// How many draws may go into finding that many instances that meet the conditions.
const DRAWS: u64 = 30_000;
/// It gives up early if this many instances have no meaning and none has one.
const UNDEFINED: u64 = 10;
const SAMPLE_STORES: usize = 8;
const MAX_STATES: usize = 300;
const MAX_SHRINKS: usize = 2000;

/// Draws the variables of a law and gives its two sides, or `None` if the conditions fail.
type Sides<P> = fn(&mut Source) -> Option<(P, P)>;

enum Outcome<P: Process> {
    NoInstance,
    Undefined(String),
    Agree,
    Differ(P, P, Formula<P>),
}

fn try_instance<P: Process>(sides: Sides<P>, source: &mut Source) -> Outcome<P> {
    let mut check = || -> Result<Outcome<P>> {
        let Some((left, right)) = sides(source) else { return Ok(Outcome::NoInstance) };
        let stores: Vec<_> = (0..SAMPLE_STORES).filter_map(|_| P::Language::store().draw(source)).collect();
        let has_samples = !stores.is_empty();
        let comparison = compare(&left, &right).max_states(MAX_STATES).samples(stores);
        let verdict = match comparison.stateless() {
            Err(error) if error.kind() == ErrorKind::Limit => comparison.sampled_stateless(),
            other => other,
        };
        match verdict {
            Ok(Verdict::Different(formula)) => Ok(Outcome::Differ(left, right, formula)),
            Ok(_) => Ok(Outcome::Agree),
            // No difference showed in as many states as were looked at.
            Err(error) if error.kind() == ErrorKind::Limit => Ok(Outcome::Agree),
            Err(error) if error.kind() == ErrorKind::Unsupported && !has_samples => Ok(Outcome::NoInstance),
            Err(error) => Err(error),
        }
    };
    // An escape that panics, say by overflow, gives this instance no meaning; it is no counterexample.
    match catch_unwind(AssertUnwindSafe(&mut check)) {
        Ok(outcome) => outcome.unwrap_or_else(|error| Outcome::Undefined(error.to_string())),
        Err(_) => Outcome::Undefined("Rust code in a rule panicked".into()),
    }
}

/// Hunts for a counterexample. It also fails if it could not check a single instance.
pub fn test_law<P: Process>(name: &str, sides: Sides<P>) -> Result<(), String> {
    let mut obstacle = format!("none of {DRAWS} draws met its conditions");
    let (mut checked, mut tried) = (0, 0);
    for seed in 0..DRAWS {
        let mut source = Source::random(seed);
        match try_instance(sides, &mut source) {
            Outcome::NoInstance => {
                if let Some(name) = source.lacking {
                    obstacle = format!(
                        "no values of `{name}` can be drawn; derive `tss::Text` or `tss::Finite` for it"
                    );
                }
                continue;
            }
            Outcome::Undefined(cause) => obstacle = cause,
            Outcome::Agree => checked += 1,
            found @ Outcome::Differ(..) => {
                if let Outcome::Differ(left, right, formula) = shrink(sides, source.finish(), found) {
                    return Err(format!(
                        "law `{name}` is false\n    left:  {left}\n    right: {right}\nonly the left satisfies {formula}"
                    ));
                }
            }
        }
        tried += 1;
        if tried == INSTANCES || tried == UNDEFINED && checked == 0 {
            break;
        }
    }
    if checked == 0 { Err(format!("law `{name}` could not be tested: {obstacle}")) } else { Ok(()) }
}

/// Drops runs of choices and lowers single ones, for as long as the sides still differ.
fn shrink<P: Process>(sides: Sides<P>, mut choices: Vec<usize>, mut found: Outcome<P>) -> Outcome<P> {
    let mut attempts = 0..MAX_SHRINKS;
    loop {
        let count = choices.len();
        let without =
            |start: usize, length: usize| [&choices[..start], &choices[count.min(start + length)..]].concat();
        let shorter = [count, 8, 4, 3, 2, 1]
            .into_iter()
            .flat_map(|length| (0..count).map(move |start| without(start, length)));
        let set = |at: usize, value: usize| [&choices[..at], &[value], &choices[at + 1..]].concat();
        let lower = (0..count).flat_map(|at| {
            [0, 1, choices[at] / 2, choices[at].saturating_sub(1)].map(|value| set(at, value))
        });
        let size = |outcome: &Outcome<P>| {
            if let Outcome::Differ(left, right, _) = outcome {
                left.to_string().len() + right.to_string().len()
            } else {
                usize::MAX
            }
        };
        let smaller =
            shorter.chain(lower.filter(|it| *it < choices)).zip(&mut attempts).find_map(|(candidate, _)| {
                let mut source = Source::replay(candidate);
                let outcome = try_instance(sides, &mut source);
                let used = source.finish();
                ((size(&outcome), &used) < (size(&found), &choices)).then_some((used, outcome))
            });
        let Some(smaller) = smaller else { return found };
        (choices, found) = smaller;
    }
}
