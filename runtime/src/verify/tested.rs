//! Claims against the compiled rules, on random instances: `#[tested]` ones, and proved ones on request.

use crate::base::error::{Error, ErrorKind, Result};
use crate::language::{Language, ProvedLaw};
use crate::process::Process;
use crate::text::Source;
use crate::verify::compare::{Formula, Verdict, compare};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How many shallow instances are tried, and then how many deep ones.
const INSTANCES: [usize; 2] = [300, 200];
/// How many draws may go into finding either many that meet the conditions.
const DRAWS: u64 = 30_000;
/// It gives up early if this many instances have no meaning and none has one.
const UNDEFINED: usize = 10;
const SAMPLE_STORES: usize = 8;
/// For a shallow instance and for a deep one.
const MAX_STATES: [usize; 2] = [300, 600];
/// Over all stores, branching bisimilarity can take quadratic time.
const MAX_BRANCHING_STATES: usize = 100;
/// The subterms and steps that the comparison of each may make.
const WORK: [usize; 2] = [1 << 20, 20_000];
const MAX_SHRINKS: usize = 2000;

/// Draws the variables of a law and gives its two sides, or `None` if the conditions fail.
pub type Sides<P> = fn(&mut Source) -> Option<(P, P)>;

/// Draws the variables of an invariant. It gives `None` if the premises fail, and their values if only the conclusion does.
pub type Trial = fn(&mut Source) -> Option<Result<(), String>>;

/// A claim, as far as a test needs it.
enum Subject<P> {
    Law { sides: Sides<P>, is_branching: bool },
    Invariant(Trial),
}

impl<P> Subject<P> {
    fn title(&self, name: &str) -> String {
        title(matches!(self, Subject::Invariant(_)), name)
    }
}

fn title(is_invariant: bool, name: &str) -> String {
    format!("{} `{name}`", if is_invariant { "invariant" } else { "law" })
}

/// How a proved law or invariant fared in [`Process::test_laws`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestedLaw {
    law: ProvedLaw,
    pub(crate) result: TestResult,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TestResult {
    /// On so many instances, which is at least one.
    Passed(usize),
    /// No instance could be checked, for this reason.
    Untested(String),
    /// A counterexample.
    Failed(String),
}

impl TestedLaw {
    /// The law.
    pub fn law(&self) -> ProvedLaw {
        self.law
    }

    /// How many instances were compared. If none could be, the text of this value says why.
    pub fn instance_count(&self) -> usize {
        if let TestResult::Passed(count) = self.result { count } else { 0 }
    }
}

impl fmt::Display for TestedLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.result.describe(&title(self.law.is_invariant, self.law.name)))
    }
}

impl TestResult {
    fn describe(&self, title: &str) -> String {
        match self {
            TestResult::Passed(count) => format!("{title} passed on {count} instances"),
            TestResult::Untested(obstacle) => format!("{title} could not be tested: {obstacle}"),
            TestResult::Failed(difference) => format!("{title} is false\n{difference}"),
        }
    }
}

/// The test of a `#[tested]` law. It also fails if it could not check a single instance.
pub fn test_law<P: Process>(name: &str, sides: Sides<P>) -> Result<(), String> {
    require(name, &Subject::Law { sides, is_branching: false })
}

/// The same for a law that is also `#[branching]`.
pub fn test_branching_law<P: Process>(name: &str, sides: Sides<P>) -> Result<(), String> {
    require(name, &Subject::Law { sides, is_branching: true })
}

/// The test of a `#[tested]` invariant.
pub fn test_invariant<P: Process>(name: &str, trial: Trial) -> Result<(), String> {
    require(name, &Subject::<P>::Invariant(trial))
}

fn require<P: Process>(name: &str, claim: &Subject<P>) -> Result<(), String> {
    match hunt(claim).0 {
        TestResult::Passed(_) => Ok(()),
        other => Err(other.describe(&claim.title(name))),
    }
}

/// Tests the proved laws and then the invariants, one for each call of `next`. A law that fails comes with an instance.
pub fn each_proved_law<P: Process>() -> impl Iterator<Item = (TestedLaw, Option<Instance<P>>)> {
    let laws = P::laws().iter().zip(P::Language::INSTANCES);
    let laws = laws.map(|(&law, &sides)| (law, Subject::Law { sides, is_branching: law.is_branching }));
    let invariants =
        P::invariants().iter().zip(P::Language::TRIALS).map(|(&it, &trial)| (it, Subject::Invariant(trial)));
    laws.chain(invariants).map(|(law, claim)| {
        let (result, instance) = hunt(&claim);
        (TestedLaw { law, result }, instance)
    })
}

pub fn test_laws<P: Process>() -> Result<Vec<TestedLaw>> {
    let tested: Vec<_> = each_proved_law::<P>().map(|(tested, _)| tested).collect();
    let failed = tested.iter().filter(|it| matches!(it.result, TestResult::Failed(_)));
    let failed: Vec<_> = failed.map(ToString::to_string).collect();
    if failed.is_empty() {
        Ok(tested)
    } else {
        Err(Error::new(ErrorKind::FalseLaw, format!("{}\n{SUSPECTS}", failed.join("\n"))))
    }
}

/// What to look at when a proved law fails.
pub const SUSPECTS: &str = "a proof assumes that Rust code in rules is pure, that `==` on data is real equality and that \
                            `Finite` lists every value; if all that is so, this is a bug in tss";

enum Outcome<P: Process> {
    NoInstance,
    Undefined(String),
    Agree,
    Differ(Counterexample<P>),
}

struct Counterexample<P: Process> {
    text: String,
    /// Of two, the smaller is shown.
    size: usize,
    /// Absent for an invariant.
    instance: Option<Instance<P>>,
}

/// The sides of a law, and a formula that only the left satisfies.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Instance<P: Process> {
    pub sides: [P; 2],
    pub formula: Formula<P>,
}

fn try_instance<P: Process>(claim: &Subject<P>, source: &mut Source) -> Outcome<P> {
    let mut check = || -> Result<Outcome<P>> {
        let (sides, is_branching) = match *claim {
            Subject::Law { sides, is_branching } => (sides, is_branching),
            Subject::Invariant(trial) => {
                let breached =
                    |text: String| Outcome::Differ(Counterexample { size: text.len(), text, instance: None });
                return Ok(trial(source)
                    .map_or(Outcome::NoInstance, |it| it.map_or_else(breached, |()| Outcome::Agree)));
            }
        };
        let Some((left, right)) = sides(source) else { return Ok(Outcome::NoInstance) };
        let stores: Vec<_> = (0..SAMPLE_STORES).filter_map(|_| P::Language::store().draw(source)).collect();
        let has_samples = !stores.is_empty();
        let comparison =
            compare(&left, &right).max_states(MAX_STATES[usize::from(source.goes_deep)]).samples(stores);
        let comparison = comparison.max_work(WORK[usize::from(source.goes_deep)]);
        let comparison =
            if is_branching { comparison.rooted().max_states(MAX_BRANCHING_STATES) } else { comparison };
        let covers_all = P::Language::BAG.is_some() || P::Language::store().values.is_some();
        let verdict = match comparison.stateless() {
            Err(error) if error.kind() == ErrorKind::Limit && P::Language::INFO.has_store && covers_all => {
                comparison.sampled_stateless()
            }
            other => other,
        };
        match verdict {
            Ok(Verdict::Different(formula)) => {
                let sides = [left, right];
                let [left, right] = sides.each_ref().map(P::to_string);
                let text =
                    format!("    left:  {left}\n    right: {right}\nonly the left satisfies {formula}");
                let instance = Some(Instance { sides, formula });
                Ok(Outcome::Differ(Counterexample { text, size: left.len() + right.len(), instance }))
            }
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

/// Looks for a counterexample, first among shallow instances.
fn hunt<P: Process>(claim: &Subject<P>) -> (TestResult, Option<Instance<P>>) {
    let (mut obstacle, mut checked) = (format!("none of {DRAWS} draws met its conditions"), 0);
    for (goes_deep, wanted) in [false, true].into_iter().zip(INSTANCES) {
        let prepare = |source: Source| source.with(P::Language::INFO, goes_deep);
        let mut tried = 0;
        for seed in 0..DRAWS {
            let mut source = prepare(Source::random(seed));
            match try_instance(claim, &mut source) {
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
                Outcome::Differ(found) => {
                    let Counterexample { text, instance, .. } =
                        shrink(claim, prepare, source.finish(), found);
                    return (TestResult::Failed(text), instance);
                }
            }
            tried += 1;
            // With nothing to draw, there is only the one instance.
            let is_closed = source.finish().is_empty();
            if tried == wanted || tried == UNDEFINED && checked == 0 || is_closed {
                break;
            }
        }
    }
    (if checked == 0 { TestResult::Untested(obstacle) } else { TestResult::Passed(checked) }, None)
}

/// Drops runs of choices and lowers single ones, for as long as there is still a counterexample.
fn shrink<P: Process>(
    claim: &Subject<P>,
    prepare: impl Fn(Source) -> Source,
    mut choices: Vec<usize>,
    mut found: Counterexample<P>,
) -> Counterexample<P> {
    let mut attempts = 0..MAX_SHRINKS;
    loop {
        let count = choices.len();
        let without =
            |start: usize, length: usize| [&choices[..start], &choices[count.min(start + length)..]].concat();
        let shorter = [count, 8, 4, 3, 2, 1]
            .into_iter()
            .flat_map(|length| (0..count).map(move |start| without(start, length)));
        let set = |at: usize, value: usize| [&choices[..at], &[value], &choices[at + 1..]].concat();
        let lower = |places: std::ops::Range<usize>| {
            let lowered = places.flat_map(|at| {
                [0, 1, choices[at] / 2, choices[at].saturating_sub(1)].map(|value| set(at, value))
            });
            lowered.filter(|it| *it < choices)
        };
        // The first choices say how long a spine is.
        let candidates = lower(0..count.min(12)).chain(shorter).chain(lower(count.min(12)..count));
        let smaller = candidates.zip(&mut attempts).find_map(|(candidate, _)| {
            let mut source = prepare(Source::replay(candidate));
            let Outcome::Differ(other) = try_instance(claim, &mut source) else { return None };
            let used = source.finish();
            ((other.size, &used) < (found.size, &choices)).then_some((used, other))
        });
        let Some(smaller) = smaller else { return found };
        (choices, found) = smaller;
    }
}
