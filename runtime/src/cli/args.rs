//! The command line.

use crate::explore::{AutReader, Labels};
use crate::graph::Semantics;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::{Path, PathBuf};

const EXIT_CODES: &str = "Exit codes:
  0  success
  1  a finding: a deadlock, a state that matches, terms that differ, or a formula, a replay or the test of a law that fails
  2  an error
  3  nothing was found, but not every store, state or law could be tried";

const FORMULAS: &str = "Formulas:
  always <true>true                   no state is without a step
  always !store({inside: 2, ..})      no reachable store matches
  possibly done                       some run reaches the predicate
  [true*.send(_)] inevitably done     after every send, every run reaches it
  [true*.a.(!b)*.a] false             there is a b between any two a
  nu X. mu Y. [a]X && [!a]Y           every endless run has a again and again";

const ESTIMATES: &str = "Examples:
  --chance done --until 10                  the chance that the predicate has held by the time 10
  --chance '[true]false && !done'           the chance of a deadlock
  --count 'send(_)' --until 60              the mean number of such steps
  --time-in 'store([lock, ..])' --until 60  the mean time for which the store matches
  --time-in true                            the mean time until no step is left";

/// Runs, explores and compares programs of this process language.
#[derive(Parser)]
#[command(after_help = EXIT_CODES, version)]
pub struct Arguments {
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// How steps are printed [default: changes on a terminal, else full]
    #[arg(long, global = true, value_enum, value_name = "STYLE")]
    pub trace: Option<TraceStyle>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TraceStyle {
    /// The action, the part that moved with its rule, and what changed in the store
    Changes,
    /// The whole state after each step
    Full,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program by seeded chance and print its trace
    Run(Run),
    /// List the steps of a program
    Steps(Steps),
    /// Step through a program, choosing each step on standard input
    Step(Step),
    /// Estimate a chance or a mean from many runs in time
    #[command(after_help = ESTIMATES)]
    Estimate(Estimate),
    /// Check a saved trace against the rules, step by step
    Replay(Replay),
    /// Explore every reachable state and report deadlocks
    Explore(Explore),
    /// Rewrite a program by the proved laws
    Simplify(Source),
    /// Print the normal form of a program
    Normalize(Normalize),
    /// Decide whether two programs are equivalent, or one refines the other
    Compare(Compare),
    /// Decide a formula of the modal mu-calculus
    #[command(after_help = FORMULAS)]
    Check(Check),
    /// List the laws and invariants that were proved at compile time
    Laws {
        /// Test each against the compiled rules, on random instances
        #[arg(long)]
        test: bool,
        /// Print the proof of the one with this name
        #[arg(long, value_name = "NAME", conflicts_with = "test")]
        proof: Option<String>,
        /// Save runs of the sides of the first law that fails its test, for `replay`
        #[arg(long, value_name = "FILE", requires = "test")]
        save: Option<PathBuf>,
    },
    /// Print the axiom system of the language
    Axioms,
    /// Print the rules and the proved laws as LaTeX
    Latex {
        /// Print a whole document
        #[arg(long)]
        standalone: bool,
    },
}

#[derive(Args)]
pub struct Source {
    /// The program; standard input if absent or `-`
    pub file: Option<PathBuf>,
    /// The program as text; with a FILE, a term that may use its definitions
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

#[derive(Args)]
pub struct State {
    #[command(flatten)]
    pub program: Source,
    /// The store to start from [default: the program's, or else the type's default or first value]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub store: Option<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub state: State,
    /// The same seed gives the same run
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Stop after so many steps
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    pub max_steps: u64,
    /// Print only the result
    #[arg(short, long)]
    pub quiet: bool,
    /// Say what holds up a deadlock
    #[arg(long)]
    pub why: bool,
    #[command(flatten)]
    pub timing: Timing,
    #[command(flatten)]
    pub keep: Keep,
}

#[derive(Args)]
pub struct Timing {
    /// Race in time, with this rate for each derivation of these actions, as `send(_)=2.5`; may be repeated. The first that
    /// applies counts, and other actions have the rate 1
    #[arg(long = "rate", value_name = "ACTIONS=RATE", allow_hyphen_values = true)]
    pub rates: Vec<String>,
    /// Race in time, and stop when the clock shows this
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub until: Option<f64>,
}

#[derive(Args)]
pub struct Keep {
    /// Save the run or the finding, for `replay`; `-` is standard output, and moves the report to standard error
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub page: Page,
}

#[derive(Args)]
pub struct Page {
    /// Write a page on which to walk the runs and unfold the graph; `-` is standard output
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// About the most states on that page
    #[arg(long, value_name = "N", default_value_t = 20_000, requires = "html")]
    pub html_states: usize,
}

#[derive(Args)]
pub struct Step {
    #[command(flatten)]
    pub state: State,
    /// Save the steps that were taken, for `replay`
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
}

#[derive(Args)]
pub struct Replay {
    /// What `--save` wrote, or a trace or a snapshot saved from Rust; `-` is standard input
    pub file: PathBuf,
    /// Print only the result
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub page: Page,
}

#[derive(Args)]
pub struct Estimate {
    #[command(flatten)]
    pub state: State,
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub timing: Timing,
    /// The number of runs
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub runs: u64,
    /// The level of the interval
    #[arg(long, value_name = "LEVEL", default_value_t = 0.95)]
    pub confidence: f64,
    /// The same seed gives the same estimate
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Fail if one run takes more steps
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    pub max_steps: u64,
    /// The number of threads; 0 is one for each core. No result depends on it
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Question {
    /// The chance of coming to a state in which this formula holds
    #[arg(long, value_name = "CONDITION")]
    pub chance: Option<String>,
    /// The mean number of steps with these actions
    #[arg(long, value_name = "ACTIONS", allow_hyphen_values = true)]
    pub count: Option<String>,
    /// The mean time for which this formula holds
    #[arg(long, value_name = "CONDITION")]
    pub time_in: Option<String>,
}

#[derive(Args)]
pub struct Steps {
    #[command(flatten)]
    pub state: State,
    /// Show the proof of each step, and why the other rules give none
    #[arg(long)]
    pub why: bool,
}

#[derive(Args)]
pub struct Explore {
    #[command(flatten)]
    pub state: State,
    /// Identify states up to the proved laws
    #[arg(long)]
    pub modulo_laws: bool,
    /// Stop at the first deadlock, even if there is no end to the states
    #[arg(long, conflicts_with_all = ["minimize", "dot", "aut"])]
    pub find_deadlock: bool,
    /// Stop at the first state whose store matches, as `{x: 1, ..}` or `[job(_), ..]`; with --finals, at a final one
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, conflicts_with_all = ["find_deadlock", "minimize", "dot", "aut"])]
    pub find: Option<String>,
    /// List the states that have no step
    #[arg(long, conflicts_with = "find_deadlock")]
    pub finals: bool,
    /// Look only at the states within so many steps
    #[arg(long, value_name = "N", conflicts_with_all = ["minimize", "dot", "aut"])]
    pub max_depth: Option<usize>,
    /// Say what holds up the deadlock
    #[arg(long)]
    pub why: bool,
    /// Minimise, modulo strong bisimilarity unless --semantics is given
    #[arg(long)]
    pub minimize: bool,
    /// What minimising preserves
    #[arg(long, value_enum, requires = "minimize")]
    pub semantics: Option<SemanticsChoice>,
    #[command(flatten)]
    pub view: View,
    /// Write the graph for Graphviz; `-` is standard output, and moves the report to standard error
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Write the graph in the Aldebaran format; `-` as for --dot
    #[arg(long, value_name = "FILE")]
    pub aut: Option<PathBuf>,
    /// What exported transitions are labelled with
    #[arg(long, value_enum, default_value = "actions")]
    pub labels: LabelChoice,
    /// The tool that --aut is for, which decides how silent steps are spelt
    #[arg(long, value_enum, value_name = "TOOL", default_value = "mcrl2", requires = "aut")]
    pub aut_reader: ReaderChoice,
    #[command(flatten)]
    pub keep: Keep,
    #[command(flatten)]
    pub limits: Limits,
    /// The number of threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub threads: usize,
}

#[derive(Args)]
pub struct Limits {
    /// Fail past so many states [default: 20000000]
    #[arg(long, value_name = "N")]
    pub max_states: Option<usize>,
    /// Fail past about so much memory [default: 4096]
    #[arg(long, value_name = "MIB")]
    pub max_memory: Option<usize>,
}

impl Limits {
    pub fn bytes(&self) -> Option<usize> {
        self.max_memory.map(|mib| mib.saturating_mul(1 << 20))
    }
}

#[derive(Args)]
pub struct View {
    /// Make these actions silent too, as `send(_)` or `!(get || put)`; may be repeated
    #[arg(long = "hide", value_name = "ACTIONS", allow_hyphen_values = true)]
    pub hidden: Vec<String>,
    /// See only actions and predicates
    #[arg(long)]
    pub ignore_stores: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SemanticsChoice {
    /// Every step is answered by an equal one
    Strong,
    /// A step may be answered after silent steps that give up no option
    Branching,
    /// The same, and endless silent steps are seen
    DivergenceBranching,
    /// Any silent steps may come before and after an answer
    Weak,
    /// The sequences of visible steps
    Traces,
    /// The traces, and what can be refused after each
    Failures,
    /// The failures, and after which traces silent steps can be endless
    FailuresDivergences,
}

impl From<SemanticsChoice> for Semantics {
    fn from(choice: SemanticsChoice) -> Semantics {
        match choice {
            SemanticsChoice::Strong => Semantics::Strong,
            SemanticsChoice::Branching => Semantics::Branching,
            SemanticsChoice::DivergenceBranching => Semantics::DivergenceBranching,
            SemanticsChoice::Weak => Semantics::Weak,
            SemanticsChoice::Traces => Semantics::Traces,
            SemanticsChoice::Failures => Semantics::Failures,
            SemanticsChoice::FailuresDivergences => Semantics::FailuresDivergences,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ReaderChoice {
    /// `tau`
    Mcrl2,
    /// `i`
    Cadp,
    /// `i`
    Merc,
}

#[derive(Args)]
pub struct Check {
    /// The formula, or `@PATH` for a file that holds it
    pub formula: String,
    #[command(flatten)]
    pub state: State,
    #[command(flatten)]
    pub view: View,
    /// Identify states up to the proved laws
    #[arg(long)]
    pub modulo_laws: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub keep: Keep,
}

impl Check {
    pub fn formula_file(&self) -> Option<&Path> {
        self.formula.strip_prefix('@').map(Path::new)
    }
}

impl From<ReaderChoice> for AutReader {
    fn from(choice: ReaderChoice) -> AutReader {
        match choice {
            ReaderChoice::Mcrl2 => AutReader::Mcrl2,
            ReaderChoice::Cadp => AutReader::Cadp,
            ReaderChoice::Merc => AutReader::Merc,
        }
    }
}

impl From<LabelChoice> for Labels {
    fn from(choice: LabelChoice) -> Labels {
        match choice {
            LabelChoice::Actions => Labels::Actions,
            LabelChoice::Curried => Labels::Curried,
            LabelChoice::Stores => Labels::Stores,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LabelChoice {
    /// The action alone
    Actions,
    /// The store before, the action and the store after
    Curried,
    /// The action, and on each state a loop with its store, so that other tools minimise as this one does
    Stores,
}

#[derive(Args)]
pub struct Normalize {
    #[command(flatten)]
    pub program: Source,
    /// Show the derivation, one axiom to a line
    #[arg(long)]
    pub explain: bool,
}

#[derive(Args)]
pub struct Compare {
    /// A program; `-` is standard input. Files count before texts. With two texts, a file only lends its definitions
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A program as text
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// What is observed
    #[arg(long, value_enum, default_value = "strong")]
    pub semantics: SemanticsChoice,
    /// Ask only whether the first has no trace, failure or divergence that the second lacks
    #[arg(long)]
    pub refines: bool,
    #[command(flatten)]
    pub view: View,
    /// In which stores [default: statebased if --store or the program gives a store, else stateless]
    #[arg(long, value_enum)]
    pub equivalence: Option<Equivalence>,
    /// The store for a state-based comparison
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub store: Option<String>,
    /// A store to try if not all can be; may be repeated
    #[arg(long = "sample", value_name = "TEXT", allow_hyphen_values = true)]
    pub samples: Vec<String>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub keep: Keep,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Equivalence {
    /// In every store, at every step
    Stateless,
    /// From every store
    InitiallyStateless,
    /// From one store
    Statebased,
}
