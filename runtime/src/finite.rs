//! Types whose values can be listed.

use crate::base::error::{Error, ErrorKind, Result, type_name};
use std::collections::BTreeSet;

/// The most values that are ever listed for one type.
const MAX_VALUES: usize = 1 << 20;

/// A type with few enough values to list them all.
///
/// A variable that no premise binds ranges over such a type, and exact verdicts over every store need
/// the store to be one. An enum declared in [`tss!`](crate::tss) is `Finite` if its fields are; other
/// types can derive it.
///
/// ```
/// use tss::Finite;
///
/// #[derive(Clone, Debug, PartialEq, tss::Finite)]
/// struct Lamp { lit: bool, colour: Option<bool> }
///
/// assert_eq!(Lamp::values().count(), 6);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Finite`, so its values cannot be listed",
    note = "a variable that no premise binds ranges over its type; bind it, or use `#[derive(tss::Finite)]`"
)]
pub trait Finite: Clone {
    /// Whether it has a value. The few laws whose proofs need one are refused otherwise.
    ///
    /// The derive works it out. The default is right for all but an empty type that takes up space, and
    /// a rule that ranges over one of those fails with an error.
    const HAS_VALUES: bool = size_of::<Option<Self>>() > 0;

    /// Every value, each once. Verdicts are wrong if one is left out.
    fn values() -> impl Iterator<Item = Self>;
}

/// All the values of a type, unless there are too many or none.
pub fn list<T: Finite>() -> Result<Vec<T>> {
    let values: Vec<T> = T::values().take(MAX_VALUES + 1).collect();
    match values.len() {
        0 => Err(Error::new(
            ErrorKind::Unsupported,
            format!("nothing can range over `{}`, which has no values", type_name::<T>()),
        )),
        1..=MAX_VALUES => Ok(values),
        _ => Err(Error::new(
            ErrorKind::Limit,
            format!("`{}` has more than {MAX_VALUES} values, too many to list", type_name::<T>()),
        )),
    }
}

impl Finite for () {
    fn values() -> impl Iterator<Item = ()> {
        std::iter::once(())
    }
}

impl Finite for bool {
    fn values() -> impl Iterator<Item = bool> {
        [false, true].into_iter()
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Finite for $integer {
            fn values() -> impl Iterator<Item = Self> {
                Self::MIN..=Self::MAX
            }
        }
    )*};
}

integers!(u8 i8 u16 i16);

macro_rules! tuples {
    () => {};
    ($first:ident $head:ident $(, $rest:ident $tail:ident)*) => {
        impl<$first: Finite, $($rest: Finite),*> Finite for ($first, $($rest,)*) {
            const HAS_VALUES: bool = $first::HAS_VALUES $(&& $rest::HAS_VALUES)*;

            fn values() -> impl Iterator<Item = Self> {
                $first::values().flat_map(|$head| {
                    <($($rest,)*)>::values().map(move |($($tail,)*)| ($head.clone(), $($tail,)*))
                })
            }
        }
        tuples!($($rest $tail),*);
    };
}

tuples!(A a, B b, C c, D d, E e, F f, G g, H h);

impl<T: Finite> Finite for Option<T> {
    fn values() -> impl Iterator<Item = Self> {
        std::iter::once(None).chain(T::values().map(Some))
    }
}

impl<T: Finite> Finite for Box<T> {
    const HAS_VALUES: bool = T::HAS_VALUES;

    fn values() -> impl Iterator<Item = Self> {
        T::values().map(Box::new)
    }
}

/// Every list of `length` digits below `base`, in counting order.
fn numerals(base: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors((base > 0 || length == 0).then(|| vec![0; length]), move |digits| {
        let at = digits.iter().rposition(|digit| digit + 1 < base)?;
        Some([&digits[..at], &[digits[at] + 1], &vec![0; length - at - 1]].concat())
    })
}

impl<T: Finite, const N: usize> Finite for [T; N] {
    const HAS_VALUES: bool = N == 0 || T::HAS_VALUES;

    fn values() -> impl Iterator<Item = Self> {
        let values: Vec<T> = T::values().collect();
        numerals(values.len(), N).map(move |digits| std::array::from_fn(|at| values[digits[at]].clone()))
    }
}

impl<T: Finite + Ord> Finite for BTreeSet<T> {
    fn values() -> impl Iterator<Item = Self> {
        let values: Vec<T> = T::values().collect();
        numerals(2, values.len()).map(move |digits| {
            values
                .iter()
                .zip(digits)
                .filter(|(_, digit)| *digit == 1)
                .map(|(value, _)| value.clone())
                .collect()
        })
    }
}

#[test]
fn lists_each_value_once() {
    fn distinct<T: Finite + Ord>() -> (usize, usize) {
        (T::values().count(), T::values().collect::<BTreeSet<_>>().len())
    }
    assert_eq!(distinct::<(bool, Option<bool>, i8)>(), (1536, 1536));
    assert_eq!(distinct::<[Option<bool>; 3]>(), (27, 27));
    assert_eq!(distinct::<BTreeSet<Option<bool>>>(), (8, 8));
    assert_eq!(list::<(u16, u16, u16)>().unwrap_err().kind(), ErrorKind::Limit);
}
