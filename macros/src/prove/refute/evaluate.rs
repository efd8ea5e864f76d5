//! The values of functions and the outputs of relations, for the interpreter.

use super::interpret::{Branch, Interpreter, MAX_DEPTH};
use super::value::{Shape, Value};
use crate::language::{Escape, Expr, Head, RelationId};
use crate::prove::budget::{Exhausted, Within};
use crate::prove::logic::{Clause, Definition, Fact, FunctionId, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The longest range that a `for` goes through.
const MAX_ITEMS: i128 = 300;

type Question = (RelationId, Vec<Value>);
/// Each with whether it is certain.
type Outputs = Vec<(Value, bool)>;

#[derive(Default)]
pub struct Tables {
    calls: FxHashMap<(FunctionId, Vec<Value>), Value>,
    settled: FxHashMap<Question, Outputs>,
    /// The questions being answered, outermost first, with their outputs so far.
    open: Vec<(Question, Outputs)>,
    /// The first of those whose outputs so far have been used.
    earliest: Option<usize>,
    /// Those before this one wait for a step, and cannot be asked again.
    pub fence: usize,
}

impl Tables {
    /// Returns where it stood.
    pub fn raise_fence(&mut self) -> usize {
        std::mem::replace(&mut self.fence, self.open.len())
    }
}

impl Interpreter<'_> {
    /// The least fixed point, by deriving again until nothing is new.
    pub fn outputs(&mut self, relation: RelationId, inputs: Vec<Value>) -> Within<Outputs> {
        let (question, tables) = ((relation, inputs), &mut self.tables);
        self.budget.spend(1 + tables.open.len() / 8)?;
        if let Some(known) = tables.settled.get(&question) {
            return Ok(known.clone());
        }
        if let Some(at) = tables.open.iter().position(|(other, _)| *other == question) {
            tables.earliest = Some(tables.earliest.map_or(at, |earliest| earliest.min(at)));
            return if at < tables.fence { Err(Exhausted) } else { Ok(tables.open[at].1.clone()) };
        }
        let (place, outer) = (tables.open.len(), tables.earliest.take());
        tables.open.push((question.clone(), Vec::new()));
        let derived = self.deeper(|interpreter| interpreter.saturate(&question, place));
        let outputs = self.tables.open.pop().map(|(_, outputs)| outputs).unwrap_or_default();
        let awaited = self.tables.earliest.filter(|&it| it < place);
        self.tables.earliest = awaited.into_iter().chain(outer).min().filter(|_| place > 0);
        derived?;
        if awaited.is_none() {
            self.tables.settled.insert(question, outputs.clone());
        }
        Ok(outputs)
    }

    fn saturate(&mut self, (relation, inputs): &Question, place: usize) -> Within<()> {
        loop {
            let mut outputs = self.tables.open[place].1.clone();
            for (number, closed) in self.language.rules_of_relation(*relation) {
                for branch in self.instances(&closed.plan, &closed.rule.scope, inputs)? {
                    outputs.push((
                        self.build(&closed.rule.conclusion.output, &closed.rule.scope, &branch)?,
                        branch.certain,
                    ));
                    self.fired.iter_mut().for_each(|fired| fired.push(number));
                }
            }
            outputs.sort();
            outputs.dedup();
            let has_grown = std::mem::replace(&mut self.tables.open[place].1, outputs).len()
                < self.tables.open[place].1.len();
            if !has_grown || self.tables.earliest.is_none() {
                return Ok(());
            }
        }
    }

    fn deeper<T>(&mut self, task: impl FnOnce(&mut Self) -> Within<T>) -> Within<T> {
        if self.depth > MAX_DEPTH {
            return Err(Exhausted);
        }
        self.depth += 1;
        let result = task(self);
        self.depth -= 1;
        result
    }

    /// The result of the clause that certainly applies, if one does.
    pub fn call(&mut self, function: FunctionId, args: Vec<Value>) -> Within<Value> {
        let clauses = match &self.functions[function].definition {
            Definition::Unknown(_) => return Ok(Value::UNKNOWN),
            Definition::Clauses { clauses, .. } => clauses,
            Definition::Primitive(primitive) => {
                let numbers: Option<Vec<_>> = args.iter().map(|&arg| self.number(arg)).collect();
                let result = numbers.and_then(|numbers| primitive.evaluate(&numbers));
                return result.map_or(Ok(Value::UNKNOWN), |it| self.evaluate(&it, None, &|_| Value::UNKNOWN));
            }
        };
        self.budget.spend(1)?;
        let key = (function, args);
        if let Some(&known) = self.tables.calls.get(&key) {
            return Ok(known);
        }
        let mut result = Value::UNKNOWN;
        for clause in clauses {
            if let Some(value) = self.deeper(|interpreter| interpreter.apply(clause, &key.1))? {
                result = value;
                break;
            }
        }
        self.tables.calls.insert(key, result);
        Ok(result)
    }

    fn apply(&mut self, clause: &Clause, args: &[Value]) -> Within<Option<Value>> {
        let is_excluded = |(pattern, &arg): (&Expr, &Value)| matches!((pattern, self.values.shape(arg)), (Expr::App(head, _), Shape::App(other, _)) if head != other);
        if clause.head.iter().zip(args).any(is_excluded) {
            return Ok(None);
        }
        let (start, mut branches) =
            (Branch { values: vec![None; clause.binders.len()], certain: true }, Vec::new());
        self.match_all(clause.head.iter().zip(args.iter().copied()).collect(), start, &mut branches)?;
        // A negation needs the results of the calls, and those are all safe to make.
        let (denials, others): (Vec<_>, Vec<_>) =
            clause.body.facts.iter().partition(|it| it.as_denial().is_some());
        for fact in others.into_iter().chain(denials) {
            for branch in std::mem::take(&mut branches).into_iter().filter(|it| it.certain) {
                self.satisfy(fact, branch, &mut branches)?;
            }
        }
        let Some(branch) = branches.into_iter().find(|it| it.certain) else { return Ok(None) };
        self.evaluate(&clause.head[args.len()], None, &|var| branch.values[var].unwrap_or(Value::UNKNOWN))
            .map(Some)
    }

    /// Adds the extensions of `branch` under which a fact of a clause may be true.
    fn satisfy(&mut self, fact: &Fact, branch: Branch, out: &mut Vec<Branch>) -> Within<()> {
        let variable = |var: usize| branch.values[var].unwrap_or(Value::UNKNOWN);
        match fact {
            Fact::Atom(call) => {
                let Symbol::Function(function) = call.symbol else { return Err(Exhausted) };
                let args = call
                    .inputs()
                    .iter()
                    .map(|it| self.evaluate(it, None, &variable))
                    .collect::<Within<_>>()?;
                let result = self.call(function, args)?;
                self.match_all(vec![(call.last(), result)], branch, out)
            }
            Fact::Equal(known, pattern) => {
                let value = self.evaluate(known, None, &variable)?;
                self.match_all(vec![(pattern, value)], branch, out)
            }
            Fact::Not(denied) => {
                let mut found = vec![branch.clone()];
                for fact in &denied.facts {
                    std::mem::take(&mut found)
                        .into_iter()
                        .try_for_each(|it| self.satisfy(fact, it, &mut found))?;
                }
                out.extend(found.is_empty().then_some(branch));
                Ok(())
            }
            Fact::Related(..) => Err(Exhausted),
        }
    }

    fn number(&self, value: Value) -> Option<i128> {
        if let Shape::App(Head::Int(number), _) = self.values.shape(value) { Some(*number) } else { None }
    }

    /// The items of a `for`, if they are a short range of integers.
    pub fn items(&mut self, escape: &Escape, branch: &Branch) -> Within<Option<Vec<Value>>> {
        let Some(&function) = self.functions.ends.get(&escape.meaning) else { return Ok(None) };
        let args =
            escape.reads.iter().map(|read| branch.values[read.var.0].unwrap_or(Value::UNKNOWN)).collect();
        let ends = self.call(function, args)?;
        let Shape::App(_, parts) = self.values.shape(ends) else { return Ok(None) };
        let is_closed = matches!(self.values.shape(parts[2]), Shape::App(Head::Bool(true), _));
        let range = self
            .number(parts[0])
            .zip(self.number(parts[1]))
            .map(|(start, end)| start..end + i128::from(is_closed));
        let range = range.filter(|it| it.end - it.start <= MAX_ITEMS);
        Ok(range
            .map(|range| range.map(|n| self.values.make(Shape::App(Head::Int(n), Rc::new([])))).collect()))
    }
}
