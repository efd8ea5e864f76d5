//! `Serialize` and `Deserialize`.
//!
//! The enums of a language are strings of program text, unless they derive these traits themselves. That suits any depth,
//! and asks nothing of the types of their fields but a text form.

use super::confirm;
use crate::base::error::{Error, Result};
use crate::base::stack::{check_depth, grow};
use crate::data::{Multiset, Name, Sub};
use crate::language::Language;
use crate::process::Process;
use crate::text::program::{Call, Scope};
use crate::text::{Text, Write};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use std::hash::Hash;
use std::str::FromStr;

/// Implements both traits for an enum of a language.
#[doc(hidden)]
#[macro_export]
macro_rules! __tss_with_serde {
    ($name:ty) => {
        impl $crate::__private::serde::Serialize for $name {
            fn serialize<S: $crate::__private::serde::Serializer>(
                &self,
                to: S,
            ) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::__private::as_text(self, to)
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<D: $crate::__private::serde::Deserializer<'de>>(
                from: D,
            ) -> ::core::result::Result<Self, D::Error> {
                $crate::__private::from_text(from)
            }
        }
    };
}

/// The text of a value, which is a whole program if it has calls. `is_same` reads it back.
fn write<S: Serializer>(
    value: &dyn Write,
    is_same: impl Fn(&str) -> Result<bool>,
    to: S,
) -> Result<S::Ok, S::Error> {
    let mut scope = Scope::default();
    let text = scope.cover(value).map(|()| scope.program_of(value));
    let text = text.and_then(|text| confirm(is_same(&text)).map(|()| text));
    to.serialize_str(
        &text.map_err(|error| ser::Error::custom(error.within("a value cannot be serialised: ", "")))?,
    )
}

#[doc(hidden)]
pub fn as_text<T, S>(value: &T, to: S) -> Result<S::Ok, S::Error>
where
    T: Text + PartialEq + FromStr<Err = Error>,
    S: Serializer,
{
    write(value, |text| Ok(text.parse::<T>()? == *value), to)
}

#[doc(hidden)]
pub fn from_text<'de, T: FromStr<Err = Error>, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    String::deserialize(from)?.parse().map_err(de::Error::custom)
}

/// As a program: the definitions, and the call as its `init`.
impl<P: Process> Serialize for Call<P> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        write(self, |text| Ok(P::Language::call(&text.parse()?) == Some(self)), to)
    }
}

impl<'de, P: Process> Deserialize<'de> for Call<P> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let call = P::Language::call(&from_text(from)?).cloned();
        call.ok_or_else(|| {
            de::Error::custom("expected a program whose `init` is a call of a recursive definition")
        })
    }
}

/// As the term.
impl<P: Serialize> Serialize for Sub<P> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        check_depth(self.height() as usize).map_err(ser::Error::custom)?;
        grow(|| P::serialize(self, to))
    }
}

impl<'de, P: Process + Deserialize<'de>> Deserialize<'de> for Sub<P> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        grow(|| P::deserialize(from).map(Sub::from))
    }
}

/// As the list of its elements, with repeats.
impl<T: Ord + Serialize> Serialize for Multiset<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut list = to.serialize_seq(Some(self.len()))?;
        self.iter().try_for_each(|item| ser::SerializeSeq::serialize_element(&mut list, item))?;
        ser::SerializeSeq::end(list)
    }
}

impl<'de, T: Ord + Clone + Hash + Deserialize<'de>> Deserialize<'de> for Multiset<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Vec::deserialize(from).map(Multiset::from_iter)
    }
}

/// As a string.
impl Serialize for Name {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.as_ref())
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from).map(Name::from)
    }
}
