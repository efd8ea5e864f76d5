//! Expands definitions and big operators, and computes integers.

use super::call::Callee;
use super::compile::Code;
use super::condition::Condition;
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::stack::{check_depth, descend};
use crate::text::arithmetic::{compute, folded, operation_of};
use crate::text::grammar::{Grammar, Shape, Slot, SortId};
use crate::text::notation::Variant;
use crate::text::parse::{NodeForm, NodeId, Variable};
use crate::text::source::Offset;
use crate::text::value::{Brackets, Form, Integer, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// How many parts one expansion may make, beyond one for each byte of the text.
const MAX_EXPANSION: usize = 1 << 22;
/// How deep recursive definitions of data may nest.
const MAX_RECURSION: usize = 10_000;
/// How deep data may nest. Its derived traits recurse on the ordinary stack.
const MAX_DATA_DEPTH: usize = 1000;

pub struct Evaluator<'a> {
    code: &'a Arc<Code>,
    grammar: &'a Grammar,
    /// The values of the variables in scope, the innermost last.
    values: Vec<(Variable, Value)>,
    /// The instance that is being expanded, and where its arguments start in `values`.
    frame: Option<(usize, usize)>,
    /// The values of the instances without parameters.
    constants: FxHashMap<usize, Value>,
    work: usize,
    recursion: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(code: &'a Arc<Code>) -> Self {
        let (values, frame, constants) = Default::default();
        Evaluator {
            code,
            grammar: &code.definitions.grammar,
            values,
            frame,
            constants,
            work: 0,
            recursion: 0,
        }
    }

    fn limit(&self) -> usize {
        MAX_EXPANSION + self.code.document.text().len()
    }

    /// The instance with these arguments, as a program would write it.
    fn describe(&self, instance: usize, arguments: Vec<Value>) -> String {
        brief(Value::new(Form::Call(Callee::new(self.code, instance)), arguments))
    }

    fn error(&self, offset: Offset, message: &str) -> Error {
        let context = self.frame.map(|(instance, first)| {
            let arguments = self.values[first..].iter().take(self.code.instances[instance].parameters.len());
            format!(", in `{}`", self.describe(instance, arguments.map(|(_, value)| value.clone()).collect()))
        });
        self.code.document.error(offset, &format!("{message}{}", context.unwrap_or_default()))
    }

    fn check_size(&self, size: usize, offset: Offset) -> Result<()> {
        if size > self.limit() {
            let message = format!("the expansion is larger than the limit of {MAX_EXPANSION} parts");
            return Err(self.error(offset, &message).of_kind(ErrorKind::Limit));
        }
        Ok(())
    }

    pub fn evaluate(&mut self, id: NodeId) -> Result<Value> {
        let node = &self.code.tree[id];
        self.work += 1;
        self.check_size(self.work, node.offset)?;
        descend(|| match &node.form {
            NodeForm::Literal(value) => self.fitted(value.clone(), id),
            NodeForm::Variant(variant) => {
                // Without optimisation, `collect` would take a dozen frames for each level.
                let mut fields = Vec::with_capacity(node.children.len());
                for &child in &node.children {
                    fields.push(self.evaluate(child)?);
                }
                self.construct(variant, fields, id)
            }
            NodeForm::Collection { is_open } => self.collection(id, *is_open),
            NodeForm::Arithmetic => self.evaluate(node.children[0]).and_then(|value| self.fitted(value, id)),
            NodeForm::Variable(variable) => self.variable(*variable, id),
            NodeForm::Use(definition, arguments) => {
                let arguments = arguments.clone().map(|it| self.argument(it)).collect::<Result<_>>()?;
                let value = self.apply(self.code.instance(*definition, node.sort), arguments, node.offset)?;
                self.fitted(value, id)
            }
            NodeForm::Join { variant, nests_right } => self.join(id, variant, *nests_right),
            NodeForm::Each | NodeForm::Range { .. } | NodeForm::Listed { .. } => {
                unreachable!("only the node around it evaluates this")
            }
        })
    }

    fn argument(&mut self, argument: usize) -> Result<Value> {
        self.evaluate(
            self.code.tree.arguments[argument].reading.expect("the compiler has read every argument in use"),
        )
    }

    /// The value, if it is not an integer that the sort of the node cannot hold.
    fn fitted(&self, value: Value, id: NodeId) -> Result<Value> {
        self.fitted_to(value, self.code.tree[id].sort, id)
    }

    fn fitted_to(&self, value: Value, sort: SortId, id: NodeId) -> Result<Value> {
        let (Shape::Integer(range), Some(integer)) = (&self.grammar[sort].shape, value.as_integer()) else {
            return Ok(value);
        };
        let (node, noun) = (&self.code.tree[id], || self.grammar.noun(sort));
        match node.form {
            _ if range.contains(&integer) => Ok(value),
            NodeForm::Literal(_) => {
                Err(self.error(node.offset, &format!("expected {}, found `{integer}`", noun())))
            }
            _ => {
                Err(self.error(node.offset, &format!("overflow: expected {}, but this is {integer}", noun())))
            }
        }
    }

    fn variable(&self, variable: Variable, id: NodeId) -> Result<Value> {
        let bound = self.values.iter().rev().find(|(known, _)| *known == variable);
        let (value, wanted) =
            (bound.expect("the parser names only variables in scope").1.clone(), self.code.tree[id].sort);
        let wrappers = self
            .code
            .sort_of(variable)
            .and_then(|own| self.grammar.wrappers(own, wanted))
            .unwrap_or_default();
        let innermost = wrappers.first().and_then(|rule| rule.first_field()).unwrap_or(wanted);
        wrappers.into_iter().try_fold(self.fitted_to(value, innermost, id)?, |value, rule| {
            self.over(
                Form::Variant(rule.variant),
                vec![value],
                self.grammar.fields(rule.sort, rule.variant),
                id,
            )
        })
    }

    /// A variant of the sort of the node.
    fn construct(&self, variant: &'static Variant, fields: Vec<Value>, id: NodeId) -> Result<Value> {
        let node = &self.code.tree[id];
        if node.sort != SortId::INTEGER {
            return self.over(Form::Variant(variant), fields, self.grammar.fields(node.sort, variant), id);
        }
        let operands: Option<Vec<_>> = fields.iter().map(Value::as_integer).collect();
        let operands = operands.ok_or_else(|| self.error(node.offset, "`_` cannot be computed with"))?;
        compute(variant.name, &operands).map(Value::integer).map_err(|fault| self.error(node.offset, &fault))
    }

    /// A value within the limits. `slots` are those of its parts, and repeat.
    fn over(&self, form: Form, parts: Vec<Value>, slots: &[Slot], id: NodeId) -> Result<Value> {
        let data = parts.iter().zip(slots.iter().cycle()).filter(|(_, slot)| !slot.is_process);
        let nested =
            data.filter(|(part, _)| matches!(part.form(), Form::Variant(_)) || part.data_depth() > 0);
        let (depth, offset) =
            (nested.map(|(part, _)| part.data_depth() + 1).max().unwrap_or(0), self.code.tree[id].offset);
        if depth > MAX_DATA_DEPTH {
            return Err(self.error(offset, &format!("data nests deeper than the limit of {MAX_DATA_DEPTH}")));
        }
        let value = Value::nested(form, parts, depth);
        check_depth(value.height())
            .map_err(|error| self.error(offset, &error.to_string()).of_kind(error.kind()))?;
        self.check_size(value.size(), offset).map(|()| value)
    }

    fn collection(&mut self, id: NodeId, is_open: bool) -> Result<Value> {
        let (tree, grammar) = (&self.code.tree, self.grammar);
        let Shape::Collection { brackets, parts: slots, length } = &grammar[tree[id].sort].shape else {
            unreachable!("only the sort of a collection gives such a node")
        };
        let mut parts = Vec::new();
        self.gather(&tree[id].children, &mut parts)?;
        if length.is_some_and(|length| parts.len() > length || parts.len() < length && !is_open) {
            return Err(self.error(
                tree[id].offset,
                &format!("expected {}, found a list of {}", grammar.noun(tree[id].sort), parts.len()),
            ));
        }
        let (mut elements, mut keys): (Vec<_>, _) =
            (parts.chunks(brackets.width()).collect(), FxHashSet::default());
        let mut is_new = |key: &Value| key.has_wildcard() || keys.insert(key.clone());
        if *brackets == Brackets::Set {
            elements.retain(|element| is_new(&element[0].0));
        } else if let Some([(_, key), _]) =
            elements.iter().find(|it| *brackets == Brackets::Map && !is_new(&it[0].0))
        {
            return Err(self.error(tree[*key].offset, "this key is in the map twice"));
        }
        // Equal arguments must be equal values, however they are written.
        if !brackets.is_ordered() {
            elements.sort_by(|a, b| a[0].0.cmp(&b[0].0));
        }
        let form = if is_open { Form::AtLeast(*brackets) } else { Form::Collection(*brackets) };
        self.over(form, elements.into_iter().flatten().map(|(value, _)| value.clone()).collect(), slots, id)
    }

    /// Adds the parts that the children of a collection give, each with its node.
    fn gather(&mut self, children: &[NodeId], parts: &mut Vec<(Value, NodeId)>) -> Result<()> {
        let tree = &self.code.tree;
        children.iter().try_for_each(|&child| match (&tree[child].form, tree[child].children.split_first()) {
            (NodeForm::Each, Some((&domain, inner))) => {
                self.for_each(domain, &mut |this| descend(|| this.gather(inner, parts)))
            }
            _ => self.evaluate(child).map(|value| parts.push((value, child))),
        })
    }

    /// Calls `body` with the index of a domain bound to each of its values.
    fn for_each(&mut self, domain: NodeId, body: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let (index, values) = match &self.code.tree[domain].form {
            NodeForm::Listed { index, items } => {
                (*index, items.clone().map(|it| self.argument(it)).collect::<Result<_>>()?)
            }
            NodeForm::Range { index, .. } => {
                (*index, self.range(domain)?.map(Integer::Signed).map(Value::integer).collect::<Vec<_>>())
            }
            _ => unreachable!("the first child is a domain"),
        };
        for value in values {
            self.values.push((index, value));
            body(self)?;
            self.values.pop();
        }
        Ok(())
    }

    fn range(&mut self, id: NodeId) -> Result<std::ops::Range<i128>> {
        let node = &self.code.tree[id];
        let mut bound = |at: usize, more: bool| {
            let value = self.evaluate(node.children[at])?.as_integer().and_then(Integer::to::<i128>);
            value
                .and_then(|it| it.checked_add(more.into()))
                .ok_or_else(|| self.error(node.offset, "overflow: this range is too wide"))
        };
        let range =
            bound(0, false)?..bound(1, matches!(node.form, NodeForm::Range { is_inclusive: true, .. }))?;
        self.check_size(range.size_hint().0, node.offset).map(|()| range)
    }

    fn join(&mut self, id: NodeId, variant: &'static Variant, nests_right: bool) -> Result<Value> {
        let (tree, mut operands) = (&self.code.tree, Vec::new());
        let (domain, body) = (tree[id].children[0], tree[id].children[1]);
        self.for_each(domain, &mut |this| this.evaluate(body).map(|value| operands.push(value)))?;
        if nests_right {
            operands.reverse();
        }
        let mut operands = operands.into_iter();
        let Some(first) = operands.next() else {
            let what = match tree[domain].form {
                NodeForm::Range { .. } => format!("the range {:?}", self.range(domain)?),
                _ => "the list".into(),
            };
            return Err(
                self.error(tree[domain].offset, &format!("{what} is empty, so there is nothing to join"))
            );
        };
        operands.try_fold(first, |all, next| {
            self.construct(variant, if nests_right { vec![next, all] } else { vec![all, next] }, id)
        })
    }

    /// A call if the instance is a recursive process, and otherwise its expansion.
    fn apply(&mut self, number: usize, mut arguments: Vec<Value>, offset: Offset) -> Result<Value> {
        let instance = &self.code.instances[number];
        if instance.is_recursive {
            for (argument, &parameter) in arguments.iter_mut().zip(&instance.parameters) {
                let sort = self.code.sort_of(parameter);
                *argument =
                    sort.and_then(|sort| folded(self.grammar, argument, sort)).unwrap_or(argument.clone());
            }
            if let Some(variant) = self.grammar.variants(instance.sort).iter().find(|it| it.is_call) {
                let call = Value::new(Form::Call(Callee::new(self.code, number)), arguments);
                check_depth(call.height())?;
                return self
                    .check_size(call.size(), offset)
                    .map(|()| Value::new(Form::Variant(variant), vec![call]));
            }
        }
        if let Some(known) = self.constants.get(&number) {
            return Ok(known.clone());
        }
        if self.recursion >= MAX_RECURSION {
            let message = format!(
                "the expansion of `{}` nests deeper than the limit of {MAX_RECURSION}",
                self.code.name(number)
            );
            return Err(self.error(offset, &message).of_kind(ErrorKind::Limit));
        }
        self.recursion += usize::from(instance.is_recursive);
        let value = self.expand(number, arguments, offset)?;
        self.recursion -= usize::from(instance.is_recursive);
        self.constants.extend(instance.parameters.is_empty().then(|| (number, value.clone())));
        Ok(value)
    }

    /// The body of the first clause that applies. If none does, the error is at `offset`.
    pub fn expand(&mut self, number: usize, arguments: Vec<Value>, offset: Offset) -> Result<Value> {
        let (instance, first) = (&self.code.instances[number], self.values.len());
        self.values.extend(instance.parameters.iter().copied().zip(arguments));
        let outer = self.frame.replace((number, first));
        for (condition, body) in &instance.clauses {
            if condition.as_ref().map_or(Ok(true), |it| self.holds(it))? {
                let value = self.evaluate(*body)?;
                self.values.truncate(first);
                self.frame = outer;
                return Ok(value);
            }
        }
        let arguments = self.values.drain(first..).map(|(_, value)| value).collect();
        self.frame = outer;
        Err(self.error(
            offset,
            &format!(
                "no clause of `{}` applies to `{}`",
                self.code.name(number),
                self.describe(number, arguments)
            ),
        ))
    }

    fn holds(&mut self, condition: &Condition) -> Result<bool> {
        match condition {
            Condition::Any(parts) | Condition::All(parts) => {
                let decisive = matches!(condition, Condition::Any(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Condition::Not(inner) => Ok(!self.holds(inner)?),
            Condition::Flag(argument) => Ok(self.argument(*argument)?.variant() == Some(1)),
            Condition::Compare(left, comparison, right) => {
                let offset = self.code.tree.arguments[*left].span.start;
                let (left, right) = (self.compared(*left)?, self.compared(*right)?);
                let is_uncomputed = |(sum, other): &(&Value, &Value)| {
                    operation_of(sum.visible()).is_some() && other.visible().as_integer().is_some()
                };
                if let Some((sum, _)) = [(&left, &right), (&right, &left)].into_iter().find(is_uncomputed) {
                    return Err(self.error(
                        offset,
                        &format!(
                            "`{}` cannot be computed, so it cannot be compared with an integer",
                            brief(sum)
                        ),
                    ));
                }
                let order = match left.visible().as_integer().zip(right.visible().as_integer()) {
                    Some((left, right)) => left.cmp(&right),
                    None => left.cmp(&right),
                };
                Ok(comparison.holds(order))
            }
        }
    }

    /// A side of a comparison, computed if it can be.
    fn compared(&mut self, argument: usize) -> Result<Value> {
        let (value, tree) = (self.argument(argument)?, &self.code.tree);
        Ok(tree.arguments[argument]
            .reading
            .and_then(|node| folded(self.grammar, &value, tree[node].sort))
            .unwrap_or(value))
    }
}
