//! Reading typed values from a parsed tree.

use super::lexer::error_at;
use super::parser::{Entry, Form, Tree, parse_part};
use super::symbols::agrees;
use super::{Infix, Symbols, Variant};
use crate::base::error::{Error, Result, brief};
use unicode_normalization::UnicodeNormalization;

/// How deep data may nest. Its derived traits recurse on the ordinary stack.
const MAX_DATA_DEPTH: usize = 1000;

#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    index: usize,
    /// The levels since the last process.
    data_depth: usize,
}

/// A name without what typists and systems vary: letter case, underscores, the encoding of accents.
fn folded(name: &str) -> String {
    name.nfkc()
        .filter(|&letter| letter != '_')
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .collect()
}

impl<'a> Node<'a> {
    pub(super) fn new(tree: &'a Tree<'a>, index: usize) -> Self {
        Node { tree, index, data_depth: 0 }
    }

    fn entry(self) -> &'a Entry<'a> {
        &self.tree.entries[self.index]
    }

    pub(super) fn form(self) -> &'a Form<'a> {
        &self.entry().form
    }

    pub(super) fn len(self) -> usize {
        self.entry().children.len()
    }

    pub(super) fn as_process(self) -> Self {
        Node { data_depth: 0, ..self }
    }

    pub fn child(self, index: usize) -> Node<'a> {
        let index = self.tree.children[self.entry().children.start as usize + index] as usize;
        Node { index, data_depth: self.data_depth + 1, ..self }
    }

    pub(super) fn children(self) -> impl Iterator<Item = Node<'a>> {
        (0..self.len()).map(move |index| self.child(index))
    }

    pub(crate) fn error(self, message: &str) -> Error {
        error_at(self.tree.text, self.entry().offset as usize, message)
    }

    pub(super) fn expected(self, what: &str) -> Error {
        let found = match self.form() {
            Form::Name(word) | Form::Operator(word) | Form::Integer(word) => format!("`{}`", brief(word)),
            Form::Char(_) => "a character".into(),
            Form::String(_) => "a string".into(),
            Form::Tuple => format!("a tuple of {}", self.len()),
            Form::List => format!("a list of {}", self.len()),
            Form::Set => "a set".into(),
            Form::Map => "a map".into(),
        };
        self.error(&format!("expected {what}, found {found}"))
    }

    /// Calls `read` on this part of the text, with its operators grouped as `language` declares them.
    pub fn grouped_by<T>(self, language: &[Infix], read: fn(Node<'_>) -> Result<T>) -> Result<T> {
        let (outer, extent) = (&self.tree.symbols, &self.entry().extent);
        if !outer.has_conflict || extent.is_empty() || agrees(language, &outer.table) {
            return read(self);
        }
        let mut symbols = Symbols::default();
        symbols.add(language);
        symbols.add(&outer.table);
        let tree = parse_part(self.tree.text, extent.start as usize..extent.end as usize, symbols)?;
        read(Node { data_depth: self.data_depth, ..tree.root() })
    }

    /// Which of the variants this is. Its fields are then the children.
    pub fn variant(self, type_name: &str, variants: &[Variant]) -> Result<usize> {
        if self.data_depth > MAX_DATA_DEPTH {
            return Err(self.error(&format!("data nests deeper than the limit of {MAX_DATA_DEPTH}")));
        }
        let found = match self.form() {
            Form::Operator(symbol) => {
                variants.iter().position(|it| it.infix.is_some_and(|infix| infix.symbol == *symbol))
            }
            Form::Name(name) => self.by_name(name, variants)?,
            _ => None,
        };
        let index = found.ok_or_else(|| self.unknown(type_name, variants))?;
        let Variant { name, arity, .. } = variants[index];
        if arity != self.len() {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(
                self.error(&format!("expected {arity} argument{plural} for `{name}`, found {}", self.len()))
            );
        }
        Ok(index)
    }

    fn by_name(self, name: &str, variants: &[Variant]) -> Result<Option<usize>> {
        if let Some(exact) = variants
            .iter()
            .position(|it| it.name == name)
            .or_else(|| variants.iter().position(|it| it.declared == name))
        {
            return Ok(Some(exact));
        }
        let wanted = folded(name);
        let mut alike: Vec<_> =
            (0..variants.len()).filter(|&at| folded(variants[at].name) == wanted).collect();
        if let Some(&spelt) =
            alike.iter().find(|&&at| variants[at].name == name.to_lowercase() && name.contains('_'))
        {
            alike = vec![spelt];
        }
        match alike[..] {
            [a, b, ..] => Err(self.error(&format!(
                "`{name}` could be `{}` or `{}`; write one of those",
                variants[a].name, variants[b].name
            ))),
            _ => Ok(alike.first().copied()),
        }
    }

    fn unknown(self, type_name: &str, variants: &[Variant]) -> Error {
        const LISTED: usize = 12;
        let form = |variant: &Variant| match (variant.infix, variant.arity) {
            (Some(infix), _) => format!("_ {} _", infix.symbol),
            (None, 0) => variant.name.to_owned(),
            (None, arity) => format!("{}({})", variant.name, vec!["_"; arity].join(", ")),
        };
        let mut names: Vec<_> = variants.iter().take(LISTED).map(form).collect();
        names.extend((variants.len() > LISTED).then(|| "…".into()));
        let mut what = format!("a value of `{type_name}` ({})", names.join(", "));
        if let Form::Name(name) = self.form()
            && name.len() < 100
        {
            let distance =
                |variant: &&Variant| strsim::damerau_levenshtein(&name.to_lowercase(), variant.name);
            if let Some(near) =
                variants.iter().min_by_key(distance).filter(|it| 3 * distance(it) <= name.chars().count())
            {
                what = format!("`{}` or another value of `{type_name}`", near.name);
            }
        }
        self.expected(&what.replace("a value of `Term`", "a term").replace("value of `Term`", "term"))
    }
}
