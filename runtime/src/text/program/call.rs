//! Calls of recursive definitions, as parts of terms.

use super::compile::Code;
use super::evaluate::Evaluator;
use crate::base::error::{Error, ErrorKind, Result};
use crate::language::Language;
use crate::process::Process;
use crate::text::{Form, Grammar, Shape, Sink, Slot, Source, Text, Value, Write};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A recursive definition of a [`Program`](crate::Program) with its arguments: the field of the variant that is marked `#[call]`.
///
/// It carries the program's definitions, and prints as `Phil(3)`. Two calls are equal if their names and
/// arguments are, and their programs have the same definitions, whatever their order, comments and layout.
pub struct Call<P> {
    /// Of the form `Form::Call`. Its type is hidden, or Clippy would see the caches inside and warn of every map with terms as keys.
    value: Arc<dyn Borrow<Value> + Send + Sync + RefUnwindSafe>,
    language: PhantomData<fn() -> P>,
}

/// A definition as one sort, with all that it needs to be expanded.
#[derive(Clone)]
#[doc(hidden)]
pub struct Callee {
    pub(super) code: Arc<Code>,
    instance: usize,
}

impl Callee {
    pub(super) fn new(code: &Arc<Code>, instance: usize) -> Callee {
        Callee { code: code.clone(), instance }
    }

    pub(crate) fn name(&self) -> &str {
        self.code.name(self.instance)
    }

    fn offset(&self) -> u32 {
        self.code.definitions[self.code.instances[self.instance].definition].offset()
    }
}

impl<P> Call<P> {
    fn value(&self) -> &Value {
        (*self.value).borrow()
    }

    fn callee(&self) -> &Callee {
        let Form::Call(callee) = self.value().form() else { unreachable!("`read` takes no other form") };
        callee
    }

    /// The name of the definition.
    pub fn name(&self) -> &str {
        self.callee().name()
    }

    pub(crate) fn retyped<Q>(&self) -> Call<Q> {
        Call { value: self.value.clone(), language: PhantomData }
    }

    /// An error at the place of the definition.
    pub(crate) fn error(&self, kind: ErrorKind, message: &str) -> Error {
        self.callee().code.document.error(self.callee().offset(), message).of_kind(kind)
    }
}

impl<P: Process> Call<P> {
    /// The term that it stands for. It fails if no clause applies, or if arithmetic does.
    pub fn body(&self) -> Result<P, Error> {
        let callee = self.callee();
        let body = Evaluator::new(&callee.code).expand(
            callee.instance,
            self.value().parts().to_vec(),
            callee.offset(),
        )?;
        body.read(P::Language::term().read)
    }
}

impl<P> Text for Call<P> {
    fn describe(grammar: &mut Grammar) -> Slot {
        grammar.add(Shape::Opaque("Call".into()))
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        self.value().write_to(out)
    }

    fn read(value: &Value) -> Option<Self> {
        matches!(value.form(), Form::Call(_))
            .then(|| Call { value: Arc::new(value.clone()), language: PhantomData })
    }

    fn draw(_: &mut Source) -> Option<Self> {
        None
    }
}

impl<P> fmt::Display for Call<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.value(), f)
    }
}

impl<P> fmt::Debug for Call<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.value(), f)
    }
}

impl<P> Clone for Call<P> {
    fn clone(&self) -> Self {
        Call { value: self.value.clone(), language: PhantomData }
    }
}

impl<P> PartialEq for Call<P> {
    fn eq(&self, other: &Self) -> bool {
        self.value() == other.value()
    }
}

impl<P> Eq for Call<P> {}

impl<P> Ord for Call<P> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value().cmp(other.value())
    }
}

impl<P> PartialOrd for Call<P> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<P> Hash for Call<P> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().hash(state);
    }
}

impl Ord for Callee {
    fn cmp(&self, other: &Callee) -> Ordering {
        let (own, its) = (&self.code.definitions, &other.code.definitions);
        let by_text =
            || if Arc::ptr_eq(own, its) { Ordering::Equal } else { own.identity.cmp(&its.identity) };
        self.name().cmp(other.name()).then_with(by_text)
    }
}

impl PartialOrd for Callee {
    fn partial_cmp(&self, other: &Callee) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Callee {
    fn eq(&self, other: &Callee) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Callee {}

impl Hash for Callee {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}
