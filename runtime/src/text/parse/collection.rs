//! Tuples, lists, multisets, sets and maps.

use super::{
    CLOSED, Closer, Cost, Goal, Item, Items, Mode, NodeForm, Parser, Partial, Partials, Progress, Scope,
};
use crate::text::grammar::{Shape, SortId};
use crate::text::source::Offset;
use crate::text::value::Brackets;
use smallvec::smallvec;

impl Parser<'_> {
    pub(super) fn collection(&mut self, start: Offset, goal: Goal, found: &mut Items) {
        let Shape::Collection { brackets, parts, .. } = &self.grammar[goal.sort].shape else { return };
        let is_listed = *brackets == Brackets::Set && self.lexer.rest(start).starts_with('[');
        let [open, close] = if is_listed { Brackets::List } else { *brackets }.pair();
        let Some(inside) = self.lexer.eat(start, open) else { return };
        let first = Partial::at(inside, Cost::UNLIKELY.when(is_listed));
        if *brackets != Brackets::Tuple {
            for item in self.elements(first, start, goal, close) {
                let end = self.lexer.after(item.progress.end, close);
                found.push(Item { progress: Progress { end, ..item.progress }, ..item });
            }
            return;
        }
        let partials = match &parts[..] {
            // Without its comma this would be a value in parentheses.
            [only] => {
                let value = self.field(
                    smallvec![first],
                    Goal::enclosed(only.sort, Closer::List(")"), goal.scope),
                    None,
                );
                let comma = self.symbol(value, ",");
                self.symbol(comma, ")")
            }
            _ => self.fields(first, parts, goal),
        };
        for partial in partials {
            found.push(self.finish(partial, NodeForm::Collection { is_open: false }, goal.sort, start));
        }
    }

    /// Extends each reading by a collection without brackets, which ends before `close`.
    pub(super) fn spread(
        &mut self,
        partials: Partials,
        sort: SortId,
        close: &'static str,
        scope: Scope,
    ) -> Partials {
        let (mut extended, goal) = (Partials::new(), Goal::enclosed(sort, Closer::Token(close), scope));
        for &partial in &partials {
            let start = partial.progress.end;
            for item in self.elements(Partial::at(start, Cost::NONE), start, goal, close) {
                extended.push(self.with_field(partial, &item, None));
            }
        }
        self.merged(extended, partials.first().map_or(0, |it| it.progress.end))
    }

    /// The collections that end before `close`.
    fn elements(&mut self, first: Partial, start: Offset, goal: Goal, close: &'static str) -> Items {
        let (lexer, mut found) = (self.lexer, Items::new());
        let mut end_at = |parser: &mut Self, partial: Partial, is_open| {
            let is_closed = lexer.rest(partial.progress.end).starts_with(close);
            found.extend(
                is_closed.then(|| parser.finish(partial, NodeForm::Collection { is_open }, goal.sort, start)),
            );
            is_closed
        };
        // The readings that are at the start or just past a comma.
        let mut open: Partials = smallvec![first];
        while !open.is_empty() {
            let partial = open.remove(0);
            end_at(self, partial.charged(Cost::UNLIKELY.when(partial.last.is_some())), false);
            if let Some(end) = lexer.eat(partial.progress.end, "..").filter(|_| self.mode == Mode::Pattern) {
                if !end_at(self, partial.moved_to(end), true) {
                    self.expect(end, Closer::Token(close));
                }
                continue;
            }
            let mut longer = self.element(smallvec![partial], goal, close);
            longer.extend(self.each(partial, goal, close));
            for partial in longer.into_iter().map(|it| it.moved_to(it.progress.end)) {
                end_at(self, partial, false);
                open.extend(lexer.eat(partial.progress.end, ",").map(|end| partial.moved_to(end)));
            }
            open = self.merged(open, start);
        }
        found
    }

    /// Extends each reading by the parts of one element of the goal's collection.
    pub(super) fn element(&mut self, mut partials: Partials, goal: Goal, close: &'static str) -> Partials {
        let Shape::Collection { parts, .. } = &self.grammar[goal.sort].shape else { return Partials::new() };
        if let [key, _] = parts[..] {
            let floor = if self.is_lenient { 0 } else { CLOSED };
            let keys = self.field(
                partials,
                Goal { floor, ..Goal::enclosed(key.sort, Closer::Token(":"), goal.scope) },
                None,
            );
            partials = self.symbol(keys, ":");
        }
        self.field(
            partials,
            Goal::enclosed(parts[parts.len() - 1].sort, Closer::List(close), goal.scope),
            None,
        )
    }
}
