//! Invariants, and whether given values refute them.

use crate::rule::Premise;
use crate::run::Interpreter;
use crate::signature::Sort;
use crate::{Language, Rng, Value, read};

/// The work that one instance may take, and the size of its terms.
const FUEL: usize = 20_000;
const MAX_SIZE: usize = 200;

/// The premises of an invariant, with the contrary of its conclusion.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub(crate) variable_count: usize,
    /// The variables that an instance chooses.
    pub(crate) chosen: Vec<Chosen>,
    pub(crate) breach: Vec<Premise>,
}

#[derive(Clone, Debug)]
pub(crate) struct Chosen {
    pub var: usize,
    pub name: String,
    pub sort: Sort,
}

impl Language {
    /// Reads the body of an invariant. An instance chooses the variables whose names end in no digit, and steps give the others.
    pub fn invariant(&self, body: &str) -> Result<Invariant, String> {
        read::invariant(&self.signature, body)
    }

    /// A random choice, as text, if it refutes the invariant.
    pub fn random_breach(&self, invariant: &Invariant, rng: &mut Rng) -> Option<String> {
        let random = |Chosen { sort, .. }: &Chosen| {
            let depth = rng.pick(&[0, 1, 1, 2, 2, 3]);
            self.random_value(sort, rng, depth)
        };
        let values: Vec<_> = invariant.chosen.iter().map(random).collect();
        let named = invariant
            .chosen
            .iter()
            .zip(&values)
            .map(|(it, value)| format!("{} = {}", it.name, self.show(value)));
        (self.refutes(invariant, &values) == Some(true)).then(|| named.collect::<Vec<_>>().join(", "))
    }

    /// Whether the invariant fails for the values that `text_of` gives by name, unless that takes too long.
    pub fn is_breach(&self, invariant: &Invariant, text_of: impl Fn(&str) -> String) -> Option<bool> {
        let value = |it: &Chosen| read::value(&self.signature, &text_of(&it.name), &it.sort).unwrap();
        self.refutes(invariant, &invariant.chosen.iter().map(value).collect::<Vec<_>>())
    }

    fn refutes(&self, invariant: &Invariant, values: &[Value]) -> Option<bool> {
        let (mut env, mut found) = (vec![None; invariant.variable_count], false);
        invariant.chosen.iter().zip(values).for_each(|(it, value)| env[it.var] = Some(value.clone()));
        let interpreter = Interpreter::bounded(self, FUEL, MAX_SIZE);
        interpreter.solve(&invariant.breach, &mut env, &mut |_| found = true);
        (!interpreter.gave_up()).then_some(found)
    }
}
