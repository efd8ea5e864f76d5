//! Linda with discrete time. It extends the Linda of another crate, whose laws are proved again here.

use tss::Name;
use tss::prelude::*;

tss! {
    extends tss_examples::linda::linda with -[Step]->;

    /// What can happen.
    pub enum Act {
        /// A step of Linda, which takes no time.
        Step,
        /// One unit of time passes, for all processes at once.
        Tick,
    }
    pub type Label = Act;

    /// A Linda process that may wait.
    pub enum Term {
        /// Terminates after so many ticks.
        Delay(u8),
    }

    rule delay { if { *n > 0 } --- (Delay(n), d) -[Tick]-> (Delay({ n - 1 }), d) }
    rule delay_done { done(Delay(0), d) }
    rule delay_idles { (Delay(0), d) -[Tick]-> (Delay(0), d) }

    rule eps_idles { (Eps, d) -[Tick]-> (Eps, d) }
    rule ask_idles { (Ask(u), d) -[Tick]-> (Ask(u), d) }
    rule nask_idles { (Nask(u), d) -[Tick]-> (Nask(u), d) }
    rule get_idles { (Get(u), d) -[Tick]-> (Get(u), d) }
    rule tell_idles { (Tell(u), d) -[Tick]-> (Tell(u), d) }

    rule choice_tick {
        (x, d) -[Tick]-> (x1, d), (y, d) -[Tick]-> (y1, d)
        --------------------------------------------------
        (x + y, d) -[Tick]-> (x1 + y1, d)
    }
    rule par_tick {
        (x, d) -[Tick]-> (x1, d), (y, d) -[Tick]-> (y1, d)
        --------------------------------------------------
        (x || y, d) -[Tick]-> (x1 || y1, d)
    }
    rule seq_tick {
        not done(x, d), (x, d) -[Tick]-> (x1, d)
        ----------------------------------------
        (x ; y, d) -[Tick]-> (x1 ; y, d)
    }
    /// The clock of `y` starts as soon as `x` may stop.
    rule seq_tick_both {
        done(x, d), (x, d) -[Tick]-> (x1, d), (y, d) -[Tick]-> (y1, d)
        --------------------------------------------------------------
        (x ; y, d) -[Tick]-> (x1 ; y1, d)
    }

    invariant time_determinism { (x, d) -[Tick]-> (x1, _), (x, d) -[Tick]-> (x2, _) --- x1 == x2 }
    invariant time_keeps_the_store { (x, d) -[Tick]-> (_, d1) --- d1 == d }
    invariant time_keeps_termination { done(x, d), (x, d) -[Tick]-> (x1, _) --- done(x1, d) }

    // `seq_tick` has a negative premise.
    drop positive_gsos;
    assert gsos;
    // In `(x + y) ; z` the clock of `z` starts when either may stop.
    drop distributivity;

    law no_delay { Delay(0) == Eps }
}

#[test]
fn the_other_laws_of_linda_survive() {
    let names = |laws: &[tss::ProvedLaw]| laws.iter().map(|law| law.name()).collect::<Vec<_>>();
    let mut expected = names(tss_examples::linda::Term::laws());
    expected.retain(|&name| name != "distributivity");
    assert_eq!(names(Term::laws()), [&expected[..], &["no_delay"]].concat());
    assert_eq!(names(Term::invariants())[0], "time_determinism");
}

#[test]
fn a_program_of_linda_runs_beside_a_delay() -> Result<(), tss::Error> {
    let server: tss_examples::linda::Term =
        "def Serve = get(job) ; tell(done) ; Serve\ninit Serve".parse()?;
    let system = Term::par(server.into(), "delay(2) ; tell(job)".parse()?);
    let served = tss::explore(&system, &Multiset::new())
        .find(|_, store| store.iter().any(|it| it.to_string() == "done"))?;
    let actions: Vec<_> =
        served.iter().flat_map(|trace| trace.steps()).map(|step| step.label.action.clone()).collect();
    assert_eq!(actions, [Act::Tick, Act::Tick, Act::Step, Act::Step, Act::Step]);
    Ok(())
}
