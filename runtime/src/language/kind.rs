//! What a data type happens to offer beyond `Data`.
//!
//! Generated code finds out by calling a method on `&Probe<T>`. Each `With…` trait applies only if `T`
//! has the trait in question, and is otherwise passed over for its `No…` twin, one reference further on.

use crate::base::error::{Result, type_name};
use crate::finite::Finite;
use crate::text::{Describe, Literal, Shape, Shown, Sink, Source, Text, Value, program};
use std::fmt;
use std::marker::PhantomData;

pub struct Kind<T> {
    write: fn(&T, &mut dyn Sink) -> fmt::Result,
    pub read: fn(&Value) -> Option<T>,
    draw: fn(&mut Source) -> Option<T>,
    pub describe: Describe,
    pub(crate) values: Option<Values<T>>,
    default: Option<fn() -> T>,
}

type Values<T> = fn() -> Result<Vec<T>>;

impl<T> Kind<T> {
    pub fn of_text() -> Kind<T>
    where
        T: Text,
    {
        Kind {
            write: T::write,
            read: T::read,
            draw: T::draw,
            describe: T::describe,
            values: None,
            default: None,
        }
    }

    pub fn with(self, values: Option<Values<T>>, default: Option<fn() -> T>) -> Kind<T> {
        Kind { values, default, ..self }
    }

    pub fn show(self, value: &T) -> Shown<'_, T> {
        Shown { value, write: self.write }
    }

    pub(crate) fn parse(self, text: &str) -> Result<T> {
        program::value_of(text, self.describe)?.read(self.read)
    }

    /// A random value, if the type is `Text` or `Finite`.
    pub fn draw(self, source: &mut Source) -> Option<T> {
        (self.draw)(source).or_else(|| source.choose(self.values?().ok()?))
    }

    /// The default value, or else the first.
    pub(crate) fn initial(self) -> Option<T> {
        self.default.map(|default| default()).or_else(|| self.values?().ok()?.into_iter().next())
    }
}

pub struct Probe<T>(pub PhantomData<T>);

impl<T> Probe<T> {
    pub fn of(_: &T) -> Self {
        Probe(PhantomData)
    }

    /// A value of this type, for code that is only there to be type-checked.
    pub fn never(&self) -> T {
        unreachable!("this call stands under `if false`")
    }
}

pub trait WithText<T> {
    fn tss_text(&self) -> Kind<T>;
}

impl<T: Text> WithText<T> for Probe<T> {
    fn tss_text(&self) -> Kind<T> {
        Kind::of_text()
    }
}

pub trait NoText<T> {
    fn tss_text(&self) -> Kind<T>;
}

impl<T: fmt::Debug> NoText<T> for &Probe<T> {
    fn tss_text(&self) -> Kind<T> {
        Kind {
            write: |value, out| out.literal(Literal::Other(value)),
            read: |_| None,
            draw: |source| {
                source.lacking = Some(type_name::<T>());
                None
            },
            describe: |grammar| grammar.add(Shape::Opaque(type_name::<T>())),
            values: None,
            default: None,
        }
    }
}

pub trait WithValues<T> {
    fn tss_values(&self) -> Option<Values<T>>;
}

impl<T: Finite> WithValues<T> for Probe<T> {
    fn tss_values(&self) -> Option<Values<T>> {
        Some(crate::finite::list)
    }
}

pub trait NoValues<T> {
    fn tss_values(&self) -> Option<Values<T>> {
        None
    }
}

impl<T> NoValues<T> for &Probe<T> {}

pub trait WithDefault<T> {
    fn tss_default(&self) -> Option<fn() -> T>;
}

impl<T: Default> WithDefault<T> for Probe<T> {
    fn tss_default(&self) -> Option<fn() -> T> {
        Some(T::default)
    }
}

pub trait NoDefault<T> {
    fn tss_default(&self) -> Option<fn() -> T> {
        None
    }
}

impl<T> NoDefault<T> for &Probe<T> {}
