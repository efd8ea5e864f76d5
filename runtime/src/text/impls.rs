//! The text form of the standard types.

use super::parser::Form;
use super::{Node, Printer, Shown, Source, Symbols, Text, Variant, Write};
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
use unicode_normalization::UnicodeNormalization;

fn show<T: Text>(value: &T) -> Shown<'_, T> {
    Shown { value, write: T::write }
}

const fn named(name: &'static str, arity: usize) -> Variant {
    Variant { declared: name, name, arity, infix: None, symbols: &[], recursive_fields: 0 }
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl Text for $integer {
            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                out.atom(format_args!("{self}"))
            }

            fn read(node: Node<'_>) -> Result<Self> {
                let value = if let Form::Integer(digits) = node.form() { digits.replace('_', "").parse().ok() } else { None };
                value.ok_or_else(|| node.expected(&format!("an integer from {} to {}", Self::MIN, Self::MAX)))
            }

            fn draw(source: &mut Source) -> Option<Self> {
                let value = source.integer();
                [value, value.abs() % (1 << 16), value.abs() % 256, value.abs() % 128].into_iter().find_map(|it| it.try_into().ok())
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Text for bool {
    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.atom(format_args!("{self}"))
    }

    fn read(node: Node<'_>) -> Result<Self> {
        Ok(node.variant("bool", &[named("false", 0), named("true", 0)])? == 1)
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Some(source.pick(2) == 1)
    }
}

impl Text for char {
    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.atom(format_args!("{self:?}"))
    }

    fn read(node: Node<'_>) -> Result<Self> {
        if let Form::Char(letter) = node.form() {
            Ok(*letter)
        } else {
            Err(node.expected("a character such as 'a'"))
        }
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Some(['a', 'b', 'c', 'Z', '0', ' '][source.pick(6)])
    }
}

macro_rules! strings {
    ($($string:ty),*) => {$(
        /// Printed in quotes. A bare name is read as the string that spells it.
        impl Text for $string {
            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                out.atom(format_args!("{self:?}"))
            }

            fn read(node: Node<'_>) -> Result<Self> {
                match node.form() {
                    Form::String(text) => Ok((**text).into()),
                    Form::Name(name) if node.len() == 0 => Ok(name.nfc().collect::<String>().into()),
                    _ => Err(node.expected("a name or a string in \"…\"")),
                }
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
            fn symbols(found: &mut Symbols) {
                T::symbols(found);
            }

            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                grow(|| T::write(self, out))
            }

            fn read(node: Node<'_>) -> Result<Self> {
                grow(|| T::read(node).map($pointer::new))
            }

            fn draw(source: &mut Source) -> Option<Self> {
                T::draw(source).map($pointer::new)
            }
        }
    )*};
}

pointers!(Box Arc);

impl<P: Process> Text for Sub<P> {
    fn symbols(found: &mut Symbols) {
        (P::Language::term().symbols)(found);
    }

    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        if self.is_hole() { out.hole() } else { grow(|| P::Language::term().show(self).write_to(out)) }
    }

    fn read(node: Node<'_>) -> Result<Self> {
        grow(|| P::Language::term().read(node.as_process()).map(Sub::from))
    }

    fn draw(source: &mut Source) -> Option<Self> {
        P::Language::term().draw(source).map(Sub::from)
    }
}

const OPTION: [Variant; 2] = [named("none", 0), named("some", 1)];

impl<T: Text> Text for Option<T> {
    fn symbols(found: &mut Symbols) {
        T::symbols(found);
    }

    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        match self {
            None => out.variant(&OPTION[0], &[]),
            Some(value) => out.variant(&OPTION[1], &[&show(value)]),
        }
    }

    fn read(node: Node<'_>) -> Result<Self> {
        (node.variant("Option", &OPTION)? == 1).then(|| T::read(node.child(0))).transpose()
    }

    fn draw(source: &mut Source) -> Option<Self> {
        if source.pick(3) == 0 { Some(None) } else { T::draw(source).map(Some) }
    }
}

impl Text for () {
    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.atom(format_args!("()"))
    }

    fn read(node: Node<'_>) -> Result<()> {
        if matches!(node.form(), Form::Tuple) && node.len() == 0 {
            Ok(())
        } else {
            Err(node.expected("`()`"))
        }
    }

    fn draw(_: &mut Source) -> Option<()> {
        Some(())
    }
}

macro_rules! tuples {
    ($($length:literal: $($part:ident $at:tt)*;)*) => {$(
        impl<$($part: Text),*> Text for ($($part,)*) {
            fn symbols(found: &mut Symbols) {
                $($part::symbols(found);)*
            }

            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                out.list("(", [$(&show(&self.$at) as &dyn Write),*], if $length == 1 { ",)" } else { ")" })
            }

            fn read(node: Node<'_>) -> Result<Self> {
                if !matches!(node.form(), Form::Tuple) || node.len() != $length {
                    return Err(node.expected(concat!("a tuple of ", $length)));
                }
                Ok(($($part::read(node.child($at))?,)*))
            }

            fn draw(source: &mut Source) -> Option<Self> {
                Some(($($part::draw(source)?,)*))
            }
        }
    )*};
}

tuples! {
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
}

macro_rules! collections {
    ($($collection:ident<$($bound:ident)*> $write:ident $forms:pat, $what:literal;)*) => {$(
        impl<T: Text $(+ $bound)*> Text for $collection<T> {
            fn symbols(found: &mut Symbols) {
                T::symbols(found);
            }

            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                out.$write(self.iter().map(show))
            }

            fn read(node: Node<'_>) -> Result<Self> {
                if matches!(node.form(), $forms) { grow(|| node.children().map(T::read).collect()) } else { Err(node.expected($what)) }
            }

            fn draw(source: &mut Source) -> Option<Self> {
                source.items(T::draw)
            }
        }
    )*};
}

collections! {
    Vec<> brackets Form::List, "a list in `[…]`";
    VecDeque<> brackets Form::List, "a list in `[…]`";
    Multiset<Ord Clone Hash> brackets Form::List, "a multiset in `[…]`";
    BTreeSet<Ord> set Form::Set | Form::List, "a set in `{…}`";
    OrdSet<Ord Clone> set Form::Set | Form::List, "a set in `{…}`";
}

impl<T: Text, const N: usize> Text for [T; N] {
    fn symbols(found: &mut Symbols) {
        T::symbols(found);
    }

    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.brackets(self.iter().map(show))
    }

    fn read(node: Node<'_>) -> Result<Self> {
        Vec::read(node)?.try_into().map_err(|_| node.expected(&format!("a list of {N}")))
    }

    fn draw(source: &mut Source) -> Option<Self> {
        (0..N).map(|_| T::draw(source)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}

macro_rules! maps {
    ($($map:ident<$($bound:ident)*>)*) => {$(
        impl<K: Text + Ord $(+ $bound)*, V: Text $(+ $bound)*> Text for $map<K, V> {
            fn symbols(found: &mut Symbols) {
                <(K, V)>::symbols(found);
            }

            fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                out.list("{", self.iter().map(|(key, value)| (show(key), show(value))), "}")
            }

            fn read(node: Node<'_>) -> Result<Self> {
                if !matches!((node.form(), node.len()), (Form::Map, _) | (Form::Set, 0)) {
                    return Err(node.expected("a map in `{key: value, …}`"));
                }
                let mut map = $map::new();
                for at in (0..node.len()).step_by(2) {
                    let (key, value) = grow(|| (K::read(node.child(at)), V::read(node.child(at + 1))));
                    if map.insert(key?, value?).is_some() {
                        return Err(node.child(at).error("this key is in the map twice"));
                    }
                }
                Ok(map)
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
        show(self).fmt(f)
    }
}

impl<T: Text + Ord + Clone + Hash> std::str::FromStr for Multiset<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text)
    }
}
