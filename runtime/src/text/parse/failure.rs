//! Why a text could not be read. The reading that came furthest is taken for the one that was meant.

use super::{Closer, Goal, Mode, Parser};
use crate::base::error::{Error, brief};
use crate::text::grammar::{Shape, SortId};
use crate::text::lexer::{Lexer, is_word_letter};
use crate::text::notation::{Piece, Variant};
use crate::text::rule::Rule;
use crate::text::source::Offset;

#[derive(Default)]
pub struct Failure {
    /// The furthest place at which a reading ended.
    pub reach: Offset,
    /// What would have let one go on there.
    expected: Vec<Closer>,
    cause: Option<Cause>,
}

pub enum Cause {
    /// No operand of the goal starts at `offset`. If the reach is further, a name there was read as something else.
    NoOperand {
        offset: Offset,
        goal: Goal,
    },
    Stated {
        offset: Offset,
        message: String,
    },
}

impl Cause {
    pub fn arity(offset: Offset, name: &str, arity: usize, count: usize) -> Cause {
        let plural = if arity == 1 { "" } else { "s" };
        Cause::Stated {
            offset,
            message: format!("expected {arity} argument{plural} for `{name}`, found {count}"),
        }
    }
}

/// Advice on a habit from other languages that shows at this place, to end a message with.
pub fn hint(lexer: Lexer<'_>, at: Offset) -> &'static str {
    let rest = lexer.rest(at);
    if rest.starts_with('#')
        || rest.starts_with("/*")
        || rest.starts_with('*') && lexer.before(at).ends_with('/')
    {
        "; a comment starts with `//`, and runs to the end of the line"
    } else if rest.starts_with(['“', '”', '„', '‘', '’', '‚']) {
        "; use straight quotes, `\"` or `'`, in place of curly ones"
    } else if rest.starts_with('\'') && lexer.before(at).ends_with(is_word_letter) {
        "; a name cannot have a prime"
    } else if lexer.eat(at, ";") == Some(lexer.end()) {
        "; remove it, as nothing ends with `;`"
    } else {
        ""
    }
}

/// The candidate that a word is most likely a slip for, if any is close.
fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>, slack: usize) -> Option<&'a str> {
    let (lower, length) = (word.to_lowercase(), word.chars().count());
    let close = candidates.filter(|it| length < 100 && it.len() < 400 && *it != word);
    let measured = close.map(|it| (strsim::damerau_levenshtein(&lower, &it.to_lowercase()), it));
    measured
        .min_by_key(|&(distance, _)| distance)
        .filter(|(distance, _)| 3 * distance <= length + slack)
        .map(|(_, it)| it)
}

impl Parser<'_> {
    /// Whether the failure is now at `reach`.
    fn fails_at(&mut self, reach: Offset) -> bool {
        if reach > self.failure.reach {
            (self.failure.reach, self.failure.cause) = (reach, None);
            self.failure.expected.clear();
        }
        reach == self.failure.reach
    }

    pub(super) fn expect(&mut self, at: Offset, closer: Closer) {
        if self.fails_at(at) && !self.failure.expected.contains(&closer) {
            self.failure.expected.push(closer);
        }
    }

    pub(super) fn fail(&mut self, reach: Offset, cause: Cause) {
        let is_news = matches!(
            (&self.failure.cause, &cause),
            (None, _) | (Some(Cause::NoOperand { .. }), Cause::Stated { .. })
        );
        if reach > self.failure.reach && self.fails_at(reach) || reach == self.failure.reach && is_news {
            self.failure.cause = Some(cause);
        }
    }

    pub(super) fn note_no_operand(&mut self, offset: Offset, goal: Goal) {
        let mut reach = offset;
        if let Some(word) = self.lexer.name(offset).filter(|_| self.failure.reach > offset) {
            reach = self.lexer.after(offset, word);
            if self.failure.reach > reach && self.lexer.rest(reach).starts_with('(') {
                reach = self
                    .lexer
                    .closing(reach, &mut self.tree.pairs)
                    .map_or(reach, |it| self.lexer.after(it, ")"));
            }
        }
        self.fail(
            if reach == self.failure.reach { reach } else { offset },
            Cause::NoOperand { offset, goal },
        );
    }

    pub(super) fn describe(&self, failure: &Failure) -> Error {
        let tokens = || self.alternatives(&failure.expected);
        match &failure.cause {
            Some(Cause::Stated { offset, message }) => self.document.error(*offset, message),
            Some(Cause::NoOperand { offset, goal })
                if failure.expected.iter().all(|it| *it == Closer::Operand) =>
            {
                self.no_operand(*offset, *goal)
            }
            Some(Cause::NoOperand { offset, goal }) if *offset < failure.reach => {
                let word = self.lexer.name(*offset).unwrap_or_default();
                if self.is_stray(word, failure.reach, *goal) {
                    return self.no_operand(*offset, *goal);
                }
                let advice = self
                    .nearest_word(word, goal.sort)
                    .map(|it| format!("; or is `{word}` a slip for `{it}`?"));
                self.expected(failure.reach, &tokens(), &advice.unwrap_or_default())
            }
            _ => self.expected(failure.reach, &tokens(), ""),
        }
    }

    /// Whether a name that ends at `end` was probably meant as a whole operand, and not as the start of a notation.
    fn is_stray(&self, word: &str, end: Offset, goal: Goal) -> bool {
        let (rest, grammar) = (self.lexer.rest(end), self.grammar);
        let mut followers = grammar[goal.sort].followers.iter().map(|&rule| &grammar.rules[rule]);
        let is_closed = matches!(goal.closer, Closer::Token(it) | Closer::List(it) if rest.starts_with(it));
        rest.is_empty()
            || is_closed
            || rest.starts_with(',')
            || self.is_token(word)
            || followers.any(|rule| self.token(end, rule, rule.parts[1]).is_some())
    }

    fn is_token(&self, word: &str) -> bool {
        self.grammar.rules.iter().any(|rule| rule.notation.tokens().any(|token| token == word))
    }

    /// "`a`, `b` or `c`".
    fn alternatives(&self, expected: &[Closer]) -> String {
        let mut phrases: Vec<String> = Vec::new();
        for closer in expected {
            let more = match closer {
                Closer::Token(text) => vec![format!("`{text}`")],
                Closer::List(text) => vec!["`,`".into(), format!("`{text}`")],
                Closer::End => self.operators().into_iter().chain([self.end_name().0.into()]).collect(),
                Closer::Operand | Closer::Any => vec!["a term or a value".into()],
            };
            phrases.extend(more.into_iter().filter(|it| !phrases.contains(it)).collect::<Vec<_>>());
        }
        match phrases.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
            _ => phrases.concat(),
        }
    }

    /// Those that can stand at the right edge of the whole text.
    fn operators(&self) -> Option<String> {
        let (mut symbols, edge) = (Vec::new(), self.grammar.closure(self.root, Rule::last_field));
        for rule in self.grammar.rules.iter().filter(|rule| edge.contains(&rule.sort)) {
            let pieces = rule.notation.pieces.iter().skip(1).skip_while(|it| **it == Piece::Space);
            let symbol: String =
                pieces.map_while(|it| if let Piece::Token(text) = it { Some(*text) } else { None }).collect();
            if rule.first_field().is_some() && !symbol.is_empty() {
                symbols.extend(Some(format!("`{symbol}`")).filter(|it| !symbols.contains(it)));
            }
        }
        (!symbols.is_empty()).then(|| format!("an operator ({})", symbols.join(", ")))
    }

    /// What the end of the span is called, and whether that is the end of an argument.
    fn end_name(&self) -> (&'static str, bool) {
        match self.document.text()[self.span.end as usize..].chars().next() {
            None | Some('\n') => ("the end of the text", false),
            Some('d' | 's' | 'i') => ("the end of the item", false),
            Some(_) => ("the end of the expression", true),
        }
    }

    /// The last lexeme before `at`, and where it ends.
    fn previous(&self, at: Offset) -> (&str, Offset) {
        let last = self.lexer.lexemes(self.span.start).take_while(|&(start, _)| start < at).last();
        last.map_or(("", self.span.start), |(start, text)| (text, start + text.len() as Offset))
    }

    fn expected(&self, at: Offset, what: &str, advice: &str) -> Error {
        let advice = Some(hint(self.lexer, at)).filter(|it| !it.is_empty()).unwrap_or(advice);
        let (offset, found) = match self.end_name() {
            _ if at < self.span.end => (at, self.lexer.found(at)),
            (name, true) => (at, name.into()),
            (name, false) => (self.previous(at).1, name.into()),
        };
        self.document.error(offset, &format!("expected {what}, found {found}{advice}"))
    }

    fn no_operand(&self, at: Offset, goal: Goal) -> Error {
        let (rest, word, sort) = (self.lexer.rest(at), self.lexer.name(at), goal.sort);
        if let Shape::Opaque(name) = &self.grammar[sort].shape {
            return self
                .document
                .error(at, &format!("`{name}` has no text form; give it one with `#[derive(tss::Text)]`"));
        }
        let is_closed =
            matches!(goal.closer, Closer::Token(it) | Closer::List(it) if self.lexer.lexeme(at) == it);
        if self.previous(at).0 == ";" && (is_closed || rest.is_empty() && self.mode != Mode::Plain) {
            return self.expected(
                at,
                &self.grammar.noun(sort),
                "; remove the `;` before it, which only stands between two",
            );
        }
        if !rest.starts_with(|next| is_word_letter(next) || "([{\"'".contains(next))
            && self.lexer.integer(at).is_none()
        {
            return self.expected(
                at,
                if sort == SortId::INTEGER { "an integer" } else { "a term or a value" },
                "",
            );
        }
        let given = self.tree.names(goal.scope).map(|(name, _)| name).chain(self.definitions.names());
        let (noun, near) = (self.grammar.noun(sort), word.and_then(|word| self.nearest_word(word, sort)));
        let near_given = word
            .filter(|word| !self.is_token(word))
            .and_then(|it| nearest(it, given, 2 * usize::from(near.is_none())));
        match (word, near_given, near) {
            (Some(word), Some(given), _) => {
                self.document.error(at, &format!("`{}` is not defined; did you mean `{given}`?", brief(word)))
            }
            (_, _, Some(near)) => {
                let other = noun.split_once(' ').map_or(&*noun, |(_, bare)| bare);
                self.expected(at, &format!("`{near}` or another {other}"), "")
            }
            _ => {
                let is_new =
                    word.is_some_and(|it| !self.is_token(it)) && self.definitions.names().next().is_some();
                self.expected(
                    at,
                    &format!("{noun}{}", self.forms(sort)),
                    if is_new { ", which is not defined" } else { "" },
                )
            }
        }
    }

    /// The constructor or the first word of a notation that a word is most likely a slip for.
    fn nearest_word(&self, word: &str, sort: SortId) -> Option<&'static str> {
        let variants = self.grammar[sort]
            .corners
            .iter()
            .flat_map(|&it| self.grammar.variants(it))
            .filter(|it| !it.is_call);
        let first_words = variants.clone().flat_map(|it| it.notations).filter_map(|it| it.tokens().next());
        nearest(word, first_words.chain(variants.map(|it| it.name)), 0).filter(|_| !self.is_token(word))
    }

    /// The ways to write a value of an enum, in parentheses.
    fn forms(&self, sort: SortId) -> String {
        const LISTED: usize = 12;
        let form =
            |variant: &Variant| match (variant.notations.first(), self.grammar.fields(sort, variant).len()) {
                (Some(notation), 1) if notation.is_invisible() => {
                    self.grammar.noun(self.grammar.fields(sort, variant)[0].sort)
                }
                (Some(notation), _) => {
                    let text = |piece: &Piece| match piece {
                        Piece::Token(text) => text,
                        Piece::Space => " ",
                        Piece::Field | Piece::Spread => "_",
                    };
                    notation.pieces.iter().map(text).collect()
                }
                (None, 0) => variant.name.to_owned(),
                (None, arity) => format!("{}({})", variant.name, vec!["_"; arity].join(", ")),
            };
        let mut forms: Vec<_> =
            self.grammar.variants(sort).iter().filter(|it| !it.is_call).map(form).collect();
        if forms.len() > LISTED {
            forms.splice(LISTED.., ["…".into()]);
        }
        if forms.is_empty() { String::new() } else { format!(" ({})", forms.join(", ")) }
    }
}
