//! Literals in rules. A proof takes two different ones to be different values.

/// The types of string literals.
#[diagnostic::on_unimplemented(
    message = "a string literal cannot be a `{Self}`; build the value in `{{ … }}`"
)]
pub trait Literal: From<&'static str> + AsRef<str> {
    fn make(text: &'static str) -> Self {
        text.into()
    }

    fn is(&self, text: &str) -> bool {
        self.as_ref() == text
    }
}

impl Literal for crate::data::Name {}
impl Literal for String {}
impl Literal for &'static str {}
impl Literal for Box<str> {}
impl Literal for std::sync::Arc<str> {}

/// The integer types that hold every number of so many bits, or for negative `BITS` every negative one.
#[diagnostic::on_unimplemented(
    message = "literal out of range for `{Self}`",
    label = "a law rests on this literal, which would wrap around"
)]
pub trait Holds<const BITS: i32> {}

#[diagnostic::do_not_recommend]
impl<const BITS: i32, T: Holds<BITS>> Holds<BITS> for &T {}

macro_rules! holds {
    ($($integer:ty: $($bits:literal)*;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Holds<$bits> for $integer {}
    )*)*};
}

holds! {
    u8: 8;
    u16: 8 15 16;
    u32: 8 15 16 31 32;
    u64: 8 15 16 31 32 63 64;
    u128: 8 15 16 31 32 63 64 127;
    usize: 8 15 16 31 32;
    i8: -7;
    i16: -7 -15 8 15;
    i32: -7 -15 -31 8 15 16 31;
    i64: -7 -15 -31 -63 8 15 16 31 32 63;
    i128: -7 -15 -31 -63 -127 8 15 16 31 32 63 64 127;
    isize: -7 -15 -31 8 15 16 31;
}

#[cfg(target_pointer_width = "64")]
holds! {
    usize: 63 64;
    isize: -63 32 63;
}

/// Gives back a literal of so many bits, or a value that is compared with one.
pub fn fits<const BITS: i32, T: Holds<BITS>>(value: T) -> T {
    value
}
