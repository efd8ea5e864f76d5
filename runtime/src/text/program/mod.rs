//! Programs: definitions, a store and an initial term.

mod call;
mod compile;
mod condition;
mod evaluate;
mod items;
#[cfg(any(feature = "json", feature = "serde"))]
mod scope;

pub use call::{Call, Callee};
pub(super) use items::{DefinitionId, Definitions};
#[cfg(any(feature = "json", feature = "serde"))]
pub(crate) use scope::Scope;

use super::grammar::{Describe, Grammar, SortId};
use super::lexer::Lexer;
use super::parse::{Cost, Mode, NodeId};
use super::pattern::Pattern;
use super::source::{Document, Span};
use super::value::Value;
use crate::base::error::{Error, ErrorKind, Result, type_name};
use crate::language::Language;
use crate::process::Process;
use compile::Compiler;
use evaluate::Evaluator;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// A program text: definitions, a `store` and an `init`, any of which may be absent. A bare term is its own `init`.
///
/// ```
/// use tss::{Name, Program, prelude::*};
///
/// tss! {
///     type Label = Name;
///     enum Term {
///         #[notation("0")] Nil,
///         #[infix(".", 9, right)] Prefix(Name, Term),
///         #[call] Named,
///     }
///     rule prefix { a.x -[a]-> x }
/// }
///
/// let program: Program<Term> = "
///     def Clock(n) when n == 0 = ring.0
///     def Clock(n) = tick.Clock(n - 1)
///     init Clock(3)
/// ".parse()?;
/// let (term, store) = program.start()?;
/// assert_eq!(term.steps(&store)?[0].target, program.term("Clock(2)")?);
/// # Ok::<(), tss::Error>(())
/// ```
#[derive(Clone)]
pub struct Program<P: Process> {
    definitions: Arc<Definitions>,
    sorts: Sorts,
    init: Option<P>,
    store: Option<P::Store>,
}

#[derive(Clone, Copy)]
struct Sorts {
    term: SortId,
    label: SortId,
    store: SortId,
}

/// What a pattern is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Label,
    Store,
}

/// Reads a text that has no definitions in scope.
pub(crate) fn value_of(text: &str, describe: Describe) -> Result<Value> {
    let (grammar, slot) = Grammar::new(describe);
    evaluate_bare(&Arc::new(Definitions::none(grammar, Document::new(text)?)), slot.sort, Mode::Plain)
        .map(|(value, _)| value)
}

fn evaluate_bare(definitions: &Arc<Definitions>, sort: SortId, mode: Mode) -> Result<(Value, Cost)> {
    let compiler = Compiler::new(definitions.clone(), definitions.document.clone()).in_mode(mode);
    evaluate(compiler, definitions.document.last_text(), sort)
}

/// The value of a text, and the cost of its reading.
fn evaluate(mut compiler: Compiler, span: Span, sort: SortId) -> Result<(Value, Cost)> {
    let (node, cost) = compiler.root(span, sort)?;
    Evaluator::new(&compiler.finish()?).evaluate(node).map(|value| (value, cost))
}

/// Compiles all of a program, and gives the trees of its `init` and its `store`.
fn compile_items(
    definitions: &Arc<Definitions>,
    sorts: Sorts,
    document: Document,
) -> Result<(Compiler, [Option<NodeId>; 2])> {
    let mut compiler = Compiler::new(definitions.clone(), document);
    let mut root = |span: Option<Span>, sort| {
        span.map(|span| compiler.root(span, sort).map(|(node, _)| node)).transpose()
    };
    let roots = [root(definitions.init, sorts.term)?, root(definitions.store, sorts.store)?];
    compiler.check_unused(sorts.term).map(|()| (compiler, roots))
}

/// `FromStr` for the terms of a language.
#[doc(hidden)]
pub fn parse_term<P: Process>(text: &str) -> Result<P> {
    Program::read(text, Mode::Plain)?.init()
}

impl<P: Process> FromStr for Program<P> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Program::read(text, Mode::Program)
    }
}

impl<P: Process> Program<P> {
    /// Reads a program from the bytes of a file, in the encodings that [`Process::parse_bytes`] takes.
    pub fn parse_bytes(bytes: &[u8]) -> Result<Self, Error> {
        super::decode(bytes)?.parse()
    }

    fn grammar() -> (Grammar, Sorts) {
        Grammar::new(|grammar| {
            let term = (P::Language::term().describe)(grammar);
            let term = grammar.process(term).sort;
            let label = (P::Language::label().describe)(grammar).sort;
            Sorts { term, label, store: (P::Language::store().describe)(grammar).sort }
        })
    }

    pub(crate) fn empty() -> Result<Self> {
        let (grammar, sorts) = Self::grammar();
        let definitions = Arc::new(Definitions::none(grammar, Document::new("")?));
        Ok(Program { definitions, sorts, init: None, store: None })
    }

    /// The keywords are contextual: a text that reads as a term is one, unless it must take `init` for a name.
    fn read(text: &str, bare_mode: Mode) -> Result<Self> {
        let (document, (grammar, sorts)) = (Document::new(text)?, Self::grammar());
        let has_keywords = !items::keywords(&grammar, &document).is_empty();
        let definitions = Arc::new(Definitions::none(grammar, document.clone()));
        let bare = evaluate_bare(&definitions, sorts.term, bare_mode);
        let of_term = |(value, _): (Value, Cost)| {
            Ok(Program { definitions, sorts, init: Some(value.read(P::Language::term().read)?), store: None })
        };
        match bare {
            _ if !has_keywords => of_term(bare?),
            Ok(bare @ (_, cost)) if cost < Cost::FALLBACK => of_term(bare),
            Ok(bare) => {
                Self::of_items(document).ok().filter(|it| it.init.is_some()).map_or_else(|| of_term(bare), Ok)
            }
            Err(_) => Self::of_items(document),
        }
    }

    fn of_items(document: Document) -> Result<Self> {
        let (grammar, sorts) = Self::grammar();
        let definitions = Arc::new(Definitions::of_items(grammar, document.clone(), sorts.term)?);
        if let Some(Span { start, .. }) = definitions.store.filter(|_| !P::Language::INFO.has_store) {
            return Err(document.error(start - "store".len() as u32, "the language has no store"));
        }
        let (compiler, [init, store]) = compile_items(&definitions, sorts, document)?;
        let code = compiler.finish()?;
        let init = init
            .map(|node| Evaluator::new(&code).evaluate(node)?.read(P::Language::term().read))
            .transpose()?;
        let store = store
            .map(|node| Evaluator::new(&code).evaluate(node)?.read(P::Language::store().read))
            .transpose()?;
        Ok(Program { definitions, sorts, init, store })
    }

    /// The `init` and the `store`. Without a `store` it is the default of its type, or else the first value.
    pub fn start(&self) -> Result<(P, P::Store), Error> {
        let store = self.store.clone().or_else(|| P::Language::store().initial());
        let lacking = || {
            let message =
                format!("the program has no `store`, and `{}` has no default", type_name::<P::Store>());
            Error::new(ErrorKind::Unsupported, message)
        };
        Ok((self.init()?, store.ok_or_else(lacking)?))
    }

    /// Reads a term, with the definitions in scope.
    pub fn term(&self, text: &str) -> Result<P, Error> {
        self.value(text, self.sorts.term, Mode::Program)?.read(P::Language::term().read)
    }

    /// Reads a store, with the definitions in scope.
    pub fn store(&self, text: &str) -> Result<P::Store, Error> {
        self.value(text, self.sorts.store, Mode::Program)?.read(P::Language::store().read)
    }

    #[cfg(feature = "json")]
    pub(crate) fn label(&self, text: &str) -> Result<P::Label> {
        self.value(text, self.sorts.label, Mode::Program)?.read(P::Language::label().read)
    }

    pub(crate) fn init(&self) -> Result<P> {
        self.init.clone().ok_or_else(|| {
            let end = self.definitions.document.last_text().end;
            self.definitions.expected(end, end, "a line `init …` with the term to start from")
        })
    }

    /// That of the `store` item.
    #[cfg(feature = "cli")]
    pub(crate) fn own_store(&self) -> Option<&P::Store> {
        self.store.as_ref()
    }

    /// Whether the text is a whole program, and not a term that may need the definitions of one.
    #[cfg(feature = "cli")]
    pub(crate) fn has_items(text: &str) -> bool {
        Document::new(text).is_ok_and(|document| !items::keywords(&Self::grammar().0, &document).is_empty())
    }

    /// Reads a pattern, with the definitions in scope.
    #[cfg(feature = "cli")]
    pub(crate) fn pattern(&self, text: &str, role: Role) -> Result<Pattern> {
        let document = self.document_with(text)?;
        self.pattern_at(&document, document.last_text(), role)
    }

    pub(super) fn pattern_at(&self, document: &Document, span: Span, role: Role) -> Result<Pattern> {
        let sort = if role == Role::Label { self.sorts.label } else { self.sorts.store };
        self.value_at(document.clone(), span, sort, Mode::Pattern).map(Pattern)
    }

    /// The text of the program, and then another.
    pub(super) fn document_with(&self, text: &str) -> Result<Document> {
        self.definitions.document.followed_by(text)
    }

    pub(super) fn lexer<'a>(&'a self, document: &'a Document) -> Lexer<'a> {
        Lexer::new(document.text(), document.last_text().end, &self.definitions.grammar)
    }

    fn value(&self, text: &str, sort: SortId, mode: Mode) -> Result<Value> {
        let document = self.document_with(text)?;
        self.value_at(document.clone(), document.last_text(), sort, mode)
    }

    /// The program is compiled again first, so that its parameters have the sorts that they have in its own terms.
    fn value_at(&self, document: Document, span: Span, sort: SortId, mode: Mode) -> Result<Value> {
        let (compiler, _) = compile_items(&self.definitions, self.sorts, document)?;
        evaluate(compiler.in_mode(mode), span, sort).map(|(value, _)| value)
    }
}

impl<P: Process> fmt::Debug for Program<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("definitions", &self.definitions.names().collect::<Vec<_>>())
            .field("store", &self.store)
            .field("init", &self.init)
            .finish()
    }
}
