//! A program cut into its items, and its definitions by name. Their bodies are not yet parsed: how a body reads
//! depends on the sort that it is used as.

use crate::base::error::{Error, Result};
use crate::text::grammar::{Grammar, SortId};
use crate::text::lexer::{Lexer, Pairs, is_blank, is_line_end, is_word_letter, normalised};
use crate::text::parse::{Mode, Parser, Scope, Tree, Variable, hint};
use crate::text::source::{Document, Offset, Span};
use rustc_hash::FxHashMap;
use std::ops::Index;
use std::sync::{Mutex, PoisonError};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinitionId(usize);

pub struct Definition {
    pub name: String,
    pub clauses: Vec<Clause>,
}

/// One `def`.
pub struct Clause {
    /// From its name to its end.
    pub span: Span,
    parameters: Vec<String>,
    pub condition: Option<Span>,
    pub body: Span,
}

pub struct Definitions {
    pub grammar: Grammar,
    pub document: Document,
    all: Vec<Definition>,
    by_name: FxHashMap<String, DefinitionId>,
    /// The definitions without their order, comments and layout. Calls are equal only if this is.
    pub identity: String,
    pub init: Option<Span>,
    pub store: Option<Span>,
    trials: Mutex<FxHashMap<(DefinitionId, SortId), Trial>>,
}

/// Whether a definition can be read as a sort, and if not, how far the attempt came.
pub type Trial = std::result::Result<(), Offset>;

impl Definition {
    pub fn arity(&self) -> usize {
        self.clauses[0].parameters.len()
    }

    pub fn offset(&self) -> Offset {
        self.clauses[0].span.start
    }
}

impl Clause {
    /// The scope in which its parameters are these variables.
    pub fn scope(&self, variables: &[Variable], tree: &mut Tree) -> Scope {
        let named = self.parameters.iter().zip(variables);
        named.fold(Scope::default(), |outer, (name, &variable)| tree.bind(outer, name, variable))
    }
}

impl Index<DefinitionId> for Definitions {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.all[id.0]
    }
}

/// The keywords that start a line, with their places.
pub fn keywords<'a>(grammar: &'a Grammar, document: &'a Document) -> Vec<(Offset, &'a str)> {
    let lexer = Lexer::new(document.text(), document.last_text().end, grammar);
    let is_keyword = |&(at, word): &(Offset, &str)| {
        let starts_line = || {
            let before = lexer.before(at).trim_end_matches(|letter| is_blank(letter) && !is_line_end(letter));
            before.is_empty() || before.ends_with(is_line_end)
        };
        let is_constructor = || {
            lexer.rest(at)[word.len()..].starts_with('(')
                && grammar.sorts().any(|it| !grammar.named(it, word).is_empty())
        };
        matches!(word, "def" | "store" | "init") && starts_line() && !is_constructor()
    };
    lexer.lexemes(0).filter(is_keyword).collect()
}

impl Definitions {
    /// Those of a text that is one term or value.
    pub fn none(grammar: Grammar, document: Document) -> Definitions {
        let (all, by_name, identity, trials) = Default::default();
        Definitions { grammar, init: None, store: None, document, all, by_name, identity, trials }
    }

    /// Those of a text that is made of items. `term` is the sort of its processes.
    pub fn of_items(grammar: Grammar, document: Document, term: SortId) -> Result<Definitions> {
        let starts: Vec<_> = keywords(&grammar, &document).into_iter().map(|(at, _)| at).collect();
        let (end, mut found) = (document.last_text().end, Definitions::none(grammar, document));
        let first = found.lexer(end).skip(0);
        if starts.first().is_some_and(|&start| start > first) {
            return Err(found.expected(end, first, "`def`, `store` or `init`"));
        }
        for (at, &start) in starts.iter().enumerate() {
            found.add_item(Span { start, end: starts.get(at + 1).copied().unwrap_or(end) }, term)?;
        }
        let mut texts: Vec<String> = found
            .all
            .iter()
            .map(|it| it.clauses.iter().map(|it| found.bare_text(it.span)).collect())
            .collect();
        texts.sort();
        Ok(Definitions { identity: texts.concat(), ..found })
    }

    pub fn lexer(&self, end: Offset) -> Lexer<'_> {
        Lexer::new(self.document.text(), end, &self.grammar)
    }

    /// An error at `at`, within an item that stops at `end`.
    pub fn expected(&self, end: Offset, at: Offset, what: &str) -> Error {
        let lexer = self.lexer(end);
        if at < end {
            return self
                .document
                .error(at, &format!("expected {what}, found {}{}", lexer.found(at), hint(lexer, at)));
        }
        let last = lexer.lexemes(0).last().map_or(0, |(start, text)| start + text.len() as Offset);
        self.document.error(last, &format!("expected {what}, found nothing"))
    }

    fn duplicate(&self, at: Offset, earlier: Offset, what: &str, advice: &str) -> Error {
        self.document.error(at, &format!("{what} on line {}{advice}", self.document.position(earlier).line))
    }

    fn add_item(&mut self, Span { start, end }: Span, term: SortId) -> Result<()> {
        let keyword = self.lexer(end).lexeme(start).to_owned();
        let span = Span { start: start + keyword.len() as Offset, end };
        let earlier = match &*keyword {
            "init" => self.init.replace(span),
            "store" => self.store.replace(span),
            _ => return self.add_clause(self.clause(span)?, term),
        };
        earlier.map_or(Ok(()), |it| {
            Err(self.duplicate(start, it.start, &format!("there is another `{keyword}`"), ""))
        })
    }

    /// What follows `def`.
    fn clause(&self, Span { start, end }: Span) -> Result<Clause> {
        let (lexer, start) = (self.lexer(end), self.lexer(end).skip(start));
        let name =
            lexer.name(start).ok_or_else(|| self.expected(end, start, "the name of the definition"))?;
        let (mut at, mut parameters) = (lexer.after(start, name), Vec::<String>::new());
        if let Some(inside) = lexer.eat(at, "(") {
            at = inside;
            while lexer.eat(at, ")").is_none() {
                let what = "the name of a parameter (cases are told apart by `when`)";
                let parameter = lexer.name(at).ok_or_else(|| self.expected(end, at, what))?;
                if parameter != "_" && parameters.iter().any(|it| *it == normalised(parameter)) {
                    return Err(self
                        .document
                        .error(at, &format!("there is already a parameter `{parameter}`")));
                }
                parameters.push(normalised(parameter).into());
                at = lexer.after(at, parameter);
                let next = lexer.eat(at, ",").or(lexer.eat(at, ")").map(|_| at));
                at = next.ok_or_else(|| self.expected(end, at, "`,` or `)`"))?;
            }
            at = lexer.after(at, ")");
        }
        let is_sign = |at| {
            lexer.rest(at).starts_with('=')
                && !lexer.rest(at).starts_with("==")
                && !lexer.before(at).ends_with(['=', '<', '>', '!'])
        };
        let condition = lexer
            .eat_word(at, "when")
            .map(|start| Span { start, end: lexer.find(start, &mut Pairs::default(), is_sign) });
        let sign = condition.map_or(at, |it| it.end);
        let body = lexer
            .eat(sign, "=")
            .ok_or_else(|| self.expected(end, sign, if sign == at { "`=` or `when`" } else { "`=`" }))?;
        Ok(Clause { span: Span { start, end }, parameters, condition, body: Span { start: body, end } })
    }

    fn add_clause(&mut self, clause: Clause, term: SortId) -> Result<()> {
        let start = clause.span.start;
        let name = normalised(self.lexer(clause.span.end).lexeme(start)).into_owned();
        let Some(&id) = self.by_name.get(&name) else {
            let is_printed = self
                .grammar
                .variants(term)
                .iter()
                .any(|it| it.name == name && it.notations.is_empty() && !it.is_call);
            if is_printed
                || self.grammar.rules.iter().any(|it| it.notation.tokens().any(|token| token == name))
            {
                return Err(self
                    .document
                    .error(start, &format!("`{name}` is a word of the language; choose another name")));
            }
            self.by_name.insert(name.clone(), DefinitionId(self.all.len()));
            self.all.push(Definition { name, clauses: vec![clause] });
            return Ok(());
        };
        let (definition, arity) = (&self[id], self[id].arity());
        if arity != clause.parameters.len() {
            let what = format!(
                "`{name}` is already defined with {arity} parameter{}",
                if arity == 1 { "" } else { "s" }
            );
            return Err(self.duplicate(start, definition.offset(), &what, ""));
        }
        if let Some(last) = definition.clauses.last().filter(|it| it.condition.is_none()) {
            let advice = "; only a clause with `when` can have another after it";
            return Err(self.duplicate(
                start,
                last.span.start,
                &format!("`{name}` is already defined"),
                advice,
            ));
        }
        self.all[id.0].clauses.push(clause);
        Ok(())
    }

    /// The error for `when k = 0 = …`, if the clause looks like that.
    pub fn single_sign(&self, clause: &Clause) -> Option<Error> {
        let is_doubled = self.lexer(clause.body.end).lexemes(clause.body.start).nth(1)?.1 == "=";
        is_doubled.then_some(
            self.document.error(clause.condition?.end, "this `=` ends the condition; compare with `==`"),
        )
    }

    /// A text with only the blanks that could matter.
    fn bare_text(&self, span: Span) -> String {
        let (lexer, mut text, mut last_end) = (self.lexer(span.end), String::from("\n"), span.start);
        for (at, lexeme) in lexer.lexemes(span.start) {
            let (last, next) =
                (text.chars().next_back().unwrap_or(' '), lexeme.chars().next().unwrap_or(' '));
            let could_join = is_word_letter(last) == is_word_letter(next)
                && ![last, next].iter().any(|it| "()[]{},".contains(*it));
            let is_at_sign = lexer.integer(at).is_some() && (last == '-' || next == '-');
            text.extend((at > last_end && (could_join || is_at_sign)).then_some(' '));
            text += &if lexeme.starts_with(is_word_letter) {
                normalised(lexeme)
            } else {
                lexeme.replace("\r\n", "\n").into()
            };
            last_end = at + lexeme.len() as Offset;
        }
        text
    }

    pub fn ids(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.all.len()).map(DefinitionId)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|it| &*it.name)
    }

    pub fn named(&self, word: &str) -> Option<DefinitionId> {
        self.by_name.get(&*normalised(word)).copied()
    }

    /// The items of a definition that is nothing but a list. They are read afresh at each use, so they may have no
    /// domain of their own, which could lead back to the list.
    pub fn list(&self, id: DefinitionId) -> Option<Vec<Span>> {
        let [Clause { parameters, condition: None, body, .. }] = &self[id].clauses[..] else { return None };
        let lexer = self.lexer(body.end);
        if !parameters.is_empty() || !lexer.rest(body.start).starts_with(['[', '{']) {
            return None;
        }
        let (spans, close) = lexer.split(body.start, &mut Pairs::default())?;
        let has_domain =
            |(at, word)| lexer.name(at).is_some() && lexer.eat_word(lexer.after(at, word), "in").is_some();
        (lexer.skip(close + 1) == body.end && !lexer.lexemes(body.start).any(has_domain)).then_some(spans)
    }

    /// Tries every clause of a definition as a sort, without looking into the definitions that it uses.
    pub fn trial(&self, id: DefinitionId, sort: SortId) -> Trial {
        let sort = self.grammar.widened(sort);
        let mut trials = self.trials.lock().unwrap_or_else(PoisonError::into_inner);
        *trials.entry((id, sort)).or_insert_with(|| {
            let mut tree = Tree::default();
            let variables: Vec<_> = (0..self[id].arity()).map(|_| tree.new_variable()).collect();
            self[id].clauses.iter().try_for_each(|clause| {
                let scope = clause.scope(&variables, &mut tree);
                let mut parser = Parser::new(self, &self.document, clause.body, Mode::Trial, &mut tree);
                parser.read(sort, scope).map(|_| ()).ok_or_else(|| parser.reach())
            })
        })
    }
}
