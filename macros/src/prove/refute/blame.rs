//! Which rule of an extension has a part in a counterexample to an inherited claim.

use super::interpret::Interpreter;
use super::{Breach, Challenge, Difference, Refuter};
use crate::curry::ClosedInvariant;

/// The work of going through a counterexample again.
const WORK: u64 = 200_000;

impl<'a> Refuter<'a> {
    /// It follows the first answer at each turn of the play.
    pub fn new_rule_in(&self, difference: &Difference) -> Option<usize> {
        self.new_rule_of(|interpreter| {
            for turn in
                std::iter::successors(Some(difference), |it| it.replies.first().map(|(_, why)| &**why))
            {
                let predicate = if let Challenge::Predicate(it) = turn.challenge { Some(it) } else { None };
                for side in [1 - turn.side, turn.side] {
                    _ = interpreter.outcomes(predicate, turn.terms[side], turn.store);
                }
            }
        })
    }

    pub fn new_rule_in_breach(&self, closed: &ClosedInvariant, breach: &Breach) -> Option<usize> {
        let drawn =
            closed.probe.drawn.iter().filter_map(|var| breach.instance.iter().find(|(it, _)| it == var));
        let drawn: Vec<_> = drawn.map(|&(_, value)| value).collect();
        self.new_rule_of(|interpreter| _ = interpreter.breach(closed, &drawn))
    }

    /// The last new rule that gives something while `run` goes on. One about an old operator is the likelier cause.
    fn new_rule_of(&self, run: impl FnOnce(&mut Interpreter<'a>)) -> Option<usize> {
        let (language, mut interpreter) = (self.interpreter.language, self.interpreter.watching(WORK));
        run(&mut interpreter);
        let fired = interpreter.fired.into_iter().flatten().filter(|&rule| language.is_new(rule));
        fired.max_by_key(|&rule| language.is_about_old(rule))
    }
}
