//! Laws and their closed instances.

use crate::rule::{Expr, Premise};
use crate::run::{Interpreter, build};
use crate::signature::Sort;
use crate::{Language, Rng, Value, read};

/// An equation between open terms, under conditions on data.
#[derive(Clone, Debug)]
pub struct Law {
    pub(crate) variable_count: usize,
    pub(crate) sides: [Expr; 2],
    /// The variables that an instance chooses; escapes compute the others.
    pub(crate) chosen: Vec<(usize, Sort)>,
    /// The conditions, scheduled to run after the choice.
    pub(crate) after_choice: Vec<Premise>,
    /// The conditions, scheduled to run after both sides were matched.
    pub(crate) after_match: Vec<Premise>,
}

impl Language {
    /// Reads the body of a law: `d != e --- Check(d, Check(e, x)) == Nil`.
    pub fn law(&self, body: &str) -> Result<Law, String> {
        read::law(&self.signature, body)
    }

    /// A random closed instance that meets the conditions, or `None` if 100 attempts found none.
    pub fn instance(&self, law: &Law, rng: &mut Rng) -> Option<(Value, Value)> {
        (0..100).find_map(|_| {
            let mut env = vec![None; law.variable_count];
            for (var, sort) in &law.chosen {
                let depth = rng.pick(&[0, 1, 1, 2, 2, 3]);
                env[*var] = Some(self.random_value(sort, rng, depth));
            }
            let mut found = Vec::new();
            Interpreter::unbounded(self).solve(&law.after_choice, &mut env, &mut |env| {
                found.push((build(&law.sides[0], env), build(&law.sides[1], env)));
            });
            (!found.is_empty()).then(|| rng.pick(&found))
        })
    }

    /// Whether one substitution meets the conditions and turns the sides into `left` and `right`.
    pub fn is_instance(&self, law: &Law, left: &Value, right: &Value) -> bool {
        let mut found = false;
        let mut env = vec![None; law.variable_count];
        crate::run::match_all(&law.sides, &[left.clone(), right.clone()], &mut env, &mut |env| {
            Interpreter::unbounded(self).solve(&law.after_match, env, &mut |_| found = true);
        });
        found
    }
}
