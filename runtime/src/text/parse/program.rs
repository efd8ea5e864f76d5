//! What programs add to the notation of every language: variables, definitions, arithmetic and big operators.

use super::{
    Cause, Class, Closer, Cost, Goal, Item, Items, Mode, NodeForm, Parser, Partial, Partials, Scope, Variable,
};
use crate::base::stack::grow;
use crate::text::grammar::SortId;
use crate::text::lexer::normalised;
use crate::text::program::DefinitionId;
use crate::text::rule::Rule;
use crate::text::source::{Offset, Span};
use smallvec::smallvec;

const OPERATIONS: [char; 5] = ['+', '-', '*', '/', '%'];

impl Parser<'_> {
    /// Adds the reading of a word as a variable or a definition, and says whether it is one.
    pub(super) fn given_name(&mut self, start: Offset, word: &str, goal: Goal, found: &mut Items) -> bool {
        let (after, is_process) = (self.lexer.after(start, word), self.grammar[goal.sort].is_process);
        // Where both could stand, a variable is likelier to be data, and a definition to be a process.
        let reading = if let Some(variable) = self.tree.lookup(goal.scope, &normalised(word)) {
            let is_misfit =
                self.tree.is_integer(variable) && self.grammar.wrappers(SortId::INTEGER, goal.sort).is_none();
            Some((
                NodeForm::Variable(variable),
                Partial::at(after, Cost::UNLIKELY.when(is_process) + Cost::MISFIT.when(is_misfit)),
            ))
        } else if let Some(id) = self.definitions.named(word) {
            self.use_of(id, start, after, goal)
                .map(|(form, it)| (form, it.charged(Cost::UNLIKELY.when(!is_process))))
        } else {
            return false;
        };
        found.extend(
            reading.map(|(form, it)| Item { class: Class::Group, ..self.finish(it, form, goal.sort, start) }),
        );
        true
    }

    fn use_of(
        &mut self,
        id: DefinitionId,
        start: Offset,
        after: Offset,
        goal: Goal,
    ) -> Option<(NodeForm, Partial)> {
        let (definition, mut arguments, mut end) = (&self.definitions[id], Vec::new(), after);
        let (name, arity) = (&definition.name, definition.arity());
        if self.lexer.rest(after).starts_with('(') {
            let Some((spans, close)) = self.lexer.split(after, &mut self.tree.pairs) else {
                self.fail(
                    after + 1,
                    Cause::Stated { offset: after, message: "this `(` is never closed".into() },
                );
                return None;
            };
            if spans.len() == arity {
                (arguments, end) = (spans, self.lexer.after(close, ")"));
            } else if arity == 1 && self.grammar.has_commas() && !spans.is_empty() {
                (arguments, end) =
                    (vec![Span { start: after + 1, end: close }], self.lexer.after(close, ")"));
            } else {
                // After a definition without parameters, the parenthesis may belong to a notation.
                self.fail(after + u32::from(arity > 0), Cause::arity(start, name, arity, spans.len()));
            }
        } else if arity > 0 {
            self.fail(after, Cause::arity(start, name, arity, 0));
        }
        if arguments.len() != arity || goal.sort == SortId::ANY {
            return None;
        }
        let fits = self.mode == Mode::Trial || self.definitions.trial(id, goal.sort).is_ok();
        let form = NodeForm::Use(id, self.tree.add_arguments(arguments, goal.scope));
        Some((form, Partial::at(end, Cost::MISFIT.when(!fits))))
    }

    /// Adds the readings of an integer as a sum or the like, where no operator of the language bounds it.
    pub(super) fn arithmetic(&mut self, start: Offset, goal: Goal, found: &mut Items) {
        let operand = self.lexer.integer(start).or(self.lexer.name(start));
        let next = operand.map_or(start, |operand| self.lexer.after(start, operand));
        if goal.floor > 0 && !self.is_lenient
            || !self.lexer.rest(next).starts_with(|next| OPERATIONS.contains(&next) || next == '(')
        {
            return;
        }
        let closer = if goal.yields > 0 || self.is_lenient { Closer::Any } else { goal.closer };
        for item in self.parse(start, Goal::enclosed(SortId::INTEGER, closer, goal.scope)) {
            if item.class == Class::Plain && !matches!(self.tree[item.node].form, NodeForm::Literal(_)) {
                let sum = self
                    .with_field(Partial::at(start, Cost::FALLBACK), &item, None)
                    .moved_to(item.progress.end);
                found.push(Item {
                    class: Class::Arithmetic,
                    ..self.finish(sum, NodeForm::Arithmetic, goal.sort, start)
                });
            }
        }
    }

    /// Adds the readings of `OP i in a..b : p`, where the operator is that of the rule.
    pub(super) fn join(&mut self, start: Offset, rule: &Rule, goal: Goal, found: &mut Items) {
        let Some(tokens) = rule.joiner() else { return };
        let Some(binder) = tokens.iter().try_fold(start, |at, &token| Some(self.token(at, rule, token)?.0))
        else {
            return;
        };
        for (domain, scope) in self.domain(binder, goal.scope) {
            let yields = if self.is_lenient && goal.floor == 0 { goal.yields } else { 0 };
            for mut whole in self.field(smallvec![domain], Goal { floor: 0, yields, scope, ..goal }, None) {
                whole.progress.floor = 1;
                let form = NodeForm::Join { variant: rule.variant, nests_right: rule.notation.right };
                found.push(self.finish(whole, form, goal.sort, start));
            }
        }
    }

    /// Extends the elements of a collection by `i in a..b : element`.
    pub(super) fn each(&mut self, before: Partial, goal: Goal, close: &'static str) -> Partials {
        let (start, mut longer) = (before.progress.end, Partials::new());
        for (domain, scope) in self.domain(start, goal.scope) {
            let mut wholes = self.element(smallvec![domain], Goal { scope, ..goal }, close);
            self.depth += 1;
            self.check_depth(self.depth, start);
            wholes.extend(grow(|| self.each(domain, Goal { scope, ..goal }, close)));
            self.depth -= 1;
            for whole in wholes {
                let item = self.finish(whole, NodeForm::Each, goal.sort, start);
                longer.push(self.with_field(before, &item, None));
            }
        }
        longer
    }

    /// The readings of `i in a..b :` or `i in [u, v] :`, each with the domain as its child and with the scope after it.
    fn domain(&mut self, binder: Offset, outer: Scope) -> Vec<(Partial, Scope)> {
        let named = self.lexer.name(binder).filter(|_| self.fuel > 0);
        let Some((name, start)) =
            named.and_then(|it| Some((it, self.lexer.eat_word(self.lexer.after(binder, it), "in")?)))
        else {
            return Vec::new();
        };
        let index = self.tree.new_variable();
        let scope = self.tree.bind(outer, &normalised(name), index);
        let domains = match self.listed(start, outer) {
            Some((items, end)) => vec![(NodeForm::Listed { index, items }, Partial::at(end, Cost::NONE))],
            None => self.ranges(start, outer, index),
        };
        let mut readings = Vec::new();
        for (form, partial) in domains {
            let domain = self.finish(partial, form, SortId::ANY, start);
            let first = self.with_field(Partial::at(start, Cost::NONE), &domain, None);
            readings.extend(self.symbol(smallvec![first], ":").into_iter().map(|it| (it, scope)));
        }
        readings
    }

    /// The items of a list that is written out or is the body of a definition, and where the text goes on.
    fn listed(&mut self, start: Offset, scope: Scope) -> Option<(std::ops::Range<usize>, Offset)> {
        if self.lexer.rest(start).starts_with(['[', '{']) {
            let (spans, close) = self.lexer.split(start, &mut self.tree.pairs)?;
            return Some((self.tree.add_arguments(spans, scope), self.lexer.skip(close + 1)));
        }
        let name =
            self.lexer.name(start).filter(|name| self.tree.lookup(scope, &normalised(name)).is_none())?;
        let spans = self.definitions.list(self.definitions.named(name)?)?;
        Some((self.tree.add_arguments(spans, Scope::default()), self.lexer.after(start, name)))
    }

    fn ranges(&mut self, start: Offset, scope: Scope, index: Variable) -> Vec<(NodeForm, Partial)> {
        self.tree.mark_integer(index);
        let bound = |closer| Goal::enclosed(SortId::INTEGER, Closer::Token(closer), scope);
        let (lower, mut ranges) =
            (self.field(smallvec![Partial::at(start, Cost::NONE)], bound(".."), None), Vec::new());
        let after_name = self.lexer.name(start).map(|name| self.lexer.after(start, name));
        if let Some(alone) = after_name.filter(|&it| self.lexer.rest(it).starts_with(':')) {
            self.fail(
                alone,
                Cause::Stated {
                    offset: start,
                    message:
                        "expected a range `a..b`, a list `[u, v]`, or a name that is defined as such a list"
                            .into(),
                },
            );
        }
        for partial in self.symbol(lower, "..") {
            let past_sign = self.lexer.eat(partial.progress.end, "=");
            let upper = self.field(
                smallvec![past_sign.map_or(partial, |end| partial.moved_to(end))],
                bound(":"),
                None,
            );
            ranges.extend(
                upper
                    .into_iter()
                    .map(|it| (NodeForm::Range { index, is_inclusive: past_sign.is_some() }, it)),
            );
        }
        ranges
    }
}
