//! Bytes to text, in the encodings that editors mark or that cannot be mistaken.

use super::lexer::{check_length, error_at};
use crate::error::{Error, Result};
use std::borrow::Cow;

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    check_length(bytes.len())?;
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // No program has a NUL in its first two bytes, so one there shows UTF-16 without a mark.
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => std::str::from_utf8(bytes).map(Cow::Borrowed).map_err(|error| {
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            let cause =
                format!("the byte 0x{:02X} is not UTF-8, and a legacy code page cannot be guessed", rest[0]);
            broken(&String::from_utf8_lossy(valid), &cause)
        }),
    }
}

fn broken(valid: &str, cause: &str) -> Error {
    error_at(valid, valid.len(), &format!("{cause}; save the file as UTF-8"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'static, str>> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(
    letters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
    encoding: &str,
) -> Result<Cow<'static, str>> {
    let mut text = String::new();
    for letter in letters.chain(rest.first().map(|_| None)) {
        text.push(
            letter.ok_or_else(|| {
                broken(&text, &format!("the file starts as {encoding} but is damaged here"))
            })?,
        );
    }
    Ok(text.into())
}
