//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXIT_CODES: &str = "Exit codes:
  0  success
  1  a finding: a deadlock, a state that matches, terms that differ, or a law that fails its test
  2  an error
  3  nothing was found, but not every store, state or law could be tried";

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
    Step(State),
    /// Explore every reachable state and report deadlocks
    Explore(Explore),
    /// Rewrite a program by the proved laws
    Simplify(Source),
    /// Print the normal form of a program
    Normalize(Normalize),
    /// Decide whether two programs are bisimilar
    Compare(Compare),
    /// List the laws that were proved at compile time
    Laws {
        /// Test each against the compiled rules, on random instances
        #[arg(long)]
        test: bool,
        /// Print the proof of the law with this name
        #[arg(long, value_name = "NAME", conflicts_with = "test")]
        proof: Option<String>,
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
    /// Minimise modulo strong bisimilarity
    #[arg(long)]
    pub minimize: bool,
    /// Write the graph for Graphviz; `-` is standard output, and moves the report to standard error
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Write the graph in the Aldebaran format; `-` as for --dot
    #[arg(long, value_name = "FILE")]
    pub aut: Option<PathBuf>,
    /// What exported transitions are labelled with
    #[arg(long, value_enum, default_value = "actions")]
    pub labels: LabelChoice,
    /// Fail past so many states [default: 20000000]
    #[arg(long, value_name = "N")]
    pub max_states: Option<usize>,
    /// Fail past about so much memory [default: 4096]
    #[arg(long, value_name = "MIB")]
    pub max_memory: Option<usize>,
    /// The number of threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub threads: usize,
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
    /// Which bisimilarity [default: statebased if --store or the program gives a store, else stateless]
    #[arg(long, value_enum)]
    pub equivalence: Option<Equivalence>,
    /// The store for state-based bisimilarity
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub store: Option<String>,
    /// A store to try if not all can be; may be repeated
    #[arg(long = "sample", value_name = "TEXT", allow_hyphen_values = true)]
    pub samples: Vec<String>,
    /// Fail past so many states [default: 500000]
    #[arg(long, value_name = "N")]
    pub max_states: Option<usize>,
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
