//! Reading tokens and fields one after another, for all the readings so far at once.

use super::tree::Node;
use super::{CLOSED, Class, Closer, Cost, Goal, Item, NodeForm, NodeId, Parser, Partial, Partials, Progress};
use crate::text::grammar::SortId;
use crate::text::lexer::is_word_letter;
use crate::text::notation::ends_before;
use crate::text::rule::{Part, Rule};
use crate::text::source::Offset;
use smallvec::{SmallVec, smallvec};

impl Parser<'_> {
    /// Reads the parts of a rule from the one at `first`.
    pub(super) fn parts(&mut self, rule: &Rule, first: usize, start: Partial, goal: Goal) -> Partials {
        let mut partials: Partials = smallvec![start];
        for (at, &part) in rule.parts.iter().enumerate().skip(first) {
            partials = match (part, rule.parts.get(at + 1)) {
                (Part::Token { text, .. }, _) => {
                    self.advance(partials, Closer::Token(text), |parser, end| parser.token(end, rule, part))
                }
                (Part::Spread(sort), Some(Part::Token { text, .. })) => {
                    self.spread(partials, sort, text, goal.scope)
                }
                (Part::Field(sort) | Part::Spread(sort), Some(next)) => {
                    let closer = if let Part::Token { text, .. } = next {
                        Closer::Token(text)
                    } else {
                        Closer::Operand
                    };
                    self.field(partials, Goal::enclosed(sort, closer, goal.scope), Some(rule))
                }
                (Part::Field(sort) | Part::Spread(sort), None) => {
                    self.last_field(partials, rule, Goal { sort, ..goal })
                }
            };
        }
        partials
    }

    fn last_field(&mut self, partials: Partials, rule: &Rule, goal: Goal) -> Partials {
        let (own, is_free) = (rule.notation.floor(), self.is_lenient && goal.sort != rule.sort);
        let inner = own.filter(|_| !is_free);
        let goal = Goal { floor: inner.unwrap_or(0), yields: inner.unwrap_or(CLOSED), ..goal };
        let mut partials = self.field(partials, goal, Some(rule));
        for Partial { progress, .. } in &mut partials {
            progress.floor = own.unwrap_or(CLOSED).min(if is_free { CLOSED } else { progress.floor });
        }
        partials
    }

    /// Where the next word starts, if this token of a rule is at `at`, and what it costs.
    pub(super) fn token(&self, at: Offset, rule: &Rule, part: Part) -> Option<(Offset, Cost)> {
        let Part::Token { text, is_prefix } = part else { return None };
        let rest = self.lexer.rest(at).strip_prefix(text)?;
        let runs_on = if text.starts_with(is_word_letter) {
            rest.starts_with(|next| is_word_letter(next) && !(is_prefix && ends_before(text, next)))
        } else {
            rule.variant.syntax.continuations(text).any(|more| rest.starts_with(more))
        };
        let is_sign = text == "-" && rest.starts_with(|next: char| next.is_ascii_digit());
        (!runs_on).then(|| (self.lexer.after(at, text), Cost::UNLIKELY.when(is_sign)))
    }

    /// Moves each reading past what `step` finds, or notes that `expected` was.
    pub(super) fn advance(
        &mut self,
        partials: Partials,
        expected: Closer,
        step: impl Fn(&Self, Offset) -> Option<(Offset, Cost)>,
    ) -> Partials {
        let mut moved = Partials::new();
        for partial in partials {
            match step(self, partial.progress.end) {
                Some((end, cost)) => moved.push(partial.moved_to(end).charged(cost)),
                None => self.expect(partial.progress.end, expected),
            }
        }
        moved
    }

    /// Moves past a symbol that belongs to no notation.
    pub(super) fn symbol(&mut self, partials: Partials, text: &'static str) -> Partials {
        self.advance(partials, Closer::Token(text), |parser, end| {
            Some((parser.lexer.eat(end, text)?, Cost::NONE))
        })
    }

    /// Extends each reading by a field, of the notation `rule` if it is in one.
    pub(super) fn field(&mut self, partials: Partials, goal: Goal, rule: Option<&Rule>) -> Partials {
        let (mut extended, start) = (Partials::new(), partials.first().map_or(0, |it| it.progress.end));
        for partial in partials {
            for item in self.parse(partial.progress.end, goal) {
                extended.push(self.with_field(partial, &item, rule));
            }
        }
        self.merged(extended, start)
    }

    /// Whether the item is a name without quotes that the language of the rule has a use for.
    pub(super) fn is_reserved(&self, item: &Item, rule: &Rule) -> bool {
        let (node, is_applied) = (&self.tree[item.node], self.lexer.rest(item.progress.end).starts_with('('));
        let word = self
            .lexer
            .name(node.offset)
            .filter(|_| node.sort == SortId::NAME && matches!(node.form, NodeForm::Literal(_)));
        word.is_some_and(|word| rule.variant.syntax.reserves(word, is_applied))
    }

    pub(super) fn with_field(&mut self, partial: Partial, item: &Item, rule: Option<&Rule>) -> Partial {
        let is_reserved = rule.is_some_and(|rule| self.is_reserved(item, rule));
        self.links.push((item.node, partial.last));
        let Progress { cost, tie, .. } = partial.progress;
        let progress = Progress { tie: tie.or(item.progress.tie), ..item.progress };
        Partial { last: Some(self.links.len() as u32 - 1), progress }
            .charged(cost + Cost::FALLBACK.when(is_reserved))
    }

    /// One reading for each way to go on. They all start at `start`.
    pub(super) fn merged(&self, mut partials: Partials, start: Offset) -> Partials {
        partials.sort_by_key(|it| (it.progress.end, it.progress.floor));
        partials.dedup_by(|next, kept| {
            let is_rival =
                (next.progress.end, next.progress.floor) == (kept.progress.end, kept.progress.floor);
            let children = [kept.last, next.last].map(|last| self.children(last));
            let is_same = || {
                let [own, its] = children.map(Vec::from_iter);
                own.len() == its.len()
                    && own.into_iter().zip(its).all(|(own, its)| self.tree.is_same(own, its))
            };
            if is_rival && kept.progress.loses_to(&next.progress, start, is_same) {
                *kept = *next;
            }
            is_rival
        });
        partials
    }

    /// The children of a reading, the last first.
    fn children(&self, last: Option<u32>) -> impl Iterator<Item = NodeId> {
        std::iter::successors(last, |&link| self.links[link as usize].1)
            .map(|link| self.links[link as usize].0)
    }

    /// Makes a node over the children of a reading.
    pub(super) fn finish(&mut self, partial: Partial, form: NodeForm, sort: SortId, offset: Offset) -> Item {
        let mut children: SmallVec<[_; 2]> = self.children(partial.last).collect();
        children.reverse();
        let height = 1 + children.iter().map(|&child| self.tree[child].height).max().unwrap_or(0);
        self.check_depth(height, offset);
        let node = self.tree.add(Node { form, sort, offset, height, children });
        Item { sort, node, class: Class::Plain, progress: partial.progress }
    }
}
