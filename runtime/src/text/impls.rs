//! The text form of the standard types.

use super::value::Integer;
use super::{
    Brackets, Form, Grammar, Literal, Shape, Shown, Sink, Slot, Source, Text, Value, Variant, Write,
};
use crate::base::error::{Error, Result};
use crate::base::stack::grow;
use crate::data::{Multiset, Sub};
use crate::language::Language;
use crate::process::Process;
use im::{OrdMap, OrdSet};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

fn collection(grammar: &mut Grammar, brackets: Brackets, parts: Vec<Slot>) -> Slot {
    grammar.add(Shape::Collection { brackets, parts, length: None })
}

fn written<T: Text>(value: &T) -> &dyn Write {
    value
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl Text for $integer {
            fn describe(grammar: &mut Grammar) -> Slot {
                grammar.add(Shape::Integer(Integer::of(Self::MIN)..=Integer::of(Self::MAX)))
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                out.literal(Literal::Integer(Integer::of(*self)))
            }

            fn read(value: &Value) -> Option<Self> {
                value.as_integer()?.to()
            }

            fn draw(source: &mut Source) -> Option<Self> {
                let value = source.integer();
                [value, value.abs() % (1 << 16), value.abs() % 256, value.abs() % 128].into_iter().find_map(|it| it.try_into().ok())
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

static BOOL: [Variant; 2] = [Variant::named(0, "false"), Variant::named(1, "true")];

impl Text for bool {
    fn describe(grammar: &mut Grammar) -> Slot {
        grammar.enumeration::<Self>("bool", &BOOL, &[&[], &[]])
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        out.variant(&BOOL[usize::from(*self)], &[])
    }

    fn read(value: &Value) -> Option<Self> {
        Some(value.variant()? == 1)
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Some(source.pick(2) == 1)
    }
}

impl Text for char {
    fn describe(grammar: &mut Grammar) -> Slot {
        grammar.add(Shape::Char)
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        out.literal(Literal::Char(*self))
    }

    fn read(value: &Value) -> Option<Self> {
        if let Form::Char(letter) = value.form() { Some(*letter) } else { None }
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Some(['a', 'b', 'c', 'Z', '0', ' '][source.pick(6)])
    }
}

macro_rules! strings {
    ($($string:ty),*) => {$(
        /// Printed in quotes. A bare name is read as the string that spells it.
        impl Text for $string {
            fn describe(grammar: &mut Grammar) -> Slot {
                grammar.add(Shape::Name)
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                out.literal(Literal::String(self))
            }

            fn read(value: &Value) -> Option<Self> {
                if let Form::Name(text) = value.form() { Some((**text).into()) } else { None }
            }

            fn draw(source: &mut Source) -> Option<Self> {
                Some(["a", "b", "c", "ab", ""][source.pick(5)].into())
            }
        }
    )*};
}

strings!(String, Box<str>, Arc<str>);

macro_rules! pointers {
    ($($pointer:ident)*) => {$(
        impl<T: Text> Text for $pointer<T> {
            fn describe(grammar: &mut Grammar) -> Slot {
                T::describe(grammar)
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                grow(|| T::write(self, out))
            }

            fn read(value: &Value) -> Option<Self> {
                grow(|| T::read(value).map($pointer::new))
            }

            fn draw(source: &mut Source) -> Option<Self> {
                T::draw(source).map($pointer::new)
            }
        }
    )*};
}

pointers!(Box Arc);

impl<P: Process> Text for Sub<P> {
    fn describe(grammar: &mut Grammar) -> Slot {
        let slot = (P::Language::term().describe)(grammar);
        grammar.process(slot)
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        if self.is_hole() {
            out.literal(Literal::Hole)
        } else if self.is_tall() {
            out.literal(Literal::Other(self))
        } else {
            grow(|| P::Language::term().show(self).write_to(out))
        }
    }

    fn read(value: &Value) -> Option<Self> {
        grow(|| (P::Language::term().read)(value).map(Sub::from))
    }

    fn draw(source: &mut Source) -> Option<Self> {
        P::Language::term().draw(source).map(Sub::from)
    }
}

static OPTION: [Variant; 2] = [Variant::named(0, "none"), Variant::named(1, "some")];

impl<T: Text> Text for Option<T> {
    fn describe(grammar: &mut Grammar) -> Slot {
        grammar.enumeration::<Self>("Option", &OPTION, &[&[], &[T::describe]])
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        match self {
            None => out.variant(&OPTION[0], &[]),
            Some(value) => out.variant(&OPTION[1], &[value]),
        }
    }

    fn read(value: &Value) -> Option<Self> {
        value.part(0).map_or(Some(None), |part| T::read(part).map(Some))
    }

    fn draw(source: &mut Source) -> Option<Self> {
        if source.pick(3) == 0 { Some(None) } else { T::draw(source).map(Some) }
    }
}

impl Text for () {
    fn describe(grammar: &mut Grammar) -> Slot {
        collection(grammar, Brackets::Tuple, Vec::new())
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        out.collection(Brackets::Tuple, &mut std::iter::empty())
    }

    fn read(_: &Value) -> Option<()> {
        Some(())
    }

    fn draw(_: &mut Source) -> Option<()> {
        Some(())
    }
}

macro_rules! tuples {
    ($($($part:ident $at:tt)*;)*) => {$(
        impl<$($part: Text),*> Text for ($($part,)*) {
            fn describe(grammar: &mut Grammar) -> Slot {
                let parts = vec![$($part::describe(grammar)),*];
                collection(grammar, Brackets::Tuple, parts)
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                out.collection(Brackets::Tuple, &mut [$(written(&self.$at)),*].into_iter())
            }

            fn read(value: &Value) -> Option<Self> {
                Some(($($part::read(value.part($at)?)?,)*))
            }

            fn draw(source: &mut Source) -> Option<Self> {
                Some(($($part::draw(source)?,)*))
            }
        }
    )*};
}

tuples! {
    A 0;
    A 0 B 1;
    A 0 B 1 C 2;
    A 0 B 1 C 2 D 3;
    A 0 B 1 C 2 D 3 E 4;
    A 0 B 1 C 2 D 3 E 4 F 5;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
}

macro_rules! collections {
    ($($collection:ident<$($bound:ident)*> $brackets:ident;)*) => {$(
        impl<T: Text $(+ $bound)*> Text for $collection<T> {
            fn describe(grammar: &mut Grammar) -> Slot {
                let parts = vec![T::describe(grammar)];
                collection(grammar, Brackets::$brackets, parts)
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                grow(|| out.collection(Brackets::$brackets, &mut self.iter().map(written)))
            }

            fn read(value: &Value) -> Option<Self> {
                grow(|| value.parts().iter().map(T::read).collect())
            }

            fn draw(source: &mut Source) -> Option<Self> {
                source.items(T::draw)
            }
        }
    )*};
}

collections! {
    Vec<> List;
    VecDeque<> List;
    Multiset<Ord Clone Hash> Multiset;
    BTreeSet<Ord> Set;
    OrdSet<Ord Clone> Set;
}

impl<T: Text, const N: usize> Text for [T; N] {
    fn describe(grammar: &mut Grammar) -> Slot {
        let parts = vec![T::describe(grammar)];
        grammar.add(Shape::Collection { brackets: Brackets::List, parts, length: Some(N) })
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        out.collection(Brackets::List, &mut self.iter().map(written))
    }

    fn read(value: &Value) -> Option<Self> {
        Vec::read(value)?.try_into().ok()
    }

    fn draw(source: &mut Source) -> Option<Self> {
        (0..N).map(|_| T::draw(source)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}

macro_rules! maps {
    ($($map:ident<$($bound:ident)*>)*) => {$(
        impl<K: Text + Ord $(+ $bound)*, V: Text $(+ $bound)*> Text for $map<K, V> {
            fn describe(grammar: &mut Grammar) -> Slot {
                let parts = vec![K::describe(grammar), V::describe(grammar)];
                collection(grammar, Brackets::Map, parts)
            }

            fn write(&self, out: &mut dyn Sink) -> fmt::Result {
                let mut parts = self.iter().flat_map(|(key, value)| [written(key), written(value)]);
                grow(|| out.collection(Brackets::Map, &mut parts))
            }

            fn read(value: &Value) -> Option<Self> {
                let entries = value.parts().chunks(2).map(|entry| Some((K::read(&entry[0])?, V::read(entry.get(1)?)?)));
                grow(|| entries.collect::<Option<Self>>()).filter(|map| 2 * map.len() == value.parts().len())
            }

            fn draw(source: &mut Source) -> Option<Self> {
                source.items(<(K, V)>::draw)
            }
        }
    )*};
}

maps!(BTreeMap<> OrdMap<Clone>);

impl<T: Text + Ord + Clone + Hash> fmt::Display for Multiset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown { value: self, write: Self::write }.fmt(f)
    }
}

impl<T: Text + Ord + Clone + Hash> std::str::FromStr for Multiset<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text)
    }
}
