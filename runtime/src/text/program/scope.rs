//! The definitions that go with values when those are saved as text.

use super::Definitions;
use crate::base::error::{Error, ErrorKind, Result};
use crate::text::{Brackets, Filled, Form, Literal, Sink, Value, Variant, Write};
use std::fmt;
use std::sync::Arc;

/// Those of one program, or none.
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<Definitions>>);

/// A value as text that means the same in a scope.
pub struct InScope<'a>(&'a Scope, &'a dyn Write);

#[cfg(feature = "json")]
impl<P: crate::process::Process> super::Program<P> {
    pub(crate) fn scope(&self) -> Scope {
        Scope(self.definitions.names().next().map(|_| self.definitions.clone()))
    }
}

impl Scope {
    /// Takes on the definitions that the calls in a value carry.
    pub fn cover(&mut self, value: &dyn Write) -> Result<()> {
        value.write_to(self).map_err(|fmt::Error| {
            let message =
                "it has calls from two programs, and only one can be saved; put the definitions in one";
            Error::new(ErrorKind::Unsupported, message)
        })
    }

    /// The whole text of the program.
    #[cfg(feature = "json")]
    pub fn text(&self) -> Option<&str> {
        self.0.as_ref().map(|definitions| definitions.document.text())
    }

    /// A program of the definitions, if there are any, with this term as its `init`.
    #[cfg(feature = "serde")]
    pub fn program_of(&self, term: &dyn Write) -> String {
        let Some(definitions) = &self.0 else { return self.show(term).to_string() };
        let clauses = definitions.ids().flat_map(|id| &definitions[id].clauses);
        let lines =
            clauses.map(|clause| format!("def {}\n", definitions.document.slice(clause.span).trim_end()));
        format!("{}init {}", lines.collect::<String>(), self.show(term))
    }

    pub fn show<'a>(&'a self, value: &'a dyn Write) -> InScope<'a> {
        InScope(self, value)
    }
}

impl fmt::Display for InScope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let InScope(Scope(definitions), value) = self;
        Filled(*value, &[])
            .write_beside(&|word| definitions.as_ref().is_some_and(|it| it.named(word).is_some()), f)
    }
}

/// Looks for calls, and fails at one of another program.
impl Sink for Scope {
    fn literal(&mut self, _: Literal<'_>) -> fmt::Result {
        Ok(())
    }

    fn variant(&mut self, _: &'static Variant, fields: &[&dyn Write]) -> fmt::Result {
        fields.iter().try_for_each(|field| field.write_to(self))
    }

    fn collection(&mut self, _: Brackets, mut parts: &mut dyn Iterator<Item = &dyn Write>) -> fmt::Result {
        (&mut parts).try_for_each(|part| part.write_to(self))
    }

    fn call(&mut self, _: &str, call: &Value) -> fmt::Result {
        let Form::Call(callee) = call.form() else { return Ok(()) };
        let (its, own) =
            (&callee.code.definitions, self.0.get_or_insert_with(|| callee.code.definitions.clone()));
        // The arguments were read with the same definitions.
        if Arc::ptr_eq(own, its) || own.identity == its.identity { Ok(()) } else { Err(fmt::Error) }
    }
}
