//! The message for a claim that is false: a counterexample in words.

use super::logic::Level;
use super::refute::{Breach, Challenge, Counterexample, Difference, Reply, Value, Values};
use super::report::SIDES;
use crate::language::{
    Condition, Curried, Expr, Invariant, Label, Law, Notation, Premise, Scope, Signature, Sort, Var,
    quantified,
};

/// How many lines a difference may take before further answers are left out.
const MAX_LINES: usize = 40;
/// How many steps of one state are listed.
const MAX_STEPS: usize = 6;

pub fn falsehood(
    signature: &Signature,
    values: &Values,
    law: &Law,
    counterexample: &Counterexample,
) -> String {
    let mut story = Story { signature, values, lines: Vec::new() };
    let difference = &counterexample.difference;
    let with = story.values_of(&law.scope, &counterexample.instance);
    let [left, right] = difference.terms.map(|term| story.show(term));
    story.tell(difference, "");
    if counterexample.is_about_silence {
        story
            .lines
            .push("these sides differ only in silent steps; `#[branching]` claims a law up to those".into());
    }
    let sense = if law.branching {
        " for rooted branching bisimilarity, where first steps are answered exactly"
    } else {
        ""
    };
    format!(
        "law `{}` is false{sense}\n{with}the sides are\n    left:  {left}\n    right: {right}\n{}",
        law.name,
        story.lines.join("\n")
    )
}

pub fn breach(signature: &Signature, values: &Values, invariant: &Invariant, breach: &Breach) -> String {
    let (mut story, mut scope) = (Story { signature, values, lines: Vec::new() }, invariant.scope.clone());
    let value = |&(var, value): &(Var, Value)| {
        (var, values.to_expr(value, &invariant.scope.variable(var).sort, signature, &mut scope))
    };
    let instance: Vec<_> = breach.instance.iter().map(value).collect();
    let notation = Notation::new(signature, &scope);
    let shown = |premise: &Premise<Curried>| {
        format!("    {}", notation.condition(&premise.condition.substitute(&instance)))
    };
    let (with, conclusion) = (story.values_of(&invariant.scope, &breach.instance), &invariant.conclusion);
    story.lines.push(format!("{} is false", invariant.title()));
    if invariant.premises.is_empty() {
        story.lines.push(format!("{with}this does not hold:"));
    } else {
        story.lines.push(format!("{with}the premises hold:"));
        story.lines.extend(invariant.premises.iter().map(shown));
        story.lines.push("but the conclusion does not:".into());
    }
    story.lines.push(shown(conclusion));
    if let Condition::Not { denied, .. } = &conclusion.condition
        && (matches!(&**denied, Condition::Formula(Curried::Step { .. })) || denied.judgement().is_some())
    {
        story.lines.extend(["since there is".into(), shown(&invariant.failure()[0])]);
    }
    if let Some(([source, store], steps)) = &breach.instead {
        story.lines.push(
            if steps.is_empty() { "there is no step at all" } else { "the steps that there are:" }.into(),
        );
        for step in steps.iter().take(MAX_STEPS) {
            let [action, after, target] = step.parts;
            story.lines.push(format!("    {}", story.step([*source, *store, action, after, target])));
        }
        story
            .lines
            .extend((steps.len() > MAX_STEPS).then(|| format!("    and {} more", steps.len() - MAX_STEPS)));
    }
    story.lines.extend(unintended(invariant));
    story.lines.join("\n")
}

/// A hint, if a variable stands only where the conclusion finds a value.
fn unintended(invariant: &Invariant) -> Option<String> {
    let (given, found) = match &invariant.conclusion.condition {
        Condition::Formula(formula) => (formula.parts()[..2].to_vec(), formula.parts().split_off(2)),
        Condition::Judgement(judgement) => (judgement.inputs.iter().collect(), vec![&judgement.output]),
        _ => return None,
    };
    let (scope, mut found) = (&invariant.scope, found.into_iter().flat_map(Expr::vars));
    let elsewhere = quantified(scope, &invariant.premises, &given);
    let name =
        &scope.variable(found.find(|var| !elsewhere.contains(var) && scope.variable(*var).name != "_")?).name;
    Some(format!(
        "`{name}` stands only in the conclusion, which is thus claimed of every `{name}`; write `_` for some value"
    ))
}

struct Story<'a> {
    signature: &'a Signature,
    values: &'a Values,
    lines: Vec<String>,
}

impl Story<'_> {
    fn with<const N: usize>(
        &self,
        values: [(Value, Sort); N],
        print: impl Fn(Notation, [Expr; N]) -> String,
    ) -> String {
        let mut scope = Scope::default();
        let exprs = values.map(|(value, sort)| self.values.to_expr(value, &sort, self.signature, &mut scope));
        print(Notation::new(self.signature, &scope), exprs)
    }

    /// `with x = …, y = … `, or nothing.
    fn values_of(&self, scope: &Scope, instance: &[(Var, Value)]) -> String {
        let named = instance.iter().map(|&(var, value)| (scope.variable(var), value));
        let named: Vec<_> = named
            .filter(|(variable, _)| variable.name != "_")
            .map(|(variable, value)| {
                format!("{} = {}", variable.name, self.datum(value, variable.sort.clone()))
            })
            .collect();
        if named.is_empty() { String::new() } else { format!("with {} ", named.join(", ")) }
    }

    fn show(&self, term: Value) -> String {
        self.datum(term, Sort::Process)
    }

    fn datum(&self, value: Value, sort: Sort) -> String {
        self.with([(value, sort)], |notation, [expr]| notation.expr(&expr))
    }

    fn step(&self, parts: [Value; 5]) -> String {
        let (store, label) = (self.signature.store_sort(), self.signature.label_sort());
        let sorts = [Sort::Process, store.clone(), label, store, Sort::Process];
        self.with(
            std::array::from_fn(|at| (parts[at], sorts[at].clone())),
            |notation, [source, before, action, after, target]| {
                notation
                    .formula(&Curried::Step { source, label: Label { before, action, after }, target }, true)
            },
        )
    }

    fn tell(&mut self, difference: &Difference, indent: &str) {
        let Difference { terms, level, side, store, challenge, replies } = difference;
        let (has, lacks) = (SIDES[*side], SIDES[1 - side]);
        let has_store = self.signature.store.is_some();
        let place = if has_store {
            format!("in the store {} ", self.datum(*store, self.signature.store_sort()))
        } else {
            String::new()
        };
        let even =
            if *level == Level::Branching && replies.is_empty() { ", even after silent steps" } else { "" };
        match *challenge {
            Challenge::Predicate(predicate) => {
                let name = &self.signature.predicates[predicate.0].name;
                let (yes, no) = (self.show(terms[*side]), self.show(terms[1 - side]));
                self.lines.push(format!(
                    "{indent}{place}`{name}` holds on the {has}, of {yes}, but not on the {lacks}, of {no}{even}"
                ));
            }
            Challenge::Step(step) => {
                let [action, after, target] = step.parts;
                self.lines.push(format!("{indent}{place}the {has} side can take the step"));
                self.lines.push(format!(
                    "{indent}    {}",
                    self.step([terms[*side], *store, action, after, target])
                ));
                let label = self.signature.label.as_ref();
                let label = label
                    .map(|it| format!(" with the action {}", self.datum(action, it.clone())))
                    .unwrap_or_default();
                let label = if has_store {
                    format!("{label} to the store {}", self.datum(after, self.signature.store_sort()))
                } else {
                    label
                };
                if replies.is_empty() {
                    self.lines.push(format!("{indent}but the {lacks} side has no step{label}{even}"));
                }
            }
        }
        for (index, (reply, why)) in replies.iter().enumerate() {
            if index > 0 && self.lines.len() > MAX_LINES {
                return self
                    .lines
                    .push(format!("{indent}(further answers, which fail too: {})", replies.len() - index));
            }
            let (opening, deeper) = match (index, replies.len()) {
                (_, 1) => (format!("the {lacks} side can only answer"), indent.to_owned()),
                (0, _) => (format!("the {lacks} side can answer"), format!("{indent}    ")),
                _ => ("or".to_owned(), format!("{indent}    ")),
            };
            let (manner, shown) = self.reply(difference, *reply, why);
            self.lines.extend([format!("{indent}{opening} {manner}"), format!("{indent}    {shown}")]);
            let first = self.lines.len();
            self.tell(why, &deeper);
            self.lines[first].insert_str(deeper.len(), "then ");
        }
    }

    /// How an answer goes, and the step or the term that shows it.
    fn reply(&self, to: &Difference, reply: Reply, why: &Difference) -> (&'static str, String) {
        let reached = why.terms[1 - to.side];
        match (reply, to.challenge) {
            (Reply::Step { source, step }, challenge) => {
                // Under an exact answer, the label is known from the challenge.
                let own = if let (Challenge::Step(own), false) = (challenge, to.level == Level::Branching) {
                    own
                } else {
                    step
                };
                let manner = if source == to.terms[1 - to.side] { "with" } else { "after silent steps with" };
                (manner, self.step([source, to.store, own.parts[0], own.parts[1], reached]))
            }
            (Reply::Stay, _) => ("by staying as it is", self.show(reached)),
            (Reply::Stray, _) => ("after silent steps that give up an option, to", self.show(reached)),
        }
    }
}
