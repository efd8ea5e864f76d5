//! Sorts: as much of a Rust type as the macro can see into.

use super::EnumId;
use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Process,
    Enum(EnumId),
    Bool,
    Int(Integer),
    Char,
    String,
    /// `&'static str`.
    Str,
    Tuple(Vec<Sort>),
    Option(Box<Sort>),
    Bag(Box<Sort>),
    /// Any other Rust type, by its index in `Signature::opaque`. Two of them may be the same type.
    Opaque(usize),
    /// Left to the Rust compiler to infer.
    Unknown,
}

/// A primitive integer type, by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer(pub &'static str);

impl Integer {
    pub fn named(name: &str) -> Option<Integer> {
        let all = ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
        all.into_iter().find(|&known| known == name).map(Integer)
    }

    fn bits(self) -> u32 {
        self.0[1..].parse().unwrap_or(64)
    }

    /// The values of the type that an `i128` holds.
    pub fn range(self) -> RangeInclusive<i128> {
        let spare = 128 - self.bits();
        if self.0.starts_with('i') {
            i128::MIN >> spare..=i128::MAX >> spare
        } else {
            0..=i128::MAX >> spare.saturating_sub(1)
        }
    }

    pub fn is_pointer_sized(self) -> bool {
        self.0.ends_with("size")
    }

    /// The values that it has on every target.
    pub fn portable_range(self) -> RangeInclusive<i128> {
        match self.0 {
            "usize" => Integer("u32").range(),
            "isize" => Integer("i32").range(),
            _ => self.range(),
        }
    }

    /// Whether the runtime implements `Finite` for it.
    pub fn is_finite(self) -> bool {
        self.bits() <= 16
    }
}

impl Sort {
    pub const UNIT: Sort = Sort::Tuple(Vec::new());

    pub fn parts(&self) -> &[Sort] {
        match self {
            Sort::Tuple(parts) => parts,
            Sort::Option(part) | Sort::Bag(part) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// The `index`th part, if this sort is known to have one.
    pub fn part(&self, index: usize) -> Sort {
        self.parts().get(index).cloned().unwrap_or(Sort::Unknown)
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Sort::size).sum::<usize>()
    }

    pub fn contains(&self, other: &Sort) -> bool {
        self == other || self.parts().iter().any(|part| part.contains(other))
    }

    pub fn has_integer(&self) -> bool {
        matches!(self, Sort::Int(_)) || self.parts().iter().any(Sort::has_integer)
    }

    pub fn is_complete(&self) -> bool {
        *self != Sort::Unknown && self.parts().iter().all(Sort::is_complete)
    }

    /// What is known of a value that has both sorts, or `None` if no value can.
    pub fn merge(&self, other: &Sort) -> Option<Sort> {
        match (self, other) {
            (Sort::Unknown, known) | (known, Sort::Unknown) => Some(known.clone()),
            (Sort::Opaque(_), Sort::Process) | (Sort::Process, Sort::Opaque(_)) => None,
            (Sort::Opaque(_), Sort::Opaque(_)) => Some(self.clone()),
            (opaque @ Sort::Opaque(_), seen) | (seen, opaque @ Sort::Opaque(_)) => {
                Some(if seen.is_complete() { seen } else { opaque }.clone())
            }
            (Sort::Tuple(a), Sort::Tuple(b)) if a.len() == b.len() => {
                a.iter().zip(b).map(|(a, b)| a.merge(b)).collect::<Option<_>>().map(Sort::Tuple)
            }
            (Sort::Option(a), Sort::Option(b)) => Some(Sort::Option(a.merge(b)?.into())),
            (Sort::Bag(a), Sort::Bag(b)) => Some(Sort::Bag(a.merge(b)?.into())),
            _ => (self == other).then(|| self.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Integer;

    #[test]
    fn ranges() {
        assert_eq!(Integer("u8").range(), 0..=255);
        assert_eq!(Integer("i16").range(), -32768..=32767);
        assert_eq!(Integer("u64").range(), 0..=i128::from(u64::MAX));
        assert_eq!(Integer("u128").range(), 0..=i128::MAX);
    }
}
